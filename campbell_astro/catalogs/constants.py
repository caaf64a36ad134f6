"""Which constants of precession a catalogue used, and its misprints (§47)."""

import astropy.units as u
import numpy as np
from astropy.table import QTable

from ..errors import CampbellError, GeometryError, collect_warnings, warn
from ..numerics import Estimate
from ..numerics.solving import solve
from ..systems import NAMES, get_system
from ..units import ARCSEC
from ..worksheet import Reduction, Suspect, Worksheet
from ._robust import robust_fit
from ._table import ANNUAL, column, equator_of, masked

# A row is a misprint if it is this many times further out than rounding explains.
_MISPRINT = 20


def _last_figure(values: np.ndarray) -> float:
    """Return the unit of the last decimal that a column prints."""
    known = values[~np.isnan(values)]
    steps = (10.0**-places for places in range(1, 6))
    exact = (s for s in steps if np.allclose(known / s, np.round(known / s), 0, 1e-3))
    return next(exact, 1e-5)


def _equations(catalog: QTable) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return (131) and (132) for each row, and the rounding to expect in each."""
    ra, dec = column(catalog, "ra", u.rad), column(catalog, "dec", u.rad)
    blank = np.full(len(catalog), np.nan)
    printed = np.stack(
        [
            column(catalog, name, ANNUAL) if name in catalog.colnames else blank
            for name in ("precession_ra", "precession_dec")
        ]
    )
    design = np.array([[1 + 0 * ra, np.sin(ra) * np.tan(dec)], [0 * ra, np.cos(ra)]])
    # The computer worked from a place rounded to about 5″, which tells near the poles.
    of_place = 20 * 5 * ARCSEC / np.cos(dec) ** 2
    rounding = np.stack(
        [
            np.hypot(15 * _last_figure(printed[0] / 15), of_place),
            np.full(len(catalog), _last_figure(printed[1])),
        ]
    )
    return np.moveaxis(design, 1, -1), printed, rounding


def identify_constants(catalog: QTable) -> Reduction:
    """Find m and n from a catalogue's annual precessions, by (131) and (132) of §47.

    The fit is robust, so misprints do not disturb it. A row whose place and
    precession disagree by over 20 units of the last figure is reported.

    Parameters
    ----------
    catalog : `~astropy.table.QTable`
        From `read_catalog`, with ``precession_ra`` and perhaps ``precession_dec``.

    Returns
    -------
    `~campbell_astro.worksheet.Reduction`
        ``m`` and ``n``. Its ``system`` is the name of the nearest system, with a
        warning if none is near. Its ``suspects`` are the misprints, which are also
        marked in the column ``misprint`` of its residuals.

    Examples
    --------
    >>> from astropy.table import Table
    >>> from campbell_astro.catalogs import read_catalog
    >>> page = Table({
    ...     "ra": ["0 00 00", "6 00 00", "18 00 00"], "dec": [0, 45, 45],
    ...     "precession_ra": [3.0707, 4.4077, 1.7337],
    ... })
    >>> identify_constants(read_catalog(page, equinox=1850)).system
    'bessel'
    """
    if (
        equator := equator_of(catalog)
    ) is None or "precession_ra" not in catalog.colnames:
        raise CampbellError(
            "The constants are found from a column of annual precessions in right "
            "ascension, on an equinox. Name that column precession_ra."
        )
    design, printed, rounding = _equations(catalog)
    design, observed = design / rounding[..., None], printed / rounding
    usable = ~np.isnan(observed + design.sum(axis=-1))
    if usable[0].sum() < 2:
        raise GeometryError(
            "m and n need two or more rows with a place and a precession."
        )
    solution, _ = robust_fit(design[usable], observed[usable], floor=0.3)
    misprinted = np.abs(observed - design @ solution) > _MISPRINT
    good = usable & (np.abs(observed - design @ solution) < _MISPRINT / 4)
    if good.sum() < usable.sum() / 2:
        raise GeometryError(
            "No m and n fit most of the rows. Check that the precessions are in "
            "seconds of time and of arc, and hold no proper motion, and that the "
            "declinations are not polar distances."
        )
    fit = solve({"m": design[good][:, 0], "n": design[good][:, 1]}, observed[good])
    found = np.array(list(fit.values.values()))
    residuals = (observed - design @ found) * rounding

    sheet = Worksheet("The constants of a catalogue")
    sheet.heading("The fit")
    sheet.add("Equations used", int(good.sum()), 47, 131)
    for name, equation in (("m", 133), ("n", 134)):
        sheet.add(name, fit.values[name] * ANNUAL, 47, equation, precision=4)
    rates = (
        np.array([get_system(x).precession.rates(equator.equinox) for x in NAMES])
        / ARCSEC
    )
    distances = np.hypot(*(rates - found).T)
    sheet.heading(f"The systems, for {catalog.meta['equinox']:.1f}")
    sheet.add("System", NAMES)
    for label, values in (
        ("m", rates[:, 0]),
        ("n", rates[:, 1]),
        ("Distance", distances),
    ):
        sheet.add(f"{label}, in ″ a year", values, 47, precision=4)
    nearest, second = np.argsort(distances)[:2]
    error = np.linalg.norm([error or 0.0 for error in fit.errors.values()])
    with collect_warnings() as messages:
        if distances[nearest] > 0.005 + 3 * error:
            warn(
                f"No system is near: {NAMES[nearest]} is {distances[nearest]:.3f}″ a "
                "year away. Check the equinox, or derive a system with "
                "System.replace."
            )
        elif distances[second] - distances[nearest] < 2 * error:
            warn(f"The rows are too few to tell {NAMES[nearest]} from {NAMES[second]}.")

    lines = np.asarray(catalog.columns.get("line", np.arange(1, len(catalog) + 1)))
    suspects = []
    for row, kind in np.argwhere(misprinted.T):
        name, scale, unit = (("right ascension", 15, "s"), ("declination", 1, "″"))[
            kind
        ]
        value, miss = printed[kind, row] / scale, residuals[kind, row] / scale
        message = (
            f"The precession in {name} is {value:+.3f}{unit}, but the place gives "
            f"{value - miss:+.3f}{unit}. One of them is misprinted."
        )
        suspects.append(Suspect(int(lines[row]), message))
    return Reduction(
        "catalogue-constants",
        NAMES[nearest],
        {
            name: Estimate(fit.values[name] * ANNUAL, None if e is None else e * ANNUAL)
            for name, e in fit.errors.items()
        },
        QTable(
            {
                "row": np.arange(len(catalog)),
                "line": lines,
                "residual": masked(residuals[0], ANNUAL),
                "residual_dec": masked(residuals[1], ANNUAL),
                "misprint": misprinted.any(axis=0),
            }
        ),
        sheet,
        warnings=tuple(messages),
        suspects=tuple(suspects),
    )
