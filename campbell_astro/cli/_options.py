"""The options that several commands share."""

import argparse
import sys

from .._files.writing import whole_file
from ..systems import DEFAULT, NAMES


def add_system(parser: argparse.ArgumentParser, purpose: str = "the constants") -> None:
    """Add ``--system``."""
    parser.add_argument(
        "--system",
        metavar="NAME",
        default=DEFAULT,
        help=f"{purpose}: {', '.join(NAMES)} (default: {DEFAULT})",
    )


def add_ephemeris(parser: argparse.ArgumentParser) -> None:
    """Add ``--ephemeris``."""
    parser.add_argument(
        "--ephemeris",
        metavar="FILE.bsp",
        help="a JPL kernel for the sun, moon and planets, or de440 (the jpl extra)",
    )


def add_output(parser: argparse.ArgumentParser, what: str) -> None:
    """Add ``--output`` and ``--overwrite``."""
    parser.add_argument("-o", "--output", metavar="FILE", help=what)
    parser.add_argument(
        "--overwrite", action="store_true", help="replace that file if it exists"
    )


def emit(text: str, arguments: argparse.Namespace) -> None:
    """Print text, or write it to the file asked for."""
    text = text.rstrip("\n") + "\n"
    if arguments.output is None:
        sys.stdout.write(text)
        return
    with whole_file(arguments.output, overwrite=arguments.overwrite) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace")
