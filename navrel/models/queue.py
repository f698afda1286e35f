"""A loss system whose servers break down: one channel, or a team of officers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import FloatArray, non_negative, positive, probability, whole
from navrel.models.markov import Chain, State

__all__ = [
    "Channel",
    "elasticities",
    "officers_needed",
    "service_rate_needed",
    "state_probabilities",
    "team_chain",
    "team_throughput",
    "throughput",
]

MAX_OFFICERS = 50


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
    lam, mu, gamma, nu, nu_idle = channel.rates()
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


def team_chain(channel: Channel, officers: int = 1) -> Chain:
    """Return the chain of (failed, busy) counts; one officer gives the paper's S₀, S₁ and S₂."""
    whole("officers", officers, 1, MAX_OFFICERS)
    lam, mu, gamma, nu, nu_idle = (float(rate) for rate in channel.rates())

    def moves(state: State) -> Iterator[tuple[State, float]]:
        failed, busy = state
        idle = officers - failed - busy
        yield (failed, busy + 1), lam if idle else 0
        yield (failed, busy - 1), busy * mu
        yield (failed + 1, busy - 1), busy * nu
        yield (failed + 1, busy), idle * nu_idle
        yield (failed - 1, busy), failed * gamma

    return Chain.explore((0, 0), moves)


def _uninterrupted(channel: Channel) -> float:
    _, mu, _, nu, _ = channel.rates()
    return float(mu / (mu + nu))


def team_throughput(channel: Channel, officers: int) -> float:
    """Return Q for a team: a request must find an idle officer who then does not fail."""
    chain = team_chain(channel, officers)
    someone_idle = np.sum(chain.states, axis=1) < officers
    return min(1.0, float(chain.stationary()[someone_idle].sum())) * _uninterrupted(channel)


def officers_needed(channel: Channel, target: float) -> float:
    """Return the smallest team whose Q reaches `target`; infinite if 50 officers do not."""
    probability("target", target)
    if target < _uninterrupted(channel):
        for officers in range(1, MAX_OFFICERS + 1):
            if team_throughput(channel, officers) >= target:
                return officers
    return math.inf


def elasticities(channel: Channel, officers: int = 1) -> dict[str, float]:
    """Return d ln Q / d ln rate for each rate, by central differences."""
    step = 1e-4
    result = {}
    for field, rate in zip(fields(channel), channel.rates()):
        up, down = (
            team_throughput(replace(channel, **{field.name: rate * math.exp(shift)}), officers)
            for shift in (step, -step)
        )
        result[field.name] = round(math.log(up / down) / (2 * step), 8)  # the rest is noise
    return result
