"""`navrel reproduce` and `navrel run`: execute, publish, report."""

import json
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from navrel.batch.console import complain, print_columns
from navrel.batch.runner import Allowance, run_jobs
from navrel.batch.worker import Job
from navrel.ledger.published import settings
from navrel.models.errors import InputError
from navrel.outputs.folder import check_free, publish, uninterrupted, written
from navrel.outputs.plain import from_csv
from navrel.report import gallery
from navrel.report.collection import Stored, findings, scoreboard, stored_studies


def _failed_checks(study: Stored, reproducing: bool) -> list[str]:
    """Print a finished study's notes, and return what makes its run count as failed."""
    record = json.loads((study.folder / "run.json").read_bytes())
    for note in record["notes"]:
        print(f"note: {study.name}: {note}")
    for name in [] if reproducing else record.get("illustrative", []):
        print(f"note: {study.name}: {name} is an illustrative example, with made-up numbers")
    faults = [
        f"mismatch in {row['paper']}, {row['item']}, {row['quantity']}: printed "
        f"{row['printed'] or 'nothing'}, "
        f"computed {row['computed'] or 'nothing'} ({row['note']})"
        for row in findings(study.ledger, "mismatch")
    ]
    if reproducing:
        faults += [
            f"{study.name}: the simulation does not confirm {name}"
            for name in record["unconfirmed"]
        ]
        if study.name in settings() and not study.ledger:
            faults.append(
                f"{study.name}: the notebook's defaults are not the paper's, so nothing was "
                "checked; use `navrel run` for other values"
            )
    return faults


def _publish(out: Path, results: dict[str, dict[str, bytes]], with_gallery: bool) -> list[Stored]:
    """Put the results, the gallery and the report in place; return the studies now in `out`."""
    from navrel.report.book import report_files

    for name, files in results.items():
        check_free(out / name, list(files))
    with uninterrupted():  # the ledger and the report must describe the folders beside them
        for name, files in results.items():
            publish(out / name, files)
        studies = stored_studies(out)
        if with_gallery:
            publish(out, gallery.gallery_files(out, studies))
        files, damaged = report_files(studies)
        publish(out / "report", files)
    for name in damaged:
        print(f"note: {out / name} is damaged and is left out of the report; run that study again")
    return studies


def run_studies(jobs: Sequence[Job], out: Path, allowance: Allowance, *, reproducing: bool) -> int:
    """Run each job into `out`/<study>, and return the exit status."""
    with_gallery = reproducing or "ledger.csv" in written(out)
    check_free(out, gallery.FILES if with_gallery else [])
    check_free(out / "report", ["index.html"])
    for job in jobs:
        if job.notebook.name.lower() == "report":
            raise InputError(
                f"{job.notebook.path}: the name 'report' is kept for the HTML report; rename the "
                "notebook"
            )
        check_free(out / job.notebook.name, ["run.json", f"{job.notebook.name}.ipynb"])
    print(f"Running {', '.join(job.label for job in jobs)}", flush=True)
    status, results = 0, {}
    with closing(run_jobs(jobs, allowance)) as outcomes:
        for outcome in outcomes:
            if outcome.status:
                complain(f"{outcome.job.label}: {outcome.message}")
                status = max(status, outcome.status)
            else:
                results[outcome.job.notebook.name] = outcome.files()
    if not results:
        return status
    stored = {study.name: study for study in _publish(out, results, with_gallery)}
    done = [stored[job.notebook.name] for job in jobs if job.notebook.name in results]
    faults = [fault for study in done for fault in _failed_checks(study, reproducing)]
    print()
    if not reproducing and "summary.csv" in done[0].files:
        print_columns([list(row.values()) for row in from_csv(done[0].folder / "summary.csv")])
    if ledger := [row for study in done for row in study.ledger]:
        print_columns(scoreboard(ledger), right=True)
    print(
        f"\nResults: {out if reproducing else done[0].folder}\nReport:  "
        f"{out / 'report' / 'index.html'}",
        flush=True,
    )
    for fault in faults:
        complain(fault)
    return max(status, bool(faults))
