"""A person with a ruler, who knows of a chart only its ink: lines, ticks and printed numbers.

Lengths are millimetres on the page. A line gets its value from the label at its leader, or by
dividing the gap between labelled lines evenly. Between lines and ticks the eye goes straight.
"""

from functools import cache

import numpy as np

from support.audit import lay_out

ACROSS, UP = 0, 1


def straight(x, xs, ys):
    """Interpolate between neighbours, and go on straight beyond the ends."""
    order = np.argsort(xs)
    xs, ys = np.asarray(xs)[order], np.asarray(ys)[order]
    i = np.clip(np.searchsorted(xs, x) - 1, 0, len(xs) - 2)
    return ys[i] + (x - xs[i]) * (ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i])


def counted(places, labelled):
    """Return the value of each mark in a row, given the labels of some by their index."""
    return straight(np.arange(len(places)), list(labelled), list(labelled.values()))


def printed(text):
    return float(text.get_text().split(" = ")[-1].replace("−", "-"))


class Page:
    def __init__(self, ax):
        lay_out(ax.figure)
        self.ax, self.to_mm = ax, 25.4 / ax.figure.dpi
        self.scale, self.family = cache(self.scale), cache(self.family)

    def mm(self, points):
        return self.ax.transData.transform(points) * self.to_mm

    def lines(self, start):
        found = [line for line in self.ax.lines if (line.get_gid() or "").startswith(start)]
        return [self.mm(line.get_xydata()) for line in found]

    def labels(self, gid):
        """Return each label's number and the middle of its ink."""
        texts = [text for text in self.ax.texts if text.get_gid() == gid]
        return [
            (printed(t), t.get_window_extent().get_points().mean(0) * self.to_mm) for t in texts
        ]

    def scale(self, symbol, along):
        """Return the values and the places of a scale's ticks."""
        (ticks,) = [c for c in self.ax.collections if c.get_gid() == f"{symbol} ticks"]
        places = np.sort([self.mm(tick)[0, along] for tick in ticks.get_segments()])
        named = {np.abs(places - at[along]).argmin(): value for value, at in self.labels(symbol)}
        return counted(places, named), places

    def family(self, name):
        """Return the values of a family's lines, and the lines."""
        lines = sorted(self.lines(f"{name}="), key=lambda line: line[0].round(6).tolist())
        starts, leaders = (
            np.array([line[0] for line in lines]),
            np.array(self.lines(f"{name} leader")),
        )
        named = {}
        for value, at in self.labels(f"{name} label"):
            leader = leaders[np.hypot(*(leaders[:, 1] - at).T).argmin()]
            named[np.hypot(*(starts - leader[0]).T).argmin()] = value
        assert len(named) == len(leaders)
        return counted(lines, named), lines

    def meet(self, name, values, ruler, known):
        """Return where a ruler, laid at `ruler` of the `known` coordinate, meets a value's line."""
        levels, lines = self.family(name)
        met = np.array([straight(ruler, line[:, known], line[:, 1 - known]) for line in lines])
        rank = straight(values, levels, np.arange(len(levels)))
        below, each = np.clip(rank.astype(int), 0, len(levels) - 2), np.arange(len(rank))
        return met[below, each] + (rank - below) * (met[below + 1, each] - met[below, each])

    def legs(self, gid="path"):
        """Return the direction of each leg of the one path."""
        (path,) = self.lines(gid)
        return np.sign(np.diff(path, axis=0).round(6)).tolist()

    def arrows(self):
        """Return the way that each arrowhead points."""
        heads = [self.mm(p.get_xy()) for p in self.ax.patches if p.get_gid() == "arrow"]
        return [np.sign((h[0] - (h[1] + h[2]) / 2).round(6)).tolist() for h in heads]

    def steps(self):
        """Return the words of the numbered steps, in the order of their numbers."""
        texts = list(self.ax.texts)
        found = {t.get_text(): texts[i + 1] for i, t in enumerate(texts) if t.get_gid() == "step"}
        return [found[str(number)].get_text() for number in range(1, len(found) + 1)]


def read_exact(page, points, slips=(0,) * 7):
    """Read the aid and then the exact chart, with the ruler off by `slips` at the seven marks."""
    level = straight(points["failure"], *page.scale("ν", UP)) + slips[0]
    at = page.meet("recovery", points["recovery"], level, UP) + slips[1]
    r = straight(at, *page.scale("r", ACROSS)[::-1])
    at = straight(points["arrival"], *page.scale("λ", ACROSS)) + slips[2]
    at = page.meet("first r", r, at, ACROSS) + slips[3]
    at = page.meet("failure", points["failure"], at, UP) + slips[4]
    at = page.meet("service", points["service"], at, ACROSS) + slips[5]
    at = page.meet("second r", r, at, UP) + slips[6]
    return straight(at, *page.scale("Q", ACROSS)[::-1])


def read_linear(page, points, slips=(0,) * 4):
    """Read the paper's chart, with the ruler off by `slips` at the four marks."""
    at = np.zeros(len(points["arrival"]))
    for name, known, slip in zip(points, (ACROSS, UP, ACROSS, UP), slips):
        at = page.meet(name, points[name], at, known) + slip
    return straight(at, *page.scale("Q", ACROSS)[::-1])
