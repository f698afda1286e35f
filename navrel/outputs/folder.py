"""Replace results all at once, touching only files that navrel wrote and nobody has changed.

Every step goes into a journal before it is taken. A change that fails is undone from that
journal, and one whose process was killed is undone by the next change to the same folder.
"""

import errno
import signal
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from navrel.errors import InputError
from navrel.outputs.journal import JOURNAL, STAGING, Journal, Move, with_retries
from navrel.outputs.manifest import HASHES, MANIFEST, edited, listings, written

LOCKS = ".navrel-locks"
_UNCHANGED = "Earlier results are unchanged."


@contextmanager
def locked(root: Path, name: str, busy: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Hold one of a folder's locks, which ends with its process. `busy` tells of a wait."""
    from filelock import FileLock, Timeout  # here, as it is slow to import beside `navrel list`

    lock = FileLock(root / LOCKS / name, mode=0o666)  # a colleague may share the folder
    try:
        lock.acquire(blocking=False)
    except Timeout:
        busy()
        lock.acquire()
    except OSError as error:
        if error.errno != errno.ENOLCK:  # a drive that has no locks must still take results
            raise
    try:
        yield
    finally:
        lock.release()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl+C and termination until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []

    def hold(number: int, _frame: object) -> None:
        held.append(number)

    handlers = {number: signal.signal(number, hold) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if held:
        signal.raise_signal(held[0])


def _is_among(folder: Path, name: str, ours: Collection[str]) -> bool:
    """Return whether a file is one of ours. On Windows and macOS, Fig1.png is also fig1.png."""
    if name in ours:
        return True
    alike = [folder / other for other in ours if other.casefold() == name.casefold()]
    return any(path.exists() and path.samefile(folder / name) for path in alike)


def check_free(folder: Path, names: Iterable[str], manifest: str = MANIFEST) -> None:
    """Refuse if writing these files would replace something that navrel did not write."""
    for place in (folder, *folder.parents):
        if place.exists() and not place.is_dir():
            raise InputError(
                f"{place} is a file, so results cannot go into {folder}: choose another --out"
            )
    ours = written(folder, manifest)
    for name in names:
        path = folder / name
        if path.is_dir() or (path.exists() and not _is_among(folder, name, ours)):
            raise InputError(
                f"{path} was not written by navrel and would be replaced: "
                "move it, or choose another --out"
            )


def _moves_out(folder: Path, names: Iterable[str]) -> list[Move]:
    """Return the moves that take these earlier files into the staging folder."""
    moves = []
    for index, name in enumerate(dict.fromkeys(names)):
        if (folder / name).is_file():
            moves.append(Move(folder / name, folder / STAGING / f"old{index}"))
    return moves


def _stage(folder: Path, files: Mapping[str, bytes]) -> list[Move]:
    """Write the files into the staging folder, and return the moves that put them in place."""
    # Not mkdtemp: on Windows, files made in its folder keep owner-only rights when moved out.
    (folder / STAGING).mkdir(parents=True, exist_ok=True)
    moves = []
    for index, (name, content) in enumerate(files.items()):
        move = Move(folder / STAGING / f"new{index}", folder / name)
        with _blaming(move.result):
            move.source.write_bytes(content)
        moves.append(move)
    return moves


def _free_name(path: Path) -> Path:
    marks = (f" {number}" if number > 1 else "" for number in count(1))
    names = (path.with_stem(f"{path.stem} (edited{mark})") for mark in marks)
    return next(name for name in names if not name.exists())


class Change:
    """New results for a folder and the folders in it, which stand or fall together.

    Each folder may be published once.
    """

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.notes: list[str] = []

    def _set_aside(self, folder: Path, files: Mapping[str, bytes], manifest: str) -> list[Move]:
        """Return the moves that give the user's edits names of their own."""
        moves = []
        for name in edited(folder, manifest):
            path = folder / name
            if path.read_bytes() != files.get(name):
                moves.append(Move(path, _free_name(path)))
                self.notes.append(f"{path} was changed, so it is kept as {moves[-1].target.name}")
        return moves

    def publish(self, folder: Path, files: Mapping[str, bytes], manifest: str = MANIFEST) -> None:
        """Make `files` the results in `folder`, in place of those in its manifest."""
        check_free(folder, files, manifest)
        moves = self._set_aside(folder, files, manifest)
        kept = {move.source for move in moves}
        earlier = [*written(folder, manifest), manifest, manifest + HASHES]
        moves += _moves_out(folder, [name for name in earlier if folder / name not in kept])
        self._journal.record_staging(folder / STAGING)
        moves += _stage(folder, {**files, **listings(files, manifest)} if files else {})
        self._journal.record_moves(moves)
        for move in moves:
            with _blaming(move.result):
                move.target.parent.mkdir(parents=True, exist_ok=True)
                with_retries(move.source.replace, move.target)

    def commit(self) -> None:
        """Let what has been published stand, whatever happens next."""
        self._journal.record_done()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Make an error name the result's own file, not its copy in the staging folder."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def explained(root: Path, state: str = _UNCHANGED) -> Iterator[None]:
    """Turn a failure to write into a message, which ends with the `state` of the results."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        path = Path(error.filename or root)
        if {LOCKS, JOURNAL, STAGING}.intersection(path.parts):
            path = root
        in_use = isinstance(error, PermissionError) and not path.is_dir()
        advice = " If it is open in another program, close it." if in_use else ""
        raise InputError(f"cannot write {path}: {error.strerror}.{advice} {state}") from None


@contextmanager
def changing(root: Path, state: str = _UNCHANGED) -> Iterator[Change]:
    """Let this process alone change `root`. If the block fails, all that it did is undone.

    The lock is that of the report, which every change may rewrite.
    """
    check_free(root, [])
    journal = Journal(root)
    with explained(root, state), locked(root, "report"):
        with uninterrupted():
            journal.close()  # of a command that was killed
            with_retries(journal.path.unlink, missing_ok=True)
        try:
            change = Change(journal)
            yield change
            change.commit()
        finally:
            with uninterrupted():
                journal.close()


def publish(folder: Path, files: Mapping[str, bytes], manifest: str = MANIFEST) -> list[str]:
    """Make `files` the results in `folder`, or else change nothing. Return the change's notes."""
    with changing(folder.parent) as change:
        change.publish(folder, files, manifest)
    return change.notes
