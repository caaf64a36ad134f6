"""The graduated circle: vernier, reading microscope and eccentricity (§§57–59)."""

import astropy.units as u
from astropy.coordinates import Angle

from ..units import ARCSEC, QuantityLike, as_angle, keeps_masks, radians, within
from ._scales import positive_angle

__all__ = ["correct_runs", "error_of_runs"]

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
