"""A team whose waiting requests give up."""

from dataclasses import replace

import pytest
from pytest import approx

from navrel import InputError
from navrel.models.queue import Channel, elasticities, mean_wait, officers_needed, team_throughput
from navrel.simulation import simulate_team

HARD = Channel(40, 160, 12, 5, 1)


def test_known_values():
    assert team_throughput(HARD, 1, 1, 30 / 3600) == approx(0.755163100, abs=5e-10)
    assert team_throughput(HARD, 1, 1, 10 / 3600) == approx(0.720051185, abs=5e-10)


@pytest.mark.parametrize(("officers", "places"), [(1, 1), (3, 5)])
def test_patience_runs_from_no_waiting_to_endless_waiting(officers, places):
    hasty, calm = (team_throughput(HARD, officers, places, each) for each in (1e-12, 1e12))
    assert hasty == approx(team_throughput(HARD, officers), rel=1e-9)
    assert calm == approx(team_throughput(HARD, officers, places), rel=1e-12)


def test_without_failures_it_is_a_birth_and_death_process():
    # One officer, two places, giving up at 60 an hour: the states hold 0 to 3 requests.
    weights = [1, 40 / 160, 40 / 160 * 40 / 220, 40 / 160 * 40 / 220 * 40 / 280]
    sound = Channel(40, 160, 12, 0, 0)
    assert team_throughput(sound, 1, 2, 1 / 60) == approx(4 * (1 - 1 / sum(weights)))
    waited = (weights[2] + 2 * weights[3]) / (40 * (weights[1] + weights[2]))
    assert mean_wait(sound, 1, 2, 1 / 60, waiters_only=True) == approx(waited)


@pytest.mark.parametrize("places", [1, 50])
def test_a_lone_request_races_its_patience_against_a_recovery(places):
    failed = 1 / 13
    reached = 1 - failed + failed * 12 / (12 + 120)
    q = team_throughput(replace(HARD, arrival=0), 1, places, 1 / 120)
    assert q == approx(reached * 160 / 165, rel=1e-12)


def test_impatience_costs_officers():
    assert [officers_needed(HARD, 0.8, 1, each) for each in (None, 30 / 3600)] == [1, 2]


def test_the_five_elasticities_add_up_to_that_of_the_patience():
    longer, shorter = (team_throughput(HARD, 1, 2, 0.01 * factor) for factor in (1.0001, 0.9999))
    expected = (longer - shorter) / (longer + shorter) / 1e-4
    assert sum(elasticities(HARD, 1, 2, 0.01).values()) == approx(expected, rel=1e-5)


def test_a_full_queue_drains_by_interruptions_too():
    capacity = (160 + 5) * 12 / (12 + 5)
    flooded = replace(HARD, arrival=10 * capacity)
    assert team_throughput(flooded, 1, 50) == approx(160 / 165 / 10)


@pytest.mark.parametrize(("officers", "places", "seconds"), [(1, 1, 30), (1, 10, 120), (2, 3, 10)])
def test_simulation_agrees(officers, places, seconds):
    patience = seconds / 3600
    run = simulate_team(
        HARD, officers=officers, waiting_places=places, patience=patience, samples=200_000, seed=1
    )
    assert run.covers(team_throughput(HARD, officers, places, patience), widen=1.5)
    assert not run.covers(team_throughput(HARD, officers, places), widen=2)


@pytest.mark.parametrize("officers", [1, 2, 3])
def test_requests_left_waiting_by_the_warm_up_lift_no_share_above_one(officers):
    sound = Channel(40, 160, 12, 0, 0)
    for seed in range(4):
        run = simulate_team(sound, officers=officers, waiting_places=10, samples=100, seed=seed)
        assert run.value == 1
        assert run.covers(team_throughput(sound, officers, 10))


@pytest.mark.parametrize("patience", [0, -1, float("nan")])
def test_an_impossible_patience_is_named(patience):
    with pytest.raises(InputError, match="patience must be"):
        team_throughput(HARD, 1, 0, patience)
    with pytest.raises(InputError, match="patience must be"):
        simulate_team(HARD, officers=1, patience=patience, samples=100, seed=1)
