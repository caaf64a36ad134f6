"""The solution of pairs of equal altitudes (§§77–80)."""

from dataclasses import dataclass
from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.time import Time

from ...almanac.bodies import Targets
from ...almanac.ephemeris import Places, solar_system_place
from ...corrections import Weather
from ...corrections.weather import air_of
from ...errors import GeometryError, RangeError, collect_warnings, first_true
from ...models.rotation import SIDEREAL_RATE
from ...numerics.estimates import mean_of
from ...systems import System
from ...time.clock import Clock, Timing
from ...time.local import at_sidereal_time
from ...time.scales import Instant
from ...time.sidereal import local_sidereal
from ...units import DAY, TIME_SECOND, TURN, Floats, QuantityLike, Site, wrap
from ...worksheet import Reduction, Worksheet
from ...worksheet.steps import arcseconds, clock_time, degrees, hours
from .._altitudes import check_correction, check_time_sights
from .._common import estimate, in_seconds, residual_table
from ._readings import clock_rate, other_readings
from ._seen import Seen, as_seen
from .formulae import equal_altitudes_shift

_TURNS = 30


class PairTiming(Timing):
    """The times of the first sights, and the ``interval`` from each to the second."""

    def __init__(
        self,
        time: QuantityLike | Time,
        second_time: QuantityLike | Time,
        clock: Clock | None,
    ) -> None:
        super().__init__(time, clock, unknown=True)
        second = other_readings(self, time, second_time, "second time")
        self.rate = clock_rate(clock)
        if second.size != self.readings.size:
            raise RangeError(
                f"There are {self.readings.size} first times and {second.size} second "
                "times. Give both for each pair.",
                key="second time",
            )
        interval = second - self.readings
        self.interval = interval if clock is None else interval % DAY
        outside = (self.interval < 1) | (self.interval > DAY - 1)
        if (row := first_true(outside)) is not None:
            raise RangeError(
                "The second time must follow the first, by less than 24h. Check them.",
                row=row,
                key="second time",
            )
        middle = np.mean(self.readings + self.interval / 2)
        if clock is None or clock.epoch is None:
            self.epoch = middle
        elif clock.epoch_date is None:
            self.epoch = middle + wrap(self.epoch - middle, DAY)
        self.drift = self.rate * (self.readings - self.epoch)

    def both(
        self, longitude: float, system: System, extra: Floats, *, strict: bool
    ) -> Instant:
        """Return the instants of the first sights, and in another row of the second."""
        first = self.instants(longitude, system, extra=extra, strict=strict)
        elapsed = self.interval * (1 + self.rate)
        if self.keeps == "sidereal":  # which would otherwise stay within the date
            time = self.readings + self.correction + self.drift + extra + elapsed
            ut = first.ut + elapsed / SIDEREAL_RATE / DAY
            second = at_sidereal_time(time, ut, longitude, system)
        else:
            second = self.instants(longitude, system, extra=extra + elapsed)
        return Instant(*np.stack([first, second], axis=1))


class _Sky(NamedTuple):
    """The body at both sights; each array has a row for each."""

    places: Places
    hour_angle: np.ndarray  # growing from the first sight to the second
    tt: np.ndarray


@dataclass(frozen=True)
class Pairs:
    """Pairs of sights at one setting of the sextant."""

    targets: Targets
    timing: PairTiming
    limb: np.ndarray
    rise: np.ndarray  # the second apparent altitude minus the first
    weathers: tuple[Weather, Weather]
    site: Site
    system: System

    def _places(self, instant: Instant, sidereal: np.ndarray) -> Places:
        """Look the bodies up, taking a given place to hold at the culmination."""
        targets, system = self.targets, self.system
        kinds = set(targets.kinds.tolist())
        # Only the observer's almanac displaces a moving body.
        moving = sorted(kinds - {"star"}) if system.almanac == "observer" else []
        places = np.zeros((len(Places._fields), *instant.tt.shape))
        if "star" in kinds or not moving:
            for which, tt in enumerate(instant.tt):
                places[:, which] = targets.places(Instant(None, tt), system)
        if not moving:
            return Places(*places)

        def computed(tt: np.ndarray) -> np.ndarray:
            path = np.zeros_like(places[:, : len(tt)])
            for kind in moving:
                rows = targets.kinds == kind
                found = solar_system_place(kind, tt[:, rows].ravel(), system)
                path[..., rows] = np.reshape(found, (len(path), len(tt), -1))
            return path

        path, middle = computed(instant.tt), instant.tt.mean(axis=0)
        ra = path[0, 0] + wrap(path[0, 1] - path[0, 0]) / 2
        then = sidereal[0] + (middle - instant.tt[0]) * SIDEREAL_RATE * TURN
        passage = middle + wrap(ra - then, np.pi) / SIDEREAL_RATE / TURN
        given = np.array(targets.places(Instant(None, passage), system))
        path += given[:, None] - computed(passage[None])
        return Places(*np.where(targets.kinds == "star", places, path))

    def sky(self, extra: Floats, *, strict: bool = False) -> _Sky:
        """Place the body, with ``extra`` seconds added to the clock's correction."""
        timing, longitude = self.timing, self.site.longitude
        instant = timing.both(longitude, self.system, extra, strict=strict)
        sidereal = local_sidereal(instant, longitude, self.system)
        places = self._places(instant, sidereal)
        t = sidereal - places.ra
        expected = t[0] + timing.interval * timing.sidereal_rate * TIME_SECOND
        t[1] = expected + wrap(t[1] - expected)
        return _Sky(places, t, instant.tt)

    def seen(self, sky: _Sky) -> Seen:
        """Return how the limb appears at both sights."""
        sights = [
            as_seen(
                sky.hour_angle[which],
                Places(*(part[which] for part in sky.places)),
                self.limb,
                air_of(weather, sky.tt[which], self.site.latitude),
                self.site,
                self.system,
                remedy="Check the body and the order of the times. If the clock may be "
                "6h out, give the culmination.",
                key="time",
            )
            for which, weather in enumerate(self.weathers)
        ]
        return Seen(*np.stack(sights, axis=1))

    def sinking(self, seen: Seen) -> np.ndarray:
        """Return how fast the second altitude loses on the first, by (187)."""
        turning = np.cos(self.site.latitude) * TIME_SECOND * self.timing.sidereal_rate
        return turning * (np.sin(seen.azimuth[0]) - np.sin(seen.azimuth[1]))


def _settle(pairs: Pairs, lower: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    """Return what each pair adds to the first guess, and its culmination, 0 or π."""
    per_radian = 1 / TIME_SECOND / pairs.timing.sidereal_rate
    middle = pairs.sky(0.0).hour_angle.mean(axis=0)
    if lower is None:
        # One clock has one correction, even where that is close to 6h.
        lower = np.cos(middle - wrap(middle[0], np.pi)) < 0
    passage = np.pi * lower
    early = wrap(passage - middle)
    extra = (early[0] + wrap(early - early[0])) * per_radian
    sky, centred = pairs.sky(extra), False
    for _ in range(_TURNS):
        # The places cost most, so the body's motion is carried on between look-ups.
        rate = np.diff(sky.hour_angle, axis=0)[0] / pairs.timing.interval
        moved = 0.0 if centred else wrap(passage - sky.hour_angle.mean(axis=0)) / rate
        for _ in range(3):
            seen = pairs.seen(sky._replace(hour_angle=sky.hour_angle + rate * moved))
            step = (seen.zenith[0] - seen.zenith[1] - pairs.rise) / pairs.sinking(seen)
            moved = moved + step
            if not 1e-5 < np.abs(step).max() < 3600:
                break
        if np.abs(step).max() >= 3600:
            break
        extra, centred = extra + moved, True
        # What a look-up would still change is under a thousandth of this.
        if np.abs(moved).max() < 0.01 and np.abs(step).max() < 1e-5:
            return extra, passage
        sky = pairs.sky(extra)
    raise GeometryError(
        "The clock correction does not settle, because the altitude hardly changes. "
        "Check the times, or observe a body near the prime vertical.",
        row=int(np.abs(step).argmax()),
        key="time",
    )


def solve_pairs(
    pairs: Pairs, lower: np.ndarray | None, weight: np.ndarray
) -> Reduction:
    """Find the clock correction that each pair gives, and combine them."""
    timing = pairs.timing
    with collect_warnings(silent=True):
        extra, passage = _settle(pairs, lower)
    sky = pairs.sky(extra, strict=True)
    seen = pairs.seen(sky)
    check_time_sights(seen.azimuth[0], weight, pairs.site)
    weight = weight * np.mean(np.sin(seen.azimuth) ** 2, axis=0)  # by (187)
    corrections = timing.correction + extra
    mean, error = mean_of(corrections, weight)
    check_correction(mean, timing, "the culmination")

    sheet, names = Worksheet("Time by equal altitudes"), pairs.targets.names
    sheet.heading("The pairs")
    sheet.add("Body", names)
    _note(sheet, pairs, sky, seen, passage, corrections)
    sheet.heading("The result")
    sheet.add("Mean, weighted by sin² A", mean * u.s, 83, 187, precision=2, sign=True)
    sheet.add("At the clock reading", clock_time(np.mean(timing.epoch)), 64)
    return Reduction(
        "time-by-equal-altitudes",
        pairs.system.name,
        {"clock_correction": estimate(mean, error, in_seconds)},
        residual_table(
            2 * (mean - corrections) * u.s,
            weight,
            body=names,
            altitude=degrees(np.pi / 2 - seen.zenith[0]),
            azimuth=degrees(seen.azimuth[0]),
            clock_correction=corrections * u.s,
        ),
        sheet,
    )


def _note(
    sheet: Worksheet,
    pairs: Pairs,
    sky: _Sky,
    seen: Seen,
    passage: np.ndarray,
    corrections: np.ndarray,
) -> None:
    """Set down the book's terms, and what the exact solution adds to them."""
    timing, (ra, dec, *_) = pairs.timing, sky.places
    per_radian = 1 / TIME_SECOND / timing.sidereal_rate
    half, change = np.diff(sky.hour_angle, axis=0)[0] / 2, (dec[1] - dec[0]) / 2
    shift = per_radian * equal_altitudes_shift(
        half + passage, dec.mean(axis=0), change, pairs.site.latitude
    )
    excess = pairs.rise + seen.refraction[0] - seen.refraction[1]
    adjustment = -excess / pairs.sinking(seen)
    late = wrap(sky.hour_angle.mean(axis=0) - passage) * per_radian
    middle = timing.readings + timing.interval / 2
    drift = timing.rate * (middle - timing.epoch)
    moving = np.any(pairs.targets.kinds != "star")

    def note(label: str, seconds: Floats, section: int, equation: int | None) -> None:
        sheet.add(label, seconds * u.s, section, equation, precision=2, sign=True)

    sheet.add("First clock reading", clock_time(timing.readings), 77)
    sheet.add("Second clock reading", clock_time(timing.readings + timing.interval), 77)
    sheet.add("Their mean", clock_time(middle), 77, 178, precision=2)
    if np.any(drift):
        note("Rate, since the epoch", drift, 64, None)
    sheet.add("Culmination", np.where(passage, "lower", "upper"), 79)
    sheet.add("Right ascension midway, α", hours(ra[0] + wrap(ra[1] - ra[0]) / 2), 55)
    # As in (180), the time at which the body would culminate if it kept that place.
    time = clock_time(middle + drift + corrections - late)
    sheet.add(f"Its time of passage ({timing.keeps})", time, 77, precision=2)
    if moving:
        sheet.add("Half the interval, t", hours(half), 78)
        sheet.add("Declination, δ", degrees(dec.mean(axis=0)), 55, sign=True)
        sheet.add("Its change in that time, dδ", arcseconds(change), 78, sign=True)
        note("Equation of equal altitudes, dt", shift, 78, 179)
    if np.any(pairs.rise) or pairs.weathers[0] is not pairs.weathers[1]:
        sheet.add("First refraction, r′", arcseconds(seen.refraction[0]), 30, 95)
        sheet.add("Second refraction, r″", arcseconds(seen.refraction[1]), 30, 95)
        sheet.add("Excess of the second altitude", arcseconds(excess), 80, sign=True)
        note("Adjustment for it", adjustment, 80, None)
    note("Diurnal aberration and higher terms", late - shift - adjustment, 39, None)
    note("Clock correction", corrections, *((78, 180) if moving else (77, 178)))
