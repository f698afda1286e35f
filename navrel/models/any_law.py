"""The throughput of one channel for any laws of service and recovery. This extension is ours."""

import math

import numpy as np
from scipy.special import exprel

from navrel.models.checks import FloatArray
from navrel.models.laws import Law
from navrel.models.numerics import integrate
from navrel.models.queue import Channel

__all__ = ["throughput_any_law", "throughput_fixed_service"]

_TAILS = np.array([1e-100, 1e-60, 1e-30, 1e-20, 1e-14, 1e-9, 1e-6, 1e-4, 1e-2, 0.1, 0.3, 0.5])
_DECAYS = np.arange(8, 760, 8)  # values of νt, up to where exp(−νt) is 0 in floating point
_NEGLIGIBLE = 1e-30  # of the shortest scale of time


def _panel_edges(law: Law, failure: float) -> FloatArray:
    """Return times between which both the law and exp(−νt) are smooth."""
    with np.errstate(over="ignore"):
        decays = _DECAYS / failure
    edges = np.concatenate([law.ppf(_TAILS), law.isf(_TAILS)])
    last = min(edges[np.isfinite(edges)].max(), decays[-1])
    first = _NEGLIGIBLE * min(law.mean(), last)
    doublings = np.geomspace(first, last, math.ceil(math.log2(last / first)))
    return np.union1d(0, np.clip(np.concatenate([edges, decays, doublings]), first, last))


def _race(failure: float, law: Law) -> tuple[float, float]:
    """Return the chance φ that a service ends before a failure, and the mean time until either.

    Each is an integral of its own, since (1 − φ)/ν loses every digit as ν goes to 0.
    """
    if failure == 0 or law.mean() == 0:
        return 1.0, float(law.mean())
    edges = _panel_edges(law, failure)
    with np.errstate(over="ignore"):  # a narrow law overflows on its way to a chance of 0 or 1
        finished = integrate(lambda t: failure * np.exp(-failure * t) * law.cdf(t), edges)
        busy_time = integrate(lambda t: np.exp(-failure * t) * law.sf(t), edges)
    finished += math.exp(-failure * edges[-1])  # a still later failure finds every service over
    return min(1.0, float(finished)), float(busy_time)


def _share_served(channel: Channel, finished: FloatArray, busy_time: FloatArray) -> FloatArray:
    lam, _, gamma, nu, nu_idle = channel.rates()
    return finished / (1 + nu_idle / gamma + lam * busy_time * (1 + nu / gamma))


def throughput_any_law(channel: Channel, service_law: Law) -> FloatArray:
    r"""Return the probability that a request is served, when the service time S has any law.

    .. math:: Q = \frac{\varphi}{1 + \nu'/\gamma + \lambda(1-\varphi)(1/\nu + 1/\gamma)},
              \qquad \varphi = E[e^{-\nu S}]

    It holds for any law of recovery with the mean 1/γ. Requests and failures still come at random.
    An exponential S gives Eq. 9 of Plotnikov et al. (2023).

    Parameters
    ----------
    channel : Channel
        The rates, in one unit of time. Its own μ is not used.
    service_law : law
        The law of S, in the channel's unit of time: from `make_law`, or frozen from SciPy.

    Examples
    --------
    >>> from navrel.models.laws import make_law
    >>> confined = Channel(arrival=40, service=160, recovery=12, failure=5, idle_failure=1)
    >>> round(float(throughput_any_law(confined, make_law("lognormal", 1 / 160, 1.5))), 6)
    0.693339
    """
    _, _, _, nu, _ = channel.rates()
    races = np.array([_race(float(failure), service_law) for failure in nu.flat])
    finished, busy_time = races.T.reshape(2, *nu.shape)
    return _share_served(channel, finished, busy_time)


def throughput_fixed_service(channel: Channel) -> FloatArray:
    r"""Return Q when every service takes exactly 1/μ: the lowest Q of any law with that mean.

    Q rises with φ in `throughput_any_law`, and by Jensen's inequality

    .. math:: \varphi = E[e^{-\nu S}] \ge e^{-\nu/\mu}

    Examples
    --------
    >>> confined = Channel(arrival=40, service=160, recovery=12, failure=5, idle_failure=1)
    >>> round(float(throughput_fixed_service(confined)), 6)
    0.676828
    """
    _, mu, _, nu, _ = channel.rates()
    return _share_served(channel, np.exp(-nu / mu), exprel(-nu / mu) / mu)
