"""Scheduled renovation, against high-precision integrals, its limits and a simulation."""

import math
from itertools import product

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from navrel import InputError
from navrel.models import backup
from navrel.models.renovation import Renovation
from navrel.models.standby import Standby
from navrel.simulation import simulate_renovation

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def exactly(value, rel=1e-10):
    return approx(float(value), rel=rel, abs=0)


def test_one_backup_in_closed_form():
    rate, pair = 0.45, Renovation(0.45, 1, 0.01)
    area = 2 * (1 - math.exp(-rate)) / rate - (1 - math.exp(-2 * rate)) / (2 * rate)
    assert pair.mean_life(1) == exactly(area / (1 - math.exp(-rate)) ** 2)
    assert pair.availability(1) == exactly(area / 1.01)
    assert pair.best_interval() == approx(0.447426, abs=5e-7)


@pytest.mark.parametrize(
    ("backups", "interval"), [(0, 1e-7), (1, 1e-5), (1, 0.07), (3, 1), (8, 0.2), (60, 9), (500, 11)]
)
def test_small_downtimes_keep_their_digits(backups, interval):
    with mp.workdps(30):
        top = (-mp.expm1(-0.45 * mp.mpf(interval))) ** (backups + 1)
        waiting = top * mp.quad(
            lambda t: (-mp.expm1(-0.45 * t)) ** (backups + 1) / top, [0, 0.8 * interval, interval]
        )
    system = Renovation(0.45, backups)
    assert system.unavailability(interval) == exactly(waiting / interval)
    assert system.mean_life(interval) == exactly((interval - waiting) / top)


def test_the_best_interval_beats_its_neighbours_in_any_unit_of_time():
    rng = np.random.default_rng(1)
    for backups in (0, 0, 1, 1, 2, 5, 30, 400):
        rate, duration, scale = 10 ** rng.uniform([-6, -9, -4], [3, 1, 4])
        system = Renovation(rate, backups, duration)
        best = system.best_interval()
        lost = system.unavailability(best * np.array([0.999, 1, 1.001]))
        assert lost.argmin() == 1
        assert system.failure_chance(best) == exactly(lost[1], 1e-8)
        assert system.availability(best) + lost[1] == exactly(1)
        assert Renovation(rate / scale, backups, duration * scale).best_interval() == exactly(
            best * scale, 1e-8
        )


def test_the_interval_for_a_life_gives_that_life():
    for backups, life in product((1, 4, 300), (20, 1e9, 1e100)):
        system = Renovation(0.45, backups)
        assert system.mean_life(system.interval_for_life(life)) == exactly(life)
    assert Renovation(0.45).interval_for_life(3) == math.inf
    assert math.isnan(Renovation(0.45, 0).interval_for_life(3))


def test_mean_life_is_the_area_under_reliability():
    system = Renovation(0.9, 2)
    area = sum(quad(system.reliability, 2 * k, 2 * k + 2, args=(2,))[0] for k in range(30))
    assert system.mean_life(2) == exactly(area, 1e-9)


@pytest.mark.parametrize("backups", [1, 8])
def test_a_common_cause_against_the_integral_and_the_markov_chain(backups):
    def sound(t):
        return math.exp(-0.045 * t) * (1 - (1 - math.exp(-0.405 * t)) ** (backups + 1))

    system, chain = Renovation(0.45, backups), Standby(0.45, backups, common_cause=0.1)
    expected = [1 / 0.045, quad(sound, 0, 2)[0] / (1 - sound(2)), chain.mean_life()]
    assert system.mean_life([0, 2, math.inf], common_cause=0.1) == approx(expected, rel=1e-10)
    assert system.mean_life(2, common_cause=1) == exactly(1 / 0.45)


def test_never_renovating_is_the_papers_model():
    for backups, interval in product((0, 1, 10_000), (1e4, math.inf)):
        system = Renovation(0.45, backups, 0.01)
        assert system.mean_life(interval) == exactly(backup.mean_life(0.45, backups))
        assert system.reliability(3, interval) == exactly(backup.reliability(3, 0.45, backups))
    assert (system.availability(math.inf), system.unavailability(math.inf)) == (0, 1)


def test_renovation_does_not_lengthen_a_lone_life():
    lone = Renovation(0.5, 0, 0.01)
    assert list(lone.mean_life([0, 1e-9, 1, math.inf])) == [2] * 4
    assert lone.reliability(3, 0.7) == lone.reliability(3, 0) == exactly(math.exp(-1.5))


def test_no_duration_and_no_failures():
    instant, sound = Renovation(0.45, 1, 0), Renovation(0, 1, 0.25)
    assert (instant.best_interval(), instant.availability(0)) == (0, 1)
    assert (instant.mean_life(0), instant.reliability(5, 0)) == (math.inf, 1)
    assert sound.best_interval() == sound.mean_life(1) == Renovation(0, 0).mean_life(1) == math.inf
    assert list(sound.availability([0, 1, math.inf])) == [0, 0.8, 1]
    assert list(sound.unavailability([0, 1, math.inf])) == [1, 0.2, 0]


def test_bad_arguments_are_named():
    for name, value in (("failure_rate", -1), ("backups", 1.5), ("duration", math.nan)):
        with pytest.raises(InputError, match=name):
            Renovation(**{"failure_rate": 1, name: value})
    for interval in (-1, math.nan, "yearly", [1, -math.inf]):
        with pytest.raises(InputError, match="interval"):
            Renovation(1).availability(interval)


def test_simulated_intervals_hold_the_exact_values_95_times_in_100():
    system, held = Renovation(0.45, 2, 0.1), []
    exact = system.mean_life(2), system.availability(2), system.reliability(7, 2)
    for seed in range(300):
        found = simulate_renovation(0.45, 2, 0.1, 2, 7, samples=2000, seed=seed)
        held.append([estimate.covers(value) for estimate, value in zip(found, exact)])
    assert np.mean(held, axis=0) == approx([0.95] * 3, abs=0.04)


def test_a_life_carries_over_from_one_chunk_to_the_next(monkeypatch):
    monkeypatch.setattr("navrel.simulation.redundancy.chunks", lambda *_: [5] * 1000)
    found = simulate_renovation(0.45, 1, 0, 1, samples=5000, seed=1)
    assert found.mean_life.covers(Renovation(0.45).mean_life(1), 2)


def test_rare_failures_give_no_estimate():
    found = simulate_renovation(0.45, 20, 0.01, 1, [1, 2], samples=1000, seed=1)
    assert all(np.isnan(estimate.value).all() for estimate in found)
