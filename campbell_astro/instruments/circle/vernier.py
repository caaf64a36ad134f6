"""The vernier (§57)."""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from numpy.typing import ArrayLike

from ...errors import (
    RangeError,
)
from ...units import (
    QuantityLike,
    as_angle,
    keeps_masks,
    radians,
)
from .._scales import figures, first_row, positive_angle


@keeps_masks
def least_count(division: QuantityLike, parts: ArrayLike) -> Angle:
    """Return the least count of a vernier, (155) of §57.

    Parameters
    ----------
    division : angle-like
        The value of one division of the circle.
    parts : int or array-like
        How many divisions of the vernier span one fewer of the circle.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcseconds.

    Examples
    --------
    >>> print(least_count("10′", 60).round(3))
    10 arcsec
    """
    count = figures(parts, "parts")
    if np.any((count < 2) | (count % 1 > 0)):
        raise RangeError(
            "parts counts the divisions of the vernier. Give a whole number above 1.",
            key="parts",
        )
    return as_angle(positive_angle(division, "division") / count, u.arcsec)


@keeps_masks
def vernier_reading(
    graduation: QuantityLike, line: ArrayLike, division: QuantityLike, parts: ArrayLike
) -> Angle:
    """Read a circle with its vernier, §57.

    Parameters
    ----------
    graduation : angle-like
        The last line of the circle that the zero of the vernier has passed.
    line : float or array-like
        The number of the vernier's line that meets a line of the circle, from 0 to
        ``parts``. A half means that two lines are equally near.
    division, parts
        As in `least_count`.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In degrees.

    Examples
    --------
    >>> format_angle(vernier_reading("42°40′", 26, "10′", 60), precision=0)
    '42°44′20″'
    """
    step = radians(least_count(division, parts), "division")
    number = figures(line, "line")
    if (beyond := (number < 0) | (number > figures(parts, "parts"))).any():
        raise RangeError(
            "The vernier has no such line. Count its lines from 0 to parts.",
            row=first_row(beyond),
            key="line",
        )
    return as_angle(radians(graduation, "graduation", bare=u.deg) + number * step)
