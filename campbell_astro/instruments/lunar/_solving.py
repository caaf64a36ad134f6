"""The Greenwich time at which the almanac agrees with the cleared distances (§89)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...almanac.ephemeris import Places
from ...errors import GeometryError, collect_warnings
from ...models.refraction import Air
from ...numerics.estimates import mean_of
from ...systems import System
from ...time.clock import Timing
from ...time.scales import Instant
from ...time.sidereal import local_sidereal
from ...units import ARCSEC, DAY, TIME_SECOND, Floats, Site
from ._clearing import Cleared, Lunars, clear
from .almanac import Entries, Ephemeris

# A solution is a pair: what is added to the first guesses of the longitude and of the
# clock correction, in seconds of time. These are the ways in which it may move. The
# first of each changes the Greenwich time and answers to the distances; a second
# changes only the local time and answers to the altitudes.
LONGITUDE = np.array([[-1.0, 0.0]])
CORRECTION = np.array([[0.0, 1.0]])
BOTH_BY_LOCAL_CLOCK = np.array([[-1.0, 0.0], [1.0, 1.0]])
BOTH_BY_GREENWICH_CLOCK = np.array([[-1.0, 1.0], [1.0, 0.0]])

_ROWS = slice(0, 1), slice(1, 3)  # the misfits of the distances and of the altitudes
_SETTLED = np.array([2e-5, 5e-4]) * ARCSEC  # for each: 4e-5 s of time
_LONGEST_STEP = np.array([6, 1]) * 3600.0
_PROBE = 5.0  # seconds
_TURNS = 25


class Trial(NamedTuple):
    """Everything that follows from one assumption of the time and the longitude."""

    instant: Instant
    sidereal: Floats
    places: Places
    cleared: Cleared
    computed: np.ndarray  # the distance by the ephemeris
    tabular: np.ndarray  # the same, or by the observer's almanac

    @property
    def misfits(self) -> np.ndarray:
        """Observed minus computed, in the distance and the two zenith distances."""
        return np.vstack([self.cleared.geocentric - self.tabular, self.cleared.discord])


class Solution(NamedTuple):
    """The shifts of the longitude and the clock correction, in seconds of time."""

    shifts: np.ndarray
    errors: list[float | None]
    trial: Trial
    rate: np.ndarray  # of each distance, in radians for a second of Greenwich time
    first_rate: np.ndarray  # the same at the first guess


@dataclass(frozen=True)
class Problem:
    """A set of lunars, with the first guesses."""

    lunars: Lunars
    weight: np.ndarray
    timing: Timing
    site: Site
    air: Air
    ephemeris: Ephemeris
    system: System
    entries: Entries | None = None

    def instants(self, shifts: np.ndarray, *, strict: bool = False) -> Instant:
        """Return the instants of the observations."""
        longitude = self.site.longitude + shifts[0] * TIME_SECOND
        return self.timing.instants(
            longitude, self.system, extra=shifts[1], strict=strict
        )

    def trial(self, shifts: np.ndarray) -> Trial:
        """Clear the distances and look them up, on one assumption."""
        site = self.site._replace(
            longitude=self.site.longitude + shifts[0] * TIME_SECOND
        )
        with collect_warnings(silent=True):
            instant = self.instants(shifts)
            sidereal = local_sidereal(instant, site.longitude, self.system)
            places, computed = self.ephemeris.at(instant)
            cleared = clear(self.lunars, places, sidereal, self.air, site, self.system)
        tabular = self.entries.at(instant.ut, computed) if self.entries else computed
        return Trial(instant, sidereal, places, cleared, computed, tabular)

    def solve(self, ways: np.ndarray, shifts: np.ndarray) -> Solution:
        """Adjust the shifts by least squares, along some of the ways above.

        Distances and altitudes differ in precision by an unknown factor, so each
        kind has a normal equation, and a scatter, of its own.
        """
        count, step, rates = len(ways), np.array(np.inf), []
        for _ in range(_TURNS):
            trial = self.trial(shifts)
            if np.abs(step).max() > 1:  # within a second the slopes stay as they are
                probes = [self.trial(shifts + _PROBE * way).misfits for way in ways]
                slopes = np.nan_to_num(trial.misfits - np.array(probes)) / _PROBE
                rates.append(slopes[0, 0])
            normal, means, scatter = np.empty((count, count)), [], []
            for k, rows in enumerate(_ROWS[:count]):
                own = slopes[k, rows]
                weight = self.weight * own**2
                alone = trial.misfits[rows] / np.where(own == 0, np.nan, own)
                mean, error = mean_of(alone.ravel(), weight.ravel())
                normal[k] = (self.weight * own * slopes[:, rows]).sum(
                    (1, 2)
                ) / weight.sum()
                means.append(mean)
                scatter.append(error)
            inverse = np.linalg.inv(normal)
            step = inverse @ means
            shifts = (
                shifts + (step / max(1, *np.abs(step) / _LONGEST_STEP[:count])) @ ways
            )
            steepest = [np.abs(slopes[k, _ROWS[k]]).max() for k in range(count)]
            if np.all(np.abs(step) * steepest < _SETTLED[:count]):
                parts = ways.T @ inverse * [error or 0.0 for error in scatter]
                errors = [
                    None if scatter[0] is None else float(np.linalg.norm(part))
                    for part in parts
                ]
                return Solution(shifts, errors, trial, rates[-1], rates[0])
            if np.abs(shifts).max() > 2 * DAY:
                break
        raise GeometryError(
            "No Greenwich time near the first guess fits the distances. Either they "
            "are hardly changing, because the body is far from the moon's path, or "
            "something is wrong: check the readings, the body, the date and the day."
            + " Or the altitudes are too near the meridian to give the local time."
            * (count > 1),
            key="reading",
        )
