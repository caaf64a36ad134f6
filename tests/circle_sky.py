"""A meridian circle made of rotated vectors, under the sky of ERFA.

The axes point north, east and up. No formula of the book is used.
"""

from dataclasses import dataclass

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import SkyCoord
from scipy.spatial.transform import Rotation
from sky import J2000, Sky, tt

ARCSEC = np.pi / 648_000
NORTH, EAST, UP = np.eye(3)
TURNS_A_DAY = 1.00273781191135448


def turned(vector, about, angle):
    return Rotation.from_rotvec(about * np.asarray(angle)[..., None]).apply(vector)


def apparent(star, ut):
    """ERFA's geocentric apparent right ascension and declination, in degrees."""
    ra, dec, origins = erfa.atci13(star.ra.rad, star.dec.rad, 0, 0, 0, 0, J2000, tt(ut))
    return np.degrees(erfa.anp(ra - origins)), np.degrees(dec)


@dataclass(frozen=True)
class Circle:
    """The errors are in arcseconds. ``east`` is true for the circle east."""

    sky: Sky
    azimuth: float = 0.0  # the west end of the axis is swung to the south
    level: float = 0.0  # and raised
    collimation: float = 0.0  # the telescope looks away from the circle
    flexure: float = 0.0  # the object glass sags
    index: float = 314.94  # degrees
    increasing: str = "north"

    @property
    def west(self):
        raised = turned(-EAST, NORTH, -self.level * ARCSEC)
        return turned(raised, UP, -self.azimuth * ARCSEC)

    def direction(self, body, ut, limb=0):
        altitude, azimuth = np.radians(self.sky.altaz(body, ut, limb=limb))
        return erfa.s2c(azimuth, altitude)

    def transit(self, body, ut, east, offset=0.0):
        """The instant near ``ut`` on the wire that is ``offset`` further off."""
        wanted = np.sin((self.collimation + offset) * ARCSEC) * np.where(east, 1, -1)
        step = 1e-4
        slope = self.direction(body, ut + step) - self.direction(body, ut)
        for _ in range(4):
            miss = self.direction(body, ut) @ self.west - wanted
            ut = ut - miss / (slope @ self.west / step)
        return ut

    def reading_of(self, sight, east):
        """The reading in degrees when the horizontal wire covers a direction."""
        level = np.cross(UP, self.west)
        level /= np.linalg.norm(level)
        high = np.cross(self.west, level)
        # The tube is aimed higher than it looks, by the sag across it.
        tube = sight + self.flexure * ARCSEC * (UP - sight * sight[..., 2:])
        angle = np.degrees(np.arctan2(tube @ level, tube @ high))
        forward = np.equal(east, self.increasing == "north")
        # Reversal leaves the index somewhere else.
        return (
            self.index + np.where(east, 0, 97.3) + np.where(forward, angle, -angle)
        ) % 360

    def pointings(self, body, ut, east, limb=0):
        """The keyword arguments for perfect bisections at some instants."""
        return {
            "reading": self.reading_of(self.direction(body, ut, limb), east) * u.deg,
            "zenith_reading": (self.reading_of(-UP, east) + 180) * u.deg,
            "circle": np.where(east, "east", "west"),
            "increasing": self.increasing,
            "flexure": self.flexure * u.arcsec,
            "location": self.sky.location,
            "weather": self.sky.weather,
            "system": "iau2006",
        }


def program(sky, ut, north_of_zenith, minutes=9):
    """Stars that culminate in turn at some zenith distances, and which are lower."""
    over = sky.latitude + np.asarray(north_of_zenith, dtype=float)
    lower = abs(over) > 90
    times = ut + np.arange(over.size) * minutes / 1440
    dec = np.where(lower, np.sign(over) * 180 - over, over)
    stars: SkyCoord = sky.star_on(times, 180.0 * lower, dec)
    return stars, times, np.where(lower, "lower", "upper")


def culminates(sky, body, ut, hour_angle=0.0):
    """The instant near ``ut`` at which a body has an hour angle, in degrees."""
    for _ in range(7):
        late = (sky.hadec(body, ut)[0] - hour_angle + 180) % 360 - 180
        ut = ut - late / 360 / TURNS_A_DAY
    return ut
