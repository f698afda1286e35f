"""`navrel sweep`: one run for each row of a table."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from navrel.batch.claim import claimed
from navrel.batch.console import complain, print_notes
from navrel.batch.fingerprints import Inputs, stored_rows
from navrel.batch.job import Allowance, Job, Status
from navrel.batch.runner import running
from navrel.batch.runs import publish_report, remarks
from navrel.batch.sweep_results import FIGURE, sweep_file_names, sweep_files
from navrel.outputs.folder import changing, check_free
from navrel.outputs.manifest import written
from navrel.outputs.options import Options
from navrel.parameters.notebook import Notebook
from navrel.parameters.sweep_table import Sweep
from navrel.report.sweep_page import sweep_record
from navrel.stored.collection import stored_studies
from navrel.stored.files import SWEEP_MANIFEST, SWEEP_RECORD, figures_drawn, read_record
from navrel.wording import plural, row_list

_MOST_REMARKS = 20
_ROWS_KEPT = "The rows that had finished are kept: run the command again to resume."


def _due(jobs: list[Job], inputs: Inputs, folder: Path) -> list[Job]:
    """Return the rows that have no whole results yet, and say what they will replace."""
    finished = {job.label for job in jobs if inputs.is_finished(folder / job.label)}
    if others := [row for row in stored_rows(folder) if row.name not in finished]:
        rows = plural(len(others), "row")
        print_notes([f"this replaces {rows} of the sweep in {folder}; --name keeps sweeps apart"])
    due = [job for job in jobs if job.label not in finished]
    counts = f"{len(due)} of {len(jobs)} rows to run, {len(finished)} already finished"
    print(f"Sweeping {folder.name}: {counts}", flush=True)
    return due


def _run_rows(jobs: list[Job], folder: Path, allowance: Allowance) -> dict[str, str]:
    """Run the rows that are due, and return the failures' messages by label."""
    inputs = Inputs(jobs)
    failures = {}
    figures = {FIGURE: None}
    with running(_due(jobs, inputs, folder), allowance) as outcomes:
        for outcome in outcomes:
            if outcome.status != Status.DONE:
                failures[outcome.job.label] = outcome.message
                continue
            figures |= dict.fromkeys(figures_drawn(outcome.files))
            outcome.job.options.check_only(figures)
            files = inputs.stamped(outcome)
            with changing(folder.parent, _ROWS_KEPT) as change:
                if written(folder, SWEEP_MANIFEST):  # that table would describe this row falsely
                    change.publish(folder, {}, SWEEP_MANIFEST)
                change.publish(folder / outcome.job.label, files)
            print_notes(change.notes)
    return failures


def _print_remarks(kind: str, by_row: dict[str, list[str]]) -> None:
    """Print each remark once, with the rows that have it."""
    rows = defaultdict(list)
    for label, texts in by_row.items():
        for text in texts:
            rows[text].append(label)
    for text in list(rows)[:_MOST_REMARKS]:
        first, *others = rows[text]
        place = f"{first} and {len(others)} more" if others else first
        print(f"{kind}: {place}: {text}")
    if len(rows) > _MOST_REMARKS:
        print(f"{kind}: and {len(rows) - _MOST_REMARKS} more; see run.json in each row's folder")


def _publish(plan: Sweep, jobs: list[Job], failures: dict[str, str], folder: Path) -> None:
    """Write the sweep's table, its figure and the report, and say what the rows have to say."""
    out, notebook = folder.parent, jobs[0].notebook
    done = [job.label for job in jobs if job.label not in failures]
    records = {label: read_record(folder / label) for label in done}
    files = sweep_files(plan, jobs, folder, records, failures)
    files[SWEEP_RECORD] = sweep_record(notebook, [job.all_parameters() for job in jobs])
    with changing(out, _ROWS_KEPT) as change:
        change.publish(folder, files, SWEEP_MANIFEST)
        for stored in stored_rows(folder):
            # It belongs to a longer table, or holds other values than the row that failed.
            if stored.name not in records:
                change.publish(stored, {})
        publish_report(change, out, stored_studies(out))
    print_notes(change.notes)
    _print_remarks("note", {row: remarks(record) for row, record in records.items()})
    print(f"\n{len(done)} of {len(jobs)} rows done")
    _print_remarks("warning", {row: record.warnings for row, record in records.items()})
    print(f"Results: {folder / 'sweep.csv'}")
    print(f"Report:  {out / 'report' / folder.name / 'sweep.html'}", flush=True)


def run_sweep(
    notebook: Notebook,
    plan: Sweep,
    table: Path | None,
    out: Path,
    name: str,
    options: Options,
    allowance: Allowance,
) -> Status:
    """Run the rows that have no results yet in `out`/`name`, and return the exit status."""
    row_options = replace(options, document=False)
    jobs = [
        Job(f"row-{number:04}", notebook, row.values, row_options)
        for number, row in enumerate(plan.rows, 1)
    ]
    with claimed(out, {name: notebook}):
        check_free(out / name, [*sweep_file_names(options), SWEEP_RECORD], SWEEP_MANIFEST)
        check_free(out / "report", ["index.html"])
        print_notes(plan.notes)
        failures = _run_rows(jobs, out / name, allowance)
        if len(failures) < len(jobs):
            _publish(plan, jobs, failures, out / name)
        else:
            print("No row finished, so nothing was changed.", flush=True)
    for row, job in zip(plan.rows, jobs):
        if job.label in failures:
            place = f"{table}, {row_list([row.number])}" if table else job.label
            complain(f"{place} failed: {failures[job.label]}")
    return Status.FAILED if failures else Status.DONE
