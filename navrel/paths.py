"""Where the notebooks and data are: beside the package in a checkout, inside it in a wheel."""

import os
import re
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_BUNDLED = PACKAGE / "bundled"
ROOT = _BUNDLED if _BUNDLED.is_dir() else PACKAGE.parent
NOTEBOOKS = ROOT / "notebooks"
DATA = ROOT / "data"
PUBLISHED = DATA / "published"
REFERENCE = DATA / "reference"


def study_name(notebook: Path) -> str:
    """Return the study that a notebook holds: `03_backup.ipynb` holds `backup`."""
    return re.sub(r"^\d+_(?=.)", "", notebook.stem)


def built_in_studies() -> dict[str, Path]:
    """Return the notebook of each study that `navrel reproduce` runs, in order."""
    return {study_name(path): path for path in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb"))}


def commanded_study() -> str | None:
    """Return the name under which a navrel command runs this notebook, if one does."""
    return os.environ.get("NAVREL_STUDY")


def results_folder(study: str) -> Path:
    """Return the folder that a study writes its results to."""
    out = os.environ.get("NAVREL_OUT") or "runs"
    return Path(out, study).absolute()


def _is_papermill_output(notebook: Path) -> bool:
    return b'"papermill": {' in notebook.read_bytes()


def find_notebook(study: str) -> Path | None:
    """Find the running notebook, which neither Jupyter nor papermill reliably names."""
    if given := os.environ.get("NAVREL_NOTEBOOK"):
        return Path(given)
    # Jupyter gives a path from its own root, and starts the kernel in the notebook's folder.
    session_name = Path(os.environ.get("JPY_SESSION_NAME", "")).name
    session = Path(session_name)
    if session.suffix == ".ipynb" and session.is_file():
        return session.resolve()
    folders = Path("notebooks"), Path(), NOTEBOOKS
    named = [
        path
        for folder in folders
        for path in sorted(folder.glob("*.ipynb"))
        if study_name(path) == study
    ]
    if not named:
        return None
    # The file that papermill is writing may bear the study's name too; its source comes first.
    return min(named, key=_is_papermill_output).resolve()


def find_table(name: str, notebook: Path | None) -> Path:
    """Locate a table that a notebook names: beside it, in its project, or among navrel's data."""
    folders = [notebook.parent, notebook.parent.parent, ROOT] if notebook else [ROOT]
    for folder in folders:
        if (folder / name).exists():
            return folder / name
    return Path(name)


def file_or_example(name: str | Path) -> Path:
    """Return a path as it is given; `data/examples/...` is navrel's, unless it is here too."""
    path = Path(name)
    shipped = ROOT / path
    if shipped.parent == DATA / "examples" and not path.exists() and shipped.exists():
        return shipped
    return path


def write_whole(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, so that a full disk leaves what was there before."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
