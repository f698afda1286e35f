"""What is asked of the runner, and what it answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from types import MappingProxyType
from typing import Any, NamedTuple

from navrel import paths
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

    @property
    def is_built_in(self) -> bool:
        """Only our own notebooks are known to leave nothing behind in a kernel."""
        return self.notebook.path in paths.built_in_studies().values()

    def all_parameters(self) -> dict[str, Any]:
        """Return every parameter's value in this run, changed or not."""
        defaults = {name: each.default for name, each in self.notebook.parameters.items()}
        return defaults | self.parameters


@dataclass(frozen=True)
class Allowance:
    """How many notebooks run at once, and for how many seconds each may run."""

    jobs: int
    seconds: float


class Outcome(NamedTuple):
    """How a job ended: its files by name, and the user's own modules that it imported."""

    job: Job
    status: Status
    message: str = ""
    files: Mapping[str, bytes] = MappingProxyType({})
    modules: Sequence[str] = ()
    seconds: float = 0
