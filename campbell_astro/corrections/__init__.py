"""From the observed direction to the centre of the earth (Chapter III).

The words *apparent* and *true* are relative, as in §23: the apparent place is
affected by the thing in question, and the true place is corrected for it.
"""

from .aberration import correct_aberration_altaz, correct_aberration_hadec
from .atmosphere import (
    apparent_zenith_distance,
    comstock_refraction,
    correct_refraction_radec,
    mean_refraction,
    refraction,
    rough_refraction,
)
from .limb import augmented_semidiameter, contracted_semidiameter, dip
from .parallax import (
    correct_parallax_altaz,
    correct_parallax_radec,
    geocentric_position,
    horizontal_parallax,
    parallax_factors,
    parallax_in_altitude,
)
from .sequence import geocentric_altaz
from .weather import Weather

__all__ = [
    "Weather",
    "apparent_zenith_distance",
    "augmented_semidiameter",
    "comstock_refraction",
    "contracted_semidiameter",
    "correct_aberration_altaz",
    "correct_aberration_hadec",
    "correct_parallax_altaz",
    "correct_parallax_radec",
    "correct_refraction_radec",
    "dip",
    "geocentric_altaz",
    "geocentric_position",
    "horizontal_parallax",
    "mean_refraction",
    "parallax_factors",
    "parallax_in_altitude",
    "refraction",
    "rough_refraction",
]
