import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.utils.masked import Masked
from sky import Sky
from theodolite import Theodolite

from campbell_astro.errors import GeometryError, RangeWarning
from campbell_astro.instruments.azimuth import (
    elongation,
    elongation_reduction,
    level_correction,
)

CASES = pytest.mark.parametrize(
    ("dec", "latitude"), [(86.6, 42.3), (-88.0, -34.0), (-77.0, -60.0), (85.0, 1.0)]
)
SIDES = pytest.mark.parametrize(("side", "sign"), [("east", 1), ("west", -1)])


@CASES
@SIDES
def test_elongation_is_the_greatest_azimuth(dec, latitude, side, sign):
    hour_angle = np.linspace(0, 360, 36001)
    azimuth, altitude = erfa.hd2ae(np.radians(hour_angle), *np.radians([dec, latitude]))
    best = np.argmax(sign * np.sin(azimuth))
    found = elongation("20h", dec * u.deg, latitude * u.deg, side=side)
    step = 0.01  # of the search, in degrees; the azimuth feels only its square
    assert found.hour_angle.deg == pytest.approx(hour_angle[best], abs=step)
    sidereal = (hour_angle[best] + 300) % 360
    assert found.sidereal_time.deg == pytest.approx(sidereal, abs=step)
    zenith = 90 - np.degrees(altitude[best])
    assert found.zenith_distance.deg == pytest.approx(zenith, abs=step)
    assert found.azimuth.rad == pytest.approx(azimuth[best], abs=1e-8)


@CASES
@SIDES
def test_the_series_near_elongation(dec, latitude, side, sign):
    star = dec * u.deg, latitude * u.deg
    found, early = elongation("0h", *star, side=side), [-1, 1] * u.deg
    azimuth, _ = erfa.hd2ae(
        (found.hour_angle - early).rad, *np.radians([dec, latitude])
    )
    exact = found.azimuth - azimuth * u.rad
    # The zenith distance changes its sine by under 1% in these four minutes.
    assert u.allclose(elongation_reduction(early, *star, side=side), exact, rtol=0.01)


def test_the_series_far_from_elongation():
    with pytest.warns(RangeWarning, match="azimuth_of_mark"):
        elongation_reduction("1h", "80°", "42°", side="west")


@pytest.mark.parametrize("dec", [30, 42, -80])
def test_no_elongation(dec):
    with pytest.raises(GeometryError, match="no elongation") as caught:
        elongation("0h", [80, dec] * u.deg, 42 * u.deg, side="east")
    assert caught.value.row == 1


def test_masks_and_broadcasting():
    dec = Masked([80, 10] * u.deg, mask=[False, True])
    found = elongation("1h", dec, "42°", side=[["east"], ["west"]])
    assert all(part.mask.tolist() == [[False, True]] * 2 for part in found)
    assert level_correction("0″", dec).mask.tolist() == [False, True]


@pytest.mark.parametrize("azimuth", [5.0, 175.0])
@pytest.mark.parametrize("altitude", [-10.0, 0.0, 70.0])
def test_level_against_a_tilted_axis(azimuth, altitude):
    reading = Theodolite(Sky(0, 0)).on_mark(azimuth, 1, altitude=altitude, level=0.5)
    corrected = reading + level_correction("30′", (90 - altitude) * u.deg)
    assert abs(corrected - azimuth * u.deg) < 1e-4 * u.arcsec  # both are exact


def test_a_tilted_axis_cannot_reach_the_zenith():
    with pytest.raises(GeometryError, match="zenith"):
        level_correction("10″", "0°")
