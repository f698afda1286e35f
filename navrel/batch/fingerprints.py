"""Whether a sweep's row has to run: it must, unless its inputs and its files are as they were."""

import json
import re
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from navrel import paths
from navrel.batch.job import Job, Outcome
from navrel.errors import InputError
from navrel.outputs.manifest import digest, edited, written
from navrel.outputs.record import versions
from navrel.outputs.translation import catalogs
from navrel.tables.rules import rules_path

STAMP = ".fingerprint"


def _own_files() -> list[Path]:
    patterns = "*.py", "*.toml", "*.mplstyle"
    code = [path for pattern in patterns for path in paths.PACKAGE.rglob(pattern)]
    return sorted([*code, *paths.PUBLISHED.glob("*"), *paths.NOTEBOOKS.glob("checks/*.py")])


def _files_named(job: Job) -> list[Path]:
    """Return what a job may read: its translation, and any file that a text could name."""
    texts = [value for value in job.all_parameters().values() if isinstance(value, str)]
    files = [catalogs.file_of(job.options.language)]
    for text in filter(None, texts):
        with suppress(OSError, ValueError):
            table = paths.find_table(text, job.notebook.path)
            files += [table, rules_path(table)] if table.is_file() else []
    return list(filter(None, files))


def _state(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        return path.stat().st_mtime_ns, path.stat().st_size
    return None


class Inputs:
    """One version of all the files that a sweep's rows depend on."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self._began = time.time_ns()
        self._hashes: dict[Path, str] = {}
        self._states: dict[Path, tuple[int, int] | None] = {}
        own = [self._hash(path) for path in _own_files()]
        code = digest(repr([own, versions()]).encode() + jobs[0].notebook.content)
        self._states.clear()  # navrel's own files are too many to look at after every row
        self._marks = {job.label: self._mark(job, code) for job in jobs}

    def _hash(self, path: Path) -> str:
        """Return a file's hash as the sweep first saw it, or "" if it was not there."""
        if path not in self._hashes:
            self._states[path] = _state(path)
            self._hashes[path] = digest(path.read_bytes()) if path.is_file() else ""
        return self._hashes[path]

    def _mark(self, job: Job, code: str) -> str:
        files = [self._hash(path) for path in _files_named(job)]
        state = [code, job.parameters, files, job.options.environment(), repr(job.options.sheets)]
        return digest(json.dumps(state, sort_keys=True).encode())

    def _stamp(self, label: str, modules: Iterable[str]) -> bytes:
        hashes = {module: self._hash(Path(module)) for module in modules}
        return json.dumps({"inputs": self._marks[label], "modules": hashes}).encode()

    def is_finished(self, row: Path) -> bool:
        """Return whether the row ran with these inputs, and none of its files has changed."""
        try:
            stamp = (row / STAMP).read_bytes()
            is_alike = stamp == self._stamp(row.name, json.loads(stamp)["modules"])
        except (OSError, ValueError, KeyError, TypeError):
            return False
        return is_alike and all((row / name).is_file() for name in written(row)) and not edited(row)

    def stamped(self, outcome: Outcome) -> dict[str, bytes]:
        """Return a row's files with their stamp, unless an input was touched during the sweep."""
        stamp = self._stamp(outcome.job.label, outcome.modules)
        for path, state in self._states.items():
            # A module is first seen only after a row has imported it.
            is_recent = state is not None and self._began < state[0] <= time.time_ns()
            if is_recent or _state(path) != state:
                raise InputError(
                    f"{path} changed while the sweep ran, so it was stopped. Run the command again "
                    "to resume."
                )
        return {**outcome.files, STAMP: stamp}


def stored_rows(folder: Path) -> list[Path]:
    """Return the folders of the rows that sweeps have left in a study's folder."""
    rows = [path for path in folder.glob("row-*") if re.fullmatch(r"row-\d+", path.name)]
    return [row for row in rows if STAMP in written(row)]
