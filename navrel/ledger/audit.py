"""One study's computed values, judged against all that its paper prints."""

import math
from contextlib import suppress

from navrel.ledger.published import findings, printed_values
from navrel.ledger.verdicts import Computed, Printed, Row, judge


class Ledger:
    """Collects a study's computed values, and judges every printed one against them.

    It is `whole` once the study's file of checks has run. A notebook with its checks in its own
    cells may date from another edition of the ledger, and is judged on the rows that both know.
    """

    def __init__(self, study: str) -> None:
        self._printed = {
            (row.item, row.quantity): row for row in printed_values() if row.study == study
        }
        self.computed: dict[tuple[str, str], Computed] = {}
        self.whole = False

    def printed(self, item: str, quantity: str) -> float:
        """Return the printed number, or NaN if there is none."""
        with suppress(KeyError, ValueError):
            return float(self._printed[item, quantity].printed)
        return math.nan

    def _can_judge(self, row: Printed, computed: Computed | None) -> bool:
        if self.whole or row.rule == "no-data":
            return True
        needs_slack = row.rule.startswith("intermediates") and not row.erratum
        return computed is not None and not (needs_slack and computed.slack is None)

    def rows(self) -> list[Row]:
        """Return the ledger. A printed value left unchecked, or the reverse, is a mismatch.

        Our own evidence for a finding is no claim of the paper's, and shows only if it fails.
        """
        if not self.whole and not self.computed:
            return []
        kinds, rows = {finding.name: finding.kind for finding in findings()}, []
        for key, row in self._printed.items():
            computed = self.computed.get(key)
            if not self._can_judge(row, computed):
                continue
            verdict = judge(row, computed)
            if (row.rule, verdict.word) == ("evidence", "reproduced"):
                continue
            finding = row.finding if verdict.word == "erratum" else ""
            rows.append(
                Row(
                    row.paper,
                    row.item,
                    row.quantity,
                    printed=row.printed,
                    computed=computed.value if computed else None,
                    verdict=verdict.word,
                    note=f"{verdict.note} {computed.evidence if computed else ''}".strip(),
                    finding=finding,
                    kind=kinds.get(finding, ""),
                )
            )
        paper = next(iter(self._printed.values())).paper
        strays = [key for key in self.computed if self.whole and key not in self._printed]
        return rows + [
            Row(paper, *key, "", self.computed[key].value, "mismatch", "no such printed value")
            for key in strays
        ]
