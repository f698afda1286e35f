"""Parameters as the user gives them: `-p` pairs and parameter files."""

from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.parameters.notebook import Notebook
from navrel.tables.files.text import decode, read_bytes
from navrel.tables.lexicon.values import Unreadable


def _locate(name: str, folder: Path) -> str:
    """Make a table's path absolute: beside the file that names it, or in the current folder."""
    # A parameter file written on Windows may be used elsewhere.
    spellings = [
        Path(text).expanduser() if text.startswith("~/") else Path(text)
        for text in (name, name.replace("\\", "/"))
    ]
    for path in [base / spelling for base in (folder, Path()) for spelling in spellings]:
        try:
            if path.is_file():
                return str(path.resolve())
        except OSError:
            break
    raise Unreadable(f"no such file: {name}")


def convert_given(
    notebook: Notebook, name: str, value: Any, folder: Path, mark: str | None = ""
) -> Any:
    """Convert one value; a table's path is looked up from `folder`."""
    parameter = notebook.parameters[name]
    value = parameter.convert(value, mark)
    if parameter.table is None or value is None:
        return value
    try:
        return _locate(value, folder)
    except Unreadable:
        if value == parameter.default:  # the notebook finds its own default
            return value
        raise


def from_pairs(notebook: Notebook, pairs: list[list[str]]) -> dict[str, Any]:
    """Return the values of `-p NAME VALUE` options."""
    values: dict[str, Any] = {}
    for given, text in pairs:
        name = notebook.parameter(given).name
        try:
            if name in values:
                raise Unreadable("given twice")
            values[name] = convert_given(notebook, name, text, Path())
        except Unreadable as cause:
            raise InputError(f"parameter {name}: {cause}") from None
    return values


def from_file(notebook: Notebook, path: Path) -> dict[str, Any]:
    """Return the values of a YAML or JSON file of `name: value` lines."""
    import yaml

    data = read_bytes(path)
    text = decode(data, path)[0].expandtabs(2).replace("\xa0", " ") if data.strip() else ""
    try:
        # Nodes, not values: YAML's own typing reads 1e-5 as text, and `no` as false.
        root = yaml.compose(text, yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        raise InputError(
            f"{path}{place}: not valid YAML ({getattr(error, 'problem', 'unreadable')})"
        ) from None
    if root is not None and not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path}: expected one `name: value` on each line")
    values: dict[str, Any] = {}
    for name_node, node in root.value if root else ():
        place = f"{path}, line {name_node.start_mark.line + 1}"
        try:
            parameter = notebook.parameter(str(name_node.value))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if isinstance(node, yaml.ScalarNode):
            value = None if node.tag.endswith(":null") else node.value
        elif parameter.kind.startswith("list[") and not node.flow_style:
            value = [
                item.value if isinstance(item, yaml.ScalarNode) else "…" for item in node.value
            ]
        else:  # as typed, so that [0,85; 0,75] keeps its decimal commas
            value = " " * node.start_mark.column + text[node.start_mark.index : node.end_mark.index]
        try:
            if parameter.name in values:
                raise Unreadable("given twice")
            if parameter.kind == "str" and not isinstance(node, yaml.ScalarNode):
                raise Unreadable("needs one value, not a list or a mapping")
            values[parameter.name] = convert_given(notebook, parameter.name, value, path.parent)
        except Unreadable as cause:
            raise InputError(f"{place}, parameter {parameter.name}: {cause}") from None
    return values
