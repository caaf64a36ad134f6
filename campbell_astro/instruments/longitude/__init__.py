"""The longitude by chronometers, by signals and by moon culminations (§109)."""

from .chronometers import longitude_by_chronometers, rate_at_temperature
from .moon import longitude_by_moon_culmination
from .signals import longitude_by_signals, longitude_by_star_signals

__all__ = [
    "longitude_by_chronometers",
    "longitude_by_moon_culmination",
    "longitude_by_signals",
    "longitude_by_star_signals",
    "rate_at_temperature",
]
