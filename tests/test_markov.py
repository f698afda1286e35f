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
