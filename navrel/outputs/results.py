"""The files of one run, held in memory until they are all there."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from navrel.language import as_text, in_force, translated
from navrel.outputs import figures
from navrel.outputs.agreement import Agreement
from navrel.outputs.frames import frame_rows
from navrel.outputs.labels import Labels, headed
from navrel.outputs.latex import to_latex
from navrel.outputs.names import check_name
from navrel.outputs.options import Options
from navrel.outputs.plain import is_missing, to_csv, to_markdown
from navrel.outputs.record import run_record, versions
from navrel.outputs.tables import Table
from navrel.outputs.workbook import to_workbook
from navrel.parameters.inputs import RunInputs

_SUMMARY_DIGITS = 6
UNTRANSLATED = "untranslated.txt"


def _text_columns(columns: Sequence[Any], rows: Sequence[tuple[Any, ...]]) -> list[str]:
    """Return the columns that hold text, and nothing else."""
    found = []
    for column, cells in zip(columns, zip(*rows)):
        filled = [cell for cell in cells if not is_missing(cell)]
        if filled and all(isinstance(cell, str) for cell in filled):
            found.append(str(column))
    return found


class Results:
    """The files of one run. Adding a name again replaces it, as re-running a cell should."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.conclusions: list[str] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []  # the notes that could change the answer
        self.cover = ""
        self.figure_names: list[str] = []  # whether they are saved or not
        self.source = ""  # what to cite
        self._sheets: dict[str, Mapping[str, Sequence[str]]] = {}
        self.labels = Labels()
        self._files: dict[str, bytes] = {}
        self._tables: dict[str, Table] = {}
        self._pictures: dict[str, figures.Picture] = {}
        self._captions: dict[tuple[str, str], str] = {}  # by kind and name
        self._headlines: dict[str, tuple[str, float, str]] = {}  # the rows of summary.csv
        self._agreements: dict[str, Agreement] = {}
        self._drawings: dict[str, Sequence[Any]] = {}  # by figure, for `navrel compare`
        self._text_columns: dict[str, list[str]] = {}  # by file: CSV cannot tell "12" from 12

    def _enter(self, kind: str, name: str, caption: str) -> None:
        check_name(kind, name, [other for _, other in self._captions])
        self._captions[kind, name] = caption

    def add_note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def add_warning(self, text: str) -> None:
        self.add_note(text)
        if text not in self.warnings:
            self.warnings.append(text)

    def add_figure(self, name: str, caption: str, figure: Figure, options: Options) -> bytes | None:
        """Keep the figure in each format; return a PNG for the screen, if there is any format."""
        self._enter("figure", name, caption)
        if not options.formats:
            return None
        files = figures.render_all(figure, options)
        for file_format, content in files.items():
            self._files[f"{name}.{file_format}"] = content
        if options.document:
            self._pictures[name] = figures.picture(figure, caption)
        return figures.preview(figure, options, files)

    def add_values(self, name: str, values: pd.DataFrame, drawings: Sequence[Any] = ()) -> None:
        """Keep the values behind a figure, and how they were drawn; a diagram has none."""
        self._drawings[name] = drawings
        file = f"{name}.data.csv"
        if values.empty:
            self._files.pop(file, None)
        else:
            rows = frame_rows(values)
            self._files[file] = to_csv(list(values.columns), rows)
            self._text_columns[file] = _text_columns(list(values.columns), rows)

    def add_sentences(self, name: str, sections: Mapping[str, Sequence[str]]) -> None:
        """Keep the text of a figure that is a page of text, to stand for it in the Word file."""
        if sections:
            self._sheets[name] = sections

    def add_table(self, table: Table) -> None:
        self._enter("table", table.name, table.caption)
        self._tables[table.name] = table
        self._files[f"{table.name}.csv"] = table.csv()
        self._text_columns[f"{table.name}.csv"] = _text_columns(table.columns, table.rows)
        self._files[f"{table.name}.tex"] = to_latex(table, self.name)

    def add_headlines(self, quantities: Mapping[str, float | tuple[float, str]]) -> Table:
        """Add values, or pairs of value and unit, to the summary, and return all of it."""
        for name, given in quantities.items():
            value, unit = given if isinstance(given, tuple) else (given, "")
            self._headlines.pop(name, None)  # so that one given again moves to the end
            self._headlines[name] = name, float(value), unit
        summary = self.labels.summary(self._headlines.values(), _SUMMARY_DIGITS)
        self.add_table(summary)
        return summary

    def add_agreement(self, agreement: Agreement) -> None:
        self._agreements[agreement.name] = agreement

    def all_files(
        self,
        inputs: RunInputs,
        options: Options,
        ledger_columns: Sequence[str],
        ledger_rows: Sequence[Sequence[Any]],
    ) -> dict[str, bytes]:
        """Return the figures' and tables' files, and those that tell of the whole run."""
        self._add_simulation_table()
        files = dict(self._files)
        files["contents.csv"] = self._contents()
        if self.conclusions or self.warnings:
            files["conclusions.md"] = self._conclusions_page()
        if self._tables:
            files[f"{self.name}.xlsx"] = to_workbook(self._tables.values())
        if options.formats and options.document:
            files[f"{self.name}.docx"] = self._document(inputs)
        if ledger_rows:
            files["ledger.csv"] = to_csv(ledger_columns, ledger_rows)
        if missing := in_force().missing:
            files[UNTRANSLATED] = "".join(
                f"{' '.join(text.splitlines())}\n" for text in missing
            ).encode()
            self.add_note(f"some texts have no translation, and stay English: see {UNTRANSLATED}")
        files["run.json"] = self._record(inputs, options)
        return files

    def _add_simulation_table(self) -> None:
        points = [point for agreement in self._agreements.values() for point in agreement.points]
        if not points:
            return
        caption = translated("Exact values against simulation, with 95 % intervals.")
        headings = {
            "simulation": translated("Quantity"),
            "exact": translated("Exact"),
            "simulated": translated("Simulated"),
            "low": translated("95 % interval, from"),
            "high": translated("95 % interval, to"),
            "samples": translated("Sample size"),
            "covered": translated("Interval holds the exact value"),
            "case": translated("Case"),
        }
        rows = [(as_text(name), *values, self.labels.case(case)) for name, *values, case in points]
        self.add_table(headed("simulation", caption, headings, rows))

    def _contents(self) -> bytes:
        rows = [(kind, name, str(caption)) for (kind, name), caption in self._captions.items()]
        return to_csv(("kind", "name", "caption"), rows)

    def _conclusions_page(self) -> bytes:
        points = [to_markdown(text) for text in self.conclusions]
        points += [f"**Warning:** {to_markdown(text)}" for text in self.warnings]
        return "".join(f"- {point}\n" for point in points).encode()

    def _parameter_table(self, inputs: RunInputs) -> Table | None:
        rows = [
            (self.labels.label(name), name, value, translated(inputs.units[name]))
            for name, value in inputs.shown_parameters().items()
        ]
        if not rows:
            return None
        headings = {
            "meaning": translated("Parameter"),
            "parameter": translated("Name in navrel"),
            "value": translated("Value"),
            "unit": translated("Unit"),
        }
        return headed("parameters", translated("The parameters of this run."), headings, rows)

    def _document(self, inputs: RunInputs) -> bytes:
        # Imported here, so that a run without figures does not wait for python-docx.
        from navrel.outputs.document import to_document

        pictures = [each for name, each in self._pictures.items() if name not in self._sheets]
        return to_document(
            inputs.title or self.name,
            self.conclusions,
            self.warnings,
            pictures,
            list(self._tables.values()),
            source=f"{self.source} Computed with navrel {versions()['navrel']}.".strip(),
            parameters=self._parameter_table(inputs),
            sheets={f"The text of {name}.pdf": text for name, text in self._sheets.items()},
        )

    def _record(self, inputs: RunInputs, options: Options) -> bytes:
        labels = {
            name: self.labels.label(name).english for name in [*inputs.parameters, *self._headlines]
        }
        return run_record(
            self.name,
            inputs.parameters,
            options,
            {name: table for name, (table, _) in inputs.hashes.items()},
            rules={name: rules for name, (_, rules) in inputs.hashes.items() if rules},
            illustrative=[name for name in inputs.tables if inputs.is_example(name)],
            notes=self.notes,
            unconfirmed=[name for name, agreement in self._agreements.items() if agreement.far],
            warnings=self.warnings,
            conclusions=self.conclusions,
            cover=self.cover,
            figures=list(dict.fromkeys(self.figure_names)),
            labels=labels,
            text_columns=self._text_columns,
            drawings=self._drawings,
        )
