"""A person with a ruler, who knows of a chart only its ink: lines, ticks and printed numbers.

Lengths are millimetres on the page. A line gets its value from the label at its leader, or by
dividing the gap between labelled lines evenly. Between lines and ticks the eye goes straight.
"""

from itertools import pairwise

import numpy as np

from support.audit import lay_out

ACROSS, UP = 0, 1


def straight(x, xs, ys):
    """Interpolate between neighbours, and go on straight beyond the ends."""
    order = np.argsort(xs)
    xs = np.asarray(xs)[order]
    ys = np.asarray(ys)[order]
    i = np.clip(np.searchsorted(xs, x) - 1, 0, len(xs) - 2)
    slope = (ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i])
    return ys[i] + slope * (x - xs[i])


def counted(places, labelled):
    """Return the value of each mark in a row, given the labels of some by their index."""
    return straight(np.arange(len(places)), list(labelled), list(labelled.values()))


def shown(text):
    """Return a text as it is read, without the marks of its italics."""
    return text.get_text().replace("$", "")


def printed(text):
    return float(text.get_text().split(" = ")[-1].replace("−", "-"))


def nearest(points, point):
    """Return the index of the one of `points` that is nearest to `point`."""
    return np.linalg.norm(points - point, axis=1).argmin()


def direction(step):
    return np.sign(step.round(6)).tolist()


class Page:
    def __init__(self, ax):
        lay_out(ax.figure)
        self.ax = ax
        self.to_mm = 25.4 / ax.figure.dpi

    def mm(self, points):
        return self.ax.transData.transform(points) * self.to_mm

    def lines(self, start):
        found = [line for line in self.ax.lines if (line.get_gid() or "").startswith(start)]
        return [self.mm(line.get_xydata()) for line in found]

    def labels(self, gid):
        """Return each label's number and the middle of its ink."""
        texts = [text for text in self.ax.texts if text.get_gid() == gid]
        middles = [text.get_window_extent().get_points().mean(axis=0) for text in texts]
        return [(printed(text), middle * self.to_mm) for text, middle in zip(texts, middles)]

    def scale(self, symbol, along):
        """Return the values and the places of a scale's ticks."""
        (ticks,) = [c for c in self.ax.collections if c.get_gid() == f"{symbol} ticks"]
        places = np.sort([self.mm(tick)[0, along] for tick in ticks.get_segments()])
        named = {np.abs(places - at[along]).argmin(): value for value, at in self.labels(symbol)}
        return counted(places, named), places

    def family(self, name):
        """Return the values of a family's lines, and the lines."""
        lines = sorted(self.lines(f"{name}="), key=lambda line: line[0].round(6).tolist())
        starts = np.array([line[0] for line in lines])
        leaders = np.array(self.lines(f"{name} leader"))
        named = {}
        for value, at in self.labels(f"{name} label"):
            foot, _ = leaders[nearest(leaders[:, 1], at)]
            named[nearest(starts, foot)] = value
        assert len(named) == len(leaders)
        return counted(lines, named), lines

    def meet(self, name, values, ruler, known):
        """Return where a ruler, laid at `ruler` of the `known` coordinate, meets a value's line."""
        levels, lines = self.family(name)
        met = np.array([straight(ruler, line[:, known], line[:, 1 - known]) for line in lines])
        rank = straight(values, levels, np.arange(len(levels)))
        below = np.clip(rank.astype(int), 0, len(levels) - 2)
        each = np.arange(len(rank))
        gap = met[below + 1, each] - met[below, each]
        return met[below, each] + (rank - below) * gap

    def legs(self, gid="path"):
        """Return the direction of each leg of the one path."""
        (path,) = self.lines(gid)
        return [direction(leg) for leg in np.diff(path, axis=0)]

    def arrows(self):
        """Return the way that each arrowhead points."""
        heads = [self.mm(p.get_xy()) for p in self.ax.patches if p.get_gid() == "arrow"]
        return [direction(tip - (left + right) / 2) for tip, left, right, _ in heads]

    def steps(self):
        """Return the words of the numbered steps, in the order of their numbers."""
        pairs = pairwise(self.ax.texts)
        found = {badge.get_text(): words for badge, words in pairs if badge.get_gid() == "step"}
        return [shown(found[str(number)]) for number in range(1, len(found) + 1)]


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
