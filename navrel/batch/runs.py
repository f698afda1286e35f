"""`navrel reproduce` and `navrel run`: execute, publish, report."""

import json
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from navrel.batch import gallery
from navrel.batch.collection import findings, scoreboard, stored_studies
from navrel.batch.console import complain, print_columns
from navrel.batch.runner import Allowance, run_jobs
from navrel.batch.worker import Job
from navrel.ledger.published import settings
from navrel.models.errors import InputError
from navrel.outputs.folder import check_free, publish, uninterrupted, written
from navrel.outputs.plain import from_csv


def _failed_checks(folder: Path, reproducing: bool) -> list[str]:
    """Print a finished study's notes, and return what makes its run count as failed."""
    record = json.loads((folder / "run.json").read_bytes())
    ledger = from_csv(folder / "ledger.csv") if "ledger.csv" in written(folder) else []
    for note in record["notes"]:
        print(f"note: {folder.name}: {note}")
    for name in [] if reproducing else record.get("illustrative", []):
        print(f"note: {folder.name}: {name} is an illustrative example, with made-up numbers")
    faults = [
        f"mismatch in {row['paper']}, {row['item']}, {row['quantity']}: printed "
        f"{row['printed'] or 'nothing'}, "
        f"computed {row['computed'] or 'nothing'} ({row['note']})"
        for row in findings(ledger, "mismatch")
    ]
    if reproducing:
        faults += [
            f"{folder.name}: the simulation does not confirm {name}"
            for name in record["unconfirmed"]
        ]
        if folder.name in settings() and not ledger:
            faults.append(
                f"{folder.name}: the notebook's defaults are not the paper's, so nothing was "
                "checked; use `navrel run` for other values"
            )
    return faults


def _publish(out: Path, results: dict[str, dict[str, bytes]], with_gallery: bool) -> None:
    from navrel.batch.report import report_files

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
    _publish(out, results, with_gallery)
    names = [job.notebook.name for job in jobs if job.notebook.name in results]
    faults = [fault for name in names for fault in _failed_checks(out / name, reproducing)]
    print()
    if not reproducing and "summary.csv" in results[names[0]]:
        print_columns([list(row.values()) for row in from_csv(out / names[0] / "summary.csv")])
    if ledger := [
        row
        for name in names
        if "ledger.csv" in results[name]
        for row in from_csv(out / name / "ledger.csv")
    ]:
        print_columns(scoreboard(ledger), right=True)
    print(
        f"\nResults: {out if reproducing else out / names[0]}\nReport:  "
        f"{out / 'report' / 'index.html'}",
        flush=True,
    )
    for fault in faults:
        complain(fault)
    return max(status, bool(faults))
