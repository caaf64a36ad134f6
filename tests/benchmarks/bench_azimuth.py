"""The cost of 50 rows against that of the fewest, for Chapters X and XI."""

import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
from sky import Sky, days
from theodolite import FACES, Theodolite

from campbell_astro import reduce
from campbell_astro.almanac import star

SKY, UT = Sky(42.3, -83.7), np.round(days(1891.315)) + 0.56


def _record(method, size):
    ut, face = UT + np.arange(size) / 2880, np.resize([1, -1], size)
    instrument, body = Theodolite(SKY, north=59.0), star("Arcturus")
    clock, readings = SKY.clock(ut, "mean")
    table = {"time": readings.value / 3600, "face": [FACES[x] for x in face]}
    if method == "azimuth":
        table["reading"] = instrument.on_body(body, ut, face).value
        table["mark reading"] = instrument.on_mark(217.0, face).value
    else:
        table["reading"] = instrument.vertical(body, ut, face).value
    rows = [table, *zip(*table.values(), strict=True)]
    return (
        f"method: {method}\nlatitude: 42.3 N\nlongitude: 83.7 W\ndate: {clock.date}\n"
        "day: astronomical\nclock: mean\nclock correction: 0s\nbody: Arcturus\n\n"
    ) + "\n".join(", ".join(map(str, row)) for row in rows)


def _cost(method, size):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.txt")
        path.write_text(_record(method, size), encoding="utf-8")

        def run():
            for system in ("struve-peters", "iau2006"):
                reduce(path, system=system)

        return min(timeit.repeat(run, timer=time.process_time, number=1, repeat=5))


def measure() -> list[tuple[str, float, str]]:
    return [
        (
            f"{method}: a record of 50 rows against one of {fewest}, in both systems",
            _cost(method, 50) / _cost(method, fewest),
            "at most 5",
        )
        for method, fewest in (("azimuth", 1), ("time-by-zenith-distance", 2))
    ]
