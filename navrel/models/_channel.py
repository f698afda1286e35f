"""The papers' model: one channel that can fail, and no place to wait."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from navrel.models._checks import FloatArray, non_negative, positive, probability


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
        """Return λ, μ, γ, ν and ν′ as arrays.

        Returns
        -------
        tuple of ndarray
            The five rates in that order, per unit of time.
        """
        return tuple(np.asarray(getattr(self, field.name), dtype=float) for field in fields(self))


def throughput(channel: Channel) -> FloatArray:
    r"""Return the probability that a request is served (Plotnikov et al. 2023, Eq. 9).

    .. math:: Q = \frac{\mu\gamma}{(\mu+\nu)(\gamma+\nu') + \lambda(\gamma+\nu)}

    Parameters
    ----------
    channel : Channel
        The five rates, in one unit of time.

    Returns
    -------
    ndarray
        The probability Q, in the shape to which the rates broadcast.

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

    Parameters
    ----------
    channel : Channel
        The five rates, in one unit of time.

    Returns
    -------
    idle, busy, failed : ndarray
        The shares of time p₀, p₁ and p₂, which add up to 1.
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

    Returns
    -------
    ndarray
        μ, in the channel's unit of time.
    """
    probability("target", target)
    lam, _, gamma, nu, nu_idle = channel.rates()
    room = gamma - target * (gamma + nu_idle)
    load = target * (nu * (gamma + nu_idle) + lam * (gamma + nu))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(room > 0, load / room, np.inf)
