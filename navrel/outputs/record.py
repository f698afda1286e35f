"""run.json: what a run was given, and what it ran on."""

import hashlib
import json
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from navrel.outputs.options import Options
from navrel.tables.rules import rules_path

FORMAT = 1
_PACKAGES = ("navrel", "numpy", "scipy", "pandas", "statsmodels", "matplotlib", "papermill")


def file_hash(path: Path) -> str:
    """Return the SHA-256 of a file."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def rules_hashes(tables: Mapping[str, Path]) -> dict[str, str]:
    """Return the SHA-256 of the rules file of each table that has one."""
    files = {name: rules_path(table) for name, table in tables.items()}
    return {name: file_hash(file) for name, file in files.items() if file.is_file()}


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
