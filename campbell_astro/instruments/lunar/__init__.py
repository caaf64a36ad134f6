"""Lunar distances (§§88–89)."""

from .almanac import MoonAlmanac, geocentric_distance
from .determinations import longitude_by_lunar_distance, time_by_lunar_distance
from .formulae import (
    azimuth_term,
    clear_distance,
    interval_by_logarithm,
    proportional_logarithm,
    semidiameter_angles,
)

__all__ = [
    "MoonAlmanac",
    "azimuth_term",
    "clear_distance",
    "geocentric_distance",
    "interval_by_logarithm",
    "longitude_by_lunar_distance",
    "proportional_logarithm",
    "semidiameter_angles",
    "time_by_lunar_distance",
]
