"""`--only`: which figures a run saves."""

import ast
from collections.abc import Collection, Iterable

from navrel.errors import InputError

SWEEP_FIGURE = "sweep"


def is_among(name: str, names: Iterable[str]) -> bool:
    """Return whether a figure is one of these. No two figures' names differ only in case."""
    return name.casefold() in {each.casefold() for each in names}


def check_names(wanted: Iterable[str], figures: Collection[str]) -> None:
    """Refuse a name that is none of the figures."""
    if wrong := [name for name in wanted if not is_among(name, figures)]:
        choices = ", ".join(dict.fromkeys(figures)) or "none"
        named = " or ".join(map(repr, wrong))
        raise InputError(f"--only: there is no figure {named}; the figures are: {choices}")


def _literals(node: ast.expr) -> list[str] | None:
    match node:
        case ast.Constant(str(name)):
            return [name]
        case ast.IfExp(body=ast.Constant(str(one)), orelse=ast.Constant(str(other))):
            return [one, other]
    return None


def _hands_on_its_study(call: ast.Call) -> bool:
    """Return whether a call is given the study, with which it could draw figures of its own."""
    arguments = [*call.args, *(keyword.value for keyword in call.keywords)]
    return any(ast.unparse(each) in ("study", "study.figure") for each in arguments)


def declared_figures(cells: Iterable[str]) -> list[str] | None:
    """Return the names of the figures in a notebook's code, or None if only a run can tell."""
    try:
        tree = ast.parse("\n".join(cells))
    except SyntaxError:  # it has IPython's magics
        return None
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    names: list[str] = []
    for call in sorted(calls, key=lambda call: call.lineno):
        if _hands_on_its_study(call):
            return None
        if isinstance(call.func, ast.Attribute) and call.func.attr == "figure":
            found = _literals(call.args[0]) if call.args else None
            if found is None:
                return None
            names += found
    return names or None
