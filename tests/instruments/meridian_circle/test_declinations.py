import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.utils.masked import Masked
from circle_sky import Circle, apparent, culminates, program
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from sky import Sky, as_time, days

from campbell_astro import ApparentPlace, Clock
from campbell_astro.almanac import Body, body_table
from campbell_astro.errors import (
    AmbiguityError,
    GeometryError,
    RangeError,
    RangeWarning,
)
from campbell_astro.instruments.meridian_circle import (
    declination_by_circle,
    latitude_by_circle,
)

# What the reductions are required to meet on a perfect sky, in arcseconds.
TARGET = 0.02

ZENITH = [-55, -30, 0.0, 12, 58, -8, 35, 50]
STANDARD = np.array([1, 0, 0, 1, 0, 1, 0, 1], dtype=bool)
EAST = np.arange(8) < 4
UT = days(1898.44)
SKY = Sky(47.3, -121.6)

circles = st.builds(
    Circle,
    st.builds(
        Sky,
        latitude=st.sampled_from([-66.0, -44.0, -33.9, 0.0, 19.0, 42.3, 59.8]),
        longitude=st.floats(-179, 179),
        pressure=st.floats(850, 1040),
        temperature=st.floats(-15, 30),
    ),
    flexure=st.floats(-3, 3),
    index=st.floats(0, 360),
    increasing=st.sampled_from(["north", "south"]),
)


def night(circle=None, ut=UT, zenith=ZENITH, east=EAST, late=0.0):
    """The arguments for a night, and the true declinations in degrees."""
    circle = circle or Circle(SKY)
    stars, times, culmination = program(circle.sky, ut, zenith)
    times = circle.transit(stars, times, east)
    # The reduction wants the true hour angle, which aberration makes a little more.
    when = times + late / 86_400
    ra, dec = apparent(stars, when)
    hour_angle = (circle.sky.sidereal(when) / 240 - ra + 90) % 180 - 90
    arguments = circle.pointings(stars, when, east) | {
        "body": stars,
        "time": as_time(times + 100 / 86_400),
        "culmination": culmination,
        "hour_angle": hour_angle * u.deg,
    }
    return arguments, dec


def miss(found, true):
    return np.abs(found.deg - true).max() * 3600


def guessed(arguments, arcsec):
    lon, lat, height = arguments["location"].geodetic
    place = EarthLocation.from_geodetic(lon, lat + arcsec * u.arcsec, height)
    return arguments | {"location": place}


@settings(max_examples=8)
@given(circles, st.floats(1750, 2024).map(days), st.floats(-90, 90))
def test_every_determination_gets_the_truth(circle, ut, late):
    arguments, dec = night(circle, ut, late=late)
    fundamental = declination_by_circle(**arguments, fundamental=True)
    assert miss(fundamental.coord.dec, dec) < TARGET

    result = declination_by_circle(**guessed(arguments, 200), standard=STANDARD)
    assert miss(result.coord.dec, dec[~STANDARD]) < TARGET
    assert miss(result.dec_star_5.value, dec[4]) < TARGET
    for name in ("latitude", "latitude_east", "latitude_west"):
        assert miss(result[name].value, circle.sky.latitude) < TARGET

    blind = guessed(arguments, 5) | {"zenith_reading": None}
    result = declination_by_circle(**blind, standard=STANDARD)
    assert miss(result.coord.dec, dec[~STANDARD]) < TARGET
    assert "latitude" not in result


def test_differential_declinations_are_free_of_the_zenith_reading():
    arguments, dec = night()
    arguments["zenith_reading"] += np.where(EAST, 2, 3) * u.arcsec
    result = declination_by_circle(**arguments, standard=STANDARD)
    assert miss(result.coord.dec, dec[~STANDARD]) < TARGET
    # East and west are out in opposite ways, and the mean keeps half the difference.
    for name, error in (
        ("latitude_east", 2),
        ("latitude_west", -3),
        ("latitude", -0.5),
    ):
        assert miss(result[name].value, SKY.latitude + error / 3600) < TARGET
    equator = Circle(SKY).index - SKY.latitude
    assert miss(result.equator_reading_east.value, equator) < TARGET


def test_the_places_are_apparent_at_each_transit_and_reach_the_icrs():
    arguments, _ = night()
    result = declination_by_circle(**arguments, fundamental=True)
    assert isinstance(result.coord.frame, ApparentPlace)
    assert result.coord.icrs.separation(arguments["body"]).arcsec.max() < TARGET
    late = (arguments["time"].jd - result.coord.obstime.ut1.jd) * 86_400
    assert late == pytest.approx(100, abs=0.01)  # what night() added, as a JD holds it


@pytest.mark.parametrize("latitude", [52.0, -48.0])
@pytest.mark.parametrize("east", [True, [True, False]])
def test_both_culminations_give_the_latitude_with_no_catalogue(latitude, east):
    sky = Sky(latitude, 30.0)
    # Half a year apart, aberration has moved the star by many seconds.
    star = sky.star_on(UT, 0.0, np.sign(latitude) * 80)
    times = culminates(sky, star, UT + np.array([0, 120.17]), np.array([0, 180]))
    arguments = guessed(Circle(sky).pointings(star, times, np.array(east)), 300)
    result = latitude_by_circle(
        "Nameless",
        as_time(times),
        standard=False,
        culmination=["upper", "lower"],
        **arguments,
    )
    dec = apparent(star, times)[1]
    assert np.ptp(dec) * 3600 > 3
    assert miss(result.latitude.value, latitude) < TARGET
    assert miss(result.dec_nameless.value, dec[0]) < TARGET
    assert result.latitude.standard_error is None
    assert result.obstime.isscalar


@pytest.mark.parametrize("latitude", [38.9, -33.9])
@pytest.mark.parametrize(
    ("body", "limb", "late"),
    [("Sun", 1, 0), ("Moon", -1, 0), ("Moon", 0, 0.5), ("Mars", 0, 0)],
)
def test_the_sun_moon_and_planets(latitude, body, limb, late):
    sky = Sky(latitude, -77.0)
    ut = culminates(sky, body, days(1892.735), late)
    true = body_table(body, as_time(ut), system="iau2006")["coord"][0]
    hour_angle = (sky.sidereal(ut) / 240 - true.ra.deg + 180) % 360 - 180
    result = declination_by_circle(
        body,
        as_time(ut + 0.003),
        limb=["center", "upper", "lower"][limb],
        hour_angle=hour_angle * u.deg,
        fundamental=True,
        **Circle(sky).pointings(body, ut, True, limb),
    )
    assert miss(result[f"dec_{body.lower()}"].value, true.dec.deg) < TARGET
    assert np.any(result.worksheet["Parallax"].value)


def test_a_planet_has_a_result_for_each_transit():
    sky = Sky(10.0, 0.0)
    ut = culminates(sky, "Sun", days(1890.2) + np.array([0, 0, 1]))
    ut[1] += 40 / 86_400
    true = body_table("Sun", as_time(ut), system="iau2006")["coord"]
    result = declination_by_circle(
        "Sun",
        as_time(ut),
        hour_angle=((sky.sidereal(ut) / 240 - true.ra.deg + 180) % 360 - 180) * u.deg,
        fundamental=True,
        **Circle(sky).pointings("Sun", ut, True),
    )
    assert list(result) == ["dec_sun", "dec_sun_2"]
    assert miss(result.dec_sun.value, true.dec.deg[0]) < TARGET
    assert miss(result.dec_sun_2.value, true.dec.deg[2]) < TARGET
    assert any("No limb" in text for text in result.warnings)


def test_the_micrometer_and_small_corrections_are_added():
    arguments, dec = night()
    turns = np.linspace(15, 19, 8)
    arguments["reading"] -= ((17 - turns) * -48.1 + 0.4 - 0.7) * u.arcsec
    result = declination_by_circle(
        **arguments,
        fundamental=True,
        micrometer=turns,
        micrometer_zero=17,
        revolution="-48″.1",
        runs_correction="0″.4",
        graduation_correction="-0″.7",
    )
    assert miss(result.coord.dec, dec) < TARGET


def test_names_of_results():
    arguments, dec = night(zenith=[-20] * 6, east=True)
    names = ["BD+19 123", "BD−19 123", "bd+19 123", "Ω", "№", "†"]
    result = declination_by_circle(
        **arguments | {"body": names}, fundamental=True, weights=[1, 1, 0, 0, 1, 1]
    )
    labels = ["bd_plus_19_123", "bd_minus_19_123", "omega", "no", "body"]
    assert list(result) == [f"dec_{label}" for label in labels]
    assert miss(result.dec_omega.value, dec[3]) < TARGET


def test_a_slip_shows_in_its_residual_and_a_masked_row_is_left_out():
    arguments, _ = night(east=False)
    arguments["reading"][5] += 10 * u.arcsec
    arguments["reading"] = Masked(arguments["reading"], np.arange(8) == 1)
    table = declination_by_circle(**arguments, standard=STANDARD).residuals
    # Three quarters of a slip stay with one of four standard stars.
    assert table["residual"][table["row"] == 5].value == pytest.approx(7.5, abs=TARGET)
    assert list(table["weight"]) == list(np.delete(STANDARD, 1))


def test_errors_cover_the_truth_as_students_t_says():
    arguments, dec = night()
    random, ratios = np.random.default_rng(126), []
    ra, _ = apparent(arguments["body"], arguments["time"].jd - 2451545)
    known = Body(list("abcdefgh"), ra=ra * u.deg, dec=dec * u.deg)
    arguments |= {"body": known, "system": "iau2006"}
    for _ in range(60):
        noisy = arguments["reading"] + random.normal(0, 0.5, 8) * u.arcsec
        result = declination_by_circle(
            **arguments | {"reading": noisy}, standard=STANDARD
        )
        for found, true in ((result.dec_b, dec[1]), (result.latitude, SKY.latitude)):
            ratios.append(miss(found.value, true) / found.standard_error.value)
    # Four standard stars less two zeros; 0.13 is three sigmas for 120 trials.
    expected = 2 * stats.t.cdf(1, 2) - 1
    assert np.mean(np.array(ratios) < 1) == pytest.approx(expected, abs=0.13)


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"standard": False}, GeometryError, "equator reading with the circle east"),
        (
            {"standard": STANDARD & EAST, "zenith_reading": None},
            GeometryError,
            "circle west",
        ),
        ({"standard": "no"}, RangeError, "True or False"),
        ({"fundamental": True, "zenith_reading": None}, AmbiguityError, "zenith"),
        ({"culmination": "upper"}, GeometryError, "from the culmination"),
        (
            {"culmination": "upper", "body": list("abcdefgh"), "standard": False}
            | {"fundamental": True},
            GeometryError,
            "other side of the pole",
        ),
        ({"body": ["a"] * 7 + [""], "standard": False}, AmbiguityError, "no name"),
        ({"body": "a", "standard": False, "time": None}, AmbiguityError, "rough ra"),
        ({"time": None}, AmbiguityError, "date"),
        ({"micrometer": 17.0}, AmbiguityError, "micrometer zero"),
        (
            {"micrometer": [1, 2], "micrometer_zero": [1, 2, 3], "revolution": "9″"},
            RangeError,
            "differ in length",
        ),
        ({"flexure": 1 * u.deg}, RangeError, "flexure"),
        ({"circle": ["east"] * 3}, RangeError, "3 of circle"),
    ],
)
def test_bad_input(changes, error, words):
    with pytest.raises(error, match=words):
        declination_by_circle(**night()[0] | {"standard": STANDARD} | changes)


def test_an_uncorrected_clock_cannot_give_a_right_ascension():
    arguments = night()[0] | {"body": "a", "time": "15h"}
    clock = Clock("1898 June 9", day="astronomical")
    with pytest.raises(AmbiguityError, match="clock correction"):
        declination_by_circle(**arguments, clock=clock, fundamental=True)


def test_the_latitude_needs_a_known_star_or_both_culminations():
    with pytest.raises(GeometryError, match="both culminations"):
        latitude_by_circle(**night()[0], standard=False)


def test_a_circle_that_counts_the_other_way_is_noticed():
    arguments, _ = night(zenith=[-20], east=True)
    arguments["increasing"] = "south"
    with pytest.warns(RangeWarning, match="from that expected"):
        declination_by_circle(**arguments, fundamental=True)
    with pytest.warns(RangeWarning, match="latitude found"):
        latitude_by_circle(**arguments)


def test_two_bodies_under_one_name_are_noticed():
    arguments, _ = night(zenith=[-20, -20.1], east=True)
    with pytest.warns(RangeWarning, match="its own name"):
        declination_by_circle(**arguments | {"body": "Eros"}, fundamental=True)
