"""Slips planted in the records of the observatory's instruments."""

import numpy as np
import pytest

from campbell_astro import reduce
from campbell_astro.errors import RangeWarning, collect_warnings
from campbell_astro.records import example_text, read_example
from campbell_astro.records._slips.rows import residuals_of


def planted(read, name, right, wrong):
    """An example with one figure changed, and the line of that figure."""
    text = example_text(name)
    return read(text.replace(right, wrong)), text.split(right)[0].count("\n") + 1


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("transit-night", "11 00 55.34", "11 00 56.34"),
        ("transit-pairs", "11 10 21.60", "11 10 31.60"),
        ("transit-pairs", "10 49 45.44", "10 48 45.44"),
        ("transit-collimation-polaris", "13 09 03", "13 08 03"),
        ("transit-collimation-mark", "15.744", "15.474"),
        ("transit-wires-micrometer", "27.448", "27.848"),
        ("leonis-right-ascensions", "11 00 55.34", "11 00 56.34"),
        ("lick-latitude", "349 47 16", "349 47 26"),
        ("sirius-companion", "56.182", "59.182"),
    ],
)
def test_the_line_is_named(read, name, right, wrong):
    record, line = planted(read, name, right, wrong)
    with collect_warnings(silent=True):
        assert [suspect.line for suspect in reduce(record).suspects] == [line]


# The observations that carry weight, less the unknowns, counted by hand.
@pytest.mark.parametrize(
    ("name", "freedom"),
    [
        ("coggia", 16 - 4),
        ("eros", 3 - 3),
        ("plumb-line", 4 - 2),
        ("polar-axis-azimuth", 2 - 2),
        ("transit-azimuth", 2 - 2),
        ("transit-collimation-mark", 6 - 2),
        ("transit-collimation-nadir", 4 - 2),
        ("transit-collimation-polaris", 5 - 2),
        ("transit-pivots", 2 - 2),
        ("transit-wires-star", 5 - 5),
    ],
)
def test_the_degrees_of_freedom(name, freedom):
    result = reduce(read_example(name))
    assert (residuals_of(result).freedom, result.suspects) == (freedom, ())


def test_a_slip_among_signals_of_several_nights(read):
    west = 1 + np.repeat([0, 0.3, -0.2, 0.1], 4) + np.tile([0.01, 0, 0, 0.02], 4)
    west[9] += 1
    rows = (
        f"{k // 4}, {'EW'[k % 2]}, 9 30 00, 9 03 {x:05.2f}\n"
        for k, x in enumerate(west)
    )
    result = reduce(
        read(
            "method: longitude-by-signals\neast clock correction: 0s\n"
            "west clock correction: 0s\n\nnight, sent from, east time, west time\n"
            + "".join(rows)
        )
    )
    assert result.residuals.meta["unknowns"] == 4 + 1
    assert [suspect.line for suspect in result.suspects] == [6 + 9]


def test_the_misprint_of_section_126(read):
    record, _ = planted(read, "lick-declinations", "258 32 08", "258 22 08")
    with pytest.warns(RangeWarning, match=r"No\. 4 is 0°10′"):
        reduce(record)


@pytest.mark.parametrize("wrong", ["263 19 52", "263 08 52"])
def test_a_slip_in_one_of_two_standard_stars(read, wrong):
    record, _ = planted(read, "lick-declinations", "263 09 52", wrong)
    with pytest.warns(RangeWarning, match="standard stars disagree: γ Librae"):
        reduce(record)
