"""Where a body appears, for the methods that compute what they do not measure."""

from typing import NamedTuple

import numpy as np

from ...almanac.ephemeris import Places
from ...corrections.sequence import to_topocentric
from ...errors import GeometryError, first_true
from ...models.refraction import Air
from ...systems import System
from ...units import Floats, Site, dms

# Ordinary refraction lifts into view what is up to 35′ below the horizon.
_HIDDEN = np.radians(90 + 35 / 60)


class Seen(NamedTuple):
    """The apparent direction of a limb, and the refraction that is in it."""

    zenith: Floats
    azimuth: Floats
    refraction: Floats


def as_seen(
    hour_angle: Floats,
    places: Places,
    limb: Floats,
    air: Air,
    site: Site,
    system: System,
    *,
    remedy: str = "Check the body, the time, the date and day, and the site.",
    key: str = "body",
) -> Seen:
    """Put in the corrections of §40, or say that the body cannot be seen."""
    disc = places.parallax, places.semidiameter
    centre = to_topocentric(hour_angle, places.dec, *disc, site, system)
    zenith = np.abs(centre.zenith - limb * centre.semidiameter)
    if (row := first_true(zenith > _HIDDEN)) is not None:
        raise GeometryError(
            f"The body is then {dms(zenith[row] - np.pi / 2)} below the horizon. "
            + remedy,
            row=row,
            key=key,
        )
    refraction = system.refraction.of_true(zenith, air)
    return Seen(zenith - refraction, centre.azimuth, refraction)
