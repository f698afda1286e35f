"""Library functions, against SimPy, RePyability and bare NumPy."""

import math
import random
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import simpy
import surpyval
from repyability import ComponentOption, NonRepairableRBD

from benchmarks.timing import Row, race
from navrel.models import backup
from navrel.models.allocation import Catalogue
from navrel.models.queue import Channel, throughput
from navrel.simulation import simulate_channel

RATES = (40, 160, 12, 5, 1)


def _simpy_queue(requests: int) -> float:
    """Return the share served, from an arrival process and a channel process."""
    arrival, service, recovery, failure, idle_failure = RATES
    env, wait, served = simpy.Environment(), random.Random(1).expovariate, 0
    call = env.event()

    def channel() -> Iterator[Any]:
        nonlocal call, served
        while True:
            call = env.event()
            if call in (yield call | env.timeout(wait(idle_failure))):
                work, breakdown = wait(service), wait(failure)
                yield env.timeout(min(work, breakdown))
                if work < breakdown:
                    served += 1
                    continue
            else:
                call.succeed()  # closed to requests until the recovery ends
            yield env.timeout(wait(recovery))

    def arrivals() -> Iterator[Any]:
        for _ in range(requests):
            yield env.timeout(wait(arrival))
            if not call.triggered:
                call.succeed()

    env.process(channel())
    env.run(env.process(arrivals()))
    return served / requests


def queue(repeats: int) -> Iterator[Row]:
    channel, cycles, requests = Channel(*RATES), 4_000_000, 200_000
    reference = simulate_channel(channel, samples=cycles, seed=1)
    # SimPy's run is shorter, so its interval is ours widened by the root of the ratio.
    widen = 2 * math.sqrt(reference.samples / requests)
    ours, theirs = race(
        lambda: simulate_channel(channel, samples=cycles, seed=1),
        lambda: _simpy_queue(requests),
        lambda a, b: bool(a.covers(b, widen)),
        repeats,
    )
    yield Row(
        "a million arrivals of the queue",
        "SimPy",
        1e6 * ours / reference.samples,
        1e6 * theirs / requests,
        1 / 100,
    )


def formula(repeats: int) -> Iterator[Row]:
    rng = np.random.default_rng(1)
    arrays = [rate * rng.uniform(0.5, 2, 10_000_000) for rate in RATES]
    for label, rates in (("five arrays", arrays), ("two arrays", [40.0, *arrays[1:3], 5.0, 1.0])):

        def bare(rates: list[Any] = rates) -> Any:
            lam, mu, gamma, nu, nu_idle = rates
            return mu * gamma / ((mu + nu) * (gamma + nu_idle) + lam * (gamma + nu))

        times = race(lambda rates=rates: throughput(Channel(*rates)), bare, np.array_equal, repeats)
        yield Row(f"Q at ten million points, {label}", "bare NumPy", *times, 2.5)


def lifetimes(repeats: int) -> Iterator[Row]:
    times, units = np.linspace(0, 20, 10_000), range(11)
    edges = [edge for unit in units for edge in (("s", unit), (unit, "t"))]
    system = NonRepairableRBD(edges, dict.fromkeys(units, surpyval.Exponential.from_params([0.45])))

    def ours() -> Any:
        return np.append(backup.reliability(times, 0.45, 10), backup.mean_life(0.45, 10))

    def theirs() -> Any:
        return np.append(system.sf(times), system.mean())

    medians = race(ours, theirs, lambda a, b: np.allclose(a, b, rtol=1e-8, atol=0), repeats)
    yield Row("R(t) at 10,000 times and mean life", "RePyability", *medians, 1 / 10)


def allocation(repeats: int, table: Path) -> Iterator[Row]:
    """Fyffe, Hines and Lee's (1968) problem: cost at most 130, at most 8 units."""
    equipment = pd.read_csv(table)
    options = {
        name: [
            ComponentOption(row.option, row.reliability, {"cost": row.cost, "weight": row.weight})
            for row in rows.itertuples()
        ]
        for name, rows in equipment.groupby("subsystem", sort=False)
    }
    nodes = {name: surpyval.FixedEventProbability.from_params(0.1) for name in options}
    system = NonRepairableRBD(list(pairwise(["s", *options, "t"])), nodes)
    for mixing, weight in ((False, 170), (True, 191), (True, 159)):
        limits = {"cost": 130, "weight": weight}
        times = race(
            lambda mixing=mixing, weight=weight: Catalogue(equipment, 8, mixing).best(130, weight),
            lambda mixing=mixing, limits=limits: system.allocate_redundancy(
                options, budget=limits, max_units=8, mixing=mixing
            ),
            lambda a, b: math.isclose(a.reliability, b.reliability, rel_tol=1e-12),
            repeats,
        )
        yield Row(
            f"allocation, {'mixing' if mixing else 'no mixing'}, weight {weight}",
            "RePyability",
            *times,
            1 / 3,
        )
