"""A sweep's figure is fit for a report."""

import pandas as pd

from navrel.plots.style import canvas
from navrel.plots.sweep import sweep_panels
from navrel.plots.values import figure_values


def test_the_key_has_round_values_with_units_and_counts_have_whole_ticks():
    patience = [seconds / 3600 for seconds in (10, 120)]
    cells = [
        (rate, wait, 1 + (rate * wait > 1)) for rate in (20.0, 40.0, 60.0) for wait in patience
    ]
    table = pd.DataFrame(cells, columns=["rate", "patience", "officers"], dtype=object)
    with canvas("screen", "wide") as figure:
        sweep_panels(figure, table, {"rate": "1/h", "patience": "h"}, {"officers": ""})
        key = [text.get_text() for text in figure.legends[0].texts]
        assert key == ["patience: 10 s", "patience: 2 min"]
        assert not any(figure.axes[0].get_yticks() % 1)


def test_close_values_keep_their_own_lines_in_any_unit():
    table = pd.DataFrame({"x": [1, 2, 3] * 2, "wait": [0.173] * 3 + [0.174] * 3}, dtype=object)
    table["y"] = table.x * table.wait
    with canvas("screen", "wide") as figure:
        sweep_panels(figure, table, {"x": "", "wait": "h"}, {"y": ""})
        assert set(figure_values(figure).series) == {"wait: 10.38 min", "wait: 10.44 min"}
