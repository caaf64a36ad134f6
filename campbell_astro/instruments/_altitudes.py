"""Time and latitude from altitudes, whatever instrument measured them (§§81–87)."""

from dataclasses import dataclass
from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.time import Time
from numpy.typing import ArrayLike

from ..almanac.bodies import Targets
from ..almanac.ephemeris import Places
from ..corrections import Weather
from ..corrections.sequence import Corrected, to_geocentric, to_topocentric
from ..corrections.weather import air_at
from ..errors import (
    AmbiguityError,
    GeometryError,
    WeakGeometryWarning,
    choose_each,
    collect_warnings,
    first_true,
    remark,
    warn,
)
from ..models.rotation import SIDEREAL_RATE
from ..numerics._triangle import hour_angle_at, latitude_at, to_horizon
from ..numerics.estimates import mean_of
from ..systems import System
from ..time._readings import date_numbers
from ..time.clock import Clock, Timing
from ..time.local import day_begins
from ..time.scales import Instant
from ..time.sidereal import local_sidereal
from ..units import ARCSEC, DAY, TIME_SECOND, TURN, Floats, Site, dms, hms, wrap
from ..worksheet import Reduction, Worksheet
from ..worksheet.steps import arcseconds, clock_time, degrees, hours
from ._common import columns, estimate, in_seconds, note_clock, residual_table

# Within 10° of the worst azimuth, an error is magnified more than five times.
_WEAK = np.sin(np.radians(10))
_TURNS = 30


class Reduced(NamedTuple):
    """Altitudes corrected for one assumption of the time and the place."""

    places: Places
    sidereal: Floats
    hour_angle: Floats  # the computed one, from −π to π
    corrected: Corrected


@dataclass(frozen=True)
class Sights:
    """Observed zenith distances, free of every error of the instrument."""

    targets: Targets
    zenith: np.ndarray
    limb: np.ndarray  # +1 upper, −1 lower
    weight: np.ndarray
    weather: Weather | None
    system: System

    def reduce(
        self, instant: Instant, site: Site, hour_angle: Floats = None
    ) -> Reduced:
        """Apply the corrections of §40, at an hour angle if one is imposed."""
        places = self.targets.places(instant, self.system)
        sidereal = local_sidereal(instant, site.longitude, self.system)
        if hour_angle is None:
            hour_angle = wrap(sidereal - places.ra)
        corrected = self.correct(places, hour_angle, instant, site)
        return Reduced(places, sidereal, hour_angle, corrected)

    def correct(
        self, places: Places, hour_angle: Floats, instant: Instant, site: Site
    ) -> Corrected:
        """Do the same for places that have been looked up already."""
        disc = places.parallax, places.semidiameter
        seen = to_topocentric(hour_angle, places.dec, *disc, site, self.system)
        air = air_at(self.weather, site, instant.tt)
        return to_geocentric(
            self.zenith, seen.azimuth, self.limb, *disc, air, site, self.system
        )

    def note(self, sheet: Worksheet, reduced: Reduced) -> None:
        """Set down the corrections and the place."""
        corrected, places = reduced.corrected, reduced.places
        sheet.add("Apparent zenith distance, z′", degrees(self.zenith), 81, 182)
        sheet.add("Refraction, r", arcseconds(corrected.refraction), 30, 94, sign=True)
        if np.any(corrected.semidiameter):
            size = arcseconds(corrected.semidiameter)
            sheet.add("Semidiameter, S", size, 82, 185, sign=True)
        shift = arcseconds(corrected.aberration)
        sheet.add("Diurnal aberration", shift, 39, 119, sign=True)
        if np.any(places.parallax):
            sheet.add("Parallax, −p", arcseconds(corrected.parallax), 27, 81, sign=True)
        sheet.add("True zenith distance, z", degrees(corrected.zenith), 81, 183)
        sheet.add("Right ascension, α", hours(places.ra), 55)
        sheet.add("Declination, δ", degrees(places.dec), 55, sign=True)


def remark_on_limb(targets: Targets, limb: ArrayLike | None, effect: str) -> None:
    """Say so if the sun or the moon was observed and no limb is named."""
    disc = first_true(np.isin(targets.kinds, ("sun", "moon")))
    if limb is None and disc is not None:
        remark(
            f"No limb is given for the {targets.kinds[disc]}, so the readings are "
            f"taken to be of its centre. A limb would change the {effect}."
        )


def _unsettled(unknown: str) -> GeometryError:
    return GeometryError(
        f"The {unknown} does not settle, because the altitudes hardly depend on it. "
        "Check the readings and the first guess, or observe a better placed body."
    )


def all_weak(factor: Floats, weight: Floats) -> bool:
    """Tell whether a sine or cosine of azimuth is small in every sight that counts."""
    return bool(np.any(weight) and np.all((np.abs(factor) < _WEAK) | (weight == 0)))


def check_time_sights(azimuth: Floats, weight: Floats, site: Site) -> None:
    """Warn if no sight is well placed for finding the time."""
    if all_weak(np.sin(azimuth), weight) or np.cos(site.latitude) < _WEAK / 4:
        warn(
            "The body is near the meridian, or the site near the pole, where the "
            "altitude hardly changes and gives the time poorly (§83). Observe a body "
            "near the prime vertical.",
            WeakGeometryWarning,
        )


def check_correction(correction: float, timing: Timing, choice: str) -> None:
    """Mention a clock correction that is over an hour from the first guess."""
    if abs(correction - np.mean(timing.correction)) > 3600:
        remark(
            f"The clock is {hms(abs(correction))} out. If that is unlikely, check the "
            f"kind of clock, the date and day, and {choice}."
        )


def _sides(
    west: np.ndarray, computed: Floats, weight: np.ndarray, side: ArrayLike | None
) -> np.ndarray:
    """Return +1 for a body west of the meridian, and −1 for one east of it.

    A clock that is far out may put a body on the wrong side. So each side of a few
    sights is tried, with the others made to agree, and the likeliest is kept.
    """
    if side is not None:
        return np.where(choose_each(side, ("east", "west"), "side") == "west", 1, -1)
    by_clock = np.where(computed >= 0, 1, -1)
    if not (used := np.flatnonzero(weight)).size:
        return by_clock
    options = wrap(np.stack([west - computed, -west - computed])) / TIME_SECOND
    tried = used[:: used.size // 8 + 1]
    shifts = options[:, tried]
    misses = np.abs(wrap(options[:, None, None] - shifts[..., None], DAY))
    # Errors of any size have a chance that goes inversely as their size, beyond 2 s
    # for a sight and a minute for the clock. So one slip cannot outvote the rest.
    costs = np.log(2 + misses.min(axis=0)[..., used]).sum(axis=-1)
    costs += np.log(60 + np.abs(shifts))
    which, row = np.unravel_index(costs.argmin(), costs.shape)
    signs = 1 - 2 * misses[:, which, row].argmin(axis=0)
    doubtful = costs[1 - which, row] - costs[which, row] < np.log(3)
    if doubtful and np.sin(west[tried[row]]) > _WEAK / 2:
        warn(
            "The clock is so far out that the body may have been on the other side of "
            "the meridian. Give side, or a rough correction.",
            WeakGeometryWarning,
        )
    elif np.any(signs[used] != by_clock[used]):
        remark(
            "The clock is so far out that the side of the meridian was found from the "
            "change of the altitudes. Give side, or a rough correction, to be sure."
        )
    return signs


def solve_time(
    sights: Sights,
    timing: Timing,
    site: Site,
    sheet: Worksheet,
    *,
    side: ArrayLike | None = None,
) -> Reduction:
    """Find the clock correction that each altitude gives, and combine them."""
    extra, signs, system = np.zeros(sights.zenith.size), None, sights.system
    for _ in range(_TURNS):
        with collect_warnings(silent=True):
            instant = timing.instants(site.longitude, system, extra=extra, strict=False)
            reduced = sights.reduce(instant, site)
        dec = reduced.places.dec
        west = hour_angle_at(reduced.corrected.zenith, dec, site.latitude)
        if signs is None:
            signs = _sides(west, reduced.hour_angle, sights.weight, side)
        step = wrap(signs * west - reduced.hour_angle) / TIME_SECOND
        extra = extra + step / timing.sidereal_rate
        extra = extra[0] + wrap(extra - extra[0], DAY)
        if np.abs(step).max() < 1e-4:
            break
    else:
        raise _unsettled("clock correction")
    reduced = sights.reduce(timing.instants(site.longitude, system, extra=extra), site)
    _, azimuth = to_horizon(reduced.hour_angle, dec, site.latitude)

    check_time_sights(azimuth, sights.weight, site)
    # By (187), the error of a time goes inversely as sin A.
    weight = sights.weight * np.sin(azimuth) ** 2
    corrections = timing.correction + extra
    mean, error = mean_of(corrections, weight)
    falling = -np.sin(azimuth) * np.cos(site.latitude) * timing.sidereal_rate
    residual = -falling * (corrections - mean) * TIME_SECOND
    check_correction(mean, timing, "the side of the meridian")

    sights.note(sheet, reduced)
    sheet.add("Latitude, φ", degrees(site.latitude), 81, sign=True)
    sheet.add("Hour angle, t", hours(reduced.hour_angle), 7, 38)
    sheet.add("Sidereal time, θ", hours(reduced.sidereal), 8, 40)
    true_time = timing.readings + timing.drift + corrections
    if timing.keeps != "sidereal":
        sheet.add(f"Time ({timing.keeps})", clock_time(true_time), 18)
    sheet.add("Clock reading", clock_time(timing.readings), 81)
    if np.any(timing.drift):
        sheet.add("Rate, since the epoch", timing.drift * u.s, 64, sign=True)
    sheet.add("Clock correction", corrections * u.s, 81, 184, sign=True)
    sheet.add(
        "Azimuth from the south, A",
        degrees((azimuth + np.pi) % TURN),
        5,
        21,
        precision=0,
    )
    sheet.heading("The result")
    sheet.add("Mean, weighted by sin² A", mean * u.s, 83, 187, precision=2, sign=True)
    sheet.add("At the clock reading", clock_time(np.mean(timing.epoch)), 64)
    return Reduction(
        "time-by-altitude",
        system.name,
        {"clock_correction": estimate(mean, error, in_seconds)},
        residual_table(
            arcseconds(residual),
            sights.weight,
            body=sights.targets.names,
            azimuth=degrees(azimuth),
            clock_correction=corrections * u.s,
        ),
        sheet,
    )


class Moments(NamedTuple):
    """When the sights for a latitude were taken."""

    instant: Instant
    timing: Timing | None  # if they were timed
    passage: np.ndarray | None  # the hour angle of the culmination that is meant

    @property
    def obstime(self) -> Time | None:
        """The instant that was assumed, if the sights were not timed."""
        return self.instant.to_time()[0] if self.timing is None else None


def culmination_angle(culmination: ArrayLike | None) -> np.ndarray:
    """Return the hour angle of a passage, which is the upper by default."""
    passage = "upper" if culmination is None else culmination
    return np.pi * (choose_each(passage, ("upper", "lower"), "culmination") == "lower")


def moments_of(
    sights: Sights,
    timing: Timing | None,
    clock: Clock | None,
    culmination: ArrayLike | None,
    site: Site,
) -> Moments:
    """Take the instants from the clock, or else from the body's culmination."""
    passage, _ = columns(
        culmination=culmination_angle(culmination), reading=sights.zenith
    )
    if timing is not None:
        instant = timing.instants(site.longitude, sights.system)
        return Moments(instant, timing, None if culmination is None else passage)
    if clock is None:
        raise AmbiguityError(
            "A meridian altitude needs its date. Pass clock=Clock(date, ...).",
            key="date",
        )
    remark("No time is given, so each altitude is taken to be on the meridian.")
    instant = meridian_passage(sights.targets, passage, clock, site, sights.system)
    return Moments(instant, None, passage)


def _check_passage(hour_angle: Floats, passage: np.ndarray) -> None:
    away = np.abs(wrap(hour_angle - passage))
    if (row := first_true(away > np.pi / 2)) is not None:
        raise AmbiguityError(
            f"The time puts the body {hms(away[row] / TIME_SECOND)} from this "
            "culmination, and nearer the other. Check the time, the clock and the day, "
            "or leave the culmination out.",
            row=row,
            key="culmination",
        )


def solve_latitude(
    sights: Sights, moments: Moments, site: Site, sheet: Worksheet
) -> Reduction:
    """Find the latitude that each altitude gives, and combine them."""
    instant, timing, passage = moments
    hour_angle = passage if timing is None else None
    latitudes = np.full(sights.zenith.size, site.latitude)
    for _ in range(_TURNS):
        with collect_warnings(silent=True):
            reduced = sights.reduce(
                instant, site._replace(latitude=latitudes), hour_angle
            )
        zenith, t, dec = (
            reduced.corrected.zenith,
            reduced.hour_angle,
            reduced.places.dec,
        )
        if passage is not None:
            _check_passage(t, passage)
        previous, latitudes = latitudes, latitude_at(zenith, t, dec, site.latitude)
        if np.abs(latitudes - previous).max() < 1e-4 * ARCSEC:
            break
    else:
        raise _unsettled("latitude")
    reduced = sights.reduce(instant, site._replace(latitude=latitudes), hour_angle)
    _, azimuth = to_horizon(t, dec, latitudes)

    if all_weak(np.cos(azimuth), sights.weight):
        warn(
            "The body is near the prime vertical, where its altitude gives the "
            "latitude poorly (§86). Observe a body near the meridian.",
            WeakGeometryWarning,
        )
    # The other root of (194) lies as far beyond the point nearest the body.
    between = np.abs(wrap(np.arctan2(np.sin(dec), np.cos(dec) * np.cos(t)) - latitudes))
    moved = np.abs(latitudes - site.latitude)
    if (
        row := first_true((moved > between / 2) | (moved > np.radians(10)))
    ) is not None:
        warn(
            f"The latitude found, {dms(latitudes[row])}, is far from the first guess, "
            f"{dms(site.latitude)}, which chose between the two solutions (§85). Check "
            "the guess, the body, and whether the altitude is single or double.",
            WeakGeometryWarning,
        )
    # By (195), the error of a latitude goes inversely as cos A.
    mean, error = mean_of(latitudes, sights.weight * np.cos(azimuth) ** 2)

    sights.note(sheet, reduced)
    if timing is not None:
        note_clock(sheet, timing)
        sheet.add("Sidereal time, θ", hours(reduced.sidereal), 17)
    sheet.add("Hour angle, t", hours(t), 8, 41)
    if np.all(np.abs(wrap(t, np.pi)) < 1800 * TIME_SECOND):
        on_meridian, _ = to_horizon(t - wrap(t, np.pi), dec, latitudes)
        shift = arcseconds(on_meridian - zenith)
        sheet.add("Reduction to the meridian", shift, 87, 199, sign=True)
        sheet.add("Latitude, φ", degrees(latitudes), 84, 189, sign=True)
    else:
        auxiliary = np.arctan2(np.cos(dec) * np.cos(t), np.sin(dec)) % TURN
        sheet.add("Auxiliary angle, F", degrees(auxiliary), 85, 193)
        sheet.add("Latitude, φ", degrees(latitudes), 85, 194, sign=True)
    sheet.heading("The result")
    sheet.add("Mean, weighted by cos² A", degrees(mean), 86, 195, sign=True)
    return Reduction(
        "latitude-by-altitude",
        sights.system.name,
        {"latitude": estimate(mean, error, degrees)},
        residual_table(
            arcseconds(np.cos(azimuth) * (latitudes - mean)),
            sights.weight,
            body=sights.targets.names,
            azimuth=degrees(azimuth),
            latitude=degrees(latitudes),
        ),
        sheet,
        obstime=moments.obstime,
    )


def meridian_passage(
    targets: Targets, hour_angle: np.ndarray, clock: Clock, site: Site, system: System
) -> Instant:
    """Return when each body has an hour angle, 0 or π, on the date of a clock."""
    dates, day = date_numbers(clock.date, clock.calendar), str(clock.day)
    start = day_begins(dates, day, "mean", site.longitude)
    ut = start + 0.5 + 0 * hour_angle
    # The sun's upper passage is the noon of the date, however the day is reckoned.
    noon = day_begins(dates, "astronomical", "mean", site.longitude)
    ut = np.where((targets.kinds == "sun") & (hour_angle == 0), noon, ut)
    with collect_warnings(silent=True):
        for _ in range(6):  # the moon, the slowest to settle, gains 27 times a turn
            instant = Instant.from_ut(ut)
            sidereal = local_sidereal(instant, site.longitude, system)
            early = hour_angle - sidereal + targets.places(instant, system).ra
            ut = ut + wrap(early) / TURN / SIDEREAL_RATE
    outside = (targets.kinds == "moon") & (np.abs(ut - start - 0.5) > 0.5)
    if (row := first_true(outside)) is not None:
        raise GeometryError(
            f"The moon does not cross the meridian on this {day} day. Check the date "
            "and the day, or give the time.",
            row=row,
            key="date",
        )
    return Instant.from_ut(ut)
