import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked
from circle_sky import NORTH, Circle
from sky import Sky

from campbell_astro.errors import AmbiguityError, GeometryError, RangeError
from campbell_astro.instruments.meridian_circle import (
    circle_reading,
    flexure_by_collimators,
    flexure_correction,
    graduation_by_comparison,
    graduation_by_microscopes,
    interpolate_graduation,
    revolution_by_collimator,
    zenith_by_nadir,
)

# These are exact but for rounding, in arcseconds.
ROUNDING = 1e-6


def close(angle, arcsec, tolerance=ROUNDING):
    difference = (angle.to_value(u.arcsec) - arcsec + 648_000) % 1_296_000 - 648_000
    return np.all(np.abs(difference) < tolerance)


def test_four_microscopes_remove_the_eccentricity():
    # Where rays from a point off the centre of the circle meet its rim.
    true, centre = np.radians([[10.0], [133.5]]), 8e-5 * np.exp(0.7j)
    rays = np.exp(1j * (true + np.arange(4) * np.pi / 2))
    across = (centre / rays).imag
    rim = rays * (np.sqrt(1 - across**2) + 1j * across)
    each = np.angle(rim / rays) * u.rad + 50 * u.arcsec
    assert np.ptp(each[0]) > 10 * u.arcsec
    found = circle_reading(true[:, 0] * u.rad - 50 * u.arcsec, each)
    assert close(found, np.degrees(true[:, 0]) * 3600)


def test_runs_count_from_the_line_or_from_between_two():
    # A screw that reads 1% short, 30″ past a line and so 90″ short of the next.
    runs, one = 60 / 99 * u.arcsec, 29.7 * u.arcsec
    assert close(circle_reading("0°", one, runs=runs), 30)
    both = [29.7, 120 - 89.1] * u.arcsec
    assert close(circle_reading("0°", both, runs=runs, spacing="2′"), 30)


def test_a_masked_microscope_masks_its_reading():
    each = Masked([[1, 3], [1, 3]] * u.arcsec, [[False, False], [True, False]])
    found = circle_reading("5°", each)
    assert list(found.mask) == [False, True]


def test_microscopes_on_different_minutes_are_refused():
    with pytest.raises(RangeError, match="same minute"):
        circle_reading("5°", [59.5, 0.4] * u.arcsec)


def test_nadir_across_zero_with_the_micrometer():
    # The wire meets its image at 17.0 when the circle reads 0°0′1″.
    turns = np.array([16.9, 17.2, 16.96])
    reading = (1 + (turns - 17) * 48.1) * u.arcsec % (360 * u.deg)
    screw = {"micrometer": turns - 0.03, "opposite": turns + 0.03}
    result = zenith_by_nadir(reading, **screw, micrometer_zero=17, revolution="48″.1")
    assert close(result.nadir_reading.value, 1)
    assert close(result.zenith_reading.value, 648_001)
    assert close(result.residuals["residual"], 0)

    plain = zenith_by_nadir(reading, **screw)
    assert float(plain.micrometer_zero.value) == pytest.approx(17.02)
    assert close(plain.nadir_reading.value, 1 + 0.02 * 48.1)
    assert "No revolution" in plain.warnings[0]


def test_nadir_with_a_fixed_wire():
    result = zenith_by_nadir([10, 13] * u.arcsec, weights=[2, 1])
    assert close(result.nadir_reading.value, 11)
    assert "micrometer_zero" not in result
    with pytest.raises(AmbiguityError, match="micrometer"):
        zenith_by_nadir("10°", revolution="48″")
    with pytest.raises(AmbiguityError, match="revolution"):
        zenith_by_nadir("10°", micrometer=17.1, micrometer_zero=17)
    with pytest.raises(RangeError, match="each position"):
        zenith_by_nadir(["10°", "190°"])


@pytest.mark.parametrize("value", [48.1, -20.5])
def test_revolution_on_several_arcs(value):
    turns, series = np.tile([12.0, 22.0, 17.5], 2), np.repeat(["a", "b"], 3)
    start = np.where(series == "a", 0, 200) * u.deg
    reading = (start + (turns - 17) * value * u.arcsec) % (360 * u.deg)
    result = revolution_by_collimator(reading, turns, series=series)
    assert close(result.revolution.value, value)
    with pytest.raises(RangeError, match="new series"):
        revolution_by_collimator(reading, turns)
    with pytest.raises(GeometryError, match="the revolution"):
        revolution_by_collimator(reading[:2], [17, 17])


@pytest.mark.parametrize("increasing", ["north", "south"])
@pytest.mark.parametrize("east", [True, False, np.array([True, True, False, False])])
def test_flexure_of_a_sagging_tube(increasing, east):
    circle = Circle(Sky(0, 0), flexure=1.7, index=88.0, increasing=increasing)
    reading = circle.reading_of(np.outer([1, -1, -1, 1], NORTH), east) * u.deg
    result = flexure_by_collimators(
        reading,
        collimator=["north", "south", "south", "north"],
        circle=np.where(east, "E", "W"),
        increasing=increasing,
    )
    assert close(result.flexure.value, 1.7)
    zenith = circle.reading_of(np.array([0, 0, 1.0]), east) * u.deg
    arc = reading + flexure_correction(reading, zenith, result.flexure.value) - zenith
    assert close(2 * arc, 648_000)


def test_flexure_needs_two_collimators():
    with pytest.raises(GeometryError, match="both collimators"):
        flexure_by_collimators(["45°", "45°"], collimator="north", circle="east")
    with pytest.raises(RangeError, match="Check the collimator"):
        flexure_by_collimators(
            ["45°", "45°"], collimator=["north", "south"], circle="east"
        )


def comparisons(corrections, sense=1, noise=0.0, seed=122):
    """Every line of two circles against every other, read by four microscopes."""
    random, count = np.random.default_rng(seed), corrections.shape[1]
    series, line = np.divmod(np.arange(count * count * 4), count * 4)
    lines = line, sense * (line + series)
    # Neither the telescope nor the movable circle is set exactly.
    pointing = random.normal(0, 20, line.size)
    angles = pointing, sense * (pointing + random.normal(0, 20, count)[series])
    readings = [
        (number * 324_000 / count + angle - correction[number % count]) * u.arcsec
        + random.normal(0, noise, line.size) * u.arcsec
        for number, angle, correction in zip(lines, angles, corrections, strict=True)
    ]
    return *(x % (360 * u.deg) for x in readings), series


@pytest.mark.parametrize("sense", [1, -1])
def test_graduation_of_two_circles(sense):
    true = np.array([[0, 0.3, -0.5, 0.2], [0, -0.1, 0.4, 0.7]])
    *rows, series = comparisons(true, sense)
    result = graduation_by_comparison(*rows, series=series, spacing="22°30′")
    assert list(result)[:3] == ["fixed_22d30m", "fixed_45d", "fixed_67d30m"]
    found = u.Quantity([estimate.value for estimate in result.values()])
    assert close(found, true[:, 1:].ravel())


def test_errors_of_graduation_cover_the_truth():
    true, ratios = np.zeros((2, 3)), []
    for seed in range(100):
        *rows, series = comparisons(true, noise=0.2, seed=seed)
        found = graduation_by_comparison(
            *rows, series=series, spacing="30°"
        ).movable_30d
        ratios.append(abs(found.value / found.standard_error))
    # Student's t for 29 degrees of freedom; 0.14 is three sigmas for 100 trials.
    assert np.mean(np.array(ratios) < 1) == pytest.approx(0.674, abs=0.14)


def test_programs_that_cannot_give_the_graduation():
    fixed, movable, series = comparisons(np.zeros((2, 2)))
    for options, words in (
        ({"spacing": "40°"}, "does not divide"),
        ({"spacing": "0°"}, "does not divide"),
        ({"spacing": "30°"}, "other lines"),
        ({"spacing": "45°", "microscope_count": 0}, "microscopes"),
    ):
        with pytest.raises(RangeError, match=words):
            graduation_by_comparison(fixed, movable, series=series, **options)
    with pytest.raises(RangeError, match="turned together"):
        graduation_by_comparison(fixed, movable, series=1, spacing="45°")
    with pytest.raises(GeometryError, match="fixed_45d and movable_45d"):
        graduation_by_comparison(fixed[:8], movable[:8], series=1, spacing="45°")
    with pytest.raises(GeometryError, match="No series"):
        graduation_by_comparison(
            fixed[::4], movable[::4], series=series[::4], spacing="45°"
        )


def one_circle(arcs, count=4):
    """A circle with every 15° line misplaced, read all round with an extra pair."""
    random = np.random.default_rng(122)
    misplaced = random.normal(0, 0.5, 24)
    series, line = np.divmod(np.arange(24 * len(arcs)), 24)
    pointing = random.normal(0, 20, line.size)

    def read(lines, number, aside):
        seen = (lines[:, None] + np.arange(number) * 24 // number) % 24
        # A line that lies too far on is reached late, so the reading is too small.
        seconds = lines * 54_000 + pointing + aside - misplaced[seen].mean(axis=1)
        return seconds % 1_296_000 * u.arcsec

    extra = read(line + np.array(arcs)[series], 2, 11.0 - 30 * series)
    true = misplaced.reshape(count, -1).mean(axis=0)
    return read(line, count, 0.0), extra, series, true[1:] - true[0]


@pytest.mark.parametrize(("arcs", "count"), [([1], 4), ([3, 2], 4), ([5], 2), ([1], 6)])
def test_graduation_of_one_circle(arcs, count):
    *rows, series, true = one_circle(arcs, count)
    result = graduation_by_microscopes(
        *rows, series=series, spacing="15°", microscope_count=count
    )
    assert next(iter(result)) == "correction_15d"
    assert close(u.Quantity([found.value for found in result.values()]), true)


def test_programs_that_cannot_give_the_graduation_of_one_circle():
    with pytest.raises(GeometryError, match="correction_15d"):
        graduation_by_microscopes(*one_circle([3])[:2], spacing="15°")
    with pytest.raises(RangeError, match="new series"):
        graduation_by_microscopes(*one_circle([3, 2])[:2], spacing="15°")
    with pytest.raises(RangeError, match="odd number"):
        graduation_by_microscopes("0°", "15°", spacing="15°", microscope_count=3)


def test_a_table_of_graduation_repeats():
    table = [0, 45, 90] * u.deg, [0.18, -0.34, 0.18] * u.arcsec
    reading = Masked([315, 337.5, 0] * u.deg, [False, False, True])
    found = interpolate_graduation(reading, *table)
    assert close(found.unmasked[:2], np.array([-0.34, -0.08]))
    assert found.mask[2]
    with pytest.raises(RangeError, match="two corrections"):
        interpolate_graduation("1°", table[0], [0.1, 0.2, 0.3] * u.arcsec)
