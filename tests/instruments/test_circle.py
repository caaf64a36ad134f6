import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked
from screws import assert_covers, circle_reading

from campbell_astro.errors import (
    GeometryError,
    RangeError,
    UnitError,
    WeakGeometryWarning,
)
from campbell_astro.instruments import circle

SETTINGS = np.arange(0, 360, 30.0)
EXACT = 1e-6  # arcsec: rounding, where the geometry is solved exactly


def miss(found, degrees):
    return np.abs((found.deg - degrees + 180) % 360 - 180).max() * 3600


def test_vernier_names_the_line_that_coincides():
    truth = 17 + np.linspace(0, 1 / 3, 50, endpoint=False)
    lines = truth[:, None] + np.arange(41) * (39 / 40) / 3  # 40 parts span 39 of 20′
    line = np.abs(lines * 3 - np.round(lines * 3))[:, :40].argmin(axis=1)
    # Half of the least reading of 30″; the last settings are nearer the next division.
    assert (
        miss(circle.vernier_reading("17°", line, "20′", 40)[:-1], truth[:-1]) <= 15.01
    )


@pytest.mark.parametrize(("exact", "left"), [(True, 0), (False, 3.6**2 / 300)])
def test_runs_restore_a_whole_division(exact, left):
    runs = circle.error_of_runs("4′56.4″", "5′", exact=exact)
    found = circle.correct_runs([296.4, -296.4] * u.arcsec, runs).arcsec
    assert found == pytest.approx([300 - left, left - 300], abs=EXACT)


def test_runs_of_several_divisions():
    result = circle.runs_by_divisions(
        [296, 297, 280] * u.arcsec, "5′", weights=[1, 1, 0]
    )
    assert result.runs.value.arcsec == pytest.approx(0.7)
    assert result.runs.standard_error.value == pytest.approx(0.1)
    assert result.residuals["residual"].value == pytest.approx([-0.5, 0.5, -16.5])


@pytest.mark.parametrize("phase", [0, 75, 200, 310])
def test_eccentricity_is_removed_exactly(phase):
    readings = circle_reading(SETTINGS, 900, phase) * u.deg
    assert (
        miss(circle.correct_eccentricity(readings, "15′", phase * u.deg), SETTINGS)
        < EXACT
    )


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_equidistant_microscopes_remove_eccentricity(count):
    arms = np.arange(count) * 360 / count
    readings = circle_reading(SETTINGS[:, None] + arms, 120, 40)
    for written in (readings, (readings - arms) % 360):
        # Three microscopes leave e³/24, which is 2e-6″.
        assert miss(circle.mean_reading(written * u.deg), SETTINGS) < 1e-5


def test_a_masked_microscope_masks_the_mean():
    readings = Masked([[10, 190], [20, 200]] * u.deg, [[False, True], [False, False]])
    assert circle.mean_reading(readings).mask.tolist() == [True, False]


def opposite(settings, phase=130, noise=0.0):
    first = circle_reading(settings, 20, phase)
    second = circle_reading(settings + 180 + 50 / 3600, 20, phase) + noise / 3600
    return circle.eccentricity_by_opposite_readings(first * u.deg, second * u.deg)


@pytest.mark.parametrize("phase", [10, 130, 250])
def test_eccentricity_is_found(phase):
    result = opposite(SETTINGS[:8], phase)
    assert result.eccentricity.value.arcsec == pytest.approx(20, abs=EXACT)
    assert result.offset.value.arcsec == pytest.approx(50, abs=EXACT)
    assert (
        miss(result.eccentricity_direction.value, phase) < 0.01
    )  # rounding, magnified by 1/e


def test_errors_of_eccentricity_cover_the_truth():
    noise = np.random.default_rng(59).normal(0, 1, (200, 7))
    results = [opposite(SETTINGS[:7], noise=row) for row in noise]
    assert_covers([x.eccentricity for x in results], 20 * u.arcsec, 4)
    assert_covers([x.eccentricity_direction for x in results], 130 * u.deg, 4)


def test_weak_eccentricity():
    with pytest.warns(WeakGeometryWarning, match="little of the circle"):
        assert opposite(SETTINGS[:3]).eccentricity_direction.standard_error is None
    with pytest.raises(GeometryError, match="three parts"):
        opposite(np.array([0, 0.01, 90]))
    noisy = opposite(SETTINGS, noise=np.tile([200, -200], 6))
    assert "lost in the scatter" in noisy.warnings[0]


@pytest.mark.parametrize(
    ("function", "arguments", "error", "key"),
    [
        (circle.least_count, ("10′", 2.5), RangeError, "parts"),
        (circle.least_count, ("-10′", 60), RangeError, "division"),
        (circle.least_count, ("10′", 60 * u.arcsec), UnitError, "parts"),
        (circle.vernier_reading, ("1°", 61, "10′", 60), RangeError, "line"),
        (circle.error_of_runs, ("4.94″", "5′"), RangeError, "measured"),
        (circle.correct_runs, ("62°17′", "0.7″"), RangeError, "reading"),
        (circle.correct_runs, ("2′", 0.7), UnitError, "runs"),
        (circle.runs_by_divisions, ("5′", ["5′", "2′"]), RangeError, "spacing"),
        (circle.mean_reading, ("10°",), RangeError, "readings"),
        (circle.mean_reading, (["10°", "191°"],), RangeError, "readings"),
    ],
)
def test_bad_input(function, arguments, error, key):
    with pytest.raises(error) as caught:
        function(*arguments)
    assert caught.value.key == key
