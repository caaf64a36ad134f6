"""The worked examples of Chapter IV."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.time import Time
from worked import check

from campbell_astro import (
    MeanPlace,
    annual_precession,
    apparent_place,
    mean_place,
    parse_angle,
    star_numbers,
)
from campbell_astro.notation import parse_logarithm
from campbell_astro.places import (
    StarNumbers,
    apply_star_numbers,
    combine_places,
    precess_annually,
    precess_by_variation,
    precession_constants,
    proper_motion,
    secular_variation,
    star_constants,
)
from campbell_astro.units import SECOND_OF_TIME

IN_TIME, IN_ARC = SECOND_OF_TIME / u.yr, u.arcsec / u.yr
TRANSIT = Time("1891-03-17 03:09", scale="ut1")


def star(ra, dec, equinox, motion=None):
    """A mean place; the motion is in the book's seconds of time and of arc."""
    moving = {}
    if motion:
        in_ra = motion[0] * IN_TIME * np.cos(parse_angle(dec))
        moving = {"pm_ra_cosdec": in_ra, "pm_dec": motion[1] * IN_ARC}
    return SkyCoord(
        MeanPlace(parse_angle(ra), parse_angle(dec), equinox=equinox, **moving)
    )


POLARIS_1755 = "0h 43m 42s.11", "87° 59' 41''.11", 1755.0
POLARIS_1900 = "1h 22m 33s.76", "88° 46' 26''.66", 1900.0
RIGEL = "5h 7m 19s.856", "-8° 22' 44''.74", 1850.0
LYNX = star("9h 12m 3s.671", "37° 15' 48''.43", 1891.0, (-0.0030, -0.114))


def test_rigorous_precession():
    later = star(*POLARIS_1755).transform_to(MeanPlace(equinox=1900.0))
    check("s046-ra", later.ra)
    check("s046-dec", later.dec)


def test_annual_precession():
    later = precess_annually(star(*RIGEL), 1900.0)
    check("s047-ra", later.ra)
    check("s047-dec", later.dec)


def test_table_of_m_and_n():
    m, n = precession_constants([1750, 1800, 1850, 1900, 1940])
    # The table has five decimals of a second of time, and six of a logarithm.
    assert m.value / 15 == pytest.approx(
        [3.06987, 3.07082, 3.07177, 3.07272, 3.07348], abs=1e-5
    )
    logs = [1.302439, 1.302346, 1.302253, 1.302159, 1.302085]
    assert np.log10(n.value) == pytest.approx(logs, abs=2e-6)


def test_proper_motion_from_two_places():
    in_ra, in_dec = proper_motion(star(*POLARIS_1755), star(*POLARIS_1900))
    check("s049-pm-ra", in_ra)
    check("s049-pm-dec", in_dec)


def test_proper_motion_on_another_equator():
    # The book takes the triangle of §46, with the declination observed in 1900.
    later = star("1h 22m 13s.91", *POLARIS_1900[1:], (0.1369, -0.00103))
    earlier = later.transform_to(MeanPlace(equinox=1755.0))
    # The book divides by the cosine of the declination that was observed in 1755.
    in_ra = earlier.pm_ra_cosdec / np.cos(parse_angle(POLARIS_1755[1]))
    check("s050-pm-ra-arc", in_ra)
    check("s050-pm-ra", in_ra.to(IN_TIME))
    check("s050-pm-dec", earlier.pm_dec)


def test_precession_with_proper_motion():
    later = mean_place(star(*POLARIS_1755, (0.0832, 0.00493)), 1900.0)
    check("s051-ex1-ra", later.ra)
    check("s051-ex1-dec", later.dec)

    place = precess_annually(star(*RIGEL), 1900.0)
    for name, value, motion in (
        ("ra", place.ra, -0.00027 * IN_TIME),
        ("dec", place.dec, -0.0061 * IN_ARC),
    ):
        moved = precess_by_variation(
            value, 1850, 1900, precession=0 * IN_ARC, proper_motion=motion
        )
        check(f"s051-ex2-{name}", moved)


@pytest.mark.parametrize(
    ("index", "columns"),
    [
        (0, [2.87999, 0.00400, -0.00025] * IN_TIME),
        (1, [4.5687, -0.4109, -0.0061] * IN_ARC),
    ],
)
def test_secular_variation(index, columns):
    given = dict(
        zip(("precession", "variation", "proper_motion"), columns, strict=True)
    )
    check(
        f"s052-{('ra', 'dec')[index]}",
        precess_by_variation(RIGEL[index], 1850, 1900, **given),
    )
    # Newcomb's columns were computed with Struve's constants.
    last = (2e-5, 2e-4)[index] * columns.unit
    assert abs(annual_precession(star(*RIGEL))[index] - columns[0]) < last
    assert abs(secular_variation(star(*RIGEL))[index] - columns[1]) < 2 * last


def test_delta_trianguli():
    epochs = [
        1755.0,
        1794.9,
        1812.9,
        1830.0,
        1842.9,
        1855.0,
        1864.0,
        1872.0,
        1880.0,
        1890.6,
    ]
    seconds = [43.72, 47.03, 48.42, 50.43, 51.68, 52.72, 53.63, 54.36, 55.07, 55.95]
    ra = parse_angle("2h 10m") + seconds * SECOND_OF_TIME
    places = MeanPlace(ra, 33.77 * u.deg, equinox=1900.0, obstime=epochs)
    result = combine_places(places, 1900.0, weights=[2, 1, 1, 2, 2, 4, 4, 4, 4, 4])
    check("s053-pm", result.pm_ra_cosdec.value / np.cos(result.dec.value))
    check("s053-ra", result.ra.value)


def test_besselian_star_numbers():
    logs = {"A": "9.0221n", "B": "0.5804n", "C": "1.2722n", "D": "0.1239"}
    numbers = StarNumbers.from_logarithms(TRANSIT, E="-0s.003", **logs)
    seen = apply_star_numbers(LYNX, numbers, method="besselian")
    check("s055a-ra", seen.ra)
    check("s055a-dec", seen.dec)


def test_star_constants():
    printed = {"a": "0.5744", "b": "8.5764n", "c": "8.7943n", "d": "8.7485"}
    printed |= {"a'": "1.1734n", "b'": "9.8254n", "c'": "8.7763n", "d'": "9.6533n"}
    for name, value in star_constants(LYNX).items():
        found = value.value / (1 if "'" in name else 15)
        # The Jahrbuch's constants are for another year, and c' is a small difference.
        assert found == pytest.approx(parse_logarithm(printed[name]), rel=0.006), name


def test_independent_star_numbers():
    g, h, i = parse_logarithm(["0.6387", "1.2733", "0.9096n"]) * u.arcsec
    numbers = StarNumbers.from_independent(
        TRANSIT, f="-0s.326", g=g, G="240° 59'", h=h, H="274° 3'", i=i
    )
    seen = apply_star_numbers(LYNX, numbers, method="independent")
    check("s055b-ra", seen.ra)
    check("s055b-dec", seen.dec)


def test_computed_star_numbers_match_the_american_ephemeris():
    numbers = star_numbers(TRANSIT)
    assert numbers.A.value == pytest.approx(-0.1052, abs=0.0002)
    printed = {"B": -3.805, "C": -18.715, "D": 1.330, "E": -0.04}
    printed |= dict(
        zip("ghi", parse_logarithm(["0.6387", "1.2733", "0.9096n"]), strict=True)
    )
    for letter, value in printed.items():
        assert getattr(numbers, letter).arcsec == pytest.approx(value, abs=0.005), (
            letter
        )
    # These are printed to 0.001 s and to 1′, and were interpolated by eye.
    assert numbers.f.arcsec / 15 == pytest.approx(-0.326, abs=0.001)
    assert abs(numbers.G - parse_angle("240° 59'")) < 2 * u.arcmin
    assert abs(numbers.H - parse_angle("274° 3'")) < 2 * u.arcmin
    # The fictitious year began on 1890 December 31, at 15h of civil time.
    assert numbers.tau.value == pytest.approx(75.5 / 365.24, abs=0.0001)
    seen = apparent_place(LYNX, TRANSIT)
    check("s055a-ra", seen.ra)
    check("s055a-dec", seen.dec)
