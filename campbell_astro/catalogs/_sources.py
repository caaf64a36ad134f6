"""The raw columns of a catalogue, from text, a workbook or an astropy format."""

import re
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time

from .._files.cells import (
    Faults,
    name_and_unit,
    read_columns,
    split_header,
)
from .._files.lines import read_bytes, read_lines
from ..errors import RecordError, choose, shorten, suggest, warn
from ..models.elements import besselian_year
from ..time.scales import tt_of
from ..units import mask_of
from ._names import Name, vocabulary

MAX_BYTES = 200_000_000

_FORMATS = {
    "csv": (),
    "ecsv": (".ecsv",),
    "fits": (".fits", ".fit", ".fts"),
    "votable": (".vot", ".xml", ".votable"),
    "cds": (".cds", ".mrt"),
}
_TWICE = "two columns give it. Remove one, or say which in columns."
_TENTHS = re.compile(r"(ra|dec?|npd)(ds|dm)")
_HOURS = {u.hour: "h", u.minute: "m", u.second: "s", u.hourangle: "h"}
_MARKS = _HOURS | {u.deg: "d", u.arcmin: "'", u.arcsec: '"'}


class Source(NamedTuple):
    """A table as it stands in its file."""

    known: dict[str, Any]  # by meaning: a list of texts, or a column of numbers
    others: dict[str, Any]
    lines: list[int]
    meta: dict[str, Any]
    names: dict[str, Name]

    def enter(
        self, name: Name, data: Any, unit: Any, line: int | None, faults: Faults
    ) -> None:
        """Take a column that has a meaning."""
        # By custom pmRA is multiplied by cos δ in arc, but not in seconds of time.
        in_time = re.match(r"[0-9. ]*m?s\b", str(unit or ""))
        meaning = (
            "pm_ra" if name.meaning == "pm_ra_cosdec" and in_time else name.meaning
        )
        if meaning in self.known:
            faults.add(line, meaning, _TWICE)
        self.known[meaning] = data
        self.names[meaning] = name._replace(needs_unit=name.needs_unit and not unit)


def _typed(texts: list[str]) -> MaskedColumn:
    """Keep a column that has no meaning here: as numbers if that loses nothing."""
    # write_table puts an apostrophe before what a spreadsheet would compute.
    words = np.array(
        [x[1:] if x[:2] in ("'=", "'+", "'-", "'@") else x for x in texts], str
    )
    blank = words == ""
    for kind in (int, float):
        try:
            numbers = np.where(blank, "0", words).astype(kind)
        except (ValueError, OverflowError):
            continue
        padded = np.strings.startswith(words, "0") & (np.strings.str_len(words) > 1)
        if kind is float or not padded.any():
            return MaskedColumn(numbers, mask=blank)
        break
    return MaskedColumn(words, mask=blank)


def _with_unit(name: str, column: MaskedColumn) -> tuple[str, MaskedColumn]:
    """Turn the header "separation (arcsec)" back into a name and a unit."""
    head, _, unit = name.removesuffix(")").partition(" (")
    if column.dtype.kind == "f" and unit in ("deg", "arcsec", "arcsec/yr"):
        return head, MaskedColumn(column, unit=unit)
    return name, column


def _from_text(data: bytes, chosen: Mapping[str, str], faults: Faults) -> Source:
    lines = read_lines(data, faults.source, MAX_BYTES)
    for index, header in enumerate(lines[:10]):  # noqa: B007
        names = split_header(header, lambda name: " " not in name)
        words = vocabulary(names, chosen)
        heads = {name_and_unit(name, words)[0] for name in names} & words.keys()
        meant = {words[head].meaning for head in heads}
        if "ra" in meant or (chosen and len(meant) > 1):
            break
    else:
        raise RecordError(
            f"{faults.source}: has no header with a column named ra. Name the columns "
            "ra and dec (or npd), or say which they are in columns."
        )
    columns, numbers = read_columns(
        header, lines[index + 1 :], words, faults, is_name=lambda name: " " not in name
    )
    source = Source({}, {}, numbers, {}, {})
    for column in columns:
        if column.name in words and column.written[0] != "_":
            unit = "".join(column.marks)
            source.enter(words[column.name], column.texts, unit, header.number, faults)
        elif _TENTHS.fullmatch(column.name):
            cause = "tenths need a unit. Join them to the field before, as decimals."
            faults.add(header.number, column.written, cause)
        elif column.written in source.others:
            faults.add(header.number, column.written, "it is given twice. Rename one.")
        elif column.written:
            source.others.update([_with_unit(column.written, _typed(column.texts))])
        else:
            line = next(
                n for n, text in zip(numbers, column.texts, strict=True) if text
            )
            faults.add(
                line,
                None,
                "a cell has no column name. Add one, or quote a decimal comma.",
            )
    return source


def _texts(column: Any) -> list[str]:
    """Write a column as it would be typed, with the sign of a negative zero."""
    values = np.asarray(getattr(column, "unmasked", column))
    texts = np.strings.strip(values.astype(str))
    blank = np.isnan(values) if values.dtype.kind == "f" else False
    mask = mask_of(column)
    return np.where(blank if mask is None else blank | mask, "", texts).tolist()


def _in_whole_units(part: str, column: Any) -> Any:
    """Express a field such as RAds, in tenths of a second, in seconds."""
    unit = getattr(column, "unit", None)
    if unit is None:
        return column / 10 if part in ("ds", "dm") else column
    minutes = part in ("m", "dm", "min")
    for whole in (u.min, u.arcmin) if minutes else (u.s, u.arcsec):
        if (
            part not in ("h", "d", "deg")
            and unit.is_equivalent(whole)
            and unit != whole
        ):
            return np.round(column * 1.0 * unit.to(whole), 10)
    return column


def _joined(parts: list[tuple[str, Any]], meaning: str) -> list[str]:
    """Join the columns of a value, as CDS tables give them."""
    signs, fields = [""] * len(parts[0][1]), []
    for part, column in parts:
        if part == "sign":
            signs = _texts(column)
        else:
            fields.append(_texts(_in_whole_units(part, column)))
    first = next(column for part, column in parts if part != "sign")
    if (
        meaning == "dec"
        and first.dtype.kind == "i"
        and not any(signs)
        and np.any(first == 0)
    ):
        warn(
            "The degrees of declination are integers with no column for the sign, so "
            "−0° cannot be told from +0°. Check the stars near the equator."
        )
    mark = _MARKS.get(getattr(first, "unit", None), "")
    mark = next((part[0] for part, _ in parts if part in ("h", "d", "deg")), mark)
    rows = (list(row) for row in zip(*fields, strict=True))
    joined = []
    for sign, row in zip(signs, rows, strict=True):
        while row and not row[-1]:  # a rough place may stop at the minutes
            row.pop()
        row = [text.removesuffix(".0") for text in row[:-1]] + row[-1:]
        cells = [text or "(blank)" for text in row]
        joined.append(" ".join([sign + cells[0] + mark, *cells[1:]]) if cells else "")
    return joined


def from_table(table: Table, chosen: Mapping[str, str], faults: Faults) -> Source:
    """Sort the columns of an astropy table by their meaning."""
    words, parts = vocabulary(table.colnames, chosen), dict[Name, list]()
    source = Source({}, {}, list(range(1, len(table) + 1)), dict(table.meta), {})
    for written, column in table.columns.items():
        head, part = name_and_unit(written, words)
        if tenths := _TENTHS.fullmatch(head):
            head, part = tenths.groups()
        name = words.get(head) if written[0] != "_" else None
        if name and name.meaning.startswith("epoch") and isinstance(column, Time):
            column = besselian_year(tt_of(column))
        if name and isinstance(column, np.ndarray) and column.ndim == 1:
            parts.setdefault(name, []).append((part, column))
        else:
            source.others[written] = column
    for name, columns in parts.items():
        part, column = columns[0]
        unit = getattr(column, "unit", None) or part
        if len(columns) > 1 and not all(part for part, _ in columns):
            faults.add(None, name.meaning, _TWICE)
            data = None
        elif len(columns) > 1 or (
            part in ("h", "d", "deg") and column.dtype.kind in "SU"
        ):
            data = _joined(columns, name.meaning)
        elif column.dtype.kind not in "iuf":
            data = _texts(column)
        else:
            values = np.array(getattr(column, "unmasked", column), dtype=float)
            if (mask := mask_of(column)) is not None:
                values[mask] = np.nan
            data = values << u.Unit(
                "deg" if unit == "d" else unit, parse_strict="silent"
            )
        source.enter(name, data, unit, None, faults)
    return source


def read_source(
    path: str | PathLike[str],
    format: str | None,
    readme: str | PathLike[str] | None,
    chosen: Mapping[str, str],
    faults: Faults,
) -> Source:
    """Read a file, in the format given or implied by its name."""
    suffix = Path(path).suffix.lower()
    implied = next((name for name, ends in _FORMATS.items() if suffix in ends), "csv")
    format = choose(format or ("cds" if readme else implied), list(_FORMATS), "format")
    if format == "csv":
        return _from_text(read_bytes(path, MAX_BYTES), chosen, faults)
    # A Path is never taken for a URL, nor for the table itself.
    options = {"readme": str(Path(readme).resolve())} if readme else {}
    reader = format if format in ("fits", "votable") else f"ascii.{format}"
    try:
        with warnings.catch_warnings(action="ignore"):  # of units that do not matter
            table = QTable.read(
                Path(path).resolve(strict=True), format=reader, **options
            )
    # Each of astropy's readers fails in its own way on a damaged file.
    except Exception as error:
        raise RecordError(f"{path}: cannot be read as {format} ({error}).") from error
    faults.unit = "row"
    return from_table(table, chosen, faults)


def check_chosen(source: Source, chosen: Mapping[str, str], faults: Faults) -> None:
    """Refuse a column that was named and is not there."""
    for meaning, name in chosen.items():
        if meaning not in source.known:
            cause = f"there is no column {shorten(name)}.{suggest(name, source.others)}"
            faults.add(None, meaning, cause)
