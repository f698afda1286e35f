"""A sweep's figure is fit for a report."""

import pandas as pd

from navrel.plots.style import canvas
from navrel.plots.sweep import sweep_panels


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
