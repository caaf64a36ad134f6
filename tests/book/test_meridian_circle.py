"""Chapter IX: the meridian circle."""

import astropy.units as u
import pytest
from astropy.coordinates import EarthLocation
from worked import FAHRENHEIT, INCH, check

from campbell_astro import Clock, Weather, reduce
from campbell_astro.almanac import Body
from campbell_astro.errors import RangeWarning
from campbell_astro.instruments.meridian_circle import (
    circle_reading,
    declination_by_circle,
    flexure_by_collimators,
)
from campbell_astro.records import read_example

READINGS = [
    "349 47 16.33",
    "263 9 52.82",
    "26 32 33.58",
    "258 32 8.19",
    "256 45 5.10",
    "258 5 29.44",
]


def lick(readings=READINGS):
    return declination_by_circle(
        Body(
            ["γ UMi", "γ Librae", "γ Cam", "No. 4", "No. 5", "β Scorpii"],
            # The standard stars' own right ascensions; the book's are truncated.
            ra=["15 20 57", "15 29 53", "3 39 36", "15 40", "15 55", "15 59 34"],
            dec=[
                "72 11 46.63",
                "-14 27 12.61",
                "71 1 6.19",
                "-19 5",
                "-20 52",
                "-19 31 48.03",
            ],
        ),
        None,
        readings,
        EarthLocation(lon="-8h6m34s", lat="37d20m26s"),
        circle="east",
        standard=[True, True, True, False, False, True],
        culmination=["upper", "upper", "lower", "upper", "upper", "upper"],
        zenith_reading="314°56′29″.82",
        flexure="0″.1",
        runs_correction=[-0.01, 0.01, 0, 0, 0, 0.01] * u.arcsec,
        weights=[0, 1, 0, 1, 1, 1],
        clock=Clock("1898 June 9", day="astronomical"),
        weather=Weather(25.70 * INCH, 63 * FAHRENHEIT, attached=64 * FAHRENHEIT),
    )


def test_section_116():
    result = reduce(read_example("leonis-right-ascensions"))
    check("s116-clock", result.clock_correction.value)
    check("s116-ra-delta-leonis", result.ra_delta_leonis.value)
    check("s116-ra-beta-leonis", result.ra_beta_leonis.value)


def test_section_121():
    result = flexure_by_collimators(
        ["224 56 49.07", "44 56 48.64", "44 56 48.58", "224 56 48.75"],
        collimator=["south", "north", "north", "south"],
        circle="east",
    )
    check("s121-flexure", result.flexure.value)


def test_section_126_circle_reading():
    reading = circle_reading(
        "349°46′",
        [45.1, 54.0, 54.1, 55.8, 45.2, 54.0, 54.0, 56.0] * u.arcsec,
        micrometer=16.5,
        micrometer_zero=17.0,
        revolution="48″.10",
    )
    check("s126-circle-reading", reading)


def test_section_126():
    result = lick()
    check("s126-equator", result.equator_reading.value)
    check("s126-dec-star4", result.dec_no_4.value)
    check("s126-dec-star5", result.dec_no_5.value)
    latitude = result.residuals["latitude"]
    check("s126-latitude-gamma-umi", latitude[0])
    check("s126-latitude-gamma-lib", latitude[1])
    check("s126-latitude-lower", latitude[2])
    check("s126-latitude-beta-sco", latitude[5])


def test_the_misprinted_reading_of_section_126_is_noticed():
    with pytest.warns(RangeWarning, match="No. 4"):
        lick([*READINGS[:3], "258 22 8.19", *READINGS[4:]])
