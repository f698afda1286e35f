"""Side-by-side timing, and one row of the results."""

import shlex
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any


@dataclass(frozen=True)
class Row:
    """Median seconds for us and for the peer; `limit` is the highest ratio allowed."""

    work: str
    peer: str
    ours: float
    theirs: float
    limit: float

    @property
    def met(self) -> bool:
        return self.ours <= self.limit * self.theirs

    def __str__(self) -> str:
        def relative(ratio: float) -> str:
            if self.limit < 0.2:
                return f"{1 / ratio:.3g} times faster"
            return f"{ratio:.3f} of its time"

        cells = [self.work, self.peer, f"{self.ours:.3g} s", f"{self.theirs:.3g} s"]
        cells += [
            relative(self.ours / self.theirs),
            relative(self.limit),
            "yes" if self.met else "NO",
        ]
        return f"| {' | '.join(cells)} |"


def quietly(command: list[str], status: int = 0, **options: object) -> str:
    done = subprocess.run(command, capture_output=True, text=True, **options)
    if done.returncode != status:
        output = (done.stdout + done.stderr)[-2000:]
        raise SystemExit(f"{shlex.join(command)[:200]} failed:\n{output}")
    return done.stdout


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def _check(agree: Callable[[Any, Any], bool], answer: Any, expected: Any) -> None:
    if not agree(answer, expected):
        raise SystemExit(f"The answers differ: {answer!r} against {expected!r}")


def race(
    ours: Callable[[], Any],
    theirs: Callable[[], Any],
    agree: Callable[[Any, Any], bool],
    repeats: int,
) -> tuple[float, float]:
    """Return the median seconds of each.

    They take turns, ours first and last, so that a drift in the machine's speed hits both.
    """
    mine, peers = [timed(ours)[0]], []
    for _ in range(repeats):
        (peer_seconds, expected), (seconds, answer) = timed(theirs), timed(ours)
        _check(agree, answer, expected)
        mine.append(seconds)
        peers.append(peer_seconds)
    return statistics.median(mine), statistics.median(peers)


def race_between_halves(
    ours: Callable[[], Any],
    theirs: Callable[[Sequence[Any]], list[Any]],
    tasks: Sequence[Any],
    agree: Callable[[Any, Any], bool],
    repeats: int,
) -> tuple[float, float]:
    """As `race`, for long work: ours runs once, between two halves of the peer's tasks."""
    mine, peers, middle = [], [], len(tasks) // 2
    for _ in range(repeats):
        before, early = timed(partial(theirs, tasks[:middle]))
        seconds, answer = timed(ours)
        after, late = timed(partial(theirs, tasks[middle:]))
        _check(agree, answer, early + late)
        mine.append(seconds)
        peers.append(before + after)
    return statistics.median(mine), statistics.median(peers)
