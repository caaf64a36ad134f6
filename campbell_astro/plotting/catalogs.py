"""Pictures of an old catalogue's errors."""

from typing import TYPE_CHECKING

import numpy as np

from ..catalogs import SystematicErrors
from ._axes import BLUE, RUST, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELS = {
    "dec": "Declination (degrees)",
    "ra": "Right ascension (hours)",
    "epoch": "Epoch of observation",
}


def plot_systematic_errors(
    errors: SystematicErrors, *, by: str = "dec", ax: "Axes | None" = None
) -> "Axes":
    """Draw a catalogue's errors in zones, as observed and as fitted.

    Parameters
    ----------
    errors : `~campbell_astro.catalogs.SystematicErrors`
        From `~campbell_astro.catalogs.fit_systematic_errors`.
    by : {"dec", "ra", "epoch"}, optional
        What the zones are of.
    ax : ``matplotlib.axes.Axes``, optional
        Where to draw.

    Returns
    -------
    ``matplotlib.axes.Axes``
        The axes.

    Examples
    --------
    >>> from campbell_astro import almanac, catalogs, mean_place
    >>> places = mean_place(almanac.star_table()["coord"][::9], 1860.0)
    >>> matches = catalogs.match_catalog(catalogs.read_catalog(places))
    >>> errors = catalogs.fit_systematic_errors(matches)
    >>> plot_systematic_errors(errors, by="ra").get_xlabel()
    'Right ascension (hours)'
    """
    zones, ax = errors.zones(by, count=18), axes(ax)
    x = np.asarray(zones[zones.colnames[0]].value)
    ax.axhline(0, color="black", linewidth=0.8)
    for name, label, color in (("ra", "Δα cos δ", BLUE), ("dec", "Δδ", RUST)):
        observed, error, fitted = (
            zones[f"{kind}_{name}"].value for kind in ("offset", "error", "fitted")
        )
        ax.errorbar(x, observed, error, fmt="o", markersize=3, color=color, label=label)
        ax.plot(x, fitted, color=color, linewidth=1, label=f"{label}, fitted")
    ax.set(xlabel=_LABELS[zones.colnames[0]], ylabel="Catalogue − reference (arcsec)")
    ax.set_title("Systematic errors", fontsize="medium")
    ax.legend(ncols=2, fontsize="small")
    return ax
