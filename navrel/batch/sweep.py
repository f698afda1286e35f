"""`navrel sweep`: one run for each row of a table, joined into sweep.csv."""

import hashlib
import json
import re
from collections.abc import Callable
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from navrel import paths
from navrel.batch.console import complain
from navrel.batch.runner import Allowance, run_jobs
from navrel.batch.worker import Job
from navrel.inputs.notebook import Notebook
from navrel.inputs.sweep import SweepRow, read_sweep
from navrel.outputs.folder import check_free, publish, written
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv
from navrel.outputs.record import file_hash, versions
from navrel.report.collection import read_summary

_MANIFEST = ".navrel-sweep"  # `navrel run` may keep its own files in the same folder
_STAMP = ".fingerprint"
_MOST_PANELS = 9


def _code_hash(notebook: Notebook) -> str:
    """Hash the notebook, the modules beside it, and navrel itself."""
    sources = [
        notebook.path,
        *sorted(notebook.path.parent.glob("*.py")),
        *sorted(paths.PACKAGE.rglob("*.py")),
    ]
    return hashlib.sha256("".join(map(file_hash, sources)).encode()).hexdigest()


def _fingerprint(job: Job, code: str, table_hash: Callable[[Path], str]) -> bytes:
    """Return a digest of all that a row's results depend on."""
    tables = {}
    for name, value in job.all_parameters().items():
        with suppress(OSError, ValueError):  # any text may name a file that the notebook reads
            if isinstance(value, str):
                tables[name] = table_hash(paths.find_table(value, job.notebook.path))
    state = [code, job.parameters, tables, job.options.environment(), versions()]
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest().encode()


def _is_finished(folder: Path, fingerprint: bytes) -> bool:
    names = written(folder)
    whole = _STAMP in names and all((folder / name).is_file() for name in names)
    return whole and (folder / _STAMP).read_bytes() == fingerprint


def _shown(value: Any, is_table: bool) -> Any:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return Path(value).name if is_table and value else value


def _join(
    rows: list[SweepRow], jobs: list[Job], varied: list[str], folder: Path, failures: dict[str, str]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return each row beside its summary, and the units of the summary's columns."""
    lines, units = [], {}
    for row, job in zip(rows, jobs):
        declared, values = job.notebook.parameters, job.all_parameters()
        line = {name: _shown(values[name], declared[name].table is not None) for name in varied}
        line |= row.labels
        summary = [] if job.label in failures else read_summary(folder / job.label)
        for quantity, value, unit in summary:
            name = quantity + "_result" * (quantity in line)
            line[name], units[name] = value, unit
        lines.append(line)
    table = pd.DataFrame(lines, dtype=object)
    outcome = {
        "status": ["failed" if job.label in failures else "ok" for job in jobs],
        "error": [failures.get(job.label, "") for job in jobs],
        "folder": [job.label for job in jobs],
    }
    return table.assign(
        **{name + "_sweep" * (name in table): values for name, values in outcome.items()}
    ), units


def _plot(
    table: pd.DataFrame,
    varied: list[str],
    units: dict[str, str],
    notebook: Notebook,
    options: Options,
) -> dict[str, bytes]:
    from navrel.outputs.figures import render, settle
    from navrel.plots._style import canvas
    from navrel.plots._sweep import sweep_panels

    moving = [name for name in units if table[name].nunique() > 1] or list(units)
    quantities = {name: units[name] for name in moving[:_MOST_PANELS]}
    if not quantities or not options.formats:
        return {}
    factors = {name: notebook.parameters[name].unit for name in varied}
    with canvas(options.style, "wide", 4 + 18 * -(-len(quantities) // 2)) as figure:
        sweep_panels(figure, table, factors, quantities)
        settle(figure)
        return {f"sweep.{kind}": render(figure, kind, options.dpi) for kind in options.formats}


def sweep(
    notebook: Notebook,
    path: Path,
    common: dict[str, Any],
    out: Path,
    options: Options,
    allowance: Allowance,
) -> int:
    """Run the rows that have no results yet, and return the exit status."""
    rows, varied, notes = read_sweep(notebook, path, common)
    folder, code = out / notebook.name, _code_hash(notebook)
    check_free(folder, [f"sweep.{kind}" for kind in ("csv", *options.formats)], _MANIFEST)
    for note in notes:
        print(f"note: {note}")
    jobs = [Job(f"row-{n:04}", notebook, row.values, options) for n, row in enumerate(rows, 1)]
    table_hash = cache(file_hash)  # most rows name the same tables
    fingerprints = {job.label: _fingerprint(job, code, table_hash) for job in jobs}
    due = [job for job in jobs if not _is_finished(folder / job.label, fingerprints[job.label])]
    print(
        f"Sweeping {notebook.name}: {len(due)} of {len(jobs)} rows to run, {len(jobs) - len(due)} "
        "already finished",
        flush=True,
    )
    failures = {}
    with closing(run_jobs(due, allowance)) as outcomes:
        for outcome in outcomes:
            label = outcome.job.label
            if outcome.status:
                failures[label] = outcome.message
            else:
                publish(folder / label, outcome.files() | {_STAMP: fingerprints[label]})
    row_notes: dict[str, str] = {}  # each note, with the first row that has it
    for label in [job.label for job in jobs if job.label not in failures]:
        for note in json.loads((folder / label / "run.json").read_bytes())["notes"]:
            row_notes.setdefault(note, label)
    for note, label in list(row_notes.items())[:20]:
        print(f"note: {label}: {note}")
    table, units = _join(rows, jobs, varied, folder, failures)
    files = {"sweep.csv": to_csv(list(table), table.itertuples(index=False, name=None))}
    publish(folder, files | _plot(table, varied, units, notebook, options), _MANIFEST)
    for stale in folder.iterdir():  # rows of an earlier, longer table
        if (
            re.fullmatch(r"row-\d+", stale.name)
            and stale.name not in fingerprints
            and _STAMP in written(stale)
        ):
            publish(stale, {})
            with suppress(OSError):
                stale.rmdir()
    print(
        f"\n{len(jobs) - len(failures)} of {len(jobs)} rows done\nResults: {folder / 'sweep.csv'}",
        flush=True,
    )
    for row, job in zip(rows, jobs):
        if job.label in failures:
            complain(f"{path}, row {row.number} failed: {failures[job.label]}")
    return int(bool(failures))
