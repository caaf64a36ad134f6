"""The longitude by moon culminations (§109)."""

from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from numpy.typing import ArrayLike

from ...almanac.bodies import Targets
from ...almanac.ephemeris import Places, solar_system_place
from ...corrections.sequence import to_topocentric
from ...errors import (
    AmbiguityError,
    GeometryError,
    RangeError,
    choose_each,
    collect_warnings,
    first_true,
    warn,
)
from ...models.rotation import SIDEREAL_RATE
from ...numerics._triangle import to_equator
from ...numerics.estimates import check_weights, mean_of
from ...systems import DEFAULT, System, SystemLike, get_system
from ...time import Clock
from ...time.clock import Timing
from ...time.scales import Instant
from ...time.sidereal import local_sidereal
from ...units import (
    ARCSEC,
    DAY,
    TIME_SECOND,
    TURN,
    Floats,
    QuantityLike,
    Site,
    dms,
    radians,
    site_of,
    within,
    wrap,
)
from ...worksheet import Reduction, Worksheet
from ...worksheet.steps import clock_time, degrees, hours, time_seconds
from .._common import columns, estimate, note_clock, reduction, residual_table
from ..transit._geometry import wire_offset
from ._almanac import read_almanac

_ZERO = 0 * u.arcsec
_SIDES = ("w", "west", "e", "east")


class _Instrument(NamedTuple):
    azimuth: Floats
    level: Floats
    collimation: Floats  # as the instrument stood


def _hour_angle(
    moon: Places,
    limb: Floats,
    lower: Floats,
    instrument: _Instrument,
    site: Site,
    system: System,
) -> tuple[Floats, Floats, Floats]:
    """Return the centre's geocentric hour angle when a limb is on the wire.

    With it come the zenith distance and the declination as they are seen. Refraction
    narrows the disc and slows its passage alike, and so has no effect.
    """
    hour_angle, turn = np.pi * lower, np.where(lower, -1, 1)
    for _ in range(5):  # parallax leaves 2% of the error at each turn
        seen = to_topocentric(
            hour_angle, moon.dec, moon.parallax, moon.semidiameter, site, system
        )
        t, dec = to_equator(seen.zenith, seen.azimuth, site.latitude)
        east = wire_offset(instrument.azimuth, instrument.level, t, dec, site.latitude)
        miss = east - instrument.collimation - turn * limb * seen.semidiameter
        hour_angle = hour_angle + turn * miss / np.cos(moon.dec)
    return hour_angle, seen.zenith, dec


def _check_limb(limb: Floats, moon: Places, instant: Instant, system: System) -> None:
    sun = solar_system_place("sun", instant.tt, system)
    # Beyond this, the terminator is more than 0″.1 inside the limb.
    if np.any(limb * np.cos(sun.dec) * np.sin(sun.ra - moon.ra) > 0.015):
        warn(
            "The limb that is named was the dark one. The west limb is bright before "
            "full moon, and the east after. Check the limb and the date."
        )


def _check_near(shift: Floats, *, final: bool) -> None:
    # A wrong day would otherwise pass as a whole turn of longitude.
    if (row := first_true(np.abs(shift) > np.pi / 2)) is not None:
        raise GeometryError(
            "The moon had this right ascension more than 6 hours from the time that "
            "the first guess implies. Check the date and day of each culmination, the "
            "clock, and the longitude.",
            row=row,
            key="time",
        )
    if final and (most := np.abs(shift).max()) > np.radians(5):
        warn(
            f"A longitude found is {dms(most)} from the first guess. Check the guess, "
            "the limb and the clock correction: a minute of time makes 7°."
        )


@reduction(
    optional=("almanac_ra", "almanac_time", "almanac_motion", "semidiameter_passage")
)
def longitude_by_moon_culmination(
    time: QuantityLike,
    location: EarthLocation,
    *,
    limb: ArrayLike,
    clock: Clock,
    azimuth: QuantityLike = _ZERO,
    level: QuantityLike = _ZERO,
    collimation: QuantityLike = _ZERO,
    clamp: ArrayLike | None = None,
    almanac_ra: QuantityLike | None = None,
    almanac_time: QuantityLike | None = None,
    almanac_motion: QuantityLike | None = None,
    semidiameter_passage: QuantityLike | None = None,
    weights: ArrayLike | None = None,
    system: SystemLike = DEFAULT,
) -> Reduction:
    """Find the longitude from transits of the moon's limb, (270) and (271) of §109.

    The transit gives the moon's right ascension, the ephemeris gives the Greenwich
    time of that right ascension, and the clock gives the local time. The geometry is
    exact, with parallax and diurnal aberration. Any error of the transit or of the
    ephemeris is magnified 21 to 36 times: the built-in moon alone costs about 5
    seconds of time, which `~campbell_astro.almanac.use_ephemeris` avoids.

    Parameters
    ----------
    time : `~astropy.units.Quantity`, str or array-like
        The readings of ``clock`` when the limb was on the middle wire.
    location : `~astropy.coordinates.EarthLocation`
        The site. Its longitude is a first guess, good to 5°.
    limb : {"west", "east"} or array-like
        The limb observed. The west one is the first to cross.
    clock : `~campbell_astro.Clock`
        It keeps a local time, and has the correction that the night's stars gave.
        For several nights it needs the date of each row.
    azimuth, level, collimation : angle-like, optional
        *a*, *b* and *c*, signed as in §92, with *c* for clamp west. Do not put the
        diurnal aberration into *c*.
    clamp : {"west", "east"} or array-like, optional
        Needed with a collimation.
    almanac_ra, almanac_time : angle-like and str, optional
        The moon's right ascension in the observer's almanac, and the hour of
        Greenwich mean time for which it is given, counted from the start of the
        clock's kind of day. The historical systems use these figures and the next
        two, and ``"iau2006"`` does not. Mask any that are not known.
    almanac_motion : angle-like, optional
        Its increase in one minute of mean time, about ``"2s.3"``, averaged between
        that hour and the transit. By default it comes from the ephemeris.
    semidiameter_passage : angle-like, optional
        *S*, the sidereal time in which the semidiameter passes the meridian.
    weights : array-like, optional
        The relative weights of the transits.
    system : str or `~campbell_astro.systems.System`, optional
        The system of constants.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``longitude``, east positive. The residuals are in the time of transit, and
        give each night's ``longitude``, and the ``ra`` of the moon's centre when it
        was on the meridian.

    Warns
    -----
    ~campbell_astro.errors.RangeWarning
        If the limb was the dark one, the longitude is far from the first guess, or
        the observer's almanac is far from the ephemeris.

    Examples
    --------
    >>> clock = Clock(
    ...     "1891 May 23", keeps="sidereal", day="astronomical", correction="15m 34s.93"
    ... )
    >>> result = longitude_by_moon_culmination(
    ...     "16h 12m 45s.60", ann_arbor, limb="east", clock=clock
    ... )
    >>> print(result.longitude.value.round(1))
    -83d42m00s
    """
    site, system = site_of(location, single=True), get_system(system)
    if clock is None or clock.keeps in ("greenwich", "utc"):
        raise RangeError(
            "The moon gives the Greenwich time, so the clock must give the local one. "
            "Give its readings, and its correction to local sidereal or mean time.",
            key="clock",
        )
    timing = Timing(time, clock)
    constants = {
        "azimuth constant": azimuth,
        "level": level,
        "collimation constant": collimation,
    }
    a, b, c = (within(radians(x, key), -1, 1, key) for key, x in constants.items())
    if clamp is None and np.any(c):
        raise AmbiguityError(
            "The collimation changes sign with the clamp. Give it.", key="clamp"
        )
    sides = choose_each("w" if clamp is None else clamp, _SIDES, "clamp")
    limbs, sides, a, b, c, _ = columns(
        limb=choose_each(limb, ("west", "east"), "limb"),
        clamp=sides,
        azimuth=a,
        level=b,
        collimation=c,
        time=timing.readings,
    )
    if limbs.size != timing.readings.size:
        raise RangeError("Give a time for each transit.", key="time")
    instrument = _Instrument(a, b, np.where(np.isin(sides, _SIDES[:2]), c, -c))
    sign, moon = np.where(limbs == "west", 1.0, -1.0), Targets("Moon", limbs.size)
    copied = almanac_ra, almanac_time, almanac_motion, semidiameter_passage
    almanac = read_almanac(*copied, clock, limbs.size, system)

    def observe(longitudes: Floats, *, strict: bool = False) -> tuple:
        instant = timing.instants(longitudes, system, strict=strict)
        places, motion = almanac.moon(moon, instant, system)
        sidereal = local_sidereal(instant, longitudes, system)
        return instant, places, motion, sidereal

    longitudes = np.full(limbs.size, site.longitude)
    with collect_warnings(silent=True):
        for _ in range(12):
            instant, places, motion, sidereal = observe(longitudes)
            lower = np.cos(sidereal - places.ra) < 0
            hour_angle, *_ = _hour_angle(places, sign, lower, instrument, site, system)
            # A site further east has the same local time at an earlier instant.
            slope = motion - (1 - 1 / timing.sidereal_rate)
            step = -wrap(sidereal - hour_angle - places.ra) / slope
            longitudes = longitudes + step
            _check_near(longitudes - site.longitude, final=False)
            if np.abs(step).max() < 1e-3 * ARCSEC:
                break
    _check_near(longitudes - site.longitude, final=True)
    instant, places, motion, sidereal = observe(longitudes, strict=True)
    centre, zenith, dec = _hour_angle(places, 0.0, lower, instrument, site, system)
    if (row := first_true(zenith > np.radians(91))) is not None:
        raise GeometryError(
            "The moon was below the horizon. Check the date, time and latitude.",
            row=row,
            key="time",
        )
    _check_limb(sign, places, instant, system)
    weight = check_weights(weights, limbs.shape)
    mean, error = mean_of(longitudes, weight * slope**2)

    slower = 1 / (1 - motion)  # M
    wire, passage = -wrap(centre, np.pi) * slower, (centre - hour_angle) * slower
    ra = sidereal + wire + passage - np.pi * lower  # (271)
    culminated = Instant.from_ut(instant.ut + (wire + passage) / TURN / SIDEREAL_RATE)
    begins = 0.5 * (clock.day == "civil")

    sheet = Worksheet("Longitude by moon culminations")
    fine: dict[str, Any] = {"precision": 2}
    sheet.heading("The transits")
    sheet.add("Limb", limbs)
    note_clock(sheet, timing, precision=2)
    sheet.add("Sidereal time, θm + Δθ", hours(sidereal), 109, **fine)
    sheet.add("Geocentric declination", degrees(places.dec), 43, precision=0, sign=True)
    sheet.add("Declination with parallax", degrees(dec), 27, precision=0, sign=True)
    per_minute = time_seconds(motion * SIDEREAL_RATE * 60 * TIME_SECOND)
    sheet.add("Motion in a minute, Δα", per_minute, 109, precision=4)
    sheet.add("Factor, M", slower, 109, precision=4)
    sheet.add("Instrument, τM", time_seconds(wire), 109, 270, sign=True, **fine)
    sheet.add("Semidiameter, ±S", time_seconds(passage), 109, 271, sign=True, **fine)
    sheet.add("Right ascension, α", hours(ra), 109, 271, **fine)
    greenwich = clock_time((culminated.ut + begins) * DAY)
    sheet.add(f"Greenwich mean time ({clock.day})", greenwich, 109, **fine)
    at_greenwich = hours(local_sidereal(culminated, 0.0, system))
    sheet.add("Greenwich sidereal time", at_greenwich, 17, **fine)
    west = time_seconds(-wrap(longitudes))
    sheet.add("Longitude west, L", west, 109, sign=True, **fine)
    sheet.heading("The result")
    sheet.add("Mean longitude west", time_seconds(-wrap(mean)), 109, sign=True, **fine)
    late = (mean - longitudes) * slope * slower / timing.sidereal_rate / TIME_SECOND
    return Reduction(
        "longitude-by-moon-culmination",
        system.name,
        {"longitude": estimate(wrap(mean), error, degrees)},
        residual_table(
            late * u.s,
            weight,
            limb=limbs,
            ra=hours(ra),
            longitude=degrees(wrap(longitudes)),
        ),
        sheet,
    )
