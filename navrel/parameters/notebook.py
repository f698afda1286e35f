"""What a notebook declares in its parameters cell, read without running it.

A line is `name: type = literal  # meaning [unit]; rule, rule`. See docs/own-study.md.
"""

import ast
import io
import json
import re
import tokenize
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from navrel.errors import InputError
from navrel.parameters.parameter import Parameter
from navrel.paths import study_name
from navrel.tables.files.text import read_bytes
from navrel.tables.lexicon.values import Limits, Unreadable, key, unknown

COMPANIONS = ("checks/*.py", "words/*.toml")  # the files that go with a folder of notebooks
INJECTED = "injected-parameters"  # the tag of the cell that papermill adds
_NUMBER = r"(-?\d+(?:\.\d+)?(?:e-?\d+)?)"
_KINDS = {"int", "float", "bool", "str", "list[int]", "list[float]"}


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
        by_key = {key(known): known for known in self.parameters}
        if name not in self.parameters and key(name) not in by_key:
            raise InputError(f"{self.name}: {unknown('parameter', name, self.parameters)}")
        return self.parameters.get(name) or self.parameters[by_key[key(name)]]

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

    def _sources(self, kind: str, tag: str | None = None) -> list[str]:
        return [
            "".join(cell.get("source", ""))
            for cell in json.loads(self.content)["cells"]
            if cell["cell_type"] == kind and tag in (None, *cell["metadata"].get("tags", []))
        ]

    def code(self, tag: str | None = None) -> list[str]:
        return self._sources("code", tag)

    def prose(self) -> list[str]:
        return self._sources("markdown")

    def imports(self, packages: Collection[str]) -> list[str]:
        """Return the statements that import from these packages, outside any block."""
        pattern = rf"^(?:from|import) (?:{'|'.join(packages)})\b(?:[\w. ]+\([^)]*\)|[\w., ]*)"
        return re.findall(pattern, "\n".join(self.code()), re.MULTILINE)

    def injected(self) -> dict[str, Any]:
        """Return the values that an earlier run through papermill left in the notebook."""
        values = {}
        try:
            for statement in ast.parse("\n".join(self.code(INJECTED))).body:
                match statement:
                    case ast.Assign([ast.Name(name)], value):
                        values[name] = ast.literal_eval(_Floats().visit(value))
                    case _:
                        raise ValueError
        except (SyntaxError, ValueError, TypeError):
            raise InputError(
                f"{self.path}: only `name = literal` may stand in the cell tagged '{INJECTED}'; "
                "delete that cell, or take its tag away"
            ) from None
        return values


class _Floats(ast.NodeTransformer):
    """Reads `float('inf')` and `float('nan')`, which is how papermill writes them."""

    def visit_Call(self, node: ast.Call) -> ast.expr:
        match node:
            case ast.Call(ast.Name("float"), [ast.Constant(str(text))]):
                return ast.Constant(float(text))
        return node


def _rules(text: str) -> dict[str, Any] | None:
    """Return the fields that rules such as `above 0, at most 1` set; None if these are no rules."""
    if choices := re.fullmatch(r"one of (.+)", text):
        return {"choices": tuple(choices[1].split(", "))}
    limits: dict[str, Any] = {}
    fields: dict[str, Any] = {}
    for rule in text.split(", "):
        if span := re.fullmatch(f"{_NUMBER} to {_NUMBER}", rule):
            limits.update(low=float(span[1]), high=float(span[2]))
        elif end := re.fullmatch(f"(at least|above) {_NUMBER}", rule):
            limits.update(low=float(end[2]), above=end[1] == "above")
        elif end := re.fullmatch(f"(at most|below) {_NUMBER}", rule):
            limits.update(high=float(end[2]), below=end[1] == "below")
        elif table := re.fullmatch(r"table(?: of (.+))?", rule):
            fields.update(table=table[1] or "", kind="str")
        elif rule == "optional":
            fields["optional"] = True
        else:
            return None
    return fields | {"limits": Limits(**limits)}


def _kind(annotation: ast.expr | None, default: Any) -> str:
    written = re.sub(r"['\" ]|\| None", "", ast.unparse(annotation)) if annotation else ""
    if written in _KINDS:
        return written
    if isinstance(default, list | tuple):
        items = {type(item) for item in default}
        return (
            "list[int]"
            if items == {int}
            else "list[float]"
            if float in items and items <= {int, float}
            else "list"
        )
    return "" if default is None else type(default).__name__


def _declared(source: str, path: Path) -> dict[str, Parameter]:
    try:
        statements = ast.parse(source).body
        tokens = list(tokenize.generate_tokens(io.StringIO(source).readline))
    except (SyntaxError, tokenize.TokenError) as error:
        raise InputError(f"{path}: the parameters cell is not plain Python: {error}") from None
    comments = {
        token.start[0]: token.string.lstrip("# ")
        for token in tokens
        if token.type == tokenize.COMMENT
    }
    parameters = {}
    for statement in statements:
        try:
            match statement:
                case ast.Assign([ast.Name(name)], value):
                    annotation = None
                case ast.AnnAssign(ast.Name(name), annotation, ast.expr() as value):
                    pass
                case _:
                    raise ValueError
            default = ast.literal_eval(value)
        except (ValueError, TypeError):
            raise InputError(
                f"{path}, parameters cell, line {statement.lineno} "
                f"({ast.unparse(statement)[:60]}): "
                "only `name = literal` may stand here; move the rest to the next cell"
            ) from None
        lines = range(statement.end_lineno or statement.lineno, statement.lineno - 1, -1)
        comment = next((comments[line] for line in lines if line in comments), "")
        before, _, last = comment.strip().rpartition("; ")
        rules = _rules(last)
        meaning, unit = (comment if rules is None else before), ""
        if with_unit := re.fullmatch(r"(.*?) ?\[([^\[\]]+)\]", meaning):
            meaning, unit = with_unit.groups()
        fields = {"kind": _kind(annotation, default), "optional": default is None, **(rules or {})}
        parameters[name] = Parameter(name, default, meaning=meaning, unit=unit, **fields)
    return parameters


def read_notebook(path: Path) -> Notebook:
    """Read a notebook's title and the declarations in its one cell tagged `parameters`."""
    content = read_bytes(path)
    try:
        cells = [(c, "".join(c["source"])) for c in json.loads(content)["cells"]]
        tagged = [text for c, text in cells if "parameters" in c["metadata"].get("tags", [])]
        prose = "\n".join(text for c, text in cells if c["cell_type"] == "markdown")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not a Jupyter notebook") from None
    if len(tagged) != 1:
        raise InputError(
            f"{path} needs exactly one cell tagged 'parameters', and has {len(tagged)}"
        )
    heading = re.search(r"^# +(.+)", prose, re.MULTILINE)
    title = heading[1] if heading else study_name(path)
    return Notebook(path.resolve(), title, _declared(tagged[0], path), content)
