"""§89: the longitude of Ann Arbor by the moon and the sun, 1891 May 12."""

from types import SimpleNamespace

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from worked import ANN_ARBOR, FAHRENHEIT, INCH, check

from campbell_astro import Weather, reduce, refraction
from campbell_astro.corrections import (
    apparent_zenith_distance,
    augmented_semidiameter,
    contracted_semidiameter,
    correct_parallax_altaz,
    geocentric_position,
    parallax_in_altitude,
)
from campbell_astro.instruments import lunar
from campbell_astro.records import read_example
from campbell_astro.spherical import azimuth_to_south, equator_to_horizon, hour_angle

WEATHER = Weather(29.25 * INCH, 57 * FAHRENHEIT, attached=62 * FAHRENHEIT)
RIGHT, PARALLAX = 90 * u.deg, Angle("0d55m43.3s")
LIMBS = Angle("57d28m32.9s") + (176.4 - 11.3) * u.arcsec


def place(ra, dec):
    t = hour_angle("8h55m25s", ra)
    altitude, azimuth = equator_to_horizon(t, dec, ANN_ARBOR.lat)
    return SimpleNamespace(altitude=altitude, azimuth=azimuth, true=RIGHT - altitude)


@pytest.fixture(scope="module")
def work():
    """The book's one approximation, step by step from its almanac's figures."""
    sun, moon = place("3h17m54s", "18d15m10s"), place("7h29m31s", "25d36m55s")
    altitude, azimuth = correct_parallax_altaz(
        moon.altitude, moon.azimuth, PARALLAX, ANN_ARBOR, to="apparent"
    )
    moon.parallax, moon.turn = moon.altitude - altitude, azimuth - moon.azimuth
    sun.parallax = parallax_in_altitude(sun.altitude, 8.8 * u.arcsec)
    sun.size = 951.7 * u.arcsec
    moon.size = augmented_semidiameter(
        912.8 * u.arcsec, PARALLAX, moon.true, exact=False
    )
    for body in (moon, sun):
        body.apparent = apparent_zenith_distance(body.true + body.parallax, WEATHER)
    apparent, true = (moon.apparent, sun.apparent), (moon.true, sun.true)
    angles = lunar.semidiameter_angles(LIMBS + moon.size + sun.size, *apparent)
    for body, q in zip((moon, sun), angles, strict=True):
        body.q = q
        body.inclined = contracted_semidiameter(body.size, body.apparent, q, WEATHER)
    centres = LIMBS + moon.inclined + sun.inclined
    cleared = lunar.clear_distance(centres, *apparent, *true)
    term = lunar.azimuth_term(cleared, *true, sun.azimuth - moon.azimuth, moon.turn)
    return SimpleNamespace(
        sun=sun, moon=moon, centres=centres, term=term, distance=cleared + term
    )


@pytest.mark.parametrize("name", ["sun", "moon"])
def test_each_body(work, name):
    body = getattr(work, name)
    check(f"s089-{name}-azimuth", azimuth_to_south(body.azimuth))
    check(f"s089-{name}-zd", body.true)
    check(f"s089-{name}-refraction", refraction(body.apparent, WEATHER))
    check(f"s089-{name}-inclined-sd", body.inclined)
    # The book gives q to 1′, from a distance that is rounded too.
    assert (
        abs(body.q - Angle({"sun": "20d58m", "moon": "124d34m"}[name])) < 2 * u.arcmin
    )


def test_the_spheroid_and_the_moon(work):
    latitude, radius = geocentric_position(ANN_ARBOR)
    check("s089-latitude-reduction", ANN_ARBOR.lat - latitude)
    check("s089-log-rho", np.log10(radius))
    check("s089-moon-parallax-az", work.moon.turn)
    check("s089-moon-parallax-zd", work.moon.parallax)
    check("s089-moon-semidiameter", work.moon.size)


def test_the_distance_and_the_longitude(work):
    check("s089-apparent-distance", work.centres)
    check("s089-azimuth-term", work.term)
    check("s089-geocentric-distance", work.distance)
    change = work.distance - Angle("57d16m23s")
    greenwich = 9 * u.hour + lunar.interval_by_logarithm(change, 0.3169, 0.3184)
    check("s089-gmt", greenwich)
    check("s089-longitude", greenwich - (5 * u.hour + 33 * u.min + 42 * u.s))


def test_the_record_agrees_with_the_printed_work():
    sheet = reduce(read_example("lunar")).worksheet
    check("s089-moon-inclined-sd", sheet["Inclined semidiameter of the moon"])
    check("s089-sun-inclined-sd", sheet["Inclined semidiameter of the body"])
    check("s089-apparent-distance", sheet["Apparent distance of the centres"])
    check("s089-geocentric-distance", sheet["Geocentric distance"])
    check("s089-gmt", sheet["Greenwich mean time, from noon"])
