"""Reading a star catalogue."""

import re
from collections.abc import Mapping
from os import PathLike
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import QTable, Table

from .._files.cells import Faults, check_fields
from ..errors import CampbellError, RecordError, UnitError, shorten, warn
from ..models.elements import besselian_year
from ..notation._sexagesimal import (
    plain_text,
    read_number,
    read_sexagesimal,
    split_number,
)
from ..places import MeanPlace
from ..places._stars import components_of
from ..places.frames import EpochLike, as_epoch
from ..systems import DEFAULT, SystemLike, get_system
from ..time.scales import tt_of
from ..units import SECOND_OF_TIME
from ._names import Name
from ._sources import Source, check_chosen, from_table, read_source
from ._table import ANNUAL, ICRS, UNITS, masked

_PLAIN = re.compile(r"\W?[0-9]*[.,]?[0-9]*")
_MISSING = {"", "--", "-", "—", "–", "...", "…", "nan", "n/a", "na"}

# For each meaning: the unit wanted, what a bare figure is in that unit, and the range.
_READING = {
    "ra": (u.deg, 15, 0, 360),
    "dec": (u.deg, 1, -90, 90),
    "npd": (u.deg, 1, 0, 180),
    **dict.fromkeys(("epoch", "epoch_ra", "epoch_dec"), (u.one, 1, 1000, 2200)),
    **dict.fromkeys(("precession_ra", "pm_ra"), (ANNUAL, 15, -1e6, 1e6)),
    **dict.fromkeys(("precession_dec", "precession_npd"), (ANNUAL, 1, -1e3, 1e3)),
    **dict.fromkeys(("pm_ra_cosdec", "pm_dec", "pm_npd"), (ANNUAL, 1, -11, 11)),
}


def _in_unit(values: u.Quantity, meaning: str) -> np.ndarray:
    unit, bare, _, _ = _READING[meaning]
    if values.unit == u.one or (unit == u.one and values.unit == u.yr):
        return values.value * bare
    # Catalogues give hours and seconds of time as durations, and leave "a year" unsaid.
    in_time = SECOND_OF_TIME / u.s
    for factor in (u.one, in_time, u.yr**-1, in_time / u.yr):
        if (values.unit * factor).is_equivalent(unit):
            return (values * factor).to_value(unit)
    raise UnitError(f"its unit, {values.unit}, is not one of {unit}. Correct the unit.")


def _read_cell(text: str, meaning: str) -> float:
    unit, bare, _, _ = _READING[meaning]
    if unit == u.one:
        return read_number(text)
    if unit == u.deg:
        if "e-" in text[-5:]:  # a very small number, as a program writes it
            number, mark = split_number(text)
            text = f"{number:.15f}{mark}"
        south = "south" if meaning == "dec" else "seconds"
        value, family, hemisphere, _ = read_sexagesimal(text, final_s=south)
        if (family == "time" and meaning != "ra") or (hemisphere or "N") not in "NS":
            raise UnitError(
                f"{shorten(text)} should be in degrees, with a sign, N or S."
            )
        return value * {"time": 15, "arc": 1, None: bare}[family]
    number, rest = split_number(text)
    if "." in rest[:2] and (old := read_sexagesimal(text, final_s="seconds")).family:
        return old.value * 3600 * (15 if old.family == "time" else 1)  # 3s.072
    rest = rest.replace('"', "arcsec")
    if not rest:
        return number * bare
    try:
        return float(_in_unit(number * u.Unit(rest), meaning))
    except (TypeError, ValueError):
        raise UnitError(
            f"the unit of {shorten(text)} is not known. Use s or arcsec."
        ) from None


def _read_column(source: Source, meaning: str, faults: Faults) -> np.ndarray:
    """Return a column in its unit, with NaN for a blank or a fault."""
    raw, lines = source.known[meaning], source.lines
    values = np.full(len(lines), np.nan)
    if isinstance(raw, list):
        check_fields(raw, lines, meaning, faults)
        for row, text in enumerate(raw):
            try:
                if text.lower() not in _MISSING:
                    values[row] = _read_cell(text, meaning)
            except CampbellError as error:
                faults.add(lines[row], meaning, error)
    else:
        try:
            values = np.array(_in_unit(raw, meaning))
        except UnitError as error:
            faults.add(None, meaning, error)
    unit, bare, low, high = _READING[meaning]
    name = source.names[meaning]
    values += name.century
    plain = not isinstance(raw, list) or all(map(_PLAIN.fullmatch, raw))
    if name.needs_unit and plain and meaning == "ra" and np.any(values > high):
        values /= bare  # too large to be hours
    elif name.needs_unit and plain:
        units = "(deg) or (h)" if meaning == "ra" else "(mas/yr), (arcsec/yr) or (s/yr)"
        faults.add(None, meaning, f"its unit is in doubt. Add {units} to its name.")
        values[:] = np.nan
    for row in np.flatnonzero((values < low) | (values > high)).tolist():
        hint = " Bare figures are hours; for degrees name the column 'ra (deg)'."
        faults.add(
            lines[row],
            meaning,
            f"it comes to {values[row] * unit:g}, outside {low:g} to {high:g}."
            + (hint if meaning == "ra" else " Check the figure and its unit."),
        )
        values[row] = np.nan
    return values


def equinox_of(value: EpochLike) -> float | str:
    """Return an equinox as a Besselian year, or as the name of the ICRS."""
    if isinstance(value, str) and value.strip().lower() == ICRS:
        return ICRS
    years = np.unique(np.round(besselian_year(tt_of(as_epoch(value, "equinox"))), 9))
    if years.size != 1:
        raise CampbellError("A catalogue has one equinox. Give a single year.")
    return float(years[0])


def table_of(coord: SkyCoord) -> QTable:
    """Lay coordinates out in the columns of a catalogue."""
    coord = coord.ravel() if isinstance(coord.frame, MeanPlace) else coord.icrs.ravel()
    places = components_of(coord.frame)
    table = QTable({"ra": places.ra * u.rad, "dec": places.dec * u.rad})
    if coord.obstime is not None:
        table["epoch"] = besselian_year(tt_of(coord.obstime))
    if places.pm_ra is not None:
        table["pm_ra_cosdec"], table["pm_dec"] = np.array(places[3:5]) * u.rad / u.yr
    table.meta["equinox"] = ICRS
    if isinstance(coord.frame, MeanPlace):
        system = get_system(coord.system).name
        table.meta.update(equinox=equinox_of(coord.equinox), system=system)
    return table


def _stated(source: Source, key: str, given: Any, faults: Faults) -> Any:
    """Return the equinox or system: as given, or else as the file states it."""
    stated = source.meta.pop(key, source.meta.pop(key.upper(), None))
    if key in source.known:
        values = set(
            np.ravel(getattr(source.known[key], "value", source.known[key])).tolist()
        )
        if len(values) > 1:
            faults.add(
                None, key, "it differs between rows. Make a file for each value."
            )
        stated = next(iter(values), None)
    if key == "equinox" and stated is None and "ra" in source.names:
        stated = source.names["ra"].equinox
    both = key == "equinox" and given is not None and stated is not None
    if both and equinox_of(given) != equinox_of(stated):
        cause = (
            f"it is stated to be {stated}, not {given}. Leave it out, or correct it."
        )
        faults.add(None, key, cause)
    return stated if given is None else given


def _apply_signs(source: Source, values: dict[str, np.ndarray], faults: Faults) -> None:
    """Give the declinations the signs of a column of their own."""
    signs = np.array([plain_text(str(text)).upper() for text in source.known["sign"]])
    south, north = np.isin(signs, ["-", "S"]), np.isin(signs, ["+", "N"])
    dec = values.get("dec", np.zeros(signs.size))
    for row in np.flatnonzero(~(south | (signs == "") | (north & ~(dec < 0)))):
        cause = f"{shorten(signs[row])} should be +, -, N or S, and agree with dec."
        faults.add(source.lines[row], "sign", cause)
    dec[south] = -np.abs(dec[south])


def _assemble(values: dict[str, np.ndarray], faults: Faults) -> dict[str, np.ndarray]:
    """Express every meaning in the standard columns."""
    if "npd" in values:
        values["npd"] = values["npd"] - 90
    for other, name in (
        ("npd", "dec"),
        ("precession_npd", "precession_dec"),
        ("pm_npd", "pm_dec"),
    ):
        if other in values and name in values:
            faults.add(None, name, f"{other} gives it too. Remove one of the columns.")
        elif other in values:
            values[name] = -values[other]
    for name in ("ra", "dec"):
        if name not in values:
            faults.add(
                None, name, "there is no such column. Say which it is in columns."
            )
    if "pm_ra" in values and "dec" in values:
        values.setdefault(
            "pm_ra_cosdec", values["pm_ra"] * np.cos(np.radians(values["dec"]))
        )
    epochs = [values[x] for x in ("epoch", "epoch_ra", "epoch_dec") if x in values]
    if epochs and not np.isnan(epochs).all():
        values.setdefault("epoch_ra", epochs[0])
        values.setdefault("epoch_dec", epochs[0])
        return {name: values[name] for name in UNITS if name in values}
    return {x: values[x] for x in UNITS if x in values and not x.startswith("epoch")}


def read_catalog(
    path: str | PathLike[str] | Table | SkyCoord,
    *,
    equinox: EpochLike = None,
    epoch: float | None = None,
    columns: Mapping[str, str] | None = None,
    format: str | None = None,
    readme: str | PathLike[str] | None = None,
    mask_invalid: bool = False,
    system: SystemLike | None = None,
) -> QTable:
    """Read a star catalogue, keeping every row and masking its blanks.

    See :doc:`/catalogs` for the names and units of the columns that are understood.

    Parameters
    ----------
    path : str, path-like, `~astropy.table.Table` or `~astropy.coordinates.SkyCoord`
        A CSV, text or ``.xlsx`` file of at most 200 MB; an ECSV, FITS, VOTable or
        CDS file; or a table or coordinates in memory.
    equinox : float, str or `~astropy.time.Time`, optional
        A Besselian year, or ``"icrs"``. It is needed unless the file states it.
    epoch : float, optional
        The year of observation, for a catalogue without a column of epochs. By
        default the places are for the equinox.
    columns : dict, optional
        The names in the file of any columns that are not recognised, as in
        ``{"ra": "AR", "npd": "Polar distance"}``.
    format : {"csv", "ecsv", "fits", "votable", "cds"}, optional
        By default it follows from the name of the file.
    readme : str or path-like, optional
        The ReadMe that describes a CDS table.
    mask_invalid : bool, optional
        Mask a cell that cannot be read, with a warning, instead of refusing it.
    system : str or `~campbell_astro.systems.System`, optional
        The catalogue's constants. By default those that the file states, or else
        ``"struve-peters"``. `identify_constants` can find them.

    Returns
    -------
    `~astropy.table.QTable`
        ``ra`` and ``dec``; whichever the file gives of ``epoch_ra``, ``epoch_dec``,
        ``precession_ra``, ``precession_dec``, ``pm_ra_cosdec`` and ``pm_dec``, in
        Besselian years and arcseconds a year; its other columns; and ``line``.

    Raises
    ------
    ~campbell_astro.errors.RecordError
        With the line, column and cause of every fault.

    Examples
    --------
    >>> from astropy.table import Table
    >>> page = Table({"ra": ["0 00 38.55"], "npd": ["61 44 14.4"]})
    >>> catalog = read_catalog(page, equinox=1850, system="bessel")
    >>> format_angle(catalog["dec"][0])
    '28°15′45″.6'
    """
    chosen = dict(columns or {})
    if isinstance(path, Table | SkyCoord):
        faults = Faults("table", unit="row")
        table = table_of(path) if isinstance(path, SkyCoord) else path
        source = from_table(table, chosen, faults)
    else:
        faults = Faults(str(path))
        source = read_source(path, format, readme, chosen, faults)
    check_chosen(source, chosen, faults)
    if not source.lines and not faults:
        faults.add(None, None, "the table has no rows.")
    equinox = _stated(source, "equinox", equinox, faults)
    system = _stated(source, "system", system, faults)
    if equinox is None:
        faults.add(
            None, "equinox", "it is not stated. Give it: a year such as 1860, or icrs."
        )
    if epoch is not None:
        if any(name.startswith("epoch") for name in source.known):
            faults.add(
                None, "epoch", "the file has epochs of its own. Do not give one."
            )
        source.known["epoch"] = np.full(len(source.lines), float(epoch)) * u.one
        source.names["epoch"] = Name("epoch")
    cells = Faults(faults.source, faults.unit) if mask_invalid else faults
    values = {
        meaning: _read_column(source, meaning, cells)
        for meaning, raw in source.known.items()
        if meaning in _READING and raw is not None
    }
    if source.known.get("sign") is not None:
        _apply_signs(source, values, faults)
    values = _assemble(values, faults)
    if faults:
        raise RecordError(*faults.messages())
    if ("pm_dec" in values) != ("pm_ra_cosdec" in values):
        warn(
            "Only one coordinate has a proper motion, and the other's is taken to be "
            "zero. If it has a column, say which in columns."
        )
    if cells:
        warn("These cells are masked:\n" + "\n".join(cells.messages()))

    # A column that was passed over for another of the same meaning is still kept.
    others = {f"other_{x}" if x in UNITS else x: y for x, y in source.others.items()}
    catalog = QTable({x: masked(values[x], UNITS[x]) for x in values} | others)
    if "line" not in catalog.colnames:
        catalog["line"] = source.lines
    catalog.meta = source.meta | {"equinox": equinox_of(equinox)}
    if catalog.meta["equinox"] != ICRS:
        catalog.meta["system"] = get_system(system or DEFAULT).name
        if system is None:
            catalog.meta["system_assumed"] = True
    return catalog
