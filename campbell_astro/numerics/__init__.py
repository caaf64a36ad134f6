"""Interpolation and the combination of observations (Appendices B and C)."""

from .estimates import Estimate, propagate, weighted_mean
from .interpolation import interpolate, interpolate_by_rates, interpolate_midpoint
from .solving import Solution, least_squares

__all__ = [
    "Estimate",
    "Solution",
    "interpolate",
    "interpolate_by_rates",
    "interpolate_midpoint",
    "least_squares",
    "propagate",
    "weighted_mean",
]
