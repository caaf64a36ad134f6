"""The spirit level (§§62–63)."""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from numpy.typing import ArrayLike

from ..errors import RangeError, choose, first_true, warn
from ..units import Floats, QuantityLike, as_angle, keeps_masks
from ._scales import figures, positive_angle

__all__ = ["inclination"]

# Warmth changes the bubble slowly, and its ends are read to a tenth of a division.
_LENGTH_CHANGE = 2.0


def _row(at_fault: np.ndarray) -> int | None:
    return int(np.argwhere(at_fault)[0, 0]) if at_fault.ndim else None


def _bubble(ends: ArrayLike, numbering: str, name: str) -> tuple[Floats, Floats]:
    """Return the middle of the bubble, counted towards the first end; its length."""
    readings = figures(ends, name)
    if readings.shape[-1:] != (2,):
        raise RangeError(
            f"{name} has the shape {readings.shape}, but a bubble has two ends. Give "
            "their readings in pairs, as in [14.1, 9.7].",
            key=name,
        )
    first, second = readings[..., 0], readings[..., 1]
    if numbering == "middle":
        middle, length = (first - second) / 2, first + second
    else:
        # The end that reads the more shows which way the numbers run.
        middle = np.sign(first - second) * (first + second) / 2
        length = np.abs(first - second)
    if first_true(length <= 0) is not None:
        raise RangeError(
            f"The readings of {name} leave the bubble no length. Check them, and how "
            "the scale is numbered.",
            row=_row(length <= 0),
            key=name,
        )
    return middle, length


def _check_lengths(before: Floats, after: Floats) -> None:
    change = np.abs(after - before)
    if np.any(change > _LENGTH_CHANGE):
        warn(
            f"The bubble changes its length by {np.nanmax(change):.1f} divisions "
            "between two readings. Check them, and how the scale is numbered."
        )


@keeps_masks
def inclination(
    direct: ArrayLike, reverse: ArrayLike, division: QuantityLike, *, numbering: str
) -> Angle:
    """Return the inclination of an axis from a level, (166) and (167) of §62.

    The reversal removes the error of the level itself. There is a warning if it
    changes the length of the bubble by more than two divisions.

    Parameters
    ----------
    direct, reverse : array-like, shape (..., 2)
        The readings of the west end of the bubble and of the east end, in that
        order, before and after the level is turned end for end. Any two opposite
        directions serve for west and east. Leading axes broadcast.
    division : angle-like
        The value of one division, positive.
    numbering : {"middle", "end"}
        Where the zero of the scale is. From the middle, each end of the bubble
        reads positive on its own side. From one end, the readings show which way
        the numbers run, so either position may be called direct.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcseconds, positive if the west end is the higher; one for each pair
        of positions. Take the mean of repeated observations.

    Examples
    --------
    >>> direct, reverse = [[14.1, 9.7], [14.0, 9.9]], [[12.6, 11.1], [12.7, 11.1]]
    >>> print(inclination(direct, reverse, "1.88″", numbering="middle").mean().round(2))
    2.73 arcsec
    >>> print(inclination([35.4, 12.4], [16.3, 39.4], "2″", numbering="end").round(2))
    -3.95 arcsec
    """
    numbering = choose(numbering, ("middle", "end"), "numbering")
    before, length = _bubble(direct, numbering, "direct")
    after, length_after = _bubble(reverse, numbering, "reverse")
    if numbering == "end":
        runs = [np.diff(figures(ends, "level"))[..., 0] for ends in (direct, reverse)]
        if (unturned := runs[0] * runs[1] > 0).any():
            raise RangeError(
                "The numbers of the level run the same way in both positions, so it "
                "was not reversed. Give the west end of the bubble first in each "
                "pair, and check how the scale is numbered.",
                row=_row(unturned),
                key="reverse",
            )
    _check_lengths(length, length_after)
    tilt = (before + after) / 2 * positive_angle(division, "division")
    return as_angle(tilt, u.arcsec)
