"""The steps of a change to a folder, written down before they are taken, and their undoing.

Each line is a JSON list: ["stage", folder], ["move", source, target] or ["done"]. Its names are
relative to the folder that holds the journal.
"""

import json
import shutil
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from navrel.errors import InputError
from navrel.outputs.manifest import is_inside

JOURNAL = ".navrel-journal"
STAGING = ".navrel-incoming"  # holds new files before their move, and old ones after
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds; a file that is held longer is open somewhere


def with_retries(step: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Take a step on a file, and wait while a virus scanner holds it, as on Windows."""
    for pause in _PAUSES:
        try:
            return step(*arguments, **keywords)
        except PermissionError:
            time.sleep(pause)
    return step(*arguments, **keywords)


class Move(NamedTuple):
    source: Path
    target: Path

    @property
    def result(self) -> Path:
        """The end of the move that a user knows: the one outside the staging folder."""
        return self.target if self.source.parent.name == STAGING else self.source


def _undo(move: Move, root: Path) -> None:
    was_made = move.target.exists() and not move.source.exists()
    if not was_made:
        return
    try:
        with_retries(move.target.replace, move.source)
    except OSError as error:
        raise InputError(
            f"cannot put back the earlier {move.result}: {error.strerror}. The results in {root} "
            "are partly replaced, and do not agree with each other. Close any program "
            "that has them open, and run the command again."
        ) from None


def _remove_empty_folders(root: Path, paths: Iterable[Path]) -> None:
    """Remove the empty folders between `root` and these paths, innermost first."""
    folders = {folder for path in paths for folder in path.parents if root in folder.parents}
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            folder.rmdir()


class Journal:
    """The journal of the change to `root` that is under way, or that was cut short."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self.path = root / JOURNAL

    def _append(self, steps: Iterable[list[str]]) -> None:
        with with_retries(self.path.open, "a", encoding="ascii") as stream:
            stream.writelines(json.dumps(step) + "\n" for step in steps)

    def _name(self, path: Path) -> str:
        return path.relative_to(self._root).as_posix()

    def record_staging(self, folder: Path) -> None:
        self._append([["stage", self._name(folder)]])

    def record_moves(self, moves: Iterable[Move]) -> None:
        self._append(["move", self._name(source), self._name(target)] for source, target in moves)

    def record_done(self) -> None:
        if self.path.exists():
            self._append([["done"]])

    def _steps(self) -> list[list[str]]:
        steps = []
        for line in with_retries(self.path.read_bytes).splitlines():
            with suppress(ValueError, TypeError):  # a line that was cut short was never acted on
                step = json.loads(line)
                if isinstance(step, list) and all(map(is_inside, step)):
                    steps.append(step)
        return steps

    def close(self) -> None:
        """Undo the change unless it is done, and clear away its staging folders and the journal."""
        if not self.path.is_file():
            return
        steps = self._steps()
        moves: list[Move] = []
        stagings: list[Path] = []
        for step in steps:
            match step:
                case ["move", source, target]:
                    moves.append(Move(self._root / source, self._root / target))
                case ["stage", folder] if folder.endswith(STAGING):
                    stagings.append(self._root / folder)
        if ["done"] not in steps:
            for move in reversed(moves):
                _undo(move, self._root)
        for staging in stagings:
            shutil.rmtree(staging, ignore_errors=True)
        _remove_empty_folders(self._root, [*stagings, *(move.result for move in moves)])
        with suppress(OSError):  # a journal that stays is harmless until the next change
            self.path.unlink()
