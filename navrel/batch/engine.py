"""Run one notebook with papermill, in a kernel that has been started for it."""

import json
import logging
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, takewhile
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode
from papermill import PapermillExecutionError, execute_notebook
from papermill.execute import remove_error_markers

from navrel import paths
from navrel.batch import inside
from navrel.batch.connection import connected
from navrel.batch.job import CellFailed, Job, Outcome, Status
from navrel.batch.process import Kernel
from navrel.errors import InputError
from navrel.outputs.manifest import HASHES, MANIFEST
from navrel.outputs.record import run_record
from navrel.parameters.notebook import INJECTED

_FINISH = "import navrel.batch.inside\nnavrel.batch.inside.finish"
# A debugging line of the solver behind scipy.optimize.milp, which no option turns off.
_SOLVER_TRACE = re.compile(r"^HighsMipSolverData::.*\n?", re.MULTILINE)
_LONGEST_QUOTE = 80  # characters of the line that failed

# The commands say in one line what went wrong, and have checked the parameters themselves.
logging.getLogger("papermill").addHandler(logging.NullHandler())
warnings.filterwarnings("ignore", module="nbformat|papermill")


def _is_injected(cell: NotebookNode) -> bool:
    return INJECTED in cell.metadata.get("tags", [])


def _prepared(job: Job, scratch: Path) -> str:
    """Return the notebook without an earlier run's parameters, and with a last cell that saves."""
    try:
        notebook = nbformat.reads(job.notebook.content.decode("utf-8-sig"), as_version=4)
        notebook = nbformat.v4.upgrade(notebook)
        notebook.cells = [cell for cell in notebook.cells if not _is_injected(cell)]
        notebook.cells.append(nbformat.v4.new_code_cell(f"{_FINISH}({str(scratch)!a})"))
        return nbformat.v4.writes_json(notebook)
    except (ValueError, TypeError, AttributeError, nbformat.ValidationError):
        raise InputError(
            f"{job.notebook.path} is not in Jupyter's notebook format; open it there and save it"
        ) from None


def _place(notebook: NotebookNode, index: int, line: object) -> str:
    """Name a cell as its author counts it, and the line in it if that is known."""
    source = notebook.cells[index].source
    if source.startswith(_FINISH):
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
        return json.loads((scratch / inside.ERROR).read_text())
    except (OSError, ValueError):
        # An error in showing a result is named only among the outputs.
        shown = [output for output in cell.outputs if output.output_type == "error"]
        error = shown[-1] if shown else reply
        return {"name": error.get("ename", "Error"), "text": error.get("evalue", "")}


def _run_cells(job: Job, manager: AsyncKernelManager, scratch: Path) -> NotebookNode:
    source = scratch / "source.ipynb"
    source.write_text(_prepared(job, scratch), "utf-8", "replace")
    notebook = NotebookNode()

    def keep(**started: NotebookNode) -> None:
        nonlocal notebook
        notebook = started["notebook"]

    # Papermill's own check ignores the raises-exception tag, and takes sys.exit(0) for success.
    def check(cell: NotebookNode, cell_index: int, execute_reply: dict[str, Any]) -> None:
        reply = execute_reply["content"]
        if any(each.get("source") == "ask_exit" for each in reply.get("payload", [])):
            raise _failure(notebook, cell_index, {"name": "SystemExit"})
        if reply["status"] != "ok" and "raises-exception" not in cell.metadata.tags:
            raise _failure(notebook, cell_index, _error_of(cell, reply, scratch))
        (scratch / inside.ERROR).unlink(missing_ok=True)

    with suppress(PapermillExecutionError):  # only for an error that its cell's tag allows
        execute_notebook(
            str(source).replace("{", "{{").replace("}", "}}"),  # it takes a path for a template
            None,
            job.parameters,
            kernel_name="python3",
            language="python",
            km=manager,
            progress_bar=False,
            request_save_on_cell_execute=False,
            record_timing=False,
            iopub_timeout=3600,  # the time limit is the runner's
            on_notebook_start=keep,
            on_cell_executed=check,
        )
    notebook = remove_error_markers(notebook)
    notebook.cells.pop()
    return notebook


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


def _taken(folder: Path) -> dict[str, bytes]:
    """Return the files that a notebook has written, and remove them."""
    found = sorted(path for path in folder.rglob("*") if path.is_file())
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}
    shutil.rmtree(folder, ignore_errors=True)
    return {name: files[name] for name in files if name not in (MANIFEST, MANIFEST + HASHES)}


def execute(job: Job, kernel: Kernel) -> Outcome:
    """Run the job, and return its results with the executed notebook among them."""
    with connected(kernel, job) as manager:
        notebook = _run_cells(job, manager, kernel.scratch)
    _make_repeatable(notebook, job)
    name = job.notebook.name
    files = _taken(kernel.out / name)
    files[f"{name}.ipynb"] = f"{nbformat.v4.writes_json(notebook)}\n".encode(errors="replace")
    if "run.json" not in files:  # a notebook that does without Study
        files["run.json"] = run_record(name, job.all_parameters(), job.options)
    modules = json.loads((kernel.scratch / inside.MODULES).read_text())
    return Outcome(job, Status.DONE, files=files, modules=modules)
