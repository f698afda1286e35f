"""Continuous-time Markov chains, solved without subtraction.

Every step adds, multiplies or divides non-negative numbers, so a probability of 1e-20 keeps
its relative accuracy however far the rates are apart.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from navrel.errors import InputError
from navrel.models.checks import FloatArray, Mask, non_negative

__all__ = ["Chain"]

MAX_STATES = 5000
_TAYLOR_TERMS = 14
_STEPS_PER_EVENT = 8  # in so short a step, the terms that are left out change no digit

State = tuple[int, ...]
Moves = Callable[[State], Iterable[tuple[State, float]]]


def _reached(steps: Mask, start: Mask) -> Mask:
    """Mark the states to which `steps` lead from those marked in `start`, these included."""
    seen = fresh = start
    while fresh.any():
        fresh = steps[fresh].any(axis=0) & ~seen
        seen = seen | fresh
    return seen


@dataclass(frozen=True)
class Chain:
    """A chain that starts in its first state; `rates[i, j]` leads from state i to state j.

    Parameters
    ----------
    rates : ndarray
        The square matrix of transition rates, per unit of time, with zeros on its diagonal.
    """

    states: tuple[State, ...]
    rates: FloatArray

    @classmethod
    def explore(cls, start: State, moves: Moves) -> "Chain":
        """Build the chain of the states that `moves(state)`, as (state, rate) pairs, can reach.

        Parameters
        ----------
        moves : callable
            Given a state, yields each (next state, rate per unit of time). Rates of 0 are ignored.

        Returns
        -------
        Chain
            It has `start` first and the other states sorted, at most 5,000 in all.
        """
        seen = {start}
        waiting = [start]
        edges = []
        while waiting:
            if len(seen) > MAX_STATES:
                raise InputError(f"the chain has more than {MAX_STATES:,} states, the limit")
            state = waiting.pop()
            for target, rate in moves(state):
                if rate != 0 and target != state:
                    edges.append((state, target, rate))
                    if target not in seen:
                        seen.add(target)
                        waiting.append(target)
        non_negative("a transition rate", [rate for _, _, rate in edges])
        # Sorted states keep neighbours close, so elimination touches only a narrow band.
        states = (start, *sorted(seen - {start}))
        index = {state: i for i, state in enumerate(states)}
        rates = np.zeros((len(states), len(states)))
        for state, target, rate in edges:
            rates[index[state], index[target]] += rate
        return cls(states, rates)

    def stationary(self) -> FloatArray:
        """Return the long-run probability of each state, by Grassmann–Taksar–Heyman elimination.

        Returns
        -------
        ndarray
            A probability for each of `states`. Every state must lead back to the first.
        """
        rates = self.rates.astype(float)
        size = len(self.states)
        leaving = np.zeros(size)
        # Take out the last state, and pass what entered it on to where it led.
        for k in range(size - 1, 0, -1):
            leaving[k] = rates[k, :k].sum()
            if leaving[k] == 0:
                raise InputError(f"state {self.states[k]} never leads back to the first state")
            sources = np.flatnonzero(rates[:k, k])
            first = np.flatnonzero(rates[k, :k])[0]
            rates[sources, first:k] += np.outer(rates[sources, k], rates[k, first:k] / leaving[k])
        # Put the states back, each in balance with those before it.
        shares = np.zeros(size)
        shares[0] = 1
        for k in range(1, size):
            shares[k] = shares[:k] @ rates[:k, k] / leaving[k]
            shares[: k + 1] /= shares[: k + 1].sum()  # a long chain would overflow otherwise
        return shares

    def mean_time_to(self, target: ArrayLike) -> float:
        """Return the mean time until a state marked in `target` is first entered.

        The time is 0 if the first state is marked, and infinite if the chain may miss the target
        for good.

        Parameters
        ----------
        target : array_like
            One truth value for each state.

        Examples
        --------
        >>> chain = Chain(((0,), (1,), (2,)), np.array([[0, 2, 0], [10, 0, 1], [0, 0, 0]]))
        >>> chain.mean_time_to([False, True, False])
        0.5
        """
        target = np.asarray(target)
        if target.shape != (len(self.states),) or not ((target == 0) | (target == 1)).all():
            raise InputError(
                f"target must hold true or false for each of the {len(self.states)} states"
            )
        target = target.astype(bool)
        if target[0]:
            return 0.0
        # What happens after the first entry is of no account, so no step leaves the target.
        steps = (self.rates > 0) & ~target[:, None]
        visited = _reached(steps, np.arange(target.size) == 0)
        if (visited & ~_reached(steps.T, target)).any():
            return float("inf")
        # Restart at each entry: the mean time is then one over the long-run rate of entries.
        kept = np.flatnonzero(visited & ~target)
        entering = self.rates[np.ix_(kept, np.flatnonzero(target))].sum(axis=1)
        rates = self.rates[np.ix_(kept, kept)]
        rates[1:, 0] += entering[1:]
        frequency = Chain(tuple(self.states[i] for i in kept), rates).stationary() @ entering
        with np.errstate(divide="ignore", over="ignore"):
            return float(1 / frequency)

    def transient(self, times: ArrayLike) -> FloatArray:
        """Return the probabilities of the states (last axis) at each time.

        They are the first row of exp(Gt), where G is the generator, found by scaling and squaring.

        Parameters
        ----------
        times : array_like
            Times since the start, in the rates' unit of time.

        Returns
        -------
        ndarray
            Probabilities in the shape of `times`, with one more axis for `states`.
        """
        times = non_negative("times", times)
        size = len(self.states)
        leaving = self.rates.sum(axis=1)
        fastest = leaving.max()
        # Shifted by the fastest rate, the generator is non-negative, and so is its Taylor series.
        shifted = self.rates + np.diag(fastest - leaving)
        events = max(fastest * times.max(initial=0), size)
        squarings = int(np.ceil(np.log2(_STEPS_PER_EVENT * events)))
        step = shifted * (times[..., None, None] / 2.0**squarings)
        matrix = np.eye(size)
        for order in range(_TAYLOR_TERMS, 0, -1):
            matrix = np.eye(size) + step @ matrix / order
        for _ in range(squarings):
            matrix /= matrix.sum(axis=-1, keepdims=True)
            matrix = matrix @ matrix
        return matrix[..., 0, :] / matrix[..., 0, :].sum(axis=-1, keepdims=True)
