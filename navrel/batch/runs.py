"""`navrel reproduce` and `navrel run`: execute, publish, report."""

import math
from collections.abc import Sequence
from pathlib import Path

from navrel.batch.claim import claimed
from navrel.batch.console import complain, print_columns, print_item
from navrel.batch.imports import quickly
from navrel.batch.job import Allowance, Job
from navrel.batch.remarks import Remarks, read_remarks
from navrel.batch.runner import running
from navrel.ledger.published import settings
from navrel.outputs.folder import changing, check_free, uninterrupted, written
from navrel.report import gallery
from navrel.report.collection import Stored, stored_studies
from navrel.report.scores import mismatches, scoreboard


def _faults(study: Stored, remarks: Remarks, reproducing: bool) -> list[str]:
    """Return what makes a finished study's run count as failed."""
    faults = mismatches(study.ledger)
    if reproducing:
        faults += [
            f"{study.name}: the simulation does not confirm {name}" for name in remarks.unconfirmed
        ]
        if study.name in settings() and not study.ledger:
            faults.append(
                f"{study.name}: the notebook's defaults are not the paper's, so nothing was "
                "checked; use `navrel run` for other values"
            )
    return faults


def _has_gallery(out: Path, reproducing: bool) -> bool:
    return reproducing or "ledger.csv" in written(out)


def _publish(out: Path, results: dict[str, dict[str, bytes]], reproducing: bool) -> list[Stored]:
    """Put the results, the gallery and the report in place, all or none; return these studies."""
    from navrel.report.book import report_files

    with changing(out) as change:
        for name, files in results.items():
            change.publish(out / name, files)
        studies = stored_studies(out)
        if _has_gallery(out, reproducing):
            change.publish(out, gallery.gallery_files(out, studies))
        files, damaged = report_files(studies)
        change.publish(out / "report", files)
    for name in damaged:
        print(f"note: {out / name} is damaged and is left out of the report; run that study again")
    return [study for study in studies if study.name in results]


def _print_summary(remarks: Remarks) -> None:
    lines = [
        (name, "" if math.isnan(value) else f"{value:.6g}", unit, remarks.labels.get(name, ""))
        for name, value, unit in remarks.summary
    ]
    if lines:
        print()
        print_columns(lines)


def _tell(done: list[Stored], out: Path, reproducing: bool) -> list[str]:
    """Print what the studies found, and return their faults."""
    remarks = {study.name: read_remarks(study.folder) for study in done}
    for name, each in remarks.items():
        for note in each.notes if reproducing else [*each.notes, *each.examples]:
            print(f"note: {name}: {note}")
    if not reproducing:
        _print_summary(remarks[done[0].name])
    if ledger := [row for study in done for row in study.ledger]:
        print()
        print_columns(scoreboard(ledger), right=True)
    print()
    for name, each in remarks.items():
        conclusions = [] if reproducing else each.conclusions
        for sentence in conclusions:
            print_item(sentence)
        for warning in each.warnings:
            print(f"warning: {name}: {warning}")
        if conclusions or each.warnings:
            print()
    print(f"Results: {out if reproducing else done[0].folder}")
    print(f"Report:  {out / 'report' / 'index.html'}", flush=True)
    return [fault for study in done for fault in _faults(study, remarks[study.name], reproducing)]


def run_studies(jobs: Sequence[Job], out: Path, allowance: Allowance, *, reproducing: bool) -> int:
    """Run each job into `out`/<study>, and return the exit status."""
    with claimed(out, [job.notebook for job in jobs]):
        with changing(out):  # so that no other command is caught halfway
            check_free(out, gallery.FILES if _has_gallery(out, reproducing) else [])
            check_free(out / "report", ["index.html"])
            for job in jobs:
                check_free(out / job.notebook.name, ["run.json", f"{job.notebook.name}.ipynb"])
        print(f"Running {', '.join(job.label for job in jobs)}", flush=True)
        status, results = 0, {}
        with running(jobs, allowance) as outcomes:
            with uninterrupted(), quickly():  # while there is only waiting to do
                from navrel.report.book import prepare
            prepare(job.notebook for job in jobs)
            for outcome in outcomes:
                if outcome.status:
                    complain(f"{outcome.job.label}: {outcome.message}")
                    status = max(status, outcome.status)
                else:
                    results[outcome.job.notebook.name] = outcome.files()
        if not results:
            return status
        faults = _tell(_publish(out, results, reproducing), out, reproducing)
    for fault in faults:
        complain(fault)
    return max(status, bool(faults))
