"""The wires, pivots, collimation, mire and personal equation, against the truth."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from sky import Sky, days
from transit_sky import (
    IN_AIR,
    INTERVALS,
    RAD,
    Instrument,
    S,
    culminating,
    in_seconds,
    observe,
)

from campbell_astro.errors import CampbellError, GeometryError, RangeError
from campbell_astro.instruments import transit

# What the reductions are required to meet on a perfect sky.
SECONDS = 0.002
START = days(1891.15)
BOTH = np.array(list("WWEE"))

everywhere = pytest.mark.parametrize("sky", [Sky(42.3, -83.7), Sky(-33.9, 18.5)])
both_passages = pytest.mark.parametrize("lower", [False, True])


def near(value):
    return pytest.approx(value, abs=SECONDS)


def intervals(result):
    return transit.Reticle.from_reduction(result).intervals.to_value(S)


@pytest.mark.parametrize("direction", [1, -1])
def test_intervals_by_the_micrometer_whichever_way_it_reads(direction):
    turns = np.tile(25 + direction * INTERVALS / 3, 2) + np.repeat([0.01, -0.01], 5)
    result = transit.wire_intervals_by_micrometer(
        np.tile([1.0, 2, 3, 4, 5], 2), turns, revolution="3s"
    )
    assert intervals(result) == near(INTERVALS)
    assert in_seconds(result.mean_interval) == near(0.003)
    # Each mean of two settings is good to 0.03 s, and an interval to √2 times that.
    assert result.interval_1.standard_error.to_value(S) == near(0.03 * 2**0.5)
    assert result.mean_interval.standard_error.to_value(S) == near(0.03 * 20**0.5 / 5)


@everywhere
@both_passages
def test_intervals_by_transits(sky, lower):
    # Two incomplete transits, one with each clamp, of an instrument 10′ out.
    star, wire = np.repeat([0, 1], 4), [1, 2, 3, 4, 5, 4, 3, 1]
    ut, clamp = START + star / 10, np.where(star, "E", "W")
    stars = culminating(sky, ut, np.where(star, 86, 88.5), lower)
    instrument = Instrument(azimuth=40, air=False)
    rows = observe(sky, instrument, stars, ut, clamp, wire, keeps="mean")
    known = {"azimuth": 40 * S, "level": 0.3 * S, "collimation": 0.4 * S}
    result = transit.wire_intervals_by_transits(**rows, **known)
    assert intervals(result) == near(INTERVALS)
    assert (
        np.abs(intervals(transit.wire_intervals_by_transits(**rows)) - INTERVALS).max()
        > 0.01
    )


@pytest.mark.parametrize(
    ("wire", "turns", "options", "message"),
    [
        ([1, 2, 3, 4], [1, 2, 3, 4], {}, "none is in the middle"),
        ([1, 3], [1, 3], {}, "need the middle wire, II"),
        ([1, 2, 3], [1, 3, 2], {}, "II and III are out of order"),
        (["I-II", "III"], [1, 3], {}, "Only one wire"),
        (["I", "all"], [1, 3], {}, "how many wires"),
        (["I", "B"], [1, 3], {}, "Cannot read 'B'"),
        (["I I"], [1], {}, "twice"),
        ([1, 2, 3], [1, 2, 3], {"weights": 0}, "any weight"),
    ],
)
def test_bad_wires(wire, turns, options, message):
    with pytest.raises(CampbellError, match=message):
        transit.wire_intervals_by_micrometer(wire, turns, revolution="3s", **options)


def pivots(level_v, bearing_v, piers=0.0):
    """Circles in V's, 0.8 m apart: the tilts of the level and of the axis, W and E."""
    radii = np.array([0.02, 0.02 + 3e-6])  # at the clamp, and at the other end

    def tilt(heights):
        return (piers + np.array([1, -1]) * (heights[0] - heights[1])) / 0.8 / RAD

    centres = radii / np.sin(np.radians(bearing_v / 2))
    return tilt(centres + radii / np.sin(np.radians(level_v / 2))), tilt(centres)


@pytest.mark.parametrize("angles", [(90, 90), (60, 110)])
def test_pivots_by_the_level(angles):
    shown, true = pivots(*angles, piers=2e-5)
    unequal = {"level_angle": "60°", "bearing_angle": "110°"} if angles[0] == 60 else {}
    result = transit.pivots_by_level(shown * S, clamp=["W", "E"], **unequal)
    assert [in_seconds(result.level_west), in_seconds(result.level_east)] == near(true)
    p = result.pivot_inequality.value
    found = transit.level_constant(shown * S, clamp=["west", "e"], pivot_inequality=p)
    assert found.to_value(S) == near(true)


def test_many_determinations_of_the_pivots_have_the_error_of_their_mean():
    rng = np.random.default_rng(94)
    shown = np.array([pivots(90, 90, piers)[0] for piers in rng.normal(0, 1e-4, 22)])
    shown += rng.normal(0, 0.02, shown.shape)
    result = transit.pivots_by_level(
        shown.ravel() * S, clamp=["W", "E"] * 22, pair=np.arange(44) // 2
    )
    each = np.diff(shown) / 4
    assert list(result) == ["pivot_inequality"]
    assert in_seconds(result.pivot_inequality) == pytest.approx(each.mean())
    error = result.pivot_inequality.standard_error.to_value(S)
    assert error == pytest.approx(each.std(ddof=1) / 22**0.5)


SPHEROMETER = {"pitch": 0.5 * u.mm, "axis_length": 0.8 * u.m, "angle": 70 * u.deg}


def test_pivots_by_the_spherometer():
    radii = np.array([20, 20.003])
    turns = (radii / np.sin(np.radians(35)) + radii) / 0.5  # vertex to far side
    shown, true = pivots(70, 70)
    result = transit.pivots_by_spherometer(*turns, **SPHEROMETER)
    assert in_seconds(result.pivot_inequality) == near(true[0] - shown[0])


def test_bad_pivots():
    with pytest.raises(GeometryError, match="pivot inequality needs"):
        transit.pivots_by_level([1, 2] * S, clamp="W")
    with pytest.raises(CampbellError, match="Give both"):
        transit.pivots_by_level([1, 2] * S, clamp=["W", "E"], level_angle="90°")
    with pytest.raises(RangeError, match="between 0° and 180°"):
        transit.pivots_by_spherometer(1, 2, **SPHEROMETER | {"angle": "180°"})
    with pytest.raises(RangeError, match="pitch must be above zero"):
        transit.pivots_by_spherometer(1, 2, **SPHEROMETER | {"pitch": 0 * u.mm})


@pytest.mark.parametrize("azimuth", [0.001, np.pi + 0.001])
def test_collimation_by_a_mark(azimuth):
    distance = Instrument().distance(erfa.s2c(azimuth, 0.01), BOTH) * S
    result = transit.collimation_by_mark(distance, clamp=BOTH)
    assert in_seconds(result.collimation_constant) == near(0.4)
    with pytest.raises(GeometryError, match="collimation constant needs"):
        transit.collimation_by_mark(distance, clamp=BOTH, weights=[1, 1, 0, 0])


@pytest.mark.parametrize("clamp", ["W", "E"])
def test_collimation_by_two_collimators(clamp):
    line = erfa.s2c(0.0004, 0.0)
    distance = Instrument().distance([line, -line], clamp) * S
    result = transit.collimation_by_collimators(
        distance, collimator=["north", "south"], clamp=clamp
    )
    assert in_seconds(result.collimation_constant) == near(0.4)
    with pytest.raises(GeometryError, match="both collimators"):
        transit.collimation_by_collimators(distance, collimator="north", clamp=clamp)


def test_the_nadir():
    # The pivots lower the clamp's end by 0.1 s, so that p is +0.1 s.
    instrument = Instrument(droop=-0.1)
    ends = instrument.clamp_end(BOTH)
    down = erfa.pn([0, 0, -1] + ends * ends[:, 2:])[1]
    sight = down * np.cos(0.4 * RAD) - ends * np.sin(0.4 * RAD)
    distance = instrument.distance(sight * [-1, -1, 1], BOTH) * S

    result = transit.collimation_by_nadir(distance, clamp=BOTH, pivot_inequality="0.1s")
    assert [in_seconds(found) for found in result.values()] == near([0.4, 0.2, 0.4])
    result = transit.collimation_by_nadir(
        distance[2:], clamp="E", level="0.5s", pivot_inequality="0.1s"
    )
    assert in_seconds(result.collimation_constant) == near(0.4)
    result = transit.level_by_nadir(distance[2:], clamp="E", collimation="0.4s")
    assert in_seconds(result.level_constant) == near(0.4)
    with pytest.raises(GeometryError, match="or else the level"):
        transit.collimation_by_nadir(distance[2:], clamp="E")
    with pytest.raises(RangeError, match="changes on reversal"):
        transit.level_by_nadir(distance, clamp=BOTH, collimation="0.4s")


@everywhere
@both_passages
def test_collimation_by_a_star(sky, lower):
    level, ut = np.array([0.3, 0.3, -0.5, -0.5]), np.full(4, START)
    wire = [5, 4, 4, 5] if lower else [1, 2, 2, 1]
    stars = culminating(sky, ut, 88.7, lower)
    rows = observe(sky, Instrument(level=level), stars, ut, BOTH, wire, correction=99.0)
    rows |= {"level": level * S, "reticle": IN_AIR}
    result = transit.collimation_by_star(**rows)
    assert in_seconds(result.collimation_constant) == near(0.4)
    with pytest.raises(GeometryError, match="collimation constant needs"):
        transit.collimation_by_star(**rows, weights=[1, 1, 0, 0])
    with pytest.raises(RangeError, match="reticle are needed"):
        transit.collimation_by_star(**rows | {"reticle": None})


@pytest.mark.parametrize(
    ("side", "azimuth"), [("north", 359.98), ("north", 0.02), ("south", 180.03)]
)
def test_the_mire(side, azimuth):
    mire = erfa.s2c(np.radians(azimuth), np.radians(8))
    distance = Instrument().distance(mire, BOTH) * S
    known = {"clamp": BOTH, "collimation": "0.4s", "level": "0.3s", "altitude": "8°"}
    result = transit.azimuth_by_mire(distance, mire_azimuth=azimuth * u.deg, **known)
    assert in_seconds(result.azimuth_constant) == near(-0.9)
    result = transit.mire_by_azimuth(distance, azimuth="-0.9s", side=side, **known)
    assert in_seconds(result.mire_azimuth) == near(azimuth * 240)

    # A measure that is too great has a positive residual.
    distance[0] += 0.1 * S
    for result in (
        transit.azimuth_by_mire(distance, mire_azimuth=azimuth * u.deg, **known),
        transit.mire_by_azimuth(distance, azimuth="-0.9s", side=side, **known),
    ):
        assert result.residuals["residual"][0].to_value(S) == near(0.075)
    with pytest.raises(RangeError, match="not in the meridian"):
        transit.azimuth_by_mire(distance, mire_azimuth="90°", **known)


@everywhere
def test_personal_equation_by_shared_wires(sky):
    star, wire = np.repeat([0, 1], 4), np.tile([1, 2, 4, 5], 2)
    second = np.array([0, 0, 1, 1, 1, 1, 0, 0])
    ut = START + star / 200
    stars = culminating(sky, ut, 10 + 30 * star)
    rows = observe(sky, Instrument(), stars, ut, "W", wire, late=0.3 * second)
    rows |= {"reticle": IN_AIR}
    result = transit.personal_equation_by_wires(**rows, observer=second)
    assert in_seconds(result.personal_equation) == near(-0.3)
    with pytest.raises(GeometryError, match="shared"):
        transit.personal_equation_by_wires(**rows, observer=star)
    with pytest.raises(RangeError, match="are needed"):
        transit.personal_equation_by_wires(**rows, observer=None)


def test_personal_equation_by_a_machine():
    true = np.array([86399.9, 20, 40, 60]) * u.s
    noted = np.array([0.1, 20.4, 39.8, 59.6]) * u.s
    result = transit.personal_equation_by_machine(noted[:2], true[:2])
    assert in_seconds(result.personal_equation) == near(-0.3)
    result = transit.personal_equation_by_machine(noted, true, observer=list("BBAA"))
    assert [in_seconds(found) for found in result.values()] == near([0.6, -0.3, 0.3])
    assert result.personal_equation.standard_error.value == near(0.1 * 2**0.5)
    with pytest.raises(RangeError, match="no personal equation"):
        transit.personal_equation_by_machine(noted + 1 * u.min, true)
