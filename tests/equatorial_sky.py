"""An equatorial and its micrometers on the ERFA sky, as vectors and rotations.

The axes point north, east and up. Times are UT1 in days from J2000.0.
"""

from dataclasses import dataclass

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import SkyCoord
from scipy.spatial.transform import Rotation
from sky import J2000, Sky, tt

ARCSEC, SECOND = np.radians(1 / 3600), 1 / 86400
REVOLUTION, COINCIDENCE = 14.0, 50.0


def unit(vector):
    return erfa.pn(vector)[1]


def when_zero(function, ut):
    """Newton's method on a function of the time."""
    for _ in range(3):
        value, later = function(np.stack([ut, ut + SECOND]))
        ut = ut - value / (later - value) * SECOND
    return ut


class Wanderer:
    """A body that falls round the sun, given by its place and motion at an instant.

    The offset from a star and the hourly motion are in arcseconds east and north.
    """

    def __init__(self, sky, star, ut, offset, motion=(0, 0), distance=1e6):
        self.sky, self.epoch = sky, tt(ut)
        sun, earth, _ = erfa.ufunc.epv00(J2000, self.epoch)
        place = star.spherical_offsets_by(*(offset * u.arcsec))
        toward = erfa.s2c(place.ra.rad, place.dec.rad)
        east = unit(np.cross([0, 0, 1], toward))
        across = motion[0] * east + motion[1] * np.cross(toward, east)
        self.near = distance < 1e3
        self.position = earth["p"] + distance * toward
        self.velocity = self.near * (earth["v"] + distance * across * 24 * ARCSEC)
        self.falling = -self.near * sun["p"] * 0.0172021**2 / erfa.pm(sun["p"]) ** 3
        self.epoch -= distance / erfa.DC

    def _ray(self, ut, astrom):
        """From the observer to where the body was when the light left it."""
        path = 0.0
        for _ in range(3):
            days = np.asarray(tt(ut) - path / erfa.DC - self.epoch)[..., None]
            place = self.position + self.velocity * days + self.falling * days**2 / 2
            path, direction = erfa.pn(place - astrom["eb"])
        return path, direction

    def astrometric(self, ut):
        return SkyCoord(*erfa.c2s(self._ray(ut, self.sky._astrom(ut))[1]), unit="rad")

    def hadec(self, ut):
        astrom = self.sky._astrom(ut)
        path, ray = self._ray(ut, astrom)
        source = unit(ray * path[..., None] + astrom["eh"] * astrom["em"][..., None])
        ray = erfa.ld(1.0, ray, source, astrom["eh"], astrom["em"], 1e-9)
        ray = erfa.ab(ray, astrom["v"], astrom["em"], astrom["bm1"])
        ra, dec = erfa.c2s(erfa.rxp(astrom["bpn"], ray))
        return np.degrees([erfa.anpm(astrom["eral"] - ra), dec])


@dataclass(frozen=True)
class Telescope:
    sky: Sky

    @property
    def pole(self):
        return erfa.s2c(0.0, np.radians(self.sky.latitude))

    def hadec(self, body, ut):
        if isinstance(body, Wanderer):
            return body.hadec(ut)
        return self.sky.hadec(body, ut)[:2]

    def seen(self, body, ut):
        azimuth, altitude = erfa.hd2ae(
            *np.radians(self.hadec(body, ut)), np.radians(self.sky.latitude)
        )
        return erfa.s2c(azimuth, np.radians(self.sky.refracted(np.degrees(altitude))))

    def _meridian_axes(self, centre):
        # The axes north, east and up are left-handed.
        east = unit(np.cross(centre, self.pole))
        return east, np.cross(east, centre)

    def axes(self, centre, ut, trail):
        """East and north along the wires, which a trail at ``trail`` has set."""
        east, north = self._meridian_axes(centre)
        if trail is None:
            return east, north
        azimuth, altitude = erfa.c2s(centre)
        true = np.degrees(altitude)
        for _ in range(3):
            true = true + np.degrees(altitude) - self.sky.refracted(true)
        guide = self.sky.star_at(ut, true, np.degrees(azimuth))
        then = trail + 0 * ut
        before, after = (self.seen(guide, then + x * SECOND) for x in (-5, 5))
        along = unit(before - after)
        cosine, sine = (
            erfa.pdp(along, axis)[..., None]
            for axis in self._meridian_axes(unit(before + after))
        )
        return cosine * east + sine * north, cosine * north - sine * east

    def direct(self, star, body, ut, trail=None):
        """Arcseconds east and north between the images, on the focal plane."""
        first, second = self.seen(star, ut), self.seen(body, ut)
        centre = unit(first + second)
        step = (second - first) / erfa.pdp(first, centre)[..., None] / ARCSEC
        return [erfa.pdp(step, axis) for axis in self.axes(centre, ut, trail)]

    def transits(self, star, body, ut, trail=None):
        """When the star crosses the wire that the body is on, and how far north."""
        second, passing = self.seen(body, ut), ut
        east = self._meridian_axes(second)[0]
        before = 0 * east
        while np.abs(east - before).max() > 2e-6:  # 0″.001 along 500″ of wire
            before = east
            passing = when_zero(
                lambda t, east=east: erfa.pdp(self.seen(star, t) - second, east),
                passing,
            )
            first = self.seen(star, passing)
            east, north = self.axes(unit(first + second), ut, trail)
        return passing, erfa.pdp(second - first, north) / ARCSEC

    def ring(self, body, centre, ut, radius):
        """When a body enters and leaves a circle, and on which side it passes."""
        east, north = self._meridian_axes(centre)
        ut = when_zero(lambda t: erfa.pdp(self.seen(body, t), east), ut)
        depth = erfa.pdp(self.seen(body, ut), north) / ARCSEC
        pace = 15 * erfa.pm(np.cross(centre, self.pole))
        half = np.sqrt(radius**2 - depth**2) / pace * SECOND
        entry, exit = when_zero(
            lambda t: erfa.sepp(self.seen(body, t), centre) / ARCSEC - radius,
            np.stack([ut - half, ut + half]),
        )
        return entry, exit, np.where(depth > 0, "north", "south")

    def centred(self, star, ut, north):
        """The direction some arcseconds north of a star's image."""
        image = self.seen(star, ut)
        step = np.asarray(north)[..., None] * ARCSEC
        return unit(image + step * self._meridian_axes(image)[1])


@dataclass(frozen=True)
class Mounting:
    """A mounting and its faults, in arcseconds. The indexes are corrections."""

    latitude: float
    too_high: float = 0.0
    must_turn: float = 0.0  # the south end to the west
    hour_index: float = 0.0
    declination_index: float = 0.0
    collimation: float = 0.0

    def readings(self, direction, reverse):
        """The hour and declination circles, in degrees, for a line of sight."""
        raised = self.latitude + np.copysign(1, self.latitude) * self.too_high / 3600
        # Into axes that point to the pole, the east and the equator's summit.
        turns = Rotation.from_euler(
            "ZY", [-self.must_turn / 3600, -raised], degrees=True
        )
        polar, east, summit = turns.inv().apply(direction).T
        side = np.where(reverse, -1, 1)
        lean = side * np.sin(self.collimation * ARCSEC)
        hour = np.arctan2(-east, summit) + np.arcsin(lean / np.hypot(east, summit))
        dec = np.arcsin(polar / np.cos(self.collimation * ARCSEC))
        dec = np.where(reverse, np.pi - dec, dec)
        return (
            (np.degrees(hour) - self.hour_index / 3600) % 360 * u.deg,
            (np.degrees(dec) - self.declination_index / 3600) % 360 * u.deg,
        )
