"""Writing a catalogue or an almanac page."""

import csv
import re
from os import PathLike
from pathlib import Path
from typing import Any, TextIO

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.table import QTable, Table
from astropy.time import Time

from .._files.writing import whole_file
from ..errors import CampbellError
from ..places import ApparentPlace
from ..units import mask_of
from .reading import read_catalog

_FORMATS = {
    ".ecsv": "ascii.ecsv",
    ".csv": None,
    ".fits": "fits",
    ".vot": "votable",
    ".xml": "votable",
}
_FIGURES = re.compile(r"[+-][0-9 .,:]*")


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) and not _FIGURES.fullmatch(
        cell
    )
    return "'" + cell if risky else cell


def _spelled_out(coord: SkyCoord) -> dict[str, Any]:
    """Return the columns that say all of a coordinate."""
    if isinstance(coord.frame, ApparentPlace):
        return {"ra": coord.ra.to(u.deg), "dec": coord.dec.to(u.deg)}
    table = read_catalog(coord)
    table.remove_column("line")
    stated = {key: [value] * len(table) for key, value in table.meta.items()}
    return dict(table.columns) | stated


def _flat(table: Table) -> QTable:
    """Express a table in the plain columns that every format can hold."""
    columns: dict[str, Any] = {}
    for name, column in table.columns.items():
        if isinstance(column, SkyCoord):
            prefix = f"{name}_" if "ra" in {*columns, *table.colnames} else ""
            columns |= {prefix + key: x for key, x in _spelled_out(column).items()}
        else:
            columns[name] = column.isot if isinstance(column, Time) else column
    flat = QTable(columns)
    for name in flat.colnames:
        if getattr(flat[name], "unit", None) == u.hourangle:
            flat[name] = flat[name].to(u.deg)
    for key in ("equinox", "system"):
        if key in table.meta:
            flat[key] = table.meta[key]
    return flat


def write_csv(table: Table, file: TextIO) -> None:
    """Write a table as CSV, with each unit in its column's name."""
    columns = []
    for name, column in _flat(table).columns.items():
        values = np.asarray(getattr(column, "unmasked", column))
        cells = values.astype(str)
        if values.dtype.kind not in "iufb":
            cells = np.array([_as_text(cell) for cell in cells.tolist()], dtype=str)
        if (mask := mask_of(column)) is not None:
            cells = np.where(mask, "", cells)
        unit = str(getattr(column, "unit", None) or "").replace(" / ", "/")
        columns.append(
            [_as_text(f"{name} ({unit})" if unit else name), *cells.tolist()]
        )
    csv.writer(file, lineterminator="\n").writerows(zip(*columns, strict=True))


def format_for(path: str | PathLike[str]) -> str | None:
    """Return astropy's name for the format of a file, or None for CSV."""
    if (suffix := Path(path).suffix.lower()) not in _FORMATS:
        raise CampbellError(
            f"Cannot tell the format of {path}. End it in one of: "
            f"{', '.join(_FORMATS)}."
        )
    return _FORMATS[suffix]


def write_table(
    table: Table, path: str | PathLike[str], *, overwrite: bool = False
) -> None:
    """Write a catalogue or an almanac page, whole or not at all.

    Parameters
    ----------
    table : `~astropy.table.Table`
        What to write.
    path : str or path-like
        A name that ends in ``.ecsv``, ``.csv``, ``.fits``, ``.vot`` or ``.xml``.
        ECSV keeps everything. The others keep the equinox and system as columns.
        In CSV, text that a spreadsheet would compute gets an apostrophe before it,
        which `read_catalog` removes.
    overwrite : bool, optional
        Replace the file if it exists.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from astropy.table import QTable
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "stars.csv")
    ...     write_table(QTable({"name": ["=A1"], "ra": [10.5] * u.deg}), path)
    ...     print(path.read_text())
    name,ra (deg)
    '=A1,10.5
    """
    format = format_for(path)
    with whole_file(path, overwrite=overwrite) as scratch:
        if format is None:
            with scratch.open("w", encoding="utf-8", newline="") as file:
                write_csv(table, file)
            return
        try:
            (table if format == "ascii.ecsv" else Table(_flat(table))).write(
                scratch, format=format
            )
        except UnicodeError as error:
            raise CampbellError(
                f"{path} can hold only ASCII text, and the table has other letters. "
                "Write .ecsv or .csv instead."
            ) from error
