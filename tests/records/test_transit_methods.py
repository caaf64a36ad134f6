import astropy.units as u
import numpy as np
import pytest
from sky import J2000, Sky, tt
from transit_sky import INTERVALS, Instrument, in_seconds

from campbell_astro import read_record, reduce
from campbell_astro.almanac import star
from campbell_astro.errors import RecordError
from campbell_astro.instruments.transit import time_set
from campbell_astro.records import read_example

SYSTEMS = ("struve-peters", "bessel", "newcomb", "iau2006")
# What the reductions are required to meet on a perfect sky.
SECONDS = 0.002
CAPE = Sky(-33.9, 18.5)


@pytest.fixture
def typed(tmp_path):
    def read(text):
        path = tmp_path / "record.txt"
        path.write_text(text, encoding="utf-8")
        return read_record(path)

    return read


# Star places differ between the systems by up to 0.1 s; nothing else should.
@pytest.mark.parametrize(
    ("name", "result", "value", "tolerance"),
    [
        ("night", "clock_correction", 876.553, 0.1),
        ("pairs", "clock_correction", 876.55, 0.1),
        ("azimuth", "azimuth_constant", -0.400, 0.1),
        ("wires-star", "interval_1", 15.245, 0.01),  # 2″ in 1° of polar distance
        ("collimation-polaris", "collimation_constant", 0.104, 0.01),
        ("wires-micrometer", "interval_1", 15.237, 0.002),
        ("pivots", "pivot_inequality", -0.065, 0.002),
        ("collimation-mark", "collimation_constant", 0.338, 0.002),
        ("collimation-nadir", "collimation_constant", -0.080, 0.002),
    ],
)
def test_examples_in_every_system(name, result, value, tolerance):
    record = read_example(f"transit-{name}")
    for system in SYSTEMS:
        found = reduce(record, system=system)
        assert in_seconds(found[result]) == pytest.approx(value, abs=tolerance)
    assert "§" in found.worksheet.to_text()


@pytest.fixture(scope="module")
def stars():
    table = time_set("1990 June 21", CAPE.location)
    table["ut"] = table["obstime"].ut1.jd - J2000
    return table


def night(stars, keeps="sidereal", wire=None, late=0.0, **more):
    """The text of a record at the Cape, whose clock is 75 s fast."""
    interval = 0.0 if wire is None else INTERVALS[wire - 1]
    ut, clamp = np.asarray(stars["ut"]), stars["clamp"]
    seen = Instrument().crossing(CAPE, star(stars["body"]), ut, clamp, interval)
    seen = seen + late / 86400
    clock, time = CAPE.clock(seen, keeps, correction=-75.0, day="civil")
    if keeps == "apparent":
        # From the pole, the sun's hour angle has no parallax or diurnal aberration.
        sun = Sky(90.0, CAPE.longitude).hadec("Sun", seen)[0]
        time = (sun * 240 + 43200 + 75) % 86400 * u.s
    elif keeps == "utc":
        # TT was 57.184 s ahead of UTC throughout 1990.
        time = (tt(seen) * 86400 + 43200 - 57.184 + 75) % 86400 * u.s
    table = {"body": stars["body"], "time": time.to_value(u.hour), "clamp": clamp}
    table |= more if wire is None else more | {"wire": wire}
    rows = (", ".join(map(str, row)) for row in zip(*table.values(), strict=True))
    return (
        f"method: transit\nlatitude: 33.9 S\nlongitude: 18.5 E\ndate: {clock.date}\n"
        f"clock: {keeps}\nlevel: +0.3s\n\n{', '.join(table)}\n" + "\n".join(rows)
    )


def assert_true(record):
    result = reduce(record, system="iau2006")
    found = [in_seconds(estimate) for estimate in result.values()]
    assert found[:3] == pytest.approx([-75, -0.9, 0.4], abs=SECONDS)
    return result


@pytest.mark.parametrize("keeps", ["sidereal", "mean", "apparent", "greenwich", "utc"])
def test_a_minimal_record(typed, stars, keeps):
    assert_true(typed(night(stars, keeps)))


def test_stars_known_only_by_their_places(typed, stars):
    ut = np.asarray(stars["ut"])
    hour_angle, dec, _ = CAPE.hadec(star(stars["body"]), ut)
    # On the meridian, diurnal aberration adds 0″.32 cos φ sec δ cos t to α.
    shift = 0.32 / 3600 * np.cos(np.radians(-33.9)) / np.cos(np.radians(dec))
    ra = CAPE.sidereal(ut) / 240 - hour_angle - shift * np.cos(np.radians(hour_angle))
    record = typed(night(stars, ra=ra % 360 / 15, dec=dec))
    assert_true(record.replace(body="anonymous"))
    assert_true(record.replace(body=None))
    with pytest.raises(RecordError, match=r"body: it is missing.*ra and dec"):
        reduce(record.replace(body=None, ra=None))
    with pytest.raises(RecordError, match="line 10: body: it is missing"):
        reduce(record.replace(body=None, dec=["1", "", *"23456789"]))


def test_wires_without_their_intervals(typed, stars):
    rows = np.repeat(np.arange(10), 5)
    result = assert_true(typed(night(stars[rows], wire=np.tile(np.arange(1, 6), 10))))
    assert result.residuals["group"].tolist() == rows.tolist()


def test_personal_equations(typed, stars):
    second = np.arange(10) % 2
    record = typed(night(stars, late=0.2 * second, observer=np.where(second, "B", "A")))
    assert_true(record.replace(personal_equation=[f"{-0.2 * k}s" for k in second]))
    record = record.replace(method="personal-equation-by-stars")
    for system in SYSTEMS:  # their star places differ by up to 0.02 s
        found = in_seconds(reduce(record, system=system).personal_equation)
        assert found == pytest.approx(-0.2, abs=0.02)

    second, wire = np.array([0, 1, 1, 0]), np.array([1, 5, 1, 5])
    text = night(stars[[1, 1, 2, 2]], wire=wire, late=0.2 * second, observer=second)
    record = typed(text).replace(
        method="personal-equation-by-wires",
        wire_intervals="15.2413 s, 7.6812 s, 0, -7.6091 s, -15.2983 s",
        level=None,
    )
    for system in SYSTEMS:
        found = in_seconds(reduce(record, system=system).personal_equation)
        assert found == pytest.approx(-0.2, abs=SECONDS)


def test_keys_of_a_night_have_their_effect():
    record = read_example("transit-night")
    plain = in_seconds(reduce(record).collimation_constant)
    assert "flexure" in reduce(record.replace(telescope="broken"))
    for key, text in {
        "flexure": "0.1s",
        "pivot_inequality": "0.1s",
        "weighting": "small",
        "azimuth_constant": "0s",
        "collimation_constant": '3"',
    }.items():
        changed = reduce(record.replace(**{key: text}))
        assert abs(in_seconds(changed.collimation_constant) - plain) > 2e-4
    noted = reduce(record.replace(barometer="29 in", temperature="30 F"))
    assert "weather is not used" in " ".join(noted.warnings)


def test_the_bubble_need_not_be_read_for_every_star():
    record = read_example("transit-collimation-polaris")
    names = "level_west", "level_east", "reversed_west", "reversed_east"
    cells = {x: [str(record[x][0]), "", "", "", str(record[x][4])] for x in names}
    found = reduce(record.replace(**cells)).collimation_constant
    assert in_seconds(found) == pytest.approx(0.1036, abs=0.001)  # as in the book
    with pytest.raises(RecordError, match="all four readings"):
        reduce(record.replace(level_west=cells["level_west"]))


@pytest.mark.parametrize(
    ("text", "result", "value"),
    [
        (
            "pivots-by-spherometer\npitch: 0.5 mm\naxis length: 80 cm\n"
            "spherometer angle: 60\nclamp pivot: 5.000\nother pivot: 5.012",
            "pivot_inequality",
            0.006 / 1.5 / 800 * 43200 / np.pi,
        ),
        (
            "level-by-nadir\nclamp: W\ncollimation constant: -0.08s\ndistance: -0.662s",
            "level_constant",
            0.251,
        ),
        (
            "collimation-by-nadir\nclamp: W\nlevel: 0.251s\ndistance: -0.662s",
            "collimation_constant",
            -0.08,
        ),
        (
            "collimation-by-collimators\nclamp: east\n\ncollimator, distance\n"
            "N, 1.3s\nS, -1.1s",
            "collimation_constant",
            -0.1,
        ),
        (
            "azimuth-by-mire\nclamp: W\ncollimation constant: 0.1s\ndistance: 0.1s\n"
            "mire azimuth: 180 00 15\nmire altitude: 0 30",
            "azimuth_constant",
            -1.0,
        ),
        (
            "mire-by-azimuth\nclamp: W\ncollimation constant: 0.1s\ndistance: 0.1s\n"
            "mire: south\nazimuth constant: -1s",
            "mire_azimuth",
            43201.0,
        ),
        (
            "personal-equation-by-machine\nobserver: Campbell\n\ntime, true time\n"
            "1 00 09.7, 1 00 09.5\n1 00 19.9, 1 00 19.5",
            "personal_equation",
            -0.3,
        ),
    ],
)
def test_methods_without_an_example(typed, text, result, value):
    record = typed(f"method: {text}\n")
    for system in SYSTEMS:
        found = in_seconds(reduce(record, system=system)[result])
        assert found == pytest.approx(value, abs=1e-6)  # simple arithmetic


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("night", {"level": "0.21"}, "level: '0.21' has no unit"),
        ("night", {"level": None}, "level: give either the level"),
        ("night", {"wire_intervals": "2s 1s 0 1s 2s"}, "intervals: .*not in order"),
        ("night", {"wire": ["all"] * 10 + ["VI"]}, "wire: There is no wire VI"),
        ("night", {"latitude": "42 S"}, "below the horizon"),
        ("collimation-mark", {"revolution": None}, "give either the distance"),
        ("collimation-nadir", {"level": ["1s", "", "1s", "1s"]}, "the cell is blank"),
    ],
)
def test_faults(name, changes, message):
    with pytest.raises(RecordError, match=message):
        reduce(read_example(f"transit-{name}").replace(**changes))
