"""Lunar distances on the ERFA sky, by search along the two refracted outlines."""

from dataclasses import dataclass

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation, SkyCoord
from sky import Sky

from campbell_astro.corrections import apparent_zenith_distance


@dataclass(frozen=True)
class LunarSky(Sky):
    def outline(self, body, ut):
        """A function from angles round the disc to the refracted points of its limb."""
        hour_angle, dec, size = np.radians(self.hadec(body, ut))
        centre = erfa.s2c(*erfa.hd2ae(hour_angle, dec, np.radians(self.latitude)))
        first = erfa.pn(np.cross(centre, [0.36, 0.48, 0.8]))[1]
        axes = centre, first, np.cross(centre, first)

        def points(angle):
            parts = (
                np.cos(size),
                np.sin(size) * np.cos(angle),
                np.sin(size) * np.sin(angle),
            )
            round_disc = sum(p[..., None] * a for p, a in zip(parts, axes, strict=True))
            azimuth, altitude = erfa.c2s(round_disc)
            return erfa.s2c(azimuth, np.radians(self.refracted(np.degrees(altitude))))

        return points

    def distance(self, body, ut, limb="near", body_limb=None):
        """What a perfect sextant reads, in degrees."""
        ut = np.atleast_1d(ut)
        outlines = [self.outline(one, ut) for one in ("Moon", body)]
        sun = isinstance(body, str) and body == "Sun"
        limbs = limb, body_limb or ("near" if sun else "center")
        angles, each = np.zeros((2, ut.size)), np.arange(ut.size)
        ends = [outlines[0](angles[0]), self.direction(body, ut)]
        # Each limb in turn is searched for the point nearest to, or farthest from,
        # the other's. The last grid is 1′ of angle apart, which leaves 0″.0001.
        for width in np.pi / 5.0 ** np.arange(5):
            for k in (0, 1):
                if limbs[k] != "center":
                    trials = angles[k] + np.linspace(-width, width, 21)[:, None]
                    points = outlines[k](trials)
                    arcs = erfa.sepp(points, ends[1 - k])
                    best = arcs.argmin(0) if limbs[k] == "near" else arcs.argmax(0)
                    angles[k], ends[k] = trials[best, each], points[best, each]
        return np.degrees(erfa.sepp(*ends))

    def direction(self, body, ut):
        altitude, azimuth = self.altaz(body, ut)
        return erfa.s2c(np.radians(azimuth), np.radians(altitude))

    def lunars(self, body, ut, *, limb="near", body_limb=None, out=3.0, **kind):
        """The arguments for perfect lunars, with a longitude ``out`` degrees wrong."""
        clock, time = self.clock(ut, **kind)
        return {
            "body": body,
            "time": time,
            "reading": self.distance(body, ut, limb, body_limb) * u.deg,
            "location": EarthLocation(
                lon=self.longitude + out, lat=self.latitude, height=self.height
            ),
            "clock": clock,
            "weather": self.weather,
            "limb": limb,
            "body_limb": body_limb,
            "system": "iau2006",
        }

    def altitudes(self, body, ut):
        """The arguments for both altitudes, with an artificial horizon."""
        sun = isinstance(body, str) and body == "Sun"
        return {
            "moon_altitude": 2 * self.altaz("Moon", ut, limb=1)[0] * u.deg,
            "moon_altitude_limb": "upper",
            "body_altitude": 2 * self.altaz(body, ut, limb=-sun)[0] * u.deg,
            "body_altitude_limb": "lower" if sun else None,
            "horizon": "artificial",
        }

    def star_on_path(self, ut, ahead, aside=0.0):
        """A star some degrees ahead of the moon, and to one side of its path."""
        when = ut + np.array([0, 0.01])
        start, end = erfa.moon98(2451545.0, when)["p"]
        start, pole = erfa.pn(start)[1], erfa.pn(np.cross(start, end))[1]
        axes = np.array([start, np.cross(pole, start), pole])
        place = erfa.s2c(*np.radians([ahead, aside])) @ axes
        return SkyCoord(*erfa.c2s(place), unit=u.rad)


@dataclass(frozen=True)
class LowSky(LunarSky):
    """Below 20° ERFA has no refraction, so the package's is taken as a datum."""

    def refracted(self, altitude):
        zenith = (90 - altitude) * u.deg
        return 90 - apparent_zenith_distance(zenith, self.weather, system="iau2006").deg
