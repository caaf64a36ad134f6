"""Chapter X."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from worked import check

from campbell_astro import parse_angle, reduce
from campbell_astro.instruments.azimuth import (
    elongation,
    elongation_reduction,
    level_correction,
)
from campbell_astro.instruments.level import inclination
from campbell_astro.records import read_example
from campbell_astro.spherical import azimuth_to_south

STAR = "86°36′25″.0", "42°16′48″"


def test_133_the_elongation():
    east = elongation("18h7m44s", *STAR, side="east")
    check("s133-hour-angle", east.hour_angle)
    check("s133-zenith-distance", east.zenith_distance)
    check("s133-star-azimuth", azimuth_to_south(east.azimuth))
    check("s133-sidereal-time", east.sidereal_time)


def test_133_the_reduction_to_elongation():
    early = [
        "16m22s",
        "12m34s",
        "10m8s",
        "8m3s",
        "-4m36s",
        "-6m40s",
        "-8m30s",
        "-10m13s",
    ]
    check("s133-reduction", elongation_reduction(early, *STAR, side="east").mean())


def test_133_the_level():
    west = [[4.4, 4.3, 4.4, 4.3], [4.2, 4.3, 4.2, 4.4], [4.0, 4.0, 4.0, 4.1]]
    east = [[4.1, 4.0, 4.0, 3.8], [4.0, 3.8, 3.9, 3.8], [4.4, 4.2, 4.2, 4.4]]
    ends = np.stack([west, east], axis=-1)
    level = inclination(ends[:, ::2], ends[:, 1::2], "10″.7", numbering="middle")
    found = level_correction(level.mean(axis=1), 90 * u.deg - parse_angle(STAR[1]))
    # The book rounds b to 0″.1, and then y.
    assert u.allclose(found, [1.8, 1.9, -1.3] * u.arcsec, atol=0.1 * u.arcsec)


def test_133_the_mark():
    result = reduce(read_example("azimuth-elongation"))
    check("s133-mark-azimuth", azimuth_to_south(result.azimuth.value))
    check("s133-mark-azimuth", result.worksheet["Mean from the south"])
    check("s133-reduction", result.worksheet["Reduction"].mean())


@pytest.mark.parametrize(
    ("when", "face", "rows"),
    [("before", "Direct", slice(3)), ("after", "Reversed", slice(3, 6))],
)
def test_134_each_face(when, face, rows):
    sheet = reduce(read_example("azimuth-polaris")).worksheet
    check(f"s134-polaris-{when}", sheet["Azimuth west of north"][rows].mean())
    check(f"s134-mark-{when}", sheet[f"{face} mean"])


def test_134_the_mark():
    result = reduce(read_example("azimuth-polaris"))
    check("s134-mark-azimuth", -Angle(result.azimuth.value))
