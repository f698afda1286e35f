"""A sweep's own files: each row beside its summary, as a table and as a figure."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from navrel.batch.job import Job
from navrel.language import translated
from navrel.outputs.options import Options
from navrel.outputs.plain import to_csv
from navrel.parameters.sweep_table import Sweep
from navrel.stored.files import Record, read_summary

FIGURE = "sweep"
_MOST_PANELS = 9


def _given(job: Job, name: str) -> Any:
    """Return a parameter's value as a cell of the table shows it."""
    value = job.all_parameters()[name]
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    if value and job.notebook.parameters[name].table is not None:
        return Path(value).name
    return value


def _join(
    plan: Sweep, jobs: list[Job], folder: Path, failures: dict[str, str]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return each row beside its summary, and the units of the summary's columns."""
    lines = []
    units = {}
    for row, job in zip(plan.rows, jobs):
        line = {name: _given(job, name) for name in plan.varied} | row.labels
        summary = [] if job.label in failures else read_summary(folder / job.label)
        for quantity, value, unit in summary:
            name = f"{quantity}_result" if quantity in line else quantity
            line[name] = value
            units[name] = unit
        lines.append(line)
    table = pd.DataFrame(lines, dtype=object)
    outcome = {
        "status": ["failed" if job.label in failures else "ok" for job in jobs],
        "error": [failures.get(job.label, "") for job in jobs],
        "folder": [job.label for job in jobs],
    }
    for name, cells in outcome.items():
        heading = f"{name}_sweep" if name in table else name
        table[heading] = cells
    return table, units


def _csv(table: pd.DataFrame) -> bytes:
    return to_csv(list(table), table.itertuples(index=False, name=None))


def _labels(records: dict[str, Record], units: dict[str, str]) -> dict[str, str]:
    labels: dict[str, str] = {}
    for record in records.values():
        labels |= {name: translated(label) for name, label in record.labels.items()}
    for name, words in list(labels.items()):
        if f"{name}_result" in units:
            labels.setdefault(f"{name}_result", words)
    return labels


def _plot(
    table: pd.DataFrame,
    factors: dict[str, str],
    units: dict[str, str],
    labels: dict[str, str],
    options: Options,
) -> dict[str, bytes]:
    moving = [name for name in units if table[name].nunique() > 1] or list(units)
    quantities = {name: units[name] for name in moving[:_MOST_PANELS]}
    if not quantities or not options.formats or not options.wants(FIGURE):
        return {}
    from navrel.outputs.figures import render_all
    from navrel.plots.finishing import finish, fit_notes
    from navrel.plots.style import canvas
    from navrel.plots.sweep import sweep_panels
    from navrel.plots.values import figure_values

    with canvas(options.sheets, "wide", millimetres=options.width) as figure:
        sweep_panels(figure, table, factors, quantities, labels)
        values = figure_values(figure)
        finish(figure)
        files = {f"sweep.{kind}": content for kind, content in render_all(figure, options).items()}
        for note in fit_notes(figure, FIGURE, options.is_custom):
            print(f"note: {note}")
    if not values.empty:
        files["sweep.data.csv"] = _csv(values)
    return files


def sweep_file_names(options: Options) -> list[str]:
    """Return the names that `sweep_files` may use."""
    names = ["sweep.csv", *(f"sweep.{kind}" for kind in options.formats)]
    if options.formats:
        names.append("sweep.data.csv")
    return names


def sweep_files(
    plan: Sweep, jobs: list[Job], folder: Path, records: dict[str, Record], failures: dict[str, str]
) -> dict[str, bytes]:
    """Return the files by name. `records` and `failures` hold the rows, by their jobs' labels."""
    table, units = _join(plan, jobs, folder, failures)
    factors = {name: jobs[0].notebook.parameters[name].unit for name in plan.varied}
    figure = _plot(table, factors, units, _labels(records, units), jobs[0].options)
    return {"sweep.csv": _csv(table), **figure}
