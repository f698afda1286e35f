"""Whole commands, against a shell loop of papermill and against importing the libraries."""

import os
import shlex
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.memory import Peak, highest, peak
from benchmarks.timing import Row, quietly, race, race_between_halves
from navrel.paths import built_in_studies

NAVREL, PAPERMILL = (str(Path(sys.executable).parent / name) for name in ("navrel", "papermill"))
LIBRARIES = "import numpy, pandas, scipy.special, matplotlib.pyplot"


def _loop(folder: str, runs: list[tuple[str, list[str]]], formats: str) -> None:
    """Run papermill once for each (output folder, arguments), from one shell."""
    lines = [f"NAVREL_OUT={out} {shlex.join([PAPERMILL, *arguments])}" for out, arguments in runs]
    quietly(
        ["sh", "-ec", "\n".join(lines)], cwd=folder, env=os.environ | {"NAVREL_FORMATS": formats}
    )


def _summaries(folder: str, pattern: str) -> list[bytes]:
    return [path.read_bytes() for path in sorted(Path(folder).glob(pattern))]


def run(repeats: int) -> Iterator[Row]:
    def ours() -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            quietly([NAVREL, "run", "backup", "--formats", "none", "--out", folder])
            return _summaries(folder, "backup/summary.csv")

    times = race(
        ours, lambda: quietly([sys.executable, "-c", LIBRARIES]), lambda a, _: bool(a), repeats
    )
    yield Row("`navrel run backup --formats none`", "importing four libraries", *times, 3)


def reproduce(repeats: int, studies: Sequence[str]) -> Iterator[Row | Peak]:
    peaks = []

    def ours() -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            peaks.append(peak("`navrel reproduce`", ["reproduce", *studies, "--jobs", "2"], folder))
            return _summaries(folder, "figures/*/summary.csv")

    def theirs(names: Sequence[str]) -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            runs = [("out", [str(built_in_studies()[name]), "done.ipynb"]) for name in names]
            _loop(folder, runs, "png,pdf,svg")
            return _summaries(folder, "out/*/summary.csv")

    times = race_between_halves(
        ours, theirs, sorted(studies), lambda a, b: a == b and len(a) == len(studies), repeats
    )
    yield Row("`navrel reproduce`, report included", "a loop of `papermill`", *times, 0.45)
    yield highest(peaks)


def _sweep_rows(count: int) -> list[tuple[str, str]]:
    return [(str(i % 10), f"{0.5 + 0.04 * (i // 10):.2f}") for i in range(count)]


def _sweep_arguments(folder: str, count: int) -> list[str]:
    """Write the sweep's table into `folder`, and return the arguments that run it from there."""
    lines = map(",".join, [("backups", "level"), *_sweep_rows(count)])
    Path(folder, "rows.csv").write_text("\n".join(lines))
    return ["sweep", "backup", "rows.csv", "--formats", "none", "--jobs", "2"]


def sweep(repeats: int, count: int, looped: int) -> Iterator[Row | Peak]:
    """The loop pays the same for each row, so it runs an even sample of them and is scaled."""
    looped = min(looped, count)
    sample = [round(i * (count - 1) / max(looped - 1, 1)) for i in range(looped)]
    notebook, peaks = str(built_in_studies()["backup"]), []

    def ours() -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            peaks.append(peak(f"a {count}-row sweep", _sweep_arguments(folder, count), folder))
            return _summaries(folder, "runs/backup/row-*/summary.csv")

    def theirs(rows: Sequence[int]) -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            runs = [
                (f"row-{i:04}", [notebook, "done.ipynb", "-p", "backups", n, "-p", "level", p])
                for i, (n, p) in enumerate(_sweep_rows(count))
                if i in rows
            ]
            _loop(folder, runs, "none")
            return _summaries(folder, "row-*/backup/summary.csv")

    whole, part = race_between_halves(
        ours, theirs, sample, lambda a, b: len(a) == count and [a[i] for i in sample] == b, repeats
    )
    peer = f"that loop, scaled from {looped} rows"
    yield Row(f"a {count}-row sweep of `backup`", peer, whole, part * count / looped, 1 / 10)
    yield highest(peaks)


def start_up(repeats: int) -> Iterator[Row]:
    for arguments, status in (("--help", 0), ("list", 0), ("run backup -p bogus 1", 2)):
        times = race(
            lambda arguments=arguments, status=status: quietly(
                [NAVREL, *arguments.split()], status
            ),
            lambda: quietly([sys.executable, "-c", "import numpy"]),
            lambda *_: True,  # each side has already checked its exit status
            repeats,
        )
        yield Row(f"`navrel {arguments}`", "`import numpy`", *times, 3)
