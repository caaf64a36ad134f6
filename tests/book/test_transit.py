"""The worked examples of Chapter VII, from the records that are shipped."""

import functools

import astropy.units as u
import numpy as np
import pytest
from worked import check

from campbell_astro import reduce
from campbell_astro.instruments import transit
from campbell_astro.records import read_example

SIDE_WIRES = (1, 2, 4, 5)


@functools.cache
def example(name):
    return reduce(read_example(f"transit-{name}"))


@pytest.mark.parametrize("wire", SIDE_WIRES)
def test_wire_intervals(wire):
    check(f"s93a-i{wire}", example("wires-micrometer")[f"interval_{wire}"].value)
    # The book gives these as they were observed, with the clamp east.
    check(f"s93b-i{wire}", -example("wires-star")[f"interval_{wire}"].value)


def test_mean_wire():
    check("s93a-im", example("wires-micrometer").mean_interval.value)


def test_pivots():
    result = example("pivots")
    check("s94-pivots", result.pivot_inequality.value)
    check("s94-level-west", result.level_west.value)
    check("s94-level-east", result.level_east.value)


def test_collimation_by_a_mark():
    check("s97a-collimation", example("collimation-mark").collimation_constant.value)


def test_collimation_by_the_nadir():
    result = example("collimation-nadir")
    check("s97d-collimation", result.collimation_constant.value)
    check("s97d-level-west", result.level_west.value)
    check("s97d-level-east", result.level_east.value)


@pytest.mark.parametrize(
    ("number", "dec", "latitude", "culmination"),
    [(2, "74°47.9′", "42°16.8′", "lower"), (3, "21°7′", "42°17′", "upper")],
)
def test_factors(number, dec, latitude, culmination):
    a, b, c = transit.mayer_factors(dec, latitude, culmination=culmination)
    check(f"s102-A-star{number}", a)
    check(f"s102-B-star{number}", b)
    check(f"s102-C-star{number}", c)


def test_night_by_pairs():
    result = example("pairs")
    check("s102-azimuth-west", result.azimuth_west.value)
    check("s102-azimuth-west", example("azimuth").azimuth_constant.value)
    check("s102-azimuth-east", result.azimuth_east.value)
    check("s102-clock", result.clock_correction.value)
    check("s102-clock-pe", result.clock_correction.probable_error)


def test_collimation_by_polaris():
    result = example("collimation-polaris")
    times, levels = result.worksheet["Mean time"], result.worksheet["Level constant"]
    check("s103-time-west", times[0])
    check("s103-time-east", times[1])
    check("s103-level-west", levels[0])
    check("s103-level-east", levels[1])
    check("s103-collimation", result.collimation_constant.value)


def test_night_by_least_squares():
    # Campbell's √p, which he read from the table of §105 to two figures.
    roots = [0.43, 0.99, 0.93, 1.00, 0.54, 0.84, 1.00, 0.97, 0.79, 0.99, 0.34]
    record = read_example("transit-night").replace(
        weighting="equal", weight=[str(root**2) for root in roots]
    )
    result = reduce(record)
    check("s106-azimuth", result.azimuth_constant.value)
    check("s106-collimation", result.collimation_constant.value)
    check("s106-clock", result.clock_correction.value)
    check("s106-weight-azimuth", result.azimuth_constant.weight)
    check("s106-weight-collimation", result.collimation_constant.weight)
    check("s106-weight-clock", result.clock_correction.weight)
    check("s106-sum-squares", result.worksheet["Sum of the squares"])
    check("s106-pe-unit", result.worksheet["Probable error of weight 1"])
    check("s106-pe-azimuth", result.azimuth_constant.probable_error)
    check("s106-pe-collimation", result.collimation_constant.probable_error)
    check("s106-pe-clock", result.clock_correction.probable_error)

    # His table has √p = 1.00 at 20°, where the formula gives 0.98.
    schott = example("night")
    np.testing.assert_allclose(np.sqrt(schott.residuals["weight"]), roots, atol=0.02)
    assert abs(schott.clock_correction.value - 876.553 * u.s) < 0.002 * u.s


@pytest.mark.parametrize(
    ("weighting", "by_declination", "by_wires"),
    [
        ("large", [0.91, 0.69, 0.29, 0.09], [0.97, 0.88, 0.68, 0.47]),
        ("small", [0.83, 0.53, 0.18, 0.05], [0.96, 0.86, 0.64, 0.43]),
    ],
)
def test_tables_of_weights(weighting, by_declination, by_wires):
    found = transit.transit_weight([30, -50, 70, 80] * u.deg, weighting=weighting)
    np.testing.assert_allclose(found, by_declination, atol=0.01)  # the last figure
    found = transit.transit_weight(
        0 * u.deg, weighting=weighting, observed=[6, 4, 2, 1], wires=7
    )
    np.testing.assert_allclose(found, by_wires, atol=0.005)  # rounding
