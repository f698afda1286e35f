"""A one-page brief on a ship's bridge. Lengths are in points, from the top left of the text."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path

from navrel import wording
from navrel.plots.core.style import GUIDE, pen
from navrel.plots.core.values import keep_values
from navrel.plots.studies.bridge import risk

_PAGE, _MARGIN = (210 / 25.4 * 72, 297 / 25.4 * 72), 46.0
_WIDTH, _HEIGHT = _PAGE[0] - 2 * _MARGIN, _PAGE[1] - 2 * _MARGIN
_LEADING = 1.32
_MOST_UNITS = 12  # a longer purchase is listed by kind


@lru_cache(1024)
def _advance(letter: str, weight: str) -> float:
    font = FontProperties(family="DejaVu Sans", size=100, weight=weight)
    within, without = (
        text_to_path.get_text_width_height_descent(text, font, False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(within - without) / 100


def _ems(text: str, weight: str) -> float:
    return sum(_advance(letter, weight) for letter in text)


@lru_cache(512)  # each tighter layout wraps the same sentences again
def _wrap(text: str, ems: float, weight: str, most: int) -> list[str]:
    """Break text between words; only a word longer than a line is divided."""
    lines, used = [""], 0.0
    for word in filter(None, text.replace("\n", " ").replace("\t", " ").split(" ")):
        widths = [_advance(letter, weight) for letter in f" {word}"]
        if lines[-1] and used + sum(widths) > ems:
            lines, used = [*lines, ""], 0.0
        for letter, width in list(zip(f" {word}", widths))[not lines[-1] :]:
            if used + width > ems:
                lines, used = [*lines, ""], 0.0
            lines[-1] += letter
            used += width
    if len(lines) > most:
        lines = [*lines[: most - 1], f"{lines[most - 1].rsplit(' ', 1)[0][:-1]}…"]
    return lines


class _Words(NamedTuple):
    x: float
    y: float
    text: str
    look: dict[str, Any]


class _Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    colour: Any


@dataclass
class _Page:
    """What is set so far, in type of `size`, down to `y`."""

    size: float
    y: float = 0.0
    words: list[_Words] = field(default_factory=list)
    boxes: list[_Box] = field(default_factory=list)

    def write(
        self, text: str, x: float = 0, width: float = _WIDTH, most: int = 99, **look: Any
    ) -> float:
        """Set text from the present height, and return the height at which it ends."""
        size = look.setdefault("size", self.size)
        lines = _wrap(text, 0.98 * width / size, look.get("weight", "normal"), most)
        for row, line in enumerate(lines):
            self.words.append(_Words(x, self.y + size * (1 + _LEADING * row), line, look))
        return float(self.y + _LEADING * size * len(lines))

    def rule(self, colour: Any = GUIDE, thickness: float = 0.8) -> None:
        self.boxes.append(_Box(0, self.y + 1, _WIDTH, thickness, colour))
        self.y += 2.5

    def heading(self, text: str, colour: Any) -> None:
        self.y += 2.2 * self.size - 11
        self.y = self.write(text, size=self.size + 2, weight="bold", color=colour) + 2

    def points(self, sentences: Sequence[str], most: int) -> None:
        for sentence in filter(None, sentences):
            self.write("•")
            self.y = self.write(sentence, self.size, _WIDTH - self.size, most) + 0.15 * self.size

    def row(self, name: str, cells: Sequence[str], **look: Any) -> None:
        for cell, right in zip(cells, (0.72, 1.0)):
            self.write(cell, right * _WIDTH, ha="right", **look)
        self.y = self.write(name, 0, 0.54 * _WIDTH, 3, **look) + 0.6 * (self.size - 7.5)


class _Room(NamedTuple):
    """The size of type, and how many links, items and warnings are given in full."""

    size: float
    links: int
    items: int
    warnings: int


def _rooms(items: int, warnings: int) -> Iterator[_Room]:
    """Yield ever tighter layouts. Type shrinks first; warnings are the last to be left out."""
    items, warnings = min(items, 60), min(warnings, 60)
    for size in (10, 9.5, 9, 8.5, 8, 7.5):
        yield _Room(size, 6, items, warnings)
    for fewer in range(items, min(items, 6) - 1, -1):
        yield _Room(7.5, 3, fewer, warnings)
    for fewer in range(warnings - 1, -1, -1):
        yield _Room(7.5, 3, min(items, 6), fewer)
    yield _Room(7.5, 1, 0, 0)


def _links(page: _Page, weakest: pd.Series, most: int) -> None:
    page.heading("The weakest links: the chance of losing each in the voyage", pen(0)["color"])
    widest = max(_ems(str(name), "normal") for name in weakest.head(most).index)
    start = min(0.56 * _WIDTH, page.size * (widest + 1.5))
    longest = 0.86 * _WIDTH - start
    for name, chance in weakest.head(most).items():
        length = longest * chance / (weakest.max() or 1)
        page.boxes.append(_Box(start, page.y + 0.2 * page.size, length, page.size, pen(1)["color"]))
        page.write(risk(chance), start + length + 4)
        page.row(str(name), [])


def _ordinal(count: int) -> str:
    last = 0 if count % 100 in (11, 12, 13) else count % 10
    return str(count) + {1: "st", 2: "nd", 3: "rd"}.get(last, "th")


def _items(units: pd.DataFrame) -> pd.DataFrame:
    """Return the lines of the purchase: single units, or kinds if those would be too many."""
    if len(units) <= _MOST_UNITS:
        names = [f"{row.equipment}: {_ordinal(row.unit)} unit" for row in units.itertuples()]
        return units.assign(item=names)[["item", "cost", "gain"]]
    kinds = units.groupby("equipment", sort=False)
    names = [f"{count} × {name}" for name, count in kinds.size().items()]
    sums = kinds[["cost", "gain"]].sum().assign(item=names).reset_index(drop=True)
    return sums.loc[(sums["cost"] / sums["gain"]).sort_values(kind="stable").index]


def _purchase(page: _Page, items: pd.DataFrame, most: int, currency: str) -> None:
    decimals = min(9, max(2, 1 - math.floor(math.log10(100 * items["gain"].sum() or 1))))
    cents = 2 if (items["cost"] % 1).any() else 0

    def cells(cost: float, gain: float) -> list[str]:
        points = f"{100 * gain:.{decimals}f}"
        least = f"under {10**-decimals:.{decimals}f}"
        return [f"{cost:,.{cents}f}", f"+{points}" if float(points) else least]

    cost = f"Cost ({_wrap(currency, 8, 'normal', 1)[0]})" if currency.strip() else "Cost"
    page.row("Item, best value first", [cost, "Gain (percentage points)"], color=GUIDE)
    page.rule()
    shown = len(items) if len(items) <= most + 1 else most
    for row in items.head(shown).itertuples():
        page.row(str(row.item), cells(row.cost, row.gain))
    if len(rest := items.iloc[shown:]):
        name = f"{len(rest):,} more items, listed in the report"
        page.row(name, cells(rest["cost"].sum(), rest["gain"].sum()))
    page.rule()
    page.row("Total", cells(items["cost"].sum(), items["gain"].sum()), weight="bold")


def _answer(page: _Page, title: str, chance: float, answer: Sequence[str]) -> None:
    colour = pen(0)["color"]
    page.y = page.write(title, most=2, size=2 * page.size - 1, weight="bold")
    page.y = page.write("Will the bridge last the voyage?", size=page.size + 2, color=GUIDE) + 3
    page.rule(colour, 1.5)
    page.y += page.size
    figure = wording.percent(chance)
    size = min(4.2 * page.size, 0.22 * _WIDTH / _ems(figure, "bold"))
    below = page.write(figure, size=size, weight="bold", color=colour)
    for index, sentence in enumerate(filter(None, answer)):
        weight = "normal" if index else "bold"
        page.y = page.write(sentence, 0.25 * _WIDTH, 0.75 * _WIDTH, 6, weight=weight) + 3
    page.y = max(page.y, below)


def _draw(ax: Axes, page: _Page) -> None:
    figure: Any = ax.figure
    figure.set_layout_engine(None)
    ax.set_position((0, 0, 1, 1))
    ax.set(xlim=(-_MARGIN, _WIDTH + _MARGIN), ylim=(_HEIGHT + _MARGIN, -_MARGIN))
    ax.set_axis_off()
    for box in page.boxes:
        ax.add_artist(Rectangle((box.x, box.y), box.width, box.height, fc=box.colour, lw=0))
    for words in page.words:
        ax.text(words.x, words.y, words.text, parse_math=False, **words.look)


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
    is sentences. Items and warnings that cannot fit are counted, never just dropped.
    """
    items, weakest = _items(purchase), links.set_index("label")["loss_chance"]
    for room in _rooms(len(items), len(warnings)):
        page = _Page(room.size)
        _answer(page, ship or "Reliability of the bridge", chance, answer)
        _links(page, weakest, room.links)
        page.heading("What to buy", pen(0)["color"])
        if len(items):
            _purchase(page, items, room.items, currency)
            page.y += 0.4 * page.size
        page.points(advice, 5)
        if warnings:
            page.heading("Warnings about the data", pen(1)["color"])
            page.points(warnings[: room.warnings], 8)
            if left := len(warnings) - room.warnings:
                page.points([f"See the report for {wording.plural(left, 'more warning')}."], 1)
        page.heading("Assumptions", pen(0)["color"])
        page.points(assumptions, 5)
        if page.y <= _HEIGHT:
            break
    _draw(ax, page)
    shown = weakest.head(room.links)
    heading = "Chance of losing it in the voyage (share of 1)"
    keep_values(ax, "weakest links", {"name": shown.index, heading: shown})
