"""A transit instrument made of rotated vectors, under the ERFA sky.

The horizon's axes point north, east and up. The errors of adjustment are in seconds
of time, and nothing here uses a formula of §92.
"""

from dataclasses import dataclass

import astropy.units as u
import erfa
import numpy as np

from campbell_astro.instruments.transit import Reticle
from campbell_astro.units import SECOND_OF_TIME as S

RAD = np.pi / 43200
INTERVALS = np.array([15.237, 7.679, 0.0, -7.607, -15.294])
RETICLE = Reticle(INTERVALS * S)
# The air shrinks a horizontal arc by its refractivity, so stars find the wires wider.
IN_AIR = Reticle(INTERVALS * 1.00028 * S)


def in_seconds(estimate):
    """The value of an angle or a duration, in seconds of time."""
    value = estimate.value
    return value.to_value(u.s if value.unit.is_equivalent(u.s) else S)


@dataclass(frozen=True)
class Instrument:
    azimuth: float = -0.9
    level: float = 0.3  # or one for each transit
    collimation: float = 0.4
    droop: float = 0.0  # how far the clamp's end is raised, beyond what a level shows
    air: bool = True

    def clamp_end(self, clamp):
        """The unit vector along the axis towards the clamp."""
        west = np.asarray(clamp) == "W"
        # A vector turns the opposite way to the axes that ERFA's matrices turn.
        tilt = erfa.rx(-self.droop * RAD, np.eye(3))
        end = erfa.trxp(tilt, [0.0, -1.0, 0.0])
        end = erfa.trxp(erfa.rz(np.where(west, 0, np.pi), np.eye(3)), end)
        end = erfa.trxp(erfa.rx(-np.asarray(self.level) * RAD, np.eye(3)), end)
        return erfa.trxp(erfa.rz(-self.azimuth * RAD, np.eye(3)), end)

    def from_wire(self, direction, clamp, interval=0.0):
        """How far, in seconds, a wire looks beyond a direction, from the clamp."""
        apart = erfa.sepp(self.clamp_end(clamp), direction) - np.pi / 2
        return self.collimation + interval - apart / RAD

    def distance(self, direction, clamp):
        """What the micrometer gives: positive if the wire looks east of the image."""
        return np.where(np.asarray(clamp) == "W", 1, -1) * self.from_wire(
            direction, clamp
        )

    def crossing(self, sky, body, ut, clamp, interval=0.0):
        """The instants near ``ut`` at which bodies are seen on a wire."""

        def miss(when):
            altitude, azimuth = np.radians(sky.altaz(body, when, air=self.air))
            return self.from_wire(erfa.s2c(azimuth, altitude), clamp, interval)

        step = 1e-4
        for _ in range(3):
            now = miss(ut)
            ut = ut - now * step / (miss(ut + step) - now)
        return ut


def culminating(sky, ut, dec, lower=False):
    """Stars that culminate at instants; ``dec`` counts towards the visible pole."""
    pole = -1 if sky.latitude < 0 else 1
    return sky.star_on(ut, np.where(lower, 180.0, 0.0), pole * np.asarray(dec, float))


def observe(sky, instrument, stars, ut, clamp, wire=None, *, late=0.0, **clock):
    """The arguments of a reduction, for times that are ``late`` by some seconds."""
    interval = 0.0 if wire is None else INTERVALS[np.asarray(wire) - 1]
    seen = instrument.crossing(sky, stars, ut, clamp, interval)
    clock, time = sky.clock(seen + np.asarray(late) / 86400, known=False, **clock)
    arguments = {"body": stars, "time": time, "location": sky.location}
    arguments |= {"clamp": np.asarray(clamp), "clock": clock, "system": "iau2006"}
    return arguments if wire is None else arguments | {"wire": np.asarray(wire)}
