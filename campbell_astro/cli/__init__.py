"""The command ``campbell-astro``."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence

import campbell_astro

from ..errors import CampbellError, CampbellWarning, collect_warnings
from ..worksheet._markup import printable
from . import _almanac, _catalog, _crosscheck, _reduce

__all__: list[str] = []


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="campbell-astro",
        description="Reduce old observations by the methods of 1899, beside ERFA.",
    )
    parser.add_argument(
        "--version", action="version", version=campbell_astro.__version__
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (_reduce, _catalog, _almanac, _crosscheck):
        module.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 2 for input that cannot be used."""
    for stream in (sys.stdout, sys.stderr):
        # Primes and Greek letters are in no legacy code page.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = _parser().parse_args(argv)
    try:
        with warnings.catch_warnings(), collect_warnings() as messages:
            warnings.simplefilter("ignore", CampbellWarning)
            status = arguments.run(arguments)
            sys.stdout.flush()
    except CampbellError as error:
        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    for message in messages:
        print(f"warning: {printable(message)}", file=sys.stderr)
    return status or 0
