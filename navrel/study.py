"""What a notebook holds: its parameters, and the figures, tables and checks that it makes."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel import paths
from navrel.inputs.notebook import read_notebook
from navrel.inputs.schemas import SCHEMAS, free_schema
from navrel.inputs.tables import read_table
from navrel.inputs.values import unknown
from navrel.ledger.published import Ledger, is_as_published
from navrel.ledger.verdicts import COLUMNS, VERDICTS, differences
from navrel.models.errors import InputError
from navrel.outputs import screen
from navrel.outputs.folder import publish
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv, to_markdown
from navrel.outputs.record import file_hash, run_record
from navrel.outputs.results import Results
from navrel.outputs.tables import Table
from navrel.plots._style import canvas, panel_grid
from navrel.simulation import Estimate
from navrel.wording import number

__all__ = ["Study"]

_AGREEMENT = 3  # a simulation disagrees beyond three times its 95 % interval: about 6 deviations
_UNFINISHED: list["Study"] = []


def finish_all() -> None:
    """Write the results of each study in this process that has not written them."""
    for study in list(_UNFINISHED):
        study.finish()


class Study:
    """One run of a notebook. Create it right after the parameters: `Study("backup", globals())`.

    The parameters in `namespace` are checked against the parameters cell and converted to their
    declared types. Results are held back until `finish`, so a failed run replaces nothing.
    All text is shown as it is, never as Markdown, HTML or TeX.
    """

    def __init__(self, name: str, namespace: MutableMapping[str, Any]) -> None:
        self._options = Options.parse()
        path = paths.find_notebook(name)
        self._notebook = notebook = read_notebook(path) if path else None
        declared = notebook.parameters if notebook else {}
        given = {key: namespace[key] for key in declared if key in namespace}
        self._parameters = notebook.convert(given) if notebook else {}
        namespace.update(self._parameters)
        self._tables: dict[str, Path] = {}
        for key, value in self._parameters.items():
            if declared[key].table is not None and value is not None:
                self._tables[key] = (
                    Path(value) if Path(value).is_file() else paths.find_table(value, path)
                )
                if not self._tables[key].is_file():
                    raise InputError(f"parameter {key}: no such file: {value}")
        self._results = Results(os.environ.get("NAVREL_STUDY") or name)
        self._folder = Path(os.environ.get("NAVREL_OUT") or "runs", self._results.name).absolute()
        self._ledger = (
            Ledger(name) if is_as_published(name, self._parameters, self._tables) else None
        )
        self._notes: list[str] = []
        self._simulations: dict[str, list[tuple[Any, ...]]] = {}
        self._finished = False
        _UNFINISHED.append(self)

    @property
    def as_published(self) -> bool:
        """Whether the model parameters are the paper's. Only then are verdicts given."""
        return self._ledger is not None

    def read(self, parameter: str, columns: Mapping[str, type] | None = None) -> pd.DataFrame:
        """Return the table that a parameter names, indexed by its rows' numbers in the file.

        For a table of your own, `columns` gives each column's type: str, int, float or bool.
        """
        if self._notebook is None or parameter not in self._tables:
            raise InputError(
                f"parameter {parameter} names no table: end its comment with '; table', and save "
                "the notebook"
            )
        kind = self._notebook.parameters[parameter].table or ""
        if columns is None and kind not in SCHEMAS:
            raise InputError(
                f"parameter {parameter}: give `columns`, as this is an "
                f"{unknown('kind of table', kind, SCHEMAS)}"
            )
        table, notes, warnings = read_table(
            self._tables[parameter], free_schema(columns) if columns else SCHEMAS[kind]
        )
        for note in (*notes, *warnings):
            self.warn(note)
        return table

    def is_example(self, parameter: str) -> bool:
        """Return whether a table is one of navrel's made-up examples, which results should say."""
        table = self._tables.get(parameter)
        example = table and paths.DATA / "examples" / table.name
        return bool(
            table and example and example.is_file() and example.read_bytes() == table.read_bytes()
        )

    @contextmanager
    def figure(
        self,
        name: str,
        caption: str,
        *,
        size: str = "column",
        height: float | None = None,
        panels: int = 0,
        **subplots: Any,
    ) -> Iterator[Any]:
        """Give Axes to draw on, then show the figure and keep it in every format asked for.

        `size` is "column", "wide" or "a4"; `height` is in lines of text, so that it suits every
        style. `panels` gives a list of that many Axes, three to a row; other arguments go to
        `Figure.subplots`.
        """
        with canvas(self._options.style, size, height) as figure:
            yield panel_grid(figure, panels, 3) if panels else figure.subplots(**subplots)
            preview = self._results.add_figure(name, caption, figure, self._options)
        if preview:
            screen.picture(name, preview, caption)
            screen.caption(caption)
        else:
            screen.paragraph(
                f"Not drawn, as no format is asked for: {caption}", "font-style:italic"
            )
        self._republish()

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        caption: str,
        units: Mapping[str, str] | None = None,
        *,
        digits: int = 4,
        show: bool = True,
    ) -> None:
        """Keep a table as CSV, LaTeX and a sheet of the workbook; its index is left out."""
        rows = list(frame.itertuples(index=False, name=None))
        self._keep(
            Table(name, caption, [str(c) for c in frame.columns], rows, units or {}, digits), show
        )

    def _keep(self, table: Table, show: bool = True) -> None:
        self._results.add_table(table)
        if show:
            screen.table(table)
        self._republish()

    number = staticmethod(number)

    def say(self, text: str) -> None:
        """Show a computed sentence."""
        screen.paragraph(text)

    def warn(self, text: str) -> None:
        """Show something that the reader must not miss; commands repeat it."""
        if text not in self._notes:
            self._notes.append(text)
        screen.warning(text)

    def conclude(self, *sentences: str) -> None:
        """Show the conclusions, and keep them as conclusions.md. Empty ones are left out."""
        kept = [text for text in sentences if text]
        for text in kept:
            self.say(text)
        self._results.files["conclusions.md"] = "".join(
            f"- {to_markdown(text)}\n" for text in kept
        ).encode()
        self._republish()

    def check(
        self, item: str, values: Any, *, from_rounded: Any = None, evidence: str = ""
    ) -> pd.Series:
        """Enter computed values, a mapping of quantity to number or truth, in the ledger.

        Return the same quantities as the paper prints them. Where the paper computes on with
        those, pass the outcome to the next check as `from_rounded`.
        """
        values = dict(values)
        if self._ledger is None:
            return pd.Series(values, dtype=float)
        alternatives = {} if from_rounded is None else dict(from_rounded)
        for quantity, value in values.items():
            plain = bool(value) if isinstance(value, bool | np.bool_) else float(value)
            self._ledger.enter(item, quantity, plain, alternatives.get(quantity), evidence)
        return pd.Series({quantity: self._ledger.printed(item, quantity) for quantity in values})

    def verdicts(self) -> None:
        """Show the count of each verdict, and the rows that are not simply reproduced."""
        if self._ledger is None:
            self.say("These are not the paper's parameters, so no verdicts are given.")
            return
        rows = self._ledger.rows()
        counts = Counter(row[5] for row in rows)
        self.say(
            f"{len(rows)} printed values and claims: "
            + ", ".join(f"{counts[v]} {v}" for v in VERDICTS if counts[v])
            + "."
        )
        caption = "Where printed and computed differ."
        screen.table(Table("ledger", caption, list(COLUMNS[1:]), differences(rows), {}, 5))

    def confirm(self, name: str, exact: ArrayLike, estimate: Estimate) -> None:
        """Compare exact values with a simulation, say how they agree, and keep both."""
        parts = exact, estimate.value, estimate.low, estimate.high, estimate.samples
        columns = np.broadcast_arrays(
            *parts, estimate.covers(exact), estimate.covers(exact, _AGREEMENT)
        )
        points = [
            point
            for point in zip(*(np.ravel(c).tolist() for c in columns))
            if not np.isnan(point[1])
        ]
        self._simulations[name] = [
            (name, *point[:4], int(point[4]), *point[5:]) for point in points
        ]
        if skipped := columns[0].size - len(points):
            self.say(
                f"{name}: {skipped} of {columns[0].size} values are not confirmed, as the events "
                "are too rare or too many to simulate."
            )
        if far := sum(not point[-1] for point in points):
            self.warn(
                f"{name}: the simulation disagrees with the model at {far} of {len(points)} points."
            )
        elif points:
            covered = sum(point[-2] for point in points)
            self.say(
                f"{name}: the simulation agrees with the model; {covered} of {len(points)} "
                "intervals (95 %) hold the exact value."
            )

    def summarize(self, **quantities: float | tuple[float, str]) -> None:
        """Show the headline numbers, each a value or (value, unit); keep them as summary.csv."""
        pairs = {
            name: given if isinstance(given, tuple) else (given, "")
            for name, given in quantities.items()
        }
        rows = [(name, float(value), unit) for name, (value, unit) in pairs.items()]
        earlier = self._results.tables.get("summary")
        rows = [row for row in (earlier.rows if earlier else []) if row[0] not in pairs] + rows
        self._keep(
            Table(
                "summary",
                "Headline numbers of this run.",
                ["quantity", "value", "unit"],
                rows,
                {},
                6,
            )
        )

    def finish(self) -> None:
        """Write the results to their folder. After this, each change is written at once."""
        simulated = [row for rows in self._simulations.values() for row in rows]
        if simulated:
            columns = ["simulation", "exact", "simulated", "low", "high", "samples", "covered"]
            caption = "Exact values against simulation, with 95 % intervals."
            self._results.add_table(
                Table("simulation", caption, columns, [row[:-1] for row in simulated], {})
            )
        files = self._results.all_files()
        if self._ledger:
            files["ledger.csv"] = to_csv(COLUMNS, self._ledger.rows())
        hashes = {name: file_hash(path) for name, path in self._tables.items()}
        unconfirmed = dict.fromkeys(row[0] for row in simulated if not row[-1])
        files["run.json"] = run_record(
            self._results.name,
            self._parameters,
            self._options,
            hashes,
            self._notes,
            unconfirmed,
            filter(self.is_example, self._tables),
        )
        publish(self._folder, files)
        if not self._finished and "NAVREL_STUDY" not in os.environ:
            self.say(f"The results are in {self._folder}.")
        self._finished = True
        if self in _UNFINISHED:
            _UNFINISHED.remove(self)

    def _republish(self) -> None:
        if self._finished:
            self.finish()
