"""An A4 page of text, set from the top down. Lengths are in points, from the text's top left."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from navrel.plots.core.layout import A4, POINTS_PER_INCH
from navrel.plots.core.style import guide_colour
from navrel.plots.core.text import wrap

_MARGIN = 46.0
WIDTH = A4[0] * POINTS_PER_INCH - 2 * _MARGIN
HEIGHT = A4[1] * POINTS_PER_INCH - 2 * _MARGIN

SMALLEST_TYPE = 7.5
HEADING_STEP = 2  # a heading's type is so much larger than the text's
_LEADING = 1.32  # ems from one line to the next
_FILLED = 0.98  # the share of its width that a line may take
_POINT_GAP = 0.15  # ems

# Gaps grow with the type, by so much for each point of it above the smallest.
_HEADING_GAP_GROWTH = 2.2
_ROW_GAP_GROWTH = 0.6
_ABOVE_HEADING = 5.5
_BELOW_HEADING = 2
_ABOVE_RULE = 1
_RULE_HEIGHT = 2.5

# A table's columns, in shares of the width.
_NAME_WIDTH = 0.54
_CELL_ENDS = (0.72, 1.0)
_MOST_NAME_LINES = 3


class _Line(NamedTuple):
    x: float
    y: float
    text: str
    look: dict[str, Any]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    colour: Any


@dataclass
class Page:
    """What is set so far, in type of `size`, down to `y`. Nothing is drawn before `draw`."""

    size: float
    y: float = 0.0
    lines: list[_Line] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)

    def write(
        self,
        text: str,
        x: float = 0,
        width: float = WIDTH,
        most_lines: int | None = None,
        **look: Any,
    ) -> float:
        """Set text from the present height, and return the height at which it ends."""
        size = look.setdefault("size", self.size)
        weight = look.get("weight", "normal")
        lines = wrap(text, _FILLED * width / size, most_lines, weight=weight) or [""]
        for row, line in enumerate(lines):
            baseline = self.y + size * (1 + _LEADING * row)
            self.lines.append(_Line(x, baseline, line, look))
        return float(self.y + _LEADING * size * len(lines))

    def rule(self, colour: Any = None, thickness: float = 0.8) -> None:
        self.boxes.append(Box(0, self.y + _ABOVE_RULE, WIDTH, thickness, colour or guide_colour()))
        self.y += _RULE_HEIGHT

    def heading(self, text: str, colour: Any) -> None:
        self.y += _ABOVE_HEADING + _HEADING_GAP_GROWTH * (self.size - SMALLEST_TYPE)
        self.y = self.write(text, size=self.size + HEADING_STEP, weight="bold", color=colour)
        self.y += _BELOW_HEADING

    def bullets(self, sentences: Sequence[str], most_lines: int) -> None:
        indent = self.size
        for sentence in filter(None, sentences):
            self.write("•")
            self.y = self.write(sentence, indent, WIDTH - indent, most_lines)
            self.y += _POINT_GAP * self.size

    def row(self, name: str, cells: Sequence[str] = (), **look: Any) -> None:
        """Set a row of a table: a name, and up to two cells that are aligned on the right."""
        for cell, end in zip(cells, _CELL_ENDS):
            self.write(cell, end * WIDTH, ha="right", **look)
        self.y = self.write(name, 0, _NAME_WIDTH * WIDTH, _MOST_NAME_LINES, **look)
        self.y += _ROW_GAP_GROWTH * (self.size - SMALLEST_TYPE)

    def draw(self, ax: Axes) -> None:
        """Draw the page on axes that cover the whole sheet, so that a unit is a point."""
        figure: Any = ax.figure
        figure.set_layout_engine(None)
        ax.set_position((0, 0, 1, 1))
        ax.set(xlim=(-_MARGIN, WIDTH + _MARGIN), ylim=(HEIGHT + _MARGIN, -_MARGIN))
        ax.set_axis_off()
        for box in self.boxes:
            ax.add_artist(Rectangle((box.x, box.y), box.width, box.height, fc=box.colour, lw=0))
        for line in self.lines:
            ax.text(line.x, line.y, line.text, parse_math=False, **line.look)
