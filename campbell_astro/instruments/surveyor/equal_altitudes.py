"""Time by equal altitudes, with the vertical circle clamped (§136)."""

from astropy.coordinates import EarthLocation
from astropy.time import Time
from numpy.typing import ArrayLike

from ...almanac.bodies import BodyLike
from ...systems import DEFAULT, SystemLike
from ...time import Clock
from ...units import QuantityLike
from ...worksheet import Reduction
from .. import sextant


def time_by_equal_altitudes(
    body: BodyLike,
    time: QuantityLike | Time,
    second_time: QuantityLike | Time,
    location: EarthLocation,
    *,
    clock: Clock | None = None,
    weights: ArrayLike | None = None,
    system: SystemLike = DEFAULT,
) -> Reduction:
    """Find a watch's correction from two passages over a clamped wire (§136).

    This is (304). No circle is read, so the reduction is the sextant's,
    `~campbell_astro.instruments.sextant.time_by_equal_altitudes`, which can also
    allow for a change of the weather.

    Parameters
    ----------
    body : str, array-like, `~campbell_astro.almanac.Body` or SkyCoord
        A star, or the sun, whose change of declination is allowed for.
    time, second_time : `~astropy.units.Quantity`, str, array-like or Time
        The earlier and the later reading of ``clock`` for each pair; or, with no
        clock, the supposed instants.
    location : `~astropy.coordinates.EarthLocation`
        The site. A rough latitude serves.
    clock : `~campbell_astro.Clock`, optional
        The date of the first passage, and the kind of time. The watch, with any
        correction given, must be less than 6h out.
    weights : array-like, optional
        The relative weights of the pairs.
    system : str or `~campbell_astro.systems.System`, optional
        The system of constants.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``clock_correction``, to be added to the reading midway between the passages.

    Examples
    --------
    >>> from campbell_astro import Clock
    >>> result = time_by_equal_altitudes(
    ...     "Regulus", "8h7m34s", "14h10m20s", ann_arbor,
    ...     clock=Clock("1891 March 5", day="astronomical"),
    ... )
    >>> print(result.clock_correction.value.round(0))
    -54.0 s
    """
    return sextant.time_by_equal_altitudes(
        body, time, second_time, location, clock=clock, weights=weights, system=system
    )
