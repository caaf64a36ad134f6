"""The cross-check of every native model against ERFA."""

from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.table import QTable

from ..errors import choose
from ..systems import DEFAULT, NAMES, SystemLike, get_system
from ..units import ARCSEC, TURN
from ._differences import DIFFERENCES, Sample

_YEARS = "1850–1900"
_SKY = f"{_YEARS}, within 80° of the equator"


class _Expected(NamedTuple):
    """The rms in arcseconds that the constants imply, under each system."""

    range: str
    bounds: dict[str, tuple[float, float]]
    reason: str
    modern: str = "The model is ERFA's own."


def _bounds(*historical: tuple[float, float], modern: float = 1e-4) -> dict:
    """Name the bounds of Bessel, Struve-Peters and Newcomb; one may serve all."""
    old = historical * 3 if len(historical) == 1 else historical
    return dict(zip(NAMES, (*old, (0, modern)), strict=True))


_GEOMETRY = "The geometry is exact; only rounding remains."
_MOTION = "The book's star runs on a great circle, and ERFA's on a straight line."
_EXPECTED = {
    "transformations": _Expected(
        "every latitude", _bounds((0, 1e-6), modern=1e-6), _GEOMETRY, _GEOMETRY
    ),
    "sidereal time": _Expected(
        _YEARS,
        _bounds((0.28, 0.45), (0.12, 0.23), (0.12, 0.23)),
        "Newcomb's mean sun drifts 1″ a century from the IAU's, passing it about "
        "1880; the error of the nutation adds to that.",
    ),
    "obliquity": _Expected(
        _YEARS,
        _bounds((2.2, 2.7), (1.15, 1.4), (0.015, 0.03)),
        "For 1875, Bessel's value is 2″.4 too small, Peters' 1″.3 too small and "
        "Newcomb's 0″.02 too great.",
    ),
    "precession": _Expected(
        f"from {_YEARS} to 1900",
        _bounds((0.38, 0.52), (0.05, 0.09), (0.16, 0.24)),
        "The old m and n were found from stars that have motions of their own. They "
        "are 0″.003 (Struve) to 0″.02 (Bessel) a year out.",
    ),
    "nutation": _Expected(
        _YEARS,
        _bounds((0.17, 0.24), (0.03, 0.055), (0.015, 0.035)),
        "The constant is 9″.205, against Bessel's 8″.977, Peters' 9″.223 and "
        "Newcomb's 9″.21. The old series are for a rigid earth, and omit small terms.",
    ),
    "aberration": _Expected(
        _SKY,
        _bounds((0.17, 0.22), (0.035, 0.05), (0.018, 0.028), modern=0.0005),
        "The constant is 20″.4955, against Bessel's 20″.255, Struve's 20″.4451 and "
        "Newcomb's 20″.47; over the sky, the rms is 0.82 of the difference.",
        "This check applies ERFA's velocity without relativity.",
    ),
    "star-numbers": _Expected(
        _YEARS,
        _bounds((0.40, 0.52), (0.32, 0.37), (0.32, 0.37), modern=0.003),
        "C and D leave out the E-terms of aberration, 0″.34, which are in every old "
        "mean place. The errors of the constants add to that.",
        "A and B are of the first order in precession and nutation.",
    ),
    "apparent place": _Expected(
        _SKY,
        _bounds((0.28, 0.42), (0.06, 0.12), (0.035, 0.07)),
        "Nutation and aberration together, with up to a year's precession. The old "
        "places have no bending of light, which gives the largest differences.",
    ),
    "proper motion": _Expected(
        f"2″ a year, from 2000 to {_YEARS}",
        _bounds((0, 0.0003), modern=0.0003),
        _MOTION,
        _MOTION,
    ),
    "figure of the earth": _Expected(
        "φ′, every latitude",
        _bounds((1.35, 1.6)),
        "Bessel's flattening is 1/299.15 and today's 1/298.257, which makes 2″.1 at "
        "45°.",
        "The spheroid is the same.",
    ),
    "parallax": _Expected(
        "the moon, to 75° from the zenith",
        _bounds((0.15, 0.27)),
        "Bessel's earth is 620 m smaller, which is 0″.33 in the moon's horizontal "
        "parallax.",
        "The spheroid is the same.",
    ),
    "refraction": _Expected(
        "to 75°, at 29.5 in and 50 °F",
        _bounds((0.01, 0.06), modern=0.015),
        "Pulkowa's constant came from the stars, and is 0.04% below that of half "
        "saturated air in yellow light.",
        "ERFA has two terms of a series, and this is the whole integral.",
    ),
}


def crosscheck(*, system: SystemLike = DEFAULT) -> QTable:
    """Set every native model against its ERFA equivalent.

    Each is tried on 2,000 random instants, stars and sites, always the same. The
    bounds follow from the constants, so a difference can also be too small.

    Parameters
    ----------
    system : str or `~campbell_astro.systems.System`, optional
        A derived system is held to the bounds of the one that it came from.

    Returns
    -------
    `~astropy.table.QTable`
        For each ``model``: its ``range``; the ``rms`` and ``largest`` difference;
        the ``low`` and ``high`` bounds of the rms; whether it is ``within`` them;
        and the physical ``reason``.

    Examples
    --------
    >>> table = crosscheck(system="struve-peters; aberration_constant=20.49 arcsec")
    >>> print(*table["model"][~table["within"]])
    aberration
    """
    system = get_system(system)
    base = choose(system.name.partition(";")[0], NAMES, "system")
    random, size, edge = np.random.default_rng(1899), 2000, np.sin(np.radians(80))
    sample = Sample(
        year=random.uniform(1850, 1900, size),
        ra=random.uniform(0, TURN, size),
        dec=np.arcsin(random.uniform(-edge, edge, size)),
        latitude=np.radians(random.uniform(-90, 90, size)),
        zenith=np.radians(random.uniform(0, 75, size)),
    )
    rows = []
    for model, expected in _EXPECTED.items():
        miss = np.abs(DIFFERENCES[model](system, sample)) / ARCSEC
        rms, (low, high) = np.sqrt(np.mean(miss**2)), expected.bounds[base]
        figures = np.array([rms, miss.max(), low, high]) * u.arcsec
        reason = expected.modern if base == NAMES[-1] else expected.reason
        rows.append((model, expected.range, *figures, low <= rms <= high, reason))
    names = "model", "range", "rms", "largest", "low", "high", "within", "reason"
    return QTable(rows=rows, names=names, meta={"system": system.name})
