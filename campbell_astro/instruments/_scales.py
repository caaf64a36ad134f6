"""The readings of graduated scales and screws, and the values of their parts."""

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from ..errors import RangeError, UnitError, first_true, shorten
from ..units import Floats, QuantityLike, finite, mask_of, radians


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
