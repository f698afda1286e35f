"""The files of one run, held in memory until they are all there."""

import pandas as pd
from matplotlib.figure import Figure

from navrel.outputs import figures
from navrel.outputs.latex import to_latex
from navrel.outputs.names import check_name
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv, to_markdown
from navrel.outputs.tables import Table, to_workbook


class Results:
    """The files of one run. Adding a name again replaces it, as re-running a cell should."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.tables: dict[str, Table] = {}
        self.conclusions: list[str] = []
        self.notes: list[str] = []
        self.warnings: list[str] = []  # the notes that could change the answer
        self.cover = ""
        self._files: dict[str, bytes] = {}
        self._pictures: dict[str, figures.Picture] = {}
        self._captions: dict[tuple[str, str], str] = {}

    def _enter(self, kind: str, name: str, caption: str) -> None:
        check_name(kind, name, [other for _, other in self._captions])
        self._captions[kind, name] = caption

    def add_note(self, text: str, warning: bool) -> None:
        for kept in (self.notes, self.warnings) if warning else (self.notes,):
            if text not in kept:
                kept.append(text)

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

    def add_values(self, name: str, values: pd.DataFrame) -> None:
        """Keep the values behind a figure; a diagram has none."""
        self._files.pop(f"{name}.data.csv", None)
        if not values.empty:
            rows = values.itertuples(index=False, name=None)
            self._files[f"{name}.data.csv"] = to_csv(list(values), rows)

    def add_table(self, table: Table) -> None:
        self._enter("table", table.name, table.caption)
        self.tables[table.name] = table
        self._files[f"{table.name}.csv"] = table.csv()
        self._files[f"{table.name}.tex"] = to_latex(table)

    def all_files(self, title: str, options: Options) -> dict[str, bytes]:
        """Return the files, with the conclusions, the workbook, the Word file and the contents."""
        rows = [(*key, caption) for key, caption in self._captions.items()]
        files = self._files | {"contents.csv": to_csv(("kind", "name", "caption"), rows)}
        points = [to_markdown(text) for text in self.conclusions]
        points += [f"**Warning:** {to_markdown(text)}" for text in self.warnings]
        if points:
            files["conclusions.md"] = "".join(f"- {point}\n" for point in points).encode()
        if self.tables:
            files[f"{self.name}.xlsx"] = to_workbook(self.tables.values())
        if options.formats and options.document:
            from navrel.outputs.document import to_document

            files[f"{self.name}.docx"] = to_document(
                title,
                self.conclusions,
                self.warnings,
                list(self._pictures.values()),
                list(self.tables.values()),
            )
        return files
