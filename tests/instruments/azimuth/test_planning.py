import astropy.units as u
import numpy as np
import pytest
from astropy.time import Time
from sky import J2000, Sky

from campbell_astro.almanac import star, star_table
from campbell_astro.errors import GeometryError
from campbell_astro.instruments.azimuth import elongation_list


@pytest.mark.parametrize("sky", [Sky(42.3, -83.7), Sky(-33.9, 151.2)])
def test_the_list_against_the_sky(sky):
    table = elongation_list("2021 June 10", sky.location, system="iau2006")
    ut = table["obstime"].ut1.jd - J2000
    assert len(table) > 5
    assert np.all(np.diff(ut) >= 0)
    stars = star(table["body"])
    altitude, azimuth = sky.altaz(stars, ut, air=False)
    # The list has neither diurnal aberration nor the night's change of place.
    assert np.abs(azimuth - table["azimuth"].deg).max() * 3600 < 1
    assert np.abs(altitude - table["altitude"].deg).max() * 3600 < 1
    assert np.abs(sky.sidereal(ut) - table["sidereal_time"].deg * 240).max() < 0.05
    sign = np.where(table["side"] == "east", 1, -1)
    for seconds in (-20, 20):
        other = sky.altaz(stars, ut + seconds / 86400, air=False)[1]
        assert np.all(sign * (np.sin(np.radians([azimuth, other])).T @ [1, -1]) > 0)


def test_nothing_is_left_out():
    sky = Sky(52.0, 0.0)
    table = elongation_list("2021 Oct 1", sky.location, magnitude=4.5)
    ut = Time("2021-10-01 12:00").jd - J2000 + np.arange(721) / 720
    ut = ut[sky.altaz("Sun", ut, air=False)[0] < -12]
    stars, expected = star_table(), set()
    for row in stars[(stars["magnitude"] <= 4.5) & (stars["coord"].dec > 75 * u.deg)]:
        east = np.sin(np.radians(sky.altaz(row["coord"], ut, air=False)[1]))
        for side, index in (("east", east.argmax()), ("west", east.argmin())):
            if 0 < index < ut.size - 1:
                expected.add((row["name"], side))
    assert len(expected) > 3
    assert set(zip(table["body"], table["side"], strict=True)) == expected


def test_near_the_equator_the_stars_are_too_low():
    site = Sky(4.0, 30.0).location
    assert len(elongation_list("2021 June 10", site)) == 0
    wider = elongation_list("2021 June 10", site, min_altitude="4°")
    assert len(wider) > 0
    assert np.all(wider["dec"] > 75 * u.deg)


def test_no_star_and_no_night():
    assert len(elongation_list("2021 June 10", Sky(40, 0).location, magnitude=1)) == 0
    with pytest.raises(GeometryError, match="sun sinks only"):
        elongation_list("2021 June 21", Sky(70, 20).location)
