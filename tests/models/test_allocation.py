import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from navrel import InputError
from navrel.models.allocation import Catalogue, importance
from navrel.models.duplication import series

PAPER = pd.DataFrame({"subsystem": list("abcde"), "reliability": [0.85, 0.75, 0.95, 0.95, 0.75]})


def every_design(table, max_units, mixing):
    """Return (−ln R, cost, weight) of all designs, by plain enumeration."""
    subsystems = []
    for _, rows in table.groupby("subsystem"):
        ways = [
            np.array(w)
            for w in product(range(max_units + 1), repeat=len(rows))
            if 1 <= sum(w) <= max_units and (mixing or np.count_nonzero(w) == 1)
        ]
        failure, cost, weight = (
            1 - rows.reliability.to_numpy(),
            rows.cost.to_numpy(),
            rows.weight.to_numpy(),
        )
        subsystems.append([(-math.log1p(-np.prod(failure**w)), w @ cost, w @ weight) for w in ways])
    return np.array(list(product(*subsystems))).sum(axis=1)


@pytest.mark.parametrize("seed", range(30))
def test_against_brute_force(seed):
    rng = np.random.default_rng(seed)
    failure = 10 ** rng.uniform(*[(-1.5, -0.2), (-7, -4), (-9, -0.5)][seed % 3], 8)
    money = [1, 1e-7, 1e7][seed // 3 % 3]
    table = pd.DataFrame(
        {
            "subsystem": list("aabbccdd"),
            "reliability": 1 - failure,
            "cost": money * rng.uniform(1, 9, 8),
            "weight": rng.integers(1, 9, 8),
        }
    )
    designs = every_design(table, 3, seed % 2)
    catalogue = Catalogue(table, 3, bool(seed % 2))
    budget, weight = np.quantile(designs[:, 1:], rng.uniform(0.3, 0.9), axis=0)
    light = designs[designs[:, 2] <= weight]
    best = catalogue.best(budget, weight)
    assert best.unreliability == approx(
        -math.expm1(-light[light[:, 1] <= budget, 0].min()), rel=1e-9, abs=0
    )
    assert best.cost <= budget * (1 + 1e-12)
    assert (best.units @ table.cost, best.units @ table.weight) == approx((best.cost, best.weight))
    target = math.exp(-1.001 * np.median(light[:, 0])) - 1e-15
    cheapest = catalogue.cheapest(target, weight)
    assert cheapest.cost == approx(
        light[light[:, 0] <= -math.log(target), 1].min(), rel=1e-9, abs=0
    )


def test_many_subsystems_against_dynamic_programming():
    rng = np.random.default_rng(1)
    table = pd.DataFrame(
        {
            "subsystem": range(120),
            "reliability": rng.uniform(0.8, 0.999, 120),
            "cost": rng.integers(1, 9, 120),
        }
    )
    best = np.zeros(1501)
    for row in table.itertuples():
        shifted = [
            np.append(np.full(n * row.cost, -np.inf), best[: -n * row.cost])
            + math.log1p(-((1 - row.reliability) ** n))
            for n in range(1, 9)
        ]
        best = np.max(shifted, axis=0)
    assert Catalogue(table).best(1500).reliability == approx(math.exp(best[-1]), rel=1e-12)


def test_the_papers_ten_units_are_optimal_and_tied():
    best = Catalogue(PAPER).best(10).reliability
    assert [series(PAPER.reliability, copies) for copies in ([2, 3, 1, 1, 3], 2)] == approx(
        [best] * 2, rel=1e-14
    )


def test_the_last_bits_do_not_choose_among_tied_designs():
    rng = np.random.default_rng(0)
    nudged = [PAPER.reliability * (1 + 2e-16 * rng.integers(-2, 3, 5)) for _ in range(20)]
    designs = {tuple(Catalogue(PAPER.assign(reliability=each)).best(10).units) for each in nudged}
    assert len(designs) == 1


def test_the_front_rises():
    front = Catalogue(PAPER).front(12)
    assert [design.cost for design in front] == list(range(5, 13))
    assert np.diff([design.reliability for design in front]).min() > 0


def test_limits_are_kept_exactly_whatever_the_solvers_tolerance():
    pair = pd.DataFrame({"subsystem": ["a", "b"], "reliability": 0.9, "cost": 0.1})
    assert Catalogue(pair).best(0.3).units.sum() == 3
    assert Catalogue(pair).best(0.4 - 1e-11).units.sum() == 3


def test_a_perfect_unit_is_bought_once():
    assert Catalogue(PAPER.assign(reliability=1)).best(40).cost == 5


def test_refusals_give_the_least_that_works():
    with pytest.raises(InputError, match=r"budget 4 is too small.* is 5$"):
        Catalogue(PAPER).best(4)
    with pytest.raises(InputError, match=r"weight_limit 9 is too small.* is 10$"):
        Catalogue(PAPER.assign(weight=2)).best(99, 9)
    with pytest.raises(InputError, match="no weight column"):
        Catalogue(PAPER).best(10, 5)
    with pytest.raises(InputError, match="the limits are 200,000"):
        Catalogue(PAPER.assign(subsystem="a"), 50, mixing=True)
    assert Catalogue(PAPER, max_units=1).cheapest(0.9) is None


def test_importance_and_diagnosis_by_hand():
    birnbaum, posterior = importance([0.1, 0.2, 0.5])
    assert birnbaum == approx([0.4, 0.45, 0.72])
    assert posterior == approx(np.array([0.1, 0.2, 0.5]) / 0.64)
    assert importance([1e-20, 3e-20])[1] == approx([0.25, 0.75])
