"""Rows that belong together: the wires of a transit, or the stars of a pair."""

from collections.abc import Mapping

import numpy as np

from ...errors import GeometryError
from ...numerics.solving import Fit, solve
from ...units import Floats


def numbered(values: np.ndarray) -> np.ndarray:
    """Count the different values from 0, in the order in which they first occur."""
    _, first, inverse = np.unique(values, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[inverse]


def first_rows(group: np.ndarray) -> np.ndarray:
    """Return the first row of each group."""
    return np.unique(group, return_index=True)[1]


def divided(group: np.ndarray, values: np.ndarray, gap: float = 0.0) -> np.ndarray:
    """Divide groups wherever their values, put in order, leave more than a gap."""
    order = np.lexsort((values, group))
    breaks = (np.diff(group[order]) != 0) | (np.diff(values[order]) > gap)
    result = np.empty(group.size, dtype=int)
    result[order] = np.append(0, np.cumsum(breaks))
    return numbered(result)


def group_means(values: Floats, group: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Return the weighted mean of each group; the plain mean if it has no weight."""
    weight = np.where(np.bincount(group, weight)[group] > 0, weight, 1.0)
    return np.bincount(group, weight * values) / np.bincount(group, weight)


def solve_within(
    columns: Mapping[str, Floats],
    observed: np.ndarray,
    weight: np.ndarray,
    group: np.ndarray,
    remedy: GeometryError,
) -> Fit:
    """Solve by least squares, with a further unknown for each group eliminated.

    ``remedy`` is raised if the differences within the groups are not enough.
    """

    def centred(values: Floats) -> np.ndarray:
        return values - group_means(values, group, weight)[group]

    design = {name: centred(column) for name, column in columns.items()}
    for name, column in design.items():
        # Scaling would pass off as information what is left by rounding.
        if weight @ column**2 <= 1e-10 * (weight @ np.square(columns[name])):
            raise remedy
    try:
        fit = solve(design, centred(observed), weight)
    except GeometryError:
        raise remedy from None
    freedom = fit.degrees_of_freedom - np.unique(group[weight > 0]).size
    if freedom < 1 or fit.unit_error is None:
        return fit._replace(
            errors=dict.fromkeys(columns), unit_error=None, degrees_of_freedom=0
        )
    unit_error = fit.unit_error * float(np.sqrt(fit.degrees_of_freedom / freedom))
    errors = (unit_error * np.sqrt(np.diag(fit.cofactors))).tolist()
    return fit._replace(
        errors=dict(zip(columns, errors, strict=True)),
        unit_error=unit_error,
        degrees_of_freedom=freedom,
    )
