"""Run one notebook through papermill's own engine, in a kernel that has been started for it."""

import json
import logging
import re
import warnings
from collections.abc import Callable, Iterator
from itertools import groupby, takewhile
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode
from papermill.engines import papermill_engines
from papermill.execute import remove_error_markers
from papermill.parameterize import parameterize_notebook

from navrel import paths
from navrel.batch import kernel
from navrel.batch.connection import connected
from navrel.batch.job import CellFailed, Job
from navrel.batch.process import unpublished_folder
from navrel.errors import InputError
from navrel.outputs.record import run_record
from navrel.parameters.notebook import INJECTED

_FINISH = "import navrel.batch.kernel\nnavrel.batch.kernel.finish_studies()"
# A debugging line of the solver behind scipy.optimize.milp, which no option turns off.
_SOLVER_TRACE = re.compile(r"^HighsMipSolverData::.*\n?", re.MULTILINE)
_LONGEST_QUOTE = 80  # characters of the line that failed

# The commands say in one line what went wrong, and have checked the parameters themselves.
logging.getLogger("papermill").addHandler(logging.NullHandler())
warnings.filterwarnings("ignore", module="nbformat|papermill")


def _is_injected(cell: NotebookNode) -> bool:
    return INJECTED in cell.metadata.get("tags", [])


def _prepared(job: Job) -> NotebookNode:
    """Return the notebook with this job's parameters, and none that an earlier run left in it."""
    try:
        notebook = nbformat.reads(job.notebook.content.decode("utf-8-sig"), as_version=4)
        notebook = remove_error_markers(nbformat.v4.upgrade(notebook))
        notebook.cells = [cell for cell in notebook.cells if not _is_injected(cell)]
        nbformat.v4.writes_json(notebook)  # what cannot be saved should fail before it runs
        notebook.metadata.papermill = {}
        for cell in notebook.cells:
            cell.metadata.setdefault("tags", [])
        if not job.parameters:
            return notebook
        return parameterize_notebook(
            notebook, job.parameters, kernel_name="python3", language="python"
        )
    except (ValueError, TypeError, AttributeError, nbformat.ValidationError):
        raise InputError(
            f"{job.notebook.path} is not in Jupyter's notebook format; open it there and save it"
        ) from None


def _place(notebook: NotebookNode, index: int, line: object) -> str:
    """Name a cell as its author counts it, and the line in it if that is known."""
    source = notebook.cells[index].source
    if source == _FINISH:
        return "saving the results"
    so_far = notebook.cells[: index + 1]
    number = sum(cell.cell_type == "code" and not _is_injected(cell) for cell in so_far)
    lines = source.splitlines()
    # IPython does not count the blank lines at the top of a cell.
    blank = len(list(takewhile(lambda text: not text.strip(), lines)))
    if not isinstance(line, int) or not 0 < line <= len(lines) - blank:
        return f"code cell {number}"
    quote = lines[blank + line - 1].strip()[:_LONGEST_QUOTE]
    return f"code cell {number}, line {blank + line} ({quote})"


def _failure(notebook: NotebookNode, index: int, error: dict[str, Any]) -> Exception:
    if error.get("bad_input"):
        return InputError(error["text"])
    place = _place(notebook, index, error.get("line"))
    if error["name"] == "SystemExit":
        return CellFailed(f"{place}: the notebook called exit before its end")
    text = " ".join(error.get("text", "").split())
    return CellFailed(f"{place}: {error['name']}: {text}".rstrip(": "))


def _error_of(cell: NotebookNode, reply: dict[str, Any], scratch: Path) -> dict[str, Any]:
    """Return the kernel's own record of a cell's error, or else what Jupyter was told of it."""
    try:
        return json.loads((scratch / kernel.ERROR).read_text())
    except (OSError, ValueError):
        # An error in showing a result is named only among the outputs.
        shown = [output for output in cell.outputs if output.output_type == "error"]
        error = shown[-1] if shown else reply
        return {"name": error.get("ename", "Error"), "text": error.get("evalue", "")}


def _run_cells(notebook: NotebookNode, manager: AsyncKernelManager, scratch: Path) -> None:
    # Papermill's own check ignores the raises-exception tag, and takes sys.exit(0) for success.
    def check(cell: NotebookNode, cell_index: int, execute_reply: dict[str, Any]) -> None:
        reply = execute_reply["content"]
        if any(each.get("source") == "ask_exit" for each in reply.get("payload", [])):
            raise _failure(notebook, cell_index, {"name": "SystemExit"})
        if reply["status"] != "ok" and "raises-exception" not in cell.metadata.tags:
            raise _failure(notebook, cell_index, _error_of(cell, reply, scratch))
        (scratch / kernel.ERROR).unlink(missing_ok=True)

    notebook.cells.append(nbformat.v4.new_code_cell(_FINISH, metadata={"tags": []}))
    papermill_engines.execute_notebook_with_engine(
        None,
        notebook,
        kernel_name="python3",
        km=manager,
        progress_bar=False,
        record_timing=False,
        iopub_timeout=3600,  # the time limit is the runner's
        on_cell_executed=check,
    )
    notebook.cells.pop()


def _joined(outputs: list[NotebookNode]) -> Iterator[NotebookNode]:
    """Join printed text, which the kernel cuts into pieces by the clock."""
    for is_stream, group in groupby(outputs, lambda output: output.output_type == "stream"):
        pieces = list(group)
        if not is_stream:
            yield from pieces
            continue
        for name in ("stdout", "stderr"):
            printed = "".join(piece.text for piece in pieces if piece.name == name)
            if text := _SOLVER_TRACE.sub("", printed):
                yield nbformat.from_dict({"output_type": "stream", "name": name, "text": text})


def _make_repeatable(notebook: NotebookNode, job: Job) -> None:
    """Take out clock times, random identifiers and scratch paths, so that runs repeat."""
    notebook.metadata.papermill = {"parameters": job.parameters}
    if job.notebook.path.parent != paths.NOTEBOOKS:  # for the report to keep out of its pages
        notebook.metadata.navrel = {"folder": str(job.notebook.path.parent)}
    for index, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        cell.id = f"cell-{index}"
        if cell.cell_type == "code":
            cell.outputs = list(_joined(cell.outputs))


def execute(job: Job, scratch: Path, is_running: Callable[[], bool]) -> None:
    """Run the job in the kernel of `scratch`, and put the executed notebook with its results."""
    notebook = _prepared(job)
    with connected(scratch, is_running) as manager:
        _run_cells(notebook, manager, scratch)
    _make_repeatable(notebook, job)
    name = job.notebook.name
    folder = unpublished_folder(job, scratch)
    folder.mkdir(parents=True, exist_ok=True)
    text = nbformat.v4.writes_json(notebook) + "\n"
    (folder / f"{name}.ipynb").write_text(text, "utf-8", "replace", newline="\n")
    if not (folder / "run.json").exists():  # a notebook that does without Study
        (folder / "run.json").write_bytes(run_record(name, job.all_parameters(), job.options))
