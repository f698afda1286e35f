"""Side-by-side timing, and one row of the results."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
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
            return (
                f"{1 / ratio:.3g} times faster" if self.limit < 0.4 else f"{ratio:.2f} of its time"
            )

        cells = [self.work, self.peer, f"{self.ours:.3g} s", f"{self.theirs:.3g} s"]
        cells += [
            relative(self.ours / self.theirs),
            relative(self.limit),
            "yes" if self.met else "NO",
        ]
        return f"| {' | '.join(cells)} |"


def race(
    ours: Callable[[], Any],
    theirs: Callable[[], Any],
    agree: Callable[[Any, Any], bool],
    repeats: int,
) -> tuple[float, float]:
    """Time both in turn, so that a drift in the machine's speed hits both; return the medians."""
    seconds: tuple[list[float], list[float]] = [], []
    for _ in range(repeats):
        answers = []
        for times, work in zip(seconds, (ours, theirs)):
            start = time.perf_counter()
            answers.append(work())
            times.append(time.perf_counter() - start)
        if not agree(*answers):
            raise SystemExit(f"The answers differ: {answers[0]!r} against {answers[1]!r}")
    return statistics.median(seconds[0]), statistics.median(seconds[1])
