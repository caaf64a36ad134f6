"""The worked examples of Chapters I and II, and of Appendix B."""

import astropy.units as u
import pytest
from astropy.coordinates import EarthLocation
from worked import ANN_ARBOR, check

from campbell_astro import local_time, parse_angle, spherical
from campbell_astro.errors import AmbiguityError
from campbell_astro.notation import parse_duration
from campbell_astro.numerics import (
    interpolate,
    interpolate_by_rates,
    interpolate_midpoint,
)
from campbell_astro.time import (
    equation_of_time,
    local_reading,
    mean_interval,
    mean_to_sidereal,
    sidereal_interval,
    sidereal_time,
    sidereal_to_mean,
)

LATITUDE, DAY = "42° 16' 48''.0", {"day": "astronomical"}
GREENWICH = EarthLocation(lon=0, lat=51.5)
BERLIN = EarthLocation(lon="0h53m34.91s", lat=52.5)
WASHINGTON = EarthLocation(lon="-5h8m12.04s", lat=38.9)


def test_regulus_from_the_horizon():
    seen = "32° 10' 15''.4", spherical.azimuth_from_south("283° 5' 6''.4"), LATITUDE
    hour_angle, dec = spherical.horizon_to_equator(*seen)
    check("s004-dec", dec)
    check("s004-ha-arc", hour_angle.to(u.deg))
    check("s004-ha", hour_angle)
    check("s006-q-from-azimuth", spherical.parallactic_angle_from_horizon(*seen))


def test_regulus_to_the_horizon():
    place = "20h 9m 31s.6", "12° 29' 56''.4", LATITUDE
    altitude, azimuth = spherical.equator_to_horizon(*place)
    check("s005-azimuth", spherical.azimuth_to_south(azimuth))
    check("s005-zd", 90 * u.deg - altitude)
    check("s006-q-from-ha", spherical.parallactic_angle(*place))


def test_regulus_on_the_ecliptic():
    longitude, latitude = spherical.equator_to_ecliptic(
        "150° 38' 43''.5", "12° 29' 56''.4", "23° 27' 16''.0"
    )
    check("s009-longitude", longitude)
    check("s009-latitude", latitude)


def test_intervals():
    check("s012-mean-day", sidereal_interval(24 * u.h))
    check("s012-sidereal-day", mean_interval(24 * u.h))
    check("s012-gain-mean-hour", sidereal_interval(1 * u.h) - 1 * u.h)
    check("s012-gain-sidereal-hour", 1 * u.h - mean_interval(1 * u.h))
    check("s016-ex1-sidereal", sidereal_interval("17h 33m 21s.76"))
    check("s016-ex2-mean", mean_interval("17h 36m 14s.80"))


def test_time_at_another_place():
    instant = local_time("1891 March 10", "21h 10m 54s.70", ANN_ARBOR, **DAY)
    date, time = local_reading(instant, GREENWICH, **DAY)
    assert date == "1891-03-11"
    check("s014-ex1-gmt", time)

    instant = local_time(
        "1891 Jan 1", "0h 23m 17s.10", WASHINGTON, clock="sidereal", **DAY
    )
    check("s014-ex2-lst", sidereal_time(instant, ANN_ARBOR))

    instant = local_time(
        "1891 March 20", "21h 58m 19s.17", ANN_ARBOR, clock="apparent", **DAY
    )
    date, time = local_reading(instant, BERLIN, clock="apparent", **DAY)
    assert date == "1891-03-21"
    check("s014-ex3-berlin", time)


def test_equation_of_time_from_the_almanac():
    rates = [-0.381, -0.406] * u.s / u.h
    value = interpolate_by_rates(
        10 * u.h, 0 * u.h, parse_duration("13m 25s.52"), rates=rates
    )
    check("s015-eot-interpolated", value)

    instant = local_time("1891 Feb 28", "0h 11m 20s.60", BERLIN, **DAY)
    _, greenwich = local_reading(instant, GREENWICH, **DAY)
    at_noon, rates = parse_duration("-12m 44s.52"), [0.473, 0.473] * u.s / u.h
    equation = interpolate_by_rates(greenwich, 24 * u.h, at_noon, rates=rates)
    check("s015-berlin-apparent", parse_duration("0h 11m 20s.60") + equation)

    # Computed afresh it may differ by the error of Hansen's solar tables, about 1″.
    assert abs(equation_of_time(instant) - equation) < 0.07 * u.s
    date, time = local_reading(instant, BERLIN, clock="apparent", **DAY)
    assert date == "1891-02-27"
    assert abs(time - parse_duration("23h 58m 35s.75")) < 0.07 * u.s


def test_sidereal_and_mean_time():
    noon = {"at_greenwich_noon": "22h 0m 31s.75"}
    check("s017-sidereal-time", mean_to_sidereal("11h 45m 20s.40", ANN_ARBOR, **noon))
    check("s018-mean-time", sidereal_to_mean("9h 48m 43s.04", ANN_ARBOR, **noon))
    # Newcomb's mean sun came after the Ephemeris of 1891, and is 0.03 s from its own.
    instant = local_time(
        "1891 Feb 20", "9h 48m 43s.04", ANN_ARBOR, clock="sidereal", **DAY
    )
    _, time = local_reading(instant, ANN_ARBOR, **DAY)
    assert abs(time - parse_duration("11h 45m 20s.40")) < 0.05 * u.s


def test_the_daylight_meteor_of_section_18():
    meteor = "Monday, 1891 Dec. 21", "18h 2m 30s", ANN_ARBOR
    with pytest.raises(AmbiguityError, match="occurs twice"):
        local_time(*meteor, clock="sidereal", **DAY)
    first, second = (
        local_time(*meteor, clock="sidereal", occurrence=which, **DAY)
        for which in ("first", "second")
    )
    assert local_reading(first, ANN_ARBOR, day="civil")[0] == "1891-12-21"
    assert (second - first).sec == pytest.approx(86164.091, abs=0.02)  # nutation


def test_mercury():
    dec = parse_angle(
        [
            "13 16 34.4",
            "13 22 29.6",
            "13 24 29.6",
            "13 22 35.2",
            "13 16 49.6",
            "13 7 18.7",
            "12 54 11.0",
        ],
        unit=u.deg,
    )
    check("appB-general", interpolate(2 * u.day + 16 * u.h, range(7) * u.day, dec))
    check("appB-midpoint", interpolate_midpoint(dec[1:]))
    check("appB-midpoint", interpolate(3.5 * u.day, range(7) * u.day, dec))
