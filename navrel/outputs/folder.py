"""Replace results all at once, touching only files that navrel wrote.

Every step goes into a journal before it is taken. A change that fails is undone from that
journal, and one whose process was killed is undone by the next change to the same folder.
"""

import json
import shutil
import signal
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from navrel.errors import InputError
from navrel.outputs.lock import locked

MANIFEST = ".navrel-files"
_LOCK = ".navrel-lock"
_JOURNAL = ".navrel-journal"
_STAGING = ".navrel-incoming"
_DONE = ["done"]
_UNCHANGED = "Earlier results are unchanged."


def _is_inside(name: str) -> bool:
    path = Path(name)
    return bool(name) and "\0" not in name and not path.anchor and ".." not in path.parts


def written(folder: Path, manifest: str = MANIFEST) -> list[str]:
    """Return the names of the files that navrel last wrote into `folder`."""
    listing = folder / manifest
    names = listing.read_text("utf-8", "replace").splitlines() if listing.is_file() else []
    return list(filter(_is_inside, names))


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl+C and termination until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    handlers = [signal.signal(number, lambda got, _: held.append(got)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers):
            signal.signal(number, handler)
    if held:
        signal.raise_signal(held[0])


def check_free(folder: Path, names: Iterable[str], manifest: str = MANIFEST) -> None:
    """Refuse if writing these files would replace something that navrel did not write."""
    for place in (folder, *folder.parents):
        if place.exists() and not place.is_dir():
            raise InputError(
                f"{place} is a file, so results cannot go into {folder}: choose another --out"
            )
    ours = written(folder, manifest)

    def is_ours(name: str) -> bool:  # on Windows and macOS, Fig1.png is also fig1.png
        alike = (folder / each for each in ours if each.casefold() == name.casefold())
        return name in ours or any(p.exists() and p.samefile(folder / name) for p in alike)

    for name in names:
        if (folder / name).is_dir() or ((folder / name).exists() and not is_ours(name)):
            raise InputError(
                f"{folder / name} was not written by navrel and would be replaced: "
                "move it, or choose another --out"
            )


class Change:
    """New results for `root` and the folders in it, which stand or fall together.

    Each folder may be published once.
    """

    def __init__(self, root: Path) -> None:
        self._root = root

    def _record(self, *steps: list[str]) -> None:
        with (self._root / _JOURNAL).open("a", encoding="ascii") as journal:
            journal.writelines(json.dumps(step) + "\n" for step in steps)

    def _name(self, path: Path) -> str:
        return path.relative_to(self._root).as_posix()

    def publish(
        self,
        folder: Path,
        files: Mapping[str, bytes],
        manifest: str = MANIFEST,
        also: Collection[str] = (),
    ) -> None:
        """Make `files` the results in `folder`, in place of those in its manifest and `also`."""
        replaced = [name for name in also if (folder / name).is_file()]
        check_free(folder, [name for name in files if name not in replaced], manifest)
        earlier = dict.fromkeys([*written(folder, manifest), *replaced, manifest])
        listing = "".join(f"{name}\n" for name in sorted(files)).encode()
        contents = {**files, manifest: listing} if files else {}
        # Not mkdtemp: on Windows, files made in its folder keep owner-only rights when moved out.
        staging = folder / _STAGING
        self._record(["stage", self._name(staging)])
        for abandoned in folder.glob(".navrel-????????"):
            shutil.rmtree(abandoned, ignore_errors=True)
        staging.mkdir(parents=True, exist_ok=True)
        moves = [
            (folder / name, staging / f"old{n}")
            for n, name in enumerate(earlier)
            if (folder / name).is_file()
        ]
        for n, (name, content) in enumerate(contents.items()):
            with _blaming(folder / name):
                (staging / f"new{n}").write_bytes(content)
            moves.append((staging / f"new{n}", folder / name))
        self._record(*(["move", *map(self._name, move)] for move in moves))
        for source, target in moves:
            with _blaming(target if source.parent == staging else source):
                target.parent.mkdir(parents=True, exist_ok=True)
                source.replace(target)

    def commit(self) -> None:
        if (self._root / _JOURNAL).exists():
            self._record(_DONE)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Make an error name the result's own file, not its copy in the staging folder."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _journal(root: Path) -> list[list[str]]:
    steps = []
    for line in (root / _JOURNAL).read_bytes().splitlines():
        with suppress(ValueError, TypeError):  # a line that was cut short was never acted on
            step = json.loads(line)
            if isinstance(step, list) and all(map(_is_inside, step)):
                steps.append(step)
    return steps


def _settle(root: Path) -> None:
    """Undo the journal's change unless it is complete, and clear away its staging folders."""
    if not (root / _JOURNAL).is_file():
        return
    steps = _journal(root)
    moves = [(root / step[1], root / step[2]) for step in steps if len(step) == 3]
    for source, target in [] if _DONE in steps else reversed(moves):
        if target.exists() and not source.exists():
            try:
                target.replace(source)
            except OSError as error:
                path = source if target.parent.name == _STAGING else target
                raise InputError(
                    f"cannot put back the earlier {path}: {error.strerror}. The results in {root} "
                    "are partly replaced, and do not agree with each other. Close any program "
                    "that has them open, and run the command again."
                ) from None
    stagings = [root / step[1] for step in steps if len(step) == 2 and step[1].endswith(_STAGING)]
    for staging in stagings:
        shutil.rmtree(staging, ignore_errors=True)
    touched = {path.parent for paths in (stagings, *moves) for path in paths}
    for folder in sorted({up for each in touched for up in (each, *each.parents)}, reverse=True):
        if root in folder.parents:
            with suppress(OSError):
                folder.rmdir()  # only if it is left empty
    with suppress(OSError):  # a journal that stays is harmless until the next change
        (root / _JOURNAL).unlink()


@contextmanager
def explained(root: Path, state: str = _UNCHANGED) -> Iterator[None]:
    """Turn a failure to write into a message, which ends with the `state` of the results."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        path = Path(error.filename or root)
        path = path.parent if path.name.startswith((_LOCK, _JOURNAL, _STAGING)) else path
        in_use = isinstance(error, PermissionError) and not path.is_dir()
        advice = " If it is open in another program, close it." if in_use else ""
        raise InputError(f"cannot write {path}: {error.strerror}.{advice} {state}") from None


@contextmanager
def changing(root: Path, state: str = _UNCHANGED) -> Iterator[Change]:
    """Let this process alone change `root`. If the block fails, all that it did is undone."""
    check_free(root, [])
    with explained(root, state), locked(root / _LOCK):
        with uninterrupted():
            _settle(root)
            (root / _JOURNAL).unlink(missing_ok=True)
        try:
            change = Change(root)
            yield change
            change.commit()
        finally:
            with uninterrupted():
                _settle(root)


def publish(folder: Path, files: Mapping[str, bytes], manifest: str = MANIFEST) -> None:
    """Make `files` the results in `folder`. If that fails, the earlier results stay whole."""
    with changing(folder.parent) as change:
        change.publish(folder, files, manifest)
