"""Peak memory of a command and of its largest kernel."""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from benchmarks.timing import quietly
from navrel.parameters.notebook import read_notebook
from navrel.paths import built_in_studies

LIMIT = 500  # MB, for each process
# A process that has been waited for counts among the children, with its own children in turn.
_MEASURED = """
import resource, sys
from navrel.cli import main
status = main()
for who in resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN:
    print(resource.getrusage(who).ru_maxrss)
sys.exit(status)
"""


@dataclass(frozen=True)
class Peak:
    """Megabytes resident in the command, and in the largest of the processes that it started."""

    work: str
    command: float
    kernel: float

    @property
    def met(self) -> bool:
        return max(self.command, self.kernel) < LIMIT

    def __str__(self) -> str:
        met = "yes" if self.met else "NO"
        return f"| {self.work} | {self.command:.0f} MB | {self.kernel:.0f} MB | {met} |"


def peak(work: str, arguments: Sequence[str], folder: str) -> Peak:
    """Run a `navrel` command in `folder`."""
    # A process starts with its parent's peak, so a small shell stands between the two.
    command = ["sh", "-c", '"$@"; exit $?', "sh", sys.executable, "-c", _MEASURED, *arguments]
    unit = 1 if sys.platform == "darwin" else 1024
    sizes = quietly(command, cwd=folder).split()[-2:]
    return Peak(work, *(int(size) * unit / 1e6 for size in sizes))


def highest(peaks: Sequence[Peak]) -> Peak:
    """Return one row for the repeats of a run."""
    return Peak(peaks[0].work, max(p.command for p in peaks), max(p.kernel for p in peaks))


def _runs(studies: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    if "exact_chart" in studies:
        arguments = ["run", "exact_chart", "--style", "journal", "--out", "journal"]
        yield "`exact_chart --style journal`: A4 at 600 dpi", arguments
    for name in studies:
        if samples := read_notebook(built_in_studies()[name]).parameters.get("samples"):
            tenfold = ["-p", "samples", str(10 * samples.default), "--formats", "none"]
            yield f"`{name}`, ten times the sample", ["run", name, *tenfold, "--out", name]


def memory(studies: Sequence[str]) -> Iterator[Peak]:
    """Measure the largest single runs. Nothing is timed here, so two run at once."""
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        yield from pool.map(lambda run: peak(*run, folder), _runs(studies))
