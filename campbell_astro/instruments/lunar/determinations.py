"""The longitude, or a clock's correction, by lunar distances (§§88–89)."""

import dataclasses
from types import SimpleNamespace

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time
from numpy.typing import ArrayLike

from ...almanac.bodies import BodyLike
from ...corrections import Weather
from ...corrections.weather import air_at
from ...errors import GeometryError, RangeError, UnitError, collect_warnings, shorten
from ...numerics import Estimate
from ...numerics.estimates import check_weights
from ...systems import DEFAULT, SystemLike, get_system
from ...time import Clock
from ...time.clock import Timing
from ...time.scales import Instant
from ...time.sidereal import local_sidereal
from ...units import DAY, TIME_SECOND, QuantityLike, site_of, wrap
from ...worksheet import Reduction, Worksheet
from ...worksheet.steps import arcseconds, clock_time, degrees, hours, time_seconds
from .._common import estimate, in_seconds, reduction, residual_table, with_freedom
from . import _report, _solving
from ._readings import read_lunars
from ._rivals import best_correction
from .almanac import Entries, Ephemeris, MoonAlmanac

_ZERO = 0 * u.arcsec
# What is masked among these is computed, and its observation kept.
_OPTIONAL = (
    "moon_altitude",
    "body_altitude",
    *(f"almanac.{field.name}" for field in dataclasses.fields(MoonAlmanac)),
)


def _ways(clock: Clock | None, altitudes: bool) -> np.ndarray:
    """Return the unknowns that go with a longitude, given the kind of clock."""
    if clock is not None and clock.keeps not in ("greenwich", "utc"):
        if clock.correction is not None:
            return _solving.LONGITUDE
        if altitudes:
            return _solving.BOTH_BY_LOCAL_CLOCK
        raise GeometryError(
            "The longitude needs the local time. Give the clock correction, 0s if "
            "the clock was right, or an observed altitude from which to find it.",
            key="clock correction",
        )
    if altitudes:
        return _solving.BOTH_BY_GREENWICH_CLOCK
    raise GeometryError(
        "A lunar gives the Greenwich time, and the longitude needs the local time as "
        "well, which this clock does not keep. Use a clock of local time, or give the "
        "body altitude or the moon altitude. To check the clock at a known place, use "
        "time-by-lunar-distance.",
        key="clock",
    )


def _reduce(given: SimpleNamespace, *, longitude: bool) -> Reduction:
    """Carry out either determination from its arguments."""
    sheet = Worksheet(f"{'Longitude' if longitude else 'Time'} by lunar distances")
    site, system = site_of(given.location, single=True), get_system(given.system)
    almanac = MoonAlmanac() if given.almanac is None else given.almanac
    if not isinstance(almanac, MoonAlmanac):
        raise UnitError(f"almanac must be a MoonAlmanac, not {shorten(almanac)}.")
    timing = Timing(given.time, given.clock, unknown=True)
    lunars, targets = read_lunars(given, timing.readings, sheet)
    entries = Entries(almanac, lunars.distance.size)
    weight = check_weights(given.weights, lunars.distance.shape)
    if not weight.any():
        raise RangeError("No observation has any weight. Give at least one.")
    altitudes = bool(np.any(~np.isnan(lunars.zenith) & (weight > 0)))
    ways = _ways(given.clock, altitudes) if longitude else _solving.CORRECTION
    if correction := bool(ways[:, 1].any()):
        timing.correction = np.mean(timing.correction)  # only a first guess
    else:
        timing = Timing(given.time, given.clock)  # a rate now needs its epoch

    with collect_warnings(silent=True):
        guess = timing.instants(site.longitude, system, strict=False)
    air = air_at(given.weather, site, guess.tt)
    ephemeris = Ephemeris(almanac, targets, guess, system)
    problem = _solving.Problem(lunars, weight, timing, site, air, ephemeris, system)
    solution = problem.solve(ways, np.zeros(2))
    if system.almanac == "observer" and entries.used.any():
        entries.fit(ephemeris, solution.trial.instant.ut, system)
        entries.check(solution.trial.instant.ut)
        problem = dataclasses.replace(problem, entries=entries)
        first_rate, solution = solution.first_rate, problem.solve(ways, solution.shifts)
        solution = solution._replace(first_rate=first_rate)
    if not longitude:
        solution = best_correction(problem, solution)

    shifts, errors, trial, rate, _ = solution
    east, found = (
        site.longitude + shifts[0] * TIME_SECOND,
        timing.correction + shifts[1],
    )
    ut = problem.instants(shifts, strict=True).ut
    _report.check_shift(
        np.mean(ut - guess.ut) * DAY,
        east,
        site.longitude,
        dated_locally=longitude and timing.keeps not in ("greenwich", "utc"),
    )
    _report.check_sky(problem, solution, targets)
    if len(ways) > 1:
        sidereal = local_sidereal(guess, site.longitude, system)
        _report.check_local_time(problem, solution, sidereal)
    tabular_error = _report.ephemeris_error(problem, solution)

    sheet.heading("The clock")
    sheet.add("Clock reading", clock_time(timing.readings), 64)
    sheet.add("Clock correction", (found + timing.drift) * u.s, 64, sign=True)
    sheet.add("Sidereal time, θ", hours(trial.sidereal), 17)
    _report.note_steps(sheet, problem, solution)
    late = trial.misfits[0] / rate
    quantities, each = {}, {}
    if longitude:
        each["longitude"] = degrees(wrap(east - late * TIME_SECOND))
        sheet.add("Longitude west", (-each["longitude"]).to(u.hourangle), 88, sign=True)
    else:
        each["clock_correction"] = (found + late) * u.s
        sheet.add(
            "Correction by each distance", each["clock_correction"], 88, sign=True
        )

    sheet.heading("The result")
    if longitude:
        error = None if errors[0] is None else errors[0] * TIME_SECOND
        quantities["longitude"] = estimate(wrap(east), error, degrees)
        sheet.add("Mean longitude, east", degrees(wrap(east)), 88, sign=True)
    if correction:
        quantities["clock_correction"] = estimate(found, errors[1], in_seconds)
        sheet.add("Mean clock correction", found * u.s, 88, sign=True)
        sheet.add("At the clock reading", clock_time(np.mean(timing.epoch)), 64)
    added = (
        time_seconds(tabular_error * TIME_SECOND) if longitude else tabular_error * u.s
    )
    quantities["ephemeris_error"] = Estimate(added)
    sheet.add("Error added by the ephemeris", added, 89)
    residuals = residual_table(
        arcseconds(trial.misfits[0]),
        weight,
        body=targets.names,
        distance=degrees(trial.cleared.geocentric),
        rate=rate * u.rad.to(u.arcsec) * u.arcsec / u.s,
        **each,
    )
    return Reduction(
        "lunar-distance" if longitude else "time-by-lunar-distance",
        system.name,
        quantities,
        with_freedom(residuals, int(np.count_nonzero(weight)) - 1),
        sheet,
        obstime=Instant.from_ut(np.mean(ut)).to_time(),
    )


@reduction(optional=_OPTIONAL)
def longitude_by_lunar_distance(
    body: BodyLike,
    time: QuantityLike | Time,
    reading: QuantityLike,
    location: EarthLocation,
    *,
    clock: Clock | None = None,
    weather: Weather | None = None,
    limb: ArrayLike | None = None,
    body_limb: ArrayLike | None = None,
    index_correction: QuantityLike = _ZERO,
    eccentricity_correction: QuantityLike = _ZERO,
    moon_altitude: QuantityLike | None = None,
    moon_altitude_limb: ArrayLike | None = None,
    body_altitude: QuantityLike | None = None,
    body_altitude_limb: ArrayLike | None = None,
    horizon: ArrayLike | None = None,
    eye_height: u.Quantity | None = None,
    altitude_index_correction: QuantityLike | None = None,
    almanac: MoonAlmanac | None = None,
    weights: ArrayLike | None = None,
    system: SystemLike = DEFAULT,
) -> Reduction:
    """Find the longitude from the moon's distance from another body (§§88–89).

    Each distance is cleared by (204)–(213), with the exact refracted outlines in
    place of ellipses, and the longitude is adjusted by least squares until the
    almanac agrees. Any argument may have one value for each observation.

    The distances give the Greenwich time. The local time comes from a local clock
    and its correction. If the clock keeps Greenwich time or UTC, or has no
    correction, the local time comes from the observed altitudes instead, and the
    clock's correction is found as well.

    Parameters
    ----------
    body : str, array-like, `~campbell_astro.almanac.Body` or SkyCoord
        The sun, a planet or a star. Figures given for the sun or a planet are for
        the Greenwich time that the first guess implies, and its place serves only
        to compute its altitude.
    time : `~astropy.units.Quantity`, str, array-like or `~astropy.time.Time`
        The readings of ``clock``; or, with no clock, the supposed instants.
    reading : angle-like
        The sextant's readings of the distance, from 1° to 175°.
    location : `~astropy.coordinates.EarthLocation`
        The site. Its longitude is a first guess, and may be many degrees out.
    clock : `~campbell_astro.Clock`, optional
        The date, the kind of time and the correction.
    weather : `~campbell_astro.Weather`, optional
        By default a mean atmosphere, which the result mentions.
    limb : {"near", "far"}, optional
        The moon's limb. It is needed for a star or planet, and is near for the sun.
    body_limb : {"near", "far", "center"}, optional
        By default the near limb of the sun, and the centre of a planet.
    index_correction, eccentricity_correction : angle-like, optional
        Added to the reading.
    moon_altitude, body_altitude : angle-like, optional
        The sextant's readings of the altitudes, at the instant of the distance.
        Those that are absent or masked are computed.
    moon_altitude_limb, body_altitude_limb : {"upper", "lower", "center"}, optional
        Needed with an altitude of the moon or the sun.
    horizon : {"artificial", "sea"}, optional
        Needed with an altitude. An artificial one gives the double altitude.
    eye_height : `~astropy.units.Quantity`, optional
        Above the water; needed with a sea horizon.
    altitude_index_correction : angle-like, optional
        Added to the readings of altitude; by default ``index_correction``.
    almanac : MoonAlmanac, optional
        The distances and other figures of the observer's own almanac.
    weights : array-like, optional
        The relative weights of the observations.
    system : str or `~campbell_astro.systems.System`, optional
        The system of constants.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``longitude``, east positive; ``clock_correction``, if it was unknown; and
        ``ephemeris_error``, the rms error that the ephemeris adds to the longitude
        beyond its standard error, as an angle in seconds of time. The residuals are
        in the distance, and ``obstime`` is the mean of the instants found.

    Raises
    ------
    ~campbell_astro.errors.GeometryError
        If nothing gives the local time, no Greenwich time fits the distances, or a
        body is below the horizon.

    Warns
    -----
    ~campbell_astro.errors.WeakGeometryWarning
        If no distance changes by 0″.15 a second, or if the local time depends on
        altitudes within 10° of the meridian.

    Examples
    --------
    >>> result = longitude_by_lunar_distance(
    ...     "Sun", "8h36m10s", "57°31′18″", EarthLocation(lon=-80, lat=42.28),
    ...     clock=Clock(
    ...         "1891 May 12", keeps="sidereal", day="astronomical", correction="19m15s"
    ...     ),
    ...     weather=Weather(29.25 * u.imperial.inch, 57 * u.imperial.deg_F),
    ... )
    >>> print(result.longitude.value.round(1))
    -83d42m00s
    """
    return _reduce(SimpleNamespace(**locals()), longitude=True)


@reduction(optional=_OPTIONAL)
def time_by_lunar_distance(
    body: BodyLike,
    time: QuantityLike | Time,
    reading: QuantityLike,
    location: EarthLocation,
    *,
    clock: Clock | None = None,
    weather: Weather | None = None,
    limb: ArrayLike | None = None,
    body_limb: ArrayLike | None = None,
    index_correction: QuantityLike = _ZERO,
    eccentricity_correction: QuantityLike = _ZERO,
    moon_altitude: QuantityLike | None = None,
    moon_altitude_limb: ArrayLike | None = None,
    body_altitude: QuantityLike | None = None,
    body_altitude_limb: ArrayLike | None = None,
    horizon: ArrayLike | None = None,
    eye_height: u.Quantity | None = None,
    altitude_index_correction: QuantityLike | None = None,
    almanac: MoonAlmanac | None = None,
    weights: ArrayLike | None = None,
    system: SystemLike = DEFAULT,
) -> Reduction:
    """Find a clock's correction from lunar distances at a known place (§§88–89).

    This checks a Greenwich chronometer, or tests an observer against a clock that
    is right. The distances are cleared as in `longitude_by_lunar_distance`.

    Parameters
    ----------
    body, time, reading, weather, limb, body_limb
        As in `longitude_by_lunar_distance`.
    location : `~astropy.coordinates.EarthLocation`
        The site. Where an altitude is computed, 1′ of error in it may make 1″ in
        the distance; with both observed, a Greenwich clock needs only a rough one.
    clock : `~campbell_astro.Clock`, optional
        The date and the kind of time. Its correction, if any, is a first guess.
    index_correction, eccentricity_correction, moon_altitude, moon_altitude_limb
        As in `longitude_by_lunar_distance`.
    body_altitude, body_altitude_limb, horizon, eye_height, altitude_index_correction
        Likewise.
    almanac, weights, system
        Likewise.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``clock_correction``, to be added to the reading at the clock's epoch, and
        ``ephemeris_error``, the rms error that the ephemeris adds to it. Both are
        durations. The residuals are in the distance.

    Raises
    ------
    ~campbell_astro.errors.GeometryError
        If two corrections fit, as they may with a computed altitude near the
        horizon, and neither the residuals nor the first guess can choose.

    Examples
    --------
    >>> result = time_by_lunar_distance(
    ...     "Sun", "11h 5m", "57°31′18″", ann_arbor,
    ...     clock=Clock("1891 May 12", keeps="greenwich", day="astronomical"),
    ...     weather=Weather(29.25 * u.imperial.inch, 57 * u.imperial.deg_F),
    ... )
    >>> print(result.clock_correction.value.to(u.min).round(1))
    3.1 min
    """
    return _reduce(SimpleNamespace(**locals()), longitude=False)
