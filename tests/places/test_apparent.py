import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK5, ICRS, TETE, SkyCoord
from astropy.coordinates.builtin_frames.fk4 import fk4_e_terms
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.masked import Masked

from campbell_astro import (
    ApparentPlace,
    MeanPlace,
    apparent_place,
    mean_place,
    star_numbers,
)
from campbell_astro.almanac import star
from campbell_astro.errors import AmbiguityError, RangeError, RangeWarning, UnitError
from campbell_astro.places import (
    StarNumbers,
    apply_star_numbers,
    remove_star_numbers,
    star_constants,
)

RANDOM = np.random.default_rng(3)
SYSTEMS = ["bessel", "struve-peters", "newcomb", "iau2006"]


def random_stars(size, limit=90):
    edge = np.sin(np.radians(limit))
    return RANDOM.uniform(0, 2 * np.pi, size) * u.rad, np.arcsin(
        RANDOM.uniform(-edge, edge, size)
    ) * u.rad


def apart(a, b):
    """The separation of two places as they stand, whatever their frames, in mas."""
    return np.degrees(erfa.seps(a.ra.rad, a.dec.rad, b.ra.rad, b.dec.rad)) * 3.6e6


def by_erfa(mean, time):
    """ERFA's apparent place, from a mean place less astropy's own E-terms."""
    vector = erfa.s2c(mean.ra.rad, mean.dec.rad) - np.transpose(
        fk4_e_terms(mean.equinox)
    )
    icrs = erfa.c2s(erfa.trxp(erfa.pmat06(mean.equinox.jd1, mean.equinox.jd2), vector))
    ra, dec, origins = erfa.atci13(*icrs, 0, 0, 0, 0, time.jd1, time.jd2)
    return ICRS((ra - origins) * u.rad, dec * u.rad)


def test_campbells_places_against_erfa():
    years = RANDOM.uniform(1850, 1900, 2000)
    mean, time = (
        MeanPlace(*random_stars(2000, 80), equinox=np.floor(years)),
        Time(years, format="byear"),
    )
    assert (
        50
        < np.sqrt(np.mean(apart(apparent_place(mean, time), by_erfa(mean, time)) ** 2))
        < 120
    )


@pytest.mark.parametrize("name", ["Polaris", "σ Octantis"])
def test_the_pole_stars_against_erfa(name):
    years = RANDOM.uniform(1850, 1900, 300)
    place, time = mean_place(star(name), np.floor(years)), Time(years, format="byear")
    mean = MeanPlace(place.ra, place.dec, equinox=place.equinox)
    assert apart(apparent_place(mean, time), by_erfa(mean, time)).max() < 300
    assert (
        apart(apply_star_numbers(mean, star_numbers(time)), by_erfa(mean, time)).max()
        < 300
    )


@pytest.mark.parametrize("distance", [None, 3 * u.pc, 5 * u.au])
@pytest.mark.parametrize(("size", "span"), [(20_000, 0), (20, 9000), (1500, 200)])
def test_iau2006_is_astropys_tete(distance, size, span):
    coord = SkyCoord(*random_stars(size), distance=distance)
    time = Time(
        2451545 + (RANDOM.uniform(0, span, size) if span else 0),
        format="jd",
        scale="tt",
    )
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
    ):
        expected = coord.transform_to(TETE(obstime=time))
    assert apart(apparent_place(coord, time, system="iau2006"), expected).max() < 1


@pytest.mark.parametrize("velocity", [None, -110 * u.km / u.s])
def test_space_motion_against_erfa(velocity):
    moving = {
        "pm_ra_cosdec": -800 * u.mas / u.yr,
        "pm_dec": 2000 * u.mas / u.yr,
        "radial_velocity": velocity,
    }
    moving = {name: value for name, value in moving.items() if value is not None}
    coord = SkyCoord(4.7 * u.rad, 1.1 * u.rad, 2 * u.pc, obstime="J2000", **moving)
    time = Time("J1880")
    motion = np.radians([-0.8 / np.cos(1.1), 2]) / 3600
    ra, dec, origins = erfa.atci13(
        4.7, 1.1, *motion, 0.5, 0 if velocity is None else -110, time.jd1, time.jd2
    )
    found = apparent_place(coord, time, system="iau2006")
    assert apart(found, ICRS((ra - origins) * u.rad, dec * u.rad)) < 1


@pytest.mark.parametrize("system", SYSTEMS[:3])
def test_historical_models_never_call_erfa(system, monkeypatch):
    for name in ("pmat06", "obl06", "nut06a", "epv00", "ab", "ld"):
        monkeypatch.setattr(erfa.ufunc, name, None)
    time = Time("B1891.2")
    mean = MeanPlace(*random_stars(50), equinox=1860.0, system=system)
    # The star-numbers are of the first order in 60″ of precession and nutation.
    found = apply_star_numbers(mean, star_numbers(time, system=system))
    assert apart(apparent_place(mean, time), found).max() < 10


@pytest.mark.parametrize("system", ["struve-peters", "iau2006"])
def test_the_quick_route_for_many_stars_is_the_rigorous_one(system):
    ra, dec = random_stars(60_000)
    ra[:4], dec[:4] = [0, 359.9999, 5, 5] * u.deg, [10, -10, 90, -90] * u.deg
    for time in map(Time, ("B1891.0", "B1891.99")):
        mean = MeanPlace(ra, dec, equinox=1891.0, system=system)
        quick = apparent_place(mean, time)
        for start in range(0, 60_000, 6000):  # too few for the quick route
            rows = slice(start, start + 6000)
            # What a round trip is allowed; single precision accounts for half of it.
            assert apart(quick[rows], apparent_place(mean[rows], time)).max() < 0.1


def test_from_any_frame():
    icrs, time = SkyCoord(*random_stars(5)), Time("B1891.2")
    for frame in ("galactic", FK5(equinox="J1975")):
        assert (
            apart(
                apparent_place(icrs.transform_to(frame), time),
                apparent_place(icrs, time),
            ).max()
            < 1e-3
        )


def test_broadcasting_and_masks():
    ra = Masked([[10], [20]] * u.deg, mask=[[0], [1]])
    times = Time(np.linspace(1880, 1880.01, 40), format="byear")
    found = apparent_place(SkyCoord(ra, 5 * u.deg), times)
    assert found.mask.tolist() == [[False] * 40, [True] * 40]
    assert (
        apart(
            found[0, 7].frame.unmasked,
            apparent_place(ICRS(10 * u.deg, 5 * u.deg), times[7]),
        )
        < 0.2
    )
    gaps = Time(Masked(times.jd, mask=np.arange(40) == 3), format="jd", scale="tt")
    assert apparent_place(ICRS(10 * u.deg, 5 * u.deg), gaps).mask.sum() == 1
    assert star_numbers(gaps).h.mask.sum() == 1


def test_nothing_is_guessed():
    moving = SkyCoord(
        1 * u.deg, 2 * u.deg, pm_ra_cosdec=1 * u.mas / u.yr, pm_dec=0 * u.mas / u.yr
    )
    with pytest.raises(AmbiguityError, match="no epoch"):
        apparent_place(moving, Time("B1891"))
    with pytest.raises(UnitError, match=r"almanac\.star"):
        apparent_place("Polaris", Time("B1891"))


TIME = Time("B1891.7")
NUMBERS = star_numbers(TIME)


@pytest.mark.parametrize("method", ["besselian", "independent"])
def test_the_books_formulae_are_of_the_first_order(method):
    mean = MeanPlace(*random_stars(200, 60), equinox=1891.0)
    assert (
        apart(
            apply_star_numbers(mean, NUMBERS, method=method), apparent_place(mean, TIME)
        ).max()
        < 15
    )
    with pytest.warns(RangeWarning, match="near the pole"):
        apply_star_numbers(
            MeanPlace(20 * u.deg, 89.9 * u.deg, equinox=1891.0), NUMBERS, method=method
        )


def test_star_numbers_can_be_undone_at_the_poles_too():
    mean = MeanPlace([0, 50, 200] * u.deg, [90, -89.999, 10] * u.deg, equinox=1891.0)
    back = remove_star_numbers(apply_star_numbers(mean, NUMBERS), NUMBERS)
    assert apart(back, mean).max() < 1e-3
    assert back.equinox.byear == pytest.approx(1891)
    with pytest.raises(UnitError, match="needs an ApparentPlace"):
        remove_star_numbers(mean, NUMBERS)


def test_british_lettering():
    british = {
        "A": NUMBERS.C,
        "B": NUMBERS.D,
        "C": NUMBERS.A,
        "D": NUMBERS.B,
        "E": NUMBERS.E,
    }
    numbers = StarNumbers.from_almanac(TIME, lettering="british", **british)
    assert abs(numbers.f - NUMBERS.f) + abs(numbers.i - NUMBERS.i) < 1e-9 * u.arcsec
    mean = MeanPlace(40 * u.deg, 20 * u.deg, equinox=1891.0)
    constants = star_constants(mean, lettering="british")
    change = sum(british[letter] * constants[f"{letter.lower()}'"] for letter in "ABCD")
    assert abs(mean.dec + change - apparent_place(mean, TIME).dec) < 0.01 * u.arcsec
    logs = {"A": "1.2722n", "B": "0.1239", "C": "9.0221n", "D": "0.5804n"}
    assert StarNumbers.from_logarithms(
        Time("B1891.2"), lettering="british", **logs
    ).A.value == pytest.approx(-0.1052, abs=1e-4)
    with pytest.raises(RangeError, match="Check the lettering"):
        StarNumbers.from_logarithms(TIME, **logs)
    with pytest.raises(RangeError, match="New Year"):
        StarNumbers.from_logarithms(TIME, lettering="british", **logs)


def test_mean_and_apparent_places_cannot_be_mixed_up():
    with pytest.raises(UnitError, match="needs a MeanPlace"):
        star_constants(ApparentPlace(1 * u.deg, 2 * u.deg, obstime=TIME))
