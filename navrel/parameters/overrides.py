"""Parameters as the user gives them: a value in words, and `-p` pairs."""

from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.parameters.notebook import Notebook
from navrel.paths import file_or_example
from navrel.tables.values import Unreadable


def _as_path(name: str) -> Path:
    return Path(name).expanduser() if name.startswith("~/") else Path(name)


def _locate(name: str, folder: Path) -> Path | None:
    """Find a table beside the file that names it, or else in the current folder."""
    # A parameter file written on Windows may be used elsewhere.
    spellings = [_as_path(name), _as_path(name.replace("\\", "/"))]
    paths = [base / spelling for base in (folder, Path()) for spelling in spellings]
    try:
        paths += map(file_or_example, spellings)
        return next((path.resolve() for path in paths if path.is_file()), None)
    except OSError:  # such as a name that is too long
        return None


def convert_given(notebook: Notebook, name: str, value: Any, folder: Path) -> Any:
    """Convert one value; a table's path is looked up from `folder`, and made absolute."""
    parameter = notebook.parameters[name]
    value = parameter.convert(value)
    if parameter.table is None or value is None:
        return value
    if path := _locate(value, folder):
        return str(path)
    if value == parameter.default:  # the notebook finds its own default
        return value
    raise Unreadable(f"no such file: {value}")


def from_pairs(notebook: Notebook, pairs: list[list[str]]) -> dict[str, Any]:
    """Return the values of `-p NAME VALUE` options."""
    values: dict[str, Any] = {}
    for given, text in pairs:
        name = notebook.parameter(given).name
        if name in values:
            raise InputError(f"parameter {name}: given twice")
        try:
            values[name] = convert_given(notebook, name, text, Path())
        except Unreadable as cause:
            raise InputError(f"parameter {name}: {cause}") from None
    return values
