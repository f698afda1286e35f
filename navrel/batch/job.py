"""What is asked of the runner, and what it answers."""

from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

from navrel.outputs.folder import MANIFEST
from navrel.outputs.options import Options
from navrel.parameters.notebook import Notebook


class Status(IntEnum):
    """How a job or a command ended. These are the commands' exit codes."""

    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


class CellFailed(Exception):
    """A cell raised an error; the message says which cell, which line and what."""


class KernelEnded(Exception):
    """The kernel's process ended before its notebook did."""


@dataclass(frozen=True)
class Job:
    """A notebook to run with these parameters changed; `label` is the name of its folder."""

    label: str
    notebook: Notebook
    parameters: dict[str, Any]
    options: Options

    def all_parameters(self) -> dict[str, Any]:
        """Return every parameter's value in this run, changed or not."""
        defaults = {name: each.default for name, each in self.notebook.parameters.items()}
        return defaults | self.parameters


@dataclass(frozen=True)
class Allowance:
    """How many notebooks run at once, and for how many seconds each may run."""

    jobs: int
    seconds: float


@dataclass(frozen=True)
class Outcome:
    """How a job ended. `folder` holds its results until they are published."""

    job: Job
    status: Status
    message: str
    folder: Path
    seconds: float

    def files(self) -> dict[str, bytes]:
        found = sorted(
            path for path in self.folder.rglob("*") if path.is_file() and path.name != MANIFEST
        )
        return {path.relative_to(self.folder).as_posix(): path.read_bytes() for path in found}
