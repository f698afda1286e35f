"""run.json: what a run was given, and what it ran on."""

import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from typing import Any

from navrel.outputs.options import Options

FORMAT = 1
_PACKAGES = ("navrel", "numpy", "scipy", "pandas", "statsmodels", "matplotlib", "papermill")


@cache  # a sweep asks for each of its rows, and each answer searches the installed packages
def versions() -> dict[str, str]:
    """Return the versions of Python and of the packages that results depend on."""
    packages = {name: version(name) for name in _PACKAGES}
    return {"python": platform.python_version(), **packages}


def run_record(
    study: str,
    parameters: Mapping[str, Any],
    options: Options,
    inputs: Mapping[str, str] | None = None,
    **account: Any,
) -> bytes:
    """Return the content of run.json. It holds no date, so that equal runs give equal files.

    `account` is what a Study has to say of the run: its notes, warnings, conclusions and labels.
    """
    record = {
        "format": FORMAT,
        "study": study,
        "parameters": parameters,
        "seed": parameters.get("seed"),
        "inputs": inputs or {},
        "rules": {},
        "options": options.recorded(),
        "versions": versions(),
        "illustrative": [],
        "notes": [],
        "unconfirmed": [],
        **account,
    }
    return (json.dumps(record, indent=2, default=str) + "\n").encode()
