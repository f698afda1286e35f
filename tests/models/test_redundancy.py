"""Back-ups, duplication, standby and a ship's equipment, against closed forms and each other."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import quad

from navrel import InputError
from navrel.models import backup, duplication, ship
from navrel.models.risk import likelihood_score, rank
from navrel.models.standby import Standby, break_even


def exactly(value, rel=1e-12):
    return approx(float(value), rel=rel, abs=0)


@pytest.mark.parametrize("backups", [0, 1, 60, 1000])
@pytest.mark.parametrize("rate", [0.45, 1e-9])
def test_backup_moments_equal_the_papers_sums_in_exact_arithmetic(backups, rate):
    terms = {
        k: Fraction((-1) ** (k - 1) * math.comb(backups + 1, k), k) for k in range(1, backups + 2)
    }
    mean, square = sum(terms.values()), sum(2 * term / k for k, term in terms.items())
    assert backup.mean_life(rate, backups) == exactly(mean / Fraction(rate))
    assert backup.sd_life(rate, backups) == exactly(math.sqrt(square - mean**2) / rate)


def test_backup_reliability_keeps_its_tail_and_inverts():
    for exposure, backups in product((1e-9, 0.5, 8, 200), (0, 3, 1000)):
        with mp.workdps(150):
            exact = 1 - (1 - mp.exp(-mp.mpf(exposure))) ** (backups + 1)
        assert backup.reliability(exposure, 1, backups) == exactly(exact)
    for level, backups in product((1e-12, 0.8, 1 - 1e-9), (0, 1000)):
        assert backup.reliability(
            backup.time_to_level(level, 1e-9, backups), 1e-9, backups
        ) == exactly(level)


def test_a_system_that_cannot_fail():
    assert backup.reliability(1e9, 0, 3) == 1
    assert (
        backup.mean_life(0, 3)
        == backup.sd_life(0, 3)
        == backup.time_to_level(0.8, 0, 3)
        == math.inf
    )
    assert (Standby(0).mean_life(), Standby(0).availability(), Standby(0).reliability(5)) == (
        math.inf,
        1,
        1,
    )


def test_results_do_not_depend_on_the_time_unit():
    for rate, time in ((1e-4, 1e4), (1, 1)):
        assert backup.reliability(time, rate, 0) == exactly(1 / math.e)
        assert Standby(rate, backups=0).reliability(time) == exactly(1 / math.e)
    assert backup.mean_life(4 / 1e6, 0) == exactly(250_000)


def test_duplication_schemes_against_all_states():
    p, n = 0.8, 3
    each = whole = 0
    for state in product((False, True), repeat=2 * n):
        chance, units = math.prod(p if up else 1 - p for up in state), np.reshape(state, (2, n))
        each += chance * units.any(axis=0).all()
        whole += chance * units.all(axis=1).any()
    assert duplication.each_duplicated(p, n) == exactly(each)
    assert duplication.series([p] * n, 2) == exactly(each)
    assert duplication.whole_duplicated(p, n) == exactly(whole)
    assert duplication.crossover(2) == exactly((math.sqrt(5) - 1) / 2)


def test_a_whole_ratio_loses_no_element():
    for p, n in product(np.arange(1, 1000, 7) / 1000, range(1, 40)):
        assert duplication.most_elements(p**n, p) == n
        assert duplication.most_elements(p**n * (1 + 1e-9), p) == n - 1
    assert duplication.most_elements(0.729, 0.9) == 3


def test_copies_must_match_the_elements():
    with pytest.raises(InputError, match="copies has 2 values but reliabilities has 3"):
        duplication.series([0.9] * 3, [1, 2])


@pytest.mark.parametrize("backups", [0, 1, 10, 100])
def test_hot_standby_without_repair_is_the_papers_model(backups):
    system, times = Standby(0.45, backups), np.array([0, 1, 10, 100])
    assert system.mean_life() == exactly(backup.mean_life(0.45, backups))
    assert system.reliability(times) == approx(
        backup.reliability(times, 0.45, backups), rel=1e-10, abs=0
    )
    assert system.unavailability() == 1


def test_standby_closed_forms():
    assert Standby(0.45, repair_rate=12).mean_life() == exactly((3 * 0.45 + 12) / (2 * 0.45**2))
    # The textbook cold spare with one crew, also in RePyability's tests.
    assert Standby(0.01, dormancy=0, repair_rate=0.5).availability() == approx(
        0.999607997, abs=5e-10
    )
    assert Standby(2, common_cause=0.1).mean_life() == exactly(2 / 2 - 1 / (2 * 1.9))
    assert Standby(1, 3, repair_rate=9, crews=4).unavailability() == exactly(0.1**4)


def test_unavailability_keeps_its_digits_at_1e_minus_20():
    load = Fraction(1, 100_000)
    exact = load**4 / sum(load**k for k in range(5))
    assert Standby(1e-5, 3, dormancy=0, repair_rate=1).unavailability() == exactly(exact)


def test_switch_success_is_used_and_checked():
    assert [Standby(1, dormancy=0, switch_success=s).mean_life() for s in (0, 0.9, 1)] == approx(
        [1, 1.9, 2]
    )
    with pytest.raises(InputError, match="switch_success"):
        Standby(1, switch_success=80)


def test_mean_life_is_the_area_under_reliability_and_break_even_matches_it():
    system = Standby(0.45, 2, 0.3, 3, 2, 0.9, 0.01)
    assert system.mean_life() == exactly(
        quad(system.reliability, 0, 2000, points=[10, 100])[0], 1e-8
    )
    for rate in ("failure_rate", "repair_rate"):
        changed = replace(system, **{rate: getattr(system, rate) * break_even(system, rate)})
        assert changed.mean_life() == exactly(replace(system, backups=3).mean_life(), 1e-9)


def test_voting_gates():
    # reliabilityanalytics.com, "k out of n configuration".
    gates = pd.DataFrame({"mtbf_hours": -1 / np.log([0.9, 0.8]), "units": [4, 3]})
    three_of_four, two_of_three = ship.failure_chances(gates.assign(required=[3, 2]), hours=1)
    assert 1 - three_of_four == exactly(0.9477)
    assert two_of_three == exactly(0.104)


@pytest.mark.parametrize(
    ("units", "required"), [(1, 1), (4, 3), (1000, 1), (1000, 500), (1000, 1000)]
)
def test_ships_mean_life(units, required):
    kind = pd.DataFrame({"mtbf_hours": [250_000], "units": units, "required": required})
    assert ship.mean_life(kind) == exactly(
        250_000 * sum(1 / k for k in range(required, units + 1)), 1e-10
    )


def test_ships_purchase_against_brute_force():
    rng = np.random.default_rng(3)
    for _ in range(5):
        kinds = pd.DataFrame(
            {
                "mtbf_hours": rng.uniform(500, 9000, 3),
                "units": [1, 3, 2],
                "required": [1, 2, 1],
                "cost": [*rng.integers(1, 6, 2), np.nan],
            }
        )
        plans = [
            np.array([a, b, 0])
            for a, b in product(range(9), repeat=2)
            if kinds.cost[:2] @ [a, b] <= 12
        ]
        chances = [ship.reliability(kinds.assign(units=kinds.units + plan), 720) for plan in plans]
        assert list(ship.best_purchase(kinds, 720, 12)) == list(plans[np.argmax(chances)])


def test_likelihood_scores_follow_table_1():
    bands = {-6: {1}, -5: {2, 3}, -4: {4, 5, 6}, -3: {7, 8}, -2: {9, 10}}
    for decade, scores in bands.items():
        assert set(likelihood_score(10 ** (decade + np.linspace(0.01, 1, 30)))) == scores
    assert list(likelihood_score([0, 5])) == [1, 10]


def test_ranking_multiplies_and_shares_ties():
    ranked = rank(
        pd.DataFrame({"severity": [2, 9, 4], "likelihood": [6, 2, 1], "detection": [3, 2, 2]})
    )
    assert ranked[["severity", "rpn", "rank"]].to_numpy().tolist() == [
        [9, 36, 1],
        [2, 36, 1],
        [4, 8, 3],
    ]
    assert list(ranked.cumulative_share) == approx([45, 90, 100])
