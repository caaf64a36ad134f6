"""The graduated circle: vernier, reading microscope and eccentricity (§§57–59)."""

from .eccentricity import (
    correct_eccentricity,
    eccentricity_by_opposite_readings,
    mean_reading,
)
from .microscope import correct_runs, error_of_runs, runs_by_divisions
from .vernier import least_count, vernier_reading

__all__ = [
    "correct_eccentricity",
    "correct_runs",
    "eccentricity_by_opposite_readings",
    "error_of_runs",
    "least_count",
    "mean_reading",
    "runs_by_divisions",
    "vernier_reading",
]
