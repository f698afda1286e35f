"""A queue whose servers break down: one channel, or a team with places to wait."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import pairwise

import numpy as np

from navrel.models._channel import Channel, service_rate_needed, state_probabilities, throughput
from navrel.models._checks import FloatArray, positive, probability, whole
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

    Returns
    -------
    Chain
        It starts with every officer fit and idle.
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

    Returns
    -------
    float
        The probability Q that a request is served.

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

    Returns
    -------
    float
        The mean wait, in the channel's unit of time.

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
