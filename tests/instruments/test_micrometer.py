import dataclasses

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.utils.masked import Masked
from screws import assert_covers, bubble, elongated, level_wire, upright_wire
from sky import Sky, as_time, days

from campbell_astro.errors import (
    AmbiguityError,
    GeometryError,
    RangeError,
    UnitError,
    WeakGeometryWarning,
)
from campbell_astro.instruments import micrometer

REVOLUTION, DIVISION = 45.0, 2.5
# A tenth of the error of the book's best value, and a twentieth of the refraction.
ARCSEC = 0.0005
NORTH, SOUTH = Sky(42.3, -83.7), Sky(-33.9, 18.5, pressure=950, temperature=25)
EQUATOR = Sky(0, -78.5)
UT = days(1891.24)
STEPS = np.linspace(-1, 1, 10)
FAHRENHEIT = u.imperial.deg_F


def miss(result):
    return abs(result.revolution.value.arcsec - REVOLUTION)


def common(sky, ut, keeps="sidereal"):
    clock, time = sky.clock(ut, keeps, correction=400.0)
    return {
        "time": time,
        "clock": clock,
        "location": sky.location,
        "weather": sky.weather,
        "system": "iau2006",
    }


def times(dec, steps=STEPS):
    """Instants that carry a star about 13′ to each side."""
    return UT + steps * 0.0006 / np.cos(np.radians(dec))


def culmination(
    sky=NORTH, dec=88.7, hour_angle=0, keeps="sidereal", drift=(0, 0), steps=STEPS
):
    star, ut = sky.star_on(UT, hour_angle, dec), times(dec, steps)
    azimuth, level = np.multiply.outer(drift, (steps + 1) / 2)
    turns = upright_wire(sky, star, ut, UT, REVOLUTION, azimuth=azimuth, level=level)
    return common(sky, ut, keeps) | {
        "body": star,
        "micrometer": turns,
        "azimuth_change": drift[0] * u.arcsec,
        "level_change": drift[1] * u.arcsec,
    }


@pytest.mark.parametrize("drift", [(0, 0), (3, 0), (0, 3)])
@pytest.mark.parametrize(
    ("sky", "dec", "hour_angle", "keeps"),
    [
        (NORTH, 88.7, 0, "sidereal"),
        (NORTH, 88.7, 180, "mean"),
        (NORTH, 10, 0, "sidereal"),
        (SOUTH, -87, 0, "mean"),
        (SOUTH, -87, 180, "sidereal"),
        (EQUATOR, 60, 0, "greenwich"),
    ],
)
def test_culmination(sky, dec, hour_angle, keeps, drift):
    observed = culmination(sky, dec, hour_angle, keeps, drift)
    assert miss(micrometer.revolution_by_culmination(**observed)) < ARCSEC


def test_refraction_on_the_meridian_is_the_index_of_the_air():
    result = micrometer.revolution_by_culmination(**culmination())
    excess = result.uncorrected_revolution.value.arcsec / REVOLUTION - 1
    assert excess == pytest.approx(2.8e-4, abs=1e-5)  # n − 1 at 1005 hPa and 10 °C


@pytest.mark.parametrize("sense", [1, -1])
def test_a_residual_is_in_the_sense_of_the_screw(sense):
    observed = culmination(steps=np.linspace(-1, 1, 9))
    observed["micrometer"] = sense * observed["micrometer"] + 0.1 * np.eye(9)[4]
    result = micrometer.revolution_by_culmination(**observed)
    assert miss(result) < ARCSEC  # the middle one has no fellow
    assert result.residuals["residual"][4].value == pytest.approx(4.5 * 8 / 9, abs=0.01)


def test_instants_masks_and_weights():
    observed = culmination() | {"time": as_time(times(88.7)), "clock": None}
    observed["micrometer"] = Masked(observed["micrometer"], np.eye(10, dtype=bool)[0])
    observed["micrometer"][3] = 0
    result = micrometer.revolution_by_culmination(**observed, weights=1 - np.eye(10)[3])
    assert miss(result) < ARCSEC
    assert result.residuals["row"].tolist() == list(range(1, 10))


def elongation(sky=NORTH, dec=88.7, west=True, numbering="end", sense=1):
    star, ut = elongated(sky, UT, dec, west), times(dec)
    aim, sag = sky.altaz(star, UT), 4 * STEPS + STEPS**2
    turns, tube = level_wire(sky, star, ut, aim, REVOLUTION, sag=sag)
    return common(sky, ut) | {
        "body": star,
        "micrometer": sense * turns,
        "level": bubble(tube, DIVISION, numbering, sense=sense),
        "level_division": DIVISION * u.arcsec,
        "level_numbering": numbering,
    }


@pytest.mark.parametrize("west", [True, False])
@pytest.mark.parametrize(
    ("sky", "dec", "numbering", "sense"),
    [
        (NORTH, 88.7, "end", 1),
        (NORTH, 80, "middle", -1),
        (SOUTH, -87, "end", -1),
        (SOUTH, -87, "middle", 1),
    ],
)
def test_elongation(sky, dec, west, numbering, sense):
    observed = elongation(sky, dec, west, numbering, sense)
    assert miss(micrometer.revolution_by_elongation(**observed)) < ARCSEC
    observed |= {
        "level_division": None,
        "division_in_revolutions": DIVISION / REVOLUTION,
    }
    assert miss(micrometer.revolution_by_elongation(**observed)) < ARCSEC


def star_pairs(sky=NORTH, dec=70, hour_angle=0, numbering="end"):
    decs = dec + np.array([0.3, -0.25, -0.1, 0.2, 0.15, -0.3])
    stars = sky.star_on(UT, hour_angle, decs)
    aim = sky.altaz(sky.star_on(UT, hour_angle, dec), UT)
    sag = np.array([0, 3, -2, 1, 4, 0.0])
    turns, tube = level_wire(sky, stars, UT, aim, REVOLUTION, sag=sag)
    observed = common(sky, UT, "mean") | {
        "body": stars,
        "micrometer": turns,
        "pair": ["a", "a", "b", "b", "c", "c"],
        "level": bubble(tube, DIVISION, numbering),
        "level_division": DIVISION * u.arcsec,
        "level_numbering": numbering,
        "culmination": "lower" if hour_angle else "upper",
    }
    del observed["time"]
    return observed


@pytest.mark.parametrize(
    ("sky", "dec", "hour_angle", "numbering"),
    [
        (NORTH, 70, 0, "end"),
        (NORTH, 24, 0, "middle"),
        (NORTH, 42.35, 0, "end"),  # astride the zenith
        (NORTH, 80, 180, "end"),
        (SOUTH, 10, 0, "end"),
        (SOUTH, -85, 180, "middle"),
        (EQUATOR, -20, 0, "end"),
    ],
)
def test_star_pairs(sky, dec, hour_angle, numbering):
    observed = star_pairs(sky, dec, hour_angle, numbering)
    assert miss(micrometer.revolution_by_star_pairs(**observed)) < ARCSEC


@pytest.mark.parametrize(
    ("method", "simulate", "freedom"),
    [
        (micrometer.revolution_by_culmination, culmination, 4),
        (micrometer.revolution_by_star_pairs, star_pairs, 2),
    ],
)
def test_errors_cover_the_truth(method, simulate, freedom):
    observed = simulate() | {"system": "newcomb"}  # the quickest, and near enough
    turns = observed.pop("micrometer")
    noise = np.random.default_rng(61).normal(0, 0.02, (80, turns.size))
    found = [method(micrometer=turns + row, **observed).revolution for row in noise]
    assert_covers(found, REVOLUTION * u.arcsec, freedom)


def test_a_series_far_from_the_meridian_is_doubted():
    observed = culmination(hour_angle=20)
    with pytest.warns(WeakGeometryWarning, match="more than an hour"):
        micrometer.revolution_by_culmination(**observed)


def two_stars(observed):
    star = observed["body"]
    return SkyCoord(star.ra, star.dec - (STEPS > 0) * u.arcmin)


@pytest.mark.parametrize(
    ("changes", "error", "match"),
    [
        (lambda x: {"body": "Mars"}, RangeError, "fixed stars"),
        (lambda x: {"body": two_stars(x)}, RangeError, "one star"),
        (lambda x: {"time": x["time"][0]}, GeometryError, "two or more times"),
        (
            lambda x: {"time": x["time"] + 4 * u.h},
            GeometryError,
            "from its culmination",
        ),
        (lambda x: {"micrometer": 7.0}, RangeError, "reads the same"),
        (
            lambda x: {"micrometer": [0, 1, 2, 3, 9, 5, 6, 7, 8, 4]},
            RangeError,
            "backwards",
        ),
        (lambda x: {"micrometer": [1, 2]}, RangeError, "2 of micrometer"),
        (lambda x: {"weights": np.eye(10)[0]}, GeometryError, "two transits"),
        (lambda x: {"span": 0}, RangeError, "span"),
        (lambda x: {"level_change": [1, 2] * u.arcsec}, RangeError, "Give one"),
        (
            lambda x: {"location": dataclasses.replace(NORTH, latitude=-9).location},
            GeometryError,
            "below the horizon",
        ),
    ],
)
def test_bad_transits(changes, error, match):
    observed = culmination()
    with pytest.raises(error, match=match):
        micrometer.revolution_by_culmination(**observed | changes(observed))


@pytest.mark.parametrize(
    ("changes", "error", "match"),
    [
        ({"level_division": None}, AmbiguityError, "Missing: level_division"),
        ({"level": None}, AmbiguityError, "Missing: level"),
        ({"division_in_revolutions": 0.05}, AmbiguityError, "not both"),
        (
            {"level_division": None, "division_in_revolutions": -1},
            RangeError,
            "above zero",
        ),
        ({"body": "Arcturus"}, GeometryError, "no elongation"),
    ],
)
def test_bad_elongations(changes, error, match):
    with pytest.raises(error, match=match):
        micrometer.revolution_by_elongation(**elongation() | changes)


@pytest.mark.parametrize("names", [["Vega", "Deneb"], ["Vega", "Vega"]])
def test_a_pair_must_fit_the_field(names):
    observed = star_pairs() | {"body": names * 3}
    with pytest.raises(GeometryError, match="nothing that it can measure"):
        micrometer.revolution_by_star_pairs(**observed)


def test_temperature_term():
    degrees = np.array([5.0, 30, 55, 80])
    values = (45 - 0.0004 * (degrees - 50)) * u.arcsec
    result = micrometer.revolution_by_temperature(values, degrees * FAHRENHEIT)
    assert miss(result) < 1e-9
    assert result.worksheet["For 1 °F"].arcsec == pytest.approx(-0.0004)
    for growth in (result.temperature_coefficient.value, -0.00072 * u.arcsec / u.deg_C):
        again = micrometer.revolution_at(degrees * FAHRENHEIT, "45″", growth)
        assert again.arcsec == pytest.approx(values.value, abs=1e-9)
    cold = micrometer.revolution_by_temperature(
        values, degrees * FAHRENHEIT, reference=-15 * u.deg_C
    )
    assert cold.revolution.value.arcsec == pytest.approx(values[0].value, abs=1e-9)


def test_bad_temperatures():
    values = [45, 45.01] * u.arcsec
    with pytest.warns(WeakGeometryWarning, match="only 2.0 K"):
        micrometer.revolution_by_temperature(values, [3, 5] * u.deg_C)
    with pytest.raises(GeometryError, match="two different"):
        micrometer.revolution_by_temperature(values, 3 * u.deg_C)
    with pytest.raises(UnitError, match="for each degree"):
        micrometer.revolution_at(3 * u.deg_C, "45″", 0.001 * u.arcsec)
