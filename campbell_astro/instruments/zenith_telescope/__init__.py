"""The zenith telescope (Chapter VIII)."""

from .formulae import differential_refraction, reduction_to_meridian
from .latitude import latitude_by_talcott
from .observing_list import talcott_pairs

__all__ = [
    "differential_refraction",
    "latitude_by_talcott",
    "reduction_to_meridian",
    "talcott_pairs",
]
