"""The worked examples and tables of Chapter III."""

import csv
from pathlib import Path

import astropy.units as u
import pytest
from astropy.time import Time
from worked import FAHRENHEIT, INCH, check

from campbell_astro import Weather, parse_angle, refraction
from campbell_astro.corrections import (
    apparent_zenith_distance,
    dip,
    mean_refraction,
    parallax_in_altitude,
)
from campbell_astro.errors import RangeWarning


def test_refraction():
    weather = Weather(29.420 * INCH, 22.3 * FAHRENHEIT, attached=46.5 * FAHRENHEIT)
    apparent, may = parse_angle("81° 11' 0''"), Time("1891-05-20", scale="ut1")
    found = refraction(apparent, weather, obstime=may)
    check("s030-refraction", found)
    check("s030-true-zd", apparent + found)
    back = apparent_zenith_distance("81° 17' 13''.3", weather, obstime=may)
    assert abs(back - apparent) < 0.05 * u.arcsec


def test_dip():
    check("s032-dip", dip(30 * u.imperial.ft, rule="navigator"))


def test_solar_parallax_of_section_25():
    printed = [0.0, 1.5, 3.0, 4.4, 5.7, 6.7, 7.6, 8.3, 8.7, 8.8]
    found = parallax_in_altitude(range(90, -1, -10) * u.deg, 8.8 * u.arcsec)
    assert found.value == pytest.approx(printed, abs=0.05)


def test_table_2():
    with Path(__file__).with_name("table_2.csv").open() as file:
        _, *rows = csv.reader(file)
    assert len(rows) == 93
    with pytest.warns(RangeWarning, match="past 82°30"):
        found = mean_refraction(parse_angle([row[0] for row in rows], unit=u.deg))
    for (zenith, printed), value in zip(rows, found.value, strict=True):
        minutes, seconds = map(float, printed.split())
        # One unit of the last figure, as the table was rounded from logarithms.
        tolerance = 0.1 if "." in printed else 1
        assert value == pytest.approx(60 * minutes + seconds, abs=tolerance), zenith
