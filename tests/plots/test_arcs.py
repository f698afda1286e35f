"""A state graph's arrows end where matplotlib's own would."""

import numpy as np
from matplotlib.patches import ConnectionStyle, FancyBboxPatch
from pytest import approx

from navrel.plots.diagrams.arcs import arc_between


def box(centre, size):
    return FancyBboxPatch(centre - size / 2, *size, boxstyle="round,pad=8", linewidth=0)


def test_an_arc_is_that_of_matplotlib_to_half_a_per_cent():
    rng = np.random.default_rng(3)
    for _ in range(40):
        start, turn, length = rng.uniform(0, 500, 2), rng.uniform(0, 7), rng.uniform(150, 900)
        end = start + length * np.array([np.cos(turn), np.sin(turn)])
        curve = rng.choice([0, 0.08, 0.3])
        ends = {"shrinkA": 4, "shrinkB": 6}
        for name, centre in (("patchA", start), ("patchB", end)):
            ends[name] = box(centre, rng.uniform(10, 70, 2))
        theirs = ConnectionStyle.Arc3(-curve)(start, end, **ends)
        ours = arc_between(start, end, curve=curve, **ends)
        assert ours.vertices == approx(theirs.vertices, abs=length / 200)


def test_boxes_that_touch_or_share_a_place_still_get_a_path():
    start, size = np.zeros(2), np.array([40.0, 40.0])
    for end in (start, start + 5, start + 45):
        ends = {"patchA": box(start, size), "patchB": box(end, size), "shrinkA": 2, "shrinkB": 2}
        ours = arc_between(start, end, curve=0, **ends).vertices
        assert np.dot(ours[-1] - ours[0], end - start) >= 0  # it never points backwards
        assert np.isfinite(ours).all()
