import dataclasses

import astropy.units as u
import numpy as np
import pytest
from screws import assert_covers
from sky import Sky, as_time, days

from campbell_astro import Clock
from campbell_astro.errors import (
    AmbiguityError,
    GeometryError,
    RangeError,
    RangeWarning,
)
from campbell_astro.instruments import chronometer

SKY = Sky(-33.9, 18.5)
DAYS = np.array([0, 1.1, 3.9, 5, 9])
DAILY = u.s / u.day
DATES = ["1891 March 25", "1891 April 4"]
# The two kinds of time are related by ERFA on both sides; the rest is rounding.
SECONDS = 1e-4


def rated(noise=0.0):
    corrections = (-40 - 2.5 * DAYS + noise) * u.s
    return chronometer.rate_by_corrections(as_time(days(1891) + DAYS), corrections)


def test_rate_from_instants():
    result = rated()
    assert result.clock_rate.value.to_value(DAILY) == pytest.approx(-2.5)
    rate, correction = result.clock_rate.value, result.clock_correction.value
    first = chronometer.correction_at(
        as_time(days(1891)), correction, rate, result.obstime
    )
    assert first.value == pytest.approx(-40)


def test_errors_of_a_rate_cover_the_truth():
    results = [rated(row) for row in np.random.default_rng(64).normal(0, 0.2, (120, 5))]
    assert_covers([x.clock_rate for x in results], -2.5 * DAILY, 3)
    assert_covers([x.clock_correction for x in results], (-40 - 2.5 * 3.8) * u.s, 3)


def book_rate(dates=DATES, **clock):
    clock = Clock(dates, day="astronomical", **clock)
    return chronometer.rate_by_corrections("11h", ["10s", "20s"], clock=clock)


def test_a_rate_carried_far_is_doubted():
    with pytest.warns(RangeWarning, match="26 days beyond"):
        result = book_rate(epoch="11h", epoch_date="1891 April 30")
    assert result.clock_correction.value.value == pytest.approx(46)


@pytest.mark.parametrize(
    ("clock", "error", "match"),
    [
        ({"epoch": "13h"}, AmbiguityError, "Give both"),
        ({"epoch_date": DATES[0]}, AmbiguityError, "not its hour"),
        ({"correction": "1s"}, AmbiguityError, "being sought"),
        ({"epoch": "1h", "epoch_date": DATES}, RangeError, "one epoch"),
        ({"dates": DATES[0]}, GeometryError, "two different times"),
    ],
)
def test_bad_rates(clock, error, match):
    with pytest.raises(error, match=match):
        book_rate(**clock)


def test_beats_coincide_when_sidereal_time_has_gained_one():
    interval = chronometer.coincidence_interval("0.4s").value
    start, end = SKY.sidereal(np.array([0, interval - 0.4]) / 86400)
    assert end - start == pytest.approx(interval, abs=1e-5)  # nutation moves it less
    with pytest.raises(RangeError, match="above zero"):
        chronometer.coincidence_interval("0s")


@pytest.mark.parametrize("day", ["astronomical", "civil"])
@pytest.mark.parametrize(
    ("standard", "other"),
    [
        ("mean", "sidereal"),
        ("sidereal", "mean"),
        ("sidereal", "greenwich"),
        ("mean", "mean"),
    ],
)
def test_comparisons_through_a_day(standard, other, day):
    elapsed = np.linspace(0, 0.96, 9)  # both clocks pass 0h
    ut = days(1891.3) + elapsed
    clock, time = SKY.clock(ut, standard, correction=-75.0, day=day)
    _, compared = SKY.clock(ut, other, correction=990.0, day=day)
    compared = (compared - 3 * (elapsed - 0.48) * u.s) % (24 * u.h)
    result = chronometer.correction_by_comparison(
        time,
        compared,
        SKY.location,
        keeps=other,
        clock=clock,
        rate=3 * DAILY,
        system="iau2006",
    )
    assert result.clock_correction.value.value == pytest.approx(990, abs=SECONDS)
    assert np.abs(result.residuals["residual"].value).max() < SECONDS
    assert abs(result.obstime - as_time(ut.mean())) < 1 * u.ms


def test_a_comparison_with_true_instants_and_a_late_reading():
    ut = days(2010) + np.array([0, 0.002, 0.004])
    compared = (SKY.sidereal(ut) - 5 + [0, 0, 0.3]) * u.s
    result = chronometer.correction_by_comparison(
        as_time(ut), compared, SKY.location, keeps="sidereal", system="iau2006"
    )
    assert result.clock_correction.value.value == pytest.approx(4.9, abs=SECONDS)
    assert result.clock_correction.standard_error.value == pytest.approx(
        0.1, abs=SECONDS
    )
    assert result.residuals["residual"][2].value == pytest.approx(0.2, abs=SECONDS)


def test_the_wrong_kind_of_clock_is_mentioned():
    clock, time = SKY.clock(days(1891.5), "sidereal")
    clock = dataclasses.replace(clock, keeps="mean")
    result = chronometer.correction_by_comparison(
        time, time, SKY.location, keeps="sidereal", clock=clock
    )
    assert "what each clock keeps" in result.warnings[0]
