"""Whole commands, against a shell loop of papermill and against importing NumPy."""

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row, race
from navrel.paths import built_in_studies

NAVREL, PAPERMILL = (str(Path(sys.executable).parent / name) for name in ("navrel", "papermill"))


def _quietly(command: list[str], status: int = 0, **options: object) -> None:
    done = subprocess.run(command, capture_output=True, text=True, **options)
    if done.returncode != status:
        raise SystemExit(f"{shlex.join(command)[:200]} failed:\n{done.stderr[-2000:]}")


def _loop(folder: str, runs: list[tuple[str, list[str]]], formats: str) -> None:
    """Run papermill once for each (output folder, arguments), from one shell."""
    lines = [f"NAVREL_OUT={out} {shlex.join([PAPERMILL, *arguments])}" for out, arguments in runs]
    _quietly(
        ["sh", "-ec", "\n".join(lines)], cwd=folder, env=os.environ | {"NAVREL_FORMATS": formats}
    )


def _summaries(folder: str, pattern: str) -> list[bytes]:
    return [path.read_bytes() for path in sorted(Path(folder).glob(pattern))]


def reproduce(repeats: int) -> Iterator[Row]:
    studies = built_in_studies()

    def ours() -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            _quietly([NAVREL, "reproduce", "--jobs", "2", "--out", folder])
            return _summaries(folder, "*/summary.csv")

    def theirs() -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            _loop(
                folder,
                [("out", [str(path), "done.ipynb"]) for path in studies.values()],
                "png,pdf,svg",
            )
            return _summaries(folder, "out/*/summary.csv")

    times = race(ours, theirs, lambda a, b: a == b and len(a) == len(studies), repeats)
    yield Row("`navrel reproduce`, report included", "a loop of `papermill`", *times, 0.45)


def sweep(repeats: int, count: int) -> Iterator[Row]:
    rows = [(str(i % 10), f"{0.5 + 0.04 * (i // 10):.2f}") for i in range(count)]
    notebook = str(built_in_studies()["backup"])

    def ours() -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "rows.csv").write_text(
                "\n".join(map(",".join, [("backups", "level"), *rows]))
            )
            _quietly(
                [NAVREL, "sweep", "backup", "rows.csv", "--formats", "none", "--jobs", "2"],
                cwd=folder,
            )
            return _summaries(folder, "runs/backup/row-*/summary.csv")

    def theirs() -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            arguments = [
                [notebook, "done.ipynb", "-p", "backups", n, "-p", "level", p] for n, p in rows
            ]
            _loop(folder, [(f"row-{i:04}", each) for i, each in enumerate(arguments)], "none")
            return _summaries(folder, "row-*/backup/summary.csv")

    times = race(ours, theirs, lambda a, b: a == b and len(a) == count, repeats)
    yield Row(f"a {count}-row sweep of `backup`", "a loop of `papermill`", *times, 1 / 5)


def start_up(repeats: int) -> Iterator[Row]:
    for arguments, status in (("--help", 0), ("list", 0), ("run backup -p bogus 1", 2)):
        times = race(
            lambda arguments=arguments, status=status: _quietly(
                [NAVREL, *arguments.split()], status
            ),
            lambda: _quietly([sys.executable, "-c", "import numpy"]),
            lambda *_: True,  # each side has already checked its exit status
            repeats,
        )
        yield Row(f"`navrel {arguments}`", "`import numpy`", *times, 3)
