"""A sweep's table: one row of parameters for each run."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from navrel.inputs.given import convert_given
from navrel.inputs.layout import read_grid
from navrel.inputs.notebook import Notebook
from navrel.inputs.schemas import SCHEMAS
from navrel.inputs.tables import decimal_marks, read_table
from navrel.inputs.values import Unreadable, is_number, key, nearest, quoted, unknown
from navrel.models.errors import InputError
from navrel.paths import find_table

MAX_SWEEP_ROWS = 10_000
_LABELS = {
    "id",
    "no",
    "no.",
    "nr",
    "#",
    "№",
    "row",
    "case",
    "run",
    "index",
    "label",
    "name",
    "note",
    "notes",
    "comment",
}


@dataclass(frozen=True)
class SweepRow:
    """A row's number in its file, the parameters it sets, and its cells that are only labels."""

    number: int
    values: dict[str, Any]
    labels: dict[str, Any]


def read_sweep(
    notebook: Notebook, path: Path, common: dict[str, Any]
) -> tuple[list[SweepRow], list[str], list[str]]:
    """Check every row of a sweep; return the rows, the parameters that have a column, and notes.

    `common` holds the parameters that every row starts from.
    """

    names = {key(name): name for name in notebook.parameters}
    grid = read_grid(path, names.__contains__, (), MAX_SWEEP_ROWS)
    columns = {heading: names[heading] for heading in grid.cells if heading in names}
    labels = [heading for heading in grid.cells if heading not in names]

    for heading in labels:
        # A column of numbers, or a near miss, was meant as a parameter; other text labels the rows.
        cells = [cell for cell in grid.cells[heading] if cell is not None]
        numeric = bool(cells) and all(map(is_number, cells)) and heading not in _LABELS
        if numeric or not columns or nearest(heading, names, cutoff=0.8):
            raise grid.error(
                grid.header_row, heading, unknown("parameter", heading, notebook.parameters)
            )
    grid.require_rows()
    if labels:
        grid.notes.append(
            f"{path.name}: not parameters, copied as labels: {', '.join(map(quoted, labels))}."
        )
    marks = decimal_marks(
        grid,
        [h for h, name in columns.items() if notebook.parameters[name].kind in ("int", "float")],
    )
    checked: set[tuple[str, str]] = set()

    def check_table(name: str, value: Any) -> None:
        schema = SCHEMAS.get(notebook.parameters[name].table or "")
        if schema and value and (name, value) not in checked:
            read_table(find_table(value, notebook.path), schema)
            checked.add((name, value))

    for name, value in common.items():
        check_table(name, value)
    rows, faults = [], []
    for index, number in enumerate(grid.rows):
        values = {}
        for heading, name in columns.items():
            if (cell := grid.cells[heading][index]) is None:
                continue
            try:
                values[name] = convert_given(
                    notebook, name, cell, path.parent, marks.get(heading, "")
                )
                check_table(name, values[name])
            except (Unreadable, InputError) as cause:
                faults.append(str(grid.error(number, name, cause)))
        rows.append(
            SweepRow(
                number, common | values, {heading: grid.cells[heading][index] for heading in labels}
            )
        )
    if faults:
        raise InputError(
            "\n".join(faults[:20] + [f"and {len(faults) - 20} more"] * (len(faults) > 20))
        )
    return rows, list(columns.values()), grid.notes
