import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, EarthLocation
from worked import ANN_ARBOR, check

from campbell_astro import Clock, reduce
from campbell_astro.almanac import Body
from campbell_astro.instruments.longitude import longitude_by_moon_culmination
from campbell_astro.instruments.zenith_telescope import (
    differential_refraction,
    latitude_by_talcott,
    reduction_to_meridian,
    talcott_pairs,
)
from campbell_astro.records import read_example

SYSTEMS = ["bessel", "struve-peters", "newcomb", "iau2006"]


def talcott(revolution, division):
    return latitude_by_talcott(
        Body(
            ["κ Ursae Majoris", "38 Lyncis"],
            ra=["8h56m12s", "9h12m5s"],
            dec=["+47°35′21″.33", "+37°15′53″.05"],
        ),
        ["8h40m36s", "8h56m10s"],
        [13.647, 37.359],
        ANN_ARBOR,
        pair=1,
        revolution=revolution * u.arcsec,
        increases_with="altitude",
        level_north=[8.9, 39.6],
        level_south=[35.7, 12.4],
        level_division=division * u.arcsec,
        level_numbering="end",
        clock=Clock(
            "1891 March 16", keeps="sidereal", day="astronomical", correction="15m47s"
        ),
    )


def test_talcott_113():
    result = talcott(45.042, 2.74)
    check("s113-latitude", result.latitude.value)
    check("s113-latitude", reduce(read_example("talcott")).latitude.value)
    # The printed terms, to their rounding; the refraction is that of (280).
    printed = {"Micrometer t": -534.02, "Level t": 5.07, "Refraction t": -0.15}
    for label, value in printed.items():
        assert result.worksheet[label].arcsec == pytest.approx([value], abs=0.006)
    assert result.worksheet["Hour angle"].value == pytest.approx([11, -8])


def test_observation_equation_114():
    sheet = talcott(45.040, 2.70).worksheet
    check("s114-k", sheet["Absolute term"][0])
    assert sheet["Coefficient of ΔR"].value == pytest.approx([11.856])
    assert sheet["Coefficient of Δd"].value == pytest.approx([-1.85])


def test_tables_111():
    # Both tables are printed to 0″.01, and their last figure is sometimes one out.
    half = np.array([[3], [8], [12]]) * u.arcmin
    found = differential_refraction([0, 20, 35] * u.deg, half).arcsec
    table = [[0.05, 0.06, 0.08], [0.13, 0.15, 0.21], [0.20, 0.23, 0.31]]
    np.testing.assert_allclose(found, table, atol=0.01)
    hour_angle = Angle([20, 40, 60], u.hourangle) / 3600
    found = reduction_to_meridian(hour_angle, [[10], [45], [65]] * u.deg).arcsec
    table = [[0.04, 0.15, 0.34], [0.11, 0.44, 0.98], [0.08, 0.34, 0.75]]
    np.testing.assert_allclose(found, table, atol=0.01)


def test_observing_list_111():
    site = EarthLocation(lon=ANN_ARBOR.lon, lat="42d17m")
    pairs = talcott_pairs("1891 March 16", site, day="astronomical", overlap=True)
    (row,) = np.flatnonzero(
        (pairs["body"][::2] == "Alkaphrah") & (pairs["body"][1::2] == "38 Lyncis")
    )
    pair = pairs[2 * row : 2 * row + 2]
    assert list(pair["side"]) == ["north", "south"]
    # The book gives whole minutes, and makes the setting from the rounded figures.
    assert pair["zenith_distance"].arcmin == pytest.approx([318, 301], abs=0.5)
    assert pair["setting"].arcmin == pytest.approx([309, 309], abs=1)
    assert pair["offset"].arcmin == pytest.approx([9, -9], abs=0.5)


def test_moon_culmination_109():
    result = longitude_by_moon_culmination(
        "16h12m45s.60",
        ANN_ARBOR,
        limb="east",
        clock=Clock(
            "1891 May 23", keeps="sidereal", day="astronomical", correction="15m34s.93"
        ),
        azimuth="-0s.360",
        level="+0s.674",
        collimation="+0s.115",  # c′ = +0s.100 has 0s.015 of aberration in it
        clamp="west",
        almanac_ra="16h27m20s.32",
        almanac_time="18h",
        almanac_motion="2s.3058",
        semidiameter_passage="1m9s.90",
    )
    check("s109-moon-ra", result.residuals["ra"][0])
    check("s109-greenwich-time", result.worksheet["Greenwich mean time"][0])
    check("s109-longitude", -result.longitude.value)
    check("s109-longitude", -reduce(read_example("moon-culmination")).longitude.value)
    # The table of log M has 0.0169 for Δα = 2s.30, and 0.0173 for 2s.35.
    factor = result.worksheet["Factor"].value
    assert np.log10(factor) == pytest.approx([0.01695], abs=1e-4)


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_examples_find_ann_arbor(system):
    # One pair, whose book result is 0″.8 from the known latitude.
    found = reduce(read_example("talcott"), system=system).latitude.value
    assert abs(found - Angle("42d16m47.3s")) < 1.5 * u.arcsec
    # One transit good to 0s.2, and a moon as good, each magnified 26 times.
    found = reduce(read_example("moon-culmination"), system=system).longitude.value
    assert abs(found - ANN_ARBOR.lon) < Angle("0h0m10s")
