"""The micrometer, and the value of a revolution of its screw (§§60–61)."""

from .formulae import drift_correction, micrometer_arc, revolution_at, transit_offset
from .star_pairs import revolution_by_star_pairs
from .temperature import revolution_by_temperature
from .transits import revolution_by_culmination, revolution_by_elongation

__all__ = [
    "drift_correction",
    "micrometer_arc",
    "revolution_at",
    "revolution_by_culmination",
    "revolution_by_elongation",
    "revolution_by_star_pairs",
    "revolution_by_temperature",
    "transit_offset",
]
