"""What the two circles of a theodolite or a surveyor's transit share."""

import numpy as np
from numpy.typing import ArrayLike

from ..almanac.bodies import Targets
from ..errors import choose_each, first_true, remark
from ..units import Floats


def face_sign(face: ArrayLike) -> np.ndarray:
    """Return +1 for the telescope direct, and −1 for it reversed."""
    return np.where(
        choose_each(face, ("direct", "reversed"), "face") == "direct", 1, -1
    )


def mean_direction(angles: Floats, weight: Floats) -> float:
    """Return the weighted mean of angles that may lie on both sides of 0°."""
    return float(np.angle(np.sum(weight * np.exp(1j * angles))))


def remark_on_limb(targets: Targets, limb: ArrayLike | None, effect: str) -> None:
    """Say so if the sun or the moon was observed and no limb is named."""
    disc = first_true(np.isin(targets.kinds, ("sun", "moon")))
    if limb is None and disc is not None:
        remark(
            f"No limb is given for the {targets.kinds[disc]}, so the wire is taken to "
            f"have been on its centre. A limb would change the {effect}."
        )
