"""Where the notebooks and data are: beside the package in a checkout, inside it in a wheel."""

import os
import re
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
NOTEBOOKS = ROOT / "notebooks"
DATA = ROOT / "data"
PUBLISHED = DATA / "published"


def study_name(notebook: Path) -> str:
    """Return the study that a notebook holds: `03_backup.ipynb` holds `backup`."""
    return re.sub(r"^\d+_(?=.)", "", notebook.stem)


def built_in_studies() -> dict[str, Path]:
    """Return the notebook of each study that `navrel reproduce` runs, in order."""
    return {study_name(path): path for path in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb"))}


def find_notebook(study: str) -> Path | None:
    """Find the running notebook, which neither Jupyter nor papermill reliably names."""
    if given := os.environ.get("NAVREL_NOTEBOOK"):
        return Path(given)
    session = Path(Path(os.environ.get("JPY_SESSION_NAME", "")).name)
    if session.suffix == ".ipynb" and session.is_file():
        return session.resolve()
    folders = Path("notebooks"), Path(), NOTEBOOKS
    named = [
        path
        for folder in folders
        for path in sorted(folder.glob("*.ipynb"))
        if study_name(path) == study
    ]
    # The file that papermill is writing may bear the study's name too; its source comes first.
    return (
        min(named, key=lambda path: b'"papermill": {' in path.read_bytes()).resolve()
        if named
        else None
    )


def find_table(name: str, notebook: Path | None) -> Path:
    """Locate a table that a notebook names: beside it, in its project, or among navrel's data."""
    folders = [*([notebook.parent, notebook.parent.parent] if notebook else []), ROOT]
    return next((folder / name for folder in folders if (folder / name).exists()), Path(name))


def find_companion(name: str, notebook: Path | None) -> Path | None:
    """Locate a notebook's words or checks, such as `words/backup.toml`: beside it, or built in."""
    folders = [notebook.parent, NOTEBOOKS] if notebook else [NOTEBOOKS]
    return next((folder / name for folder in folders if (folder / name).is_file()), None)
