"""What a parameters cell declares, and how `-p` and parameter files are converted to it."""

import numpy as np
import pytest

from navrel import InputError
from navrel.parameters.notebook import read_notebook
from navrel.parameters.overrides import from_pairs
from navrel.parameters.parameter_file import from_file
from support.helpers import write_notebook

CELL = """
rate: float = 1  # failures; as counted [1/h]; at least 0
share: float = 0.5  # of the whole; 0 to 1
count = 2  # units; 1 to 9
flag = False
law = "a=b # c"  # one of a=b # c, truncated_normal
shares = [0.5, 1]
copies = (1, 2)
limit: float | None = None
table: str = None  # table
anything = None
"""


@pytest.fixture
def notebook(tmp_path):
    return read_notebook(write_notebook(tmp_path / "mine.ipynb", CELL))


def test_declarations(notebook):
    rate = notebook.parameters["rate"]
    assert rate.meaning == "failures; as counted"
    assert rate.unit == "1/h"
    assert str(rate.limits) == "at least 0"
    assert notebook.parameters["law"].default == "a=b # c"


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("rate", "0,5", 0.5),
        ("rate", "1e-5", 1e-5),
        ("rate", "1,5E-05", 1.5e-5),
        ("rate", "1.250", 1.25),
        ("rate", "12 000", 12000.0),
        ("rate", "48 per day", 2.0),
        ("rate", "4 per 10⁶ h", 4e-6),
        ("share", "85%", 0.85),
        ("count", "4,0", 4),
        ("flag", "false", False),
        ("flag", "Yes", True),
        ("law", "Truncated Normal", "truncated_normal"),
        ("limit", "none", None),
        ("limit", "3", 3.0),
        ("shares", "[0.9,0.8]", [0.9, 0.8]),
        ("shares", "0,9; 0,8", [0.9, 0.8]),
        ("shares", "[0,9, 0,8]", [0.9, 0.8]),
        ("shares", "0,9", [0.9]),
        ("shares", "[90%, 80 %]", [0.9, 0.8]),
        ("copies", "2,3", [2, 3]),
        ("copies", "[2, 3]", [2, 3]),
        ("anything", "[a, 1e-5]", ["a", 1e-5]),
    ],
)
def test_p_and_files_convert_alike(notebook, tmp_path, name, text, value):
    (tmp_path / "p.yml").write_text(f"{name.upper()}: {text}\r\n", "utf-16")
    for given in (from_pairs(notebook, [[name, text]]), from_file(notebook, tmp_path / "p.yml")):
        assert given == {name: value}
        assert type(given[name]) is type(value)


def test_numpy_numbers_and_tuples_become_plain(notebook):
    values = notebook.convert({"rate": np.float32(2), "copies": (np.int64(1), 2)})
    assert repr(values) == "{'rate': 2.0, 'copies': [1, 2]}"


def test_a_file_may_hold_block_lists_and_name_tables_beside_it(notebook, tmp_path):
    (tmp_path / "t.csv").touch()
    (tmp_path / "p.yml").write_text("shares:\n\t- 0,9\n\t- 80%\ntable:\xa0t.csv\n", "utf-8")
    assert from_file(notebook, tmp_path / "p.yml") == {
        "shares": [0.9, 0.8],
        "table": str(tmp_path / "t.csv"),
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("rate: 1\nrate: 2", "line 2, parameter rate: given twice"),
        ("rat: 1", "line 1: mine: unknown parameter 'rat'; did you mean rate"),
        ("rate: 1,250", "ambiguous"),
        ("rate: .nan", "not a finite number"),
        ("rate: true", "not a finite number"),
        ("rate: [1]", "not a finite number"),
        ("rate:", "a value is needed"),
        ("rate: 5%", "percentage"),
        ("rate: 5 h", "a unit that is not known"),
        ("rate: 5/год", "may be hours or years"),
        ("count: 200%", "percentage"),
        ("count: 2.5", "not a whole number"),
        ("count: 1" + "0" * 400, "not a finite number"),
        ("shares: []", "needs 1 to"),
        ("law: {a: 1}", "needs one value"),
        ("table: gone.csv", "no such file"),
        ("rate: [1", "not valid YAML"),
        ("- 1", "name: value"),
    ],
)
def test_bad_files(notebook, tmp_path, content, message):
    (tmp_path / "p.yml").write_text(content)
    with pytest.raises(InputError, match=rf"p\.yml.*{message}"):
        from_file(notebook, tmp_path / "p.yml")


@pytest.mark.parametrize("cell", ["a = 1\nb = 2 * a", "import os", "a = ("])
def test_a_parameters_cell_holds_only_literals(tmp_path, cell):
    with pytest.raises(InputError, match="parameters cell"):
        read_notebook(write_notebook(tmp_path / "mine.ipynb", cell))


def test_an_untagged_notebook_is_refused(tmp_path):
    (tmp_path / "mine.ipynb").write_text('{"cells": []}')
    with pytest.raises(InputError, match="exactly one cell tagged"):
        read_notebook(tmp_path / "mine.ipynb")
