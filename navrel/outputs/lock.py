"""A lock between processes. The system holds it, so it ends with its process, however that ends."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform == "win32":
    import msvcrt

    def _seize(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _seize(descriptor: int) -> None:
        # Unlike flock, lockf is not handed down to a child process, which might outlive this one.
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


_RETRY_SECONDS = 0.1
_OPEN_TO_ALL = 0o666
# The lock is another's, or its holder has just deleted it.
_TAKEN = (errno.EACCES, errno.EAGAIN, errno.ENOENT, errno.ESTALE)

held: set[Path] = set()  # the locks of this process


def _open(path: Path) -> int:
    flags = os.O_RDWR | os.O_CREAT
    try:
        return os.open(path, flags, _OPEN_TO_ALL)
    except PermissionError:
        if sys.platform != "win32":
            raise
    time.sleep(2 * _RETRY_SECONDS)  # Windows refuses a file while its holder deletes it
    return os.open(path, flags, _OPEN_TO_ALL)


def _attempt(path: Path) -> int | None:
    """Return the locked file's descriptor, or None if another process has it."""
    try:
        descriptor = _open(path)
    except FileNotFoundError:
        if path.parent.exists():
            raise
        return None  # the last holder has just removed the folder
    with suppress(OSError):
        path.chmod(_OPEN_TO_ALL)  # a colleague must be able to take over from a killed command
    try:
        _seize(descriptor)
        is_ours = os.path.samestat(os.fstat(descriptor), path.stat())  # or its holder deleted it
    except OSError as error:
        # Any other error comes from a drive that has no locks, where results must still be saved.
        is_ours = error.errno not in _TAKEN
    if is_ours:
        return descriptor
    os.close(descriptor)
    return None


def _acquire(path: Path, busy: Callable[[], None], made: set[Path]) -> int:
    """Wait for the lock, and return its descriptor. Folders made for it are added to `made`."""
    has_waited = False
    while True:
        made.update(folder for folder in path.parents if not folder.exists())
        path.parent.mkdir(parents=True, exist_ok=True)
        descriptor = _attempt(path)
        if descriptor is not None:
            return descriptor
        if not has_waited:
            busy()
            has_waited = True
        time.sleep(_RETRY_SECONDS)


def _release(path: Path, descriptor: int) -> None:
    steps = [path.unlink, lambda: os.close(descriptor)]
    if sys.platform == "win32":  # it deletes no file that is open, here or in a process that waits
        steps.reverse()
    for step in steps:
        with suppress(OSError):
            step()


@contextmanager
def locked(path: Path, busy: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Wait for the lock at `path` and hold it. `busy` is called once, if there is a wait.

    The file goes when the block ends, with any folder that was made for it and is still empty.
    """
    made: set[Path] = set()
    descriptor = None
    try:
        descriptor = _acquire(path, busy, made)
        held.add(path.absolute())
        yield
    finally:
        if descriptor is not None:
            held.discard(path.absolute())
            _release(path, descriptor)
        for folder in sorted(made, reverse=True):
            with suppress(OSError):
                folder.rmdir()


def clear(path: Path) -> bool:
    """Remove the file of a lock that nobody holds, and return whether it was free."""

    def refuse() -> None:
        raise BlockingIOError

    with suppress(OSError), locked(path, refuse):
        return True
    return False
