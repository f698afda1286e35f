"""A command's claim on the folders of its studies."""

import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from navrel import paths
from navrel.errors import InputError
from navrel.outputs.folder import changing, check_free, explained, locked
from navrel.outputs.names import is_device
from navrel.parameters.notebook import Notebook

_NOT_ON_WINDOWS = re.compile(r'[<>:"/\\|?*\x00-\x1f]|[. ]$')
_LIKE_OUR_FILES = (".html", ".css", ".js", ".md", ".csv")  # in the output folder and the report
_LONGEST_NAME = 200  # bytes: most systems allow 255, and a file's ending adds to it


def _fault(name: str, notebook: Notebook, out: Path) -> str:
    """Return why a run of this notebook cannot have this folder, or ""."""
    folded = name.casefold()
    if not name.strip():
        return "is empty"
    if folded == "report":
        return "is kept for the HTML report"
    if folded.startswith(".navrel") or folded.endswith(_LIKE_OUR_FILES):
        return "is kept for navrel's own files"
    if is_device(name) or _NOT_ON_WINDOWS.search(name):
        return "cannot name a folder on Windows"
    if len(name.encode(errors="replace")) > _LONGEST_NAME:
        return "is too long for a folder"
    if name != notebook.name and folded in paths.built_in_studies():
        return "is kept for the study of that name"
    for path in out.glob("*"):
        if path.name.casefold() == folded and path.name != name and path.is_dir():
            return f"differs only in case from {path}, one folder on Windows and macOS"
    return ""


def _check_name(name: str, notebook: Notebook, out: Path) -> None:
    fault = _fault(name, notebook, out)
    if fault and name == notebook.name:
        raise InputError(f"{notebook.path}: the name {name!r} {fault}; rename the notebook")
    if fault:
        raise InputError(f"--name: the name {name!r} {fault}; choose another")


@contextmanager
def claimed(out: Path, notebooks: Mapping[str, Notebook]) -> Iterator[None]:
    """Hold the folders of these names in `out`, after any other command that has one of them."""
    check_free(out, [])
    with ExitStack() as stack:
        # In one order, so that two commands never wait for each other.
        for name in sorted(notebooks, key=str.casefold):
            _check_name(name, notebooks[name], out)
            wait = f"Waiting for another command that writes to {out / name}"
            with explained(out):
                stack.enter_context(locked(out, name.casefold(), partial(print, wait, flush=True)))
            _check_name(name, notebooks[name], out)  # that command may have made its twin
        with changing(out):
            pass  # this undoes what a killed command left half done
        yield
