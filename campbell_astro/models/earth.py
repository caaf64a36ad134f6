"""The figure of the earth (§§20–22)."""

from dataclasses import dataclass

import numpy as np

from ..units import Floats


@dataclass(frozen=True)
class Ellipsoid:
    """A spheroid, with its equatorial radius in metres."""

    radius: float
    flattening: float

    def geocentric(self, latitude: Floats, height: Floats) -> tuple[Floats, Floats]:
        """Return φ′ and ρ of (57) and (59), allowing for a height in metres."""
        ratio = (1 - self.flattening) ** 2
        normal = 1 / np.sqrt(np.cos(latitude) ** 2 + ratio * np.sin(latitude) ** 2)
        x = (normal + height / self.radius) * np.cos(latitude)
        y = (ratio * normal + height / self.radius) * np.sin(latitude)
        return np.arctan2(y, x), np.hypot(x, y)


# §20: a = 3962.802 miles and e = 0.0816967.
BESSEL = Ellipsoid(3962.802 * 1609.344, 1 - (1 - 0.0816967**2) ** 0.5)
WGS84 = Ellipsoid(6_378_137.0, 1 / 298.257223563)
