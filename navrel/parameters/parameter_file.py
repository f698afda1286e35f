"""Parameters from a YAML or JSON file."""

from pathlib import Path
from typing import Any

import yaml

from navrel.errors import InputError
from navrel.parameters.notebook import Notebook
from navrel.parameters.overrides import convert_given
from navrel.parameters.parameter import Parameter
from navrel.tables.files import decode, read_bytes
from navrel.tables.values import Unreadable

_NESTED = "…"  # stands, in a refusal, for a list or mapping where a number should be


def from_file(notebook: Notebook, path: Path) -> dict[str, Any]:
    """Return the values of a YAML or JSON file of `name: value` lines."""
    text = _yaml_text(path)
    values: dict[str, Any] = {}
    for name_node, value_node in _entries(text, path):
        place = f"{path}, line {name_node.start_mark.line + 1}"
        try:
            parameter = notebook.parameter(str(name_node.value))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        name = parameter.name
        if name in values:
            raise InputError(f"{place}, parameter {name}: given twice")
        try:
            typed = _as_typed(value_node, text, parameter)
            values[name] = convert_given(notebook, name, typed, path.parent)
        except Unreadable as cause:
            raise InputError(f"{place}, parameter {name}: {cause}") from None
    return values


def _yaml_text(path: Path) -> str:
    """Return a file's text with plain spaces, the only ones that YAML takes."""
    data = read_bytes(path)
    if not data.strip():
        return ""
    return decode(data, path).expandtabs(2).replace("\N{NO-BREAK SPACE}", " ")


def _entries(text: str, path: Path) -> list[tuple[yaml.Node, yaml.Node]]:
    """Return names and values as nodes: YAML's own typing reads 1e-5 as text, and `no` as false."""
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        problem = getattr(error, "problem", "unreadable")
        raise InputError(f"{place}: not valid YAML ({problem})") from None
    if root is None:
        return []
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path}: expected one `name: value` on each line")
    return root.value


def _as_typed(node: Any, text: str, parameter: Parameter) -> str | list[str] | None:
    """Return a node's value as the user typed it, for the parameter to convert."""
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value
    if parameter.kind == "str":
        raise Unreadable("needs one value, not a list or a mapping")
    if parameter.kind.startswith("list[") and not node.flow_style:  # an item on each line
        return [item.value if isinstance(item, yaml.ScalarNode) else _NESTED for item in node.value]
    # Taken whole, so that [0,85; 0,75] keeps its decimal commas.
    indent = " " * node.start_mark.column
    return indent + text[node.start_mark.index : node.end_mark.index]
