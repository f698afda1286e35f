"""Each paper's figures, tables and equations in its own order, and how its tables are laid out."""

import tomllib
from dataclasses import dataclass
from typing import Any

from navrel.ledger.published import exhibits
from navrel.paths import PUBLISHED


@dataclass(frozen=True)
class Layout:
    """A table as the paper prints it. In a cell, `{quantity}` stands for a row of the ledger."""

    headings: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Part:
    """A figure, a table, some equations or a passage. `checks` are its items in the ledger.

    `output` names the study's figure or table that shows it, if any; `remark`, how ours differs.
    """

    item: str
    about: str
    study: str
    output: str
    checks: list[str]
    layout: Layout | None = None
    remark: str = ""


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((PUBLISHED / "guides" / f"{name}.toml").read_text("utf-8"))


def _layout(entry: dict[str, Any]) -> Layout:
    rows = [
        [cell.replace("#", value) for cell in row]
        for value in entry.get("each", [""])
        for row in entry["rows"]
    ]
    return Layout(entry["headings"], rows)


def guide(paper: str) -> list[Part]:
    """Return the parts of a paper, in its order."""
    layouts = {name: _layout(entry) for name, entry in _read("layouts").items()}
    shown = {row["item"]: row for row in exhibits() if row["paper"] == paper}
    parts = []
    for entry in _read(paper)["part"]:
        fields = {"checks": [entry["item"]], **entry}
        if exhibit := shown.get(entry["item"]):
            fields |= {"study": exhibit["study"], "output": exhibit["file"]}
            fields["remark"] = exhibit["reason"]
        if "layout" in entry:
            fields["layout"] = layouts[entry["layout"]]
        parts.append(Part(**fields))
    return parts
