"""Sidereal, mean and apparent time, clocks and calendars (Chapter II)."""

from .clock import Clock
from .local import equation_of_time, local_reading, local_time
from .scales import delta_t
from .sidereal import (
    mean_interval,
    mean_to_sidereal,
    sidereal_interval,
    sidereal_time,
    sidereal_to_mean,
)

__all__ = [
    "Clock",
    "delta_t",
    "equation_of_time",
    "local_reading",
    "local_time",
    "mean_interval",
    "mean_to_sidereal",
    "sidereal_interval",
    "sidereal_time",
    "sidereal_to_mean",
]
