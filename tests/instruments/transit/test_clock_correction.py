import dataclasses
import functools

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.utils.masked import Masked
from hypothesis import given, settings
from hypothesis import strategies as st
from sky import Sky, as_time, days
from transit_sky import RETICLE, Instrument, S, culminating, in_seconds, observe

from campbell_astro.almanac import Body
from campbell_astro.errors import (
    AmbiguityError,
    CampbellError,
    GeometryError,
    RangeError,
    RangeWarning,
    WeakGeometryWarning,
)
from campbell_astro.instruments.transit import azimuth_by_star_pairs, time_by_transits

# What the reductions are required to meet on a perfect sky.
SECONDS = 0.002

NORTH, SOUTH = Sky(42.3, -83.7), Sky(-33.9, 18.5)
START = days(1891.15)
DEC = np.array([78, 21, 34, 7, 70, 48, 15, 80, -15, 75])
LOWER = np.isin(np.arange(10), (0, 7))
CLAMP = np.array(list("WWWWWEEEEE"))
STEPS = np.arange(10) / 240


def night(sky=NORTH, instrument=None, start=START, dec=DEC, clamp=CLAMP, **clock):
    instrument, clock = instrument or Instrument(), {"correction": 876.5} | clock
    lower = LOWER & (dec + abs(sky.latitude) > 100)
    # A star that would be too low is replaced by one nearer the zenith.
    dec = np.clip(dec, abs(sky.latitude) - 65, abs(sky.latitude) + 65)
    stars = culminating(sky, start + STEPS, dec, lower)
    arguments = observe(sky, instrument, stars, start + STEPS, clamp, **clock)
    return arguments | {"level": instrument.level * S}


usual = functools.cache(night)


@functools.cache
def by_wires(sky=NORTH, air=False):
    """A row for each wire, with some missed."""
    star, wire = np.divmod(np.delete(np.arange(50), [0, 1, 7, 14, 33, 34, 45]), 5)
    stars = culminating(sky, START + STEPS, DEC, LOWER)[star]
    instrument, ut = Instrument(air=air), START + STEPS[star]
    rows = observe(sky, instrument, stars, ut, CLAMP[star], wire + 1, correction=876.5)
    return rows | {"level": 0.3 * S}, star


def assert_true(result, correction=876.5, azimuth=-0.9, collimation=0.4):
    names = "clock_correction", "azimuth_constant", "collimation_constant"
    found = [in_seconds(result[name]) for name in names]
    assert found == pytest.approx([correction, azimuth, collimation], abs=SECONDS)


@settings(max_examples=10)
@given(
    st.builds(Sky, latitude=st.floats(-65, 65), longitude=st.floats(-179, 179)),
    st.floats(1750, 2024).map(days),
    st.sampled_from(["sidereal", "mean", "greenwich"]),
    st.sampled_from(["astronomical", "civil", "nautical"]),
    st.floats(-3000, 3000),
    # Refraction, which is neglected, costs up to 0.001 of the level constant.
    st.tuples(st.floats(-20, 20), st.floats(-1, 1), st.floats(-2, 2)),
)
def test_truth_anywhere(sky, start, keeps, day, correction, constants):
    instrument = Instrument(*constants)
    rows = night(sky, instrument, start, keeps=keeps, day=day, correction=correction)
    assert_true(time_by_transits(**rows), correction, constants[0], constants[2])


@pytest.mark.parametrize("sky", [NORTH, SOUTH, Sky(0.0, 170.0)])
@pytest.mark.parametrize("keeps", ["sidereal", "mean"])
def test_a_night_that_crosses_0h(sky, keeps):
    _, (now,) = sky.clock(START, keeps, day="civil")
    start = START + 1 - now.to_value(u.day) - 0.01
    rows = night(sky, start=start, keeps=keeps, day="civil")
    assert rows["time"][-1] < rows["time"][0]
    result = time_by_transits(**rows)
    assert_true(result)
    assert (result.residuals["culmination"] == "lower").sum() == (sky.latitude != 0) * 2


@pytest.mark.parametrize("sky", [NORTH, SOUTH])
def test_an_instrument_a_degree_out_needs_the_exact_formulae(sky):
    result = time_by_transits(**night(sky, Instrument(240, 40, -60, air=False)))
    assert_true(result, azimuth=240, collimation=-60)
    assert np.abs(result.worksheet["Higher terms"]).max() > 0.1 * S
    assert "refraction, which is neglected" in " ".join(result.warnings)


def test_instants_with_no_clock():
    stars = culminating(NORTH, START + STEPS, DEC, LOWER)
    seen = Instrument().crossing(NORTH, stars, START + STEPS, CLAMP)
    rows = usual() | {"time": as_time(seen - 12.5 / 86400), "clock": None}
    assert_true(time_by_transits(**rows), 12.5)


def test_the_rate_and_its_epoch():
    rows = usual()
    time = rows["time"] - (rows["time"] - rows["time"][0]) * 1e-3
    rate = 1e-3 / (1 - 1e-3) * u.one
    clock = dataclasses.replace(rows["clock"], rate=rate, epoch=time[0])
    assert_true(time_by_transits(**rows | {"time": time, "clock": clock}))


@pytest.mark.parametrize("hours", [5, -11])
def test_a_clock_hours_out(hours):
    rows = night(correction=hours * 3600.0)
    result = time_by_transits(**rows)
    assert_true(result, hours * 3600)
    assert f"about {abs(hours)}h out" in " ".join(result.warnings)


def test_circumpolar_stars_alone_need_their_culmination_if_the_clock_is_far_out():
    rows = night(dec=np.linspace(60, 80, 10), correction=5 * 3600.0)
    with pytest.raises(AmbiguityError, match="Give the culmination"):
        time_by_transits(**rows)
    assert_true(time_by_transits(**rows, culmination=["", "upper"] + [""] * 8), 18000)


@pytest.mark.parametrize("sky", [NORTH, SOUTH])
def test_incomplete_transits(sky):
    rows, star = by_wires(sky)
    result = time_by_transits(**rows, reticle=RETICLE)
    assert_true(result)
    assert result.residuals["group"].tolist() == star.tolist()
    # Three wires of five have 0.86 of the weight (§105), and 78° has 0.12.
    assert result.residuals["weight"][0] == pytest.approx(0.86 * 0.122, abs=0.001)


def test_intervals_found_from_the_night_take_in_the_refraction():
    result = time_by_transits(**by_wires(air=True)[0])
    assert_true(result)
    assert "found from these transits" in " ".join(result.warnings)
    # The air shrinks a horizontal arc by its refractivity, 0.00028.
    first = result.worksheet["Interval, i"][0].to_value(S)
    assert first == pytest.approx(15.237 * 1.00028, abs=0.0002)


def test_the_means_of_the_wires_give_the_same():
    rows, star = by_wires()
    first = np.unique(star, return_index=True)[1]
    means = rows | {
        "body": rows["body"][first],
        "time": np.bincount(star, rows["time"].value) / np.bincount(star) * u.s,
        "clamp": CLAMP,
        "wire": [" ".join(map(str, rows["wire"][star == k])) for k in range(10)],
    }
    assert_true(time_by_transits(**means, reticle=RETICLE))
    with pytest.raises(GeometryError, match="do not determine the wire intervals"):
        time_by_transits(**means)


def test_a_wire_of_no_weight_is_left_out_of_its_transit():
    rows, star = by_wires()
    slip = np.isin(np.arange(star.size), (4, 0, 1, 2))
    rows = rows | {"time": rows["time"] + slip * 10 * u.s, "weights": 1.0 - slip}
    result = time_by_transits(**rows, reticle=RETICLE)
    assert_true(result)
    assert result.residuals["wire_residual"][4].value == pytest.approx(10, abs=SECONDS)
    assert not result.residuals["weight"][slip].any()


def test_one_wire_throughout_is_its_own_middle():
    result = time_by_transits(**usual(), wire="III")
    assert_true(result)
    assert "same wire" in " ".join(result.warnings)


def test_given_constants_are_used_and_have_no_error():
    result = time_by_transits(**usual(), azimuth=-0.9 * S, collimation=0.4 * S)
    assert_true(result)
    assert result.azimuth_constant.standard_error is None
    wrong = time_by_transits(**usual(), azimuth=0 * S)
    assert abs(in_seconds(wrong.clock_correction) - 876.5) > 0.05


def test_one_star_with_known_constants():
    rows = usual()
    one = rows | {name: rows[name][1] for name in ("body", "time", "clamp")}
    result = time_by_transits(**one, azimuth=-0.9 * S, collimation=0.4 * S)
    assert_true(result)
    assert result.clock_correction.standard_error is None
    with pytest.raises(GeometryError, match="1 transit cannot determine the azimuth"):
        time_by_transits(**one)


def test_the_level_is_solved_for_only_if_the_azimuth_is_known():
    rows = usual() | {"level": None}
    result = time_by_transits(**rows, azimuth=-0.9 * S)
    assert in_seconds(result.level_constant) == pytest.approx(0.3, abs=SECONDS)
    with pytest.raises(GeometryError, match=r"the level constant.*Read the level"):
        time_by_transits(**rows)


def test_the_level_is_interpolated_but_not_across_a_reversal():
    level = np.array([0.1, 0.1, 0.2, 0.3, 0.3, -0.4, -0.4, -0.3, -0.2, -0.1])
    rows = night(instrument=Instrument(level=level))
    unread = np.isin(np.arange(10), (0, 2, 4, 5, 7, 8))
    assert_true(time_by_transits(**rows | {"level": Masked(level * S, unread)}))
    with pytest.raises(RangeError, match="not read") as caught:
        time_by_transits(**rows | {"level": Masked(level * S, CLAMP == "E")})
    assert (caught.value.row, caught.value.key) == (5, "level")


def test_flexure_and_pivots():
    rows = night(SOUTH, Instrument(droop=0.7))
    assert_true(time_by_transits(**rows, flexure=0.5 * S, pivot_inequality=0.2 * S))
    result = time_by_transits(**rows, flexure=None)
    assert_true(result)
    assert in_seconds(result.flexure) == pytest.approx(0.7, abs=SECONDS)


def test_personal_equation():
    second = np.arange(10) % 2
    rows = night(keeps="mean", late=0.8 * second)
    assert_true(time_by_transits(**rows, personal_equation=-0.8 * second * u.s))
    result = time_by_transits(**rows, observer=np.where(second, "Bessel", "Struve"))
    assert_true(result)
    assert in_seconds(result.personal_equation) == pytest.approx(-0.8, abs=SECONDS)
    assert "added to the times of Bessel" in " ".join(result.warnings)


def test_the_sun_is_timed_by_its_centre():
    noon = np.round(START) - NORTH.longitude / 360
    rows = observe(NORTH, Instrument(), "Sun", noon, "E", keeps="mean", correction=9.0)
    known = {"level": 0.3 * S, "azimuth": -0.9 * S, "collimation": 0.4 * S}
    assert_true(time_by_transits(**rows, **known), 9.0)


PAIRS = ["a", "", "", "", "a", "", "", "b", "", "b"]


@pytest.mark.parametrize("sky", [NORTH, SOUTH])
def test_pairs_follow_an_azimuth_that_changes_on_reversal(sky):
    rows = night(sky, Instrument(azimuth=np.where(CLAMP == "W", -0.9, 1.5)))
    result = time_by_transits(**rows, collimation=0.4 * S, pair=PAIRS)
    assert_true(result, azimuth=0.3)
    assert in_seconds(result.azimuth_west) == pytest.approx(-0.9, abs=SECONDS)
    assert in_seconds(result.azimuth_east) == pytest.approx(1.5, abs=SECONDS)


def test_one_pair_serves_both_clamps():
    result = time_by_transits(**usual(), collimation=0.4 * S, pair=PAIRS[:5] + [""] * 5)
    assert_true(result)
    assert "azimuth_west" not in result
    assert "One azimuth constant" in " ".join(result.warnings)


@pytest.mark.parametrize("sky", [NORTH, SOUTH])
def test_azimuth_by_star_pairs_needs_the_clock_only_within_a_pair(sky):
    rows, star = by_wires(sky)
    rows = rows | {"time": rows["time"] + (star > 4) * 3 * u.s, "reticle": RETICLE}
    result = azimuth_by_star_pairs(**rows, collimation=0.4 * S, pair=star // 5)
    assert in_seconds(result.azimuth_constant) == pytest.approx(-0.9, abs=SECONDS)


def test_azimuth_by_star_pairs_refuses_what_it_cannot_use():
    with pytest.raises(RangeError, match="in no pair"):
        azimuth_by_star_pairs(**usual(), collimation=0.4 * S, pair=PAIRS)
    with pytest.raises(RangeError, match="wire intervals"):
        azimuth_by_star_pairs(**usual(), collimation=0.4 * S, wire="I")
    with pytest.raises(GeometryError, match="azimuth constant"):
        azimuth_by_star_pairs(**night(dec=np.full(10, 20)), collimation=0.4 * S)
    with pytest.warns(WeakGeometryWarning, match="azimuth constant"):
        azimuth_by_star_pairs(**night(dec=np.linspace(20, 25, 10)), collimation=0.4 * S)


def test_one_clamp_names_the_collimation():
    rows = night(clamp=np.full(10, "E"))
    with pytest.warns(WeakGeometryWarning, match="collimation constant"):
        assert_true(time_by_transits(**rows))
    assert_true(time_by_transits(**rows, collimation=0.4 * S))


def test_one_declination_names_the_azimuth():
    with pytest.raises(GeometryError, match="determine the azimuth constant") as caught:
        time_by_transits(**night(dec=np.full(10, 20)))
    assert "collimation" not in str(caught.value)
    with pytest.warns(WeakGeometryWarning, match="azimuth constant"):
        time_by_transits(**night(dec=np.linspace(20, 25, 10)))


def test_one_clamp_and_one_declination_name_both():
    with pytest.raises(GeometryError, match="azimuth constant and the collimation"):
        time_by_transits(**night(dec=np.full(10, 20), clamp=np.full(10, "W")))


def test_a_slip_shows_in_its_own_residual():
    rows = usual()
    slip = (np.arange(10) == 3) * u.s
    late = time_by_transits(**rows | {"time": rows["time"] + 0.5 * slip}).residuals
    assert late["residual"].argmax() == 3
    with pytest.warns(RangeWarning, match="transits disagree"):
        time_by_transits(**rows | {"time": rows["time"] + 60 * slip})
    with pytest.raises(GeometryError, match="from its culmination") as caught:
        time_by_transits(**rows | {"time": rows["time"] + 3600 * slip})
    assert (caught.value.row, caught.value.key) == (3, "time")


def test_masked_rows_are_left_out():
    rows, star = by_wires()
    time = Masked(rows["time"], star == 3)
    result = time_by_transits(**rows | {"time": time}, reticle=RETICLE)
    assert_true(result)
    assert result.residuals["row"].tolist() == np.flatnonzero(star != 3).tolist()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"clamp": "N"}, "clamp cannot be"),
        ({"clamp": ["W", "E"]}, "2 of clamp"),
        ({"time": "11h", "body": "Vega"}, "one time but 10 of clamp"),
        ({"level": 0.3}, "level needs a unit"),
        ({"level": 20 * u.deg}, "between -5° and 5°"),
        ({"weights": np.zeros(10)}, "any weight"),
        ({"body": "Moon"}, "moon culminations"),
        ({"location": EarthLocation(lon=-83.7, lat=-42.3)}, "below the horizon"),
        ({"culmination": ["upper"] * 10}, "from its culmination"),
        ({"reticle": RETICLE}, "not the wire of each time"),
        ({"reticle": [1, 0, -1] * S, "wire": 2}, "must be a Reticle"),
        ({"reticle": RETICLE, "wire": 3, "middle_wire": 3}, "Remove it"),
        ({"observer": "Bessel"}, "two observers"),
        ({"pair": PAIRS}, "Give the collimation constant"),
        ({"pair": PAIRS, "azimuth": 0 * S}, "azimuth constant is given"),
        ({"pair": ["a"] + [""] * 9, "collimation": 0 * S}, "only one star"),
        ({"pair": "", "collimation": 0 * S}, "do not determine the azimuth"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(CampbellError, match=message):
        time_by_transits(**usual() | changes)


def test_stated_errors_cover_the_truth_as_students_t_says():
    rng, rows = np.random.default_rng(105), usual()
    # Fixed places spare the cost of the almanac, and make any system consistent.
    sheet = time_by_transits(**rows).worksheet
    ra = sheet["Right ascension"] - LOWER * 12 * u.hourangle
    rows = rows | {
        "body": Body("", ra=ra, dec=sheet["Declination"]),
        "system": "newcomb",
    }
    exact = time_by_transits(**rows)
    sigma = np.hypot(0.063, 0.036 * np.tan(np.radians(DEC))) * u.s
    ratios = []
    for _ in range(120):
        time = rows["time"] + sigma * rng.normal(size=10)
        result = time_by_transits(**rows | {"time": time})
        ratios.append(
            [
                float((x.value - exact[k].value) / x.standard_error)
                for k, x in result.items()
            ]
        )
    # With 7 degrees of freedom 65% are within one error; 120 trials give ±4.4%.
    assert (np.abs(ratios) < 1).mean(axis=0) == pytest.approx([0.65] * 3, abs=0.12)
