"""What Abramov and Makarchuk (2024) print, against the results of the `nomogram` study."""

from dataclasses import replace

import numpy as np
import pandas as pd

from navrel.models.queue import Channel, state_probabilities, team_chain, throughput

HALF_UNIT = 0.00005  # of the fourth decimal, to which the paper prints these coefficients
SYMBOLS = {"recovery": "γ", "recovery2": "γ²", "service": "μ", "service2": "μ²"}
TRAFFIC, FAILURES = "arrival rate 10 to 20", "failure rate 1 to 5"
# The λ and ν of the two fits that each passage of the text compares.
PASSAGES = {TRAFFIC: [(10, 1), (20, 1)], FAILURES: [(20, 1), (20, 5)]}


def audit(study, *, model, fit, grids, quadratic, point, pairs, survey):
    channel = Channel(**point, idle_failure=point["failure"] / 5)
    formulas(study, channel)
    printed = pd.DataFrame(
        {eq: study.check(eq.replace("eq_", "Eq. "), quadratic[eq]) for eq in quadratic}
    )
    linear_fit(study, model, fit, point, float(throughput(channel)), survey)
    trade = len(pairs) > 1 and np.diff([pair["service"] for pair in pairs]).max() < 0
    study.check("Example 3", {"one factor can make up for another": trade})
    quality(study, quadratic)
    grids = dict(zip(quadratic, grids))
    equations = {(grid.arrival[0], grid.failure[0]): eq for eq, grid in grids.items()}
    compared = {change: [equations[case] for case in cases] for change, cases in PASSAGES.items()}
    for change, both in compared.items():
        references(study, change, both)
        falls(study, change, [grids[eq] for eq in both], quadratic[both])
    heavier_traffic(study, quadratic[compared[TRAFFIC]])
    more_failures(study, quadratic[compared[FAILURES]], printed[compared[FAILURES]])


def formulas(study, channel):
    shares = state_probabilities(channel)
    balanced = np.allclose(shares, team_chain(channel).stationary(), rtol=1e-12, atol=0)
    study.check("Eqs. 3-5", {"solve the balance equations": balanced})
    eq6 = shares[0] * channel.service / (channel.service + channel.failure)
    study.check("Eq. 8", {"equals Eq. 6": np.isclose(throughput(channel), eq6, rtol=1e-12, atol=0)})


def linear_fit(study, model, fit, point, exact, survey):
    rounded = study.check("Eq. 13", {**fit.statistics(), "points": len(fit.fitted)})
    largest = (survey.linear - survey.exact).abs().max()
    study.check(
        "Eq. 13",
        {"sigma": fit.sigma},
        evidence=f"This is a typical error; the largest on the whole chart is {largest:.3f}.",
    )
    rounded["intercept"] = abs(rounded["intercept"])
    # Each coefficient may be half a unit out; λ's is rounded twice, which adds a tenth of that.
    slack = HALF_UNIT * (1 + sum(point.values()) + point["arrival"] / 10)
    study.check(
        "Example 1",
        {"Q": model.read(point)},
        from_rounded={"Q": replace(model, coefficients=rounded).read(point)},
        slack={"Q": slack},
        evidence=f"The exact model gives {exact:.3f}.",
    )


def quality(study, quadratic):
    for row, words in (("r_squared", "R^2"), ("sigma", "sigma")):
        values = quadratic.loc[row]
        study.check("Text", {f"lowest {words}": values.min(), f"highest {words}": values.max()})


def references(study, change, equations):
    for which, eq in zip(("first", "second"), equations):
        study.check("Text", {f"{which} equation compared, {change}": int(eq.removeprefix("eq_"))})


def falls(study, change, grids, fits):
    fall = grids[0].throughput - grids[1].throughput
    study.check(
        "Text",
        {f"mean fall of Q, {change}": fall.mean()},
        evidence=f"Over the grid Q falls by {fall.min():.2f} to {fall.max():.2f}.",
    )
    before, after = fits.loc["intercept"]
    study.check("Text", {f"fall of the intercept, {change}": before - after})


def ratio(fits, term):
    before, after = fits.loc[term]
    return after / before


def hardly_change(study, change, fits, terms):
    """A coefficient hardly changes if it moves by less than the standard error of the move."""
    for term in terms:
        (before, after), error = fits.loc[term], np.hypot(*fits.loc[f"{term}_se"])
        study.check(
            "Text",
            {
                f"coefficient of {SYMBOLS[term]} hardly changes, {change}": abs(after - before)
                < error
            },
            evidence=f"It is multiplied by {ratio(fits, term):.2f}.",
        )


def heavier_traffic(study, fits):
    for term in ("service", "service2"):
        study.check("Text", {f"ratio of {term}, {TRAFFIC}": ratio(fits, term)})
    hardly_change(study, TRAFFIC, fits, ("recovery", "recovery2"))


def more_failures(study, fits, printed):
    for term in ("recovery", "recovery2"):
        name, (before, after) = f"ratio of {term}, {FAILURES}", printed.loc[term].abs()
        study.check(
            "Text",
            {name: ratio(fits, term)},
            from_rounded={name: after / before},
            slack={name: (after + HALF_UNIT) / (before - HALF_UNIT) - after / before},
        )
    hardly_change(study, FAILURES, fits, ("service", "service2"))
