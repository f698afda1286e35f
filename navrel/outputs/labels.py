"""What a reader sees in place of a study's names for its columns, results and parameters."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from navrel.language import ENGLISH, Language, Phrase, as_text, in_force, translated, written
from navrel.outputs.tables import Table


def _unit(unit: str) -> str:
    """Return a unit in the language in force. It may be a user's currency, so is never missed."""
    if isinstance(unit, Phrase) or unit in in_force().texts:
        return as_text(unit)
    return unit


class Labels:
    """The `labels` and `units` that a notebook has given so far, by name."""

    def __init__(self) -> None:
        self.labels: dict[str, str] = {}
        self.units: dict[str, str] = {}

    def label(self, name: str) -> Phrase:
        """Return the words for a name; without a label, the name itself."""
        if name in self.labels:
            return as_text(self.labels[name])
        return Phrase(name.replace("_", " "))

    def with_own(self, labels: Mapping[str, str], units: Mapping[str, str]) -> "Labels":
        """Return a copy in which one table's own labels and units come first."""
        own = Labels()
        own.labels = {**self.labels, **labels}
        own.units = {**self.units, **units}
        return own

    def table(
        self,
        name: str,
        caption: str,
        columns: Iterable[Any],
        rows: Sequence[tuple[Any, ...]],
        digits: int = 4,
        labelled: Sequence[str] = (),
    ) -> Table:
        """Return a table with its headings. The cells of the `labelled` columns get labels too."""
        names = [str(column) for column in columns]
        headings = {column: self.label(column) for column in names}
        units = {column: _unit(self.units[column]) for column in names if column in self.units}
        cell_labels = {}
        for index, column in enumerate(names):
            if column in labelled:
                cells = [row[index] for row in rows if isinstance(row[index], str)]
                cell_labels[column] = {cell: self.label(cell) for cell in cells}
        return Table(name, caption, names, list(rows), units, digits, headings, cell_labels)

    def summary(self, headlines: Iterable[tuple[str, float, str]], digits: int) -> Table:
        """Return the table of headline numbers, from each one's name, value and unit."""
        headings = {
            "quantity": translated("Quantity"),
            "value": translated("Value"),
            "unit": translated("Unit"),
        }
        rows = [(name, value, _unit(unit)) for name, value, unit in headlines]
        quantities = {"quantity": {name: self.label(name) for name, _, _ in rows}}
        caption = translated("Headline numbers of this run.")
        return Table("summary", caption, list(headings), rows, {}, digits, headings, quantities)

    def case(self, values: Mapping[str, Any]) -> Phrase:
        """Return what tells a row of the simulation table from the others."""

        def in_language(language: Language) -> str:
            parts = []
            for name, value in values.items():
                words = self.label(name), value, _unit(self.units.get(name, ""))
                label, shown, unit = (written(each, language) for each in words)
                parts.append(f"{label}: {shown} {unit}".strip())
            return "; ".join(parts)

        return Phrase(in_language(in_force()), in_language(ENGLISH))


def headed(
    name: str,
    caption: str,
    headings: Mapping[str, str],
    rows: Sequence[tuple[Any, ...]],
    digits: int = 4,
) -> Table:
    """Return a table of navrel's own, which takes none of a study's labels."""
    return Table(name, caption, list(headings), list(rows), {}, digits, headings)
