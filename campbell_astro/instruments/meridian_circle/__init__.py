"""The meridian circle (Chapter IX)."""

from .constants import flexure_by_collimators, revolution_by_collimator, zenith_by_nadir
from .declinations import declination_by_circle, latitude_by_circle
from .formulae import circle_reading, flexure_correction
from .graduation import (
    graduation_by_comparison,
    graduation_by_microscopes,
    interpolate_graduation,
)
from .right_ascensions import place_by_circle, right_ascension_by_transits

__all__ = [
    "circle_reading",
    "declination_by_circle",
    "flexure_by_collimators",
    "flexure_correction",
    "graduation_by_comparison",
    "graduation_by_microscopes",
    "interpolate_graduation",
    "latitude_by_circle",
    "place_by_circle",
    "revolution_by_collimator",
    "right_ascension_by_transits",
    "zenith_by_nadir",
]
