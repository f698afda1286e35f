"""A voyage's brief, set as text and bars on one A4 sheet."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from navrel import wording
from navrel.language import numeral, translated
from navrel.plots.blocks import function_name, risk
from navrel.plots.style import A4, POINTS_PER_INCH, colour, failure_colour, guide_colour
from navrel.plots.text import text_width, wrap
from navrel.plots.values import Sections, keep_sentences, keep_values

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
_TYPE_SIZES = (10, 9.5, 9, 8.5, 8, SMALLEST_TYPE)
_MOST_LINKS = 6
_LINKS_IF_CROWDED = 3
_MOST_LISTED = 60  # items or warnings: more could never fit
_ITEMS_IF_CROWDED = 6
_MOST_UNITS = 12  # a longer purchase is listed by kind
# The most lines that one sentence may take.
_ANSWER_LINES = 6
_POINT_LINES = 5
_WARNING_LINES = 8
_PARAGRAPH_GAP = 3
_CHANCE_SIZE = 4.2  # ems
_CHANCE_WIDTH = 0.22 * WIDTH
_ANSWER_START = 0.25 * WIDTH
_LATEST_BAR_START = 0.56 * WIDTH
_LONGEST_BAR_END = 0.86 * WIDTH
_BEFORE_BAR = 1.5  # ems
_ABOVE_BAR = 0.2  # ems
_AFTER_BAR = 4
_CURRENCY_WIDTH = 8  # ems
_FEWEST_DECIMALS, _MOST_DECIMALS = 2, 9
_BELOW_TABLE = 0.4  # ems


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


class _Room(NamedTuple):
    """The size of type, and how many links, items and warnings are given in full."""

    size: float
    links: int
    items: int
    warnings: int


def _rooms(items: int, warnings: int) -> Iterator[_Room]:
    """Yield ever tighter layouts. Type shrinks first; warnings are the last to be left out."""
    items = min(items, _MOST_LISTED)
    warnings = min(warnings, _MOST_LISTED)
    fewest_items = min(items, _ITEMS_IF_CROWDED)
    for size in _TYPE_SIZES:
        yield _Room(size, _MOST_LINKS, items, warnings)
    for fewer in reversed(range(fewest_items, items + 1)):
        yield _Room(SMALLEST_TYPE, _LINKS_IF_CROWDED, fewer, warnings)
    for fewer in reversed(range(warnings)):
        yield _Room(SMALLEST_TYPE, _LINKS_IF_CROWDED, fewest_items, fewer)
    yield _Room(SMALLEST_TYPE, links=1, items=0, warnings=0)


def _set_answer(page: Page, title: str, chance: float, answer: Sequence[str]) -> None:
    page.y = page.write(title, most_lines=2, size=2 * page.size - 1, weight="bold")
    question = translated("Will the bridge last the voyage?")
    page.y = (
        page.write(question, size=page.size + HEADING_STEP, color=guide_colour()) + _PARAGRAPH_GAP
    )
    page.rule(colour(0), thickness=1.5)
    page.y += page.size

    percent = numeral(wording.percent(chance))
    size = min(_CHANCE_SIZE * page.size, _CHANCE_WIDTH / text_width(percent, "bold"))
    below_percent = page.write(percent, size=size, weight="bold", color=colour(0))
    width = WIDTH - _ANSWER_START
    for index, sentence in enumerate(filter(None, answer)):
        weight = "bold" if index == 0 else "normal"
        page.y = page.write(sentence, _ANSWER_START, width, _ANSWER_LINES, weight=weight)
        page.y += _PARAGRAPH_GAP
    page.y = max(page.y, below_percent)


def _lines_given(count: int, most: int) -> int:
    """Return how many of a list's lines to set. To count one last line would take its place."""
    return count if count <= most + 1 else most


def _set_links(page: Page, weakest: pd.Series, most: int) -> None:
    heading = translated("The weakest links: the chance of losing each in the voyage")
    page.heading(heading, colour(0))
    shown = weakest.head(_lines_given(len(weakest), most))
    widest = max(text_width(" ".join(str(name).split())) for name in shown.index)
    start = min(_LATEST_BAR_START, page.size * (widest + _BEFORE_BAR))
    for name, chance in shown.items():
        length = (_LONGEST_BAR_END - start) * chance / (weakest.max() or 1)
        top = page.y + _ABOVE_BAR * page.size
        page.boxes.append(Box(start, top, length, page.size, failure_colour()))
        page.write(risk(chance), start + length + _AFTER_BAR)
        page.row(str(name))
    rest = weakest.iloc[len(shown) :]
    if len(rest):
        remark = translated(
            "{n} more function is listed in the report; its risk is {chance}.",
            "{n} more functions are listed in the report; the highest of their risks is {chance}.",
            n=len(rest),
            chance=risk(rest.max()),
        )
        page.y = page.write(remark, color=guide_colour())


def _items(units: pd.DataFrame) -> pd.DataFrame:
    """Return the lines of the purchase: single units, or kinds if those would be too many."""
    if len(units) <= _MOST_UNITS:
        names: list[str] = [
            translated("{name}: unit no. {n}", name=str(row.equipment), n=row.unit)
            for row in units.itertuples()
        ]
        return units.assign(item=names)[["item", "cost", "gain"]]
    kinds = units.groupby("equipment", sort=False)
    names = [f"{count} × {name}" for name, count in kinds.size().items()]
    sums = kinds[["cost", "gain"]].sum().assign(item=names).reset_index(drop=True)
    cost_per_gain = sums["cost"] / sums["gain"]
    return sums.loc[cost_per_gain.sort_values(kind="stable").index]


def _gain_decimals(total_gain: float) -> int:
    """Return the decimals that give the total two digits, in percentage points."""
    first_digit = math.floor(math.log10(100 * total_gain or 1))
    return min(max(1 - first_digit, _FEWEST_DECIMALS), _MOST_DECIMALS)


def _gain_text(gain: float, decimals: int) -> str:
    points = f"{100 * gain:.{decimals}f}"
    if float(points) == 0:
        return translated("under {gain}", gain=numeral(f"{10**-decimals:.{decimals}f}"))
    return numeral(f"+{points}")


def _cost_heading(currency: str) -> str:
    lines = wrap(currency, _CURRENCY_WIDTH, 1, longest_word=0)
    if lines:
        return translated("Cost ({currency})", currency=lines[0])
    return translated("Cost")


def _set_purchase(page: Page, items: pd.DataFrame, most: int, currency: str) -> None:
    gain_decimals = _gain_decimals(items["gain"].sum())
    cost_decimals = 2 if (items["cost"] % 1).any() else 0

    def cells(cost: float, gain: float) -> list[str]:
        return [numeral(f"{cost:,.{cost_decimals}f}"), _gain_text(gain, gain_decimals)]

    headings = [_cost_heading(currency), translated("Gain (percentage points)")]
    page.row(translated("Item, best value first"), headings, color=guide_colour())
    page.rule()
    shown = _lines_given(len(items), most)
    for row in items.head(shown).itertuples():
        page.row(str(row.item), cells(row.cost, row.gain))
    rest = items.iloc[shown:]
    if len(rest):
        name = translated(
            "{n} more item, listed in the report",
            "{n} more items, listed in the report",
            n=len(rest),
        )
        page.row(name, cells(rest["cost"].sum(), rest["gain"].sum()))
    page.rule()
    page.row(translated("Total"), cells(items["cost"].sum(), items["gain"].sum()), weight="bold")
    page.y += _BELOW_TABLE * page.size


def _set_warnings(page: Page, warnings: Sequence[str], most: int) -> None:
    page.heading(translated("Warnings about the data"), failure_colour())
    page.bullets(warnings[:most], _WARNING_LINES)
    if left_out := len(warnings) - most:
        remark = translated(
            "See the report for {n} more warning.",
            "See the report for {n} more warnings.",
            n=left_out,
        )
        page.bullets([remark], 1)


def _as_text(
    answer: Sequence[str],
    weakest: pd.Series,
    items: pd.DataFrame,
    advice: Sequence[str],
    assumptions: Sequence[str],
    currency: str,
) -> Sections:
    """Return the sheet's content as sentences, with the items that it has no room for."""
    losses = [f"{name}: {wording.percent(chance)}" for name, chance in weakest.items()]
    purchases = []
    for item, cost, gain in zip(items["item"], items["cost"], items["gain"]):
        price = f"{wording.number(cost)} {currency}".strip()
        points = wording.number(100 * gain, 3)
        purchases.append(f"{item}, for {price}, adds {points} percentage points.")
    return {
        "The answer": answer,
        "The chance of losing each function in the voyage": losses,
        "What to buy": [*purchases, *filter(None, advice)],
        "Assumptions": assumptions,
    }


def brief(
    ax: Axes,
    ship: str,
    chance: float,
    links: pd.DataFrame,
    purchase: pd.DataFrame,
    *,
    answer: Sequence[str],
    advice: Sequence[str],
    assumptions: Sequence[str],
    warnings: Sequence[str] = (),
    currency: str = "",
) -> None:
    """Set a voyage's `chance`, weakest links, purchase and caveats on one A4 sheet.

    `links` comes from `ship.weakest_links` and `purchase` from `ship.purchase_gains`; the rest
    is sentences. Links, items and warnings that cannot fit are counted, never just dropped.
    """
    items = _items(purchase)
    weakest = links.set_index("label")["loss_chance"]
    named = weakest
    if "stand_ins" in links:
        named = weakest.set_axis(list(map(function_name, links.index, links["stand_ins"])))
    for room in _rooms(len(items), len(warnings)):
        page = Page(room.size)
        _set_answer(page, ship.strip() or translated("Reliability of the bridge"), chance, answer)
        _set_links(page, named, room.links)
        page.heading(translated("What to buy"), colour(0))
        if len(items):
            _set_purchase(page, items, room.items, currency)
        page.bullets(advice, _POINT_LINES)
        if warnings:
            _set_warnings(page, warnings, room.warnings)
        page.heading(translated("Assumptions"), colour(0))
        page.bullets(assumptions, _POINT_LINES)
        if page.y <= HEIGHT:
            break
    page.draw(ax)
    keep_sentences(ax, _as_text(answer, weakest, items, advice, assumptions, currency))
    shown = weakest.head(_lines_given(len(weakest), room.links))
    heading = "Chance of losing it in the voyage (share of 1)"
    keep_values(ax, "weakest links", {"name": shown.index, heading: shown})
