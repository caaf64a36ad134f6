"""The Pulkowa refraction tables (§30 and Table I)."""

import functools
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..errors import first_true, warn
from ..units import ARCSEC, Floats
from .elements import data_lines
from .refraction import Air, Refraction

_SUPPLEMENT = 82.5 * 60  # arcminutes; from here the book tabulates log μ tan z


def _smooth(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fill in the supplement by cubics, for a straight line is 4″ out at 90°."""
    fine = np.arange(_SUPPLEMENT, x[-1] + 0.125, 0.25)
    wide = x % 30 == 0
    nodes, values = x[wide], y[wide]
    first = np.clip(np.searchsorted(nodes, fine) - 2, 0, nodes.size - 4)
    s = (fine - nodes[first]) / 30
    filled = values[first]
    factor = np.ones_like(s)
    for order in (1, 2, 3):  # Newton's forward differences
        factor = factor * (s - order + 1) / order
        filled = filled + factor * np.diff(values, order)[first]
    before = x < _SUPPLEMENT
    return np.append(x[before], fine), np.append(y[before], filled)


@functools.cache
def _columns() -> dict[str, tuple[np.ndarray, np.ndarray]]:
    entries = defaultdict(list)
    for line in data_lines("pulkowa.csv")[1:]:
        name, argument, value = line.split(",")
        entries[name].append((float(argument), float(value)))
    # Where the book leaves a column blank, its examples take these values. One
    # step of the table leads up to the first entry, so that there is no jump.
    entries["lambda"].insert(0, (40 * 60, 1.0))
    entries["A"].insert(0, (77 * 60 - 10, 1.0))
    entries["log_sigma"].insert(0, (80 * 60 - 30, 0.0))
    columns = {}
    for name, rows in entries.items():
        x, y = np.array(rows).T
        supplement = name in ("log_mu_tan", "lambda", "A", "log_sigma")
        columns[name] = _smooth(x, y) if supplement else (x, y)
    return columns


def _look_up(name: str, argument: Floats) -> Floats:
    return np.interp(argument, *_columns()[name])


def _extended(name: str, argument: Floats, zero: float, power: float) -> Floats:
    """Look up a factor that goes on past its table as (argument − zero) ** power."""
    x, _ = _columns()[name]
    end = np.clip(argument, x[0], x[-1])
    return _look_up(name, end) + power * np.log10((argument - zero) / (end - zero))


def _weather_factors(air: Air) -> tuple[Floats, Floats]:
    """Return log BT and log γ, each from the column that the observer would use."""
    fahrenheit = air.temperature * 1.8 + 32
    log_b = np.where(
        air.english,
        _extended("log_B_inch", air.barometer / 25.4, 0, 1),
        _extended("log_B_metre", air.barometer / 1000, 0, 1),
    )
    # The zeros are those of the laws that the columns follow.
    log_t = np.where(
        air.english,
        _extended("log_T_F", air.attached * 1.8 + 32, -11_250, -1),
        _extended("log_T_C", air.attached, -6_270, -1),
    )
    log_gamma = np.where(
        air.english & (fahrenheit <= 92),
        _extended("log_gamma_F", fahrenheit, -456, -1),
        _extended("log_gamma_C", air.temperature, -271, -1),
    )
    return log_b + log_t, log_gamma


@dataclass(frozen=True)
class Pulkowa(Refraction):
    """Formula (94), with every factor read from Table I."""

    def check_air(self, air: Air) -> None:
        """Warn where the table is carried on by the laws of Boyle and Charles."""
        for name, value, low, high, unit in (
            ("barometer", air.barometer, 635, 787.4, "mm"),
            ("temperature", air.temperature, -30, 35, "°C"),
        ):
            row = first_true((value < low - 1e-6) | (value > high + 1e-6))
            if row is not None:
                warn(
                    f"The {name}, {np.ravel(value)[row]:.1f} {unit}, is outside the "
                    f"Pulkowa tables ({low} to {high} {unit}), which are extended by "
                    "the gas laws. Check it, or compare with the iau2006 system."
                )

    def evaluate(self, zenith: Floats, air: Air) -> Floats:
        """Multiply out the factors of (95)."""
        z = np.degrees(zenith) * 60
        log_bt, log_gamma = _weather_factors(air)
        month = air.season * 12 + 0.53  # counted so that January 15 is 1
        i = np.nan_to_num(np.interp(month, *_columns()["i"], period=12))
        mean = np.where(
            z > _SUPPLEMENT,
            10 ** _look_up("log_mu_tan", z),
            10 ** _look_up("log_mu", z) * np.tan(zenith),
        )
        return (mean * ARCSEC) * 10 ** (
            _look_up("A", z) * log_bt
            + _look_up("lambda", z) * log_gamma
            + _look_up("log_sigma", z) * i
        )
