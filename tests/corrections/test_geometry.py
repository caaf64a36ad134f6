"""Parallax, aberration and semidiameter, against ERFA and the book's formulae."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from sky import Sky, as_time, days

from campbell_astro import corrections, spherical
from campbell_astro.almanac import body_table
from campbell_astro.errors import CampbellError, RangeError
from campbell_astro.time import sidereal_time

MODERN = {"system": "iau2006"}
LATITUDES = pytest.mark.parametrize("latitude", [-70, -34, 0, 42])


def close(a, b, arcsec):
    return np.abs(erfa.anpm((a - b).to_value(u.rad))).max() < np.radians(arcsec / 3600)


def test_figure_of_the_earth():
    phi = np.linspace(-90, 90, 37) * u.deg
    latitude, radius = corrections.geocentric_position(EarthLocation(lon=0, lat=phi))
    series = (-690.65 * np.sin(2 * phi) + 1.16 * np.sin(4 * phi)) * u.arcsec
    assert close(latitude - phi, series, 0.01)  # the rounding of (58)
    by_59 = np.sqrt(np.cos(phi) / np.cos(phi - latitude) / np.cos(latitude))
    assert radius.value[1:-1] == pytest.approx(by_59.value[1:-1], abs=1e-9)
    site = EarthLocation(lon=0, lat=phi, height=4000)
    latitude, radius = corrections.geocentric_position(site, **MODERN)
    assert close(latitude, np.arctan2(site.z, site.x), 1e-6)
    assert radius.value * 6378137 == pytest.approx(np.hypot(site.x, site.z).value)


def test_horizontal_parallax():
    found = corrections.horizontal_parallax([384400, 2 * 149597870.7] * u.km, **MODERN)
    assert close(
        found, np.arcsin(6378.137 / np.array([384400, 2 * 149597870.7])) * u.rad, 1e-5
    )
    with pytest.raises(RangeError, match="inside the earth"):
        corrections.horizontal_parallax(1 * u.km)


@LATITUDES
def test_the_moon_from_the_surface(latitude):
    sky, ut = Sky(latitude, 30, height=2000), days(1891.3) + np.arange(12) / 12
    moon, theta = (
        body_table("Moon", as_time(ut), **MODERN),
        sidereal_time(as_time(ut), sky.location, **MODERN),
    )
    given = theta, moon["parallax"], sky.location
    ra, dec = corrections.correct_parallax_radec(
        moon["coord"].ra, moon["coord"].dec, *given, to="apparent", **MODERN
    )
    back = corrections.correct_parallax_radec(ra, dec, *given, **MODERN)
    assert close(back[0], moon["coord"].ra, 1e-6)
    assert close(back[1], moon["coord"].dec, 1e-6)
    seen = corrections.correct_aberration_hadec(
        theta - ra, dec, sky.location.lat, to="apparent", **MODERN
    )
    *expected, size = sky.hadec("Moon", ut) * u.deg
    # The moon moves 0″.01 while its light crosses the earth's radius.
    assert close(seen[0], expected[0], 0.02)
    assert close(seen[1], expected[1], 0.02)

    true = spherical.equator_to_horizon(
        theta - moon["coord"].ra, moon["coord"].dec, sky.location.lat
    )
    altitude, _ = corrections.correct_parallax_altaz(
        *true, *given[1:], to="apparent", **MODERN
    )
    assert close(
        altitude,
        spherical.equator_to_horizon(theta - ra, dec, sky.location.lat)[0],
        1e-6,
    )
    disc = moon["semidiameter"], moon["parallax"], 90 * u.deg - true[0]
    assert close(corrections.augmented_semidiameter(*disc), size, 0.06)  # §34, footnote
    assert close(corrections.augmented_semidiameter(*disc, exact=False), size, 0.33)

    up = true[0] > 21 * u.deg
    if up.any():
        observed = sky.altaz("Moon", ut[up], limb=-1) * u.deg
        found = corrections.geocentric_altaz(
            *observed,
            sky.location,
            sky.weather,
            limb="lower",
            semidiameter=disc[0][up],
            parallax=disc[1][up],
            **MODERN,
        )
        assert close(found[0], true[0][up], 0.05)


@LATITUDES
def test_parallax_factors_are_the_parallax_at_a_great_distance(latitude):
    site, hour_angle = EarthLocation(lon=0, lat=latitude), [-5, 0, 2, 11] * u.hourangle
    in_ra, in_dec = corrections.parallax_factors(hour_angle, "40°", site)
    ra, dec = corrections.correct_parallax_radec(
        -hour_angle, "40°", "0h", "0″.88", site
    )
    assert close(ra + hour_angle, in_ra / 10, 1e-5)
    assert close(dec - 40 * u.deg, in_dec / 10, 1e-5)


@LATITUDES
def test_diurnal_aberration_by_the_books_formulae(latitude):
    angle, other = np.arange(0, 360, 40) * u.deg, 35 * u.deg
    size, site = 0.31 * u.arcsec * np.cos(latitude * u.deg), latitude * u.deg
    across, along = (
        size * np.cos(angle) / np.cos(other),
        -size * np.sin(angle) * np.sin(other),
    )
    hour_angle, dec = corrections.correct_aberration_hadec(angle, other, site)
    assert close(hour_angle - angle, across, 1e-5)  # (114)
    assert close(dec - other, along, 1e-5)  # (115)
    altitude, azimuth = corrections.correct_aberration_altaz(
        other, spherical.azimuth_from_south(angle), site
    )
    assert close(spherical.azimuth_to_south(azimuth) - angle, across, 1e-5)  # (118)
    assert close(altitude - other, along, 1e-5)  # (119)


def test_contraction():
    sky, size = Sky(0, 0), 16 / 60
    centre, upper, lower = sky.refracted(np.array([22, 22 + size, 22 - size]))
    found = corrections.contracted_semidiameter(
        size * u.deg,
        (90 - centre) * u.deg,
        [0, 180, 90, 45] * u.deg,
        sky.weather,
        **MODERN,
    )
    vertical = upper - centre
    assert close(
        found, [vertical, centre - lower, size, (size + vertical) / 2] * u.deg, 0.005
    )


def test_bad_input():
    with pytest.raises(RangeError, match="negative"):
        corrections.dip(-1 * u.m)
    with pytest.raises(CampbellError, match="semidiameter is needed"):
        corrections.geocentric_altaz(
            "30°", "0°", Sky(0, 0).location, Sky(0, 0).weather, limb="upper"
        )
