"""The examples of Chapter V. Where a record is shipped, it holds the book's inputs."""

import astropy.units as u
import pytest
from astropy.time import Time
from worked import ANN_ARBOR, check

from campbell_astro import reduce
from campbell_astro.instruments import chronometer, circle, level, micrometer
from campbell_astro.records import read_example


def example(name):
    return reduce(read_example(name))


def test_vernier():
    check("s057-least-reading", circle.least_count("10′", 60))
    check("s057-reading", circle.vernier_reading("42°40′", 26, "10′", 60))


def test_runs():
    runs = circle.error_of_runs("4′56.4″", "5′")
    check("s058-runs", runs)
    check("s058-runs", example("microscope-runs").runs.value)
    check("s058-angle", circle.correct_runs("2′15.9″", runs, graduation="62°15′"))


def test_star_pair():
    result = example("micrometer-star-pair")
    check("s061a-corrected-diff", result.worksheet["Corrected difference"][0])
    check("s061a-rev", result.revolution.value)


def test_polaris_below_the_pole():
    result = example("micrometer-culmination")
    check("s061b-culmination", result.worksheet["Clock time of culmination"])
    check("s061b-rev", result.uncorrected_revolution.value)
    check("s061b-pe", result.uncorrected_revolution.probable_error)
    check("s061b-correction", result.worksheet["Change of azimuth and level"])


def test_drift_in_the_whole_series():
    correction = micrometer.drift_correction(
        "88°43′40.25″",
        ANN_ARBOR.lat,
        46,
        azimuth_change=(-8.79 - -9.15) * u.arcsec,
        level_change=(7.05 - 5.17) * u.arcsec,
        culmination="lower",
    )
    check("s061b-correction", correction)
    check("s061b-rev-final", 45.059 * u.arcsec + correction)


@pytest.mark.parametrize(
    ("number", "numbering", "division", "direct", "reverse"),
    [
        (1, "middle", "1.88″", [[14.1, 9.7], [14, 9.9]], [[12.6, 11.1], [12.7, 11.1]]),
        (
            2,
            "end",
            "2.743″",
            [[35.4, 12.4], [35.3, 12.2]],
            [[16.3, 39.4], [16.4, 39.5]],
        ),
    ],
)
def test_inclination(number, numbering, division, direct, reverse):
    each = level.inclination(direct, reverse, division, numbering=numbering)
    result = example(f"level-from-{numbering}")
    check(f"s062-ex{number}-inclination", each.mean())
    check(f"s062-ex{number}-inclination", result.inclination.value)


def test_division():
    first, second = example("level-division").worksheet["Division in revolutions"]
    check("s063-division-1", first)
    check("s063-division-2", second)
    check("s063-division", micrometer.micrometer_arc(0.0417, "45.042″"))


def test_chronometer():
    result = example("chronometer-rate")
    check("s064-rate", result.clock_rate.value)
    check("s064-correction", result.clock_correction.value)
    epoch, wanted = Time(["1891-03-25 11:00", "1891-03-28 13:00"], scale="ut1")
    carried = chronometer.correction_at(
        wanted, "16m19.5s", result.clock_rate.value, epoch
    )
    check("s064-correction", carried)
