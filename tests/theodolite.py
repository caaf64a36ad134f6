"""A theodolite under the ERFA sky, built of rotated vectors. Angles are in degrees."""

from dataclasses import dataclass

import astropy.units as u
import erfa
import numpy as np
from sky import Sky

FACES = {1: "direct", -1: "reversed"}


def direction(azimuth, altitude):
    """Unit vectors towards north, east and up."""
    return erfa.s2c(np.radians(azimuth), np.radians(altitude))


def words(signs, names):
    return [names[sign] for sign in np.atleast_1d(signs).tolist()]


@dataclass(frozen=True)
class Theodolite:
    sky: Sky
    north: float = 0.0  # the direct reading of the north point
    collimation: float = 0.0
    zenith: float = 90.0  # the vertical circle's reading of the zenith
    turns: int = -1  # -1 if its direct readings grow with the altitude

    def _setting(self, target, face, level):
        """The reading at which a direction is on the vertical wire, by bisection."""
        bearing = np.degrees(np.arctan2(target[..., 1], target[..., 0]))
        low, high = bearing - 5, bearing + 5
        for _ in range(32):
            middle = (low + high) / 2
            left_end = direction(middle - 90, level)
            beyond = erfa.sepp(left_end, target) < np.radians(
                90 + face * self.collimation
            )
            low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
        return middle + self.north + 90 * (1 - face)

    def on_mark(self, azimuth, face, *, altitude=0.0, level=0.0):
        target = direction(azimuth + 0.0 * face, altitude)
        return self._setting(target, face, level) % 360 * u.deg

    def on_body(self, body, ut, face, *, level=0.0, limb=0):
        """The horizontal circle; ``limb`` is +1 for the right and -1 for the left."""
        altitude, azimuth = np.radians(self.sky.altaz(body, ut, air=False))
        size = np.radians(self.sky.hadec(body, ut)[2])
        # Points of the rim, 0°.1 apart, each refracted; the wire touches the outermost.
        around = np.radians(limb * np.linspace(87, 93, 61)[:, None])
        turned = erfa.ry(-altitude, erfa.rz(azimuth, np.eye(3)))
        rim = np.stack(
            np.broadcast_arrays(
                np.cos(size * limb),
                np.sin(size * abs(limb)) * np.sin(around),
                np.sin(size * abs(limb)) * np.cos(around),
            ),
            axis=-1,
        )
        bearing, height = np.degrees(erfa.c2s(erfa.trxp(turned, rim)))
        target = direction(bearing, self.sky.refracted(height))
        settings = self._setting(target, face, level)
        outwards = limb * ((settings - settings[0] + 180) % 360 - 180)
        return (settings[0] + limb * outwards.max(axis=0)) % 360 * u.deg

    def vertical(self, body, ut, face, *, limb=0):
        """The vertical circle; ``limb`` is +1 for the upper and -1 for the lower."""
        altitude, _ = self.sky.altaz(body, ut, limb=limb)
        return (self.zenith + self.turns * face * (90 - altitude)) % 360 * u.deg


def miss(estimate, truth):
    """The arcseconds by which a result exceeds the truth in degrees."""
    return ((estimate.value.deg - truth + 180) % 360 - 180) * 3600


def well_placed(sky, body, ut, side=np.sin):
    """The first instant in a day at which a body is 25° to 65° high, or None."""
    trials = ut + np.arange(48) / 48
    altitude, azimuth = sky.altaz(body, trials, air=False)
    good = (abs(altitude - 45) < 20) & (abs(side(np.radians(azimuth))) > 0.5)
    return trials[good][0] if good.any() else None
