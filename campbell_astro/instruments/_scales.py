"""The readings of graduated scales and screws, and the values of their parts."""

from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.table import QTable
from numpy.typing import ArrayLike

from ..errors import RangeError, UnitError, choose, first_true, remark, shorten, warn
from ..numerics.estimates import mean_of
from ..units import Floats, QuantityLike, finite, mask_of, radians
from ._common import residual_table

# Warmth changes the bubble slowly, and its ends are read to a tenth of a division.
_LENGTH_CHANGE = 2.0


def figures(value: ArrayLike, name: str) -> np.ndarray:
    """Convert plain numbers, such as divisions of a level or turns of a screw."""
    try:
        if getattr(value, "unit", None) not in (None, u.one):
            raise TypeError
        numbers = np.asarray(getattr(value, "unmasked", value), dtype=float)
    except (TypeError, ValueError):
        raise UnitError(
            f"{name} must be plain numbers as read from the scale, with no unit, but "
            f"is {shorten(value)}.",
            key=name,
        ) from None
    return finite(numbers, name, mask_of(value))


def positive_angle(value: QuantityLike, name: str) -> Floats:
    """Convert the value of a division or of a revolution to radians."""
    angle = radians(value, name)
    if (row := first_true(angle <= 0)) is not None:
        raise RangeError(
            f"{name} is the size of a step of the scale, and must be above zero.",
            row=row if np.ndim(angle) else None,
            key=name,
        )
    return angle


def constant_angle(value: QuantityLike, name: str) -> float:
    """Convert the value of a division or revolution that serves a whole series."""
    angle = positive_angle(value, name)
    if np.ptp(angle) > 0:
        raise RangeError(f"{name} must be the same for every reading.", key=name)
    return float(np.ravel(angle)[0])


def first_row(at_fault: np.ndarray) -> int | None:
    """Return the index, on the first axis, of the first element at fault."""
    return int(np.argwhere(at_fault)[0, 0]) if at_fault.ndim else None


class Bubble(NamedTuple):
    """The bubble of a level, in divisions, counted towards the end given first."""

    middle: Floats
    length: Floats
    sense: Floats  # −1 where a scale numbered from one end runs the other way


def read_bubble(ends: ArrayLike, numbering: str, name: str) -> Bubble:
    """Convert the readings of the two ends, which lie along the last axis."""
    readings = figures(ends, name)
    if readings.shape[-1:] != (2,):
        raise RangeError(
            f"{name} has the shape {readings.shape}, but a bubble has two ends. Give "
            "their readings in pairs, as in [14.1, 9.7].",
            key=name,
        )
    first, second = readings[..., 0], readings[..., 1]
    if choose(numbering, ("middle", "end"), "numbering") == "middle":
        bubble = Bubble((first - second) / 2, first + second, np.ones_like(first))
    else:
        # The end that reads the more shows which way the numbers run.
        sense = np.sign(first - second)
        bubble = Bubble(sense * (first + second) / 2, np.abs(first - second), sense)
    if (empty := bubble.length <= 0).any():
        raise RangeError(
            f"The readings of {name} leave the bubble no length. Check them, and how "
            "the scale is numbered.",
            row=first_row(empty),
            key=name,
        )
    return bubble


def check_length(change: Floats) -> None:
    """Warn of a bubble whose length changes, as it does if it is misread."""
    if np.any(np.abs(change) > _LENGTH_CHANGE):
        warn(
            f"The bubble changes its length by {np.nanmax(np.abs(change)):.1f} "
            "divisions between two readings. Check them, and how the scale is numbered."
        )


def bubble_travel(
    level: ArrayLike, numbering: str, origin: np.ndarray | int = 0
) -> np.ndarray:
    """Return how far the bubble is from where it was in the row or rows ``origin``."""
    middle, length, sense = map(np.atleast_1d, read_bubble(level, numbering, "level"))
    if (turned := sense != sense[origin]).any():
        raise RangeError(
            "The numbers of the level run the other way in this reading. Give the "
            "ends of the bubble in the same order each time, and check how the scale "
            "is numbered.",
            row=first_row(turned),
            key="level",
        )
    check_length(length - length[origin])
    return middle - middle[origin]


def leaders_of(labels: np.ndarray) -> np.ndarray:
    """Return, for each row, the first row that has the same label."""
    _, first, group = np.unique(labels, return_index=True, return_inverse=True)
    return first[group]


def pairs_of(labels: np.ndarray) -> np.ndarray:
    """Return the first rows and the second rows of the pairs, in shape (2, n)."""
    leader = leaders_of(labels)
    count = np.bincount(leader)[leader]
    if (row := first_true(count > 2)) is not None:
        raise RangeError(
            f"The pair {shorten(labels[row])} has {count[row]} readings. Give each "
            "pair a label of its own.",
            row=row,
            key="pair",
        )
    second = np.flatnonzero(leader != np.arange(leader.size))
    if not second.size:
        raise RangeError(
            "No pair has both its readings. Give the two the same label.", key="pair"
        )
    if (alone := labels[count == 1]).size:
        names = shorten(", ".join(map(str, alone)))
        remark(f"These pairs have one reading only, and are left out: {names}.")
    return np.array([leader[second], second])


def mean_ratio(
    arc: np.ndarray, steps: np.ndarray, weight: Floats, rows: np.ndarray, name: str
) -> tuple[float, float | None]:
    """Return the arc of one step of a scale, and its error, from measured spans."""
    if (index := first_true(np.abs(steps) < 1e-9)) is not None:
        raise RangeError(
            f"The {name} reads the same at both ends of a span, which measures "
            "nothing. Check the readings.",
            row=int(rows[index]),
            key=name,
        )
    # The error of a reading is the same in a long span as in a short one.
    return mean_of(arc / steps, weight * steps**2)


def pair_weights(weight: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """Return the weight of the difference of two readings; 1 if each has 1."""
    first, second = weight[pairs]
    return 2 * first * second / np.where(first + second > 0, first + second, 1)


def pair_residuals(residual: u.Quantity, weight: Floats, pairs: np.ndarray) -> QTable:
    """Give both rows of each pair a line with the residual of the pair."""
    order = np.argsort(pairs, axis=None)
    group = order % pairs.shape[1]
    table = residual_table(residual[group], weight[group], group=group)
    table["row"] = pairs.ravel()[order]
    return table
