"""From a file of any usual encoding, or a workbook, to numbered lines."""

import codecs
import re
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ..errors import RecordError

MAX_LINE = 10_000  # characters

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile("\r\r\n|\r\n|[\r\n\x85\u2028]")
_SPACES = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | dict.fromkeys("\ufeff\u200b\x1a")
)


class Line(NamedTuple):
    """A line of a file, counted from 1. A workbook's comes ready cut into cells."""

    number: int
    text: str
    cells: list[str] | None = None


def read_bytes(path: str | PathLike[str], limit: int) -> bytes:
    """Read a file of at most ``limit`` bytes."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise RecordError(
            f"{path}: cannot be read ({cause}). Check the name."
        ) from error
    if len(data) > limit:
        raise RecordError(
            f"{path}: is larger than the limit of {limit // 10**6} MB. Split it."
        )
    return data


def decode(data: bytes, source: str) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, or else Windows-1252."""
    encodings = [name for bom, name in _BOMS if data.startswith(bom)][:1]
    start = data[:400]
    if not encodings and start.count(0) > len(start) // 4:
        big = start[::2].count(0) > start[1::2].count(0)
        encodings = ["utf-16-be" if big else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text.rstrip("\0"):
            return text.rstrip("\0")
    raise RecordError(
        f"{source}: is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8 "
        "text, as CSV or as .xlsx."
    )


def _content(line: Line) -> bool:
    bare = line.text.lstrip(' \t"')
    # A lone quote may be a ditto mark, but a row of nothing else says nothing.
    return bool(bare.strip(' \t,;|"')) and not bare.startswith("#")


def read_lines(data: bytes, source: str, limit: int) -> list[Line]:
    """Return the lines that are neither empty nor comments."""
    if data.startswith(b"PK\x03\x04"):
        from .workbook import read_workbook  # openpyxl is an extra

        rows = read_workbook(data, source, limit)
        lines = [Line(number, "\t".join(cells), cells) for number, cells in rows]
    else:
        texts = _LINE_END.split(decode(data, source).translate(_SPACES))
        lines = [Line(number, text) for number, text in enumerate(texts, start=1)]
    for line in lines:
        if len(line.text) > MAX_LINE:
            raise RecordError(
                f"{source}, line {line.number}: is longer than the limit of {MAX_LINE} "
                "characters. Check that the file is a table, with its line ends."
            )
    # Excel reads, and some programs write, a first line that names the separator.
    return [x for x in lines if _content(x) and x.text.strip('"')[:-1] != "sep="]
