"""`navrel sweep`: one run for each row of a table, joined into sweep.csv."""

import json
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from navrel.batch.claim import claimed
from navrel.batch.console import complain
from navrel.batch.job import Allowance, Job
from navrel.batch.remarks import Remarks, read_remarks
from navrel.batch.rows import fingerprints, is_finished, row_files, stamped, stored_rows
from navrel.batch.runner import running
from navrel.outputs.folder import changing, check_free, written
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv
from navrel.parameters.notebook import Notebook
from navrel.parameters.sweep_table import Sweep, read_sweep

_MANIFEST = ".navrel-sweep"  # `navrel run` may keep its own files in the same folder
_MOST_PANELS = 9
_MOST_REMARKS = 20
_ROWS_KEPT = "The rows that had finished are kept: run the command again to resume."


def _shown(value: Any, is_table: bool) -> Any:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return Path(value).name if is_table and value else value


def _join(
    plan: Sweep, jobs: list[Job], remarks: dict[str, Remarks], failures: dict[str, str]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return each row beside its summary, and the units of the summary's columns."""
    lines, units = [], {}
    for row, job in zip(plan.rows, jobs):
        declared, values = job.notebook.parameters, job.all_parameters()
        line = {
            name: _shown(values[name], declared[name].table is not None) for name in plan.varied
        }
        line |= row.labels
        summary = [] if job.label in failures else remarks[job.label].summary
        for quantity, value, unit in summary:
            name = f"{quantity}_result" if quantity in line else quantity
            line[name], units[name] = value, unit
        lines.append(line)
    table = pd.DataFrame(lines, dtype=object)
    outcome = {
        "status": ["failed" if job.label in failures else "ok" for job in jobs],
        "error": [failures.get(job.label, "") for job in jobs],
        "folder": [job.label for job in jobs],
    }
    named = {f"{name}_sweep" if name in table else name: each for name, each in outcome.items()}
    return table.assign(**named), units


def _csv(table: pd.DataFrame) -> bytes:
    return to_csv(list(table), table.itertuples(index=False, name=None))


def _plot(
    table: pd.DataFrame,
    factors: dict[str, str],
    units: dict[str, str],
    labels: dict[str, str],
    options: Options,
) -> dict[str, bytes]:
    moving = [name for name in units if table[name].nunique() > 1] or list(units)
    quantities = {name: units[name] for name in moving[:_MOST_PANELS]}
    if not quantities or not options.formats:
        return {}
    from navrel.outputs.figures import render
    from navrel.plots.framing import canvas, figure_values, sweep_panels

    with canvas(options.style, "wide", None) as figure:
        sweep_panels(figure, table, factors, quantities, labels)
        files = {f"sweep.{kind}": render(figure, kind, options.dpi) for kind in options.formats}
        values = figure_values(figure)
    return files if values.empty else files | {"sweep.data.csv": _csv(values)}


def _run_rows(
    jobs: list[Job], notebook: Notebook, folder: Path, allowance: Allowance
) -> dict[str, str]:
    """Run the rows that have no whole results yet; return the failures' messages by label."""
    marks = fingerprints(notebook, jobs)
    due = [job for job in jobs if not is_finished(folder / job.label, marks[job.label])]
    print(
        f"Sweeping {notebook.name}: {len(due)} of {len(jobs)} rows to run, {len(jobs) - len(due)} "
        "already finished",
        flush=True,
    )
    failures = {}
    with running(due, allowance) as outcomes:
        for outcome in outcomes:
            label = outcome.job.label
            if outcome.status:
                failures[label] = outcome.message
                continue
            with changing(folder.parent, _ROWS_KEPT) as change:
                if written(folder, _MANIFEST):  # the earlier table would describe this row falsely
                    change.publish(folder, {}, _MANIFEST)
                files = stamped(outcome.files(), marks[label])
                change.publish(folder / label, files, also=row_files(folder / label))
    return failures


def _print_remarks(kind: str, by_row: dict[str, list[str]]) -> None:
    """Print each remark once, with the rows that have it."""
    rows = defaultdict(list)
    for label, texts in by_row.items():
        for text in texts:
            rows[text].append(label)
    for text, (first, *others) in list(rows.items())[:_MOST_REMARKS]:
        print(f"{kind}: {first}{f' and {len(others)} more' if others else ''}: {text}")
    if len(rows) > _MOST_REMARKS:
        print(f"{kind}: and {len(rows) - _MOST_REMARKS} more; see run.json in each row's folder")


def _labels(remarks: dict[str, Remarks], units: dict[str, str]) -> dict[str, str]:
    labels = {name: words for each in remarks.values() for name, words in each.labels.items()}
    return {f"{name}_result": labels[name] for name in labels if f"{name}_result" in units} | labels


def sweep(
    notebook: Notebook,
    path: Path,
    common: dict[str, Any],
    out: Path,
    options: Options,
    allowance: Allowance,
) -> int:
    """Run the rows that have no results yet, and return the exit status."""
    plan = read_sweep(notebook, path, common)
    folder, for_rows = out / notebook.name, replace(options, document=False)
    jobs = [Job(f"row-{n:04}", notebook, r.values, for_rows) for n, r in enumerate(plan.rows, 1)]
    with claimed(out, [notebook]):
        kinds = ["csv", *options.formats, *(["data.csv"] if options.formats else [])]
        check_free(folder, [f"sweep.{kind}" for kind in kinds], _MANIFEST)
        for note in plan.notes:
            print(f"note: {note}")
        failures = _run_rows(jobs, notebook, folder, allowance)
        done = [job.label for job in jobs if job.label not in failures]
        remarks = {label: read_remarks(folder / label) for label in done}
        table, units = _join(plan, jobs, remarks, failures)
        factors = {name: notebook.parameters[name].unit for name in plan.varied}
        plot = _plot(table, factors, units, _labels(remarks, units), options)
        with changing(out, _ROWS_KEPT) as change:
            change.publish(folder, {"sweep.csv": _csv(table)} | plot, _MANIFEST)
            for row in stored_rows(folder):
                if row.name not in remarks:  # of a longer table, or other than the row that failed
                    change.publish(row, {})
    _print_remarks("note", {row: [*each.notes, *each.examples] for row, each in remarks.items()})
    print(f"\n{len(done)} of {len(jobs)} rows done")
    for warning in plan.warnings:
        print(f"warning: {warning}")
    _print_remarks("warning", {row: each.warnings for row, each in remarks.items()})
    print(f"Results: {folder / 'sweep.csv'}", flush=True)
    for line, job in zip(plan.rows, jobs):
        if job.label in failures:
            complain(f"{path}, row {line.number} failed: {failures[job.label]}")
    return int(bool(failures))
