"""A command's claim on the folders of its studies."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from navrel.errors import InputError
from navrel.outputs.folder import changing, check_free, explained
from navrel.outputs.lock import locked
from navrel.outputs.names import is_device
from navrel.parameters.notebook import Notebook

_NOT_ON_WINDOWS = re.compile(r'[<>:"\\|?*\x00-\x1f]|[. ]$')


def _check_name(notebook: Notebook, out: Path) -> None:
    name = notebook.name
    folders = [path.name for path in out.glob("*") if path.is_dir()]
    twins = [each for each in folders if each.casefold() == name.casefold() and each != name]
    if name.lower() == "report":
        fault = "is kept for the HTML report"
    elif name.lower().startswith(".navrel"):
        fault = "is kept for navrel's own files"
    elif is_device(name) or _NOT_ON_WINDOWS.search(name):
        fault = "cannot name a folder on Windows"
    elif twins:
        fault = f"differs only in case from {out / twins[0]}, one folder on Windows and macOS"
    else:
        return
    raise InputError(f"{notebook.path}: the name {name!r} {fault}; rename the notebook")


@contextmanager
def claimed(out: Path, notebooks: Sequence[Notebook]) -> Iterator[None]:
    """Hold these studies' folders in `out`, after any other command that has one of them."""
    check_free(out, [])
    with ExitStack() as stack:
        # In one order, so that two commands never wait for each other.
        for notebook in sorted(notebooks, key=lambda each: each.name.casefold()):
            _check_name(notebook, out)
            wait = f"Waiting for another command that writes to {out / notebook.name}"
            with explained(out):
                path = out / f".navrel-lock-{notebook.name.casefold()}"
                stack.enter_context(locked(path, partial(print, wait, flush=True)))
            _check_name(notebook, out)  # that command may have made its twin
        with changing(out):
            pass  # this undoes what a killed command left half done
        yield
