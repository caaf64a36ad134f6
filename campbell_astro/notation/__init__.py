"""Angles, times and logarithms as old books print them."""

from .formatting import format_angle, format_duration
from .parsing import parse_angle, parse_duration, parse_logarithm

__all__ = [
    "format_angle",
    "format_duration",
    "parse_angle",
    "parse_duration",
    "parse_logarithm",
]
