"""Ways to run navrel as its users do."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import pytest

from navrel.paths import built_in_studies

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "data" / "examples"
_PATIENCE = 1800  # seconds, so that a command that hangs fails its test
AWKWARD = ["=SUM(A1)", "<b>", "$x_^$", "A & B 5%", "_[1]\\{~#", "Гірокомпас №2", "Żyrokompas łódź"]


class Command:
    """A running command, in a process of its own: `navrel`, unless another `program` is named.

    `before` is code for navrel's process to run first, such as a fault to be survived.
    """

    may_start_kernels = True  # conftest.py denies it to the tests of `make quick`

    def __init__(self, *arguments, program="navrel", cwd=None, env=None, before=""):
        self._arguments = [str(argument) for argument in arguments]
        if {"run", "sweep", "reproduce"} & set(self._arguments[:1]) or program != "navrel":
            assert self.may_start_kernels, "mark this test as slow"
        self._streams = tempfile.TemporaryDirectory()
        self._files = [Path(self._streams.name, name) for name in ("out", "err")]
        command = [sys.executable, "-m", program]
        if before:
            script = f"{before}\nfrom navrel.cli import main\nraise SystemExit(main())"
            command = [sys.executable, "-c", script]
        with self._files[0].open("w") as out, self._files[1].open("w") as err:
            self._process = subprocess.Popen(
                [*command, *self._arguments], cwd=cwd, env=_as_for_user(env), stdout=out, stderr=err
            )
        self.pid = self._process.pid

    def printed(self):
        return self._files[0].read_text()

    def wait(self, tracebacks=False):
        try:
            status = self._process.wait(_PATIENCE)
        finally:
            self._process.kill()
        with self._streams:
            texts = [file.read_text() for file in self._files]
        assert tracebacks or "Traceback" not in texts[1], texts[1]
        return subprocess.CompletedProcess(self._arguments, status, *texts)


def _as_for_user(env):
    """Return an environment in which this Python's programs come first, as after activation."""
    env = dict(env or os.environ)
    env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
    env.pop("PYTEST_CURRENT_TEST", None)  # with it, ipykernel leaves subprocesses' output alone
    return env


def navrel(*arguments, **options):
    """Run a command to its end. The options are those of `Command`."""
    return Command(*arguments, **options).wait()


def papermill(*arguments, **options):
    """Run papermill's own command, which starts its kernel in its own way."""
    return Command(*arguments, program="papermill", **options).wait(tracebacks=True)


def documented_commands(path):
    """Return the lines of shell on a page of the manual, or those that a notebook suggests."""
    if path.suffix == ".ipynb":
        prose = "".join("".join(c["source"]) for c in json.loads(path.read_bytes())["cells"])
        return re.findall(r"`(navrel (?:run|sweep) [^`]+)`", prose)
    blocks = re.findall(r"```sh\n(.*?)```", path.read_text("utf-8"), re.DOTALL)
    lines = [line.strip() for block in blocks for line in block.splitlines()]
    return [line for line in lines if line and not line.startswith("make")]


def beyond_the_readme(lines):
    """Leave out the README's commands, which its own test runs."""
    in_readme = documented_commands(ROOT / "README.md")
    return [line for line in lines if line not in in_readme]


def script(lines, cwd, env=None):
    """Run lines of shell, up to the first that fails."""
    done = subprocess.run(
        ["sh", "-exc", "\n".join(lines)],
        cwd=cwd,
        env=_as_for_user(env),
        capture_output=True,
        text=True,
        timeout=_PATIENCE,
    )
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def summary(folder):
    return {row["quantity"]: float(row["value"] or "nan") for row in rows(folder / "summary.csv")}


def snapshot(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    files = [path for path in files if path.parent.name != ".navrel-locks"]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def write_notebook(path, parameters, *cells):
    """Write a notebook of code cells, each a source or (source, tag)."""
    pairs = [(cell,) if isinstance(cell, str) else cell for cell in cells]
    empty = {"cell_type": "code", "execution_count": None, "outputs": []}
    cells = [
        empty | {"id": f"c{n}", "metadata": {"tags": tags} if tags else {}, "source": source}
        for n, (source, *tags) in enumerate([(parameters, "parameters"), *pairs])
    ]
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    Path(path).write_text(json.dumps(notebook, indent=1))
    return path


def execute(
    study, out=None, style="screen", run_cell=exec, formats="none", language="en", **parameters
):
    """Run a study's cells in this process, by default saving no figures; return its summary."""
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(out or scratch)
        settings = {"NAVREL_OUT": str(out), "NAVREL_FORMATS": formats, "NAVREL_STYLE": style}
        settings["NAVREL_LANGUAGE"] = language
        namespace = {}
        with mock.patch.dict(os.environ, settings), mock.patch("navrel.outputs.screen.display"):
            for cell in json.loads(built_in_studies()[study].read_bytes())["cells"]:
                if cell["cell_type"] == "code":
                    run_cell("".join(cell["source"]), namespace)
                    if "parameters" in cell["metadata"].get("tags", []):
                        assert set(parameters) <= set(namespace)
                        namespace.update(parameters)
        return summary(out / study)


def tool(*names):
    """Return a system program. Without it a test is skipped, except in CI, where it fails."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found
