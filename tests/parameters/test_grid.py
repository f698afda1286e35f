"""`--grid` gives a sweep's rows without a table."""

from pathlib import Path

import pytest

from navrel import InputError
from navrel.cli.arguments import parse
from navrel.parameters.grid import plan_sweep
from navrel.parameters.notebook import read_notebook
from support.helpers import write_notebook

PARAMETERS = """
n: int = 1  # a count; at least 0
level: float = 0.8  # a share; 0 to 1
x: float = 0
copies: list[int] = [1]
parts: str = "parts.csv"  # the parts; table
"""


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = read_notebook(write_notebook(tmp_path / "a.ipynb", PARAMETERS))

    def planned(*words):
        args = parse(["sweep", "a.ipynb", *words])
        return plan_sweep(notebook, args.table, args.grid, {})

    return planned


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("n", "0, 1,2", [0, 1, 2]),
        ("level", "0.8,0.9", [0.8, 0.9]),
        ("level", "0,8; 0,9", [0.8, 0.9]),
        ("level", "0,85;", [0.85]),
        ("level", "50%,75 %", [0.5, 0.75]),
        ("x", "-1,1e-3", [-1, 0.001]),
        ("copies", "[1,2], [3]", [[1, 2], [3]]),
    ],
)
def test_values_are_read_as_people_write_them(plan, name, text, values):
    assert [row.values[name] for row in plan("--grid", name, text).rows] == values


def test_each_row_of_a_table_meets_each_combination(plan):
    Path("rows.csv").write_text("case,x\nA,5\nB,6\n")
    for name in ("p.csv", "q.csv"):
        Path(name).write_text("a\n1\n")
    sweep = plan("--grid", "n", "0,1", "--grid", "parts", "p.csv,q.csv", "rows.csv")
    found = [
        (row.labels["case"], row.values["x"], row.values["n"], Path(row.values["parts"]).stem)
        for row in sweep.rows
    ]
    assert found == [(c, x, n, p) for c, x in (("A", 5), ("B", 6)) for n in (0, 1) for p in "pq"]
    assert sweep.varied == ["x", "n", "parts"]
    with pytest.raises(InputError, match="has a column for it too"):
        plan("rows.csv", "--grid", "x", "1,2")
    many = ",".join(map(str, range(5001)))
    with pytest.raises(InputError, match="10,000 rows, not 10,002"):
        plan("rows.csv", "--grid", "n", many)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("level 0,8,0,9", "semicolons"),
        ("x 0,05", "semicolons"),
        ("n 1,000", "write 1000"),
        ("n 1,,2", "empty value"),
        ("n 1,two", "--grid n: .*two"),
        ("n 1,1", "given twice"),
        ("n 1 --grid N 2", "--grid n: given twice"),
        ("levl 1", "level"),
        ("copies 1,2", "brackets"),
        ("parts lost.csv", "no such file"),
    ],
)
def test_a_bad_grid_is_refused_with_its_cause(plan, words, said):
    with pytest.raises(InputError, match=said):
        plan("--grid", *words.split())
