"""The filar and ring micrometers, on the ERFA sky."""

import dataclasses

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.utils.masked import Masked
from equatorial_sky import COINCIDENCE, REVOLUTION, SECOND, Telescope, Wanderer
from scipy import stats
from sky import Sky, as_time, days, tt

from campbell_astro import Weather
from campbell_astro.errors import (
    AmbiguityError,
    GeometryError,
    RangeError,
    RangeWarning,
    UnknownNameError,
    WeakGeometryWarning,
)
from campbell_astro.instruments.equatorial import (
    place_by_micrometer,
    place_by_micrometer_transits,
    place_by_ring,
    position_angle_and_distance,
    ring_radius,
)

# What the micrometers are required to meet on a perfect sky, in arcseconds.
TARGET = 0.05
MINUTES = np.array([-12, -8, -3, 0, 4, 9, 13]) / 1440
UPRIGHT = np.array([True, True, False, False, False, True, True])
RADIUS = 300.0


@dataclasses.dataclass
class Scene:
    sky: Sky
    year: float
    hour_angle: float
    dec: float
    keeps: str = "sidereal"
    midnight: bool = False

    def __post_init__(self):
        self.epoch = days(self.year)
        if self.midnight:  # the clock passes 0h, and so may the right ascension
            self.epoch -= self.sky.sidereal(self.epoch) / 86636.6
        self.ut = self.epoch + MINUTES
        self.star = self.sky.star_on(self.epoch, self.hour_angle, self.dec)
        self.telescope = Telescope(self.sky)

    def body(self, offset, *motion):
        return Wanderer(self.sky, self.star, self.epoch, offset, *motion)

    def reading(self, ut):
        return self.sky.clock(ut, self.keeps, correction=-79.0)[1]

    def common(self, ut):
        clock, time = self.sky.clock(ut, self.keeps, correction=-79.0)
        return {
            "star": self.star,
            "time": time,
            "location": self.sky.location,
            "clock": clock,
            "weather": self.sky.weather,
            "system": "iau2006",
        }

    def filar(self, arcs, wires):
        return self.common(self.ut) | {
            "micrometer": COINCIDENCE + arcs / REVOLUTION,
            "coincidence": COINCIDENCE,
            "revolution": REVOLUTION * u.arcsec,
            "wires": wires,
        }

    def direct(self, body, wires="trail", trail=None):
        trail = None if wires != "trail" else self.ut if trail is None else trail
        east, north = self.telescope.direct(self.star, body, self.ut, trail)
        words = (
            np.where(east > 0, "east", "west"),
            np.where(north > 0, "north", "south"),
        )
        return self.filar(np.where(UPRIGHT, north, east), wires) | {
            "direction": np.where(UPRIGHT, words[1], words[0])
        }

    def transits(self, body, wires="trail", trail=None):
        trail = None if wires != "trail" else self.ut if trail is None else trail
        passing, north = self.telescope.transits(self.star, body, self.ut, trail)
        return self.filar(np.ma.array(north, mask=~UPRIGHT), wires) | {
            "star_time": Masked(self.reading(passing), mask=UPRIGHT),
            "direction": np.where(north > 0, "north", "south"),
        }

    def passages(self, body, north, ut):
        centre = self.telescope.centred(self.star, ut, north)
        return [self.telescope.ring(x, centre, ut, RADIUS) for x in (body, self.star)]

    def ring(self, body, north, rows=slice(None, None, 2)):
        (entry, exit, side), star = self.passages(body, north, self.ut[rows])
        return self.common(entry) | {
            "egress": self.reading(exit),
            "star_time": self.reading(star[0]),
            "star_egress": self.reading(star[1]),
            "side": side,
            "star_side": star[2],
            "radius": RADIUS * u.arcsec,
        }

    def double(self, body, wires="trail"):
        trail = self.ut if wires == "trail" else None
        east, north = self.telescope.direct(self.star, body, self.ut, trail)
        angle = np.arctan2(east, north) * u.rad
        return self.filar(np.hypot(east, north), wires) | {
            "reading": angle + (21.7 + 180 * UPRIGHT) * u.deg,
            "equator_reading": 111.7 * u.deg,
            "rough_angle": angle[0] + 30 * u.deg,
        }


SCENES = {
    "north-west": Scene(Sky(37.3, -121.6, 1283, 870), 1890.56, 70, 25),
    "south-east": Scene(Sky(-33.9, 18.5), 1835.2, -65, -40, "mean"),
    "equator": Scene(Sky(0.0, -78.5), 1950.7, 55, -10, "greenwich"),
    "below the pole": Scene(Sky(59.8, 30.3, temperature=-10), 1874.1, 165, 58),
    "across 0h": Scene(Sky(-31.4, -64.2), 1910.4, 0.02, 20, midnight=True),
}
HOME = SCENES["north-west"]
scenes = pytest.mark.parametrize("scene", SCENES.values(), ids=SCENES)
both_wires = pytest.mark.parametrize("wires", ["trail", "hour circle"])
#: A body half an astronomical unit away that moves 100″ an hour.
COMET = (80, -60), 0.5


def miss(result, body):
    truth = body.astrometric(result.obstime.jd1 - 2451545 + result.obstime.jd2)
    return result.coord.separation(truth).arcsec


@scenes
@both_wires
def test_direct_measures_give_the_astrometric_place(scene, wires):
    body = scene.body((-290, 220), *COMET)
    result = place_by_micrometer(**scene.direct(body, wires), distance=0.5 * u.au)
    assert miss(result, body) < TARGET
    assert np.abs(result.residuals["residual"]).max() < TARGET * u.arcsec


@scenes
@both_wires
def test_transits_give_the_astrometric_place(scene, wires):
    body = scene.body((2500, -400), *COMET)
    result = place_by_micrometer_transits(
        **scene.transits(body, wires), distance=0.5 * u.au
    )
    assert miss(result, body) < TARGET


@scenes
@pytest.mark.parametrize(("offset", "north"), [(420, 230), (-60, 170)])
def test_the_ring_gives_the_astrometric_place(scene, offset, north):
    body = scene.body((-900, offset), *COMET)
    result = place_by_ring(**scene.ring(body, north), distance=0.5 * u.au)
    assert miss(result, body) < TARGET


def radius_arguments(scene, offset=540, north=(260, 280, 270)):
    other = scene.sky.star_on(
        scene.epoch, scene.hour_angle - 0.5, scene.dec + offset / 3600
    )
    second, first = scene.passages(other, np.array(north), scene.ut[:3])
    return scene.common(first[0]) | {
        "second_star": other,
        "egress": scene.reading(first[1]),
        "second_time": scene.reading(second[0]),
        "second_egress": scene.reading(second[1]),
    }


@scenes
def test_the_radius_of_the_ring(scene):
    result = ring_radius(**radius_arguments(scene))
    assert abs(result.radius.value.arcsec - RADIUS) < TARGET


def true_pair(scene, body):
    (t, dec), (t2, dec2) = (
        scene.telescope.hadec(x, scene.ut.mean()) for x in (scene.star, body)
    )
    return SkyCoord(-t, dec, unit="deg"), SkyCoord(-t2, dec2, unit="deg")


@scenes
@both_wires
def test_position_angle_and_distance(scene, wires):
    body = scene.body((-330, 410))
    result = position_angle_and_distance(**scene.double(body, wires))
    first, second = true_pair(scene, body)
    arc, angle = first.separation(second), first.position_angle(second)
    middle = first.directional_offset_by(angle, arc / 2)
    for found, truth, scale in (
        (result.distance, arc, 1),
        (result.position_angle, middle.position_angle(second), arc.rad),
        (result.position_angle_at_star, angle, arc.rad),
        (result.delta_ra, (second.ra - first.ra).wrap_at("180d"), 1),
        (result.delta_dec, second.dec - first.dec, 1),
    ):
        assert abs(found.value - truth) * scale < TARGET * u.arcsec


def test_the_setting_of_the_wires_matters():
    body = HOME.body((2500, -400))
    wrong = HOME.transits(body) | {"wires": "hour circle"}
    assert miss(place_by_micrometer_transits(**wrong), body) > 2 * TARGET


def test_a_trail_taken_earlier():
    body, trail = HOME.body((2500, -600)), HOME.epoch - 3 / 24
    arguments = HOME.transits(body, trail=trail)
    assert miss(place_by_micrometer_transits(**arguments), body) > 2 * TARGET
    result = place_by_micrometer_transits(**arguments, trail_time=HOME.reading(trail))
    assert miss(result, body) < TARGET


@pytest.mark.parametrize("sign", [1, -1])
def test_within_a_degree_of_the_pole(sign):
    scene = Scene(Sky(sign * 45.0, 10.0), 1900.0, 100, sign * 89.2)
    body = scene.body((250, 150))
    assert miss(place_by_micrometer(**scene.direct(body)), body) < TARGET
    assert miss(place_by_micrometer_transits(**scene.transits(body)), body) < TARGET


def test_the_parallax_of_a_near_body_bends_its_path():
    body = HOME.body((-290, 220), (0, 0), 0.008)
    arguments = HOME.direct(body)
    assert miss(place_by_micrometer(**arguments), body) > 2 * TARGET
    assert miss(place_by_micrometer(**arguments, distance=0.008 * u.au), body) < TARGET


def test_one_passage_of_the_ring_needs_the_motion():
    body = HOME.body((-900, 420), (900, 0), 100.0)
    arguments = HOME.ring(body, 230, rows=slice(3, 4))
    at_rest = place_by_ring(**arguments)
    assert miss(at_rest, body) > 1
    assert any("object's motion" in note for note in at_rest.warnings)
    before, after = (
        body.hadec(t) - HOME.telescope.hadec(HOME.star, t)
        for t in HOME.epoch + np.array([-30, 30]) * SECOND
    )
    rates = (after - before) * (-1, 1) * u.deg / u.min
    result = place_by_ring(**arguments, ra_rate=rates[0], dec_rate=rates[1])
    assert miss(result, body) < TARGET


@pytest.fixture(scope="module")
def target():
    return HOME.body((-290, 420), *COMET)


@pytest.fixture(scope="module")
def direct(target):
    return HOME.direct(target)


@pytest.fixture(scope="module")
def transits(target):
    return HOME.transits(target)


@pytest.fixture(scope="module")
def ring(target):
    return HOME.ring(target, 230)


@pytest.fixture(scope="module")
def double():
    return HOME.double(HOME.body((0, 30)))


@pytest.mark.parametrize("kind", ["instants", "gaining", "apparent"])
def test_other_ways_of_keeping_time(kind):
    body = HOME.body((-9000, 200))
    arguments = HOME.transits(body)
    passing, _ = HOME.telescope.transits(HOME.star, body, HOME.ut, HOME.ut)
    clock, ut = arguments["clock"], np.stack([HOME.ut, passing])
    if kind == "instants":
        clock, times = None, as_time(ut)
    elif kind == "gaining":
        start = arguments["time"][0]
        times = start + 1.001 * (np.stack([HOME.reading(x) for x in ut]) - start)
        clock = dataclasses.replace(clock, rate=(1 / 1.001 - 1) * u.one, epoch=start)
    else:
        when = 2451545.0, tt(ut)
        astrom, origins = erfa.ufunc.apci13(*when)
        sun = erfa.ab(-astrom["eh"], astrom["v"], astrom["em"], astrom["bm1"])
        ra = erfa.c2s(erfa.rxp(astrom["bpn"], sun))[0] - origins
        times = (HOME.sky.sidereal(ut) - np.degrees(ra) * 240) % 86400 * u.s
        clock = dataclasses.replace(clock, keeps="apparent", correction="0s")
    changes = {"clock": clock, "time": times[0], "star_time": times[1]}
    assert miss(place_by_micrometer_transits(**arguments | changes), body) < TARGET


def test_the_errors_cover_the_truth(direct, target):
    rng, trials = np.random.default_rng(12), 40
    quick = direct | {"system": "newcomb", "wires": "hour circle"}
    truth = place_by_micrometer(**quick)
    covered = 0
    for _ in range(trials):
        noisy = quick["micrometer"] + rng.normal(0, 0.03, 7)
        result = place_by_micrometer(**quick | {"micrometer": noisy})
        for name, freedom in (("icrs_ra", 1), ("icrs_dec", 2)):
            limit = stats.t.ppf(0.75, freedom) * result[name].standard_error
            covered += abs(result[name].value - truth[name].value) < limit
    # Half are expected; three standard deviations of 80 tosses are 13.
    assert abs(covered - trials) <= 13


def test_residuals_are_observed_minus_computed(transits):
    slipped = transits["micrometer"].copy()
    slipped[1] += 1
    table = place_by_micrometer_transits(**transits | {"micrometer": slipped}).residuals
    assert table["row"].tolist() == list(range(7))
    assert (table["coordinate"] == "dec").tolist() == UPRIGHT.tolist()
    assert table["residual"].argmax() == 1


def test_masks_and_weights_leave_rows_out(direct, transits, target):
    spoilt, first = direct["micrometer"].copy(), np.arange(7) == 0
    spoilt[0] += 3
    masked = place_by_micrometer(
        **direct | {"micrometer": np.ma.array(spoilt, mask=first)}
    )
    weighed = place_by_micrometer(
        **direct | {"micrometer": spoilt}, weights=1.0 * ~first
    )
    assert max(miss(masked, target), miss(weighed, target)) < TARGET
    assert masked.residuals["row"][0] == 1
    idle = np.ma.array(transits["micrometer"], mask=first)
    result = place_by_micrometer_transits(**transits | {"micrometer": idle})
    assert any("neither a transit" in note for note in result.warnings)


def test_declinations_on_one_side_only(direct):
    early = {"weights": [1, 0, 1, 1, 1, 0, 0]}
    with pytest.warns(WeakGeometryWarning, match="declination was measured"):
        place_by_micrometer(**direct, **early)
    place_by_micrometer(**direct, **early, dec_rate=-60 * u.arcsec / u.hour)


def test_doubtful_series(direct):
    long = (direct["time"] + np.array([21, 0, 0, 0, 0, 0, 0]) * u.hour) % (1 * u.day)
    with pytest.warns(RangeWarning, match="may not be uniform"):
        place_by_micrometer(**direct | {"time": long})
    with pytest.warns(RangeWarning, match="differential refraction"):
        place_by_micrometer(**direct | {"time": direct["time"] + 2.45 * u.hour})
    thin = Weather(600 * u.mm, 0 * u.deg_C)
    with pytest.warns(RangeWarning, match="Pulkowa"):
        place_by_micrometer(**direct | {"weather": thin, "system": "bessel"})


@pytest.mark.parametrize(
    ("changes", "error", "key"),
    [
        ({"direction": "north"}, GeometryError, None),
        ({"direction": "up"}, UnknownNameError, "direction"),
        ({"direction": [""] * 7}, AmbiguityError, "direction"),
        ({"revolution": -14 * u.arcsec}, RangeError, "revolution"),
        ({"micrometer": [1.0, 2.0]}, RangeError, None),
        ({"star": "Mars"}, RangeError, "star"),
        ({"star": "Nosuch"}, UnknownNameError, "star"),
        ({"star": ["Vega", "Deneb"]}, RangeError, "star"),
        ({"star": "Canopus"}, RangeError, "time"),
        ({"wires": "hour circle", "trail_time": "1h"}, AmbiguityError, "trail time"),
        ({"distance": [1, 2] * u.au}, RangeError, "distance"),
        ({"ra_rate": [1, 2] * u.arcsec / u.h}, RangeError, "ra rate"),
        ({"star": HOME.sky.star_on(HOME.epoch, 0, 89.98)}, RangeError, "micrometer"),
        (
            {
                "star": HOME.sky.star_on(HOME.epoch, 0, 89.98),
                "micrometer": np.where(UPRIGHT, 50.1, 90),
            },
            GeometryError,
            None,
        ),
    ],
)
def test_bad_direct_measures(direct, changes, error, key):
    with pytest.raises(error) as caught:
        place_by_micrometer(**direct | changes)
    assert caught.value.key == key
    assert caught.value.row is None or caught.value.row < 7


def test_bad_transits(transits):
    late = transits["star_time"] + 2 * u.hour
    with pytest.raises(RangeError, match="too long") as caught:
        place_by_micrometer_transits(**transits | {"star_time": late})
    assert caught.value.row == 2
    lacking = np.ma.array([50.0] * 7, mask=UPRIGHT)
    with pytest.raises(AmbiguityError, match="coincidence"):
        place_by_micrometer_transits(**transits | {"coincidence": lacking})


def test_bad_passages(ring, target):
    with pytest.raises(GeometryError, match="longer than the ring"):
        place_by_ring(**ring | {"radius": 100 * u.arcsec})
    with pytest.raises(RangeError, match="not later") as caught:
        place_by_ring(**ring | {"star_egress": ring["star_time"]})
    assert caught.value.key == "star egress"
    with pytest.warns(WeakGeometryWarning, match="near the centre"):
        place_by_ring(**HOME.ring(HOME.body((0, 250)), 50))
    with pytest.warns(WeakGeometryWarning, match="less than the radius"):
        ring_radius(**(weak := radius_arguments(HOME, 100, (200, 210, 220))))
    with pytest.raises(GeometryError, match="same declination"):
        ring_radius(**weak | {"second_star": HOME.star})


def test_position_angles_on_both_sides_of_north():
    result = position_angle_and_distance(
        [89, 91, 269, 271] * u.deg,
        [52.0, 48.0, 52.1, 47.9],
        coincidence=50,
        revolution="10″",
        equator_reading="0°",
        rough_angle=[350, 10, 0, 360] * u.deg,
    )
    assert result.position_angle.value.wrap_at("180d").deg == pytest.approx(0)
    assert result.position_angle.standard_error.to_value(u.deg) == pytest.approx(
        3**-0.5
    )
    assert result.distance.value.arcsec == pytest.approx(20.5)


def test_errors_of_a_pair_go_into_its_offset(double):
    noise = np.array([1, -1, 1, -1, 1, -1, 0])
    noisy = {"micrometer": double["micrometer"] + 0.01 * noise}
    result = position_angle_and_distance(**double | noisy)
    # The companion is due north, so the error of the distance is all in declination.
    expected = 0.14 / np.sqrt(7)
    assert result.delta_dec.standard_error.value == pytest.approx(expected, rel=0.01)
    assert result.delta_ra.standard_error < 0.1 * result.delta_dec.standard_error


@pytest.mark.parametrize(
    ("changes", "error", "key"),
    [
        ({"rough_angle": 90 * u.deg}, AmbiguityError, "rough angle"),
        ({"second_micrometer": 40.0}, AmbiguityError, "coincidence"),
        ({"coincidence": np.ma.masked_all(7)}, AmbiguityError, "coincidence"),
        ({"micrometer": np.ma.masked_all(7)}, GeometryError, "micrometer"),
        ({"micrometer": COINCIDENCE}, GeometryError, "coincidence"),
        ({"star": None}, AmbiguityError, "star"),
    ],
)
def test_bad_pairs(double, changes, error, key):
    with pytest.raises(error) as caught:
        position_angle_and_distance(**double | changes)
    assert caught.value.key == key
