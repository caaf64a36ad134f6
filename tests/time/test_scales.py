import copy
import io
import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.table import QTable
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.masked import Masked

from campbell_astro import delta_t, local_time
from campbell_astro.errors import RangeError, RangeWarning, UnitError
from campbell_astro.time.scales import tt_of

GREENWICH = EarthLocation(lon=0, lat=51.5)


def ut1(year):
    return Time(2451545.0, (np.asarray(year) - 2000) * 365.25, format="jd", scale="ut1")


def seconds_between(a, b):
    """The difference of two readings, whatever their scales."""
    return ((a.jd1 - b.jd1) + (a.jd2 - b.jd2)) * 86400


def test_published_values():
    # Table S15 of Morrison and others, and the IERS, to the figures quoted.
    assert delta_t(ut1([1755.0, 1891.35, 2000.0])).value == pytest.approx(
        [18.0, -4.2, 63.83], abs=0.06
    )


def test_no_jump_where_the_sources_meet():
    values = delta_t(ut1(np.arange(1955, 2100, 1 / 365.25))).value
    assert np.abs(np.diff(values)).max() < 0.005  # a day is never 5 ms too long
    assert 70 < values[-1] < 200


def test_utc_agrees_with_astropy():
    time = Time(["1965-03-01 01:00", "1991-07-01", "2016-12-31 23:30", "2023-03-03"])
    offset = iers.IERS_B.read(iers.IERS_B_FILE).ut1_utc(time).to_value(u.s)
    found = local_time(
        [t[:10] for t in time.iso], [t[11:] for t in time.iso], GREENWICH, clock="utc"
    )
    tt = Time(*erfa.taitt(*erfa.utctai(time.jd1, time.jd2)), format="jd", scale="tt")
    expected = Time(*erfa.utcut1(time.jd1, time.jd2, offset), format="jd", scale="ut1")
    # Microseconds are lost in a double; ERFA holds UT1 − UTC fixed through a day.
    assert np.abs(seconds_between(found.tt, tt)).max() < 1e-5
    assert np.abs(seconds_between(found.ut1, expected)).max() < 2e-3
    assert found.utc.iso.tolist() == time.iso.tolist()


@pytest.mark.parametrize("year", [1600, 1755, 1891, 1959, 1961, 1999, 2040, 2100])
def test_both_scales_are_right_and_stay_so(year):
    time = local_time(f"{year} May 1", ["3h", "4h"], GREENWICH, day="civil")
    assert time.ut1.iso[0] == f"{year}-05-01 03:00:00.000"
    expected = delta_t(time[0]).value
    for derived in (
        time,
        time[0],
        time + 1 * u.min,
        copy.deepcopy(time),
        pickle.loads(pickle.dumps(time)),
    ):
        assert seconds_between(derived.tt, derived.ut1) == pytest.approx(
            expected, abs=1e-3
        )
    for scale in ("utc", "tai", "tt", "tcg", "tdb", "tcb"):
        other = getattr(time, scale)
        assert other.scale == scale
        assert np.abs(seconds_between(other.ut1, time)).max() < 1e-5
    assert np.abs(seconds_between(time.utc, time)).max() < 0.9


def test_a_single_utc_is_not_taken_for_ut1():
    time = Time("1991-04-25 22:00")  # UT1 − UTC was 0.36 s.
    found = local_time("1991-04-25", "22:00:00", GREENWICH, clock="utc")
    assert (tt_of(time) - tt_of(time.tt)) * 86400 == pytest.approx(0, abs=1e-5)
    assert seconds_between(found.tt, time.tt) == pytest.approx(0, abs=1e-5)
    assert found.utc.iso == time.iso


def test_utc_before_1960_means_ut1():
    utc = Time(2411848.0, format="jd", scale="utc")
    assert delta_t(utc) == delta_t(Time(2411848.0, format="jd", scale="ut1"))
    mixed = delta_t(Time([2411848.0, 2451545.0], format="jd", scale="utc"))
    assert mixed[0] == delta_t(utc)


def test_our_times_go_in_a_table_as_plain_ones():
    time = local_time("1891 May 1", ["3h", "4h"], GREENWICH, day="civil")
    text = io.StringIO()
    QTable({"time": time}, meta={"first": time[0]}).write(text, format="ascii.ecsv")
    assert "campbell" not in text.getvalue()
    table = QTable.read(text.getvalue(), format="ascii.ecsv")
    assert table["time"].iso.tolist() == time.iso.tolist()
    assert table.meta["first"].iso == time[0].iso


def test_a_location_is_kept():
    time = local_time("1891 May 1", "3h", GREENWICH, day="civil")
    assert type(time)(time, location=GREENWICH).tt.location == GREENWICH


def test_masks_and_limits():
    time = Time(Masked([2411848.0, 2451545.0], mask=[0, 1]), format="jd", scale="utc")
    assert delta_t(time).mask.tolist() == [False, True]
    with pytest.warns(RangeWarning, match="2300 is a guess"):
        delta_t(ut1(2300))
    with pytest.raises(RangeError, match="before 720 BC"):
        delta_t(ut1(-1000))
    with pytest.raises(UnitError, match="local_time"):
        delta_t("1891 May 1")
    assert delta_t("1891-05-01") == delta_t(Time("1891-05-01", scale="ut1"))
