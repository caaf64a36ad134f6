import astropy.units as u
import numpy as np
import pytest
from sky import Sky

from campbell_astro.almanac import star
from campbell_astro.errors import AmbiguityError, GeometryError, RangeError
from campbell_astro.instruments._night import dark_hours, night_stars
from campbell_astro.systems import get_system

MARCH_16 = -39737.0  # Greenwich noon of 1891 March 16


@pytest.mark.parametrize("sky", [Sky(42.3, -83.7), Sky(-41.3, 174.8), Sky(0, -179.9)])
def test_the_night_lies_between_the_twilights(sky):
    start, end = dark_hours("1891 March 16", sky.location, day="civil")
    altitude, azimuth = sky.altaz("Sun", np.array([start.ut, end.ut]), air=False)
    # The sun's parallax, 0°.0024, is not applied.
    np.testing.assert_allclose(altitude, -12, atol=0.004)
    assert azimuth[0] > 180 > azimuth[1]
    assert 0.2 < start.ut + sky.longitude / 360 - MARCH_16 < 0.35


def test_which_evening_a_date_means():
    site = Sky(42.3, -83.7).location
    civil = dark_hours("1891 March 16", site, day="civil")
    assert dark_hours("1891 March 16", site, day="astronomical") == civil
    assert dark_hours("1891 March 17", site, day="nautical") == civil
    assert dark_hours("1891 March 4", site, day="civil", calendar="julian") == civil
    with pytest.raises(AmbiguityError):
        dark_hours("1891 March 16", site)
    with pytest.raises(RangeError, match="one date"):
        dark_hours(["1991 March 16", "1991 March 17"], site)


def test_polar_night_and_midnight_sun():
    site = Sky(85, 20).location
    start, end = dark_hours("1990 December 20", site)
    assert end.ut - start.ut == pytest.approx(1, abs=1e-3)  # an apparent solar day
    with pytest.raises(GeometryError, match="sinks only to 18°"):
        dark_hours("1990 June 20", site)
    with pytest.raises(GeometryError, match="never below"):
        dark_hours("1990 June 20", Sky(52, 0).location, sun_altitude=-18 * u.deg)


def test_the_stars_culminate_when_they_are_said_to():
    sky, system = Sky(-33.9, 18.5), get_system("iau2006")
    night = dark_hours("1891 March 16", sky.location, day="civil")
    stars = night_stars(night, 1.5, system=system)
    assert stars.magnitude.max() <= 1.5
    assert (np.diff(stars.ra) > 0).all()
    ut = night.next_at(stars.ra, np.radians(sky.longitude), system)
    assert ((ut >= night.start.ut) & (ut < night.start.ut + 1)).all()
    hour_angle, dec, _ = sky.hadec(star(stars.name), ut)
    # Diurnal aberration and a day's change of place make up to 1″.
    np.testing.assert_allclose(hour_angle, 0, atol=1.5 / 3600)
    np.testing.assert_allclose(dec, np.degrees(stars.dec), atol=0.5 / 3600)
    with pytest.raises(RangeError, match="No star"):
        night_stars(night, -3)
