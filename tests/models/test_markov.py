"""Relative accuracy when rates differ by 1e9 and more, against 120-digit arithmetic."""

import mpmath as mp
import numpy as np
import pytest
from pytest import approx

from navrel import InputError
from navrel.models.markov import Chain

SIZE = 6


@pytest.fixture(params=range(8))
def stiff(request):
    rng = np.random.default_rng(request.param)
    rates = 10 ** rng.uniform(-9, 3, (SIZE, SIZE)) * (rng.random((SIZE, SIZE)) < 0.3)
    rates += np.roll(np.diag(10 ** rng.uniform(-9, 3, SIZE)), 1, axis=1)  # a ring joins all
    np.fill_diagonal(rates, 0)
    with mp.workdps(120):
        generator = mp.matrix(rates.tolist())
        for i in range(SIZE):
            generator[i, i] = -mp.fsum(generator[i, :])
        yield Chain(tuple((i,) for i in range(SIZE)), rates), generator


def test_stationary(stiff):
    chain, generator = stiff
    balance = generator.T
    balance[0, :] = mp.ones(1, SIZE)
    exact = mp.lu_solve(balance, [1] + [0] * (SIZE - 1))
    assert chain.stationary() == approx([float(p) for p in exact], rel=1e-13, abs=0)


def test_mean_time(stiff):
    chain, generator = stiff
    exact = mp.lu_solve(-generator[: SIZE - 1, : SIZE - 1], mp.ones(SIZE - 1, 1))[0]
    assert chain.mean_time_to(np.arange(SIZE) == SIZE - 1) == approx(float(exact), rel=1e-13)


def chain_of(rates):
    return Chain(tuple((i,) for i in range(len(rates))), np.array(rates))


def test_a_long_ring_stays_in_each_state_for_its_mean_time():
    leaving = 10 ** np.random.default_rng(0).uniform(-9, 3, 40)
    shares = chain_of(np.roll(np.diag(leaving), 1, axis=1)).stationary()
    assert shares == approx(1 / leaving / np.sum(1 / leaving), rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("target", "time"),
    [
        ([False, True, False], 0.5),  # the trap lies beyond the target
        ([False, False, True], 6.5),
        ([False, True, True], 0.5),
        ([True, False, False], 0),
        ([True, True, True], 0),
        ([False, False, False], np.inf),
        ([0, 1, 0], 0.5),
    ],
)
def test_mean_time_with_an_absorbing_state(target, time):
    assert chain_of([[0, 2, 0], [10, 0, 1], [0, 0, 0]]).mean_time_to(target) == approx(time)


@pytest.mark.parametrize(
    "rates",
    [
        [[0, 1e-30, 1], [0, 0, 0], [0, 0, 0]],  # a trap, however unlikely
        [[0, 1, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]],  # a closed loop
        [[0, 0], [1, 0]],  # a start that is never left
    ],
)
def test_a_target_that_may_be_missed_takes_for_ever(rates):
    assert chain_of(rates).mean_time_to(np.arange(len(rates)) == len(rates) - 1) == np.inf


def test_mean_time_in_random_chains_with_traps_against_the_area_under_survival():
    rng, kinds = np.random.default_rng(0), set()
    for _ in range(200):
        rates = rng.integers(1, 4, (SIZE, SIZE)) * (rng.random((SIZE, SIZE)) < 0.3)
        np.fill_diagonal(rates, 0)
        target = rng.random(SIZE) < 0.3
        # One jump at rate 20, stopped at the target; 2³⁰ jumps are summed by doubling.
        jump = (np.eye(SIZE) + (rates - np.diag(rates.sum(axis=1))) / 20) * ~target
        visits = 1.0 * ~target
        for _ in range(30):
            visits, jump = visits + jump @ visits, jump @ jump
        area = visits[0] / 20 * ~target[0]
        time = chain_of(rates).mean_time_to(target)
        assert time == (np.inf if area > 1e4 else approx(area, rel=1e-9))
        kinds.add(time if time in (0, np.inf) else "finite")
    assert kinds == {0, np.inf, "finite"}


@pytest.mark.parametrize("target", [[1], 1, [0, 2], ["no", "yes"], [[False, True]]])
def test_a_target_that_is_no_mask_is_refused(target):
    with pytest.raises(InputError, match="each of the 2 states"):
        chain_of([[0, 1], [1, 0]]).mean_time_to(target)


def test_transient(stiff):
    chain, generator = stiff
    for time in (1e-3, 1, 1e9):
        exact = [float(p) for p in mp.expm(generator * time)[0, :]]
        assert chain.transient(time) == approx(exact, rel=1e-10, abs=0)


def test_a_trap_has_no_stationary_law():
    with pytest.raises(InputError, match="never leads back"):
        Chain.explore((0,), lambda state: [((1,), 1.0)]).stationary()


def test_an_endless_chain_is_refused():
    with pytest.raises(InputError, match="more than 5,000 states"):
        Chain.explore((0,), lambda state: [((state[0] + 1,), 1.0)])
