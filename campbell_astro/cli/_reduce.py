"""``campbell-astro reduce`` and ``campbell-astro examples``."""

import argparse
from typing import Any

from ..almanac import use_ephemeris
from ..comparison import compare
from ..errors import CampbellError, collect_warnings
from ..records import example_names, example_text, read_example, read_record, reduce
from ..systems import MODERN, get_system
from ._options import add_ephemeris, add_output, add_system, emit
from ._report import FORMATS, Report


def register(commands: Any) -> None:
    """Add the commands."""
    summary = "reduce an observing record, the old way and the modern"
    parser = commands.add_parser("reduce", help=summary, description=summary)
    parser.add_argument(
        "record", nargs="?", metavar="RECORD", help="a text, CSV, ECSV or .xlsx file"
    )
    parser.add_argument(
        "--example", metavar="NAME", help="one of the book's records, such as polaris"
    )
    add_system(parser, f"the constants to set beside {MODERN}")
    add_ephemeris(parser)
    parser.add_argument(
        "--format", choices=FORMATS, default="text", help="default: text"
    )
    add_output(parser, "write to a file")
    parser.set_defaults(run=_reduce)

    summary = "list the book's records, or print one as a template"
    parser = commands.add_parser("examples", help=summary, description=summary)
    parser.add_argument("name", nargs="?", metavar="NAME", help="the record to print")
    add_output(parser, "write to a file")
    parser.set_defaults(run=_examples)


def _reduce(arguments: argparse.Namespace) -> None:
    if (arguments.record is None) == (arguments.example is None):
        raise CampbellError(
            "Give either a record or --example NAME. To see the examples, run: "
            "campbell-astro examples"
        )
    system = get_system(arguments.system)
    if arguments.record is None:
        record = read_example(arguments.example)
    else:
        record = read_record(arguments.record)
    # The warnings are part of the report, and need not be said twice.
    with use_ephemeris(arguments.ephemeris), collect_warnings(silent=True):
        if system.name == MODERN:
            report = Report(record, {MODERN: reduce(record, system=system)}, None)
        else:
            comparison = compare(record, systems=(system, MODERN))
            report = Report(record, comparison.results, comparison)
    emit(getattr(report, arguments.format)(), arguments)


def _examples(arguments: argparse.Namespace) -> None:
    if arguments.name is not None:
        emit(example_text(arguments.name), arguments)
        return
    width = max(map(len, example_names()))
    lines = (
        f"{name:{width}}  {example_text(name).splitlines()[0].lstrip('# ')}"
        for name in example_names()
    )
    emit("\n".join(lines), arguments)
