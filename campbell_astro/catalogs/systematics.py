"""The systematic errors of a catalogue, by declination, right ascension and epoch."""

from dataclasses import dataclass

import astropy.units as u
import numpy as np
from astropy.table import QTable

from ..errors import CampbellError, GeometryError, choose, warn
from ..models.elements import besselian_year
from ..units import ARCSEC, TURN, Floats
from ._robust import robust_fit, scatter_of
from ._table import column, epochs_of, masked

_LEAST_STARS = 30
_HARMONICS = 3
# Each term is held towards zero as if by this many stars, which keeps the fit
# quiet where there are few.
_RESTRAINT = 2.0


def _splines(values: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """Return the B-splines of the first degree, level beyond the last knots."""
    return np.stack(
        [np.interp(values, knots, hat) for hat in np.eye(knots.size)], axis=-1
    )


def _knots(values: np.ndarray, stars_each: int, most: int) -> np.ndarray:
    count = int(np.clip(values.size // stars_each, 2, most))
    return np.unique(np.quantile(values, np.linspace(0.002, 0.998, count)))


@dataclass(frozen=True)
class _Surface:
    """The error of one coordinate, in arcseconds."""

    dec_knots: np.ndarray
    year_knots: np.ndarray
    coefficients: Floats = None

    def design(self, ra: np.ndarray, dec: np.ndarray, year: np.ndarray) -> np.ndarray:
        waves = np.outer(ra, np.arange(1, _HARMONICS + 1))
        # A wave in right ascension must die away at the poles, and may change with
        # the zone; so may the error of an epoch, as instruments came and went.
        waves = np.hstack([np.sin(waves), np.cos(waves)]) * np.cos(dec)[:, None]
        years, tilt = _splines(year, self.year_knots), np.sin(dec)[:, None]
        zones = _splines(dec, self.dec_knots)
        return np.hstack(
            [np.ones_like(tilt), zones, waves, waves * tilt, years, years * tilt]
        )

    def __call__(self, ra: np.ndarray, dec: np.ndarray, year: np.ndarray) -> np.ndarray:
        return self.design(ra, dec, year) @ self.coefficients


def _arguments(catalog: QTable) -> list[tuple[np.ndarray, ...]]:
    ra, dec = column(catalog, "ra", u.rad), column(catalog, "dec", u.rad)
    return [(ra, dec, besselian_year(tt)) for tt in epochs_of(catalog)]


@dataclass(frozen=True, eq=False, repr=False)
class SystematicErrors:
    """What `fit_systematic_errors` found. Print it for a summary.

    Attributes
    ----------
    matches : `~astropy.table.QTable`
        The rows that were fitted, with ``fitted_ra`` and ``fitted_dec`` beside
        their offsets.

    Examples
    --------
    >>> from campbell_astro import mean_place
    >>> from campbell_astro.almanac import star_table
    >>> from campbell_astro.catalogs import match_catalog, read_catalog
    >>> catalog = read_catalog(mean_place(star_table()["coord"][::9], 1860.0))
    >>> catalog["dec"] += 1 * u.arcsec
    >>> errors = fit_systematic_errors(match_catalog(catalog))
    >>> print((errors.apply(catalog)["dec"] - catalog["dec"])[0].to(u.arcsec).round(2))
    -1.0 arcsec
    """

    matches: QTable
    _surfaces: tuple[_Surface, ...]

    def evaluate(self, catalog: QTable) -> tuple[u.Quantity, u.Quantity]:
        """Return the systematic errors of any rows of the catalogue.

        Parameters
        ----------
        catalog : `~astropy.table.QTable`
            Rows on the equinox of the fit, matched or not.

        Returns
        -------
        in_ra, in_dec : `~astropy.units.Quantity`
            Δα cos δ and Δδ, catalogue minus reference.
        """
        if catalog.meta.get("equinox") != self.matches.meta["equinox"]:
            raise CampbellError(
                "The errors were fitted on the equinox "
                f"{self.matches.meta['equinox']}. Apply them before converting the "
                "catalogue."
            )
        arguments = _arguments(catalog)
        dec, knots = arguments[0][1], self._surfaces[0].dec_knots
        if np.any(
            (dec < knots[0] - np.radians(20)) | (dec > knots[-1] + np.radians(20))
        ):
            warn(
                "Some stars are over 20° in declination beyond those fitted, and get "
                "the error of the nearest zone. Fit a wider range of stars."
            )
        in_ra, in_dec = (
            masked(surface(*given), u.arcsec)
            for surface, given in zip(self._surfaces, arguments, strict=True)
        )
        return in_ra, in_dec

    def apply(self, catalog: QTable) -> QTable:
        """Take the systematic errors out of a catalogue.

        Parameters
        ----------
        catalog : `~astropy.table.QTable`
            As in `evaluate`.

        Returns
        -------
        `~astropy.table.QTable`
            A new catalogue, with the places as read in ``original_ra`` and
            ``original_dec``. The offsets of a match are corrected too.
        """
        result = catalog.copy()
        result["fitted_ra"], result["fitted_dec"] = self.evaluate(catalog)
        ra, dec, _ = _arguments(catalog)[0]
        for name, place, scale in (("ra", ra, np.cos(dec)), ("dec", dec, 1)):
            if f"original_{name}" not in result.colnames:
                result[f"original_{name}"] = catalog[name]
            error = column(result, f"fitted_{name}", u.rad)
            # With one coordinate blank the error is unknown, and the other is kept.
            place = place - np.nan_to_num(error / scale)
            result[name] = masked(
                np.degrees(place % TURN if name == "ra" else place), u.deg
            )
            if f"offset_{name}" in result.colnames:
                offset = column(result, f"offset_{name}", u.rad) - error
                result[f"offset_{name}"] = masked(offset / ARCSEC, u.arcsec)
        if "separation" in result.colnames:
            offsets = (column(result, f"offset_{x}", u.arcsec) for x in ("ra", "dec"))
            result["separation"] = masked(np.hypot(*offsets), u.arcsec)
        return result

    def zones(self, by: str = "dec", *, count: int = 10) -> QTable:
        """Report the errors in zones of equally many stars.

        Parameters
        ----------
        by : {"dec", "ra", "epoch"}, optional
            What the zones are of.
        count : int, optional
            The number of zones.

        Returns
        -------
        `~astropy.table.QTable`
            The middle of each zone and its ``stars``; then for ``ra`` (Δα cos δ) and
            ``dec``, the median ``offset``, its standard ``error``, and the ``fitted``.
        """
        by, matches = choose(by, ("dec", "ra", "epoch"), "by"), self.matches
        (ra, dec, first), (*_, second) = _arguments(matches)
        x = {
            "dec": np.degrees(dec) * u.deg,
            "ra": np.degrees(ra) / 15 * u.hourangle,
            "epoch": (first + second) / 2 * u.one,
        }[by]
        rows = []
        for zone in np.array_split(np.argsort(x), np.clip(count, 1, len(x))):
            row = {by: np.median(x[zone]), "stars": zone.size}
            for name in ("ra", "dec"):
                offsets = column(matches, f"offset_{name}", u.arcsec)[zone]
                middle = np.median(offsets)
                # The median is less sure than the mean by the root of π/2.
                error = scatter_of(offsets - middle) * np.sqrt(np.pi / 2 / zone.size)
                fitted = np.median(column(matches, f"fitted_{name}", u.arcsec)[zone])
                for kind, value in (
                    ("offset", middle),
                    ("error", error),
                    ("fitted", fitted),
                ):
                    row[f"{kind}_{name}"] = value * u.arcsec
            rows.append(row)
        return QTable(rows)

    def __repr__(self) -> str:
        offsets, fitted = (
            np.array(
                [column(self.matches, f"{kind}_{x}", u.arcsec) for x in ("ra", "dec")]
            )
            for kind in ("offset", "fitted")
        )
        before, after = (np.median(np.hypot(*x)) for x in (offsets, offsets - fitted))
        return (
            f"<SystematicErrors of {len(self.matches)} stars: median separation "
            f"{before:.2f}″, corrected {after:.2f}″>"
        )


def fit_systematic_errors(matches: QTable) -> SystematicErrors:
    """Fit the errors that a catalogue's stars have in common.

    The error of each coordinate is a broken line in declination, plus three
    harmonics of right ascension, plus a broken line in epoch; the last two may
    vary with sin δ. The number of knots grows with the stars, and the fit is robust.

    Parameters
    ----------
    matches : `~astropy.table.QTable`
        From `match_catalog`, with 30 matched stars or more.

    Returns
    -------
    SystematicErrors
        The fit, to report or to apply.

    Examples
    --------
    >>> from campbell_astro import mean_place
    >>> from campbell_astro.almanac import star_table
    >>> from campbell_astro.catalogs import match_catalog, read_catalog
    >>> catalog = read_catalog(mean_place(star_table()["coord"][::9], 1860.0))
    >>> catalog["dec"] += 1 * u.arcsec
    >>> fit_systematic_errors(match_catalog(catalog))
    <SystematicErrors of ... stars: median separation 1.00″, corrected 0.00″>
    """
    used = matches[~np.isnan(column(matches, "offset_ra", u.arcsec))]
    if len(used) < _LEAST_STARS:
        raise GeometryError(
            f"Only {len(used)} stars are matched, and systematic errors need "
            f"{_LEAST_STARS}. Check the equinox, or use a deeper reference or a wider "
            "radius."
        )
    surfaces = []
    for name, (ra, dec, year) in zip(("ra", "dec"), _arguments(used), strict=True):
        surface = _Surface(_knots(dec, 200, 30), _knots(year, 200, 30))
        design = surface.design(ra, dec, year)
        penalty = np.diag([0] + [_RESTRAINT] * (design.shape[1] - 1))
        offsets = column(used, f"offset_{name}", u.arcsec)
        solution, _ = robust_fit(design, offsets, floor=0.01, penalty=penalty)
        surfaces.append(_Surface(surface.dec_knots, surface.year_knots, solution))
        used[f"fitted_{name}"] = design @ solution * u.arcsec
    return SystematicErrors(used, tuple(surfaces))
