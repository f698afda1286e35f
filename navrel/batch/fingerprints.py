"""Whether a sweep's row has to run: it must, unless its inputs and its files are as they were."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from navrel import paths
from navrel.batch.job import Job
from navrel.outputs.folder import written
from navrel.outputs.record import file_hash, rules_hashes, versions
from navrel.outputs.translation import catalogs
from navrel.parameters.notebook import Notebook

STAMP = ".fingerprint"


def _digest(state: object) -> str:
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()


def _code_hash(notebook: Notebook) -> str:
    """Hash the notebook, the modules beside it, and navrel with its data."""
    sources = [
        *notebook.path.parent.glob("*.py"),
        *paths.PACKAGE.rglob("*.py"),
        *paths.PACKAGE.rglob("*.toml"),
        *paths.PACKAGE.rglob("*.mplstyle"),
        *paths.PUBLISHED.glob("*"),
        *paths.NOTEBOOKS.glob("checks/*.py"),
    ]
    hashes = [file_hash(path) for path in sorted(sources) if path.is_file()]
    return _digest([hashlib.sha256(notebook.content).hexdigest(), hashes])


def fingerprints(notebook: Notebook, jobs: Sequence[Job], sweep: Path | None) -> dict[str, str]:
    """Return, by each job's label, a digest of all that its results depend on."""
    code = [_code_hash(notebook), rules_hashes({"sweep": sweep} if sweep else {})]

    @cache  # most rows name the same tables
    def table_hash(table: Path) -> list[object]:
        return [file_hash(table), rules_hashes({"table": table})]

    def fingerprint(job: Job) -> str:
        tables = {}
        if translation := catalogs.file_of(job.options.language):
            tables["--language"] = table_hash(translation)
        for name, value in job.all_parameters().items():
            with suppress(OSError, ValueError):  # any text may name a file that the notebook reads
                if isinstance(value, str):
                    tables[name] = table_hash(paths.find_table(value, notebook.path))
        return _digest(
            [
                code,
                job.parameters,
                tables,
                job.options.environment(),
                repr(job.options.sheets),
                versions(),
            ]
        )

    return {job.label: fingerprint(job) for job in jobs}


def _stamp(files: Mapping[str, bytes], fingerprint: str) -> bytes:
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    return "\n".join([_digest([fingerprint, hashes]), *sorted(files)]).encode()


def stamped(files: Mapping[str, bytes], fingerprint: str) -> dict[str, bytes]:
    """Return a row's files, with the stamp that vouches for them."""
    return {**files, STAMP: _stamp(files, fingerprint)}


def is_finished(folder: Path, fingerprint: str) -> bool:
    """Return whether the row ran with this fingerprint, and no file has changed since."""
    try:
        files = {name: (folder / name).read_bytes() for name in written(folder)}
    except OSError:
        return False
    return files.pop(STAMP, None) == _stamp(files, fingerprint)


def stored_rows(folder: Path) -> list[Path]:
    """Return the folders of the rows that sweeps have left in a study's folder."""
    rows = [path for path in folder.glob("row-*") if re.fullmatch(r"row-\d+", path.name)]
    return [row for row in rows if STAMP in written(row)]


def row_files(folder: Path) -> list[str]:
    """Return the names that the row's stamp gives, which stand in for a damaged manifest."""
    lines = written(folder, STAMP)
    if not lines or not re.fullmatch("[0-9a-f]{64}", lines[0]):
        return []
    return [STAMP, *lines[1:]]
