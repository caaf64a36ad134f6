import astropy.units as u
import numpy as np
import pytest
from sky import J2000, Sky
from transit_sky import Instrument, S, in_seconds, observe

from campbell_astro.almanac import star
from campbell_astro.errors import CampbellError
from campbell_astro.instruments.transit import time_by_transits, time_set

NORTH = Sky(42.28, -83.73)


@pytest.mark.parametrize(
    ("sky", "date", "options"),
    [
        (NORTH, "1891 Oct 25", {"day": "astronomical", "start": "23h 45m"}),
        (Sky(-33.9, 18.5), "2020 June 21", {"count": 13}),
        (Sky(0.0, -78.5), "2005 March 1", {}),
        (Sky(69.6, 19.0), "1990 Dec 21", {"count": 6, "magnitude": 4}),
    ],
)
def test_the_list_can_be_observed_and_gives_the_time(sky, date, options):
    stars = time_set(date, sky.location, **options, system="iau2006")
    count = options.get("count", 10)
    assert "".join(stars["clamp"]) == "W" * (count - count // 2) + "E" * (count // 2)
    assert "".join(stars["pair"]) == "1122"
    assert stars["magnitude"].max() <= options.get("magnitude", 5)

    time, coords = stars["obstime"].ut1, star(stars["body"])
    ut = time.jd1 - J2000 + time.jd2
    gaps = np.diff(ut) * 1440
    assert gaps.min() >= 2
    assert gaps[(count - 1) // 2] >= 10
    assert ut[-1] - ut[0] < 4 / 24
    assert sky.altaz("Sun", ut, air=False)[0].max() < -11.99  # the dusk is interpolated
    altitude, azimuth = sky.altaz(coords, ut, air=False)
    # The places are for midnight, and leave out the diurnal aberration.
    assert altitude == pytest.approx(90 - stars["zenith_distance"].deg, abs=1 / 3600)
    assert (
        np.abs(np.sin(np.radians(azimuth)) * np.cos(np.radians(altitude))).max() < 1e-5
    )
    assert np.all((np.cos(np.radians(azimuth)) < 0) == (stars["side"] == "south"))
    assert altitude.min() > 20

    rows = observe(sky, Instrument(), coords, ut, stars["clamp"], correction=30.0)
    result = time_by_transits(**rows | {"body": stars["body"]}, level=0.3 * S)
    assert in_seconds(result.clock_correction) == pytest.approx(30, abs=0.002)
    assert result.residuals["culmination"].tolist() == stars["culmination"].tolist()


def test_it_chooses_as_campbell_did():
    stars = time_set("1891 Feb 25", NORTH.location, day="astronomical", start="11h")
    first = stars[0]
    assert (first["body"], first["culmination"]) == ("π Cephei", "lower")
    # §102 sets it at N. 62° 55′, to the nearest minute.
    assert first["zenith_distance"].arcmin == pytest.approx(62 * 60 + 55, abs=0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 4}, "6 or more"),
        ({"spacing": 0 * u.s}, "above zero"),
        ({"start": "22h"}, "not dark"),
        ({"magnitude": 1}, "fits before dawn"),
    ],
)
def test_impossible_lists(options, message):
    with pytest.raises(CampbellError, match=message):
        time_set("1991 Feb 25", NORTH.location, **options)
