"""Ways to run navrel as its users do."""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import nbformat
import pytest

from navrel.paths import built_in_studies

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "data" / "examples"
COMMAND = [sys.executable, "-m", "navrel"]
AWKWARD = ["=SUM(A1)", "<b>", "$x_^$", "A & B 5%", "_[1]\\{~#", "Гірокомпас №2", "Żyrokompas łódź"]


def navrel(*arguments, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert "Traceback" not in done.stderr
    return done


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def summary(folder):
    return {row["quantity"]: float(row["value"] or "nan") for row in rows(folder / "summary.csv")}


def snapshot(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def write_notebook(path, parameters, *cells):
    first = nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]})
    nbformat.write(
        nbformat.v4.new_notebook(cells=[first, *map(nbformat.v4.new_code_cell, cells)]), path
    )
    return path


def execute(study, out=None, style="screen", **parameters):
    """Run a study's cells in this process, saving no figures; return its summary."""
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(out or scratch)
        settings = {"NAVREL_OUT": str(out), "NAVREL_FORMATS": "none", "NAVREL_STYLE": style}
        namespace = {}
        with mock.patch.dict(os.environ, settings), mock.patch("navrel.outputs.screen.display"):
            for cell in json.loads(built_in_studies()[study].read_bytes())["cells"]:
                if cell["cell_type"] == "code":
                    exec("".join(cell["source"]), namespace)
                    if cell["metadata"].get("tags"):
                        assert set(parameters) <= set(namespace)
                        namespace.update(parameters)
        return summary(out / study)


def tool(*names):
    """Return a system program. Without it a test is skipped, except in CI, where it fails."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found
