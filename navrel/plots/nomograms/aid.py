"""The exact nomogram's aid: a small chart that divides ν by γ. Lengths are in ems."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from navrel.plots.core.style import guide_colour
from navrel.plots.nomograms.board import Board, Box
from navrel.plots.nomograms.families import Family, draw_family, draw_scale
from navrel.plots.nomograms.graduation import scale

# The scale of ν reaches beyond its range by these ratios, to keep paths off the frame.
_FINE_LOW_MARGIN = 0.9
_LOW_MARGIN = 0.7
_HIGH_MARGIN = 1.04

_TO_FAILURE_SYMBOL = (-2.3, 0)  # from the middle of the left edge
_TO_RATIO_SYMBOL = (-0.9, -1.25)  # from the lower left corner


class RatioAid:
    """Draws lines of γ between a scale of ν on the left and one of r = ν/γ below."""

    def __init__(self, board: Board, box: Box, ranges: Mapping[str, tuple[float, float]]) -> None:
        self._box = box
        low, high = ranges["failure"]
        low = low or high / 10  # a logarithmic scale cannot start at 0
        low *= _FINE_LOW_MARGIN if board.fine else _LOW_MARGIN
        high *= _HIGH_MARGIN
        self._failures = low, high
        slowest, quickest = ranges["recovery"]
        ratios = low / quickest, high / slowest
        self._place_failure = scale(self._failures, (box.bottom, box.top), np.log)
        self._place_ratio = scale(ratios, (box.left, box.right), np.log)

        xs = draw_scale(board, "r", ratios, self._place_ratio, "bottom", box.bottom)
        ys = draw_scale(board, "ν", self._failures, self._place_failure, "left", box.left)
        middle = (box.bottom + box.top) / 2
        board.text((box.left, middle), "ν", _TO_FAILURE_SYMBOL, weight="bold", ha="center")
        board.text((box.left, box.bottom), "r", _TO_RATIO_SYMBOL, weight="bold", ha="right")
        board.grid(box, xs, ys)
        board.frame(box)
        family = Family("recovery", "γ", ranges["recovery"], self._line, "top", guide_colour())
        draw_family(board, family, family.levels(4 if board.fine else 2))

    def _line(self, recovery: float) -> tuple[Any, Any]:
        from_top = np.array(self._failures[::-1])
        return self._place_ratio(from_top / recovery), self._place_failure(from_top)

    def corners(self, failure: float, ratio: float) -> list[tuple[float, float]]:
        """Return the way from ν to r; there is none for a ν below the scale."""
        lowest, _ = self._failures
        if failure < lowest:
            return []
        x = self._place_ratio(ratio)
        y = self._place_failure(failure)
        return [(self._box.left, y), (x, y), (x, self._box.bottom)]
