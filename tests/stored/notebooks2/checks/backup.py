"""Every value that Blokus and Dziula (2020) print, against the results of the backup study."""

from fractions import Fraction
from math import comb

import numpy as np

from navrel.models.backup import mean_life, reliability

HALF_DIGIT = 0.005  # the paper gives its rates and times to two decimals
IN_A_YEAR = {"hours": 365.25 * 24, "days": 365.25, "years": 1}


def audit(study, *, alone, paired, table1, table2, table3):
    for equation in (8, 9, 14, 24, 28):
        rounded = study.check(f"Eq. {equation}", by_state("lambda", alone.rate)).to_numpy()
    master(study, alone)
    one_backup(study, paired, rounded)
    alternating_sum(study)
    mean_lives(study, table1, rounded)
    moments(study, table2.set_index("level"), table3.set_index("level"))
    units(study, alone.mean_life[1], table2.backups_0[0], table3.backups_0[0])


def by_state(symbol, values, suffix=""):
    return {f"{symbol}({u}){suffix}": value for u, value in enumerate(values, 1)}


def from_rounded_rates(rounded, backups, suffix=""):
    """Return the mean lives at the printed rates, and how far rounding the rates can move them."""
    lives = mean_life(rounded, backups)
    slack = mean_life(rounded - HALF_DIGIT, backups) - lives
    return {"from_rounded": by_state("mu", lives, suffix), "slack": by_state("mu", slack, suffix)}


def master(study, alone):
    means = study.check("Eq. 10", by_state("mu", alone.mean_life))
    study.check("Eq. 10", by_state("sigma", alone.sd_life))
    times = by_state("time in state", alone.time_in_state)
    differences = by_state("time in state", -np.diff([*means, 0]))
    study.check(
        "Eq. 11", times, from_rounded=differences, slack=dict.fromkeys(times, 2 * HALF_DIGIT)
    )


def one_backup(study, paired, rounded):
    values = by_state("mu", paired.mean_life) | by_state("sigma", paired.sd_life)
    for equation, (quantity, value) in enumerate(values.items(), 15):
        study.check(f"Eq. {equation}", {quantity: value}, **from_rounded_rates(rounded, 1))
    study.check("Eq. 21", by_state("time in state", paired.time_in_state))
    study.check("Eq. 27", by_state("lambda times mu", paired.rate * paired.mean_life))


def alternating_sum(study):
    """Eq. 26, in exact fractions. That it is the area under R is the paper's claim."""
    counts = np.arange(21)
    sums = [
        float(sum(Fraction((-1) ** (k - 1) * comb(n + 1, k), k) for k in range(1, n + 2)))
        for n in counts.tolist()
    ]
    times = np.exp(np.arange(-30, 4, 0.1))  # the trapezoid rule in ln t is exact to many digits
    areas = 0.1 * reliability(times, 1, counts[:, None]) @ times
    claims = {
        "the sum is the integral of Eq. 25": np.allclose(sums, areas, rtol=1e-9, atol=0),
        "equals a harmonic number over lambda": np.allclose(
            sums, mean_life(1, counts), rtol=1e-12, atol=0
        ),
    }
    study.check("Eq. 26", claims)


def mean_lives(study, table1, rounded):
    lives, percents = (table1.filter(like=name).to_numpy() for name in ("mean_life", "percent"))
    for n in table1.backups:
        suffix = f", n = {n}"
        cells = by_state("mu", lives[n], suffix) | by_state("percent", percents[n], suffix)
        study.check("Table 1", cells, **from_rounded_rates(rounded, n, suffix))
    claims = {f"gain in mean life, n = {n}": lives[n, 0] / lives[0, 0] for n in (3, 10)}
    claims["each back-up adds less life than the one before"] = np.diff(lives[:, 0], 2).max() < 0
    study.check("Section 7", claims)


def moments(study, table2, table3):
    for item, u, table in (("Table 2", 1, table2), ("Table 3", 3, table3)):
        cells = {
            f"level {level:.2f}, n = {n}": time
            for level, times in zip(table.index, table.to_numpy())
            for n, time in enumerate(times)
        }
        study.check(item, cells)
        quoted = {f"T({u}) at 0.80, n = {n}": time for n, time in enumerate(table.loc[0.8])}
        study.check("Section 6", quoted)
    gain = table2.backups_1 / table2.backups_0
    claims = {f"T(1) at 0.60, n = {n}": table2[f"backups_{n}"][0.6] for n in (0, 1)}
    claims |= {f"gain from one back-up at {p:.2f}": gain[p] for p in (0.95, 0.85, 0.6)}
    claims["the gain shrinks as the level falls"] = np.diff(gain).max() < 0
    study.check("Section 6", claims)


def units(study, life, first_of_table2, first_of_table3):
    """Find the unit of time in which a printed number comes nearest to ours."""
    rate = study.check("Eq. 9", {"lambda(1)": 1 / life}).item()
    study.check("Eq. 9", {"unit of time": nearest_unit(1 / rate, life)})
    cells = {
        "Table 1": ("mu(1), n = 0", life),
        "Table 2": ("level 0.95, n = 0", first_of_table2),
        "Table 3": ("level 0.95, n = 0", first_of_table3),
    }
    for item, (quantity, years) in cells.items():
        printed = study.check(item, {quantity: years}).item()
        study.check(item, {"unit of time": nearest_unit(printed, years)})


def nearest_unit(printed, years):
    return min(IN_A_YEAR, key=lambda unit: abs(years * IN_A_YEAR[unit] - printed))
