"""The transit instrument in the meridian (Chapter VII)."""

from .azimuth import azimuth_by_mire, azimuth_by_star_pairs, mire_by_azimuth
from .clock_correction import time_by_transits
from .collimation import (
    collimation_by_collimators,
    collimation_by_mark,
    collimation_by_star,
)
from .formulae import (
    bessel_constants,
    level_constant,
    mayer_factors,
    meridian_correction,
    transit_weight,
)
from .intervals import wire_intervals_by_micrometer, wire_intervals_by_transits
from .nadir import collimation_by_nadir, level_by_nadir
from .personal import personal_equation_by_machine, personal_equation_by_wires
from .pivots import pivots_by_level, pivots_by_spherometer
from .planning import time_set
from .reticle import Reticle

__all__ = [
    "Reticle",
    "azimuth_by_mire",
    "azimuth_by_star_pairs",
    "bessel_constants",
    "collimation_by_collimators",
    "collimation_by_mark",
    "collimation_by_nadir",
    "collimation_by_star",
    "level_by_nadir",
    "level_constant",
    "mayer_factors",
    "meridian_correction",
    "mire_by_azimuth",
    "personal_equation_by_machine",
    "personal_equation_by_wires",
    "pivots_by_level",
    "pivots_by_spherometer",
    "time_by_transits",
    "time_set",
    "transit_weight",
    "wire_intervals_by_micrometer",
    "wire_intervals_by_transits",
]
