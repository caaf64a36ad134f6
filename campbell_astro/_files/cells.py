"""From the lines of a table to its columns of text."""

import csv
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ..errors import shorten
from ..notation._sexagesimal import plain_text
from .lines import Line

_WIDE_GAP = re.compile(r"\s{2,}")
_FIRST_FIELD = re.compile(r"([0-9]{1,3})(?![0-9.,]) ?([hdms°'\"]?)")
_DITTO = {'"', "''", '""', ",,", "do", "do.", "ditto", "id.", "idem", "»", '-"-'}

# The words that mark the parts of a value spread over columns, and the mark of each.
_PARTS = {
    **dict.fromkeys(["sign", "±", "+/-"], ""),
    **dict.fromkeys(["d", "deg", "degree", "degrees", "°"], "d"),
    **dict.fromkeys(["h", "hr", "hour", "hours"], "h"),
    **dict.fromkeys(["m", "min", "minute", "minutes"], "m"),
    **dict.fromkeys(["s", "sec", "second", "seconds"], "s"),
    **dict.fromkeys(["'", "arcmin"], "'"),
    **dict.fromkeys(['"', "''", "arcsec"], '"'),
}


class Faults:
    """The faults of one file, gathered so that all are reported at once."""

    LIMIT = 100

    def __init__(self, source: str, unit: str = "line") -> None:
        self.source, self.unit = source, unit
        self._found: list[tuple[int, str]] = []

    def describe(self, line: int | None, key: str | None, cause: object) -> str:
        """Write a message with the file, the line, the key and the cause."""
        where = self.source + (f", {self.unit} {line}" if line else "")
        return f"{where}: {key}: {cause}" if key else f"{where}: {cause}"

    def add(self, line: int | None, key: str | None, cause: object) -> None:
        """Note a fault."""
        self._found.append((line or 0, self.describe(line, key, cause)))

    def __bool__(self) -> bool:
        return bool(self._found)

    def messages(self) -> list[str]:
        """Return the faults in the order of their lines."""
        found = [
            text for _, text in sorted(dict.fromkeys(self._found), key=lambda x: x[0])
        ]
        more = len(found) - self.LIMIT
        return found[: self.LIMIT] + [f"{self.source}: and {more} more."] * (more > 0)


def normal_name(name: str) -> str:
    """Spell a key in lower case with single spaces."""
    return " ".join(
        plain_text(name).casefold().replace("_", " ").replace("-", " ").split()
    )


def _quoted(text: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return text.split(separator)


def separator_of(line: Line) -> str:
    """Return what parts the names of a header; a space means aligned columns."""
    inner = line.text.strip()
    return next(
        (mark for mark in ";,|\t" if mark in inner), "\t" if "\t" in line.text else " "
    )


def split_header(line: Line, is_name: Callable[[str], bool]) -> list[str]:
    """Cut a line that may be a header into names."""
    if line.cells is not None:
        return line.cells
    if (separator := separator_of(line)) != " ":
        return [cell.strip() for cell in _quoted(line.text, separator)]
    names = _WIDE_GAP.split(line.text.strip())
    words = _quoted(" ".join(line.text.split()), " ")
    return words if not all(map(is_name, names)) and all(map(is_name, words)) else names


def _boundaries(header: Line, names: list[str], rows: list[Line]) -> list[int] | None:
    """Find the places at which every line of an aligned table can be cut."""
    used = np.zeros(max(len(line.text) for line in (header, *rows)) + 1, dtype=bool)
    for line in (header, *rows):
        codes = np.frombuffer(line.text.encode("utf-32-le", "replace"), np.uint32)
        used[: codes.size] |= codes != ord(" ")
    pattern = "".join("x" if flag else " " for flag in used)
    cuts, end = [0], header.text.find(names[0]) + len(names[0])
    for name in names[1:]:
        start = header.text.find(name, end)
        gaps = sorted(_WIDE_GAP.finditer(pattern, end, start), key=lambda g: -len(g[0]))
        if not gaps or (len(gaps) > 1 and len(gaps[0][0]) == len(gaps[1][0])):
            return None
        cuts.append(gaps[0].start())
        end = start + len(name)
    return [*cuts, used.size]


def _split_row(line: Line, separator: str, names: list[str]) -> list[str]:
    """Cut a row in the first way that gives a cell for each name."""
    if line.cells is not None:
        return line.cells + [""] * (len(names) - len(line.cells))
    count = max(i for i, name in enumerate(names, start=1) if name)
    if separator == " ":
        spaced = _quoted(" ".join(line.text.split()), " ")
        ways = [_WIDE_GAP.split(line.text.strip()), spaced]
    else:
        # A quote may also be a ditto mark, or stand for seconds of arc.
        ways = [_quoted(line.text, separator), line.text.split(separator)]
    ways = [[cell.strip() for cell in cells] for cells in ways]
    for cells in ways:
        if len(cells) >= count and not any(cells[len(names) :]):
            return cells
    return ways[0]


@dataclass
class Column:
    """A named column, which may be spread over several of the file's."""

    name: str
    written: str
    marks: list[str] = field(default_factory=list)  # the unit of each part
    places: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)


def name_and_unit(name: str, known: Collection[str]) -> tuple[str, str]:
    """Part "reading (deg)", "time_h" or "RAh" into a known name and a unit."""
    plain = normal_name(name).removesuffix(":")
    if plain in known:
        return plain, "sign" if name.endswith("-") else ""
    if plain[-1:] in (")", "]"):
        head, _, unit = plain[:-1].replace("[", "(").partition("(")
        if head.strip() in known:
            return head.strip(), unit.strip()
    for part in sorted(_PARTS, key=len, reverse=True):
        if plain.endswith(part) and plain[: -len(part)].strip() in known:
            return plain[: -len(part)].strip(), part
    return plain, ""


def is_part(name: str) -> bool:
    """Whether a header names only the minutes or seconds of the column before it."""
    return _PARTS.get(normal_name(name).strip("()[]")) in ("m", "s", "'", '"')


def _group(
    names: list[str], rows: list[list[str]], known: Collection[str]
) -> list[Column]:
    columns: list[Column] = []
    filled = [any(row[i] for row in rows) for i in range(len(names))]
    for place, written in enumerate(names):
        name, unit = name_and_unit(written, known)
        last = columns[-1] if columns and columns[-1].places[-1] == place - 1 else None
        if not written and not filled[place]:
            continue
        if last and name not in known and is_part(written):
            name, unit = last.name, name.strip("()[]")
        elif last and not written:
            # Three columns under one merged name; two may be a decimal comma.
            first = last.places[0]
            spread = range(first + 1, min(first + 3, len(names)))
            if (
                place - first < 3
                and sum(filled[i] and not names[i] for i in spread) == 2
            ):
                name = last.name
        if not (last and name == last.name and (unit in _PARTS or not written)):
            last = Column(name, written)
            columns.append(last)
        last.marks.append(unit)
        last.places.append(place)
    return columns


def _join(parts: list[str], units: list[str]) -> str:
    """Put the parts of a value together, adding the header's unit to bare figures."""
    if len(parts) == 1:
        # A unit such as "h m s" only describes the fields.
        mark = _PARTS.get(units[0], "" if {" ", ":"} & set(units[0]) else units[0])
        figures = plain_text(parts[0]).lstrip("+-")
        bare = figures.replace(",", "").replace(".", "").isdigit()
        if bare or (mark in ("d", "h") and figures.replace(":", " ")[-1:].isdigit()):
            fields = parts[0].replace(":", " ").split()
            if bare or not any(c.isalpha() or c in "°'\"" for c in figures):
                return " ".join([fields[0] + " " + mark, *fields[1:]]).strip()
        return parts[0]
    marks = [_PARTS.get(unit, "") for unit in units]
    if not any(parts):
        return ""
    if not {"d", "h"} & set(marks) and len(parts) > 2:
        marks = [""] * len(parts)
    return " ".join(
        part + (mark if part[-1:].isdigit() else "")
        if part or unit in ("sign", "±", "+/-")
        else "(blank)"
        for part, mark, unit in zip(parts, marks, units, strict=True)
    ).strip()


def _are_units(cells: list[str]) -> bool:
    """Whether a row under the header gives units, as VizieR's does."""
    has_figures = any(character.isdigit() for cell in cells for character in cell)
    return not has_figures and bool({"deg", "h:m:s", "d:m:s", "h m s"} & set(cells))


def read_columns(
    header: Line,
    rows: list[Line],
    known: Collection[str],
    faults: Faults,
    *,
    is_name: Callable[[str], bool],
    optional: Collection[str] = (),
) -> tuple[list[Column], list[int]]:
    """Return the columns of a table and the line of each row.

    A row may stop short of ``optional`` columns. A row with a fault is left out.
    """
    names = split_header(header, is_name)
    separator = separator_of(header)
    cuts = None
    if header.cells is None and separator == " " and len(names) > 1:
        cuts = _boundaries(header, names, rows)
    if cuts:
        table = [[row.text[a:b].strip() for a, b in pairwise(cuts)] for row in rows]
    elif len(names) == 1 and header.cells is None:
        table = [[unquote(row.text.strip())] for row in rows]
    else:
        table = [_split_row(row, separator, names) for row in rows]
    if len(table) > 1 and _are_units(table[0]):
        units, table, rows = table[0] + [""] * len(names), table[1:], rows[1:]
        names = [
            f"{x} ({unit})" if unit else x
            for x, unit in zip(names, units, strict=False)
        ]
    named = [name for name in names if name]
    if separator == "\t" and all(
        sum(map(bool, cells)) == len(named) for cells in table
    ):
        # Runs of tabs may only line the columns up.
        names, table = named, [[cell for cell in cells if cell] for cells in table]
    if header.cells is not None:
        names = names + [""] * (max(map(len, table), default=0) - len(names))

    needed = [i for i, x in enumerate(names) if x and normal_name(x) not in optional]
    numbers, kept = [], []
    for row, cells in zip(rows, table, strict=True):
        if len(cells) <= max(needed, default=0):
            faults.add(
                row.number,
                normal_name(names[next(i for i in needed if i >= len(cells))]),
                f"the row is short: it has {len(cells)} cells for {len(named)} "
                "columns. Fill it in, or leave an empty cell between separators.",
            )
        elif any(cells[len(names) :]):
            faults.add(
                row.number,
                None,
                f"the row has more cells than the {len(named)} columns. If it has "
                "decimal commas, quote them or separate the cells by semicolons.",
            )
        elif cells[: len(names)] != names:  # a header repeated on a new page
            numbers.append(row.number)
            kept.append(cells + [""] * (len(names) - len(cells)))

    columns = _group(names, kept, known)
    for column in columns:
        above = [""] * len(column.places)
        for number, cells in zip(numbers, kept, strict=True):
            parts = [cells[place] for place in column.places]
            for i, part in enumerate(parts):
                if len(part) < 6 and plain_text(part).lower() in _DITTO:
                    if not above[i]:
                        cause = f"the ditto mark {shorten(part)} has nothing above it."
                        faults.add(number, column.name, cause)
                    parts[i] = above[i]
            simple = len(parts) == 1 and not (column.marks[0] and parts[0])
            column.texts.append(parts[0] if simple else _join(parts, column.marks))
            above = parts
    return columns, numbers


def unquote(text: str) -> str:
    """Undo the quoting of one cell of a CSV file."""
    if len(text) > 1 and text[0] == text[-1] == '"':
        return text[1:-1].replace('""', '"').strip()
    return text


def check_fields(texts: list[str], lines: list[int], key: str, faults: Faults) -> None:
    """Refuse "56 35" under "14 55 05": old pages leave out a repeated first field."""
    above = None
    for text, line in zip(texts, lines, strict=True):
        if not (start := _FIRST_FIELD.match(plain_text(text[:40]).lower())):
            continue
        number, mark, fields = int(start[1]), start[2], text.replace(":", " ").split()
        if mark in ("h", "d", "°") or (not mark and len(fields) == 3):
            above = number
        elif above is None:
            continue
        elif (mark in ("m", "s", "'", '"') and above > 0) or (
            not mark and len(fields) == 2 and number < 60 and abs(number - above) > 1
        ):
            faults.add(
                line,
                key,
                f"{shorten(text)} has fewer fields than the value above it, so its "
                "hours or degrees may have been left out. Write all three.",
            )
