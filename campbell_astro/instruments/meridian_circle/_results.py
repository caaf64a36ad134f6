"""The places of the undetermined bodies, as coordinates and as named results."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time

from ...numerics import Estimate
from ...time.scales import Instant
from ...units import ARCSEC, wrap
from ...worksheet import Worksheet
from ...worksheet.steps import degrees, hours
from .._common import estimate
from ._program import Adjusted, Program

_SHOW: dict[str, Callable] = {"ra": hours, "dec": degrees}


class Catalogue(NamedTuple):
    """What a reduction found for the undetermined bodies."""

    quantities: dict[str, Estimate]
    coord: SkyCoord | None  # for each of their rows
    obstime: Time | None  # if there is only one of them


def _in_icrs(
    program: Program, instant: Instant, ra: Adjusted, dec: Adjusted
) -> dict[str, tuple[np.ndarray, list[float | None]]]:
    """Refer the mean places and their errors to the ICRS."""
    rows = np.broadcast_to(program.first, (3, program.first.size))
    # Near the pole a century's precession mixes the errors of the two coordinates.
    step = np.array([[[0], [1], [0]], [[0], [0], [1]]]) * 0.1 * ARCSEC
    icrs = program.coord(ra.values + step[0], dec.values + step[1], instant, rows).icrs
    errors = np.array([ra.errors, dec.errors], dtype=float)
    found = {}
    for name, values in (("ra", icrs.ra.rad), ("dec", icrs.dec.rad)):
        slopes = wrap(values[1:] - values[0]) / (0.1 * ARCSEC)
        sizes = np.hypot(*(slopes * errors)).tolist()
        found[name] = values[0], [None if np.isnan(x) else x for x in sizes]
    return found


def catalogue(
    program: Program,
    instant: Instant,
    sheet: Worksheet,
    each_ra: np.ndarray,
    each_dec: np.ndarray,
    rows: np.ndarray | None = None,
    **measured: Adjusted,
) -> Catalogue:
    """Gather the results; ``measured`` has the fit in ``ra``, in ``dec`` or in both.

    ``rows`` are those that stand for a transit each, if not all do.
    """
    rows = np.arange(each_ra.size) if rows is None else rows
    rows, first = rows[~program.standard[rows]], program.first
    if not rows.size:
        return Catalogue({}, None, None)
    obstime = Instant(instant.ut[first], instant.tt[first]).to_time()
    apparent = {name: (fit.values, fit.errors) for name, fit in measured.items()}
    icrs = _in_icrs(program, instant, **measured) if len(measured) == 2 else {}

    sheet.heading("The undetermined bodies")
    sheet.add("Undetermined body", program.names[first])
    sheet.add("Universal time, civil day", obstime.iso, 14)
    if "ra" in measured:
        mean = hours(measured["ra"].values)
        sheet.add("Apparent right ascension, α", mean, 116, 285, precision=3)
    if "dec" in measured:
        mean = degrees(measured["dec"].values)
        sheet.add("Apparent declination, δ", mean, 126, precision=2, sign=True)

    quantities, moving = {}, program.moving[first]
    for number, label in enumerate(program.labels):
        # Without its distance, a planet's apparent place has no meaning in the ICRS.
        for prefix, found in (
            ("", apparent),
            ("icrs_", {} if moving[number] else icrs),
        ):
            for name, (values, errors) in found.items():
                quantities[f"{prefix}{name}_{label}"] = estimate(
                    values[number], errors[number], _SHOW[name]
                )
    return Catalogue(
        quantities,
        program.coord(each_ra[rows], each_dec[rows], instant, rows),
        obstime[0] if first.size == 1 else None,
    )
