"""How the time to reduce a series of transits grows with its length."""

import time

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation

from campbell_astro import Clock, apparent_place
from campbell_astro.almanac import star_table
from campbell_astro.instruments.transit import time_by_transits

SITE = EarthLocation(lon=-83.7, lat=42.3)
CLOCK = Clock("1891 Feb 25", keeps="sidereal", day="astronomical")


def _seconds(count: int) -> float:
    """Reduce ``count`` transits of 500 named stars, observed day after day."""
    stars = star_table()
    stars = stars[np.abs(stars["coord"].dec.deg - 25) < 45]
    stars = stars[np.argsort(stars["magnitude"])[:500]]
    start = Clock("1891 March 7", day="civil", correction="0s").time("0h", SITE)
    ra = apparent_place(stars["coord"], start).ra.hour
    rows = np.resize(np.argsort(ra), count)
    noise = np.random.default_rng(104).normal(0, 0.05, count)
    readings = (ra[rows] * 3600 + noise) % 86400 * u.s
    names = np.asarray(stars["name"])[rows]
    clamp = np.where(np.arange(count) // 5 % 2, "W", "E")
    best = np.inf
    for _ in range(3):
        begun = time.process_time()
        time_by_transits(names, readings, SITE, clamp=clamp, level="0s", clock=CLOCK)
        best = min(best, time.process_time() - begun)
    return best


def measure() -> list[tuple[str, float, str]]:
    ratio = _seconds(10_000) / _seconds(1_000)
    return [("10,000 transits against 1,000", ratio, "at most 12")]
