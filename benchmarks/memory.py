"""Peak memory of the largest process, at the defaults and at ten times the sample."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.commands import NAVREL
from navrel.inputs.notebook import read_notebook
from navrel.paths import built_in_studies

_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def _megabytes(*arguments: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        peak = subprocess.check_output(
            [sys.executable, "-c", _PEAK, NAVREL, *arguments, "--out", folder]
        )
    return int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6


def memory() -> Iterator[str]:
    yield "| Run | Peak at the defaults | At ten times the sample |\n|---|---|---|"
    yield f"| `navrel reproduce` | {_megabytes('reproduce'):.0f} MB | |"
    for name, path in built_in_studies().items():
        if samples := read_notebook(path).parameters.get("samples"):
            run = ("run", name, "--formats", "none", "-p", "samples")
            once, tenfold = (_megabytes(*run, str(factor * samples.default)) for factor in (1, 10))
            yield f"| `{name}` | {once:.0f} MB | {tenfold:.0f} MB |"
