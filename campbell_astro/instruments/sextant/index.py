"""The index correction (§74)."""

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from ...errors import GeometryError, warn
from ...numerics.estimates import check_weights, mean_of
from ...numerics.solving import solve
from ...units import ARCSEC, TURN, QuantityLike, dms, radians, within, wrap
from ...worksheet import Reduction, Worksheet
from ...worksheet.steps import arcseconds, degrees
from .._common import columns, estimate, reduction, residual_table

# The sun's semidiameter is within 17″ of this, so its contacts are 64′ apart.
_SUN = 961 * ARCSEC


def _near_zero(
    reading: QuantityLike, weights: ArrayLike | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the readings, negative off the arc, and their weights."""
    (angle,) = columns(reading=wrap(radians(reading, "reading", bare=u.deg)))
    return within(angle, -3, 3, "reading"), check_weights(weights, angle.shape)


@reduction()
def index_correction_by_star(
    reading: QuantityLike, *, weights: ArrayLike | None = None
) -> Reduction:
    """Find the index correction from a star's two images, by (171) of §74.

    Parameters
    ----------
    reading : angle-like
        The readings at which the images coincide, within 3° of zero. One that is
        off the arc may be written as 359°56′ or as −4′. The sea horizon serves as
        well as a star.
    weights : array-like, optional
        The relative weights of the readings.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``index_correction``, to be added to a reading.

    Examples
    --------
    >>> result = index_correction_by_star(["359°56′0″", "359°56′10″", "359°55′50″"])
    >>> print(result.index_correction.value.round(1))
    240 arcsec
    """
    angle, weight = _near_zero(reading, weights)
    mean, error = mean_of(angle, weight)
    if (spread := np.ptp(angle[weight > 0])) > _SUN:
        warn(
            f"The readings differ by {dms(spread)}. Check them; contacts of the sun's "
            "limbs need the method for the sun (§74)."
        )
    sheet = Worksheet("Index correction by a star")
    sheet.heading("The readings")
    sheet.add("Sextant reading", degrees(angle % TURN), 74)
    sheet.heading("The result")
    sheet.add("Mean reading, R", degrees(mean % TURN), 74)
    sheet.add("Index correction, I", arcseconds(-mean), 74, 171, sign=True)
    return Reduction(
        "index-correction-by-star",
        None,
        {"index_correction": estimate(-mean, error, arcseconds)},
        residual_table(arcseconds(angle - mean), weight),
        sheet,
    )


@reduction()
def index_correction_by_sun(
    reading: QuantityLike, *, weights: ArrayLike | None = None
) -> Reduction:
    """Find the index correction from the sun's limbs, by (172) and (173) of §74.

    Parameters
    ----------
    reading : angle-like
        The readings at which the two images touch, on either side, in any order
        and number. One that is off the arc may be written as 359°25′ or as −35′.
    weights : array-like, optional
        The relative weights of the readings.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``index_correction``, to be added to a reading, and the sun's
        ``semidiameter`` as measured, which the almanac's should confirm.

    Warns
    -----
    ~campbell_astro.errors.RangeWarning
        If the semidiameter is not within 1′ of the sun's mean.

    Examples
    --------
    >>> result = index_correction_by_sun(["360°28′41″", "359°24′46″"])
    >>> format_angle(result.index_correction.value, trim=True)
    '3′16″.5'
    """
    angle, weight = _near_zero(reading, weights)
    used = angle[weight > 0]
    if not used.size or np.ptp(used) < 2 * _SUN:
        raise GeometryError(
            "The readings do not include both contacts of the sun's images, which are "
            "about 64′ apart (§74). Give some of each.",
            key="reading",
        )
    side = np.where(angle > (used.min() + used.max()) / 2, 1, -1)
    fit = solve({"index_correction": -1.0, "semidiameter": 2 * side}, angle, weight)
    index, size = fit.values.values()
    if abs(size - _SUN) > 60 * ARCSEC:
        warn(
            f"The readings make the sun's semidiameter {dms(size)}, but it is always "
            "near 16′. Check them, and how those off the arc are counted."
        )
    sheet = Worksheet("Index correction by the sun")
    sheet.heading("The readings")
    sheet.add("Sextant reading", degrees(angle % TURN), 74)
    sheet.heading("The result")
    sheet.add("Mean of the greater, R₁", degrees((2 * size - index) % TURN), 74)
    sheet.add("Mean of the lesser, R₂", degrees((-2 * size - index) % TURN), 74)
    sheet.add("Index correction, I", arcseconds(index), 74, 172, sign=True)
    sheet.add("Semidiameter, S", arcseconds(size), 74, 173)
    return Reduction(
        "index-correction-by-sun",
        None,
        {
            name: estimate(value, fit.errors[name], arcseconds)
            for name, value in fit.values.items()
        },
        residual_table(
            arcseconds(fit.residuals),
            weight,
            contact=np.where(side > 0, "greater", "lesser"),
        ),
        sheet,
    )
