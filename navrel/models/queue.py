"""A queue whose servers break down: one channel, or a team with places to wait."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from navrel.models.checks import FloatArray, non_negative, positive, probability, whole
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
_LOG_STEP = 1e-4  # of the central differences
_ELASTICITY_DECIMALS = 8  # the rest is noise
_LIGHT_TRAFFIC = 1e-20  # of the slowest rate: arrivals so rare that no request meets another


@dataclass(frozen=True)
class Channel:
    """The five rates λ, μ, γ, ν and ν′, in one unit of time: numbers, or arrays that broadcast.

    Parameters
    ----------
    arrival : array_like
        λ, the requests that come per unit of time.
    service : array_like
        μ, one over the mean time to serve a request; above 0.
    recovery : array_like
        γ, one over the mean time to recover from a failure; above 0.
    failure : array_like
        ν, the failures per unit of time while busy. A failure loses the request in hand.
    idle_failure : array_like
        ν′, the failures per unit of time while idle.
    """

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
    r"""Return the long-run shares of idle, busy and failed (Plotnikov et al. 2023, Eqs. 4–6).

    .. math:: \frac{p_1}{p_0} = \frac{\lambda}{\mu+\nu}, \qquad
              \frac{p_2}{p_0} = \frac{\lambda\nu + \mu\nu' + \nu\nu'}{\gamma(\mu+\nu)}
    """
    lam, mu, gamma, nu, nu_idle = channel.rates()
    busy = lam / (mu + nu)
    failed = (lam * nu + mu * nu_idle + nu * nu_idle) / (gamma * (mu + nu))
    idle = 1 / (1 + busy + failed)
    return idle, busy * idle, failed * idle


def service_rate_needed(channel: Channel, target: float) -> FloatArray:
    r"""Return the μ at which Q equals `target`; infinite where Q < γ/(γ+ν′) puts it out of reach.

    .. math:: \mu = Q\,\frac{\nu(\gamma+\nu') + \lambda(\gamma+\nu)}{\gamma - Q(\gamma+\nu')}

    Parameters
    ----------
    channel : Channel
        The rates, in one unit of time. Its own μ is not used.
    target : float
        The share Q of requests to be served, from 0 to 1.
    """
    probability("target", target)
    lam, _, gamma, nu, nu_idle = channel.rates()
    room = gamma - target * (gamma + nu_idle)
    load = target * (nu * (gamma + nu_idle) + lam * (gamma + nu))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(room > 0, load / room, np.inf)


def team_chain(
    channel: Channel, officers: int = 1, waiting_places: int = 0, patience: float | None = None
) -> Chain:
    """Return the chain of (failed officers, requests in hand); one officer gives S₀, S₁ and S₂.

    Requests beyond the officers who are fit wait. Without waiting places, the second number is
    therefore the count of busy officers.

    Parameters
    ----------
    channel : Channel
        The five rates, as single numbers. All but λ are those of one officer.
    officers : int, optional
        The number of officers, from 1 to 50.
    waiting_places : int, optional
        The number of requests that can wait, from 0 to 50.
    patience : float, optional
        The mean of the exponential time after which a waiting request is lost, in the channel's
        unit of time. Without it, a request waits for ever.
    """
    officers = int(whole("officers", officers, 1, MAX_OFFICERS))
    waiting_places = int(whole("waiting_places", waiting_places, 0, MAX_WAITING_PLACES))
    lam, mu, gamma, nu, nu_idle = (float(rate) for rate in channel.rates())
    giving_up = 0 if patience is None else 1 / float(positive("patience", patience))

    def moves(state: State) -> Iterator[tuple[State, float]]:
        failed, requests = state
        fit = officers - failed
        busy = min(requests, fit)
        if requests < fit + waiting_places:
            yield (failed, requests + 1), lam  # a request is let in
        waiting = requests - busy
        yield (failed, requests - 1), busy * mu + waiting * giving_up  # one is served, or gives up
        yield (failed + 1, requests - 1), busy * nu  # a busy officer fails, and it is lost
        yield (failed + 1, requests), (fit - busy) * nu_idle  # an idle officer fails
        yield (failed - 1, requests), failed * gamma  # an officer recovers

    return Chain.explore((0, 0), moves)


def _uninterrupted(channel: Channel) -> float:
    _, mu, _, nu, _ = channel.rates()
    return float(mu / (mu + nu))


def _backlog(
    channel: Channel, officers: int, places: int, patience: float | None
) -> tuple[FloatArray, FloatArray]:
    """Return each state's long-run share, and its requests waiting less its officers idle."""
    chain = team_chain(channel, officers, places, patience)
    return chain.stationary(), np.sum(chain.states, axis=1) - officers


def _impatient_throughput(channel: Channel, officers: int, places: int, patience: float) -> float:
    """Return the rate at which requests are finished, over the rate at which they come."""
    lam, mu, gamma, _, _ = (float(rate) for rate in channel.rates())
    lam = max(lam, _LIGHT_TRAFFIC * min(mu, gamma))  # at λ = 0 the ratio is its limit
    chain = team_chain(replace(channel, arrival=lam), officers, places, patience)
    failed, requests = np.transpose(chain.states)
    mean_busy = float(chain.stationary() @ np.minimum(requests, officers - failed))
    return min(mu * mean_busy / lam, _uninterrupted(channel))  # rounding may pass the ceiling


def team_throughput(
    channel: Channel, officers: int, waiting_places: int = 0, patience: float | None = None
) -> float:
    r"""Return Q for a team: a request must find an officer or a place, and not be interrupted.

    .. math:: Q = \frac{\mu}{\mu+\nu} \sum_{f + n < c + K} \pi_{f,n}

    Here f of the c officers have failed, n requests are in hand, and K may wait. If requests
    can give up, being let in is not enough, and we count those that the busy officers finish:

    .. math:: Q = \frac{\mu}{\lambda} \sum_{f, n} \min(n, c - f)\,\pi_{f,n}

    Parameters
    ----------
    channel : Channel
        The five rates, as single numbers. All but λ are those of one officer.
    officers : int
        The number of officers, from 1 to 50.
    waiting_places : int, optional
        The number of requests that can wait, from 0 to 50.
    patience : float, optional
        The mean of the exponential time after which a waiting request is lost, in the channel's
        unit of time. Without it, a request waits for ever.

    Examples
    --------
    >>> confined = Channel(arrival=40, service=160, recovery=12, failure=5, idle_failure=1)
    >>> [round(team_throughput(confined, 1, places), 4) for places in (0, 1)]
    [0.6796, 0.8225]
    >>> round(team_throughput(confined, 1, 1, patience=30 / 3600), 4)
    0.7552
    """
    if patience is not None and waiting_places:
        return _impatient_throughput(channel, officers, waiting_places, patience)
    shares, backlog = _backlog(channel, officers, waiting_places, patience)
    let_in = min(1.0, float(shares[backlog < waiting_places].sum()))
    return let_in * _uninterrupted(channel)


def mean_wait(
    channel: Channel,
    officers: int,
    waiting_places: int,
    patience: float | None = None,
    *,
    waiters_only: bool = False,
) -> float:
    """Return the mean time that a request waits, over all requests that are let in.

    By Little's law it is the mean number waiting over the rate of entry. A wait ends at an officer,
    or when the request gives up. It is NaN if there are places but no request to count.

    Parameters
    ----------
    channel : Channel
        The five rates, as single numbers. All but λ are those of one officer.
    officers : int
        The number of officers, from 1 to 50.
    waiting_places : int
        The number of requests that can wait, from 0 to 50.
    patience : float, optional
        The mean of the exponential time after which a waiting request is lost, in the channel's
        unit of time. Without it, a request waits for ever.
    waiters_only : bool, optional
        Leave out the requests that find an idle officer, and so do not wait at all.

    Examples
    --------
    >>> confined = Channel(arrival=40, service=160, recovery=12, failure=5, idle_failure=1)
    >>> [round(3600 * mean_wait(confined, 1, 1, waiters_only=only)) for only in (False, True)]
    [16, 70]
    """
    shares, backlog = _backlog(channel, officers, waiting_places, patience)
    arrival, *_ = channel.rates()
    counted = backlog < waiting_places
    if waiters_only:
        counted &= backlog >= 0
    entering = float(arrival * shares[counted].sum())
    if entering == 0:
        return math.nan if waiting_places else 0.0
    mean_waiting = float(shares @ np.maximum(backlog, 0))
    return mean_waiting / entering


def officers_needed(
    channel: Channel, target: float, waiting_places: int = 0, patience: float | None = None
) -> float:
    """Return the smallest team whose Q reaches `target`; infinite if 50 officers do not.

    No team of any size passes μ/(μ+ν), since a request is lost when its officer fails.

    Parameters
    ----------
    channel : Channel
        The five rates, as single numbers. All but λ are those of one officer.
    target : float
        The share Q of requests to be served, from 0 to 1.
    waiting_places : int, optional
        The number of requests that can wait, from 0 to 50.
    patience : float, optional
        The mean of the exponential time after which a waiting request is lost, in the channel's
        unit of time. Without it, a request waits for ever.

    Returns
    -------
    float
        A whole number of officers, or infinity.
    """
    probability("target", target)

    def enough(officers: int) -> bool:
        return team_throughput(channel, officers, waiting_places, patience) >= target

    if enough(1):
        return 1
    if target < _uninterrupted(channel):
        # Q rises with the team, and large teams are slow to solve: double, then bisect.
        for too_few, trial in pairwise((1, 2, 4, 8, 16, 32, MAX_OFFICERS)):
            if enough(trial):
                return bisect_left(range(trial), True, lo=too_few + 1, key=enough)
    return math.inf


def elasticities(
    channel: Channel, officers: int = 1, waiting_places: int = 0, patience: float | None = None
) -> dict[str, float]:
    """Return d ln Q / d ln rate for each rate, by central differences.

    Parameters
    ----------
    channel : Channel
        The five rates, as single numbers. All but λ are those of one officer.
    officers : int, optional
        The number of officers, from 1 to 50.
    waiting_places : int, optional
        The number of requests that can wait, from 0 to 50.
    patience : float, optional
        The mean of the exponential time after which a waiting request is lost, in the channel's
        unit of time. Without it, a request waits for ever.

    Returns
    -------
    dict
        Under each rate's name, the per cent change in Q for one per cent more of that rate.
    """
    result = {}
    for field, rate in zip(fields(channel), channel.rates()):
        raised = replace(channel, **{field.name: rate * math.exp(_LOG_STEP)})
        lowered = replace(channel, **{field.name: rate * math.exp(-_LOG_STEP)})
        above = team_throughput(raised, officers, waiting_places, patience)
        below = team_throughput(lowered, officers, waiting_places, patience)
        result[field.name] = round(math.log(above / below) / (2 * _LOG_STEP), _ELASTICITY_DECIMALS)
    return result
