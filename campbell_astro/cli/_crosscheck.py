"""``campbell-astro crosscheck``."""

import argparse
import textwrap
from typing import Any

from ..comparison import crosscheck
from ..worksheet._markup import Block, text
from ._options import add_system


def register(commands: Any) -> None:
    """Add the command."""
    summary = (
        "set every native model against ERFA; exit status 1 if one is out of bounds"
    )
    parser = commands.add_parser("crosscheck", help=summary, description=summary)
    add_system(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    table = crosscheck(system=arguments.system)
    rows = [["model", "range", "rms", "largest", "expected rms", ""]]
    for row in table:
        rms, largest, low, high = (
            row[x].value for x in ("rms", "largest", "low", "high")
        )
        figures = [f"{rms:.4f}", f"{largest:.4f}", f"{low:g} to {high:g}"]
        rows.append(
            [row["model"], row["range"], *figures, "ok" if row["within"] else "OUT"]
        )
    title = f"{table.meta['system']} against ERFA, in seconds of arc"
    print(text(title, [Block("", rows, text_columns=2)]), end="\n\n")
    for row in table:
        print(
            textwrap.fill(
                f"{row['model']}: {row['reason']}", 96, subsequent_indent="  "
            )
        )
    return 0 if table["within"].all() else 1
