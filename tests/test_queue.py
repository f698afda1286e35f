import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from navrel import InputError
from navrel.models.queue import (
    Channel,
    elasticities,
    officers_needed,
    service_rate_needed,
    state_probabilities,
    team_chain,
    team_throughput,
    throughput,
)

HARD = Channel(40, 160, 12, 5, 1)


def random_channels(count):
    return [Channel(*rates) for rates in 10 ** np.random.default_rng(0).uniform(-6, 6, (count, 5))]


def test_an_interrupted_request_is_lost():
    assert throughput(Channel(20, 100, 6, 5, 1)) == approx(120 / 191, rel=1e-15)


def test_one_officer_is_the_papers_channel():
    for channel in random_channels(100):
        assert team_throughput(channel, 1) == approx(float(throughput(channel)), rel=1e-13, abs=0)
        assert team_chain(channel).stationary() == approx(
            state_probabilities(channel), rel=1e-13, abs=0
        )


def test_teams_in_the_hardest_conditions():
    assert [team_throughput(HARD, c) for c in (1, 2, 3)] == approx(
        [0.679646, 0.901736, 0.956287], abs=5e-7
    )
    assert [officers_needed(HARD, q) for q in (0.6, 0.7, 0.95, 0.97)] == [1, 2, 3, math.inf]


@pytest.mark.parametrize(("servers", "load"), [(15, "8.108"), (50, "45"), (50, "1e9"), (3, "1e-9")])
def test_no_failures_give_erlangs_loss_formula(servers, load):
    terms = [Fraction(load) ** k / math.factorial(k) for k in range(servers + 1)]
    served = team_throughput(Channel(float(load), 1, 1, 0, 0), servers)
    assert served == approx(float(1 - terms[-1] / sum(terms)), rel=1e-12, abs=0)


def test_published_loss_system():
    # The erlang.com calculator's manual: 15 lines carry 8.108 erlangs at 1 % blocking.
    assert 1 - team_throughput(Channel(8.108, 1, 1, 0, 0), 15) == approx(0.0100, abs=5e-5)


def test_service_rate_needed_inverts_q_or_is_infinite():
    for channel in random_channels(100):
        needed = float(service_rate_needed(channel, 0.7))
        if math.isinf(needed):
            assert throughput(replace(channel, service=1e30)) < 0.7
        else:
            assert throughput(replace(channel, service=needed)) == approx(0.7)


def test_elasticities_match_the_derivative_and_do_not_depend_on_the_time_unit():
    assert elasticities(HARD)["arrival"] == approx(-40 * 17 / (165 * 13 + 40 * 17), abs=1e-7)
    assert sum(elasticities(HARD, 4).values()) == approx(0, abs=1e-7)


def test_kolmogorov_equations_in_time():
    lam, mu, gamma, nu, idle = HARD.rates()
    generator = np.array([[-lam - idle, mu, gamma], [lam, -mu - nu, 0], [idle, nu, -gamma]])
    times = [0, 0.003, 0.05, 0.5]
    solved = solve_ivp(
        lambda _, p: generator @ p, (0, 0.5), [1, 0, 0], t_eval=times, rtol=1e-11, atol=1e-13
    )
    assert team_chain(HARD).transient(times) == approx(solved.y.T, abs=1e-9)


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, "fast", [1, -1]])
def test_bad_rates_are_named(bad):
    with pytest.raises(InputError, match="failure must be"):
        replace(HARD, failure=bad)
