"""The surveyor's transit (Chapter XI)."""

from .meridian import watch_time_of_passage
from .zenith_distances import (
    azimuth_by_zenith_distance,
    latitude_by_zenith_distance,
    time_by_zenith_distance,
)

__all__ = [
    "azimuth_by_zenith_distance",
    "latitude_by_zenith_distance",
    "time_by_zenith_distance",
    "watch_time_of_passage",
]
