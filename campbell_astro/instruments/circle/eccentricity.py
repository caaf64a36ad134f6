"""The eccentricity of a circle (§59)."""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, Longitude
from numpy.typing import ArrayLike

from ...errors import (
    GeometryError,
    RangeError,
    WeakGeometryWarning,
    first_true,
    remark,
    warn,
)
from ...numerics.estimates import check_weights
from ...numerics.solving import solve
from ...units import (
    ARCSEC,
    TURN,
    Floats,
    QuantityLike,
    as_angle,
    as_longitude,
    dms,
    keeps_masks,
    radians,
    within,
    wrap,
)
from ...worksheet import Reduction, Worksheet
from ...worksheet.steps import arcseconds, degrees
from .._common import columns, estimate, reduction, residual_table
from .._scales import first_row

# No usable circle puts its microscopes further than this from agreement.
_DISCORD = 1800 * ARCSEC


@keeps_masks
def correct_eccentricity(
    reading: QuantityLike, eccentricity: QuantityLike, direction: QuantityLike
) -> Angle:
    """Correct the reading of one vernier for eccentricity, (156) and (157) of §59.

    The triangle is solved exactly.

    Parameters
    ----------
    reading : angle-like
        The observed reading, M.
    eccentricity : angle-like
        The book's e″: the distance between the two centres as an arc of the
        circle. At most 1°.
    direction : angle-like
        The book's η. The correction is e″ sin(reading + η), very nearly.

    Returns
    -------
    `~astropy.coordinates.Angle`
        The true reading, in degrees.

    Examples
    --------
    >>> format_angle(correct_eccentricity("70°", "12″", "20°"), precision=1)
    '70°0′12″.0'
    """
    observed = radians(reading, "reading", bare=u.deg)
    e = within(radians(eccentricity, "eccentricity"), -1, 1, "eccentricity")
    angle = observed + radians(direction, "direction", bare=u.deg)
    return as_angle(observed + np.arctan2(e * np.sin(angle), 1 - e * np.cos(angle)))


def _excess(difference: Floats, count: int, key: str) -> Floats:
    """Return by how much readings exceed the first, less the microscopes' spacing."""
    excess = wrap(difference, TURN / count)
    if (index := first_true(wild := np.abs(excess) > _DISCORD)) is not None:
        raise RangeError(
            f"Two readings disagree by {dms(np.abs(excess).flat[index])}. Check their "
            f"degrees, and that the {count} microscopes are equally spaced.",
            row=first_row(wild),
            key=key,
        )
    return excess


@keeps_masks
def mean_reading(readings: QuantityLike) -> Longitude:
    """Combine equidistant verniers, which removes eccentricity: (158) of §59.

    Parameters
    ----------
    readings : angle-like, shape (..., n)
        Two or more verniers or microscopes along the last axis. Each may have its
        own degrees or those of the first. They must agree within 30′. If one is
        masked so is the mean, for the rest do not remove the eccentricity.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        The mean, with the degrees of the first.

    Examples
    --------
    >>> format_angle(mean_reading(["359°59′50″", "180°0′20″"]), precision=0)
    '0°0′5″'
    """
    angles = np.asarray(radians(readings, "readings", bare=u.deg))
    if angles.ndim == 0 or angles.shape[-1] < 2:
        raise RangeError(
            "One reading does not remove eccentricity. Give two or more, along the "
            "last axis.",
            key="readings",
        )
    excess = _excess(angles - angles[..., :1], angles.shape[-1], "readings")
    return as_longitude(angles[..., 0] + excess.mean(axis=-1))


@reduction()
def eccentricity_by_opposite_readings(
    reading: QuantityLike,
    opposite_reading: QuantityLike,
    *,
    weights: ArrayLike | None = None,
) -> Reduction:
    """Find the eccentricity of a circle from two opposite verniers (§59).

    By (157) the second reads more than the first by 2e″ sin(R + η), and by a
    constant if the two are not quite opposite. This is fitted by least squares.

    Parameters
    ----------
    reading, opposite_reading : angle-like
        The two verniers at three or more settings, spread round the circle. The
        second may have its own degrees or those of the first.
    weights : array-like, optional
        The relative weights of the settings.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``eccentricity`` and ``eccentricity_direction``, for `correct_eccentricity` of
        the first vernier, and ``offset``, by which the second is more than 180° ahead.
        The residuals are those of ``opposite_reading``.

    Warns
    -----
    ~campbell_astro.errors.WeakGeometryWarning
        If the settings cover too little of the circle.

    Examples
    --------
    >>> result = eccentricity_by_opposite_readings(
    ...     ["0°", "90°", "180°", "270°"],
    ...     ["180°0′25″", "270°0′5″", "359°59′45″", "90°0′5″"],
    ... )
    >>> print(result.eccentricity.value.round(1))
    10 arcsec
    >>> print(result.eccentricity_direction.value.round(1))
    90d00m00s
    """
    first, second = columns(
        reading=radians(reading, "reading", bare=u.deg),
        opposite_reading=radians(opposite_reading, "opposite reading", bare=u.deg),
    )
    excess = _excess(second - first, 2, "opposite reading")
    mean, weight = first + excess / 2, check_weights(weights, first.shape)
    if np.unique(np.round(np.degrees(first[weight > 0])) % 360).size < 3:
        raise GeometryError(
            "Eccentricity needs readings in at least three parts of the circle. Add "
            "settings.",
            key="reading",
        )
    terms = {"offset": 1.0, "x": 2 * np.sin(mean), "y": 2 * np.cos(mean)}
    fit = solve(terms, excess, weight)
    offset, x, y = fit.values.values()
    cofactors = fit.cofactors[1:, 1:]
    # Settings all round the circle give each of x and y twice the whole weight.
    if np.trace(cofactors) * weight.sum() > 25:
        warn(
            "The settings cover so little of the circle that errors are magnified "
            "more than five times. Spread them round it.",
            WeakGeometryWarning,
        )
    size, angle = np.hypot(x, y), np.arctan2(y, x) % TURN
    size_error = angle_error = None
    if fit.unit_error is not None:
        axes = np.array(
            [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        )
        size_error, across = fit.unit_error * np.sqrt(
            np.diag(axes @ cofactors @ axes.T)
        )
        angle_error = np.arctan2(across, size)
        if size < 2 * size_error:
            remark("The eccentricity is lost in the scatter, and its direction too.")

    sheet = Worksheet("Eccentricity of a circle")
    sheet.heading("The settings")
    sheet.add("Mean reading, R", degrees(mean % TURN), 59, 158)
    sheet.add("Difference, M′ − M", arcseconds(excess), 59, 157, sign=True)
    correction = arcseconds(size * np.sin(mean + angle))
    sheet.add("Correction to M, ε", correction, 59, 156, sign=True)
    sheet.heading("The result")
    sheet.add("Eccentricity, e″", arcseconds(size), 59, 156, precision=2)
    sheet.add("Its direction, η", degrees(angle), 59, 156, precision=0)
    sheet.add("Offset of the second vernier", arcseconds(offset), 59, sign=True)
    return Reduction(
        "eccentricity-by-opposite-readings",
        None,
        {
            "eccentricity": estimate(size, size_error, arcseconds),
            "eccentricity_direction": estimate(angle, angle_error, degrees),
            "offset": estimate(offset, fit.errors["offset"], arcseconds),
        },
        residual_table(arcseconds(fit.residuals), weight),
        sheet,
    )
