"""Every value that Abramov and Plotnikov print, against the results of the duplication study."""

import numpy as np

from navrel.models.duplication import (
    each_duplicated,
    element_needed,
    most_elements,
    whole_duplicated,
)


def audit(study, *, turning, values, table1, blocks, single, duplicated, from_mean):
    schemes(study, turning)
    equal_elements(study)
    unequal_elements(study, table1, values.mean())
    example(study, blocks, single, duplicated, from_mean)


def schemes(study, turning):
    p, n = np.linspace(0.01, 0.999, 990), turning.n.to_numpy()[:, None]
    whole = whole_duplicated(p, n)
    lead = each_duplicated(p, n) - whole
    study.check("Eqs. 5-8", {"Pa exceeds Pb": lead.min() > 0})
    claims = {
        "the two schemes converge as p nears 1": np.diff(lead[:, p > 0.8]).max() < 0,
        "Pb is below p up to p = 0.9, for n = 4 and 5": (whole < p)[2:, p <= 0.9].all(),
        "scheme (b) worsens the system below p = 0.85": (whole < p**n).any(),
        "Pb at p = 0.85, n = 5": whole_duplicated(0.85, 5),
        "the plain system at p = 0.85, n = 5": 0.85**5,
    }
    study.check("Text", claims)
    falls = np.diff(whole[:, p <= 0.85], axis=0).max() < 0
    study.check("Conclusions", {"Pb falls as n grows, for p up to 0.85": falls})
    for row in turning.itertuples():
        study.check("Eq. 13", {f"inflection, n = {row.n}": row.inflection})
        study.check("Text", {f"Pb equals p, n = {row.n}": row.crossover})


def equal_elements(study):
    cases = [(system, n) for system in (0.85, 0.9, 0.95, 0.97) for n in range(2, 11)]
    inverts = all(most_elements(system, element_needed(system, n)) == n for system, n in cases)
    study.check("Eq. 16", {"inverts Eq. 15": inverts})


def rounded_steps(row, printed, mean):
    """Follow the paper from cell to rounded cell. The slack is what that rounding does to a step.

    Half a digit of each input would be too lax, as δ is a difference of two close numbers.
    """

    def steps(cells, variance):
        return {
            "deviation": np.sqrt(variance),
            "variation": 100 * cells.deviation / mean,
            "error": 100 * (cells.from_mean - cells.exact) / cells.exact,
        }

    rounded, unrounded = steps(printed, round(row.deviation**2, 4)), steps(row, row.deviation**2)
    slack = {name: abs(rounded[name] - unrounded[name]) for name in rounded}
    return {"from_rounded": rounded, "slack": slack}


def unequal_elements(study, table1, mean):
    for n, row in table1.iterrows():
        cells = row.add_suffix(f", n = {n}")
        steps = rounded_steps(row, study.check("Table 1", cells).set_axis(row.index), mean)
        named = {
            kind: {f"{name}, n = {n}": value for name, value in given.items()}
            for kind, given in steps.items()
        }
        study.check("Table 1", cells, **named)
        if n == 3:
            study.check("Worked row", {"mean": mean, "variance": row.deviation**2, **row}, **steps)
    study.check("Worked row", {"error, from unrounded values": table1.error[3]})
    study.check("Text", {"largest error exceeds (%)": table1.error.max()})
    overestimates = (table1.from_mean > table1.exact).all()
    study.check("Eq. 20", {"the mean overestimates the system": overestimates})


def example(study, blocks, single, duplicated, from_mean):
    claims = {
        "mean element": blocks.reliability.mean(),
        "from the mean": from_mean,
        "without duplication": single,
        "duplicated, from unrounded blocks": duplicated,
        "duplicated exceeds (%)": 100 * duplicated,
        "gain exceeds": duplicated / single,
    }
    study.check("Example", claims)
    copied, lone = blocks[blocks.copies > 1], blocks.block[blocks.copies == 1].prod()
    printed = study.check("Example", {f"block {b.element}": b.block for b in copied.itertuples()})
    highest = printed + 0.0005  # the blocks are printed to three decimals or more
    study.check(
        "Example",
        {"duplicated": duplicated},
        from_rounded={"duplicated": printed.prod() * lone},
        slack={"duplicated": (highest.prod() - printed.prod()) * lone},
    )
