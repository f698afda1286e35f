"""Time two long commands in turns of a few seconds, each paused while the other has the machine.

A shared machine's speed drifts by a fifth within minutes, so whole runs cannot be compared.
"""

import shlex
import subprocess
import tempfile
import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import psutil

_ROUND = 6  # seconds, for a turn of each


class Command(NamedTuple):
    words: list[str]
    folder: Path
    environment: dict[str, str]


def _pause(pid: int) -> list[psutil.Process]:
    """Stop a process and all that it has started, parents first; return them in that order."""
    root, paused = psutil.Process(pid), []
    while new := [each for each in [root, *root.children(recursive=True)] if each not in paused]:
        for each in new:
            with suppress(psutil.NoSuchProcess):
                each.suspend()
        paused += new
    return paused


def _resume(paused: list[psutil.Process]) -> None:
    for each in reversed(paused):  # a stopped child is hung up on if its parent ends
        with suppress(psutil.NoSuchProcess):
            each.resume()


@contextmanager
def _started(command: Command) -> Iterator[subprocess.Popen[bytes]]:
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            command.words, cwd=command.folder, env=command.environment, stdout=log, stderr=log
        )
        try:
            yield process
        finally:
            for each in _pause(process.pid) if process.poll() is None else ():
                with suppress(psutil.NoSuchProcess):
                    each.kill()
        if process.wait():
            log.seek(0)
            output = log.read().decode(errors="replace")[-2000:]
            raise SystemExit(f"{shlex.join(command.words)} in {command.folder} failed:\n{output}")


def _turns(command: Command, length: float) -> Generator[float, None, None]:
    """Run the command for one more turn at each step, and yield the seconds that it had."""
    start = time.perf_counter()
    with _started(command) as process:
        while True:
            with suppress(subprocess.TimeoutExpired):
                process.wait(length)
                break
            paused = _pause(process.pid)
            yield time.perf_counter() - start
            start = time.perf_counter()
            _resume(paused)
    yield time.perf_counter() - start


def in_turns(ours: Command, theirs: Command, limit: float) -> tuple[float, float]:
    """Return the seconds of each. Our turns are `limit` times theirs, so a tie ends together."""
    length = _ROUND / (1 + limit)
    sides = _turns(ours, limit * length), _turns(theirs, length)
    with closing(sides[0]), closing(sides[1]):
        mine, peers = zip(*zip_longest(*sides, fillvalue=0.0))
    return sum(mine), sum(peers)
