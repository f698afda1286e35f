"""`navrel sweep`: one run for each row of a table."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from navrel.batch import only
from navrel.batch.account import Account, read_account
from navrel.batch.claim import claimed
from navrel.batch.console import complain
from navrel.batch.fingerprints import fingerprints, is_finished, row_files, stamped, stored_rows
from navrel.batch.job import Allowance, Job, Status
from navrel.batch.runner import running
from navrel.batch.runs import publish_report
from navrel.batch.sweep_results import sweep_file_names, sweep_files
from navrel.outputs.folder import changing, check_free, written
from navrel.outputs.options import Options
from navrel.parameters.notebook import Notebook
from navrel.parameters.sweep_table import Sweep
from navrel.report.collection import stored_studies
from navrel.report.sweep_page import MANIFEST, RECORD, sweep_record
from navrel.wording import row_list

_MOST_REMARKS = 20
_ROWS_KEPT = "The rows that had finished are kept: run the command again to resume."


def _run_rows(
    jobs: list[Job], marks: dict[str, str], notebook: Notebook, folder: Path, allowance: Allowance
) -> dict[str, str]:
    """Run the rows that have no whole results yet; return the failures' messages by label."""
    due = [job for job in jobs if not is_finished(folder / job.label, marks[job.label])]
    counts = f"{len(due)} of {len(jobs)} rows to run, {len(jobs) - len(due)} already finished"
    print(f"Sweeping {notebook.name}: {counts}", flush=True)
    failures = {}
    with running(due, allowance) as outcomes:
        for outcome in outcomes:
            label = outcome.job.label
            if outcome.status != Status.DONE:
                failures[label] = outcome.message
                continue
            with changing(folder.parent, _ROWS_KEPT) as change:
                if written(folder, MANIFEST):  # the earlier table would describe this row falsely
                    change.publish(folder, {}, MANIFEST)
                files = stamped(outcome.files(), marks[label])
                change.publish(folder / label, files, also=row_files(folder / label))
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


def _tell(plan: Sweep, accounts: dict[str, Account], folder: Path) -> None:
    _print_remarks("note", {row: [*each.notes, *each.examples] for row, each in accounts.items()})
    print(f"\n{len(accounts)} of {len(plan.rows)} rows done")
    _print_remarks("warning", {row: each.warnings for row, each in accounts.items()})
    print(f"Results: {folder / 'sweep.csv'}")
    print(f"Report:  {folder.parent / 'report' / folder.name / 'sweep.html'}", flush=True)


def run_sweep(
    notebook: Notebook,
    plan: Sweep,
    table: Path | None,
    out: Path,
    options: Options,
    allowance: Allowance,
) -> Status:
    """Run the rows that have no results yet, and return the exit status."""
    folder = out / notebook.name
    row_options = replace(options, document=False)
    jobs = [
        Job(f"row-{number:04}", notebook, row.values, row_options)
        for number, row in enumerate(plan.rows, 1)
    ]
    only.check_sweep(jobs, allowance)
    with claimed(out, {notebook.name: notebook}):
        check_free(folder, [*sweep_file_names(options), RECORD], MANIFEST)
        check_free(out / "report", ["index.html"])
        for note in plan.notes:
            print(f"note: {note}")
        marks = fingerprints(notebook, jobs, table)
        failures = _run_rows(jobs, marks, notebook, folder, allowance)
        done = [job.label for job in jobs if job.label not in failures]
        accounts = {label: read_account(folder / label) for label in done}
        files = sweep_files(notebook, plan, jobs, accounts, failures, options)
        given = [job.all_parameters() for job in jobs]
        files[RECORD] = sweep_record(notebook, given)
        with changing(out, _ROWS_KEPT) as change:
            change.publish(folder, files, MANIFEST)
            for stored in stored_rows(folder):
                # It belongs to a longer table, or holds other values than the row that failed.
                if stored.name not in accounts:
                    change.publish(stored, {})
            publish_report(change, out, stored_studies(out))
    _tell(plan, accounts, folder)
    for row, job in zip(plan.rows, jobs):
        if job.label in failures:
            place = f"{table}, {row_list([row.number])}" if table else job.label
            complain(f"{place} failed: {failures[job.label]}")
    return Status.FAILED if failures else Status.DONE
