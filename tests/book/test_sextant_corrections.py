"""The worked examples of §§74–75."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from worked import ANN_ARBOR, FAHRENHEIT, INCH, check

from campbell_astro import Clock, Weather, reduce
from campbell_astro.almanac import Body
from campbell_astro.instruments.sextant import (
    eccentricity_by_corrections,
    eccentricity_correction,
    star_distance,
)
from campbell_astro.numerics import least_squares
from campbell_astro.records import read_example
from campbell_astro.spherical import angular_distance


def test_index_correction():
    check("s074a-index", reduce(read_example("index-star")).index_correction.value)
    result = reduce(read_example("index-sun"))
    check("s074b-index", result.index_correction.value)
    check("s074b-semidiameter", result.semidiameter.value)


def test_distance_of_the_refracted_places():
    places = "67°26′29″.2", "16°18′41″.5", "212°38′33″.8", "19°46′14″.6"
    check("s075-distance-from-refracted", angular_distance(*places))


def test_distance_of_aldebaran_from_arcturus():
    clock = Clock(
        "1891 March 5", keeps="sidereal", day="astronomical", correction="15m 7s"
    )
    distance = star_distance(
        Body("Aldebaran", ra="4h29m39s.33", dec="16°17′22″.7"),
        Body("Arcturus", ra="14h10m41s.97", dec="19°44′47″.8"),
        clock.time("8h52m5s", ANN_ARBOR),
        ANN_ARBOR,
        Weather(29.4 * INCH, 18 * FAHRENHEIT, attached=65 * FAHRENHEIT),
    )
    check("s075-apparent-distance", distance)
    check("s075-d-minus-reading", distance - Angle("130d14m46.4s"))


def test_printed_equations():
    equations = {"x": [0.462, 0.259, 0.117], "y": [-0.309, -0.072, -0.014], "I": 1}
    fit = least_squares(equations, [156.0, 165.0, 171.0] * u.arcsec)
    x, y = fit["x"].value, fit["y"].value
    check("s075-x", x)
    check("s075-y", y)
    check("s075-eta", np.arctan2(y, x))


def test_eccentricity():
    # The first reading is the book's. The other lines are worked back from three-figure
    # coefficients, which leaves y and η less sure than their rows require.
    result = eccentricity_by_corrections(
        ["130°14′50″", "62°20′4″", "27°0′4″"],
        [156.0, 165.0, 171.0] * u.arcsec,
        division="10′",
        least_count="10″",
    )
    assert result.worksheet["Line of the arc"][0].deg == pytest.approx(135)
    check("s075-x", result.eccentricity_x.value)
    check("s075-index", result.index_correction.value)
    check("s075-4e", 4 * result.eccentricity.value)


@pytest.mark.parametrize("line", range(10, 150, 10))
def test_table_of_corrections(line):
    result = reduce(read_example("sextant-eccentricity"))
    constants = result.eccentricity.value, result.eccentricity_direction.value
    check(f"s075-ecc-{line:03}", eccentricity_correction(line * u.deg, *constants))


def test_table_is_entered_at_the_coinciding_line():
    found = eccentricity_correction(
        "57°28′33″", "10″.3", "176°14′", division="10′", least_count="10″"
    )
    # §89 has −11″.3, interpolated in a table rounded to 0″.1.
    assert found.value == pytest.approx(-11.3, abs=0.15)
