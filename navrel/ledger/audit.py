"""One study's computed values, judged against all that its paper prints."""

import math
import runpy
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from navrel.ledger.published import finding_kinds, printed_values
from navrel.ledger.verdicts import Computed, Printed, Row, judge
from navrel.paths import NOTEBOOKS


def _plain(value: Any) -> float | str:
    """Return a word, a truth value or a number as Python's own type for it."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return float(value)


def _judged(printed: Printed, computed: Computed | None, kinds: Mapping[str, str]) -> Row:
    verdict = judge(printed, computed)
    finding = printed.finding if verdict.word == "erratum" else ""
    evidence = computed.evidence if computed else ""
    return Row(
        printed.paper,
        printed.item,
        printed.quantity,
        printed=printed.printed,
        computed=computed.value if computed else None,
        verdict=verdict.word,
        note=f"{verdict.note} {evidence}".strip(),
        finding=finding,
        kind=kinds.get(finding, ""),
    )


class Ledger:
    """Collects a study's computed values, and judges every printed one against them."""

    def __init__(self, study: str) -> None:
        self._study = study
        self.computed: dict[tuple[str, str], Computed] = {}

    @cached_property
    def _printed(self) -> dict[tuple[str, str], Printed]:
        own = [row for row in printed_values() if row.study == self._study]
        return {(row.item, row.quantity): row for row in own}

    def run_checks(self, study: object, results: Mapping[str, Any]) -> None:
        """Call `audit(study, **results)` in the study's checks, which enter every value."""
        audit = runpy.run_path(str(NOTEBOOKS / "checks" / f"{self._study}.py"))["audit"]
        audit(study, **results)

    def enter(
        self, item: str, values: Any, from_rounded: Any, slack: Any, evidence: str
    ) -> dict[str, float]:
        """Keep an item's computed values, and return its printed ones. See `Study.check`."""
        from_rounded = {} if from_rounded is None else dict(from_rounded)
        slack = {} if slack is None else dict(slack)
        printed = {}
        for quantity, value in dict(values).items():
            self.computed[item, quantity] = Computed(
                _plain(value), from_rounded.get(quantity), slack.get(quantity), evidence
            )
            printed[quantity] = self._printed_number(item, quantity)
        return printed

    def _printed_number(self, item: str, quantity: str) -> float:
        try:
            return float(self._printed[item, quantity].printed)
        except (KeyError, ValueError):
            return math.nan

    def _strays(self) -> list[Row]:
        """Return a mismatch for each computed value that the paper does not print."""
        paper = next(iter(self._printed.values())).paper
        return [
            Row(paper, item, quantity, "", computed.value, "mismatch", "no such printed value")
            for (item, quantity), computed in self.computed.items()
            if (item, quantity) not in self._printed
        ]

    def rows(self) -> list[Row]:
        """Return the ledger. A printed value left unchecked, or the reverse, is a mismatch.

        Our own evidence for a finding is no claim of the paper's, and shows only if it fails.
        """
        kinds = finding_kinds()
        rows = []
        for key, printed in self._printed.items():
            row = _judged(printed, self.computed.get(key), kinds)
            if printed.rule != "evidence" or row.verdict != "reproduced":
                rows.append(row)
        return rows + self._strays()
