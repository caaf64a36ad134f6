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

from .._files.cells import (
    Faults,
    name_and_unit,
    normal_name,
    read_columns,
    split_header,
)
from .._files.lines import read_bytes, read_lines
from ..errors import RecordError, choose, shorten, suggest, warn
from ..units import mask_of

MAX_BYTES = 200_000_000

#: What a column may mean, and the names that say so.
MEANINGS = {
    "ra": "ra, r.a., right ascension, alpha, α, ar, ra icrs",
    "dec": "dec, dec., de, decl, decl., declination, delta, δ, de icrs",
    "npd": "npd, n.p.d., north polar distance",
    "epoch": "epoch, ep",
    "epoch_ra": "epoch ra, ra epoch, epra, ep ra",
    "epoch_dec": "epoch dec, dec epoch, epde, ep de, epoch npd",
    "precession_ra": "precession ra, prec ra",
    "precession_dec": "precession dec, prec dec",
    "precession_npd": "precession npd, prec npd",
    "pm_ra": "pm ra",
    "pm_ra_cosdec": "pm ra cosdec",
    "pm_dec": "pm dec, pmdec, pmde",
    "pm_npd": "pm npd",
    "equinox": "equinox",
    "system": "system",
}
_FORMATS = {
    "csv": (),
    "ecsv": (".ecsv",),
    "fits": (".fits", ".fit", ".fts"),
    "votable": (".vot", ".xml", ".votable"),
    "cds": (".cds", ".mrt"),
}
_TWICE = "two columns give it. Remove one, or say which in columns."
_DATED = re.compile(r"(ra|dec?|npd) ?[bj]?[12][0-9]{3}(\.0)?")
_HOURS = {u.hour: "h", u.minute: "m", u.second: "s", u.hourangle: "h"}
_MARKS = _HOURS | {u.deg: "d", u.arcmin: "'", u.arcsec: '"'}


class Source(NamedTuple):
    """A table as it stands in its file."""

    known: dict[str, Any]  # by meaning: a list of texts, or a column of numbers
    others: dict[str, Any]
    lines: list[int]
    meta: dict[str, Any]


def _vocabulary(names: list[str], chosen: Mapping[str, str]) -> dict[str, str]:
    """Map the names that have a meaning to that meaning."""
    words = {
        name: meaning for meaning, all_ in MEANINGS.items() for name in all_.split(", ")
    }
    for name in names:
        head = normal_name(name).partition(" (")[0]
        if dated := _DATED.fullmatch(head):
            words[head] = words[dated[1]]
    mine = {
        normal_name(name): choose(key, list(MEANINGS), "columns")
        for key, name in chosen.items()
    }
    return {k: v for k, v in words.items() if v not in mine.values()} | mine


def _enter(
    found: dict[str, Any], key: str, value: Any, line: int | None, faults: Faults
) -> None:
    if key in found:
        faults.add(line, key, _TWICE)
    found[key] = value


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


def _from_text(data: bytes, chosen: Mapping[str, str], faults: Faults) -> Source:
    lines = read_lines(data, faults.source, MAX_BYTES)
    for index, header in enumerate(lines[:10]):  # noqa: B007
        names = split_header(header, lambda name: " " not in name)
        words = _vocabulary(names, chosen)
        meant = {words.get(name_and_unit(name, words)[0]) for name in names}
        if "ra" in meant or (chosen and len(meant - {None}) > 1):
            break
    else:
        raise RecordError(
            f"{faults.source}: has no header with a column named ra. Name the columns "
            "ra and dec (or npd), or say which they are in columns."
        )
    columns, numbers = read_columns(
        header, lines[index + 1 :], words, faults, is_name=lambda name: " " not in name
    )
    source = Source({}, {}, numbers, {})
    for column in columns:
        if column.name in words:
            _enter(
                source.known, words[column.name], column.texts, header.number, faults
            )
        elif column.written:
            _enter(
                source.others,
                column.written,
                _typed(column.texts),
                header.number,
                faults,
            )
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


def _joined(parts: list[tuple[str, Any]], meaning: str) -> list[str]:
    """Join the columns of a value, as CDS tables give them."""
    signs, fields = [""] * len(parts[0][1]), []
    for part, column in parts:
        if part == "sign":
            signs = _texts(column)
        else:
            fields.append(_texts(column))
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
    mark = next((part[0] for part, _ in parts if part[:1] in ("h", "d")), mark)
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
    words, parts = _vocabulary(table.colnames, chosen), dict[str, list]()
    source = Source({}, {}, list(range(1, len(table) + 1)), dict(table.meta))
    for written, column in table.columns.items():
        name, part = name_and_unit(written, words)
        # Modern catalogues mean μ cos δ by this name, and give it in mas.
        if name == "pmra" and getattr(column, "unit", None) == u.mas / u.yr:
            words[name] = "pm_ra_cosdec"
        if name in words and isinstance(column, np.ndarray) and column.ndim == 1:
            parts.setdefault(words[name], []).append((part, column))
        else:
            source.others[written] = column
    for meaning, columns in parts.items():
        (part, column), whole = columns[0], [c for part, c in columns if not part]
        if len(columns) > 1 and whole:
            source.known[meaning] = None
            faults.add(None, meaning, _TWICE)
        elif len(columns) > 1 or (
            part in ("h", "d", "deg") and column.dtype.kind in "SU"
        ):
            source.known[meaning] = _joined(columns, meaning)
        elif column.dtype.kind not in "iuf":
            source.known[meaning] = _texts(column)
        else:
            unit = getattr(column, "unit", None) or u.Unit(
                part or "", parse_strict="silent"
            )
            values = np.array(getattr(column, "unmasked", column), dtype=float)
            values[mask_of(column) if mask_of(column) is not None else False] = np.nan
            source.known[meaning] = values << (u.deg if part == "d" else unit)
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
