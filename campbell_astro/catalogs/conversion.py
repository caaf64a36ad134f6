"""A catalogue on another equinox, in another system, or in the ICRS (§46)."""

import astropy.coordinates as coordinates
import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import QTable

from ..models.elements import besselian_year
from ..places import MeanPlace
from ..places._sky import change_equator
from ..places._stars import representation_of
from ..places.frames import EpochLike, as_epoch
from ..systems import DEFAULT, SystemLike, get_system
from ._table import (
    ANNUAL,
    ICRS,
    UNITS,
    column,
    epochs_of,
    equator_of,
    masked,
    places_of,
)
from .reading import equinox_of


def catalog_coord(catalog: QTable) -> SkyCoord:
    """Return the places of a catalogue as coordinates.

    Parameters
    ----------
    catalog : `~astropy.table.QTable`
        From `read_catalog`.

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        A `~campbell_astro.MeanPlace` or in the ICRS, masked where a coordinate is
        blank. Its ``obstime`` is the mean of the two epochs of each star.

    Examples
    --------
    >>> from astropy.table import Table
    >>> from campbell_astro.catalogs import read_catalog
    >>> page = Table({"ra": ["5 07 19.856"], "dec": ["-8 22 44.74"]})
    >>> format_angle(catalog_coord(read_catalog(page, equinox=1850)).icrs.dec[0])
    '−8°12′5″.8'
    """
    data = representation_of(places_of(catalog))
    obstime = as_epoch(besselian_year(np.mean(epochs_of(catalog), axis=0)), "epoch")
    if (equator := equator_of(catalog)) is None:
        return SkyCoord(coordinates.ICRS(data), obstime=obstime)
    equinox = catalog.meta["equinox"]
    return SkyCoord(
        MeanPlace(data, equinox=equinox, obstime=obstime, system=equator.system)
    )


def convert_catalog(
    catalog: QTable, equinox: EpochLike = ICRS, *, system: SystemLike | None = None
) -> QTable:
    """Refer a catalogue to the ICRS, or to any equinox and system (§§46, 50).

    Each coordinate stays at its own epoch of observation, and meets the ICRS there,
    as `~campbell_astro.MeanPlace` explains. No proper motion is applied.

    Parameters
    ----------
    catalog : `~astropy.table.QTable`
        From `read_catalog`.
    equinox : float, str or `~astropy.time.Time`, optional
        A Besselian year, or ``"icrs"``.
    system : str or `~campbell_astro.systems.System`, optional
        The system of that equinox; by default the catalogue's own.

    Returns
    -------
    `~astropy.table.QTable`
        A new catalogue. A row that lacks one coordinate cannot be precessed, and is
        masked. The places as first read stay in ``original_ra`` and
        ``original_dec``, and the printed precessions get the same prefix.

    Examples
    --------
    >>> from astropy.table import Table
    >>> from campbell_astro.catalogs import read_catalog
    >>> page = Table({"ra": ["5 07 19.856"], "dec": ["-8 22 44.74"]})
    >>> later = convert_catalog(read_catalog(page, equinox=1850), 1900)
    >>> format_angle(later["dec"][0])
    '−8°19′1″.4'
    """
    stars, source, epochs = (
        places_of(catalog).to_stars(),
        equator_of(catalog),
        epochs_of(catalog),
    )
    result = catalog.copy()
    own = result.meta.pop("system", DEFAULT)
    result.meta.pop("system_assumed", None)
    result.meta["equinox"] = equinox_of(equinox)
    if result.meta["equinox"] != ICRS:
        result.meta["system"] = get_system(system or own).name
    target = equator_of(result)
    for name in ("ra", "dec", "precession_ra", "precession_dec"):
        if name in result.colnames and f"original_{name}" not in result.colnames:
            result[f"original_{name}"] = result[name]
    result.remove_columns(
        [x for x in result.colnames if x.startswith("precession_") and x in UNITS]
    )
    with np.errstate(invalid="ignore"):
        at_ra, at_dec = (
            change_equator(stars, tt, source, target).to_components() for tt in epochs
        )
    result["ra"] = masked(np.degrees(at_ra.ra), u.deg)
    result["dec"] = masked(np.degrees(at_dec.dec), u.deg)
    if "epoch_ra" not in result.colnames:
        result["epoch_ra"] = result["epoch_dec"] = catalog.meta["equinox"]
    if at_ra.pm_ra is not None:
        given = [x for x in ("pm_ra_cosdec", "pm_dec") if x in catalog.colnames]
        blank = np.isnan([column(catalog, name, ANNUAL) for name in given]).all(axis=0)
        for name, motion in (("pm_ra_cosdec", at_ra.pm_ra), ("pm_dec", at_dec.pm_dec)):
            result[name] = masked(
                np.where(blank, np.nan, motion * u.rad.to(u.arcsec)), ANNUAL
            )
    return result
