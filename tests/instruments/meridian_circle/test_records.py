import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from astropy.table import QTable
from circle_sky import Circle, apparent, program
from sky import Sky, days

from campbell_astro import read_record, reduce
from campbell_astro.errors import RangeWarning, RecordError
from campbell_astro.records import read_example

SYSTEMS = ["struve-peters", "bessel", "newcomb", "iau2006"]


@pytest.fixture
def typed(tmp_path):
    def read(text):
        path = tmp_path / "record.txt"
        path.write_text(text, encoding="utf-8")
        return read_record(path)

    return read


def apart(estimate, text):
    return abs(estimate.value - Angle(text)).to_value(u.arcsec)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    ("example", "name", "printed", "arcsec"),
    [
        # The star places of the 1890s differ from Hipparcos by 0″.5 and 0.1 s.
        ("lick-declinations", "dec_no_4", "-19d5m8.34s", 0.5),
        ("lick-latitude", "latitude", "37d20m26.10s", 0.5),
        ("leonis-right-ascensions", "ra_delta_leonis", "11h8m19.62s", 1.5),
        ("lick-flexure", "flexure", "0.15 arcsec", 0.005),
    ],
)
def test_examples(example, name, printed, arcsec, system):
    assert apart(reduce(read_example(example), system=system)[name], printed) < arcsec


def test_the_first_star_of_the_book_from_its_microscopes():
    record = read_example("lick-latitude").replace(
        reading=["349 46", "263 09 52.82", "26 32 33.58", "258 05 29.44"],
        microscopes=["45.1 54.0 54.1 55.8 45.2 54.0 54.0 56.0", "0", "0", "0"],
        runs=['0.025"', '0"', '0"', '0"'],
        line_spacing="2'",
        runs_correction=None,
        micrometer=["16.5", "17", "17", "17"],
        micrometer_zero="17",
        revolution='48.10"',
        nadir_reading=None,
        zenith_reading="314 56 29.82",
    )
    found = reduce(record).residuals["latitude"][0]
    assert abs(found - Angle("37d20m26.32s")) < 0.02 * u.arcsec  # as in examples.csv


def test_a_fundamental_declination_follows_the_latitude():
    record = read_example("lick-declinations").replace(determination="fundamental")
    # The book's equator reading is that for the latitude 26″.24, and not 26″.
    assert apart(reduce(record).dec_no_4, "-19d5m8.58s") < 0.1


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_whole_place_reaches_the_icrs(system):
    sky, east = Sky(-33.9, 18.5), np.arange(8) < 4
    circle = Circle(sky, azimuth=5, level=-2, collimation=1, flexure=0.5)
    zenith = [40, -40, 5, 20, -45, 30, -10, 0]
    stars, times, _ = program(sky, days(1885.5), zenith)
    times = circle.transit(stars, times, east)
    clock, time = sky.clock(times, known=False, correction=30.0)
    ra, dec = apparent(stars, times)
    pointings = circle.pointings(stars, times + 20 / 86_636.6, east)
    table = QTable(
        {
            "body": list("abcdefgh"),
            "standard": ["yes"] * 3 + [""] + ["yes"] * 4,
            "ra": ra * u.deg,
            "dec": dec * u.deg,
            "time": time,
        }
        | {key: pointings[key] for key in ("reading", "zenith_reading", "circle")},
        meta={
            "method": "place-by-circle",
            "latitude": "33.9 S",
            "longitude": "18.5 E",
            "date": str(clock.date),
            "day": "astronomical",
            "clock": "sidereal",
            "level": '-2"',
            "flexure": '0.5"',
            "hour angle": "20s",
            "barometer": "1005 hPa",
            "temperature": "10 C",
        },
    )
    result = reduce(table, system=system)
    assert abs(result.ra_d.value.deg - ra[3]) * 240 < 0.002
    # The old constants of aberration, nutation and refraction are out by tenths.
    allowed = 0.02 if system == "iau2006" else 0.5
    assert abs(result.icrs_dec_d.value - stars[3].dec) < allowed * u.arcsec
    assert result.coord[0].icrs.separation(stars[3]).arcsec < allowed


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        (
            "method: zenith-by-nadir\n\nreading, micrometer, opposite\n"
            "134 56 29.8, 16.9, 17.1\n134 56 30.0, 16.8, 17.2\n",
            "zenith_reading",
            "314d56m29.9s",
        ),
        (
            "method: revolution-by-collimator\n\nreading, micrometer\n"
            "45 00 00, 22\n45 08 01, 12\n",
            "revolution",
            "-48.1 arcsec",
        ),
        (
            "method: graduation-by-comparison\nspacing: 90\nmicroscope count: 2\n\n"
            "series, fixed, movable\na, 0 0 0, 0 0 0\na, 90 0 0.3, 90 0 0.1\n"
            "b, 0 0 0, 90 0 0.1\nb, 90 0 0.3, 180 0 0\n",
            "movable_90d",
            "-0.1 arcsec",
        ),
    ],
)
def test_constants(typed, text, name, expected, system):
    assert apart(reduce(typed(text), system=system)[name], expected) < 1e-6  # rounding


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"zenith_reading": "314 56"}, "nadir reading: the zenith reading is given"),
        ({"nadir_reading": None}, "needs the zenith reading"),
        ({"runs": '0.1"'}, "runs: it has no effect"),
        ({"time": "15 20"}, "clock: it is missing"),
        ({"microscopes": "59.8 0.3"}, "same minute"),
        ({"culmination": None}, r"\d+.*culmination: The reading puts γ Cam"),
    ],
)
def test_faults_name_their_key(changes, words):
    with pytest.raises(RecordError, match=words):
        reduce(read_example("lick-latitude").replace(**changes))


def test_a_misread_circle_is_found():
    record = read_example("lick-latitude")
    readings = ["349 47 16.33", "263 10 52.82", "26 32 33.58", "258 05 29.44"]
    with pytest.warns(RangeWarning, match="γ Librae"):
        (suspect,) = reduce(record.replace(reading=readings)).suspects
    assert suspect.line == record.lines[1]


def test_a_record_of_extra_microscopes(typed):
    record = typed(
        "method: graduation-by-microscopes\nspacing: 90°\nmicroscope count: 2\n\n"
        "reading, extra reading\n0 00 00.0, 90 00 05.4\n90 00 00.4, 180 00 05.0\n"
    )
    # The two arcs make 180°, so each is 5″ over, and the 90° line reads 0″.4 high.
    assert reduce(record).correction_90d.value.arcsec == pytest.approx(-0.4)


def test_an_undetermined_star_shows_no_latitude_of_its_own():
    sheet = reduce(read_example("lick-declinations")).worksheet
    assert np.flatnonzero(np.isnan(sheet["Observed latitude, φ"])).tolist() == [3, 4]
