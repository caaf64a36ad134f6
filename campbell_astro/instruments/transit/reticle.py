"""The wires of the reticle, and the reduction to the middle one (§92)."""

import re
from collections.abc import Mapping

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.utils.masked import Masked
from numpy.typing import ArrayLike

from ...errors import NotationError, RangeError, first_true, shorten
from ...numerics import Estimate
from ...time._readings import reading_seconds
from ...units import (
    DAY,
    TIME_SECOND,
    Floats,
    QuantityLike,
    latitude_radians,
    mask_of,
    wrap,
)
from ...worksheet.steps import arcseconds, clock_time
from ._geometry import to_meridian
from ._inputs import clamp_sign, labels, passage_sign, small

_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
#: The name of each wire, by its index from 0.
NUMERALS = tuple("X" * (n // 10) + _UNITS[n % 10] for n in range(1, 40))
_INDICES = {
    name: index
    for index, numeral in enumerate(NUMERALS)
    for name in (numeral, str(index + 1))
}


class Reticle:
    """The intervals of the wires of a transit instrument (§92).

    The wires are numbered from I, beginning on the side of the clamp.

    Parameters
    ----------
    intervals : angle-like
        For each wire, its distance *i* from the middle wire, whose own is zero. It
        is positive if, with the clamp west, a star at upper culmination crosses
        that wire before the middle one. The distances are those on the sky, as the
        transits of stars give them.

    Attributes
    ----------
    intervals : `~astropy.coordinates.Angle`
        The same, in arcseconds. Their mean is that of the mean wire, (228).

    Examples
    --------
    >>> reticle = Reticle(["15.237s", "7.679s", "0s", "-7.607s", "-15.294s"])
    >>> format_angle(reticle.intervals.mean().to(u.hourangle), precision=3, trim=True)
    '0ˢ.003'
    """

    def __init__(self, intervals: QuantityLike) -> None:
        key = "wire intervals"
        values = small(intervals, key)
        if values.ndim != 1 or np.count_nonzero(values == 0) != 1:
            raise RangeError(
                "The wire intervals must be a list with one for each wire, in which "
                "the middle wire alone has 0s.",
                key=key,
            )
        steps = np.diff(values)
        if np.isnan(values).any() or not ((steps > 0).all() or (steps < 0).all()):
            raise RangeError(
                "The wire intervals are not in order. Give them all, from wire I "
                "onward, with opposite signs on the two sides of the middle wire.",
                key=key,
            )
        self.intervals: Angle = arcseconds(values)

    def __repr__(self) -> str:
        seconds = (f"{i:.4f}s" for i in self.intervals.rad / TIME_SECOND)
        return f"Reticle({list(seconds)})"

    @classmethod
    def from_reduction(cls, result: Mapping[str, Estimate]) -> "Reticle":
        """Adopt the intervals that have been measured.

        Parameters
        ----------
        result : `~campbell_astro.worksheet.Reduction`
            From `wire_intervals_by_micrometer` or `wire_intervals_by_transits`.

        Returns
        -------
        Reticle
            With every wire from I to the last that was measured.
        """
        count = sum(bool(re.fullmatch(r"interval_\d+", name)) for name in result)
        names = [f"interval_{number + 1}" for number in range(count)]
        if not count or any(name not in result for name in names):
            raise RangeError(
                "The result lacks the interval of a wire. Measure every wire from I "
                "onward.",
                key="wire intervals",
            )
        return cls([result[name].value for name in names])

    def middle_wire_time(
        self,
        times: QuantityLike,
        dec: QuantityLike,
        *,
        clamp: ArrayLike,
        culmination: ArrayLike = "upper",
    ) -> u.Quantity:
        """Reduce a transit, complete or not, to the middle wire (§92).

        Each wire is reduced by (225), which holds near the pole, and the mean is
        taken as in (229) and (230).

        Parameters
        ----------
        times : `~astropy.units.Quantity` or array-like of str, shape (..., wires)
            The readings of a sidereal clock, in the order I, II, III... whatever
            the order of crossing. Mask the wires that were missed.
        dec : angle-like
            The declination of each star.
        clamp : {"W", "E"} or array-like
            The position of the instrument.
        culmination : {"upper", "lower"} or array-like, optional
            Whether the star was above the pole or below it.

        Returns
        -------
        `~astropy.units.Quantity`
            In hours from 0 to 24; masked if every wire was missed.

        Examples
        --------
        >>> reticle = Reticle(["15s", "0s", "-15s"])
        >>> times = np.ma.array(["5h0m0s", "5h0m30.2s", ""], mask=[0, 0, 1])
        >>> print(reticle.middle_wire_time(times, "60°", clamp="W").to(u.s).round(2))
        18030.1 s
        """
        readings = reading_seconds(times, "times")
        if readings.shape[-1:] != self.intervals.shape:
            raise RangeError(
                f"Each transit needs {self.intervals.size} times, one for each wire. "
                "Mask those that were missed.",
                key="times",
            )
        sign = (clamp_sign(clamp) * passage_sign(culmination))[..., None]
        delta = np.asarray(latitude_radians(dec, "dec"))[..., None]
        offset = np.where(np.isnan(readings), 0.0, sign * self.intervals.rad)
        each = readings + to_middle(offset, delta) / TIME_SECOND
        first = np.fmin.reduce(each, axis=-1, keepdims=True)
        with np.errstate(invalid="ignore"):
            later = np.nansum(wrap(each - first, DAY), axis=-1)
            mean = clock_time(first[..., 0] + later / (~np.isnan(each)).sum(axis=-1))
        return Masked(mean, mask=np.isnan(mean)) if np.isnan(mean).any() else mean


def to_middle(interval: Floats, dec: Floats) -> Floats:
    """Return the I of (225), the hour angle that a star takes over an interval."""
    return to_meridian(0.0, 0.0, interval, dec, 0.0)


def _indices(text: str, count: int | None) -> list[int]:
    """Read "III", "3", "I II IV", "I-V" or "all"."""
    words = re.sub(r"\s*[-–]\s*", "-", text.upper()).replace(",", " ").split()
    if words == ["ALL"]:
        if count is None:
            raise NotationError(
                "'all' does not say how many wires there are. Write I-V, for instance, "
                "or give the wire intervals."
            )
        return list(range(count))
    ends = [word.removesuffix(".").split("-") for word in words]
    if not ends or any(len(e) > 2 or not set(e) <= set(_INDICES) for e in ends):
        raise NotationError(
            f"Cannot read {shorten(text)} as wires. Write one as III or 3, and several "
            "as I II IV, I-V or all."
        )
    spans = [sorted((_INDICES[e[0]], _INDICES[e[-1]])) for e in ends]
    indices = [index for low, high in spans for index in range(low, high + 1)]
    if len(set(indices)) < len(indices):
        raise NotationError(f"{shorten(text)} names a wire twice. Name each once.")
    if count is not None and max(indices) >= count:
        raise RangeError(
            f"There is no wire {NUMERALS[max(indices)]}: the wire intervals are for "
            f"{count} wires. Check the one or the other."
        )
    return indices


def read_wires(
    wire: ArrayLike, count: int | None = None, key: str = "wire"
) -> np.ndarray:
    """Return a row of flags for each observation, true for the wires in it."""
    if np.asarray(wire).dtype.kind == "f" and mask_of(wire) is None:
        wire = np.char.mod("%g", np.asarray(wire))
    texts = np.ravel(labels(wire))
    unique, inverse = np.unique(texts, return_inverse=True)
    sets = []
    for text in unique.tolist():
        try:
            sets.append(_indices(text, count))
        except (NotationError, RangeError) as error:
            error.key, error.row = key, first_true(texts == text)
            raise
    flags = np.zeros((unique.size, count or max(map(max, sets)) + 1), dtype=bool)
    for row, indices in enumerate(sets):
        flags[row, indices] = True
    return flags[inverse]


def wire_names(flags: np.ndarray) -> np.ndarray:
    """Undo `read_wires`."""
    codes = flags @ 2 ** np.arange(flags.shape[1], dtype=np.int64)
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    names = []
    for row in flags[first]:
        numerals = [NUMERALS[index] for index in np.flatnonzero(row)]
        run = len(numerals) > 2 and np.ptp(np.flatnonzero(row)) < len(numerals)
        names.append(f"{numerals[0]}-{numerals[-1]}" if run else " ".join(numerals))
    return np.array(names)[inverse]
