"""Each native model less its ERFA equivalent, in radians, on a sample."""

from collections.abc import Callable
from typing import NamedTuple

import erfa
import numpy as np

from ..corrections.parallax import METRES_PER_AU, shift_origin, sine_of_parallax
from ..corrections.weather import MEAN_WEATHER, air_of
from ..models.elements import J2000, JULIAN_YEAR, besselian_days, besselian_year
from ..models.ray_trace import RayTrace
from ..numerics import _triangle
from ..numerics._vectors import displace, normalize, rotate, undisplace
from ..places import star_numbers
from ..places._sky import Equator, to_apparent
from ..places._stars import Components
from ..systems import System
from ..time.scales import Instant
from ..time.sidereal import local_sidereal
from ..units import ARCSEC, Floats, Site, wrap


class Sample(NamedTuple):
    """Arrays of one shape: instants, stars, sites and zenith distances."""

    year: Floats
    ra: Floats
    dec: Floats
    latitude: Floats
    zenith: Floats

    @property
    def tt(self) -> Floats:
        """The instants, in days from J2000.0."""
        return besselian_days(self.year)

    @property
    def direction(self) -> np.ndarray:
        """The stars, as unit vectors."""
        return erfa.s2c(self.ra, self.dec)


def _transformations(_: System, sample: Sample) -> Floats:
    place = sample.ra, sample.dec, sample.latitude
    zenith, azimuth = _triangle.to_horizon(*place)
    expected = erfa.hd2ae(*place)
    other = sample.zenith, sample.latitude
    misses = (
        erfa.seps(azimuth, np.pi / 2 - zenith, *expected),
        erfa.seps(
            *_triangle.to_equator(np.pi / 2 - expected[1], expected[0], place[2]),
            *place[:2],
        ),
        wrap(_triangle.parallactic(*place) - erfa.hd2pa(*place)),
        _triangle.distance(*place[:2], *other)[0] - erfa.seps(*place[:2], *other),
    )
    return np.abs(misses).max(axis=0)


def _sidereal_time(system: System, sample: Sample) -> Floats:
    ut, tt = instant = Instant.from_tt(sample.tt)
    return wrap(
        local_sidereal(instant, 0.0, system) - erfa.gst06a(J2000, ut, J2000, tt)
    )


def _obliquity(system: System, sample: Sample) -> Floats:
    return system.precession.mean_obliquity(sample.tt) - erfa.obl06(J2000, sample.tt)


def _precession(system: System, sample: Sample) -> Floats:
    end = besselian_days(1900.0)
    modern = erfa.pmat06(J2000, end) @ erfa.pmat06(J2000, sample.tt).mT
    matrices = system.precession.matrix(sample.tt, end), modern
    return erfa.sepp(*(rotate(matrix, sample.direction) for matrix in matrices))


def _nutation(system: System, sample: Sample) -> Floats:
    in_longitude, in_obliquity = np.subtract(
        system.nutation.angles(sample.tt), erfa.nut06a(J2000, sample.tt)
    )
    return np.hypot(in_longitude * np.sin(erfa.obl06(J2000, sample.tt)), in_obliquity)


def _velocity(tt: Floats) -> np.ndarray:
    """Return ERFA's velocity of the earth, on the mean equator of date."""
    earth = erfa.ufunc.epv00(J2000, tt)[1]
    return rotate(erfa.pmat06(J2000, tt), earth["v"] / erfa.DC)


def _e_terms(system: System, tt: Floats) -> np.ndarray:
    return system.aberration.e_terms(tt, system.precession.mean_obliquity(tt))


def _aberration(system: System, sample: Sample) -> Floats:
    obliquity, velocity = (
        system.precession.mean_obliquity(sample.tt),
        _velocity(sample.tt),
    )
    own = system.aberration.vectors(sample.tt, obliquity)[..., 0, :]
    modern = erfa.ab(
        sample.direction, velocity, 1.0, np.sqrt(1 - erfa.pm(velocity) ** 2)
    )
    return erfa.sepp(
        displace(sample.direction, own + _e_terms(system, sample.tt)), modern
    )


def _star_numbers(system: System, sample: Sample) -> Floats:
    numbers = star_numbers(Instant.from_tt(sample.tt).to_time(), system=system)
    # ERFA's pole of date, on the mean equator of the year's beginning, is (nA, −B).
    start = erfa.pmat06(J2000, besselian_days(numbers.year))
    pole = rotate(start, erfa.pnm06a(J2000, sample.tt)[..., 2, :])
    velocity = _velocity(sample.tt)
    misses = (
        numbers.g.rad * np.cos(numbers.G.rad) - pole[..., 0],
        numbers.B.rad + pole[..., 1],
        numbers.C.rad - velocity[..., 1],
        numbers.D.rad + velocity[..., 0],
    )
    return np.linalg.norm(misses, axis=0)


def _apparent_place(system: System, sample: Sample) -> Floats:
    start = besselian_days(np.floor(besselian_year(sample.tt)))
    mean = Components(sample.ra, sample.dec)
    own = to_apparent(mean, start, Equator(start, system), sample.tt, system)
    free = undisplace(sample.direction, _e_terms(system, start))
    icrs = erfa.c2s(rotate(erfa.pmat06(J2000, start).mT, free))
    ra, dec, origins = erfa.atci13(*icrs, 0.0, 0.0, 0.0, 0.0, J2000, sample.tt)
    return erfa.seps(own.ra, own.dec, ra - origins, dec)


def _proper_motion(_: System, sample: Sample) -> Floats:
    rate, days = np.full_like(sample.ra, 2**0.5 * ARCSEC), sample.tt
    stars = Components(sample.ra, sample.dec, None, rate, rate).to_stars().moved(days)
    modern = erfa.pmpx(
        *(sample.ra, sample.dec, rate / np.cos(sample.dec), rate, 0.0, 0.0),
        *(days / JULIAN_YEAR, np.zeros(3)),
    )
    return erfa.sepp(stars.direction, modern)


def _figure(system: System, sample: Sample) -> Floats:
    _, modern = erfa.c2s(erfa.gd2gc(erfa.WGS84, 0.0, sample.latitude, 0.0))
    return system.earth.geocentric(sample.latitude, 0.0)[0] - modern


def _parallax(system: System, sample: Sample) -> Floats:
    metres, site = 384.4e6, Site(sample.latitude, 0.0, 0.0)
    parallax = np.arcsin(sine_of_parallax(metres / METRES_PER_AU, system, moon=True))
    zenith, azimuth, _ = shift_origin(sample.zenith, sample.ra, parallax, site, system)
    hour_angle, dec = erfa.ae2hd(sample.ra, np.pi / 2 - sample.zenith, sample.latitude)
    seen = erfa.s2p(-hour_angle, dec, metres) - erfa.gd2gc(erfa.WGS84, 0.0, *site[::2])
    eastward, dec = erfa.c2s(normalize(seen))
    return erfa.seps(
        azimuth, np.pi / 2 - zenith, *erfa.hd2ae(-eastward, dec, site.latitude)
    )


def _refraction(system: System, sample: Sample) -> Floats:
    air, tangent = air_of(MEAN_WEATHER), np.tan(sample.zenith)
    a, b = erfa.refco(
        air.pressure, air.temperature, air.humidity, RayTrace().wavelength
    )
    return system.refraction.evaluate(sample.zenith, air) - a * tangent - b * tangent**3


DIFFERENCES: dict[str, Callable[[System, Sample], Floats]] = {
    "transformations": _transformations,
    "sidereal time": _sidereal_time,
    "obliquity": _obliquity,
    "precession": _precession,
    "nutation": _nutation,
    "aberration": _aberration,
    "star-numbers": _star_numbers,
    "apparent place": _apparent_place,
    "proper motion": _proper_motion,
    "figure of the earth": _figure,
    "parallax": _parallax,
    "refraction": _refraction,
}
