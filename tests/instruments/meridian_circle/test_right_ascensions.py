import dataclasses

import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked
from circle_sky import Circle, apparent, culminates, program
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from sky import Sky, as_time, days

from campbell_astro import ApparentPlace
from campbell_astro.almanac import Body, body_table
from campbell_astro.errors import (
    AmbiguityError,
    GeometryError,
    RangeWarning,
    WeakGeometryWarning,
)
from campbell_astro.instruments.meridian_circle import (
    place_by_circle,
    right_ascension_by_transits,
)
from campbell_astro.instruments.transit import Reticle

# What the reductions are required to meet on a perfect sky.
ARCSEC, SECONDS = 0.02, 0.002

ZENITH = np.array([-50, -30, 0.0, 22, 55, -8, 28, 58, -45, 15])
STANDARD = np.array([1, 0, 0, 1, 1, 1, 1, 0, 1, 0], dtype=bool)
EAST = np.arange(10) < 5
UT = days(1891.15)
CIRCLE = Circle(Sky(47.3, -83.7), azimuth=-6, level=2, collimation=1.6, flexure=0.4)

circles = st.builds(
    Circle,
    st.builds(
        Sky,
        latitude=st.sampled_from([-51.7, -44.0, -20.0, 0.0, 19.0, 42.3, 50.0]),
        longitude=st.floats(-179, 179),
    ),
    azimuth=st.floats(-30, 30),
    level=st.floats(-3, 3),
    collimation=st.floats(-3, 3),
    flexure=st.floats(-3, 3),
    index=st.floats(0, 360),
)


def night(circle=CIRCLE, ut=UT, zenith=ZENITH, east=EAST, **clock):
    """The arguments of place_by_circle, and the true apparent places in degrees."""
    stars, times, culmination = program(circle.sky, ut, zenith)
    times = circle.transit(stars, times, east)
    clock, time = circle.sky.clock(times, known=False, **{"correction": 876.5} | clock)
    ra, dec = apparent(stars, times)
    arguments = circle.pointings(stars, times, east) | {
        "body": stars,
        "time": time,
        "clock": clock,
        "culmination": culmination,
        "standard": STANDARD[: len(zenith)],
        "level": circle.level * u.arcsec,
    }
    return arguments, ra, dec


def timings(arguments):
    """Only what right_ascension_by_transits takes."""
    names = "body", "time", "location", "clock", "culmination", "standard", "level"
    position = {"clamp": arguments["circle"], "system": "iau2006"}
    return {name: arguments[name] for name in names} | position


def named(arguments, ra, dec):
    """Give the standard stars their apparent places, and the others none."""
    ra, dec = (Masked(x * u.deg, ~STANDARD) for x in (ra, dec))
    return arguments | {"body": Body(list("abcdefghij"), ra=ra, dec=dec)}


def seconds(found, true):
    return np.abs((found.deg - true + 180) % 360 - 180).max() * 240


def arcsec(found, true):
    return np.abs(found.deg - true).max() * 3600


@settings(max_examples=6)
@given(
    circles,
    st.floats(1750, 2024).map(days),
    st.sampled_from(["sidereal", "mean"]),
    st.floats(-900, 900),
)
def test_places_get_the_truth(circle, ut, keeps, correction):
    arguments, ra, dec = night(circle, ut, keeps=keeps, correction=correction)
    result = place_by_circle(**named(arguments, ra, dec))
    assert isinstance(result.coord.frame, ApparentPlace)
    assert seconds(result.coord.ra, ra[~STANDARD]) < SECONDS
    assert arcsec(result.coord.dec, dec[~STANDARD]) < ARCSEC
    assert seconds(result.ra_h.value, ra[7]) < SECONDS
    assert abs(result.clock_correction.value.value - correction) < SECONDS
    assert abs(result.azimuth_constant.value / u.arcsec - circle.azimuth) < 15 * SECONDS

    true = arguments["body"]
    assert result.coord.icrs.separation(true[~STANDARD]).arcsec.max() < ARCSEC
    assert seconds(result.icrs_ra_b.value, true.ra.deg[1]) < SECONDS
    assert arcsec(result.icrs_dec_b.value, true.dec.deg[1]) < ARCSEC


def test_a_star_at_0h_on_several_wires_in_a_night_that_crosses_0h():
    sky = CIRCLE.sky
    start = UT - (sky.sidereal(UT) + 542) / 86_636.555
    stars, times, culmination = program(sky, start, ZENITH)
    row, wire = np.divmod(np.arange(30), 3)
    intervals = np.array([230.0, 0, -228.0])
    times = CIRCLE.transit(stars[row], times[row], EAST[row], intervals[wire])
    clock, time = sky.clock(times, known=False, correction=-7200.0)
    assert np.ptp(sky.sidereal(times[row == 1])) > 86_000
    result = right_ascension_by_transits(
        stars[row],
        time,
        sky.location,
        standard=STANDARD[row],
        clamp=np.where(EAST[row], "E", "W"),
        level=CIRCLE.level * u.arcsec,
        clock=clock,
        wire=wire + 1,
        reticle=Reticle(intervals * u.arcsec),
        culmination=culmination[row],
        system="iau2006",
    )
    ra = apparent(stars[row], times)[0]
    assert seconds(result.coord.ra, ra[::3][~STANDARD]) < SECONDS
    assert seconds(result.ra_star_2.value, ra[3]) < SECONDS
    assert len(set(result.residuals["group"])) == 10


def test_an_axis_far_out_does_not_spoil_a_declination_near_the_pole():
    circle = dataclasses.replace(CIRCLE, azimuth=60, collimation=-8)
    arguments, ra, dec = night(circle, zenith=np.where(ZENITH == 0, 42.2, ZENITH))
    result = place_by_circle(**named(arguments, ra, dec), fundamental=True)
    assert dec[2] > 89.4
    assert arcsec(result.dec_c.value, dec[2]) < ARCSEC
    assert seconds(result.ra_c.value, ra[2]) * np.cos(np.radians(dec[2])) < SECONDS


def test_the_sun_bisected_late_has_both_coordinates_at_its_time():
    sky = Sky(-20.0, 57.5)
    circle = dataclasses.replace(CIRCLE, sky=sky)
    noon = circle.transit("Sun", culminates(sky, "Sun", days(1891.22)), True)
    star = sky.star_on(noon + 0.01, 0.0, -10.0)
    times = np.array([noon, circle.transit(star, noon + 0.01, True)])
    ra, dec = apparent(star, times[1])
    clock, time = sky.clock(times, known=False, correction=12.0)
    late = 40 / 86_400
    arguments = circle.pointings("Sun", noon + late, True)
    other = circle.pointings(star, times[1], True)["reading"]
    arguments["reading"] = u.Quantity([arguments["reading"], other])
    result = place_by_circle(
        Body(["Sun", "a"], ra=ra * u.deg, dec=dec * u.deg),
        time,
        **arguments,
        standard=[False, True],
        clock=clock,
        hour_angle=[late * 360, 0] * u.deg,
        level=circle.level * u.arcsec,
        azimuth=circle.azimuth * u.arcsec,
        collimation=circle.collimation * u.arcsec,
    )
    true = body_table("Sun", as_time(noon), system="iau2006")["coord"][0]
    assert seconds(result.ra_sun.value, true.ra.deg) < SECONDS
    assert arcsec(result.dec_sun.value, true.dec.deg) < ARCSEC
    assert "icrs_ra_sun" not in result


def test_errors_cover_the_truth_as_students_t_says():
    arguments, ra, dec = night()
    arguments = timings(arguments) | {"weighting": "equal"}
    arguments["body"] = Body(list("abcdefghij"), ra=ra * u.deg, dec=dec * u.deg)
    random, ratios = np.random.default_rng(116), []
    for _ in range(50):
        time = arguments["time"] + random.normal(0, 0.03, 10) * u.s
        result = right_ascension_by_transits(**arguments | {"time": time})
        for found, true in ((result.ra_b, ra[1]), (result.ra_h, ra[7])):
            ratios.append(seconds(found.value, true) / found.standard_error.value)
    # Six standard stars less three constants; 0.15 is three sigmas for 100 trials.
    expected = 2 * stats.t.cdf(1, 3) - 1
    assert np.mean(np.array(ratios) < 1) == pytest.approx(expected, abs=0.15)


def test_the_errors_follow_a_place_into_the_icrs():
    arguments, ra, dec = night(ut=days(2000.1))
    noise = np.random.default_rng(1).normal(size=(2, 10))
    arguments["time"] += noise[0] * 0.03 * u.s
    arguments["reading"] += noise[1] * 0.4 * u.arcsec
    result = place_by_circle(**named(arguments, ra, dec))
    # In 2000 the two equators all but coincide.
    for name in ("ra_b", "dec_b"):
        ratio = result[f"icrs_{name}"].standard_error / result[name].standard_error
        assert float(ratio) == pytest.approx(1, abs=1e-3)


def test_a_night_that_cannot_separate_its_constants_names_them():
    with pytest.warns(WeakGeometryWarning, match="collimation constant"):
        right_ascension_by_transits(**timings(night(east=True)[0]))
    with pytest.raises(GeometryError, match="azimuth constant"):
        right_ascension_by_transits(**timings(night(zenith=np.full(10, -20))[0]))


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"standard": False}, GeometryError, "Mark the stars"),
        ({"wire": [1, 2] * 5}, AmbiguityError, "intervals"),
        ({"body": "x", "standard": False}, AmbiguityError, "declination of x"),
        (
            {
                "culmination": np.where(
                    (ZENITH > 50) | (ZENITH == -30), "lower", "upper"
                )
            },
            GeometryError,
            "below the horizon",
        ),
    ],
)
def test_bad_input(changes, error, words):
    with pytest.raises(error, match=words):
        right_ascension_by_transits(**timings(night()[0]) | changes)


def test_a_fundamental_place_needs_the_zenith():
    with pytest.raises(AmbiguityError, match="zenith reading"):
        place_by_circle(**night()[0] | {"zenith_reading": None}, fundamental=True)


def test_a_time_that_is_not_the_named_star_s_is_noticed():
    arguments = timings(night()[0])
    arguments["time"][1] += 3 * u.min
    with pytest.warns(RangeWarning, match="star 2 is 3.* from that expected"):
        right_ascension_by_transits(**arguments)


def test_one_wire_throughout_needs_no_intervals():
    arguments, ra, _ = night()
    result = right_ascension_by_transits(**timings(arguments), wire="II")
    assert seconds(result.coord.ra, ra[~STANDARD]) < SECONDS
    assert any("that of the wire observed" in text for text in result.warnings)
