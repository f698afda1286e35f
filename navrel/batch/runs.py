"""`navrel reproduce` and `navrel run`: execute, publish, report."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from navrel.batch.claim import claimed
from navrel.batch.console import complain, print_columns, print_item, print_notes
from navrel.batch.job import Allowance, Job, Outcome, Status
from navrel.batch.runner import running
from navrel.ledger.published import settings
from navrel.outputs.folder import Change, changing, check_free, uninterrupted
from navrel.outputs.manifest import written
from navrel.outputs.options import FORMATS
from navrel.report import gallery
from navrel.report.scores import mismatches, scoreboard
from navrel.stored.collection import Stored, stored_studies
from navrel.stored.differences import differing_parameters
from navrel.stored.files import Damaged, Record, figures_drawn, read_record, read_summary
from navrel.stored.verify import verify_runs

_WHOLE_RUN_SUFFIXES = ("ipynb", "docx", "xlsx")


def _named_files(outcome: Outcome) -> dict[str, bytes]:
    """Return a run's files. Its notebook, Word file and workbook bear its folder's name."""
    files = dict(outcome.files)
    for suffix in _WHOLE_RUN_SUFFIXES:
        old = f"{outcome.job.notebook.name}.{suffix}"
        new = f"{outcome.job.label}.{suffix}"
        if old in files and new not in files:
            files[new] = files.pop(old)
    return files


def _earlier_records(jobs: Sequence[Job], out: Path) -> dict[Path, Record]:
    """Return the runs that these jobs will replace, and say which would lose figures."""
    records = {}
    for job in jobs:
        folder, options = out / job.label, job.options
        with suppress(Damaged):  # it has no run yet, or none that can be described
            records[folder] = read_record(folder)
        figures = [file for file in map(Path, written(folder)) if file.suffix[1:] in FORMATS]
        kept = [file for file in figures if options.wants(file.stem)]
        if len(kept) < len(figures) or {file.suffix[1:] for file in kept} - set(options.formats):
            print_notes([f"this run will drop figures from {folder}; --name or --out keeps them"])
    return records


def _what_was_replaced(old: Record, new: Record) -> str:
    if old.study != new.study:
        return f"a run of another study, {old.study}"
    changes = [
        f"{name} was {before}, and is {after}"
        for name, (before, after) in differing_parameters([old, new]).items()
        if name in old.parameters and name in new.parameters
    ]
    return f"a run with other parameters ({'; '.join(changes)})" if changes else ""


def remarks(record: Record) -> list[str]:
    """Return what a run has noted, and what could not change its answer."""
    notes = [note for note in record.notes if note not in record.warnings]
    made_up = "is an illustrative example, with made-up numbers"
    return [*notes, *(f"{name} {made_up}" for name in record.illustrative)]


def _faults(study: Stored, record: Record, reproducing: bool) -> list[str]:
    """Return what makes a finished study's run count as failed."""
    faults = mismatches(study.ledger)
    if reproducing:
        faults += [
            f"{study.name}: the simulation does not confirm {name}" for name in record.unconfirmed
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


def _publish(
    out: Path, results: Mapping[str, Mapping[str, bytes]], reproducing: bool
) -> list[Stored]:
    """Put the results, the gallery and the report in place, all or none; return these studies."""
    with changing(out) as change:
        for name, files in results.items():
            change.publish(out / name, files)
        studies = stored_studies(out)
        if _has_gallery(out, reproducing):
            change.publish(out, gallery.gallery_files(out, studies))
        publish_report(change, out, studies)
    print_notes(change.notes)
    return [study for study in studies if study.name in results]


def _print_summary(study: Stored, record: Record) -> None:
    """Print the headline numbers. One that this run does not have stays in summary.csv alone."""
    lines = [
        (name, f"{value:.6g}", unit, record.labels.get(name, ""))
        for name, value, unit in read_summary(study.folder)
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


def _tell_run(study: Stored, record: Record) -> None:
    """Print the answer, with what could change it; then the rest, and where the files are."""
    print()
    for sentence in record.conclusions[:1]:
        print_item(sentence)
    _print_remarks("warning", study.name, record.warnings)
    for sentence in record.conclusions[1:]:
        print_item(sentence)
    _print_summary(study, record)
    _print_scoreboard([study])
    print()
    _print_remarks("note", study.name, remarks(record))
    if "brief.pdf" in study.files:
        print(f"Brief:   {study.folder / 'brief.pdf'}")
    print(f"Results: {study.folder}")


def _tell_reproduction(done: list[Stored], records: dict[str, Record], out: Path) -> None:
    for name, record in records.items():
        _print_remarks("note", name, [note for note in record.notes if note not in record.warnings])
    _print_scoreboard(done)
    print()
    for name, record in records.items():
        _print_remarks("warning", name, record.warnings)
    print(f"Results: {out}")


def _tell(done: list[Stored], out: Path, reproducing: bool) -> list[str]:
    """Print what the studies found, and return their faults."""
    records = {study.name: read_record(study.folder) for study in done}
    if reproducing:
        _tell_reproduction(done, records, out)
    else:
        _tell_run(done[0], records[done[0].name])
    print(f"Report:  {out / 'report' / 'index.html'}", flush=True)
    return [fault for study in done for fault in _faults(study, records[study.name], reproducing)]


def _is_verified(done: list[Stored], out: Path) -> bool:
    verdict = verify_runs([study.folder for study in done])
    advice = f" `navrel verify {out}` names them." if verdict.differences else ""
    print(verdict.sentence() + advice, flush=True)
    return verdict.passed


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
    with claimed(out, {job.label: job.notebook for job in jobs}):
        _check_places(jobs, out, reproducing)
        earlier = _earlier_records(jobs, out)
        print(f"Running {', '.join(job.label for job in jobs)}", flush=True)
        with running(jobs, allowance) as outcomes:
            with uninterrupted():  # an import that is cut short fails with a traceback
                import navrel.report.book  # noqa: F401  (now, while there is only waiting to do)
            for outcome in outcomes:
                if outcome.status == Status.DONE:
                    results[outcome.job.label] = _named_files(outcome)
                else:
                    complain(f"{outcome.job.label}: {outcome.message}")
                    status = max(status, outcome.status)
        if not results:
            return status
        if len(results) == len(jobs):  # a run that failed might have had the figure
            drawn = [name for files in results.values() for name in figures_drawn(files)]
            jobs[0].options.check_only(drawn)
        done = _publish(out, results, reproducing)
        for folder, record in earlier.items():
            if replaced := _what_was_replaced(record, read_record(folder)):
                print_notes([f"this replaces {replaced} in {folder}; --name keeps runs apart"])
        for fault in _tell(done, out, reproducing):
            complain(fault)
            status = max(status, Status.FAILED)
        if reproducing and not _is_verified(done, out):
            status = max(status, Status.FAILED)
    return status
