"""`navrel reproduce` and `navrel run`: execute, publish, report."""

import math
from collections.abc import Sequence
from pathlib import Path

from navrel.batch.account import Account, read_account
from navrel.batch.claim import claimed
from navrel.batch.console import complain, print_columns, print_item
from navrel.batch.job import Allowance, Job, Status
from navrel.batch.runner import running
from navrel.ledger.published import settings
from navrel.outputs.folder import Change, changing, check_free, uninterrupted, written
from navrel.report import gallery
from navrel.report.collection import Stored, stored_studies
from navrel.report.scores import mismatches, scoreboard


def _faults(study: Stored, account: Account, reproducing: bool) -> list[str]:
    """Return what makes a finished study's run count as failed."""
    faults = mismatches(study.ledger)
    if reproducing:
        faults += [
            f"{study.name}: the simulation does not confirm {name}" for name in account.unconfirmed
        ]
        if study.name in settings() and not study.ledger:
            faults.append(
                f"{study.name}: the notebook's defaults are not the paper's, so nothing was "
                "checked; use `navrel run` for other values"
            )
    return faults


def _has_gallery(out: Path, reproducing: bool) -> bool:
    return reproducing or "ledger.csv" in written(out)


def publish_report(change: Change, out: Path, studies: list[Stored]) -> None:
    """Write the report on these studies and on the sweeps in `out`, as part of a change."""
    from navrel.report.book import report_files

    files, damaged = report_files(out, studies)
    change.publish(out / "report", files)
    for name in damaged:
        print(f"note: {out / name} is damaged and is left out of the report; run that study again")


def _publish(out: Path, results: dict[str, dict[str, bytes]], reproducing: bool) -> list[Stored]:
    """Put the results, the gallery and the report in place, all or none; return these studies."""
    with changing(out) as change:
        for name, files in results.items():
            change.publish(out / name, files)
        studies = stored_studies(out)
        if _has_gallery(out, reproducing):
            change.publish(out, gallery.gallery_files(out, studies))
        publish_report(change, out, studies)
    return [study for study in studies if study.name in results]


def _print_summary(account: Account) -> None:
    lines = []
    for name, value, unit in account.summary:
        digits = "" if math.isnan(value) else f"{value:.6g}"
        lines.append((name, digits, unit, account.labels.get(name, "")))
    if lines:
        print()
        print_columns(lines)


def _tell(done: list[Stored], out: Path, reproducing: bool) -> list[str]:
    """Print what the studies found, and return their faults."""
    accounts = {study.name: read_account(study.folder) for study in done}
    for name, each in accounts.items():
        examples = [] if reproducing else each.examples
        for note in [*each.notes, *examples]:
            print(f"note: {name}: {note}")
    if not reproducing:
        _print_summary(accounts[done[0].name])
    if ledger := [row for study in done for row in study.ledger]:
        print()
        print_columns(scoreboard(ledger), right=True)
    print()
    for name, each in accounts.items():
        conclusions = [] if reproducing else each.conclusions
        for sentence in conclusions:
            print_item(sentence)
        for warning in each.warnings:
            print(f"warning: {name}: {warning}")
        if conclusions or each.warnings:
            print()
    results = out if reproducing else done[0].folder
    print(f"Results: {results}")
    print(f"Report:  {out / 'report' / 'index.html'}", flush=True)
    return [fault for study in done for fault in _faults(study, accounts[study.name], reproducing)]


def _check_places(jobs: Sequence[Job], out: Path, reproducing: bool) -> None:
    """Refuse, before any notebook runs, if a file of the user's is in the results' way."""
    with changing(out):  # so that no other command is caught halfway
        check_free(out, gallery.FILES if _has_gallery(out, reproducing) else [])
        check_free(out / "report", ["index.html"])
        for job in jobs:
            check_free(out / job.notebook.name, ["run.json", f"{job.notebook.name}.ipynb"])


def run_studies(
    jobs: Sequence[Job], out: Path, allowance: Allowance, *, reproducing: bool
) -> Status:
    """Run each job into `out`/<study>, and return the exit status."""
    status = Status.DONE
    results = {}
    with claimed(out, [job.notebook for job in jobs]):
        _check_places(jobs, out, reproducing)
        print(f"Running {', '.join(job.label for job in jobs)}", flush=True)
        with running(jobs, allowance) as outcomes:
            with uninterrupted():  # an import that is cut short fails with a traceback
                import navrel.report.book  # noqa: F401  (now, while there is only waiting to do)
            for outcome in outcomes:
                if outcome.status == Status.DONE:
                    results[outcome.job.notebook.name] = outcome.files()
                else:
                    complain(f"{outcome.job.label}: {outcome.message}")
                    status = max(status, outcome.status)
        if not results:
            return status
        faults = _tell(_publish(out, results, reproducing), out, reproducing)
    for fault in faults:
        complain(fault)
        status = max(status, Status.FAILED)
    return status
