"""How a reduction leaves out masked observations."""

from dataclasses import dataclass

import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked

from campbell_astro.almanac import Body
from campbell_astro.errors import RangeError
from campbell_astro.instruments._common import reduction
from campbell_astro.worksheet import Reduction

FIRST_MASKED = np.ma.array([1.0, 2.0], mask=[True, False])


def received(reading, other):
    """The two arguments as they reach a reduction, and a third that is whole."""
    got = []

    @reduction(whole=("names",))
    def function(reading, other, names):
        got.extend([reading.tolist(), other, names])
        return Reduction("", None, {})

    function(reading, other, ["a", "b"])
    return got


def test_a_whole_argument_is_not_cut():
    assert received(FIRST_MASKED, ["x", "y"]) == [[2.0], ["y"], ["a", "b"]]


def test_any_bundle_of_arguments_is_cut():
    @dataclass
    class Level:
        ends: list

    assert received(FIRST_MASKED, Level([3, 4]))[1] == Level([4])


def test_a_blank_in_any_body_keeps_its_row():
    star = Body("Vega", dec=Masked([0, 38] * u.deg, [True, False]))
    assert received(np.array([1.0, 2.0]), star)[0] == [1.0, 2.0]


def test_masks_of_two_lengths():
    with pytest.raises(RangeError, match="2 of reading, 3 of other"):
        received(FIRST_MASKED, np.ma.masked_equal([1, 2, 3], 3))
