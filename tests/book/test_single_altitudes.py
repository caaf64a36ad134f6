"""The worked examples of §§81–87, and Table III."""

import csv
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from worked import ANN_ARBOR, FAHRENHEIT, INCH, check

from campbell_astro import Clock, Weather, get_system, parse_angle, reduce, refraction
from campbell_astro.almanac import Body
from campbell_astro.corrections import parallax_in_altitude
from campbell_astro.instruments.sextant import (
    circummeridian_latitude,
    latitude_by_altitude,
    meridian_reduction,
    time_by_altitude,
)
from campbell_astro.notation import parse_duration
from campbell_astro.records import read_example
from campbell_astro.time import local_reading, mean_interval
from campbell_astro.units import SECOND_OF_TIME

BY_96 = get_system().replace(refraction="comstock")


def sidereal(date, **more):
    return Clock(date, keeps="sidereal", day="astronomical", **more)


def weather(inches, external, attached=None):
    return Weather(
        inches * INCH,
        external * FAHRENHEIT,
        attached=attached and attached * FAHRENHEIT,
    )


def test_time_by_arcturus():
    result = time_by_altitude(
        Body("Arcturus", ra="14h 10m 42s.7", dec="+19° 44' 52''"),
        "10h 25m 9s.6",
        "82° 10' 0''",
        ANN_ARBOR,
        horizon="artificial",
        clock=sidereal("1891 April 25"),
        weather=weather(29.100, 50.0, 55.0),
        index_correction="3' 12''",
        eccentricity_correction="-14''",
    )
    check("s081-ha", result.worksheet["Hour angle"][0])
    check("s081-correction", result.clock_correction.value)
    check(
        "s081-correction", reduce(read_example("arcturus-time")).clock_correction.value
    )


def test_time_by_the_sun():
    sextant = {
        "horizon": "artificial",
        "limb": "center",
        "eccentricity_correction": "-12''",
    }
    sight = "22h 8m 35s.3", "67° 30' 0''", ANN_ARBOR
    correction = time_by_altitude(
        Body("Sun", dec="+13° 12' 53''"),
        *sight,
        clock=sidereal("1891 April 24"),
        weather=weather(29.036, 47.8, 50.0),
        index_correction="3' 8''",
        **sextant,
    ).clock_correction.value
    check("s082-correction", correction)
    check("s082-correction", reduce(read_example("sun-time")).clock_correction.value)
    instant = sidereal("1891 April 24", correction=correction).time(sight[0], ANN_ARBOR)
    for name, keeps in (("s082-true-time", "apparent"), ("s082-mean-time", "mean")):
        date, time = local_reading(instant, ANN_ARBOR, clock=keeps, day="astronomical")
        assert date == "1891-04-24"
        check(name, time)

    # The afternoon's weather is not printed; 60 °F gives the 1′22″ of §80.
    afternoon = time_by_altitude(
        Body("Sun", ra="2h 12m 14s.5", dec="+13° 18' 57''"),
        "5h 38m 50s.3",
        *sight[1:],
        clock=sidereal("1891 April 25"),
        weather=weather(29.036, 60.0),
        index_correction="3' 21''",
        **sextant,
    )
    assert afternoon.worksheet["Refraction"][0].value == pytest.approx(82, abs=0.5)
    check("s082-afternoon-correction", afternoon.clock_correction.value)


def test_latitude_by_the_sun_at_noon():
    check(
        "s084-latitude",
        reduce(read_example("sun-meridian"), system=BY_96).latitude.value,
    )


def test_latitude_by_polaris():
    result = latitude_by_altitude(
        Body("Polaris", ra="1h 17m 48s", dec="88° 43' 32''"),
        "14h 57m 45s",
        "82° 19' 34''",
        ANN_ARBOR,
        horizon="artificial",
        clock=sidereal("1891 April 25", correction="18m 10s"),
        weather=weather(29.17, 39.3),
        index_correction="3' 12''",
        eccentricity_correction="-15''",
        system=BY_96,
    )
    check("s085-latitude", result.latitude.value)
    check("s085-latitude", reduce(read_example("polaris")).latitude.value)


def test_latitude_by_circummeridian_altitudes():
    record = read_example("sun-circummeridian")
    hour_angles = (
        mean_interval(record["time"] - parse_duration("0h 51m 27s.2")).value
        * SECOND_OF_TIME
    )
    altitude = (record["reading"].mean() + parse_angle("2' 51''.7") - 18 * u.arcsec) / 2
    zenith = (
        90 * u.deg
        - altitude
        + refraction(90 * u.deg - altitude, weather(29.373, 42.5, 66))
    )
    zenith -= parallax_in_altitude(altitude, 8.8 * u.arcsec)
    latitudes = circummeridian_latitude(
        zenith, hour_angles, "+7° 17' 33''.4", "42° 17'"
    )
    check("s087-latitude", latitudes.mean())
    # Solved exactly, it may differ by the rounding of the book's six terms.
    assert (
        abs(reduce(record).latitude.value - parse_angle("42° 16' 46''.8"))
        < 0.3 * u.arcsec
    )


def test_table_3():
    with Path(__file__).with_name("table_3.csv").open() as file:
        _, *rows = csv.reader(file)
    assert len(rows) == 337 + 49
    for column, seconds, printed in rows:
        if (column, seconds) == ("m", "830"):
            printed = "375.62"  # misprinted as 375.12
        found = meridian_reduction(int(seconds) * SECOND_OF_TIME)["mn".index(column)]
        # A dozen entries are out by up to 1.5 units of their last figure.
        unit = 10.0 ** -len(printed.partition(".")[2])
        assert np.isclose(found.value, float(printed), 0, 1.5 * unit), (column, seconds)
