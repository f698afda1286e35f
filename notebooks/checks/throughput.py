"""Plotnikov et al. (2023), Eqs. 4–15 and the text about them, against the notebook's results."""

import numpy as np
import pandas as pd

from navrel.models.queue import Channel, state_probabilities, team_chain, throughput
from navrel.models.regression import fit_quadratic, scenario_grid
from navrel.plots import tr


def audit(study, *, channel, cases, grids, statistics):
    formulas(study, channel)
    printed = {eq: study.check(eq.replace("eq_", "Eq. "), statistics[eq]) for eq in statistics}
    other_grids(study, cases, pd.concat(printed, axis=1))
    quality_of_fits(study, statistics, grids)
    directions(study, grids)
    open_sea(study, list(grids.values())[:2])


def formulas(study, channel):
    """The closed forms must agree with the chain solved numerically, and with each other."""
    shares = state_probabilities(channel)
    balanced = np.allclose(team_chain(channel).stationary(), shares, rtol=1e-12, atol=0)
    study.check("Eqs. 4-6", {"solve the balance equations": balanced})
    eq7 = shares[0] * channel.service / (channel.service + channel.failure)
    study.check("Eq. 9", {"equals Eq. 7": np.isclose(throughput(channel), eq7, rtol=1e-12, atol=0)})


def other_grids(study, cases, printed):
    """Count the printed statistics that each even grid gives to one unit of the last digit."""
    unit = np.where(printed.index.str.startswith("service2"), 1e-9, 1e-4)[:, None]

    def agreeing(service_steps, recovery_steps):
        grids = [scenario_grid(case, service_steps, recovery_steps) for _, case in cases.iterrows()]
        refit = np.transpose([fit_quadratic(grid).statistics().to_numpy() for grid in grids])
        return np.count_nonzero(np.abs(refit - printed) < unit)

    trials = {
        f"{n}_recovery_steps": {m: agreeing(m, n) for m in (5, 6, 7, 8, 13)} for n in (5, 6, 7, 11)
    }
    caption = tr("How many of the {n} printed statistics each grid gives.", n=printed.size)
    labels = {f"{n}_recovery_steps": tr("{n} values of γ", n=n) for n in (5, 6, 7, 11)}
    table = pd.DataFrame(trials).reset_index(names="service_steps")
    study.table("grids", table, caption, labels=labels)


def quality_of_fits(study, statistics, grids):
    for name, row in (("R^2", "r_squared"), ("sigma", "sigma")):
        values = statistics.loc[row]
        study.check("Text", {f"lowest {name}": values.min(), f"highest {name}": values.max()})
    largest = max((fit_quadratic(g).fitted - g.throughput).abs().max() for g in grids.values())
    study.check(
        "Text",
        {"highest sigma": statistics.loc["sigma"].max()},
        evidence=f"This is a typical error; the largest at a fitted point is {largest:.3f}.",
    )


def directions(study, grids):
    q = np.array(
        [g.pivot(index="recovery", columns="service", values="throughput") for g in grids.values()]
    )
    rises = all(np.diff(q, axis=axis).min() > 0 for axis in (1, 2))
    study.check("Text", {"Q rises with service and recovery rates": rises})
    # The two open-sea scenarios share one grid, and the other four another.
    falls = all(np.diff(alike, axis=0).max() < 0 for alike in (q[:2], q[2:]))
    study.check("Text", {"Q falls as requests and failures grow": falls})


def open_sea(study, grids):
    """Service and recovery a million times as quick must leave almost none of the loss."""
    points = pd.concat(grids)
    rates = points.drop(columns="throughput")
    quick = rates.assign(service=1e6 * rates.service, recovery=1e6 * rates.recovery)
    is_near = np.all(1 - throughput(Channel(**quick)) < 1e-6)
    study.check(
        "Text",
        {"quick service and recovery bring Q near 1 in the open sea": is_near},
        evidence=f"Within the paper's ranges Q reaches {points.throughput.max():.3f}.",
    )
