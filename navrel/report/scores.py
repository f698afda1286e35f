"""Stored ledgers, counted: verdicts by paper, findings, and mismatches."""

from collections import Counter

from navrel.ledger.published import Finding, findings, papers
from navrel.ledger.sentences import tally
from navrel.ledger.verdicts import VERDICTS
from navrel.wording import number

LedgerRows = list[dict[str, str]]  # as read from ledger.csv
_DIGITS = 5

MEANINGS = {
    "reproduced": "equal to the printed digits, or a claim that holds",
    "rounding": "equal under a named rounding rule",
    "erratum": "does not follow from the paper's own model; rows with one cause make one finding",
    "no-data": "the inputs are not published",
    "mismatch": "unexplained, and the run fails",
}


def found_in(ledger: LedgerRows) -> list[Finding]:
    """Return the ledger's findings, each once and gravest first."""
    return findings(row["finding"] for row in ledger)


def sentence(ledger: LedgerRows) -> str:
    """Return the count of each verdict as a sentence."""
    return tally((row["verdict"] for row in ledger), found_in(ledger))


def scoreboard(ledger: LedgerRows) -> list[list[str]]:
    """Return a header, then the count of each verdict and of findings, by paper and for all."""
    counts = Counter((row["paper"], row["verdict"]) for row in ledger)
    causes = Counter(finding.paper for finding in found_in(ledger))
    rows = {}
    for paper in papers():
        verdicts = [counts[paper, verdict] for verdict in VERDICTS]
        if any(verdicts):
            rows[paper] = [*verdicts, sum(verdicts), causes[paper]]
    rows["all"] = [sum(column) for column in zip(*rows.values())]
    header = ["paper", *VERDICTS, "total", "findings"]
    body = [[paper, *map(str, row)] for paper, row in rows.items()]
    return [header, *body]


def _short(text: str) -> str:
    try:
        return number(float(text), _DIGITS)
    except ValueError:
        return text or "nothing"


def mismatches(ledger: LedgerRows) -> list[str]:
    """Return a line for each value that nothing explains."""
    return [
        f"mismatch in {row['paper']}, {row['item']}, {row['quantity']}: printed "
        f"{row['printed'] or 'nothing'}, computed {_short(row['computed'])} ({row['note']})"
        for row in ledger
        if row["verdict"] == "mismatch"
    ]


def is_outdated(ledger: LedgerRows) -> bool:
    """Return whether a stored ledger has errata that belong to no finding of today's."""
    known = {finding.name for finding in found_in(ledger)}
    return any(row["verdict"] == "erratum" and row["finding"] not in known for row in ledger)
