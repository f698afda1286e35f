"""A simulation's differences from the exact values are shown whole."""

import numpy as np
import pytest
from pytest import approx

from navrel import plots
from navrel.plots.style import canvas
from navrel.simulation import Estimate


@pytest.mark.parametrize("places", [[1], ["a name"]])
@pytest.mark.parametrize(("shared", "expected"), [(True, [3.3] * 3), (False, [2.2, 3.3, 1.1])])
def test_panels_that_share_a_scale_hold_the_widest_interval(places, shared, expected):
    with canvas("screen", "wide") as figure:
        axes = figure.subplots(ncols=3, sharex=shared, sharey=shared)
        for ax, half in zip(axes, (2, 3, 1)):
            plots.deviations(
                ax, places, 0, Estimate(*np.array([[0], [-half], [half], [9]])), "", ""
            )
    limits = np.array([ax.get_ylim() if places == [1] else ax.get_xlim() for ax in axes])
    assert limits == approx(np.outer(expected, [-1, 1]))
