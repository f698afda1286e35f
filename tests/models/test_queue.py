import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.linalg import null_space

from navrel import InputError
from navrel.models.queue import (
    Channel,
    elasticities,
    mean_wait,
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


def test_a_waiting_place_against_the_five_states_written_out():
    lam, mu, gamma, nu, idle = HARD.rates()
    # Idle, busy, busy with one waiting, failed, and failed with one waiting.
    rates = np.array(
        [
            [0, lam, 0, idle, 0],
            [mu, 0, lam, nu, 0],
            [0, mu, 0, 0, nu],
            [gamma, 0, 0, 0, lam],
            [0, gamma, 0, 0, 0],
        ]
    )
    shares = null_space((rates - np.diag(rates.sum(axis=1))).T)[:, 0]
    shares /= shares.sum()
    assert team_throughput(HARD, 1, 1) == approx(mu * shares[[1, 2]].sum() / lam, rel=1e-12)
    # One who finds the officer busy waits for the service, and for a recovery if it breaks off.
    behind_busy = 1 / (mu + nu) + nu / (mu + nu) / gamma
    wait = (shares[1] * behind_busy + shares[3] / gamma) / shares[[0, 1, 3]].sum()
    assert mean_wait(HARD, 1, 1) == approx(wait, rel=1e-12)


def test_teams_whose_requests_can_wait():
    assert team_throughput(HARD, 1, 1) == approx(0.822479725, abs=5e-10)
    assert team_throughput(HARD, 2, 3) == approx(0.964718439, abs=5e-10)
    assert [officers_needed(HARD, 0.95, places) for places in (0, 2, 20)] == [3, 2, 1]
    assert officers_needed(HARD, 0.97, 50) == math.inf
    assert mean_wait(HARD, 2, 0) == 0


@pytest.mark.parametrize(("servers", "places", "load"), [(1, 50, 1), (3, 4, 2), (5, 9, 1000)])
def test_no_failures_give_the_finite_queue_of_the_textbooks(servers, places, load):
    terms = [Fraction(1)]
    for n in range(1, servers + places + 1):
        terms.append(terms[-1] * load / min(n, servers))
    channel = Channel(load, 1, 1, 0, 0)
    assert team_throughput(channel, servers, places) == approx(1 - terms[-1] / sum(terms))
    ahead = sum(k * term for k, term in enumerate(terms[servers:-1], 1))
    assert mean_wait(channel, servers, places) == approx(ahead / servers / sum(terms[:-1]))


def test_officers_and_places_only_help_and_no_team_passes_its_limits():
    for rates in 10 ** np.random.default_rng(1).uniform(-2, 2, (12, 5)):
        lam, mu, gamma, nu, _ = rates
        q = np.array([[team_throughput(Channel(*rates), c, k) for c in (1, 2, 3)] for k in (0, 3)])
        assert min(np.diff(q, axis=0).min(), np.diff(q, axis=1).min()) > -1e-15
        flat_out = np.array([1, 2, 3]) * mu * gamma / (gamma + nu) / lam
        assert (q <= np.minimum(mu / (mu + nu), flat_out) * (1 + 1e-14)).all()


def test_officers_needed_is_the_smallest_team():
    busy = Channel(8, 1, 1, 0, 0)
    for team in (1, 2, 3, 4, 5, 8, 9, 17):
        assert officers_needed(busy, team_throughput(busy, team, 1), 1) == team
    assert officers_needed(Channel(100, 1, 1, 0, 0), 0.495) == math.inf
    assert officers_needed(Channel(100, 1, 1, 0, 0), 0.485) == 50
    assert officers_needed(Channel(0, 3, 1, 1, 0), 0.75) == 1  # never busy: at the ceiling


@pytest.mark.parametrize("bad", [-1, 1.5, 51])
def test_bad_waiting_places_are_named(bad):
    with pytest.raises(InputError, match="waiting_places must be"):
        team_throughput(HARD, 1, bad)


@pytest.mark.parametrize("shapes", [[(30_001,)] * 5, [(), (20_000, 1), (3,), (), (1, 1)]])
def test_q_on_many_points_is_q_on_each_few(shapes):
    rng = np.random.default_rng(1)
    rates = [rng.uniform(0.1, 100, shape) for shape in shapes]
    pieces = zip(*(np.array_split(rate, 50) for rate in np.broadcast_arrays(*rates)))
    expected = np.concatenate([throughput(Channel(*piece)) for piece in pieces])
    assert np.array_equal(throughput(Channel(*rates)), expected)
