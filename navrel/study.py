"""What a notebook holds: its parameters, and the figures, tables and checks that it makes."""

from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from navrel import language, paths, wording
from navrel.ledger import sentences as ledger_sentences
from navrel.ledger.audit import Ledger
from navrel.ledger.own_code import OwnCode
from navrel.ledger.published import is_as_published, reads_as
from navrel.ledger.verdicts import COLUMNS
from navrel.outputs import by_hand, screen
from navrel.outputs.agreement import compare
from navrel.outputs.folder import publish
from navrel.outputs.frames import frame_rows, index_note
from navrel.outputs.labels import headed
from navrel.outputs.options import Options
from navrel.outputs.results import Results
from navrel.outputs.style_sheets import unused_settings
from navrel.outputs.translation import catalogs
from navrel.parameters.inputs import RunInputs
from navrel.plots.finishing import finish, fit_notes
from navrel.plots.style import canvas, panel_grid, panels_across
from navrel.plots.text import LABELS
from navrel.plots.values import figure_drawings, figure_sentences, figure_values
from navrel.simulation import Estimate

__all__ = ["Study"]

Caption = str | Sequence[str] | None  # a text, or its sentences

_LEDGER_DIGITS = 5
_UNFINISHED: dict[Path, "Study"] = {}  # the latest study for each folder


def finish_all() -> None:
    """Write the results of each study in this process that has not written them."""
    for study in list(_UNFINISHED.values()):
        study.finish()


class Study:
    """One run of a notebook. Create it right after the parameters: `Study("backup", globals())`.

    The parameters in `namespace` are checked against the parameters cell and converted to their
    declared types. Results are held back until `finish`, so a failed run replaces nothing.
    All text is shown as it is, never as Markdown, HTML or TeX. `style` and `width` are
    as `--style` and `--width`, which take their place if they are given.
    """

    def __init__(
        self,
        name: str,
        namespace: MutableMapping[str, Any],
        *,
        style: str | None = None,
        width: float | None = None,
    ) -> None:
        self._options = Options.parse().over(style, width)
        language.use(catalogs.load(self._options.language))
        LABELS.clear()  # those of an earlier study in this kernel
        self._inputs = inputs = RunInputs(name, namespace)
        namespace.update(inputs.parameters)
        self._code = OwnCode(name, inputs.path, namespace)
        self._as_published = is_as_published(name, inputs.parameters, inputs.tables, inputs.kinds)
        self._ledger = Ledger(name)
        self._results = Results(paths.commanded_study() or name)
        self._folder = by_hand.own_folder(self._results.name, inputs.path)
        self._watch = by_hand.watch(self._folder, inputs.path, namespace)
        self._source = ledger_sentences.source_of(name)
        self._finished = False
        _UNFINISHED[self._folder] = self
        for note in unused_settings(self._options.named_sheets):
            self._note(note)

    @property
    def as_published(self) -> bool:
        """Whether the model parameters are the paper's. Only then are verdicts given."""
        return self._as_published

    @property
    def warnings(self) -> list[str]:
        """The warnings so far, from `warn`."""
        return list(self._results.warnings)

    def read(self, parameter: str, columns: Mapping[str, type] | None = None) -> pd.DataFrame:
        """Return the table that a parameter names, indexed by its rows' numbers in the file.

        For a table of your own, `columns` gives each column's type: str, int, float or bool.
        """
        table, notes = self._inputs.read(parameter, columns)
        for note in notes:
            self._note(note)
        return table

    def is_example(self, parameter: str) -> bool:
        """Return whether a table is one of navrel's made-up examples, which results should say."""
        return self._inputs.is_example(parameter)

    def is_papers(self, parameter: str) -> bool:
        """Return whether a table is the paper's own, so that the paper's numbering holds for it."""
        inputs = self._inputs
        original = paths.ROOT / (inputs.defaults.get(parameter) or "")
        is_shipped = original.parent == paths.DATA / "inputs" and original.is_file()
        return is_shipped and reads_as(inputs.tables[parameter], original, inputs.kinds[parameter])

    def example(self, *parameters: str) -> str:
        """Return words to end a sentence with if any of these tables is an example, else ""."""
        if not any(map(self.is_example, parameters)):
            return ""
        words = language.translated("Illustrative data.")
        return f" {words.english}"  # a caption translates it, and a conclusion does not

    def label(self, **labels: str) -> None:
        """Give the words that readers see for columns, summary quantities and parameters."""
        self._results.labels.labels.update(labels)

    def unit(self, **units: str) -> None:
        """Give the units that readers see after the headings of columns, and in simulated cases."""
        self._results.labels.units.update(units)

    def _caption(self, name: str, given: Caption) -> str:
        if given is None:
            return f"{self._results.labels.label(name)}."
        if isinstance(given, str):
            return language.as_text(given)
        sentences = [each if isinstance(each, language.Phrase) else each.strip() for each in given]
        return " ".join(map(language.as_text, filter(None, sentences)))

    @contextmanager
    def figure(
        self,
        name: str,
        caption: Caption = None,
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
        style. `panels` gives a list of that many Axes, up to three in a row; other arguments go to
        `Figure.subplots`. The values drawn are saved beside the figure, or `data` in their place.
        The `cover` stands for the study in the report.
        """
        options = self._options.for_printing() if size == "a4" else self._options
        # A figure that is left out is drawn in the default style, which it is sure to fit.
        sheets, width = (options.sheets, options.width) if options.wants(name) else ([], None)
        with canvas(sheets, size, height, panels, width) as figure:
            if panels:
                yield panel_grid(figure, panels, panels_across(figure))
            else:
                yield figure.subplots(**subplots)
            self._results.figure_names.append(name)
            if not options.wants(name):
                screen.paragraph(f"The figure {name} is left out by --only.", "font-style:italic")
                return
            self._keep_figure(name, self._caption(name, caption), figure, data, options)
        if cover:
            self._results.cover = name
        self._republish()

    def _keep_figure(
        self, name: str, caption: str, figure: Figure, data: pd.DataFrame | None, options: Options
    ) -> None:
        if not options.formats:
            screen.figure(name, self._results.add_figure(name, caption, figure, options), caption)
            return
        values = figure_values(figure) if data is None else data
        drawings = figure_drawings(figure) if data is None else []
        finish(figure)
        screen.figure(name, self._results.add_figure(name, caption, figure, options), caption)
        self._results.add_sentences(name, figure_sentences(figure))
        self._results.add_values(name, values, drawings)
        for note in fit_notes(figure, name, options.is_custom):
            self._note(note)

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        caption: Caption = None,
        units: Mapping[str, str] | None = None,
        *,
        labels: Mapping[str, str] | None = None,
        labelled: Sequence[str] = (),
        digits: int = 4,
        show: bool = True,
    ) -> None:
        """Keep a table as CSV, LaTeX and a sheet of the workbook; its index is left out.

        `units` and `labels` hold for this table alone. The cells of the `labelled` columns are
        names, which get their labels too. A note says if the index holds more than rows' numbers.
        """
        if note := index_note(name, frame):
            self._note(note)
        words = self._results.labels.with_own(labels or {}, units or {})
        caption = self._caption(name, caption)
        table = words.table(name, caption, frame.columns, frame_rows(frame), digits, labelled)
        self._results.add_table(table)
        if show:
            screen.table(table)
        self._republish()

    number = staticmethod(wording.number)
    percent = staticmethod(wording.percent)
    listed = staticmethod(wording.listed)
    plural = staticmethod(wording.plural)
    years = staticmethod(wording.years)

    def say(self, text: str) -> None:
        """Show a computed sentence."""
        screen.paragraph(text)

    def _note(self, text: str) -> None:
        self._results.add_note(text)
        screen.note(text)

    def warn(self, text: str) -> None:
        """Show something that could change the answer; it is repeated beside the conclusions."""
        self._results.add_warning(text)
        screen.warning(text)
        self._republish()

    def conclude(self, *sentences: str) -> None:
        """Show the conclusions, the answer first, and keep them. Empty ones are left out."""
        self._results.conclusions = [text for text in sentences if text]
        screen.conclusions(self._results.conclusions, self._results.warnings)
        self._republish()

    def _is_judged(self) -> bool:
        return self._as_published and self._code.is_unchanged()

    def audit(self, **results: Any) -> None:
        """Set these results against the paper's printed values, if the code is navrel's own."""
        if self._is_judged():
            self._ledger.run_checks(self, results)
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
        if not self._is_judged():
            return pd.Series(dict(values), dtype=float)
        return pd.Series(self._ledger.enter(item, values, from_rounded, slack, evidence))

    def verdicts(self) -> None:
        """Show the count of each verdict, the findings, and the other rows that differ."""
        if not self._code.is_unchanged():
            self._note(ledger_sentences.EXTENSION)
            return
        if not self._as_published:
            self.say(ledger_sentences.NOT_AS_PUBLISHED)
            return
        rows = self._ledger.rows()
        screen.markdown(ledger_sentences.tell(rows))
        caption, headings, cells = ledger_sentences.other_rows(rows)
        if cells:
            screen.table(headed("ledger", caption, headings, cells, _LEDGER_DIGITS))

    def confirm(self, name: str, exact: ArrayLike, estimate: Estimate, **cases: ArrayLike) -> None:
        """Compare exact values with a simulation, say how they agree, and keep both.

        Each keyword gives what tells the values apart, such as `time=times`. It is broadcast
        against `exact`, and names each row's `case` in the table.
        """
        agreement = compare(name, exact, estimate, cases)
        self._results.add_agreement(agreement)
        for sentence in agreement.sentences():
            self.say(sentence)
        for warning in agreement.warnings():
            self.warn(warning)
        self._republish()

    def summarize(self, **quantities: float | tuple[float, str]) -> None:
        """Show the headline numbers, each a value or (value, unit); keep them as summary.csv."""
        screen.table(self._results.add_headlines(quantities))
        self._republish()

    def finish(self) -> None:
        """Write the results to their folder. After this, each change is written at once."""
        if self._watch:
            self._watch.check()
        if paths.commanded_study() is None:  # a command may seek the names in several studies
            self._options.check_only(self._results.figure_names)
        self._results.source = self._source if self._code.is_unchanged() else ""
        ledger_rows = self._ledger.rows() if self._is_judged() else []
        files = self._results.all_files(self._inputs, self._options, COLUMNS, ledger_rows)
        for note in publish(self._folder, files):
            screen.note(note)
        if not self._finished and paths.commanded_study() is None:
            self.say(f"The results are in {self._folder}.")
        self._finished = True
        _UNFINISHED.pop(self._folder, None)

    def _republish(self) -> None:
        if self._finished:
            self.finish()
