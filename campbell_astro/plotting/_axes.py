"""What the pictures share."""

from typing import TYPE_CHECKING

import astropy.units as u

from ..errors import import_extra
from ..units import SECOND_OF_TIME

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, RUST, GREY = "#2f6690", "#b5541c", "#777777"


def axes(ax: "Axes | None") -> "Axes":
    """Return the axes given, or those of a new figure."""
    if ax is None:
        _, ax = import_extra("matplotlib.pyplot", "plot").subplots(layout="constrained")
    return ax


def unit_name(unit: u.UnitBase) -> str:
    """Name a unit for the label of an axis."""
    return {u.s: "seconds", SECOND_OF_TIME: "seconds of time"}.get(unit, str(unit))
