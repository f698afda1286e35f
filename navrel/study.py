"""What a notebook holds: its parameters, and the figures, tables and checks that it makes."""

import os
import runpy
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from navrel import paths, wording
from navrel.errors import InputError
from navrel.ledger.audit import Ledger
from navrel.ledger.published import is_as_published
from navrel.ledger.sentences import tell
from navrel.ledger.verdicts import COLUMNS, Computed, differences
from navrel.outputs import screen
from navrel.outputs.agreement import Agreement, Point, compare
from navrel.outputs.folder import publish
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv
from navrel.outputs.record import file_hash, run_record
from navrel.outputs.results import Results
from navrel.outputs.words import Words
from navrel.parameters.notebook import read_notebook
from navrel.plots.framing import canvas, figure_values, panel_grid
from navrel.simulation import Estimate
from navrel.tables.lexicon.values import unknown
from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS, free_schema
from navrel.tables.shipped import is_example

__all__ = ["Study"]

_UNFINISHED: dict[Path, "Study"] = {}  # the latest study for each folder


def finish_all() -> None:
    """Write the results of each study in this process that has not written them."""
    for study in list(_UNFINISHED.values()):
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
        # An older copy may import a module under a name that the built-in notebook declares.
        given = {
            key: namespace[key]
            for key in declared
            if key in namespace and not isinstance(namespace[key], ModuleType)
        }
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
        self._namespace = namespace
        self._words = Words(paths.find_companion(f"words/{name}.toml", path))
        self._checks = paths.find_companion(f"checks/{name}.py", path)
        self._simulations: dict[str, Agreement] = {}
        self._summary: dict[str, tuple[str, float, str]] = {}
        self._finished = False
        _UNFINISHED[self._folder] = self

    @property
    def as_published(self) -> bool:
        """Whether the model parameters are the paper's. Only then are verdicts given."""
        return self._ledger is not None

    @property
    def warnings(self) -> list[str]:
        """The warnings so far, about the tables read and from `warn`."""
        return list(self._results.warnings)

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
        for note in notes:
            self._results.add_note(note, warning=False)
            screen.note(note)
        for warning in warnings:
            self.warn(warning)
        return table

    def is_example(self, parameter: str) -> bool:
        """Return whether a table is one of navrel's made-up examples, which results should say."""
        return parameter in self._tables and is_example(self._tables[parameter])

    def example(self, *parameters: str) -> str:
        """Return words to end a sentence with if any of these tables is an example, else ""."""
        return " Illustrative data." if any(map(self.is_example, parameters)) else ""

    def label(self, **labels: str) -> None:
        """Give the words that readers see for columns, summary quantities and parameters."""
        self._words.given.update({name: str(words) for name, words in labels.items()})

    def _caption(self, kind: str, name: str, given: str | None) -> str:
        if given is not None:
            return given
        return self._words.caption(kind, name, self._namespace, self.example)

    @contextmanager
    def figure(
        self,
        name: str,
        caption: str | None = None,
        *,
        size: str = "column",
        height: float | None = None,
        panels: int = 0,
        data: pd.DataFrame | None = None,
        cover: bool = False,
        **subplots: Any,
    ) -> Iterator[Any]:
        """Give Axes to draw on, then show the figure and keep it in every format asked for.

        `size` is "column", "wide" or "a4"; `height` is in lines of text, so that it suits every
        style. `panels` gives a list of that many Axes, three to a row; other arguments go to
        `Figure.subplots`. The values drawn are saved beside the figure, or `data` in their place.
        The `cover` stands for the study in the report.
        """
        options = self._options
        if size == "a4" and options.formats:  # a sheet is for printing
            options = replace(options, formats=tuple(dict.fromkeys((*options.formats, "pdf"))))
        with canvas(options.style, size, height, panels) as figure:
            yield panel_grid(figure, panels, 3) if panels else figure.subplots(**subplots)
            caption = self._caption("figure", name, caption)
            preview = self._results.add_figure(name, caption, figure, options)
            if preview:
                self._results.add_values(name, figure_values(figure) if data is None else data)
        if cover:
            self._results.cover = name
        screen.figure(name, preview, caption)
        self._republish()

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        caption: str | None = None,
        units: Mapping[str, str] | None = None,
        *,
        digits: int = 4,
        show: bool = True,
    ) -> None:
        """Keep a table as CSV, LaTeX and a sheet of the workbook; its index is left out."""
        rows = list(frame.itertuples(index=False, name=None))
        caption = self._caption("table", name, caption)
        table = self._words.table(name, caption, frame.columns, rows, units, digits)
        self._results.add_table(table)
        if show:
            screen.table(table)
        self._republish()

    number = staticmethod(wording.number)
    percent = staticmethod(wording.percent)
    listed = staticmethod(wording.listed)
    plural = staticmethod(wording.plural)

    def say(self, text: str) -> None:
        """Show a computed sentence."""
        screen.paragraph(text)

    def warn(self, text: str) -> None:
        """Show something that could change the answer; it is repeated beside the conclusions."""
        self._results.add_note(text, warning=True)
        screen.warning(text)
        self._republish()

    def conclude(self, *sentences: str) -> None:
        """Show the conclusions, the answer first, and keep them. Empty ones are left out."""
        self._results.conclusions = [text for text in sentences if text]
        screen.conclusions(self._results.conclusions, self._results.warnings)
        self._republish()

    def audit(self, **results: Any) -> None:
        """Run `checks/<study>.py` on these results, and show how the paper's values compare."""
        if self._ledger is not None:
            if self._checks is None:
                raise InputError(f"{self._results.name} has no file of checks")
            self._ledger.whole = True
            runpy.run_path(str(self._checks))["audit"](self, **results)
        self.verdicts()

    def check(
        self,
        item: str,
        values: Any,
        *,
        from_rounded: Any = None,
        evidence: str = "",
        slack: Any = None,
    ) -> pd.Series:
        """Enter computed values, a mapping of quantity to number, truth or word, in the ledger.

        Return the same quantities as the paper prints them. Where the paper computes on with
        those, pass the outcome to the next check as `from_rounded`, and as `slack` the most by
        which their rounding can move it.
        """
        values = dict(values)
        if self._ledger is None:
            return pd.Series(values, dtype=float)
        steps, slacks = ({} if given is None else dict(given) for given in (from_rounded, slack))
        for quantity, value in values.items():
            kind = bool if isinstance(value, bool | np.bool_) else float
            plain = value if isinstance(value, str) else kind(value)
            self._ledger.computed[item, quantity] = Computed(
                plain, steps.get(quantity), slacks.get(quantity), evidence
            )
        return pd.Series({quantity: self._ledger.printed(item, quantity) for quantity in values})

    def verdicts(self) -> None:
        """Show the count of each verdict, the findings, and the other rows that differ."""
        if self._ledger is None:
            self.say("These are not the paper's parameters, so no verdicts are given.")
            return
        rows = self._ledger.rows()
        if not self._ledger.whole:
            note = (
                "This notebook has its checks in its own cells, so it is judged only on the rows "
                "that it shares with the ledger. A new copy from `navrel init` checks them all."
            )
            self._results.add_note(note, warning=False)
            screen.note(note)
        screen.markdown(tell(rows))
        if other := differences(rows):
            shown = ["item", "quantity", "printed", "computed", "verdict", "note"]
            cells = [tuple(getattr(row, name) for name in shown) for row in other]
            caption = "Other rows that are not simply reproduced."
            screen.table(self._words.table("ledger", caption, shown, cells, digits=5))

    def confirm(self, name: str, exact: ArrayLike, estimate: Estimate) -> None:
        """Compare exact values with a simulation, say how they agree, and keep both."""
        points, skipped, far = self._simulations[name] = compare(name, exact, estimate)
        if skipped:
            self.say(
                f"{name}: {skipped} of {skipped + len(points)} values are not confirmed, as the "
                "events are too rare or too many to simulate."
            )
        if far:
            self.warn(
                f"{name}: the simulation disagrees with the model at {far} of {len(points)} points."
            )
        elif points:
            covered = sum(point.covered for point in points)
            held = f"{covered} of {len(points)} intervals (95 %) hold"
            if len(points) == 1:
                held = f"its 95 % interval {'holds' if covered else 'just misses'}"
            self.say(f"{name}: the simulation agrees with the model; {held} the exact value.")

    def summarize(self, **quantities: float | tuple[float, str]) -> None:
        """Show the headline numbers, each a value or (value, unit); keep them as summary.csv."""
        for name, given in quantities.items():
            value, unit = given if isinstance(given, tuple) else (given, "")
            self._summary.pop(name, None)
            self._summary[name] = name, float(value), unit
        frame = pd.DataFrame(self._summary.values(), columns=["quantity", "value", "unit"])
        self.table("summary", frame, "Headline numbers of this run.", digits=6)

    def finish(self) -> None:
        """Write the results to their folder. After this, each change is written at once."""
        results = self._results
        if points := [point for each in self._simulations.values() for point in each.points]:
            caption = "Exact values against simulation, with 95 % intervals."
            results.add_table(self._words.table("simulation", caption, Point._fields, points))
        title = self._notebook.title if self._notebook else results.name
        files = results.all_files(title, self._options)
        if self._ledger and (rows := self._ledger.rows()):
            files["ledger.csv"] = to_csv(COLUMNS, rows)
        files["run.json"] = run_record(
            results.name,
            self._parameters,
            self._options,
            {name: file_hash(path) for name, path in self._tables.items()},
            illustrative=list(filter(self.is_example, self._tables)),
            notes=results.notes,
            unconfirmed=[name for name, each in self._simulations.items() if each.far],
            warnings=results.warnings,
            conclusions=results.conclusions,
            cover=results.cover,
            labels={name: self._words.label(name) for name in self._parameters}
            | {name: self._words.label(name, "summary") for name in self._summary},
        )
        publish(self._folder, files)
        if not self._finished and "NAVREL_STUDY" not in os.environ:
            self.say(f"The results are in {self._folder}.")
        self._finished = True
        _UNFINISHED.pop(self._folder, None)

    def _republish(self) -> None:
        if self._finished:
            self.finish()
