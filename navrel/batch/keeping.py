"""Keeping a run under a name, and saying so when one run takes the place of another."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from navrel.batch.job import Outcome
from navrel.stored.differences import differing_parameters
from navrel.stored.files import Damaged, Record, read_record

_WHOLE_RUN_SUFFIXES = ("ipynb", "docx", "xlsx")


def named_files(outcome: Outcome) -> dict[str, bytes]:
    """Return a run's files. Its notebook, Word file and workbook bear its folder's name."""
    files = outcome.files()
    for suffix in _WHOLE_RUN_SUFFIXES:
        old = f"{outcome.job.notebook.name}.{suffix}"
        new = f"{outcome.job.label}.{suffix}"
        if old in files and new not in files:
            files[new] = files.pop(old)
    return files


def _records(folders: Sequence[Path]) -> dict[Path, Record]:
    records = {}
    for folder in folders:
        with suppress(Damaged):  # it has no run yet, or none that can be described
            records[folder] = read_record(folder)
    return records


def _what_was_replaced(old: Record, new: Record) -> str:
    if old.study != new.study:
        return f"a run of another study, {old.study}"
    changes = [
        f"{name} was {before}, and is {after}"
        for name, (before, after) in differing_parameters([old, new]).items()
        if name in old.parameters and name in new.parameters
    ]
    return f"a run with other parameters ({'; '.join(changes)})" if changes else ""


@contextmanager
def telling_what_is_replaced(folders: Sequence[Path]) -> Iterator[None]:
    """After the block, name each run in these folders that gave way to a different one."""
    before = _records(folders)
    yield
    for folder, new in _records(list(before)).items():
        if replaced := _what_was_replaced(before[folder], new):
            print(f"note: this replaces {replaced} in {folder}; `run --name` keeps runs apart")
