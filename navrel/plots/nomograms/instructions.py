"""The words for each way of reading the paper's nomogram."""

from collections.abc import Sequence
from typing import NamedTuple

from navrel.language import translated
from navrel.plots.nomograms.graduation import figures, rounded


class Step(NamedTuple):
    number: int
    words: str


class Instructions(NamedTuple):
    """The order of a reading, and its numbered steps as they stand at λ, ν, γ, μ and Q."""

    order: str
    steps: Sequence[Step]
    ends_at_q: bool = False


def forward_way() -> Instructions:
    return Instructions(
        translated("Follow steps 1 to 5 clockwise from the lower right: λ → ν → γ → μ → Q."),
        [
            Step(1, translated("Enter on the line of the arrival rate λ")),
            Step(2, translated("Go left to the failure rate ν")),
            Step(3, translated("Go up to the recovery rate γ")),
            Step(4, translated("Go right to the service rate μ")),
            Step(5, translated("Go down to Q, the share of requests served")),
        ],
        ends_at_q=True,
    )


def backward_way() -> Instructions:
    return Instructions(
        translated("Follow steps 1 to 5 anticlockwise from the scale of Q: Q → μ → γ → ν → λ."),
        [
            Step(5, translated("Go right, and read the arrival rate λ")),
            Step(4, translated("Go down to the failure rate ν")),
            Step(3, translated("Go left to the recovery rate γ")),
            Step(2, translated("Go up to the service rate μ")),
            Step(1, translated("Start at the wanted share Q of requests served")),
        ],
    )


def meeting_way() -> Instructions:
    return Instructions(
        translated("Come from both ends: steps 1 to 3 are λ → ν → γ; steps 4 and 5 are Q → μ."),
        [
            Step(1, translated("Enter on the line of the arrival rate λ")),
            Step(2, translated("Go left to the failure rate ν")),
            Step(3, translated("Go up past each recovery rate γ")),
            Step(5, translated("Go up: each crossbar joins a service rate μ to its γ")),
            Step(4, translated("Start at the wanted share Q of requests served")),
        ],
    )


def range_words(values: Sequence[float]) -> str:
    """Return "first to last", so that the ends of all steps pair up, or one value if alike."""
    first, last = figures(values[0]), figures(values[-1])
    return first if first == last else translated("{first} to {last}", first=first, last=last)


def reading_words(readings: Sequence[float]) -> str:
    """Return the range of some readings of Q, and say if they lie outside 0 to 1."""
    possible = [0 <= reading <= 1 for reading in readings]
    if all(possible):
        return range_words([rounded(reading, 3) for reading in readings])
    if any(possible):
        return translated("{span}, one end of it impossible", span=range_words(readings))
    return translated("{span}, which is impossible", span=range_words(readings))
