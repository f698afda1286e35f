"""What a command does about `--only`: refuse a wrong name before any result is replaced."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from navrel.batch.job import Allowance, Job, Status
from navrel.batch.runner import running
from navrel.outputs.folder import written
from navrel.outputs.only import SWEEP_FIGURE, check_names, declared_figures
from navrel.outputs.options import FORMATS


def _declared(jobs: Sequence[Job]) -> list[str] | None:
    names = []
    for job in jobs:
        declared = declared_figures(job.notebook.code())
        if declared is None:
            return None
        names += declared
    return names


def _drawn(runs: Iterable[Mapping[str, bytes]]) -> list[str]:
    return [name for files in runs for name in json.loads(files["run.json"]).get("figures", [])]


def check_before(jobs: Sequence[Job], out: Path) -> None:
    """Refuse a name that the notebooks cannot have, and say which figures are about to go."""
    options = jobs[0].options
    if not options.only:
        return
    if declared := _declared(jobs):
        check_names(options.only, declared)
    for job in jobs:
        files = map(Path, written(out / job.label))
        stored = {file.stem for file in files if file.suffix.removeprefix(".") in FORMATS}
        if not all(map(options.wants, stored)):
            print(
                f"note: {out / job.label} has other figures, which a run with --only does not "
                "keep; --name or --out keeps both runs",
                flush=True,
            )


def check_after(jobs: Sequence[Job], runs: Mapping[str, Mapping[str, bytes]]) -> None:
    """Refuse a name that none of the runs drew. A run that failed might have drawn it."""
    if jobs[0].options.only and len(runs) == len(jobs):
        check_names(jobs[0].options.only, _drawn(runs.values()))


def check_sweep(jobs: Sequence[Job], allowance: Allowance) -> None:
    """Refuse a wrong name. If only a run can tell the names, first try two rows without saving."""
    options = jobs[0].options
    if not options.only:
        return
    declared = _declared(jobs[:1])
    names = [SWEEP_FIGURE, *(declared or [])]
    if declared is None and options.only != (SWEEP_FIGURE,):
        # The first and the last row, which are apt to differ most.
        trials = {
            job.label: replace(job, options=replace(options, formats=()))
            for job in (jobs[0], jobs[-1])
        }
        with running(list(trials.values()), allowance) as outcomes:
            runs = [outcome.files() for outcome in outcomes if outcome.status == Status.DONE]
        if not runs:
            return
        names += _drawn(runs)
    check_names(options.only, names)
