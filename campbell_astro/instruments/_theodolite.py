"""What the two circles of a theodolite or a surveyor's transit share."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import choose_each
from ..units import Floats


def face_sign(face: ArrayLike) -> np.ndarray:
    """Return +1 for the telescope direct, and −1 for it reversed."""
    return np.where(
        choose_each(face, ("direct", "reversed"), "face") == "direct", 1, -1
    )


def mean_direction(angles: Floats, weight: Floats) -> float:
    """Return the weighted mean of angles that may lie on both sides of 0°."""
    return float(np.angle(np.sum(weight * np.exp(1j * angles))))
