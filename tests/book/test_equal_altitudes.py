"""The worked examples of §§77–80."""

import astropy.units as u
import pytest
from worked import ANN_ARBOR, check

from campbell_astro import Clock, reduce
from campbell_astro.almanac import Body
from campbell_astro.instruments.sextant import (
    equation_of_equal_altitudes,
    time_by_equal_altitudes,
)
from campbell_astro.records import read_example


@pytest.mark.parametrize(
    ("row", "name"),
    [
        ("s077-correction", "arcturus-equal-altitudes"),
        ("s079-correction", "sun-midnight"),
    ],
)
def test_equal_altitudes(row, name):
    check(row, reduce(read_example(name)).clock_correction.value)


def test_equation_of_equal_altitudes():
    noon = "3h44m30s.6", "13°16′", "182″.2", "42°17′"
    check("s078-dt", equation_of_equal_altitudes(*noon))
    midnight = "8h15m58s", "13°6′", "405″", "42°17′"
    check("s079-dt", equation_of_equal_altitudes(*midnight, culmination="lower"))
    sheet = reduce(read_example("sun-midnight")).worksheet
    check("s079-dt", sheet["Equation of equal altitudes"][0])


def at_noon(**changes):
    return time_by_equal_altitudes(
        Body("Sun", ra="2h11m39s.3", dec="13°16′"),
        "22h8m35s.3",
        "5h38m50s.3",
        ANN_ARBOR,
        clock=Clock("1891 April 24", keeps="sidereal", day="astronomical"),
        **changes,
    )


def test_sun_at_noon():
    result = at_noon()
    check("s078-dt", result.worksheet["Equation of equal altitudes"][0])
    check("s078-correction", result.clock_correction.value)


def test_change_of_index_correction_and_refraction():
    # The book gives the refractions and not the weather, so they go in with I.
    result = at_noon(
        horizon="artificial",
        index_correction=(188 - 2 * 84) * u.arcsec,
        second_index_correction=(201 - 2 * 82) * u.arcsec,
    )
    check("s080-adjustment", result.worksheet["Adjustment"][0])
    check("s080-correction", result.clock_correction.value)
