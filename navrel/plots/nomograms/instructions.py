"""The words for each way of reading the paper's nomogram."""

from collections.abc import Sequence
from typing import NamedTuple

from navrel.plots.nomograms.graduation import figures, rounded


class Step(NamedTuple):
    number: int
    words: str


class Instructions(NamedTuple):
    """The order of a reading, and its numbered steps as they stand at λ, ν, γ, μ and Q."""

    order: str
    steps: Sequence[Step]


FORWARD = Instructions(
    "Follow steps 1 to 5 clockwise from the lower right: λ → ν → γ → μ → Q.",
    [
        Step(1, "Enter on the line of the arrival rate λ"),
        Step(2, "Go left to the failure rate ν"),
        Step(3, "Go up to the recovery rate γ"),
        Step(4, "Go right to the service rate μ"),
        Step(5, "Go down to Q, the share of requests served"),
    ],
)
BACKWARD = Instructions(
    "Follow steps 1 to 5 anticlockwise from the scale of Q: Q → μ → γ → ν → λ.",
    [
        Step(5, "Go right, and read the arrival rate λ"),
        Step(4, "Go down to the failure rate ν"),
        Step(3, "Go left to the recovery rate γ"),
        Step(2, "Go up to the service rate μ"),
        Step(1, "Start at the wanted share Q of requests served"),
    ],
)
MEETING = Instructions(
    "Come from both ends: steps 1 to 3 are λ → ν → γ; steps 4 and 5 are Q → μ.",
    [
        Step(1, "Enter on the line of the arrival rate λ"),
        Step(2, "Go left to the failure rate ν"),
        Step(3, "Go up past each recovery rate γ"),
        Step(5, "Go up: each level joins a service rate μ to its γ"),
        Step(4, "Start at the wanted share Q of requests served"),
    ],
)


def range_words(values: Sequence[float]) -> str:
    """Return "low to high", or one value where the two print alike."""
    low, high = figures(min(values)), figures(max(values))
    return low if low == high else f"{low} to {high}"


def reading_words(readings: Sequence[float]) -> str:
    """Return the range of some readings of Q, and say if they lie outside 0 to 1."""
    possible = [0 <= reading <= 1 for reading in readings]
    if all(possible):
        return range_words([rounded(reading, 3) for reading in readings])
    remark = "one end of it impossible" if any(possible) else "which is impossible"
    return f"{range_words(readings)}, {remark}"
