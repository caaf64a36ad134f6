"""The polar axis and the hour circle, tested by a plumb line (§146)."""

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from numpy.typing import ArrayLike

from ...errors import (
    AmbiguityError,
    GeometryError,
    RangeError,
    choose,
    choose_each,
    first_true,
    warn,
)
from ...numerics.estimates import check_weights
from ...numerics.solving import solve
from ...units import TURN, QuantityLike, dms, radians, site_of, wrap
from ...worksheet import Reduction, Worksheet
from ...worksheet.steps import arcseconds, degrees, time_seconds
from .._common import columns, estimate, reduction
from ._mounting import pier_signs
from ._series import paired_residuals

# An axis set by eye is within this of its place.
_ROUGH = np.radians(1)


@reduction()
def axis_by_plumb_line(
    hour_circle: QuantityLike,
    declination_circle: QuantityLike,
    location: EarthLocation,
    *,
    pier: ArrayLike,
    vernier: ArrayLike = "A",
    graduation: str = "continuous",
    weights: ArrayLike | None = None,
) -> Reduction:
    """Find the elevation of the polar axis and the hour circle's index (§146).

    A plumb line fixed to the tube is made to hang through the same hole with the
    telescope on each side of the pier. The line need not be parallel to the tube:
    its lean across the tube, which the book neglects, is found from the hour circle
    and allowed for.

    Parameters
    ----------
    hour_circle : angle-like
        The readings, near 0h or 12h and increasing to the west.
    declination_circle : angle-like
        The readings of the same rows.
    location : `~astropy.coordinates.EarthLocation`
        The site.
    pier : array-like of {"west", "east"}
        The side of the pier on which the telescope is. Both are needed.
    vernier : {"A", "B"} or array-like, optional
        Which of two opposite verniers the row gives.
    graduation : {"continuous", "declination"}, optional
        Whether the declination circle runs from 0° to 360°, or shows the
        declination, with its sign, on both sides and by both verniers.
    weights : array-like, optional
        The relative weights of the rows.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``elevation``, of the end that should be raised (the north end, on the
        equator); ``elevation_error``, positive if it is too high; and
        ``hour_index_correction``, to be added to the hour circle, which is the
        book's index error with its sign changed. Each row has a residual for each
        ``circle``.

    Examples
    --------
    >>> result = axis_by_plumb_line(
    ...     ["24h2m53s", "11h56m56s"], ["135°45′30″", "40°16′45″"], ann_arbor,
    ...     pier=["east", "west"],
    ... )
    >>> format_angle(result.elevation.value)
    '42°15′28″.9'
    """
    latitude = site_of(location, single=True).latitude
    hour, reading, side, opposite = columns(
        hour_circle=radians(hour_circle, "hour circle", bare=u.hourangle),
        declination_circle=radians(
            declination_circle, "declination circle", bare=u.deg
        ),
        pier=pier_signs(pier),
        vernier=choose_each(vernier, ("A", "B"), "vernier") == "B",
    )
    weight = check_weights(weights, hour.shape)
    if np.unique(side[weight > 0]).size < 2:
        raise GeometryError(
            "The plumb line must be observed on both sides of the pier (§146). Add "
            "the other side.",
            key="pier",
        )
    hour, upper = wrap(hour, np.pi), -1 if latitude < 0 else 1
    if choose(graduation, ("continuous", "declination"), "graduation") == "continuous":
        if abs(latitude) < _ROUGH:
            raise AmbiguityError(
                "So near the equator the readings do not show which end of the axis "
                "is raised. Give them as declinations, with that graduation.",
                key="graduation",
            )
        reading = reading - np.pi * opposite
        first = np.where(side > 0, reading[side > 0][0], reading[side < 0][0])
        reading = first + wrap(reading - first)
        fit = solve({"middle": 1.0, "half": side}, reading, weight)
        # The two readings differ by 180° − 2h.
        elevation = np.pi / 2 - abs(wrap(fit.values["half"], np.pi))
        error = fit.errors["half"]
    else:
        fit = solve({"middle": 1.0, "half": side}, wrap(reading), weight)
        elevation, error = upper * fit.values["middle"], fit.errors["middle"]
    if (row := first_true(np.abs(fit.residuals) > 10 * _ROUGH)) is not None:
        raise RangeError(
            "The readings on one side of the pier disagree by many degrees. Check "
            "them, and say which vernier each is.",
            row=row,
            key="declination circle",
        )
    index = solve({"error": 1.0, "half": side}, hour, weight)
    # A line that leans across the tube parts the hour readings, and raises h.
    plain, lean = elevation, index.values["half"]
    elevation = np.arctan2(np.sin(plain) * np.cos(lean), np.cos(plain))
    excess = elevation - abs(latitude)
    if abs(excess) > _ROUGH:
        warn(
            f"The axis is {dms(abs(excess))} from the pole. If that is unlikely, check "
            "the latitude, the verniers and the graduation."
        )

    sheet = Worksheet("The polar axis by a plumb line")
    sheet.heading("The readings")
    sheet.add("Telescope", np.where(side > 0, "west", "east"))
    sheet.add("Hour circle, from 0h or 12h", time_seconds(hour), 146, sign=True)
    sheet.add("Declination circle, as by A", degrees(reading % TURN), 146)
    sheet.heading("The result")
    sheet.add("Elevation, h", degrees(plain), 146)
    sheet.add("Error, h − φ", arcseconds(plain - abs(latitude)), 146, sign=True)
    sheet.add("For the lean of the line", arcseconds(elevation - plain), 146, sign=True)
    sheet.add("Corrected elevation", degrees(elevation), 146)
    slip = index.values["error"]
    sheet.add("Index error", time_seconds(slip), 146, precision=2, sign=True)
    residuals = np.stack([index.residuals, fit.residuals])
    return Reduction(
        "axis-by-plumb-line",
        None,
        {
            "elevation": estimate(elevation, error, degrees),
            "elevation_error": estimate(excess, error, arcseconds),
            "hour_index_correction": estimate(
                -slip, index.errors["error"], time_seconds
            ),
        },
        paired_residuals(residuals, weight, (2, 2), "circle", ("hour", "declination")),
        sheet,
    )
