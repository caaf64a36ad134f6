"""How the cost of a zone of undetermined stars grows with their number."""

import time
import warnings

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation

from campbell_astro import Clock
from campbell_astro.almanac import Body
from campbell_astro.instruments.meridian_circle import place_by_circle


def _cost(size: int) -> float:
    """Reduce a night in which every other transit is of a new star."""
    row = np.arange(size)
    ra, dec = np.linspace(8, 14, size), np.random.default_rng(0).uniform(0, 75, size)
    names = np.where(row % 2, np.char.add("zone ", row.astype(str)), "")
    best = np.inf
    for _ in range(3):
        start = time.process_time()
        place_by_circle(
            Body(names, ra=ra * u.hourangle, dec=dec * u.deg),
            ra * u.hour,
            dec * u.deg,
            EarthLocation(lon=0, lat=42),
            circle="east",
            standard=row % 2 == 0,
            level="0s",
            collimation="0s",
            clock=Clock("1891 Feb 25", keeps="sidereal", day="astronomical"),
        )
        best = min(best, time.process_time() - start)
    return best


def measure() -> list[tuple[str, float, str]]:
    with warnings.catch_warnings():
        # The readings lack refraction, so the standard stars rightly disagree.
        warnings.filterwarnings("ignore", "The standard stars disagree")
        ratio = _cost(10_000) / _cost(1_000)
    return [("10,000 meridian-circle places against 1,000", ratio, "at most 12")]
