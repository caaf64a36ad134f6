import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, Longitude
from astropy.utils.masked import Masked
from scipy import stats

from campbell_astro.errors import GeometryError, RangeError
from campbell_astro.numerics import Estimate, least_squares, propagate, weighted_mean

RANDOM = np.random.default_rng(2)


def test_a_line_against_scipy():
    x = np.arange(12.0)
    y = 3 + 0.5 * x + RANDOM.normal(0, 0.2, 12)
    expected = stats.linregress(x, y)
    fit = least_squares({"zero": 1, "rate": x * u.day}, y * u.s)
    assert list(fit) == ["zero", "rate"]
    assert len(fit) == 2
    assert fit["rate"].value.to_value(u.s / u.day) == pytest.approx(expected.slope)
    assert fit["rate"].standard_error.value == pytest.approx(expected.stderr)
    assert fit["zero"].probable_error.value == pytest.approx(
        0.6745 * expected.intercept_stderr
    )
    assert fit.correlation[0, 1] == pytest.approx(-x.mean() / np.sqrt(np.mean(x**2)))


def test_weights_of_three_unknowns_by_the_elimination_of_appendix_c():
    design, weights = RANDOM.normal(size=(9, 3)), RANDOM.uniform(1, 4, 9)
    fit = least_squares(
        dict(zip("xyz", design.T, strict=True)),
        RANDOM.normal(size=9) * u.s,
        weights=weights,
    )
    (aa, ab, ac), (_, bb, bc), (*_, cc) = design.T * weights @ design
    bb1, bc1, cc1 = bb - ab**2 / aa, bc - ab * ac / aa, cc - ac**2 / aa
    cc2 = cc1 - bc1**2 / bb1
    # The book prints the weights of x and z the wrong way round.
    expected = [cc2 / (cc - bc**2 / bb) * bb1 / bb * aa, cc2 / cc1 * bb1, cc2]
    assert [fit[name].weight for name in "xyz"] == pytest.approx(expected)


def test_a_singular_system_names_the_unknowns():
    columns = {"clock": 1, "azimuth": [1, 2, 3, 4], "collimation": [2, 2, 2, 2]}
    with pytest.raises(GeometryError, match="determine clock and collimation:"):
        least_squares(columns, [1, 2, 3, 5] * u.s)
    with pytest.raises(GeometryError, match="determine level:"):
        least_squares({"clock": 1, "level": 0}, [1, 2, 3] * u.s)
    with pytest.raises(GeometryError, match="2 observations cannot"):
        least_squares(columns, [1, 2, 3, 5] * u.s, weights=[1, 1, 0, 0])


def test_masked_equations_are_left_out():
    fit = least_squares({"x": [1, 2, 3]}, Masked([2, 99, 6] * u.s, mask=[0, 1, 0]))
    assert fit["x"].value.value == pytest.approx(2)
    assert fit.residuals.mask.tolist() == [False, True, False]
    assert least_squares({"x": 2}, [4] * u.s)["x"].probable_error is None


def test_means():
    values = RANDOM.normal(size=7)
    assert weighted_mean(values * u.s).standard_error.value == pytest.approx(
        stats.sem(values)
    )
    mean = weighted_mean(Longitude([359, 2] * u.deg), weights=[1, 2])
    assert (mean.value.deg, mean.weight) == pytest.approx((1, 3))
    lone = weighted_mean(Masked(Angle([1, 50] * u.deg), mask=[0, 1]))
    assert (lone.value.deg, lone.standard_error) == (1, None)
    for weights, message in (
        ([1, -1], "negative"),
        ([1], "1 weights for 2"),
        ([0, 0], "any weight"),
    ):
        with pytest.raises(RangeError, match=message):
            weighted_mean([1, 2] * u.s, weights=weights)


def test_propagation():
    side, angle = Estimate(10 * u.m, 0.1 * u.m), Estimate(30 * u.deg, 0.01 * u.rad)
    found = propagate(lambda a, b: a * np.sin(b), side, angle)
    assert found.standard_error.to_value(u.m) == pytest.approx(
        np.hypot(0.05, 0.1 * np.cos(np.pi / 6))
    )
    assert propagate(
        Longitude, Estimate(0 * u.deg, 1 * u.deg)
    ).standard_error.value == pytest.approx(1)
    assert propagate(np.negative, Estimate(1 * u.s)).standard_error is None
