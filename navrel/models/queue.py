"""A queue whose servers break down: one channel, or a team with places to wait."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import FloatArray, non_negative, positive, probability, whole
from navrel.models.markov import Chain, State

__all__ = [
    "Channel",
    "elasticities",
    "mean_wait",
    "officers_needed",
    "service_rate_needed",
    "state_probabilities",
    "team_chain",
    "team_throughput",
    "throughput",
]

MAX_OFFICERS = 50
MAX_WAITING_PLACES = 50  # with 50 officers, 3,876 states
_BLOCK = 2**13  # points whose partial results fit in the processor's cache


@dataclass(frozen=True)
class Channel:
    """The five rates λ, μ, γ, ν and ν′, in one unit of time: numbers, or arrays that broadcast."""

    arrival: ArrayLike
    service: ArrayLike
    recovery: ArrayLike
    failure: ArrayLike
    idle_failure: ArrayLike

    def __post_init__(self) -> None:
        for name in ("arrival", "failure", "idle_failure"):
            non_negative(name, getattr(self, name))
        for name in ("service", "recovery"):
            positive(name, getattr(self, name))

    def rates(self) -> tuple[FloatArray, ...]:
        """Return λ, μ, γ, ν and ν′ as arrays."""
        return tuple(np.asarray(getattr(self, field.name), dtype=float) for field in fields(self))


def throughput(channel: Channel) -> FloatArray:
    r"""Return the probability that a request is served (Plotnikov et al. 2023, Eq. 9).

    .. math:: Q = \frac{\mu\gamma}{(\mu+\nu)(\gamma+\nu') + \lambda(\gamma+\nu)}

    Examples
    --------
    >>> coastal = Channel(arrival=10, service=160, recovery=12, failure=1, idle_failure=0.2)
    >>> round(float(throughput(coastal)), 3)
    0.917
    """
    rates = channel.rates()
    if max(rate.size for rate in rates) <= _BLOCK:
        return _served(*rates)
    with np.nditer([*rates, None], ["external_loop", "buffered"], buffersize=_BLOCK) as blocks:
        for *block, shares in blocks:
            shares[...] = _served(*block)
        return blocks.operands[-1]


def _served(*rates: FloatArray) -> FloatArray:
    lam, mu, gamma, nu, nu_idle = rates
    return mu * gamma / ((mu + nu) * (gamma + nu_idle) + lam * (gamma + nu))


def state_probabilities(channel: Channel) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the long-run shares of idle, busy and failed (Plotnikov et al. 2023, Eqs. 4–6)."""
    lam, mu, gamma, nu, nu_idle = channel.rates()
    busy = lam / (mu + nu)
    failed = (lam * nu + mu * nu_idle + nu * nu_idle) / (gamma * (mu + nu))
    idle = 1 / (1 + busy + failed)
    return idle, busy * idle, failed * idle


def service_rate_needed(channel: Channel, target: float) -> FloatArray:
    """Return the μ at which Q equals `target`; infinite where Q < γ/(γ+ν′) puts it out of reach."""
    probability("target", target)
    lam, _, gamma, nu, nu_idle = channel.rates()
    room = gamma - target * (gamma + nu_idle)
    load = target * (nu * (gamma + nu_idle) + lam * (gamma + nu))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(room > 0, load / room, np.inf)


def _team(officers: int, places: int) -> tuple[int, int]:
    """Return a team's size and waiting places, checked."""
    return (
        int(whole("officers", officers, 1, MAX_OFFICERS)),
        int(whole("waiting_places", places, 0, MAX_WAITING_PLACES)),
    )


def team_chain(channel: Channel, officers: int = 1, waiting_places: int = 0) -> Chain:
    """Return the chain of (failed officers, requests in hand); one officer gives S₀, S₁ and S₂.

    Requests beyond the officers who are fit wait. Without waiting places, the second number is
    therefore the count of busy officers.
    """
    _team(officers, waiting_places)
    lam, mu, gamma, nu, nu_idle = (float(rate) for rate in channel.rates())

    def moves(state: State) -> Iterator[tuple[State, float]]:
        failed, requests = state
        fit = officers - failed
        busy = min(requests, fit)
        yield (failed, requests + 1), lam if requests < fit + waiting_places else 0
        yield (failed, requests - 1), busy * mu
        yield (failed + 1, requests - 1), busy * nu
        yield (failed + 1, requests), (fit - busy) * nu_idle
        yield (failed - 1, requests), failed * gamma

    return Chain.explore((0, 0), moves)


def _uninterrupted(channel: Channel) -> float:
    _, mu, _, nu, _ = channel.rates()
    return float(mu / (mu + nu))


def _backlog(channel: Channel, officers: int, places: int) -> tuple[FloatArray, FloatArray]:
    """Return each state's long-run share, and its requests waiting less its officers idle."""
    return _solved(Channel(*map(float, channel.rates())), *_team(officers, places))


@lru_cache(maxsize=64)  # Q and the wait are asked of the same team, and a large one takes seconds
def _solved(channel: Channel, officers: int, places: int) -> tuple[FloatArray, FloatArray]:
    chain = team_chain(channel, officers, places)
    return chain.stationary(), np.sum(chain.states, axis=1) - officers


def team_throughput(channel: Channel, officers: int, waiting_places: int = 0) -> float:
    r"""Return Q for a team: a request must find an officer or a place, and not be interrupted.

    .. math:: Q = \frac{\mu}{\mu+\nu} \sum_{f + n < c + K} \pi_{f,n}

    Here f of the c officers have failed, n requests are in hand, and K may wait.

    Examples
    --------
    >>> confined = Channel(arrival=40, service=160, recovery=12, failure=5, idle_failure=1)
    >>> [round(team_throughput(confined, 1, places), 4) for places in (0, 1)]
    [0.6796, 0.8225]
    """
    shares, backlog = _backlog(channel, officers, waiting_places)
    return min(1.0, float(shares[backlog < waiting_places].sum())) * _uninterrupted(channel)


def mean_wait(channel: Channel, officers: int, waiting_places: int) -> float:
    """Return the mean time from arrival to an officer, over all requests that are let in.

    By Little's law it is the mean number waiting over the rate of entry. It is NaN if there are
    places but no request ever comes.
    """
    shares, backlog = _backlog(channel, officers, waiting_places)
    entering = float(channel.rates()[0] * shares[backlog < waiting_places].sum())
    if not entering:
        return math.nan if waiting_places else 0.0
    return float(shares @ np.maximum(backlog, 0)) / entering


def officers_needed(channel: Channel, target: float, waiting_places: int = 0) -> float:
    """Return the smallest team whose Q reaches `target`; infinite if 50 officers do not.

    No team of any size passes μ/(μ+ν), since a request is lost when its officer fails.
    """
    probability("target", target)

    def enough(officers: int) -> bool:
        return team_throughput(channel, officers, waiting_places) >= target

    if enough(1):
        return 1
    if target < _uninterrupted(channel):
        # Q rises with the team, and large teams are slow to solve: double, then bisect.
        for low, high in pairwise((1, 2, 4, 8, 16, 32, MAX_OFFICERS)):
            if enough(high):
                return bisect_left(range(high), True, low + 1, key=enough)
    return math.inf


def elasticities(channel: Channel, officers: int = 1, waiting_places: int = 0) -> dict[str, float]:
    """Return d ln Q / d ln rate for each rate, by central differences."""
    step = 1e-4
    result = {}
    for field, rate in zip(fields(channel), channel.rates()):
        moved = (replace(channel, **{field.name: rate * math.exp(by)}) for by in (step, -step))
        up, down = (team_throughput(each, officers, waiting_places) for each in moved)
        result[field.name] = round(math.log(up / down) / (2 * step), 8)  # the rest is noise
    return result
