"""One notebook run, in a process that is used once. Its results go to a scratch folder."""

import json
import multiprocessing
import os
import signal
import sys
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from navrel.batch.errors import CellFailed
from navrel.inputs.notebook import Notebook
from navrel.models.errors import InputError
from navrel.outputs.options import Options


@dataclass(frozen=True)
class Job:
    """A notebook to run with these parameters changed; `label` names it in progress lines."""

    label: str
    notebook: Notebook
    parameters: dict[str, Any]
    options: Options

    def all_parameters(self) -> dict[str, Any]:
        """Return every parameter's value in this run, changed or not."""
        defaults = {name: each.default for name, each in self.notebook.parameters.items()}
        return defaults | self.parameters


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        if sys.platform != "win32":
            os.killpg(0, signal.SIGKILL)
        os._exit(1)


def _isolate(job: Job, scratch: Path) -> None:
    """Set this process up as a kernel's would be, and tie its life to the command's."""
    if sys.platform != "win32":
        os.setsid()  # a group of its own, so that whatever the notebook starts ends with it
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with Path(os.devnull).open("w") as silence:  # compiled solvers print past sys.stdout
        for descriptor in (1, 2):
            os.dup2(silence.fileno(), descriptor)
    notebook = job.notebook
    os.environ.update(job.options.environment())
    os.environ.update(
        NAVREL_OUT=str(scratch / "out"),
        NAVREL_STUDY=notebook.name,
        NAVREL_NOTEBOOK=str(notebook.path),
    )
    os.chdir(notebook.path.parent)
    sys.path.insert(0, str(notebook.path.parent))


def _execute(job: Job, scratch: Path) -> None:
    import nbformat
    import numpy as np
    import papermill

    from navrel.batch.engine import ENGINE, Shell
    from navrel.outputs.record import run_record
    from navrel.study import Study

    np.random.seed()  # noqa: NPY002 - a forked process would repeat its siblings' numbers
    shell, name = Shell.fresh(str(scratch)), job.notebook.name
    # Papermill treats a path as a format string.
    source = str(job.notebook.path).replace("{", "{{").replace("}", "}}")
    executed = papermill.execute_notebook(
        source,
        None,
        job.parameters,
        ENGINE,
        progress_bar=False,
        kernel_name="python3",
        language="python",
        shell=shell,
    )
    for study in [value for value in shell.user_ns.values() if isinstance(value, Study)]:
        if not study._finished:
            study.finish()
    # Without clock times and local paths, equal runs give equal notebooks.
    executed.metadata.papermill = {"parameters": job.parameters}
    for index, cell in enumerate(executed.cells):
        cell.metadata.pop("papermill", None)
        if "id" in cell:
            cell.id = f"cell-{index}"
    folder = scratch / "out" / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.ipynb").write_text(
        nbformat.v4.writes_json(executed) + "\n", "utf-8", "replace", newline="\n"
    )
    if not (folder / "run.json").exists():  # a notebook that does without Study
        (folder / "run.json").write_bytes(run_record(name, job.all_parameters(), job.options))


def work(job: Job, scratch: Path) -> None:
    """Run the job, and leave its exit status and message in `scratch`/status.json."""
    status, message = 0, ""
    try:
        _isolate(job, scratch)
        _execute(job, scratch)
    except InputError as error:
        status, message = 2, str(error)
    except CellFailed as error:
        status, message = 1, str(error)
    except BaseException as error:
        status, message = 1, f"{type(error).__name__}: {error}"
    (scratch / "status.json").write_text(json.dumps([status, message]))
    os._exit(0)  # threads that the notebook left must not keep the process alive
