"""What the papers print, and one study's checks against it."""

import csv
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from navrel.ledger.verdicts import Printed, judge
from navrel.paths import PUBLISHED, ROOT


def _rows(name: str) -> list[dict[str, str]]:
    with (PUBLISHED / f"{name}.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def papers() -> dict[str, str]:
    """Return each paper's citation by its key."""
    return {row["paper"]: row["citation"] for row in _rows("papers")}


def exhibits() -> list[dict[str, str]]:
    """Return the papers' figures and tables: `paper, item, study, file, reason` (if no data)."""
    return _rows("exhibits")


def settings() -> dict[str, dict[str, Any]]:
    """Return, for each study of a paper, the model parameters under which verdicts are given."""
    return json.loads((PUBLISHED / "settings.json").read_text("utf-8"))


def is_as_published(study: str, parameters: Mapping[str, Any], tables: Mapping[str, Path]) -> bool:
    """Return whether these are the paper's parameters; tables count by their content."""

    def same(name: str, wanted: Any) -> bool:
        if name in tables:
            return wanted is not None and tables[name].read_bytes() == (ROOT / wanted).read_bytes()
        return name in parameters and parameters[name] == wanted

    wanted = settings().get(study)
    return wanted is not None and all(same(name, value) for name, value in wanted.items())


class Ledger:
    """Collects a study's computed values, and judges every printed one against them."""

    def __init__(self, study: str) -> None:
        rows = [Printed(paper, **row) for paper in papers() for row in _rows(paper)]
        self._printed = [row for row in rows if row.study == study]
        self._computed: dict[tuple[str, str], tuple[Any, float | None, str]] = {}

    def enter(
        self, item: str, quantity: str, value: Any, from_rounded: float | None, evidence: str
    ) -> None:
        self._computed[item, quantity] = value, from_rounded, evidence

    def printed(self, item: str, quantity: str) -> float:
        """Return the printed number, or NaN if there is none."""
        for row in self._printed:
            if (row.item, row.quantity) == (item, quantity):
                with suppress(ValueError):
                    return float(row.printed)
        return float("nan")

    def rows(self) -> list[tuple[Any, ...]]:
        """Return the ledger. A printed value left unchecked, or the reverse, is a mismatch."""
        rows, unclaimed = [], dict.fromkeys(self._computed)
        for row in self._printed:
            value, from_rounded, evidence = self._computed.get(
                (row.item, row.quantity), (None, None, "")
            )
            unclaimed.pop((row.item, row.quantity), None)
            verdict, note = judge(row, value, from_rounded)
            rows.append(
                (
                    row.paper,
                    row.item,
                    row.quantity,
                    row.printed,
                    value,
                    verdict,
                    f"{note} {evidence}".strip(),
                )
            )
        for item, quantity in unclaimed:
            value = self._computed[item, quantity][0]
            rows.append(
                (
                    self._printed[0].paper,
                    item,
                    quantity,
                    "",
                    value,
                    "mismatch",
                    "no such printed value",
                )
            )
        return rows
