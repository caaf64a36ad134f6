"""A record of 50 lunar distances against a record of one, under both systems."""

import tempfile
import time
from pathlib import Path

from campbell_astro import reduce

HEADER = """method: lunar-distance
latitude: 42 16 47 N
longitude: 5h 34m W
date: 1891 May 12
day: astronomical
clock: sidereal
clock correction: +19m 15s
barometer: 29.25 in
temperature: 57 F
body: Sun
limb: near

time, reading
"""


def _seconds(path: Path, count: int) -> float:
    # Simulated about the figures of §89: every 20 s the distance grows by about 6″.
    rows = [
        f"8h {20 + n // 3}m {n % 3 * 20}s, {57.4425 + n / 600:.5f}"
        for n in range(count)
    ]
    path.write_text(HEADER + "\n".join(rows), encoding="utf-8")
    runs = []
    for _ in range(5):
        start = time.process_time()
        for system in ("struve-peters", "iau2006"):
            reduce(path, system=system)
        runs.append(time.process_time() - start)
    return min(runs)


def measure() -> list[tuple[str, float, str]]:
    with tempfile.TemporaryDirectory() as folder:
        one, fifty = (_seconds(Path(folder) / "lunar.txt", count) for count in (1, 50))
    return [("50 lunar distances against one", fifty / one, "at most 5")]
