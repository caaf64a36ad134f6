import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Longitude
from astropy.time import Time

from campbell_astro.errors import RangeError, UnitError
from campbell_astro.numerics import (
    interpolate,
    interpolate_by_rates,
    interpolate_midpoint,
)

DAYS = np.arange(12.0)


def test_a_polynomial_of_the_sixth_degree_is_exact_to_the_ends():
    curve, at = (
        np.polynomial.Polynomial.fromroots([1, 2.5, 4, 7, 9, 10]),
        np.linspace(0, 11, 45),
    )
    found = interpolate(at * u.day, DAYS * u.day, curve(DAYS) * u.m)
    assert found.value == pytest.approx(curve(at), abs=1e-8)


def test_times_and_right_ascensions_through_0h():
    times = Time(2411848, DAYS, format="jd", scale="ut1")
    ra = Longitude((350 + 4 * DAYS) * u.deg)
    assert interpolate(times[2] + 18 * u.hour, times, ra).deg == pytest.approx(1)
    assert interpolate_midpoint(ra[1:5]).deg == pytest.approx(0, abs=1e-9)


def test_bad_input():
    with pytest.raises(RangeError, match="outside the table"):
        interpolate(12 * u.day, DAYS * u.day, DAYS * u.m)
    with pytest.raises(RangeError, match="rising order"):
        interpolate(1 * u.day, DAYS[::-1] * u.day, DAYS * u.m)
    with pytest.raises(RangeError, match="one value for each"):
        interpolate(1 * u.day, DAYS * u.day, DAYS[1:] * u.m)
    with pytest.raises(UnitError, match="as Times"):
        interpolate(Time("J2000"), DAYS * u.day, DAYS * u.m)
    with pytest.raises(RangeError, match="2, 4 or 6"):
        interpolate_midpoint([1, 2, 3] * u.m)
    with pytest.raises(RangeError, match="nearer entry"):
        interpolate_by_rates(30 * u.h, 0 * u.h, 1 * u.s, rates=[1, 1] * u.s / u.h)
