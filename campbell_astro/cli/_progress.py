"""A progress bar for long work, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_WIDTH = 24


@contextmanager
def progress(stages: int) -> Iterator[Callable[[str], None]]:
    """Give a function to call with the name of each stage as it begins."""
    # Astropy's bar would write to the standard output, which may hold a table.
    done, shown = 0, sys.stderr.isatty()

    def begin(stage: str) -> None:
        nonlocal done
        if shown:
            bar = ("#" * (_WIDTH * done // stages)).ljust(_WIDTH, ".")
            print(f"\r[{bar}] {stage:30}", end="", file=sys.stderr, flush=True)
        done += 1

    try:
        yield begin
    finally:
        if shown:
            print(
                "\r" + " " * (_WIDTH + 33) + "\r", end="", file=sys.stderr, flush=True
            )
