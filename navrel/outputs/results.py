"""The files of one run, held in memory until they are all there."""

import pandas as pd
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from navrel.outputs.figures import Picture, Raster, render, settle
from navrel.outputs.latex import to_latex
from navrel.outputs.measures import measured_once
from navrel.outputs.names import check_name
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv, to_markdown
from navrel.outputs.tables import Table, to_workbook

_PREVIEW_DPI = 130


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
        self._pictures: dict[str, Picture] = {}
        self._captions: dict[tuple[str, str], str] = {}

    def _enter(self, kind: str, name: str, caption: str) -> None:
        check_name(kind, name, [other for _, other in self._captions])
        self._captions[kind, name] = caption

    def add_note(self, text: str, warning: bool) -> None:
        for kept in (self.notes, self.warnings) if warning else (self.notes,):
            if text not in kept:
                kept.append(text)

    @measured_once()
    def add_figure(self, name: str, caption: str, figure: Figure, options: Options) -> bytes | None:
        """Keep the figure in each format; return a PNG for the screen, if there is any format."""
        self._enter("figure", name, caption)
        if not options.formats:
            return None
        settle(figure)
        if "tiff" in options.formats:  # first, so that its pixels are not held with the raster's
            self._files[f"{name}.tiff"] = render(figure, "tiff", options.dpi)
        raster = Raster(figure, options.dpi if "png" in options.formats else _PREVIEW_DPI)
        for kind in (kind for kind in options.formats if kind != "tiff"):
            opaque_png = kind == "png" and to_rgba(figure.get_facecolor())[3] == 1
            content = raster.png() if opaque_png else render(figure, kind, options.dpi)
            self._files[f"{name}.{kind}"] = content
        if options.document:
            self._pictures[name] = raster.picture(caption)
        if "png" in options.formats and options.style == "screen" and 100 <= options.dpi <= 150:
            return self._files[f"{name}.png"]
        return raster.preview()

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
