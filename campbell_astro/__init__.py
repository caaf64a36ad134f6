"""Campbell's *Elements of Practical Astronomy* (1899), on astropy.

Reduce an old observation by the methods and constants of its day, and see beside
it what ERFA gives.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .corrections import Weather, refraction
from .notation import format_angle, parse_angle
from .places import (
    ApparentPlace,
    MeanPlace,
    annual_precession,
    apparent_place,
    mean_place,
    star_numbers,
)
from .systems import System, get_system
from .time import Clock, delta_t, local_time

if TYPE_CHECKING:
    from .comparison import compare
    from .records import read_record, reduce

__all__ = [
    "ApparentPlace",
    "Clock",
    "MeanPlace",
    "System",
    "Weather",
    "annual_precession",
    "apparent_place",
    "compare",
    "delta_t",
    "format_angle",
    "get_system",
    "local_time",
    "mean_place",
    "parse_angle",
    "read_record",
    "reduce",
    "refraction",
    "star_numbers",
]

# The upper layers load on first use, which keeps the import quick.
_LATE_NAMES = {"compare": "comparison", "read_record": "records", "reduce": "records"}
_LATE_MODULES = (
    "almanac",
    "catalogs",
    "comparison",
    "instruments",
    "plotting",
    "records",
    "spherical",
)


def __getattr__(name: str) -> Any:
    if name in _LATE_NAMES:
        return getattr(importlib.import_module(f".{_LATE_NAMES[name]}", __name__), name)
    if name in _LATE_MODULES:
        return importlib.import_module(f".{name}", __name__)
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version(__name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_LATE_MODULES})
