import tracemalloc

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from navrel import simulation as sim
from navrel.models import backup, duplication, ship
from navrel.models.laws import make_law
from navrel.models.queue import Channel, team_throughput, throughput
from navrel.models.standby import Standby
from navrel.models.watch import Watch

HARD = Channel(40, 40, 2, 5, 1)
WATCH = Watch(0.2, make_law("weibull", 6, 2), make_law("lognormal", 1, 1), 4)
SPARES = Standby(1, 2, 0.3, 3, 2, 0.9, 0.05)
SHIP = pd.DataFrame({"mtbf_hours": [900, 500], "units": [1, 3], "required": [1, 2]})
RATES = [[0.1, 0.2], [0.3, 0.7]]

# Each simulation, with the exact values that it should cover.
TWINS = {
    "channel": (lambda **k: sim.simulate_channel(HARD, **k), throughput(HARD)),
    "mean life": (
        lambda **k: sim.simulate_lifetimes(RATES, 2, [1], **k)[0][1],
        backup.mean_life(0.9, 2),
    ),
    "R(t, u)": (
        lambda **k: sim.simulate_lifetimes(RATES, 2, [3], **k)[1][0, 0],
        backup.reliability(3, 0.4, 2),
    ),
    "each": (
        lambda **k: sim.simulate_structure([0.7] * 3, 2, **k),
        duplication.each_duplicated(0.7, 3),
    ),
    "whole": (
        lambda **k: sim.simulate_structure([0.7] * 3, chains=2, **k),
        duplication.whole_duplicated(0.7, 3),
    ),
    "mixed": (
        lambda **k: sim.simulate_structure([0.5, 0.9, 0.6], [2, 1, 1], blocks=list("aba"), **k),
        0.9 * 0.9,
    ),
    "watch": (lambda **k: sim.simulate_watch(WATCH, 3, **k)[2], WATCH.survival(3)),
    "standby life and downtime": (
        lambda **k: sim.Estimate.stack(sim.simulate_standby(SPARES, **k)),
        [SPARES.mean_life(), SPARES.unavailability()],
    ),
    "standby R(t)": (
        lambda **k: sim.simulate_standby_survival(SPARES, [2], **k)[0],
        SPARES.reliability(2),
    ),
    "voyage": (
        lambda **k: sim.simulate_voyages(*SHIP.to_numpy().T, [1], **k)[0],
        ship.mean_life(SHIP),
    ),
    "prevented": (lambda **k: sim.simulate_prevented([30, 10], [0.5, 0.1], **k)[0], 0.375),
}


@pytest.mark.parametrize("name", TWINS)
def test_95_percent_intervals_cover_95_percent_of_the_time(name):
    simulate, exact = TWINS[name]
    covered = [simulate(samples=3000, seed=seed).covers(exact) for seed in range(500)]
    assert np.mean(covered, axis=0) == approx(0.95, abs=0.03)  # three deviations of a share of 500


def test_team_intervals_cover_too():
    channel = Channel(30, 20, 10, 5, 1)
    runs = [
        sim.simulate_team(channel, officers=3, samples=10_000, seed=seed) for seed in range(200)
    ]
    assert np.mean([run.covers(team_throughput(channel, 3)) for run in runs]) == approx(
        0.95, abs=0.046
    )


def test_a_large_team_forgets_its_idle_start():
    channel = Channel(5000, 160, 12, 5, 1)
    assert sim.simulate_team(channel, officers=50, samples=1000, seed=1).covers(
        team_throughput(channel, 50), 1.5
    )


@pytest.mark.parametrize(("officers", "places"), [(1, 1), (2, 3), (3, 8)])
def test_waiting_requests_are_served_as_the_chain_says(officers, places):
    channel = Channel(30, 20, 10, 5, 1)
    run = sim.simulate_team(
        channel, officers=officers, waiting_places=places, samples=60_000, seed=1
    )
    assert run.covers(team_throughput(channel, officers, places), 1.5)
    assert not run.covers(team_throughput(channel, officers, places // 2), 1.5)


def test_a_binomial_interval_would_be_far_too_narrow():
    estimate = sim.simulate_channel(HARD, samples=50_000, seed=1)
    binomial = 1.96 * np.sqrt(estimate.value * (1 - estimate.value) / estimate.samples)
    assert estimate.high - estimate.value > 2 * binomial


def test_fixed_times_against_a_renewal_argument():
    lam, mu, gamma, nu, idle = HARD.rates()
    accepted, finishes = lam / (lam + idle), np.exp(-nu / mu)
    cycle = 1 / (lam + idle) + accepted * (1 - finishes) / nu + (1 - accepted * finishes) / gamma
    laws = {"service_law": make_law("fixed", 1 / mu), "recovery_law": make_law("fixed", 1 / gamma)}
    estimate = sim.simulate_channel(HARD, samples=4_000_000, seed=1, **laws)
    assert estimate.covers(accepted * finishes / (lam * cycle), 1.5)
    assert not estimate.covers(throughput(HARD), 1.5)


@pytest.mark.parametrize("name", TWINS)
def test_a_seed_repeats_and_memory_stays_flat(name):
    simulate, values, peaks = TWINS[name][0], [], []
    for samples in (140_000, 1_400_000):
        tracemalloc.start()
        values.append(simulate(samples=samples, seed=1).value)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    again, other = (simulate(samples=140_000, seed=seed).value for seed in (1, 2))
    assert np.all((values[0] == again) & (again != other))
    assert peaks[1] < 1.5 * peaks[0]


def test_events_too_rare_to_see_give_no_estimate():
    life, outage = sim.simulate_standby(Standby(1e-9, repair_rate=1), samples=1000, seed=1)
    assert np.isnan([life.value, outage.value]).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_team_that_loses_almost_nothing_serves_no_more_than_all(seed):
    never_failing = Channel(arrival=40, service=160, recovery=12, failure=0, idle_failure=0)
    share = sim.simulate_team(
        never_failing, officers=3, waiting_places=10, samples=9_000, seed=seed
    )
    assert 0.999 < share.value <= share.high <= 1
    assert share.covers(1 - 1e-12)
