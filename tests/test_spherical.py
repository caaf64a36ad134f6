import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.utils.masked import Masked

from campbell_astro import spherical
from campbell_astro.errors import GeometryError, RangeError, UnitError, UnknownNameError

RANDOM = np.random.default_rng(1)
LON = RANDOM.uniform(0, 2 * np.pi, 500) * u.rad
LAT, SITE = np.arcsin(RANDOM.uniform(-1, 1, (2, 500))) * u.rad
SITE[:3] = [0, 90, -90] * u.deg
ROUNDING = 1e-12  # radians


def same(found, expected):
    return np.abs(erfa.anpm(found.to_value(u.rad) - expected)).max() < ROUNDING


def test_horizon_against_erfa():
    azimuth, altitude = erfa.hd2ae(LON.value, LAT.value, SITE.value)
    found = spherical.equator_to_horizon(LON, LAT, SITE)
    assert same(found[0], altitude)
    assert same(found[1], azimuth)
    hour_angle, dec = spherical.horizon_to_equator(*found, SITE)
    assert same(hour_angle, LON.value)
    assert same(dec, LAT.value)
    assert same(
        spherical.parallactic_angle(LON, LAT, SITE),
        erfa.hd2pa(LON.value, LAT.value, SITE.value),
    )


def test_hour_angle_from_zenith_distance():
    altitude = erfa.hd2ae(LON.value, LAT.value, SITE.value)[1] * u.rad
    side = np.where(180 * u.deg > LON, "west", "East")
    found = spherical.hour_angle_from_zenith_distance(
        (90 * u.deg - altitude)[3:], LAT[3:], SITE[3:], side=side[3:]
    )
    # Near the meridian the altitude's rounding is magnified.
    assert found.rad == pytest.approx(LON.value[3:], abs=1e-9)


def test_ecliptic_against_erfa():
    matrix = erfa.rx(0.409, np.eye(3))
    lon, lat = erfa.c2s(erfa.rxp(matrix, erfa.s2c(LON.value, LAT.value)))
    found = spherical.equator_to_ecliptic(LON, LAT, 0.409 * u.rad)
    assert same(found[0], lon)
    assert same(found[1], lat)
    assert same(spherical.ecliptic_to_equator(*found, 0.409 * u.rad)[0], LON.value)


def test_distance_against_erfa():
    found = spherical.angular_distance(LON, LAT, LON[::-1], SITE)
    assert same(found, erfa.seps(LON.value, LAT.value, LON.value[::-1], SITE.value))


def test_masks_are_kept():
    altitude, azimuth = spherical.equator_to_horizon(
        Masked([1, 2] * u.hourangle, mask=[0, 1]), "5°", "42°"
    )
    assert altitude.mask.tolist() == azimuth.mask.tolist() == [False, True]
    assert altitude[0] == spherical.equator_to_horizon("1h", "5°", "42°")[0]


def test_bad_input():
    with pytest.raises(UnitError, match="latitude needs a unit"):
        spherical.equator_to_horizon("1h", "5°", 42.0)
    with pytest.raises(RangeError, match="dec is 95°"):
        spherical.equator_to_horizon("1h", "95°", "42°")
    with pytest.raises(GeometryError, match=r"stays between −43°0′0″ and 53°0′0″"):
        spherical.hour_angle_from_zenith_distance("10°", "5°", "42°", side="east")
    with pytest.raises(UnknownNameError, match="east, west"):
        spherical.hour_angle_from_zenith_distance("50°", "5°", "42°", side="left")
