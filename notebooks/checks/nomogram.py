"""What Abramov and Makarchuk (2024) print, against the results of the `nomogram` study."""

from dataclasses import replace

import numpy as np
import pandas as pd

from navrel.models.queue import (
    Channel,
    elasticities,
    state_probabilities,
    team_chain,
    team_throughput,
    throughput,
)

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
    bands(study, model, survey)
    quality(study, quadratic)
    grids = dict(zip(quadratic, grids))
    equations = {(grid.arrival[0], grid.failure[0]): eq for eq, grid in grids.items()}
    compared = {change: [equations[case] for case in cases] for change, cases in PASSAGES.items()}
    for change, both in compared.items():
        references(study, change, both)
        falls(study, change, [grids[eq] for eq in both], quadratic[both])
    heavier_traffic(study, quadratic[compared[TRAFFIC]])
    more_failures(study, quadratic[compared[FAILURES]], printed[compared[FAILURES]])
    passages = {change: [grids[eq] for eq in both] for change, both in compared.items()}
    parts_played(study, passages)
    stronger_watch(study, pd.concat(grids.values()))
    falling = all((light.throughput > hard.throughput).all() for light, hard in passages.values())
    study.check("Conclusions", {"Q falls as requests and failures grow": falling})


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


def bands(study, model, survey):
    """With bands as wide as the chart, no reading on it may lie beyond the two edges."""
    worst, best = (model.read(edge) for edge in model.extremes(model.ranges))
    bound = np.allclose([worst, best], [survey.linear.min(), survey.linear.max()], rtol=1e-12)
    study.check("Example 4", {"the edges of the bands bound the reading": bound})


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


def channels(grid):
    return [Channel(**rates) for rates in grid.drop(columns="throughput").to_dict("records")]


def lead_of_service(grid):
    """Return the elasticity of Q to μ over that to γ, at each point."""
    responses = pd.DataFrame(map(elasticities, channels(grid)))
    return responses.service / responses.recovery


def parts_played(study, passages):
    before, after = map(lead_of_service, passages[TRAFFIC])
    study.check(
        "Text",
        {f"a high Q depends on μ and not γ, {TRAFFIC}": (after > before).all()},
        evidence=f"μ has the larger elasticity at {(after > 1).sum()} of the {after.size} points.",
    )
    before, after = map(lead_of_service, passages[FAILURES])
    study.check(
        "Text",
        {f"a high Q depends on γ and not μ, {FAILURES}": (after < before).all()},
        evidence=f"Yet μ has the larger one at {(after > 1).sum()} of the {after.size} points.",
    )


def stronger_watch(study, points):
    q = np.array([[team_throughput(each, c) for c in (1, 2, 3)] for each in channels(points)])
    one, two, three = q.mean(axis=0)
    study.check(
        "Text",
        {"a second and a third officer raise Q": np.diff(q).min() > 0},
        evidence=f"The mean Q of the grids goes from {one:.2f} to {two:.2f} and {three:.2f}.",
    )
