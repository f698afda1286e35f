"""The parameters that a cell declares, read without running it.

A line is `name: type = literal  # meaning [unit]; rule, rule`. See docs/own-study.md.
"""

import ast
import io
import re
import tokenize
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.parameters.parameter import Parameter

_KINDS = {"int", "float", "bool", "str", "list[int]", "list[float]", "list[str]"}
_LONGEST_QUOTED_LINE = 60

_BESIDE_KIND = re.compile(r"['\" ]|\| None")  # in an annotation
_MEANING_AND_UNIT = re.compile(r"(?P<meaning>.*?) ?\[(?P<unit>[^\[\]]+)\]")
_NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
_RANGE_RULE = re.compile(rf"(?P<low>{_NUMBER}) to (?P<high>{_NUMBER})")
_LOW_RULE = re.compile(rf"(?P<word>at least|above) (?P<low>{_NUMBER})")
_HIGH_RULE = re.compile(rf"(?P<word>at most|below) (?P<high>{_NUMBER})")
_TABLE_RULE = re.compile(r"table(?: of (?P<kind>.+))?")
_CHOICE_RULE = re.compile(r"one of (?P<choices>.+)")


class _Assignment(NamedTuple):
    name: str
    annotation: str
    value: Any


def declared_parameters(cell: str, path: Path) -> dict[str, Parameter]:
    """Return the parameters of a cell's source, by name. `path` is for messages."""
    try:
        statements = ast.parse(cell).body
        comments = _comments_by_line(cell)
    except (SyntaxError, tokenize.TokenError) as error:
        raise InputError(f"{path}: the parameters cell is not plain Python: {error}") from None
    parameters = {}
    for statement in statements:
        try:
            name, annotation, default = _assignment(statement)
        except (ValueError, TypeError):
            raise InputError(
                f"{path}, parameters cell, line {statement.lineno} "
                f"({ast.unparse(statement)[:_LONGEST_QUOTED_LINE]}): "
                "only `name = literal` may stand here; move the rest to the next cell"
            ) from None
        bare = Parameter(name, default, _kind(annotation, default), optional=default is None)
        parameters[name] = _with_comment(bare, _last_comment(statement, comments))
    return parameters


def _comments_by_line(cell: str) -> dict[int, str]:
    comments = {}
    for token in tokenize.generate_tokens(io.StringIO(cell).readline):
        if token.type == tokenize.COMMENT:
            line, _ = token.start
            comments[line] = token.string.lstrip("# ")
    return comments


def _last_comment(statement: ast.stmt, comments: dict[int, str]) -> str:
    last_line = statement.end_lineno or statement.lineno
    for line in reversed(range(statement.lineno, last_line + 1)):
        if line in comments:
            return comments[line]
    return ""


def _assignment(statement: ast.stmt) -> _Assignment:
    """Read `name = literal` or `name: type = literal`, or raise ValueError or TypeError."""
    match statement:
        case ast.Assign([ast.Name(name)], value):
            return _Assignment(name, "", ast.literal_eval(value))
        case ast.AnnAssign(ast.Name(name), annotation, ast.expr() as value):
            return _Assignment(name, ast.unparse(annotation), ast.literal_eval(value))
    raise ValueError("not an assignment to one name")


def _kind(annotation: str, default: Any) -> str:
    """Return the annotated type if it is one that we convert, and otherwise the default's."""
    annotated = _BESIDE_KIND.sub("", annotation)
    if annotated in _KINDS:
        return annotated
    if default is None:
        return ""
    if not isinstance(default, list | tuple):
        return type(default).__name__
    item_types = {type(item) for item in default}
    if item_types == {int}:
        return "list[int]"
    if item_types in ({float}, {int, float}):
        return "list[float]"
    return "list"


def _with_comment(parameter: Parameter, comment: str) -> Parameter:
    """Add what a comment says. What follows its last semicolon is rules, if it reads as rules."""
    meaning, _, rules = comment.strip().rpartition("; ")
    if ruled := _with_rules(parameter, rules):
        parameter = ruled
    else:
        meaning = comment
    if match := _MEANING_AND_UNIT.fullmatch(meaning):
        return replace(parameter, meaning=match["meaning"], unit=match["unit"])
    return replace(parameter, meaning=meaning)


def _with_rules(parameter: Parameter, rules: str) -> Parameter | None:
    """Add rules such as `above 0, at most 1`; None if any of them is no rule."""
    if match := _CHOICE_RULE.fullmatch(rules):
        return replace(parameter, choices=tuple(match["choices"].split(", ")))
    for rule in rules.split(", "):
        ruled = _with_rule(parameter, rule)
        if ruled is None:
            return None
        parameter = ruled
    return parameter


def _with_rule(parameter: Parameter, rule: str) -> Parameter | None:
    if rule == "optional":
        return replace(parameter, optional=True)
    if match := _TABLE_RULE.fullmatch(rule):
        return replace(parameter, kind="str", table=match["kind"] or "")
    limits = parameter.limits
    if match := _RANGE_RULE.fullmatch(rule):
        limits = replace(limits, low=float(match["low"]), high=float(match["high"]))
    elif match := _LOW_RULE.fullmatch(rule):
        limits = replace(limits, low=float(match["low"]), above=match["word"] == "above")
    elif match := _HIGH_RULE.fullmatch(rule):
        limits = replace(limits, high=float(match["high"]), below=match["word"] == "below")
    else:
        return None
    return replace(parameter, limits=limits)
