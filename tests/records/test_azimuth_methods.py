"""The record methods of Chapters X and XI."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from sky import Sky, days
from theodolite import Theodolite, miss

from campbell_astro import reduce
from campbell_astro.almanac import star
from campbell_astro.errors import RecordError
from campbell_astro.records import read_example

SYSTEMS = ["struve-peters", "bessel", "newcomb", "iau2006"]


# The figures of each example's first line. The book rounds to 1″ and 1 s, and the
# systems differ by about as much. The simulated readings have errors of 6″.
@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    ("name", "result", "expected", "tolerance"),
    [
        ("azimuth-elongation", "azimuth", Angle("217d11m51.4s"), 2 * u.arcsec),
        ("azimuth-polaris", "azimuth", Angle("217d11m48s"), 2 * u.arcsec),
        ("surveyor-equal-altitudes", "clock_correction", -54 * u.s, 1 * u.s),
        ("surveyor-star-time", "clock_correction", 48 * u.s, 1 * u.s),
        ("surveyor-sun-time", "clock_correction", 51 * u.s, 1 * u.s),
        ("surveyor-star-latitude", "latitude", Angle("42d16m37s"), 2 * u.arcsec),
        ("surveyor-sun-latitude", "latitude", Angle("42d17m0s"), 2 * u.arcsec),
        ("surveyor-sun-azimuth", "azimuth", Angle("123d45m"), 10 * u.arcsec),
    ],
)
def test_examples(name, result, expected, tolerance, system):
    found = reduce(read_example(name), system=system)
    assert abs(found[result].value - expected) < tolerance


@pytest.mark.parametrize("optional", [False, True])
def test_a_minimal_record_from_the_south(tmp_path, optional):
    sky, ut = Sky(-34, 18.5), days(1880.4) + np.arange(4) / 500
    face = np.array([1, 1, -1, -1]) if optional else np.ones(4)
    instrument = Theodolite(sky, north=200.0, collimation=0.005 * optional)
    circle = instrument.on_body(star("σ Oct"), ut, face, level=optional / 360).value
    marks = instrument.on_mark(301.5, face).value
    clock, time = sky.clock(ut, correction=12.0)
    text = (
        f"method: azimuth\nlatitude: 34 S\nlongitude: 18.5 E\ndate: {clock.date}\n"
        "day: astronomical\nclock: sidereal\nclock correction: +12s\n"
        "body: sigma Octantis\n"
    )
    rows = [f"{t / 3600}, {r}" for t, r in zip(time.value, circle, strict=True)]
    if optional:
        text += 'level: +10"\n\ntime, reading, mark reading, face\n'
        rows = map("{}, {}, {}".format, rows, marks, "DDRR")
    else:
        text += f"mark reading: {marks[0]}\n\ntime, reading\n"
    path = tmp_path / "azimuth.txt"
    path.write_text(text + "\n".join(rows), encoding="utf-8")
    assert abs(miss(reduce(path, system="iau2006").azimuth, 301.5)) < 0.05


def test_three_ways_to_give_the_level():
    ends = read_example("azimuth-polaris")
    bare = ends.replace(level_left=None, level_right=None)
    bubble = bare.replace(bubble=["-0.35"] * 3 + ["0.2"] * 3)
    level = bare.replace(level_division=None, level=['-3.745"'] * 3 + ['2.14"'] * 3)
    expected = [-3.745] * 3 + [2.14] * 3
    for record in (ends, bubble, level):
        assert reduce(record).worksheet["Inclination"].arcsec == pytest.approx(expected)


def test_an_elongation_with_no_time():
    record = read_example("azimuth-elongation")
    untimed = record.replace(time=None, clock=None, clock_correction=None, side="east")
    shift = reduce(untimed).azimuth.value - reduce(record).azimuth.value
    # It lacks the reduction to elongation, 16″.4.
    assert shift.arcsec == pytest.approx(16.4, abs=0.1)


def test_the_limb_of_the_sun_by_the_watch():
    record = read_example("surveyor-sun-azimuth")
    timed = record.replace(
        method="azimuth",
        clock_correction="252s",  # as it was simulated
        limb=list(record["lateral limb"]),
        lateral_limb=None,
        vertical_reading=None,
    )
    assert abs(miss(reduce(timed).azimuth, 123.75)) < 10  # readings have errors of 6″


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("azimuth-polaris", {"level": '2"'}, "level: .*Give the level alone"),
        ("azimuth-polaris", {"level_division": None}, "level left: .*level division"),
        ("azimuth-polaris", {"level_division": '-3"'}, "level division"),
        ("azimuth-polaris", {"clock": None}, "clock: it is missing"),
        ("azimuth-polaris", {"clock_correction": None}, "correction is needed"),
        ("azimuth-polaris", {"runs": '0.7"'}, "spacing"),
        ("surveyor-sun-azimuth", {"latitude": "75 S"}, "vertical reading: .*never"),
        ("surveyor-star-time", {"face": "direct"}, "face: One face"),
        ("surveyor-sun-time", {"limb": ["lower", "upper"] * 2}, "Check the limbs"),
        (
            "surveyor-sun-azimuth",
            {"lateral_limb": ["left"] * 5 + [""]},
            "19.*lateral limb: the cell is blank",
        ),
    ],
)
def test_faults(name, changes, message):
    with pytest.raises(RecordError, match=message):
        reduce(read_example(name).replace(**changes))
