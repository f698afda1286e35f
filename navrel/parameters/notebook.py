"""A study's notebook as a file: its title, its cells and its parameters. Nothing is run."""

import ast
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.parameters.declarations import declared_parameters
from navrel.parameters.parameter import Parameter
from navrel.paths import study_name
from navrel.tables.files import read_bytes
from navrel.tables.values import Unreadable, key, unknown

INJECTED = "injected-parameters"  # the tag of the cell that papermill adds
_TITLE = re.compile(r"^# +(.+)", re.MULTILINE)


@dataclass(frozen=True)
class Notebook:
    """A study's notebook: its place, its title, its parameters, and the file as it was read."""

    path: Path
    title: str
    parameters: dict[str, Parameter]
    content: bytes = field(repr=False)

    @property
    def name(self) -> str:
        return study_name(self.path)

    def parameter(self, name: str) -> Parameter:
        """Return the parameter of this name, forgiving case, spaces and hyphens."""
        if name in self.parameters:
            return self.parameters[name]
        by_key = {key(known): parameter for known, parameter in self.parameters.items()}
        if key(name) in by_key:
            return by_key[key(name)]
        raise InputError(f"{self.name}: {unknown('parameter', name, self.parameters)}")

    def convert(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Return the given values in their declared types, or refuse the first bad one."""
        values = {}
        for name, value in given.items():
            parameter = self.parameter(name)
            try:
                values[parameter.name] = parameter.convert(value)
            except Unreadable as cause:
                raise InputError(f"parameter {parameter.name}: {cause}") from None
        return values

    def code(self, tag: str | None = None) -> list[str]:
        """Return the source of each code cell, or of each that has this tag."""
        cells = [cell for cell in _cells(self.content) if cell.kind == "code"]
        return [cell.source for cell in cells if tag is None or tag in cell.tags]

    def injected(self) -> dict[str, Any]:
        """Return the values that an earlier run through papermill left in the notebook."""
        values = {}
        try:
            for statement in ast.parse("\n".join(self.code(INJECTED))).body:
                match statement:
                    case ast.Assign([ast.Name(name)], value):
                        values[name] = ast.literal_eval(_FloatCalls().visit(value))
                    case _:
                        raise ValueError("not an assignment to one name")
        except (SyntaxError, ValueError, TypeError):
            raise InputError(
                f"{self.path}: only `name = literal` may stand in the cell tagged '{INJECTED}'; "
                "delete that cell, or take its tag away"
            ) from None
        return values


class _FloatCalls(ast.NodeTransformer):
    """Reads `float('inf')` and `float('nan')`, which is how papermill writes them."""

    def visit_Call(self, node: ast.Call) -> ast.expr:
        match node:
            case ast.Call(ast.Name("float"), [ast.Constant(str(text))]):
                return ast.Constant(float(text))
        return node


class _Cell(NamedTuple):
    kind: str
    source: str
    tags: list[str]


def _cells(content: bytes) -> list[_Cell]:
    return [
        _Cell(cell["cell_type"], "".join(cell["source"]), list(cell["metadata"].get("tags", [])))
        for cell in json.loads(content)["cells"]
    ]


def read_notebook(path: Path) -> Notebook:
    """Read a notebook's title and the declarations in its one cell tagged `parameters`."""
    content = read_bytes(path)
    try:
        cells = _cells(content)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not a Jupyter notebook") from None
    tagged = [cell for cell in cells if "parameters" in cell.tags]
    if len(tagged) != 1:
        raise InputError(
            f"{path} needs exactly one cell tagged 'parameters', and has {len(tagged)}"
        )
    prose = "\n".join(cell.source for cell in cells if cell.kind == "markdown")
    heading = _TITLE.search(prose)
    title = heading[1] if heading else study_name(path)
    return Notebook(path.resolve(), title, declared_parameters(tagged[0].source, path), content)
