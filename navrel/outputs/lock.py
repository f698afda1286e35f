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
        # Unlike flock, lockf is not handed down to forked kernels.
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


held: set[Path] = set()  # the locks of this process


def _attempt(path: Path) -> int | None:
    """Return the locked file's descriptor, or None if another process has it."""
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except PermissionError:
        if sys.platform != "win32":
            raise
        time.sleep(0.2)  # Windows refuses a file in the moment when its holder deletes it
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    with suppress(OSError):
        path.chmod(0o666)  # a colleague must be able to take over from a killed command
    try:
        _seize(descriptor)
        ours = os.path.samestat(os.fstat(descriptor), path.stat())  # or its holder deleted it
    except OSError as error:
        # Any other error comes from a drive that has no locks, where results must still be saved.
        ours = error.errno not in (errno.EACCES, errno.EAGAIN, errno.ENOENT, errno.ESTALE)
    if ours:
        return descriptor
    os.close(descriptor)
    return None


@contextmanager
def locked(path: Path, busy: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Wait for the lock at `path` and hold it. `busy` is called once, if there is a wait.

    The file goes when the block ends, with any folder that was made for it and is still empty.
    """
    made: set[Path] = set()
    descriptor, waited = None, False
    try:
        while descriptor is None:
            made.update(folder for folder in path.parents if not folder.exists())
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                descriptor = _attempt(path)
            except FileNotFoundError:
                if path.parent.exists():  # or else the last holder has just removed it
                    raise
            if descriptor is None:
                if not waited:
                    busy()
                waited = True
                time.sleep(0.1)
        held.add(path.absolute())
        yield
    finally:
        if descriptor is not None:
            held.discard(path.absolute())
            steps = [path.unlink, lambda: os.close(descriptor)]
            # Windows deletes no file that is open, here or in a process that waits.
            for step in reversed(steps) if sys.platform == "win32" else steps:
                with suppress(OSError):
                    step()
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
