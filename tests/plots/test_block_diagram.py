"""Block diagrams hold their names whole, and count what they leave out."""

import pytest

from navrel import plots
from navrel.plots.style import canvas
from support.audit import faults
from support.helpers import AWKWARD

NAMES = [f"VHF radiotelephone with DSC, station {i:02}" for i in range(30)]


def drawn(*arguments, style="journal", **options):
    """Return the texts of a diagram, once they are seen to be legible and inside their boxes."""
    with canvas(style, "wide", 5) as figure:
        ax = figure.subplots()
        plots.block_diagram(ax, *arguments, **options)
        assert faults(figure) == []
        boxes = [path.get_extents(ax.transData) for path in ax.collections[1].get_paths()]
        for text in ax.texts:
            extent = text.get_window_extent()
            for box in (box for box in boxes if box.overlaps(extent)):
                assert box.contains(*extent.min) and box.contains(*extent.max), text
        return [" ".join(text.get_text().split()) for text in ax.texts]


@pytest.mark.parametrize("style", ["journal", "slides"])
def test_a_long_chain_folds_and_keeps_every_name(style):
    assert drawn([[NAMES]], style=style) == NAMES


def test_eight_backups_are_all_drawn_and_labelled():
    labels = ["Master", *(f"Back-up {i}" for i in range(1, 9))]
    texts = drawn([[["radar", "display"]] * 9], ["one is needed"], labels=[labels])
    assert [text for text in texts if text in labels] == labels
    assert (texts.count("radar"), texts[-1]) == (9, "one is needed")


def test_what_is_left_out_is_counted():
    for stages, total in (
        ([[["x"]] * 2000], 2000),
        ([[["x"] * 100]], 100),
        ([[["x"] * 50] * 2], 100),
    ):
        texts = drawn(stages)
        gaps = [int(text.split()[0].replace(",", "")) for text in texts if text != "x"]
        assert texts.count("x") + sum(gaps) == total


def test_awkward_names_stay_text():
    texts = drawn([[[name]] for name in [*AWKWARD, "W" * 90]])
    assert [text.replace(r"\$", "$") for text in texts[:-1]] == AWKWARD


def test_our_symbols_are_set_as_mathematics_and_a_users_dollars_are_not():
    with canvas("screen", "column") as figure:
        ax = figure.subplots()
        plots.block_diagram(ax, [[[plots.tr("$p$"), "$q$"]]])
        assert [text.get_text() for text in ax.texts] == ["$p$", r"\$q\$"]
