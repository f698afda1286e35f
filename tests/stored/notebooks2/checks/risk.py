"""Plotnikov et al. (2023), Table 3 and the totals in the text, against the notebook's results."""

KEYS = ["fleet", "accident", "convention", "cause"]
UNIT = 0.1  # the last printed digit of every cell, in per cent
DASHES = [
    "non-fishing, non-navigational, SOLAS, external factor",
    "fishing, navigational, non-SOLAS, technical failure",
]
KINDS = ["non-fishing, navigational", "non-fishing, non-navigational", "fishing, navigational"]
CAUSES = ["human error", "technical failure", "external factor"]


def audit(study, *, cases):
    cells = cases.set_index(cases[KEYS].agg(", ".join, axis=1))
    cells["printed"] = printed_cells(study, cells)
    # Rounding moves each cell up or down, by one unit at most. So a sum moves no further than
    # all its raised cells together, or all its lowered ones.
    moved = cells.printed - cells.effect
    cells["raised"], cells["lowered"] = moved.clip(0, UNIT), (-moved).clip(0, UNIT)
    for group in [*KINDS, "non-fishing", *(f"non-fishing, {cause}" for cause in CAUSES)]:
        total(study, cells, "Table 3", group, ["vessels", "share", "effect"])
    for group in [*KINDS, "all", "SOLAS", "non-SOLAS", "navigational", "non-navigational"]:
        total(study, cells, "Text", group, ["effect"])


def printed_cells(study, cells):
    """Check each row, and return its effect as printed. The last row is only in the text."""
    table = cells.iloc[:-1]
    shares = study.check("Table 3", table.share.add_prefix("share: ")).to_numpy()
    effects = study.check(
        "Table 3",
        table.effect.drop(DASHES).add_prefix("effect: "),
        from_rounded=(shares * table.reduction_rate).add_prefix("effect: "),
        slack=(UNIT / 2 * table.reduction_rate).add_prefix("effect: "),
    ).rename(lambda name: name.removeprefix("effect: "))
    inferred = study.check("Text", {"effect: fishing, non-navigational": cells.effect.iloc[-1]})
    effects[cells.index[-1]] = inferred.iloc[0]
    return effects.reindex(cells.index, fill_value=0)


def total(study, cells, item, group, quantities):
    """Check a total, which the paper adds up from its printed cells."""
    wanted = [word for word in group.split(", ") if word != "all"]
    sums = cells[cells[KEYS].isin(wanted).sum(axis=1) == len(wanted)].sum(numeric_only=True)
    study.check(
        item,
        sums[quantities].add_suffix(f": {group}"),
        from_rounded={f"effect: {group}": sums.printed},
        slack={f"effect: {group}": max(sums.raised, sums.lowered)},
    )
