"""A bridge with stand-ins and common causes, against enumeration, chains and simulation."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from navrel import InputError
from navrel.models import ship
from navrel.simulation import simulate_availability, simulate_voyages


def listed(*rows, **columns):
    """Return an equipment list from rows of (name, MTBF, backs_up), numbered as in a file."""
    frame = pd.DataFrame(rows, range(2, len(rows) + 2), ["equipment", "mtbf_hours", "backs_up"])
    frame.attrs["source"] = "ship.csv"
    return frame.assign(**{"units": 1, "required": 1, **columns})


def random_bridge(seed, kinds=4):
    """Return a shuffled list with random stand-ins, and a label for each row's function."""
    rng = np.random.default_rng(seed)
    rows, labels = [], []
    for kind in range(kinds):
        target = rng.integers(kind) if kind and rng.random() < 0.6 else None
        rows.append((f"k{kind}", rng.uniform(300, 4000), "" if target is None else f"K{target}"))
        labels.append(kind if target is None else labels[target])
    units = rng.integers(1, 4, kinds)
    frame = listed(
        *rows,
        units=units,
        required=rng.integers(1, units + 1),
        repair_hours=rng.uniform(0, 500, kinds),
        cost=np.where(rng.random(kinds) < 0.15, np.nan, rng.uniform(1, 5, kinds)),
        label=labels,
    )
    return frame.sample(frac=1, random_state=seed)


def generator(kind, beta, mending):
    """Return the states of a kind's single units, all working first, and their Markov chain."""
    states = list(product([1, 0], repeat=kind.units))
    rates = np.zeros((len(states), len(states)))
    for i, state in enumerate(states):
        rates[i, -1] += beta / kind.mtbf_hours
        for unit, up in enumerate(state):
            flipped = states.index((*state[:unit], 1 - up, *state[unit + 1 :]))
            rates[i, flipped] += (1 - beta) / kind.mtbf_hours if up else mending
    return np.sum(states, axis=1) < kind.required, rates - np.diag(rates.sum(axis=1))


def test_known_answers():
    bridge = listed(("X", 6000, ""), ("S", 9000, "X"), ("Gyro", 20000, ""))
    assert ship.reliability(bridge, 720) == approx(0.956253740, abs=5e-10)
    x, s, gyro = 1 / bridge.mtbf_hours
    life = 1 / (x + gyro) + 1 / (s + gyro) - 1 / (x + s + gyro)
    assert ship.mean_life(bridge) == approx(life, rel=1e-11)
    pair = listed(("Radar", 6000, ""), units=2)
    assert ship.reliability(pair, 720, common_cause=0.1) == approx(0.977716614, abs=5e-10)
    assert ship.mean_life(pair, common_cause=0.1) == approx(6000 * (2 - 1 / 1.9), rel=1e-11)
    assert ship.mean_life(pair, common_cause=1) == approx(6000, rel=1e-11)


def test_a_frail_unit_with_a_sturdy_stand_in_lasts_as_long_as_that():
    life = ship.mean_life(listed(("a", 1, ""), ("b", 1e9, "a")))
    assert life == approx(1 + 1e9 - 1 / (1 + 1e-9), rel=1e-11)


def test_tiny_chances_keep_their_digits():
    pair = listed(("a", 1e12, ""), ("b", 1e12, "a"), repair_hours=1)
    assert ship.functions(pair, 1).iloc[0, 1:].tolist() == approx([1e-24] * 2, rel=1e-9, abs=0)
    assert ship.reliability(pair, 1e14) == approx(2 * np.exp(-100), rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(6))
def test_chances_and_availability_against_a_chain_of_single_units(seed):
    from scipy.linalg import expm, null_space

    bridge, beta = random_bridge(seed), [0, 0.1, 0.6, 1, 0.3, 0][seed]
    lost, down = [], []
    for kind in bridge.itertuples():
        failed, rates = generator(kind, beta, 0)
        lost.append(expm(720 * rates)[0, failed].sum())
        steady = null_space(generator(kind, beta, 1 / kind.repair_hours)[1].T)[:, 0]
        down.append(steady[failed].sum() / steady.sum())
    assert ship.failure_chances(bridge, 720, common_cause=beta) == approx(lost, rel=1e-9)
    assert ship.unavailability(bridge, common_cause=beta) == approx(down, rel=1e-7)
    groups = bridge.assign(lost=lost, down=down).groupby("label")[["lost", "down"]]
    assert ship.reliability(bridge, 720, common_cause=beta) == approx(
        (1 - groups.prod()).lost.prod()
    )
    assert ship.availability(bridge, common_cause=beta) == approx((1 - groups.prod()).down.prod())
    served = ship.functions(bridge, 720, common_cause=beta)
    assert served.function.tolist() == [f"k{label}" for label in bridge.label]
    links = ship.weakest_links(bridge, 720, common_cause=beta).loss_chance
    assert links.tolist() == approx(sorted(groups.prod().lost, reverse=True))
    assert served.iloc[:, 1:].to_numpy() == approx(groups.transform("prod").to_numpy())


def test_availability_of_many_units_and_of_rows_without_a_repair_time():
    many = listed(("a", 100, ""), units=1000, required=500, repair_hours=100)
    assert ship.unavailability(many) == approx(stats.binom.cdf(499, 1000, 0.5), rel=1e-10)
    partly = listed(("a", 99, ""), ("b", 99, ""), ("c", 99, "b"), repair_hours=[1, 0, np.nan])
    assert ship.unavailability(partly) == approx([0.01, 0, np.nan], nan_ok=True)
    assert np.isnan(ship.availability(partly))


@pytest.mark.parametrize(("seed", "beta"), [(1, 0), (2, 0.4), (4, 1)])
def test_simulations_agree_and_can_tell_the_structures_apart(seed, beta):
    bridge = random_bridge(seed)
    kinds = bridge.mtbf_hours, bridge.units, bridge.required
    given = {"functions": bridge.label, "common_cause": beta, "samples": 20_000, "seed": seed}
    life, voyage = simulate_voyages(*kinds, 720, **given)
    uptime = simulate_availability(*kinds, bridge.repair_hours, **given)
    for frame, agrees in ((bridge, True), (bridge.drop(columns="backs_up"), False)):
        assert life.covers(ship.mean_life(frame, common_cause=beta), 2) == agrees
        assert voyage.covers(ship.reliability(frame, 720, common_cause=beta), 2) == agrees
        assert uptime.covers(ship.availability(frame, common_cause=beta), 2) == agrees


@pytest.mark.parametrize("seed", range(12))
def test_purchase_against_brute_force(seed):
    from scipy.stats import binom

    bridge, beta, budget = random_bridge(seed), [0, 0.1, 0.5][seed % 3], 3.0 + 2 * seed
    plans = np.array(list(product(range(9), repeat=len(bridge))))
    plans = plans[plans @ bridge.cost.fillna(1e9).to_numpy() <= budget]
    exposure, units = 720 / bridge.mtbf_hours.to_numpy(), bridge.units.to_numpy() + plans
    enough = binom.sf(bridge.required - 1, units, np.exp(-(1 - beta) * exposure))
    lost = pd.DataFrame((1 - np.exp(-beta * exposure) * enough).T)
    chances = (1 - lost.groupby(bridge.label.to_numpy()).prod()).prod()
    extra = ship.best_purchase(bridge, 720, budget, common_cause=beta)
    (chosen,) = np.flatnonzero((plans == extra.to_numpy()).all(axis=1))
    assert chances[chosen] == approx(chances.max(), rel=1e-12)

    steps, before = ship.purchase_gains(bridge, extra, 720, common_cause=beta), chances[0]
    assert len(steps) == extra.sum()
    for row, alone in steps.gain_alone.groupby(level=0).sum().items():
        (only,) = np.flatnonzero((plans == (extra * (extra.index == row)).to_numpy()).all(axis=1))
        assert alone == approx(chances[only] - chances[0])
    for step in steps.itertuples():
        bridge.loc[step.Index, "units"] += 1
        after = ship.reliability(bridge, 720, common_cause=beta)
        assert step.unit == bridge.units[step.Index]
        assert (step.gain, step.reliability) == approx((after - before, after))
        assert step.total_gain == approx(after - chances[0])
        before = after


def test_a_cheap_stand_in_is_bought_in_place_of_the_dear_original():
    bridge = listed(("Gyro", 2000, ""), ("Magnetic", 2000, "Gyro"), cost=[10, 3])
    assert ship.best_purchase(bridge, 720, 10).tolist() == [0, 3]
    assert ship.best_purchase(bridge, 720, 10, common_cause=1).tolist() == [0, 0]
    assert ship.best_purchase(bridge, 0, 10).tolist() == [0, 0]
    assert ship.purchase_gains(bridge, 0 * bridge.units, 720).empty


def test_a_chain_of_a_thousand_is_one_function():
    bridge = listed(*((f"k{i}", 100, f"k{i + 1}") for i in range(999)), ("k999", 100, ""), cost=1)
    assert set(ship.functions(bridge, 720).function) == {"k999"}
    assert ship.reliability(bridge, 720) == approx(1 - (1 - np.exp(-7.2)) ** 1000)
    assert ship.best_purchase(bridge, 720, 20).sum() == 20


@pytest.mark.parametrize("blank", ["", None, np.nan, " ", "-", "N/A", "none"])
def test_blank_cells_back_up_nothing(blank):
    bridge = listed(("a", 720, blank), ("b  1", 720, blank), ("c", 720, " B 1"))
    assert ship.functions(bridge, 720).function.tolist() == ["a", "b  1", "b  1"]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["", "Giro", ""], "row 3, column backs_up: 'Giro' names no row.*did you mean 'Gyro'"),
        (["", "", "Gyro; Radar; Log"], "row 4, column backs_up: .* give one name"),
        (["", "radar", ""], "row 3, column backs_up: 'Radar' backs up itself.*circle"),
        (
            ["Radar", "Gyro", ""],
            "row 3, column backs_up: 'Gyro' → 'Radar' → 'Gyro' runs in a circle",
        ),
        (["Radar", "AIS", "Radar"], "row 4, column backs_up: 'Radar' → 'AIS' → 'Radar' runs"),
    ],
)
def test_a_wrong_backs_up_is_refused_with_its_place(cells, message):
    bridge = listed(*zip(["Gyro", "Radar", "AIS"], [1000] * 3, cells))
    with pytest.raises(InputError, match=rf"ship\.csv, {message}"):
        ship.reliability(bridge, 720)


def test_common_cause_is_a_share():
    with pytest.raises(InputError, match="common_cause must be a probability"):
        ship.reliability(listed(("a", 1, "")), 1, common_cause=10)
