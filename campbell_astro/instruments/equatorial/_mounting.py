"""Where the circles of an equatorial point, when its axis is out (§§143–144)."""

from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.table import QTable

from ...almanac.bodies import Targets
from ...corrections.sequence import to_topocentric
from ...errors import choose_each
from ...models.refraction import Air
from ...numerics._triangle import to_equator
from ...numerics.solving import Fit
from ...systems import System
from ...time.scales import Instant
from ...time.sidereal import local_sidereal
from ...units import ARCSEC, Floats, QuantityLike, Site, radians, within, wrap
from ...worksheet import Worksheet
from ...worksheet.steps import degrees, hours, time_seconds
from .._common import residual_table, with_freedom

TURNS = 20
SETTLED = 1e-4 * ARCSEC
#: No error of adjustment is as large as this.
FAR = np.radians(15)


class Direction(NamedTuple):
    """A body as the observer sees it, with the place from which that was found."""

    zenith: Floats
    azimuth: Floats
    ra: Floats
    dec: Floats
    hour_angle: Floats


def direction_of(
    targets: Targets, instant: Instant, site: Site, air: Air | None, system: System
) -> Direction:
    """Apply parallax, diurnal aberration and, if there is air, refraction."""
    places = targets.places(instant, system)
    hour_angle = wrap(local_sidereal(instant, site.longitude, system) - places.ra)
    zenith, azimuth, _ = to_topocentric(
        hour_angle, places.dec, places.parallax, 0.0, site, system
    )
    if air is not None:
        zenith = zenith - system.refraction.of_true(zenith, air)
    return Direction(zenith, azimuth, places.ra, places.dec, hour_angle)


class Axis(NamedTuple):
    """The polar axis: the elevation of its north end, and its azimuth correction."""

    north: Floats
    azimuth: Floats

    def circles(self, seen: Direction) -> tuple[Floats, Floats]:
        """Return the hour angle and declination that perfect circles would show."""
        return to_equator(seen.zenith, seen.azimuth + self.azimuth, self.north)


def small_angle(value: QuantityLike | None, name: str) -> Floats:
    """Convert an error or correction of the instrument; None is zero."""
    return 0.0 if value is None else within(radians(value, name), -15, 15, name)


def axis_of(
    site: Site,
    elevation_error: QuantityLike | None,
    azimuth_correction: QuantityLike | None = None,
) -> Axis:
    """Return an axis whose upper end is too high by ``elevation_error``."""
    error = small_angle(elevation_error, "elevation error")
    return Axis(
        site.latitude + np.where(site.latitude < 0, -error, error),
        small_angle(azimuth_correction, "azimuth correction"),
    )


def pier_signs(pier: object) -> np.ndarray:
    """Return +1 for the telescope west of the pier, and −1 for east."""
    words = choose_each(np.asarray(pier), ("west", "east", "W", "E"), "pier")
    return np.where(np.isin(words, ("west", "W")), 1.0, -1.0)


def reversal_terms(
    dec: np.ndarray, side: np.ndarray, weight: np.ndarray
) -> tuple[dict[str, np.ndarray], bool]:
    """Return an unknown for what reversal eliminates from each star seen both ways.

    The second result says whether any star was seen on one side only.
    """
    order = np.argsort(dec)
    star = np.empty(dec.size, dtype=int)
    star[order] = np.cumsum(np.diff(dec[order], prepend=dec[order[0]]) > 60 * ARCSEC)
    west, east = (np.bincount(star, weight * (side == x)) > 0 for x in (1, -1))
    terms = {f"reversal {n}": side * (star == n) for n in np.flatnonzero(west & east)}
    return terms, bool(np.any(west != east))


def note_stars(sheet: Worksheet, targets: Targets, seen: Direction) -> None:
    """Set down the bodies and their places."""
    sheet.add("Body", targets.names)
    sheet.add("Right ascension, α", hours(seen.ra), 55)
    sheet.add("Declination, δ", degrees(seen.dec), 55, precision=0, sign=True)


def hour_readings(hour_circle: QuantityLike, index: QuantityLike | None) -> Floats:
    """Convert the readings of the hour circle, and correct them."""
    reading = radians(hour_circle, "hour circle", bare=u.hourangle)
    return reading + small_angle(index, "hour index correction")


def hour_residuals(
    fit: Fit, weight: np.ndarray, targets: Targets, dec: Floats
) -> QTable:
    """Return the residuals of the hour circle."""
    table = residual_table(
        time_seconds(fit.residuals), weight, body=targets.names, dec=degrees(dec)
    )
    return with_freedom(table, fit.degrees_of_freedom)
