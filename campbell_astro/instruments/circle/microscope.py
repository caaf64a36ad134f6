"""The reading microscope and its error of runs (§58)."""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from numpy.typing import ArrayLike

from ...errors import (
    RangeError,
)
from ...numerics.estimates import check_weights, mean_of
from ...units import (
    ARCSEC,
    QuantityLike,
    as_angle,
    keeps_masks,
    radians,
    within,
)
from ...worksheet import Reduction, Worksheet
from ...worksheet.steps import arcseconds
from .._common import columns, estimate, reduction, residual_table
from .._scales import constant_angle, first_row, positive_angle

_MINUTE = 60 * ARCSEC
_ZERO = 0 * u.deg


@keeps_masks
def error_of_runs(
    measured: QuantityLike, spacing: QuantityLike, *, exact: bool = False
) -> Angle:
    """Return a microscope's correction for runs for each minute of arc, §58.

    Parameters
    ----------
    measured : angle-like
        What the microscope reads for one division of the circle, at the nominal
        value of its screw. Use the mean of several divisions.
    spacing : angle-like
        The true length of a division.
    exact : bool, optional
        The book divides the shortfall by ``spacing``, which leaves its square over
        ``spacing`` in a reading: 0″.04 for 3″.6 in 5′. If true, it is divided by
        ``measured``, which leaves nothing.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcseconds, positive if the microscope reads too little.

    Examples
    --------
    >>> print(error_of_runs("4′56.4″", "5′").round(2))
    0.72 arcsec
    """
    run, true = positive_angle(measured, "measured"), positive_angle(spacing, "spacing")
    if (wild := np.abs(run - true) > true / 10).any():
        raise RangeError(
            "The microscope's measure of a division is more than a tenth from its "
            "true length. Check both figures and their units.",
            row=first_row(wild),
            key="measured",
        )
    return as_angle((true - run) / (run if exact else true) * _MINUTE, u.arcsec)


@keeps_masks
def correct_runs(
    reading: QuantityLike, runs: QuantityLike, *, graduation: QuantityLike = _ZERO
) -> Angle:
    """Correct the reading of a microscope for its error of runs, §58.

    Parameters
    ----------
    reading : angle-like
        The microscope's own reading, at the nominal value of its screw: the arc
        from the line of the circle, negative if that line is ahead. At most 1°.
    runs : angle-like
        The correction for each minute of arc, as `error_of_runs` gives it.
    graduation : angle-like, optional
        The line of the circle on which the wires were set.

    Returns
    -------
    `~astropy.coordinates.Angle`
        The graduation plus the corrected reading, in degrees.

    Examples
    --------
    >>> angle = correct_runs("2′15.9″", "+0.72″", graduation="62°15′")
    >>> format_angle(angle, precision=1)
    '62°17′17″.5'
    """
    arc = within(radians(reading, "reading"), -1, 1, "reading")
    line = radians(graduation, "graduation", bare=u.deg)
    return as_angle(line + arc * (1 + radians(runs, "runs") / _MINUTE))


@reduction()
def runs_by_divisions(
    measured: QuantityLike, spacing: QuantityLike, *, weights: ArrayLike | None = None
) -> Reduction:
    """Find a microscope's error of runs from measures of several divisions (§58).

    Parameters
    ----------
    measured : angle-like
        What the microscope reads for each division, at the nominal value of its
        screw. Take them from all round the circle.
    spacing : angle-like
        The true length of a division.
    weights : array-like, optional
        The relative weights of the measures.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``runs``, the correction for each minute of arc that `correct_runs` takes.

    Examples
    --------
    >>> result = runs_by_divisions(["4′56.1″", "4′56.7″"], "5′")
    >>> print(result.runs.value.round(2), result.runs.standard_error.round(2))
    0.72 arcsec 0.06 arcsec
    """
    true = constant_angle(spacing, "spacing")
    (run,) = columns(measured=radians(measured, "measured"))
    each = error_of_runs(run * u.rad, true * u.rad)
    weight = check_weights(weights, run.shape)
    mean, error = mean_of(each.rad, weight)

    sheet = Worksheet("Error of runs")
    sheet.heading("The divisions")
    sheet.add("Measured", arcseconds(run), 58, precision=2)
    sheet.add("Shortfall", arcseconds(true - run), 58, precision=2, sign=True)
    sheet.heading("The result")
    sheet.add("Correction for 1′", arcseconds(mean), 58, precision=3, sign=True)
    return Reduction(
        "runs-by-divisions",
        None,
        {"runs": estimate(mean, error, arcseconds)},
        residual_table(arcseconds(run - true * (1 - mean / _MINUTE)), weight),
        sheet,
    )
