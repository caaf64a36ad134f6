"""The sextant (Chapter VI)."""

from .altitudes import latitude_by_altitude, time_by_altitude
from .formulae import (
    circummeridian_latitude,
    latitude_error,
    meridian_reduction,
    time_error,
)

__all__ = [
    "circummeridian_latitude",
    "latitude_by_altitude",
    "latitude_error",
    "meridian_reduction",
    "time_by_altitude",
    "time_error",
]
