"""Wrapped text fits its room as it is drawn, and labels at an edge keep apart."""

import numpy as np
import pytest
from pytest import approx

from navrel import plots
from navrel.plots.legends import spread
from navrel.plots.style import canvas
from navrel.plots.text import wrap
from support.audit import faults

WORDS = ["ill", "WWW", "radar", "Гирокомпас", "$5", "x_^", "2\xa0of\xa03", "echo-sounder"]


def drawn_ems(figure, line, weight):
    text = figure.text(0, 0, line, size=10, weight=weight, parse_math=False)
    return text.get_window_extent().width / figure.dpi * 72 / 10


@pytest.mark.parametrize("weight", ["normal", "bold"])
def test_each_line_fits(weight):
    rng = np.random.default_rng(0)
    with canvas("screen", "wide") as figure:
        for ems in rng.uniform(9, 40, 10):
            words = list(rng.choice(WORDS, 30))
            lines = wrap(" ".join(words), ems, weight=weight)
            assert " ".join(lines).split(" ") == words
            assert 0.7 * ems < max(drawn_ems(figure, line, weight) for line in lines) < 1.01 * ems


def test_a_long_text_keeps_its_start_and_its_end():
    first, second = wrap(" ".join(map(str, range(10_000))), 15, 2)
    assert first.startswith("0 1 2 ")
    assert second.endswith(" 9998 9999")
    assert (first + second).count("…") == 1


def test_only_a_very_long_word_is_divided():
    assert wrap("radiotelephone", 3) == ["radiotelephone"]
    assert wrap("W" * 25, 10) == ["W" * 10, "W" * 10, "W" * 5]  # a W is just under an em
    assert wrap("W" * 100_000, 10, 2) == ["W" * 10, "W" * 9 + "…"]
    assert wrap("radiotelephone", 3, 1, longest_word=0)[0].endswith("…")


@pytest.mark.parametrize("most_lines", [None, 1])
def test_blank_text_has_no_lines(most_lines):
    assert wrap(" \n\t", 10, most_lines) == []


def test_crowded_labels_part_evenly_and_the_rest_stay():
    assert spread([0, 5, 5, 5, 9], np.arange(5)) == approx([0, 4, 5, 6, 9])


@pytest.mark.parametrize("log", ["", "y"])
def test_curves_that_end_together_are_named_in_their_order(log):
    series = {"low": [1, 50], "high": [3, 50.2], "middle": [2, 50.1], "alone": [4, 10]}
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        plots.curves(ax, [0, 1], series, "x", "y", log=log)
        assert faults(figure) == []
        boxes = {text.get_text(): text.get_window_extent() for text in ax.texts}
        assert sorted(boxes, key=lambda name: boxes[name].y0) == ["alone", "low", "middle", "high"]
        _, line_end = ax.transData.transform((1, 10))
        assert boxes["alone"].intervaly.mean() == approx(line_end, abs=1)
