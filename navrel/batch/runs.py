"""`navrel reproduce` and `navrel run`: execute, publish, report."""

import math
from collections.abc import Sequence
from pathlib import Path

from navrel.batch import only
from navrel.batch.account import Account, read_account
from navrel.batch.claim import claimed
from navrel.batch.console import complain, print_columns, print_item
from navrel.batch.job import Allowance, Job, Status
from navrel.batch.keeping import named_files, telling_what_is_replaced
from navrel.batch.runner import running
from navrel.ledger.published import settings
from navrel.outputs.folder import Change, changing, check_free, uninterrupted, written
from navrel.report import gallery
from navrel.report.collection import Stored, stored_studies
from navrel.report.scores import mismatches, scoreboard
from navrel.stored.verify import verify_runs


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
    """Print the headline numbers. One that this run does not have stays in summary.csv alone."""
    lines = [
        (name, f"{value:.6g}", unit, account.labels.get(name, ""))
        for name, value, unit in account.summary
        if not math.isnan(value)
    ]
    if lines:
        print()
        print_columns(lines)


def _print_remarks(kind: str, name: str, texts: Sequence[str]) -> None:
    for text in texts:
        print(f"{kind}: {name}: {text}")


def _print_scoreboard(done: list[Stored]) -> None:
    if ledger := [row for study in done for row in study.ledger]:
        print()
        print_columns(scoreboard(ledger), right=True)


def _tell_run(study: Stored, account: Account) -> None:
    """Print the answer, with what could change it; then the rest, and where the files are."""
    print()
    for sentence in account.conclusions[:1]:
        print_item(sentence)
    _print_remarks("warning", study.name, account.warnings)
    for sentence in account.conclusions[1:]:
        print_item(sentence)
    _print_summary(account)
    _print_scoreboard([study])
    print()
    _print_remarks("note", study.name, [*account.notes, *account.examples])
    if "brief.pdf" in study.files:
        print(f"Brief:   {study.folder / 'brief.pdf'}")
    print(f"Results: {study.folder}")


def _tell_reproduction(done: list[Stored], accounts: dict[str, Account], out: Path) -> None:
    for name, account in accounts.items():
        _print_remarks("note", name, account.notes)
    _print_scoreboard(done)
    print()
    for name, account in accounts.items():
        _print_remarks("warning", name, account.warnings)
    print(f"Results: {out}")


def _tell(done: list[Stored], out: Path, reproducing: bool) -> list[str]:
    """Print what the studies found, and return their faults."""
    accounts = {study.name: read_account(study.folder) for study in done}
    if reproducing:
        _tell_reproduction(done, accounts, out)
    else:
        _tell_run(done[0], accounts[done[0].name])
    print(f"Report:  {out / 'report' / 'index.html'}", flush=True)
    return [fault for study in done for fault in _faults(study, accounts[study.name], reproducing)]


def _print_verdict(done: list[Stored], out: Path) -> None:
    verdict = verify_runs([study.folder for study in done])
    advice = f" `navrel verify {out}` names them." if verdict.differences else ""
    print(verdict.sentence() + advice, flush=True)


def _check_places(jobs: Sequence[Job], out: Path, reproducing: bool) -> None:
    """Refuse, before any notebook runs, if a file of the user's is in the results' way."""
    with changing(out):  # so that no other command is caught halfway
        check_free(out, gallery.FILES if _has_gallery(out, reproducing) else [])
        check_free(out / "report", ["index.html"])
        for job in jobs:
            check_free(out / job.label, ["run.json", f"{job.label}.ipynb"])


def run_studies(
    jobs: Sequence[Job], out: Path, allowance: Allowance, *, reproducing: bool
) -> Status:
    """Run each job into `out`/<its label>, and return the exit status."""
    status = Status.DONE
    results = {}
    only.check_before(jobs, out)
    with claimed(out, {job.label: job.notebook for job in jobs}):
        _check_places(jobs, out, reproducing)
        print(f"Running {', '.join(job.label for job in jobs)}", flush=True)
        with running(jobs, allowance) as outcomes:
            with uninterrupted():  # an import that is cut short fails with a traceback
                import navrel.report.book  # noqa: F401  (now, while there is only waiting to do)
            for outcome in outcomes:
                if outcome.status == Status.DONE:
                    results[outcome.job.label] = named_files(outcome)
                else:
                    complain(f"{outcome.job.label}: {outcome.message}")
                    status = max(status, outcome.status)
        if not results:
            return status
        only.check_after(jobs, results)
        with telling_what_is_replaced([out / name for name in results]):
            done = _publish(out, results, reproducing)
        for fault in _tell(done, out, reproducing):
            complain(fault)
            status = max(status, Status.FAILED)
        if reproducing:
            _print_verdict(done, out)
    return status
