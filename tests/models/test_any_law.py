"""Q for any law, against closed forms, long arithmetic and simulation."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest
from pytest import approx

from navrel.models.any_law import throughput_any_law, throughput_fixed_service
from navrel.models.laws import make_law
from navrel.models.queue import Channel, throughput
from navrel.simulation import simulate_channel

HARD = Channel(40, 160, 12, 5, 1)
LAWS = [
    ("fixed", None),
    ("exponential", None),
    ("rayleigh", None),
    ("erlang", 3),
    *(("gamma", shape) for shape in (0.01, 1000)),
    *(("weibull", shape) for shape in (0.1, 2, 1000)),
    *(("truncated_normal", shape) for shape in (0.01, 1000)),
    *(("lognormal", shape) for shape in (0.001, 1.5, 5)),
]
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_known_values():
    assert throughput_fixed_service(HARD) == approx(0.676827818, abs=5e-10)
    lognormal = make_law("lognormal", 1 / 160, 1.5)
    assert throughput_any_law(HARD, lognormal) == approx(0.693339491, abs=5e-10)


def test_exponential_and_fixed_times_give_their_closed_forms():
    for rates in 10 ** np.random.default_rng(0).uniform(-12, 12, (40, 5)):
        channel = Channel(*rates)
        exponential = throughput_any_law(channel, make_law("exponential", 1 / channel.service))
        assert exponential == approx(throughput(channel), rel=1e-12, abs=0)
        fixed = throughput_any_law(channel, make_law("fixed", 1 / channel.service))
        assert fixed == approx(throughput_fixed_service(channel), rel=1e-12, abs=0)


def interrupted(name, shape, nu):
    """Return 1 − E[exp(−νS)] for a mean of 1/160, over a variable that makes the law smooth."""
    mean = mpmath.mpf(1) / 160
    if name == "gamma":
        return 1 - (1 + nu * mean / shape) ** -shape
    if name == "weibull":
        scale = mean / mpmath.gamma(1 + 1 / shape)

        def integrand(z):
            return -mpmath.expm1(-nu * scale * mpmath.exp(z / shape)) * mpmath.exp(z - mpmath.e**z)

        return nu * mpmath.quad(lambda z: integrand(z) / nu, [-60, -30, -15, *range(-8, 7)])

    def integrand(z):
        return -mpmath.expm1(-nu * mean * mpmath.exp(shape * z - shape**2 / 2)) * mpmath.npdf(z)

    return nu * mpmath.quad(lambda z: integrand(z) / nu, range(-10, 16))


@pytest.mark.parametrize(("name", "shape"), [law for law in LAWS[4:] if "trunc" not in law[0]])
def test_against_long_arithmetic_as_failures_grow_rare(name, shape):
    for nu in (1e-14, 1e-5, 5, 500):
        with mpmath.workdps(40 if name == "gamma" else 20):
            lost = interrupted(name, mpmath.mpf(shape), mpmath.mpf(nu))
            exact = (1 - lost) / (1 + 1 / 12 + 40 * lost * (1 / nu + 1 / 12))
        got = throughput_any_law(replace(HARD, failure=nu), make_law(name, 1 / 160, shape))
        assert got == approx(float(exact), rel=1e-12)


@pytest.mark.parametrize(("name", "shape"), LAWS)
def test_no_law_is_worse_than_a_fixed_time_and_none_matters_without_failures(name, shape):
    channel = replace(HARD, failure=np.array([0, 1e-320, 1e-30, 1e-3, 5, 1e3, 1e12]))
    q = throughput_any_law(channel, make_law(name, 1 / 160, shape))
    assert q[:3] == approx(throughput(channel)[:3], rel=1e-12)
    assert np.all(q >= throughput_fixed_service(channel) * (1 - 1e-12))
    assert np.all(q <= 1)


@pytest.mark.parametrize(("name", "shape"), [LAWS[0], ("truncated_normal", 1), ("lognormal", 1.5)])
def test_simulation_agrees_whatever_the_law_of_recovery(name, shape):
    channel = replace(HARD, failure=80)
    service = make_law(name, 1 / 160, shape)
    for recovery in (make_law("fixed", 1 / 12), make_law("gamma", 1 / 12, 0.5)):
        run = simulate_channel(
            channel, samples=200_000, seed=1, service_law=service, recovery_law=recovery
        )
        assert run.covers(throughput_any_law(channel, service), widen=1.5)
        assert not run.covers(throughput(channel), widen=3)


def test_a_tail_too_rare_to_simulate_raises_no_false_alarm():
    wild = make_law("lognormal", 1 / 160, 5)
    run = simulate_channel(replace(HARD, failure=0), samples=10_000, seed=1, service_law=wild)
    assert np.isnan(run.value)


def test_requests_too_many_to_draw_raise_no_false_alarm():
    assert np.isnan(simulate_channel(Channel(1e12, 1e-12, 1, 0, 0), samples=100, seed=1).value)
