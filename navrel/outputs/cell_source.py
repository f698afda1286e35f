"""What a cell's source says about the names in it. A cell that is not Python says nothing."""

import ast
from difflib import SequenceMatcher

_EDITED = 0.6  # the share of its words that an edited cell has in common with its saved self


def _parsed(source: str) -> ast.Module:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _names(tree: ast.AST, use: type[ast.expr_context]) -> set[str]:
    named = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    return {node.id for node in named if isinstance(node.ctx, use)}


def reads(source: str) -> set[str]:
    """Return the names that the cell uses, and gives no value itself."""
    tree = _parsed(source)
    return _names(tree, ast.Load) - _names(tree, ast.Store)


def assigns(source: str) -> set[str]:
    """Return the names that get a value from a statement of the cell such as `name = 3`."""
    names: set[str] = set()
    for statement in _parsed(source).body:
        if isinstance(statement, ast.Assign | ast.AnnAssign | ast.AugAssign):
            names |= _names(statement, ast.Store)
    return names


def borrows(source: str) -> set[str]:
    """Return the names that the cell binds in other ways, as a loop does."""
    return _names(_parsed(source), ast.Store) - assigns(source)


def _is_written_out(statement: ast.stmt) -> bool:
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return False
    return statement.value is None or not _names(statement.value, ast.Load)


def only_assigns(source: str) -> bool:
    """Return whether the cell does nothing but write values out, as a parameters cell does."""
    return all(map(_is_written_out, _parsed(source).body))


def is_version_of(source: str, saved: str) -> bool:
    """Return whether a cell is the saved one, perhaps edited since."""
    return SequenceMatcher(None, source.split(), saved.split(), autojunk=False).ratio() >= _EDITED
