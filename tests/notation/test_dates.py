import datetime

import pytest
from astropy.coordinates import EarthLocation
from hypothesis import given, settings
from hypothesis import strategies as st

from campbell_astro import local_time
from campbell_astro.errors import AmbiguityError, CampbellError, NotationError
from campbell_astro.notation._dates import day_number, read_date, write_date

GREENWICH = EarthLocation(lon=0, lat=51.5)


def noon(date, **more):
    return local_time(date, "12h", GREENWICH, day="civil", **more).jd


@pytest.mark.parametrize(
    "date",
    [
        "1891 April 25",
        "25 Apr. 1891",
        "April 25, 1891",
        "1891-04-25",
        "1891–04–25",
        "1891/4/25",
        "25/4/1891",
        "4/25/1891",
        "25.IV.1891",
        "25-APR-1891",
        "Saturday, the 25th of April 1891",
        "25 avril 1891",
        "1891-04-25 00:00:00",
        datetime.date(1891, 4, 25),
        datetime.datetime(1891, 4, 25),
    ],
)
def test_forms(date):
    assert noon(date) == 2411848


@pytest.mark.parametrize("date", ["4/5/1891", "04.05.1891"])
def test_ambiguous(date):
    with pytest.raises(AmbiguityError, match="Write the month as a word"):
        noon(date)


@pytest.mark.parametrize(
    "date",
    [
        "25 Apr 91",
        "1891 Feb 29",
        "1900-02-29",
        "1891-13-01",
        "Friday 1891 April 25",
        "4 1891 25",
        "1891 April 25.5",
        "1891-04-25 14:00",
        "1891 Ju 5",
        "",
        "-1891-04-25",
        "0000-01-01",
        "1" * 500,
    ],
)
def test_refused(date):
    with pytest.raises(NotationError):
        noon(date)


def test_old_style():
    # The days that followed each other in Rome in 1582, and in England in 1752.
    assert noon("1582 Oct 15") - noon("1582 Oct 4", calendar="julian") == 1
    assert (
        noon("Thursday 1752 Sept 14") - noon("Wed 1752 Sept 2", calendar="julian") == 1
    )
    assert noon("1900 Feb 29", calendar="julian") == noon("1900 March 13")


@settings(max_examples=200)
@given(
    st.dates(datetime.date(1000, 1, 1)),
    st.sampled_from(["%Y %B %d", "%d %b. %Y", "%A, %B %d, %Y"]),
)
def test_writing_then_reading_returns_the_date(date, layout):
    number = day_number(read_date(date.strftime(layout)), "gregorian")
    assert number == date.toordinal() + 1721425
    assert write_date(number, "gregorian") == date.isoformat()
    assert day_number(read_date(write_date(number, "julian")), "julian") == number


@settings(max_examples=500)
@given(st.text() | st.binary() | st.text("0123456789 -/.,AprilMay"))
def test_any_text_gives_a_date_or_our_own_error(text):
    try:
        number = day_number(read_date(text), "gregorian")
    except CampbellError:
        return
    assert 1721425 < number < 5373485
