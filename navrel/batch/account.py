"""What a finished run has to tell its user, read back from its folder."""

import json
from dataclasses import dataclass
from pathlib import Path

from navrel.report.collection import Headline, read_summary


@dataclass(frozen=True)
class Account:
    """`warnings` could change the answer, and `notes` could not; `labels` puts names in words."""

    summary: list[Headline]
    conclusions: list[str]
    warnings: list[str]
    notes: list[str]
    examples: list[str]
    unconfirmed: list[str]
    labels: dict[str, str]


def read_account(folder: Path) -> Account:
    record = json.loads((folder / "run.json").read_bytes())
    warnings = record.get("warnings", [])
    try:
        summary = read_summary(folder)
    except (KeyError, ValueError):  # the notebook has a table of its own called summary
        summary = []
    return Account(
        summary=summary,
        conclusions=record.get("conclusions", []),
        warnings=warnings,
        notes=[note for note in record.get("notes", []) if note not in warnings],
        examples=[
            f"{name} is an illustrative example, with made-up numbers"
            for name in record.get("illustrative", [])
        ],
        unconfirmed=record.get("unconfirmed", []),
        labels=record.get("labels", {}),
    )
