import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import Angle
from astropy.time import Time
from astropy.utils.masked import Masked

from campbell_astro.almanac import use_ephemeris
from campbell_astro.errors import GeometryError, RangeError
from campbell_astro.instruments import lunar


def arc(first, second, angle):
    return erfa.seps(0, np.pi / 2 - first, angle, np.pi / 2 - second) * u.rad


def test_clearing_keeps_the_angle_at_the_zenith():
    random = np.random.default_rng(89)
    apparent = random.uniform(0.05, 1.5, (2, 200))
    true = apparent + random.uniform(-0.016, 0.01, (2, 200))
    angle = np.append(random.uniform(-np.pi, np.pi, 198), [0, np.pi])
    distance, rounding = arc(*apparent, angle), 1e-5 * u.arcsec
    found = lunar.clear_distance(distance, *apparent * u.rad, *true * u.rad)
    assert abs(found - arc(*true, angle)).max() < rounding

    moon, body = lunar.semidiameter_angles(distance[:-2], *apparent[:, :-2] * u.rad)
    ends = (0, np.pi / 2 - apparent[0]), (angle, np.pi / 2 - apparent[1])
    for found, order in ((moon, ends), (body, ends[::-1])):
        expected = abs(erfa.pas(*order[0], *order[1]))[:-2] * u.rad
        assert abs(found - expected).max() < 100 * rounding


@pytest.mark.parametrize("angle", [-2.5, -0.8, 0.8, 2.5])
def test_the_azimuth_term_takes_the_sign_of_the_angle(angle):
    turn, distance = 1e-4, arc(0.5, 1.2, angle)
    term = lunar.azimuth_term(distance, *[0.5, 1.2, angle, turn] * u.rad)
    # The term is about 7″; the second order that (212) leaves out is under 0″.001.
    assert abs(term - (arc(0.5, 1.2, angle + turn) - distance)) < 0.001 * u.arcsec


def test_logarithms():
    assert lunar.proportional_logarithm(-18 * u.arcmin).value == pytest.approx(1)
    plain = lunar.interval_by_logarithm(Masked([-9, 1] * u.arcmin, mask=[0, 1]), 1.0)
    assert plain.unmasked[0].value == pytest.approx(5400)
    assert plain.mask.tolist() == [False, True]


def test_second_differences_follow_the_real_moon():
    start = Time("1891-05-12 21:00", scale="tt")
    first, middle, *rest = lunar.geocentric_distance(
        "Sun", start + [0, 1.5, 3, 6] * u.h
    )
    logarithms = lunar.proportional_logarithm(np.diff(Angle([first, *rest])))
    # Third differences are left, which are a few hundredths of a second.
    found = lunar.interval_by_logarithm(middle - first, *logarithms)
    assert abs(found - 1.5 * u.h) < 0.1 * u.s
    assert (
        abs(lunar.interval_by_logarithm(middle - first, logarithms[0]) - found)
        > 4 * u.s
    )


def test_the_distances_of_the_american_ephemeris():
    times = Time(["1891-05-12 21:00", "1891-05-13 00:00"], scale="ut1")
    with use_ephemeris("de440"):
        found = lunar.geocentric_distance("Sun", times)
    # §89 prints them to 1″.
    assert abs(found - Angle(["57d16m23s", "58d43m9s"])).max() < 1 * u.arcsec


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        (lunar.semidiameter_angles, ("90°", "20°", "30°"), GeometryError, "cannot be"),
        (lunar.clear_distance, ("5°", *["20°", "30°"] * 2), GeometryError, "apart"),
        (lunar.proportional_logarithm, ("0°",), RangeError, "does not change"),
        (lunar.interval_by_logarithm, ("1°", 3169), RangeError, "write 0.3169"),
        (lunar.interval_by_logarithm, ("3°", 0.3169), RangeError, "three hours"),
    ],
)
def test_impossible_figures(function, arguments, error, message):
    with pytest.raises(error, match=message):
        function(*arguments)
