"""Tables of 200,000 rows, against the reader of release 1.1, which git supplies."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Row, quietly
from navrel.paths import ROOT

RELEASE = "2120c74"
ROWS = 200_000
READ = """
import pathlib, sys, time
from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS
start = time.perf_counter()
table = read_table(pathlib.Path(sys.argv[1]), SCHEMAS[sys.argv[2]]).table
print(time.perf_counter() - start, round(table["hours"].sum()), table["failed"].sum())
"""


def _tables() -> Iterator[tuple[str, str, pd.DataFrame]]:
    rng = np.random.default_rng(1)
    kinds = [f"Pump {number}" for number in rng.integers(50, size=ROWS)]
    log = pd.DataFrame({"equipment": kinds, "failed": rng.choice(["yes", "no"], ROWS)})
    hours = rng.exponential(5000, ROWS) + 1
    minutes = pd.to_timedelta(rng.integers(10**7, size=ROWS), unit="min")
    yield "a log of hours", "failures", log.assign(hours=hours.round())
    yield "a dated log", "failures", log.assign(date=pd.Timestamp("2005-01-01") + minutes)
    yield "failure times that all differ", "failure times", pd.DataFrame({"hours": hours})


def _read(checkout: Path | str, path: Path, kind: str) -> tuple[float, list[str]]:
    seconds, *totals = quietly([sys.executable, "-c", READ, str(path), kind], cwd=checkout).split()
    return float(seconds), totals


def reader() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        quietly(["sh", "-ec", f"git archive {RELEASE} navrel | tar -xC '{folder}'"], cwd=ROOT)
        path = Path(folder, "table.csv")
        for name, kind, table in _tables():
            table.to_csv(path, index=False)
            ours, totals = _read(ROOT, path, kind)
            theirs, expected = _read(folder, path, kind)
            if totals != expected:
                raise SystemExit(f"The answers differ: {totals} against {expected}")
            yield Row(f"reading {ROWS:,} rows: {name}", "release 1.1", ours, theirs, 0.5)
