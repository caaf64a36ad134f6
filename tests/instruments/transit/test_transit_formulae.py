import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.utils.masked import Masked
from sky import Sky, days
from transit_sky import INTERVALS, RETICLE, Instrument, S, culminating, observe

from campbell_astro.errors import GeometryError, RangeError, RangeWarning
from campbell_astro.instruments import transit

# What the reductions are required to meet on a perfect sky.
SECONDS = 0.002
START = days(1891.15)
SIDEREAL_DAY = 86400 * 1.0027379

both = pytest.mark.parametrize("sky", [Sky(42.3, -83.7), Sky(-33.9, 18.5)])


@both
@pytest.mark.parametrize("formula", ["exact", "bessel", "mayer"])
def test_reduction_to_the_meridian(sky, formula):
    dec, lower = np.array([-20, 40, 80, 80]), np.array([0, 0, 0, 1], bool)
    ut, clamp = np.full(4, START), list("WEWE")
    stars = culminating(sky, ut, dec, lower)
    seen = Instrument().crossing(sky, stars, ut, clamp)
    tau = transit.meridian_correction(
        np.sign(sky.latitude) * dec * u.deg,
        sky.latitude * u.deg,
        azimuth="-0.9s",
        level="0.3s",
        collimation="0.4s",
        clamp=clamp,
        culmination=np.where(lower, "lower", "upper"),
        formula=formula,
    )
    # These stars are seen, aberration and all, on the meridian at ut.
    assert tau.to_value(S) == pytest.approx((ut - seen) * SIDEREAL_DAY, abs=SECONDS)


def test_aberration_makes_a_star_late():
    tau = transit.meridian_correction("60°", "0°", aberration=True, system="iau2006")
    speed = 6378137 * 7.292115e-5 / erfa.CMPS
    assert tau.rad == pytest.approx(-2 * speed, rel=1e-3)  # 0″.320 has three figures


def test_the_series_warn_where_they_run_out():
    with pytest.warns(RangeWarning, match="Mayer's formula is"):
        transit.meridian_correction("89°", "42°", azimuth="10′", formula="mayer")


def test_bessels_constants_are_the_place_of_the_axis():
    m, n = transit.bessel_constants("3°", "-2°", "-34°")
    hour_angle, dec = erfa.ae2hd(*np.radians([267, -2, -34]))
    assert (np.pi / 2 - m.rad, n.rad) == pytest.approx((hour_angle, dec), abs=1e-14)


def test_masks_are_kept():
    first = [True, False]
    dec = Masked([10, 20] * u.deg, first)
    assert transit.mayer_factors(dec, "42°")[0].mask.tolist() == first
    assert transit.transit_weight(dec).mask.tolist() == first
    for words in ({"clamp": ["", "E"]}, {"culmination": ["", "upper"]}):
        masked = {key: np.ma.array(value, mask=first) for key, value in words.items()}
        tau = transit.meridian_correction("10°", "42°", formula="mayer", **masked)
        assert tau.mask.tolist() == first


def test_impossible_arguments():
    with pytest.raises(GeometryError, match="at the pole"):
        transit.mayer_factors("90°", "42°")
    with pytest.raises(RangeError, match="no more than there are"):
        transit.transit_weight("0°", observed=6)


@both
@pytest.mark.parametrize("clamp", ["W", "E"])
@pytest.mark.parametrize("culmination", ["upper", "lower"])
def test_incomplete_transits_across_0h(sky, clamp, culmination):
    ut = np.full(5, START)
    stars = culminating(sky, ut, 87, culmination == "lower")
    perfect = Instrument(0, 0, 0, air=False)
    times = (perfect.crossing(sky, stars, ut, clamp, INTERVALS) - ut) * SIDEREAL_DAY
    missed = [[0, 0, 0, 0, 0], [1, 0, 1, 0, 0], [1, 1, 1, 1, 1]]
    times = Masked(np.tile((times + 60) % 86400, (3, 1)) * u.s, missed)
    found = RETICLE.middle_wire_time(times, "87°", clamp=clamp, culmination=culmination)
    assert found.mask.tolist() == [False, False, True]
    assert found.unmasked[:2].to_value(u.s) == pytest.approx([60, 60], abs=SECONDS)


@pytest.mark.parametrize(
    ("intervals", "message"),
    [([2, 1, -1], "middle wire alone"), ([2, 1, 0, 1, 2], "not in order")],
)
def test_bad_reticles(intervals, message):
    with pytest.raises(RangeError, match=message):
        transit.Reticle(intervals * S)


def test_wires_that_no_transit_links_to_the_middle_one():
    ut = START + np.array([0, 0, 0.01, 0.01])
    sky = Sky(42.3, -83.7)
    rows = observe(sky, Instrument(), culminating(sky, ut, 80), ut, "W", [1, 2, 3, 5])
    with pytest.raises(GeometryError, match="do not determine the wire intervals"):
        transit.wire_intervals_by_transits(**rows)


def test_a_reticle_needs_every_wire():
    assert repr(transit.Reticle([1.5, 0] * S)) == "Reticle(['1.5000s', '0.0000s'])"
    with pytest.raises(RangeError, match="needs 5 times"):
        RETICLE.middle_wire_time(["1h", "2h"], "0°", clamp="W")
    result = transit.wire_intervals_by_micrometer([1, 3, 5], [1, 2, 3], revolution="3s")
    with pytest.raises(RangeError, match="lacks the interval"):
        transit.Reticle.from_reduction(result)
