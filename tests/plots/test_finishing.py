"""What every figure gets: letters, labels in line, one notation, and a key in order."""

import numpy as np
import pytest

from navrel import language, plots
from navrel.plots.axes import value_labels
from navrel.plots.finishing import finish
from navrel.plots.style import canvas
from navrel.plots.values import figure_values
from support.audit import drawn_text, faults


def words(figure):
    return [line.text for line in drawn_text(figure)]


def test_panels_get_letters_but_colour_bars_insets_twins_and_blanks_do_not():
    with canvas("screen", "wide") as figure:
        (first, second), (third, blank) = figure.subplots(2, 2)
        first.plot([1, 2])
        first.twinx().plot([2, 1])
        second.set_title("Radar")
        second.plot([1, 3])
        second.inset_axes((0.5, 0.5, 0.4, 0.4)).plot([1, 2])
        figure.colorbar(third.imshow([[1, 2]]))
        blank.set_axis_off()
        assert set(figure_values(figure).panel) == {"1", "Radar", "3"}
        lettered = [text for text in words(figure) if text.startswith("(")]
        assert lettered == ["(a)", "(b) Radar", "(c)"]
        assert [text for text in words(figure) if text.startswith("(")] == lettered


def test_a_single_panel_has_no_letter_and_a_journal_has_no_headline():
    for style, expected in (("screen", ["Two radars"]), ("journal", [])):
        with canvas(style, "column") as figure:
            ax = figure.subplots()
            ax.plot([1, 2])
            ax.set_axis_off()
            plots.headline(ax, "Two radars")
            assert words(figure) == expected


def test_stacked_labels_stand_in_line_and_long_ones_are_broken():
    label = plots.tr("The chance $P(t)$ that nothing at all has failed on the whole of this voyage")
    with canvas("journal", "column") as figure:
        upper, lower = figure.subplots(2)
        plots.curves(upper, [0, 1], {"": [0, 1]}, "", "Short")
        plots.curves(lower, [0, 1], {"": [0, 0.0005]}, label, "Short")
        assert faults(figure) == []
        assert upper.yaxis.label.get_window_extent().x0 == lower.yaxis.label.get_window_extent().x0
        assert lower.get_xlabel().replace("\n", " ") == label != lower.get_xlabel()


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        ((1e3, 1e7), ["10³", "10⁴", "10⁵", "10⁶", "10⁷"]),
        ((10, 1e5), ["10", "100", "1,000", "10,000", "100,000"]),
        ((1e-6, 1e-2), ["10⁻⁶", "10⁻⁵", "10⁻⁴", "10⁻³", "10⁻²"]),
    ],
)
def test_an_axis_writes_its_ticks_in_one_way(ends, expected):
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        ax.semilogy(ends)
        finish(figure)
        assert [label.get_text() for label in ax.get_yticklabels()] == expected


def test_all_ticks_take_the_decimal_mark_but_names_do_not():
    language.use(language.Language(decimal_mark=",", thousands_mark="\xa0"))
    try:
        with canvas("screen", "wide") as figure:
            left, right = figure.subplots(ncols=2)
            figure.colorbar(left.pcolormesh([0, 0.5, 1], [0.1, 0.2], [[0.25, 0.75]]))
            left.set_yscale("log")
            plots.bars(right, ["Mk 1.5"], {"share": [0.015]}, "Share", percent=True)
            shown = words(figure)
    finally:
        language.use(language.ENGLISH)
    assert [text for text in shown if "." in text] == ["Mk 1.5"]
    assert {"0,5", "0,12", "1,5\xa0%"} <= set(shown)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.264, -0.0849], ["0.264", "−0.085"]),
        ([3, 40, np.inf, np.nan], ["3", "40", "∞", "undefined"]),
        ([0.5, 0.99996], ["0.50000", "0.99996"]),
        ([25.26, 0.004], ["25.260", "0.004"]),
        ([0.5, 2e-9], ["5.00×10⁻¹", "2.00×10⁻⁹"]),
    ],
)
def test_digits_on_bars_are_even_and_hide_nothing(values, expected):
    assert value_labels(values, 3) == expected


def test_a_key_lists_its_curves_from_the_top_down():
    series = {"low": [1, 0.1], "none": np.nan, "high": [1, 0.9], "middle": [1, 0.5]}
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        plots.curves(ax, [0, 1], series, "x", "y", legend=True)
        names = [text.get_text() for text in ax.get_legend().get_texts()]
    assert names == ["high", "middle", "low", "none"]


def test_long_labels_wrap_outside_their_mathematics_and_keep_their_saved_names():
    long = {
        plots.tr("{name} with a rate of $λ = 0.45 + x$ in every year", name=name, key=name): [0, 1]
        for name in ("A $5 radar", "A gyro")
    }
    with canvas("journal", "column") as figure:
        plots.curves(figure.subplots(), [0, 1], long, "x", "y")
        assert set(figure_values(figure).key) == {"A $5 radar", "A gyro"}
        assert faults(figure) == []
        assert sum("$λ = 0.45 + x$" in line.text for line in drawn_text(figure)) == 2


def test_labelled_bands_and_polar_lines_are_saved():
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        ax.fill_between([1, 2, 3, 4, 5], [0, 1, np.nan, 3, 4], 9, label="band")
        ax.fill_betweenx([7, 8], [2, 3], [1, 1], label="upright")
        ax.fill_between([1, 2], 0, 1)
        saved = figure_values(figure)
    assert list(saved) == ["series", "x", "y", "up to"]
    assert saved.to_numpy().tolist() == [
        *(["band", x, x - 1, 9] for x in (1, 2, 4, 5)),
        ["upright", 1, 7, 2],
        ["upright", 1, 8, 3],
    ]
    with canvas("screen", "column") as figure:
        figure.add_subplot(projection="polar").plot([0, 1.5], [2, 3], label="range")
        saved = figure_values(figure)
    assert list(saved) == ["series", "angle (radians)", "radius"]
    assert saved.to_numpy().tolist() == [["range", 0, 2], ["range", 1.5, 3]]
