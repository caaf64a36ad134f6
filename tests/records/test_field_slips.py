"""What the slip finder makes of the field instruments' residuals."""

import pytest

from campbell_astro import reduce
from campbell_astro.errors import RangeWarning
from campbell_astro.records import example_text, read_example
from campbell_astro.records._slips.rows import residuals_of
from campbell_astro.records.reading import parse_record
from campbell_astro.records.running import run
from campbell_astro.systems import get_system


@pytest.mark.parametrize(
    ("name", "freedom"),
    [
        ("azimuth-polaris", 6 - 2),  # the azimuth and the collimation
        ("level-from-end", 4 - 2),  # the inclination and the level's own error
        ("level-division", 2 - 1),  # two pairs; the two results are one unknown
        ("level-trier", 7 - 2),  # a straight line
        ("sextant-eccentricity", 3 - 3),
    ],
)
def test_every_unknown_is_counted(name, freedom):
    result = run(read_example(name), get_system("iau2006"))
    assert residuals_of(result).freedom == freedom


def slipped(name, right, wrong):
    """An example with one figure changed, and the line that it is on."""
    before, _, after = example_text(name).rpartition(right)
    return parse_record((before + wrong + after).encode(), name), before.count("\n") + 1


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("circle-eccentricity", "330 25 08", "330 35 08"),
        ("index-sun", "359 24 40", "359 34 40"),
        ("surveyor-star-time", "7 53 33", "7 52 33"),
    ],
)
def test_the_line_is_named(name, right, wrong):
    record, line = slipped(name, right, wrong)
    assert [suspect.line for suspect in reduce(record).suspects] == [line]


def test_two_readings_in_a_position_cannot_tell_which_is_wrong():
    record, _ = slipped("level-from-middle", "9.9", "11.7")
    assert not reduce(record).suspects


def test_a_slip_that_no_line_can_be_blamed_for_is_still_mentioned():
    record, _ = slipped("surveyor-sun-latitude", "49 22 30", "49 32 30")
    assert any("no vernier explains" in text for text in reduce(record).warnings)
    record, _ = slipped("level-trier", "4.30", "5.30")
    with pytest.warns(RangeWarning, match="steady travel"):
        reduce(record)
