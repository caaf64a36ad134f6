import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked
from screws import assert_covers, bubble, direction, micrometer

from campbell_astro.errors import GeometryError, RangeError, RangeWarning
from campbell_astro.instruments import level

numberings = pytest.mark.parametrize("numbering", ["middle", "end"])
EXACT = 1e-6  # arcsec: rounding, and the cubes of angles under a minute
TILTS = np.array([-15.0, 14, 12, -13, -16, 9])  # arcsec
PAIRS = [1, 1, 2, 2, 3, 3]
POSITIONS = np.array(["direct", "reversed", "reversed", "direct", "direct"])


def readings(tilt, numbering, **how):
    return bubble(direction(np.asarray(tilt) / 3600, 270), 2.0, numbering, **how)


@numberings
@pytest.mark.parametrize("sense", [1, -1])
def test_inclination_broadcasts(numbering, sense):
    tilt = TILTS.reshape(2, 3) * 2  # enough to carry an end past the zero
    both = (readings(tilt, numbering, sense=s) for s in (sense, -sense))
    found = level.inclination(*both, "2″", numbering=numbering)
    assert found.arcsec == pytest.approx(tilt, abs=EXACT)


def test_inclination_keeps_masks():
    direct = Masked([[12.0, 9], [0, 0]], [[False, False], [True, False]])
    found = level.inclination(direct, [11, 10], "2″", numbering="middle")
    assert found.mask.tolist() == [False, True]


def reversals(numbering, noise=0.0):
    ends = readings(3.0, numbering, sense=np.where(POSITIONS == "direct", 1, -1))
    return level.inclination_by_reversal(
        ends + noise, POSITIONS, "2″", numbering=numbering
    )


@numberings
def test_unequal_numbers_of_readings_leave_no_error_of_the_level(numbering):
    assert reversals(numbering).inclination.value.arcsec == pytest.approx(3, abs=EXACT)


def on_mark(numbering, noise=0.0, **changes):
    tilt = TILTS / 3600
    mark = direction(np.repeat([0, 0.01, -0.005], 2), 0)
    turns = micrometer(mark, direction(tilt, 0), direction(tilt + 90, 0), 45) + noise
    given = {"level": readings(TILTS, numbering), "micrometer": turns, "pair": PAIRS}
    return level.division_by_micrometer(
        revolution="45″", numbering=numbering, **given | changes
    )


def on_trier(numbering, noise=0.0, **changes):
    given = {
        "level": readings(TILTS, numbering) + noise,
        "screw": 3 - 450 * np.tan(np.radians(TILTS / 3600)) / 0.25,
        "pitch": 0.25 * u.mm,
        "bar_length": 45 * u.cm,
    }
    return level.division_by_trier(numbering=numbering, **given | changes)


@numberings
@pytest.mark.parametrize("method", [on_mark, on_trier])
def test_division_is_found(method, numbering):
    assert method(numbering).division.value.arcsec == pytest.approx(2, abs=EXACT)


def test_errors_cover_the_truth():
    noise = np.random.default_rng(62).normal(0, 0.1, (150, 6, 2))
    tilts = [reversals("end", row[:5]).inclination for row in noise]
    assert_covers(tilts, 3 * u.arcsec, 3)
    assert_covers([on_trier("end", row).division for row in noise], 2 * u.arcsec, 4)
    divisions = [on_mark("end", row[:, 0] / 20).division for row in noise]
    assert_covers(divisions, 2 * u.arcsec, 2)


def test_a_masked_reading_takes_its_pair_with_it():
    ends = Masked(readings(TILTS, "end"))
    ends.mask[2, 0] = True
    result = on_mark("end", level=ends)
    assert result.division.value.arcsec == pytest.approx(2, abs=EXACT)
    assert result.residuals["row"].tolist() == [0, 1, 4, 5]
    assert result.residuals["group"].tolist() == [0, 0, 1, 1]
    assert "one reading only" in result.warnings[-1]


def test_a_pair_with_no_weight_does_not_count():
    result = on_mark("end", np.eye(6)[3], weights=[1, 1, 0, 1, 1, 1])
    assert result.division.value.arcsec == pytest.approx(2, abs=EXACT)
    assert result.residuals["residual"][2].value == pytest.approx(45, abs=1e-4)


def test_a_misread_bubble_is_noticed():
    with pytest.warns(RangeWarning, match="length by 10.0"):
        level.inclination([14, 9], [22, 11], "2″", numbering="middle")


def test_the_wrong_numbering_is_noticed():
    with pytest.raises(RangeError, match="run one way"):
        level.inclination([14.1, 9.7], [12.6, 11.1], "2″", numbering="end")
    with pytest.warns(RangeWarning, match="how the scale is numbered"):
        level.inclination([35.4, 12.4], [16.3, 39.4], "2″", numbering="middle")
    with pytest.raises(RangeError, match="the other way"):
        on_mark("end", level=readings(TILTS * 0.5, "middle"))


@pytest.mark.parametrize(
    ("method", "changes", "error", "match"),
    [
        (on_mark, {"pair": [1, 1, 1, 2, 2, 3]}, RangeError, "has 3 readings"),
        (on_mark, {"pair": range(6)}, RangeError, "No pair"),
        (on_mark, {"level": [10, 11]}, RangeError, "level reads the same"),
        (on_mark, {"micrometer": 5}, RangeError, "micrometer reads the same"),
        (on_mark, {"level": np.ones((6, 3))}, RangeError, "two ends"),
        (on_mark, {"level": np.zeros((6, 2))}, RangeError, "no length"),
        (on_trier, {"pitch": 1 * u.m}, RangeError, "pitch"),
        (on_trier, {"screw": 1}, GeometryError, "both move"),
    ],
)
def test_bad_input(method, changes, error, match):
    with pytest.raises(error, match=match):
        method("middle", **changes)


def test_the_level_must_be_reversed():
    with pytest.raises(GeometryError, match="direct and reversed"):
        level.inclination_by_reversal([[9, 8], [9, 8]], "direct", "2″", numbering="end")
