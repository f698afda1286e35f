"""A study's figures and tables, held in memory until the run has succeeded."""

import re

from matplotlib.figure import Figure

from navrel.models.errors import InputError
from navrel.outputs.figures import render, settle
from navrel.outputs.latex import to_latex
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv
from navrel.outputs.tables import Table, to_workbook

_PREVIEW_PIXELS = 1000


def _checked(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,79}", name) or name in ("ledger", "contents", "sweep"):
        raise InputError(
            f"{name!r} cannot name a figure or table: use letters, digits, _ and -, "
            "and not ledger, contents or sweep"
        )
    return name


class Results:
    """The files of one run. Adding a name again replaces it, as re-running a cell should."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.files: dict[str, bytes] = {}
        self.tables: dict[str, Table] = {}
        self._captions: dict[tuple[str, str], str] = {}

    def add_figure(self, name: str, caption: str, figure: Figure, options: Options) -> bytes | None:
        """Keep the figure in each format; return a PNG for the screen, if there is any format."""
        self._captions["figure", _checked(name)] = caption
        if not options.formats:
            return None
        settle(figure)
        for file_format in options.formats:
            self.files[f"{name}.{file_format}"] = render(figure, file_format, options.dpi)
        if "png" in options.formats and options.style == "screen" and 100 <= options.dpi <= 150:
            return self.files[f"{name}.png"]
        return render(figure, "png", min(200, _PREVIEW_PIXELS / figure.get_figwidth()))

    def add_table(self, table: Table) -> None:
        self._captions["table", _checked(table.name)] = table.caption
        self.tables[table.name] = table
        self.files[f"{table.name}.csv"] = table.csv()
        self.files[f"{table.name}.tex"] = to_latex(table)

    def all_files(self) -> dict[str, bytes]:
        """Return the files, with the workbook and the list of contents."""
        rows = [(*key, caption) for key, caption in self._captions.items()]
        files = self.files | {"contents.csv": to_csv(("kind", "name", "caption"), rows)}
        if self.tables:
            files[f"{self.name}.xlsx"] = to_workbook(self.tables.values())
        return files
