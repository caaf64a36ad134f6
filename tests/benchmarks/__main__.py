"""Run the benchmarks, or those named: ``python tests/benchmarks [places ...]``."""

import importlib
import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path.append(str(HERE.parent))  # for the test sky

for path in sorted(HERE.glob("bench_*.py")):
    if sys.argv[1:] and path.stem.removeprefix("bench_") not in sys.argv[1:]:
        continue
    for what, ratio, target in importlib.import_module(path.stem).measure():
        print(f"{ratio:8.2f}  {target:14}  {what}", flush=True)
