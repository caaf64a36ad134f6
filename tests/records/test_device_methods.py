import astropy.units as u
import pytest

from campbell_astro import reduce
from campbell_astro.errors import RecordError
from campbell_astro.records import read_example

# The book's result, or the truth of a simulation. The tolerance is the rounding of
# the book, or else three standard errors of the example.
EXAMPLES = [
    ("microscope-runs", "runs", "0.72 arcsec", 0.005),
    ("circle-eccentricity", "eccentricity", "12 arcsec", 1.1),
    ("circle-eccentricity", "eccentricity_direction", "70 deg", 5),
    ("micrometer-star-pair", "revolution", "45.05 arcsec", 0.005),
    ("micrometer-culmination", "revolution", "45.042 arcsec", 0.048),
    ("micrometer-elongation", "revolution", "45.04 arcsec", 0.021),
    ("micrometer-temperature", "temperature_coefficient", "-0.00108 arcsec/K", 0.0003),
    ("level-from-middle", "inclination", "2.73 arcsec", 0.005),
    ("level-from-end", "inclination", "-5.59 arcsec", 0.005),
    ("level-division", "division", "1.878 arcsec", 0.13),
    ("level-trier", "division", "1.88 arcsec", 0.016),
    ("chronometer-rate", "clock_rate", "3.61 s/d", 0.005),
    # What the ear can do, by §64; Bessel's sidereal time is 0.015 s from ERFA's.
    ("chronometer-comparison", "clock_correction", "990.6 s", 0.03),
]


@pytest.mark.parametrize(("name", "quantity", "truth", "tolerance"), EXAMPLES)
def test_examples_in_every_system(name, quantity, truth, tolerance):
    record, truth = read_example(name), u.Quantity(truth)
    for system in ("bessel", "struve-peters", "newcomb", "iau2006"):
        result = reduce(record, system=system)
        found = result[quantity].value.to_value(truth.unit)
        assert found == pytest.approx(truth.value, abs=tolerance)
        assert not result.warnings
        assert not result.suspects
        assert result.residuals["line"].tolist() == list(record.lines)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("micrometer-culmination", {"span": None}),
        ("micrometer-culmination", {"azimuth_change": "0.1s"}),
        ("micrometer-culmination", {"barometer": "25.5 in"}),
        ("micrometer-star-pair", {"culmination": "lower"}),
        ("micrometer-star-pair", {"level_division": '5"'}),
        (
            "micrometer-elongation",
            {"level_division": None, "division_in_revolutions": "1"},
        ),
        ("micrometer-temperature", {"reference_temperature": "0 C"}),
        ("level-from-end", {"weight": ["1", "1", "5", "1"]}),
        ("level-trier", {"bar_length": "18 in"}),
        ("chronometer-comparison", {"compared_clock": "mean"}),
        ("chronometer-comparison", {"clock_rate": "9 s/day", "clock_epoch": "3h"}),
    ],
)
def test_a_key_has_its_effect(name, changes):
    record = read_example(name)
    before, after = (
        next(iter(reduce(x).values())) for x in (record, record.replace(**changes))
    )
    assert abs(after.value - before.value).value > 0.001


def test_an_omitted_row_does_not_shift_the_pairs():
    record = read_example("level-division").replace(omit=["yes", "", "", ""])
    found = reduce(record).division_in_revolutions.value
    assert found.value == pytest.approx(0.804 / 18.8)


@pytest.mark.parametrize(
    ("name", "changes", "match"),
    [
        ("level-from-end", {"level_division": "2.743"}, "mark their units"),
        ("level-from-end", {"level_division": '-2"'}, "3.*level division.*above zero"),
        ("level-from-middle", {"level_numbering": "end"}, "run one way"),
        ("level-from-middle", {"level_numbering": None}, "level numbering.*missing"),
        ("micrometer-star-pair", {"level_south": None}, "both ends"),
        ("micrometer-star-pair", {"level_north": None, "level_south": None}, "Missing"),
        ("micrometer-culmination", {"level_change": "1.88"}, "mark their units"),
        ("chronometer-rate", {"clock_epoch_date": None}, "clock epoch.*Give both"),
    ],
)
def test_faults(name, changes, match):
    with pytest.raises(RecordError, match=match):
        reduce(read_example(name).replace(**changes))
