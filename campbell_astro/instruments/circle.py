"""The graduated circle: vernier, reading microscope and eccentricity (§§57–59)."""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, Longitude
from numpy.typing import ArrayLike

from ..errors import (
    GeometryError,
    RangeError,
    WeakGeometryWarning,
    first_true,
    remark,
    warn,
)
from ..numerics.estimates import check_weights, mean_of
from ..numerics.solving import solve
from ..units import (
    ARCSEC,
    TURN,
    Floats,
    QuantityLike,
    as_angle,
    as_longitude,
    dms,
    keeps_masks,
    radians,
    within,
    wrap,
)
from ..worksheet import Reduction, Worksheet
from ..worksheet.steps import arcseconds, degrees
from ._common import columns, estimate, reduction, residual_table
from ._scales import constant_angle, figures, first_row, positive_angle

__all__ = [
    "correct_eccentricity",
    "correct_runs",
    "eccentricity_by_opposite_readings",
    "error_of_runs",
    "least_reading",
    "mean_reading",
    "runs_by_divisions",
    "vernier_reading",
]

_MINUTE = 60 * ARCSEC
_ZERO = 0 * u.deg
# No usable circle puts its microscopes further than this from agreement.
_DISCORD = 30 * _MINUTE


@keeps_masks
def least_reading(division: QuantityLike, parts: ArrayLike) -> Angle:
    """Return the least reading of a vernier, (155) of §57.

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
    >>> print(least_reading("10′", 60).round(3))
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
        As in `least_reading`.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In degrees.

    Examples
    --------
    >>> format_angle(vernier_reading("42°40′", 26, "10′", 60), precision=0)
    '42°44′20″'
    """
    step = radians(least_reading(division, parts), "division")
    number = figures(line, "line")
    if (beyond := (number < 0) | (number > figures(parts, "parts"))).any():
        raise RangeError(
            "The vernier has no such line. Count its lines from 0 to parts.",
            row=first_row(beyond),
            key="line",
        )
    return as_angle(radians(graduation, "graduation", bare=u.deg) + number * step)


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
        "error-of-runs",
        None,
        {"runs": estimate(mean, error, arcseconds)},
        residual_table(arcseconds(run - true * (1 - mean / _MINUTE)), weight),
        sheet,
    )


@keeps_masks
def correct_eccentricity(
    reading: QuantityLike, eccentricity: QuantityLike, phase: QuantityLike
) -> Angle:
    """Correct the reading of one vernier for eccentricity, (156) and (157) of §59.

    The triangle is solved exactly.

    Parameters
    ----------
    reading : angle-like
        The observed reading, M.
    eccentricity : angle-like
        The book's e″: the distance between the two centres as an arc of the
        circle. At most 1°.
    phase : angle-like
        The book's η. The correction is e″ sin(reading + η), very nearly.

    Returns
    -------
    `~astropy.coordinates.Angle`
        The true reading, in degrees.

    Examples
    --------
    >>> format_angle(correct_eccentricity("70°", "12″", "20°"), precision=1)
    '70°0′12″.0'
    """
    observed = radians(reading, "reading", bare=u.deg)
    e = within(radians(eccentricity, "eccentricity"), -1, 1, "eccentricity")
    angle = observed + radians(phase, "phase", bare=u.deg)
    return as_angle(observed + np.arctan2(e * np.sin(angle), 1 - e * np.cos(angle)))


def _excess(difference: Floats, count: int, key: str) -> Floats:
    """Return by how much readings exceed the first, less the microscopes' spacing."""
    excess = wrap(difference, TURN / count)
    if (index := first_true(wild := np.abs(excess) > _DISCORD)) is not None:
        raise RangeError(
            f"Two readings disagree by {dms(np.abs(excess).flat[index])}. Check their "
            f"degrees, and that the {count} microscopes are equally spaced.",
            row=first_row(wild),
            key=key,
        )
    return excess


@keeps_masks
def mean_reading(readings: QuantityLike) -> Longitude:
    """Combine equidistant verniers, which removes eccentricity: (158) of §59.

    Parameters
    ----------
    readings : angle-like, shape (..., n)
        Two or more verniers or microscopes along the last axis. Each may have its
        own degrees or those of the first. They must agree within 30′. If one is
        masked so is the mean, for the rest do not remove the eccentricity.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        The mean, with the degrees of the first.

    Examples
    --------
    >>> format_angle(mean_reading(["359°59′50″", "180°0′20″"]), precision=0)
    '0°0′5″'
    """
    angles = np.asarray(radians(readings, "readings", bare=u.deg))
    if angles.ndim == 0 or angles.shape[-1] < 2:
        raise RangeError(
            "One reading does not remove eccentricity. Give two or more, along the "
            "last axis.",
            key="readings",
        )
    excess = _excess(angles - angles[..., :1], angles.shape[-1], "readings")
    return as_longitude(angles[..., 0] + excess.mean(axis=-1))


@reduction()
def eccentricity_by_opposite_readings(
    reading: QuantityLike, opposite: QuantityLike, *, weights: ArrayLike | None = None
) -> Reduction:
    """Find the eccentricity of a circle from two opposite verniers (§59).

    By (157) the second reads more than the first by 2e″ sin(R + η), and by a
    constant if the two are not quite opposite. This is fitted by least squares.

    Parameters
    ----------
    reading, opposite : angle-like
        The two verniers at three or more settings, spread round the circle. The
        second may have its own degrees or those of the first.
    weights : array-like, optional
        The relative weights of the settings.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``eccentricity`` and ``phase``, for `correct_eccentricity` of the first
        vernier, and ``offset``, by which the second is more than 180° ahead. The
        residuals are those of ``opposite``.

    Warns
    -----
    ~campbell_astro.errors.WeakGeometryWarning
        If the settings cover too little of the circle.

    Examples
    --------
    >>> result = eccentricity_by_opposite_readings(
    ...     ["0°", "90°", "180°", "270°"],
    ...     ["180°0′25″", "270°0′5″", "359°59′45″", "90°0′5″"],
    ... )
    >>> print(result.eccentricity.value.round(1), result.phase.value.round(1))
    10 arcsec 90d00m00s
    """
    first, second = columns(
        reading=radians(reading, "reading", bare=u.deg),
        opposite=radians(opposite, "opposite", bare=u.deg),
    )
    excess = _excess(second - first, 2, "opposite")
    mean, weight = first + excess / 2, check_weights(weights, first.shape)
    if np.unique(np.round(np.degrees(first[weight > 0])) % 360).size < 3:
        raise GeometryError(
            "Eccentricity needs readings in at least three parts of the circle. Add "
            "settings.",
            key="reading",
        )
    terms = {"offset": 1.0, "x": 2 * np.sin(mean), "y": 2 * np.cos(mean)}
    fit = solve(terms, excess, weight)
    offset, x, y = fit.values.values()
    cofactors = fit.cofactors[1:, 1:]
    # Settings all round the circle give each of x and y twice the whole weight.
    if np.trace(cofactors) * weight.sum() > 25:
        warn(
            "The settings cover so little of the circle that errors are magnified "
            "more than five times. Spread them round it.",
            WeakGeometryWarning,
        )
    size, angle = np.hypot(x, y), np.arctan2(y, x) % TURN
    size_error = phase_error = None
    if fit.unit_error is not None:
        axes = np.array(
            [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        )
        size_error, across = fit.unit_error * np.sqrt(
            np.diag(axes @ cofactors @ axes.T)
        )
        phase_error = np.arctan2(across, size)
        if size < 2 * size_error:
            remark("The eccentricity is lost in the scatter; its phase means little.")

    sheet = Worksheet("Eccentricity of a circle")
    sheet.heading("The settings")
    sheet.add("Mean reading, R", degrees(mean % TURN), 59, 158)
    sheet.add("Difference, M′ − M", arcseconds(excess), 59, 157, sign=True)
    correction = arcseconds(size * np.sin(mean + angle))
    sheet.add("Correction to M, ε", correction, 59, 156, sign=True)
    sheet.heading("The result")
    sheet.add("Eccentricity, e″", arcseconds(size), 59, 156, precision=2)
    sheet.add("Phase, η", degrees(angle), 59, 156, precision=0)
    sheet.add("Offset of the second vernier", arcseconds(offset), 59, sign=True)
    return Reduction(
        "circle-eccentricity",
        None,
        {
            "eccentricity": estimate(size, size_error, arcseconds),
            "phase": estimate(angle, phase_error, degrees),
            "offset": estimate(offset, fit.errors["offset"], arcseconds),
        },
        residual_table(arcseconds(fit.residuals), weight),
        sheet,
    )
