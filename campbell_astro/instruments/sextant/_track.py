"""The run of a moving observer, along rhumb lines on the spheroid."""

from dataclasses import dataclass

import numpy as np

from ...errors import GeometryError
from ...models.earth import Ellipsoid
from ...units import Floats, Site

# Gauss's rule for a mean. It is exact to 1e-9 for a leg that goes nine tenths of
# the way to the pole, and unlike Mercator's formula it holds due east and west.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)


@dataclass(frozen=True)
class Track:
    """The legs between the sights and the fix, in order of time."""

    north: np.ndarray  # metres made good on each leg
    east: np.ndarray
    sights: np.ndarray  # which end of a leg each sight is
    fix: int
    earth: Ellipsoid

    @classmethod
    def of(
        cls,
        seconds: np.ndarray,
        course: np.ndarray,
        speed: np.ndarray,
        earth: Ellipsoid,
    ) -> "Track":
        """Lay out sights some seconds after the fix; each course holds to the next."""
        times, ends = np.unique(np.append(seconds, 0.0), return_inverse=True)
        order = np.argsort(seconds, kind="stable")
        latest = np.searchsorted(seconds[order], times[:-1], side="right") - 1
        row = order[np.maximum(latest, 0)]
        run = speed[row] * np.diff(times)
        north, east = run * np.cos(course[row]), run * np.sin(course[row])
        return cls(north, east, ends[:-1], int(ends[-1]), earth)

    def _from_fix(self, legs: np.ndarray) -> np.ndarray:
        total = np.append(0.0, np.cumsum(legs))
        return total - total[self.fix]

    def _means(
        self, start: Floats, end: Floats, height: float
    ) -> tuple[Floats, Floats]:
        """Return the means between latitudes of M, and of M over the parallel's radius.

        M is the radius of curvature of the meridian.
        """
        latitude = (start + end) / 2 + np.multiply.outer(_NODES, (end - start) / 2)
        square = self.earth.flattening * (2 - self.earth.flattening)
        factor = 1 - square * np.sin(latitude) ** 2
        normal = self.earth.radius / np.sqrt(factor)
        meridian = normal * (1 - square) / factor + height
        parallel = (normal + height) * np.cos(latitude)
        return _WEIGHTS @ meridian / 2, _WEIGHTS @ (meridian / parallel) / 2

    def sites(self, fix: Site) -> Site:
        """Return where each sight was taken, for a position at the fix's instant."""
        if not (self.north.any() or self.east.any()):
            return fix
        north = self._from_fix(self.north)
        latitude = fix.latitude + north / self.earth.radius
        for _ in range(4):  # each turn gains the ratio of the flattening
            radius, _ = self._means(fix.latitude, latitude, fix.height)
            latitude = fix.latitude + north / radius
        if np.abs(latitude).max() >= np.pi / 2:
            raise GeometryError(
                "The run reaches the pole, where a course has no meaning. Check the "
                "course, the speed and the times.",
                key="course",
            )
        radius, ratio = self._means(latitude[:-1], latitude[1:], fix.height)
        longitude = fix.longitude + self._from_fix(self.east * ratio / radius)
        return Site(latitude[self.sights], longitude[self.sights], fix.height)
