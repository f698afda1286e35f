"""The page for each paper: all that it prints is there, in its order, and every link lands."""

import html
import re
from collections import Counter
from urllib.parse import unquote

import pytest

from navrel.ledger.guides import guide
from navrel.ledger.published import exhibits, papers, printed_values
from navrel.report import prose
from navrel.report.side_by_side import arrange, pair
from support.helpers import ROOT, rows

NUMBERED_EQUATIONS = {
    "plotnikov2023": 15,
    "abramov2024": 13,
    "blokus2020": 28,
    "abramov_plotnikov": 23,
    "iakubovich2025": 2,
}


def row(printed, computed, verdict="reproduced", quantity=""):
    return {"quantity": quantity, "printed": printed, "computed": computed, "verdict": verdict}


@pytest.mark.parametrize("paper", papers())
def test_a_guide_has_each_equation_exhibit_and_printed_value_once(paper):
    parts = guide(paper)
    equations = [part.item for part in parts if part.item.startswith("Eq")]
    numbers = prose.equation_numbers(", ".join(equations))
    assert numbers == list(range(1, NUMBERED_EQUATIONS[paper] + 1))
    for kind in ("Fig.", "Table"):
        listed = [each["item"] for each in exhibits() if each["paper"] == paper]
        in_guide = [part.item for part in parts if part.item.startswith(kind)]
        assert in_guide == [item for item in listed if item.startswith(kind)]
    covered = Counter((part.study, item) for part in parts for item in part.checks)
    printed = [each for each in printed_values() if each.paper == paper and each.rule != "evidence"]
    assert {each.item for each in printed if covered[each.study, each.item] != 1} == set()


@pytest.mark.parametrize("paper", papers())
def test_every_number_of_a_table_or_regression_has_its_place_in_the_layout(paper):
    for part in guide(paper):
        values = [
            row(each.printed, "1", quantity=each.quantity)
            for each in printed_values()
            if (each.paper, each.item) == (paper, part.item) and each.rule != "evidence"
        ]
        is_regression = any(each["quantity"] == "intercept" for each in values)
        if values and (is_regression or part.item.startswith("Table")):
            grid, left = arrange(part.layout, values)
            assert "not checked" not in {cell.printed for line in grid.rows for cell in line}
            assert [each.printed for each in left if each.printed[0].isdigit()] == []


def test_the_inputs_in_the_table_of_accidents_are_those_that_we_compute_from():
    (table,) = [part.layout for part in guide("plotnikov2023") if part.item == "Table 3"]
    cells = {
        cell: below
        for line, following in zip(table.rows, table.rows[1:])
        for cell, below in zip(line, following)
    }
    for group in rows(ROOT / "data/inputs/accidents.csv")[:-1]:  # the last is only in the text
        name = ", ".join(group[key] for key in ("fleet", "accident", "convention", "cause"))
        rate = cells[f"{group['vessels']} ({{share: {name}}} %)"]
        assert float(rate.removesuffix("%")) / 100 == pytest.approx(float(group["reduction_rate"]))


@pytest.mark.parametrize(
    ("printed", "computed", "shown"),
    [
        ("0.12", "0.113985", ("0.12", "0.1140")),
        ("0.2881e-5", "2.88071e-06", ("0.2881 × 10⁻⁵", "0.288071 × 10⁻⁵")),
        ("-0.6377", "0.63771", ("−0.6377", "0.637710")),
        ("828", "828", ("828", "828")),
        ("true", "false", ("claimed", "does not hold")),
        ("hours", "years", ("hours", "years")),
        ("0.99", "", ("0.99", "–")),
        ("", "inf", ("–", "inf")),
    ],
)
def test_a_computed_value_is_written_like_the_printed_one(printed, computed, shown):
    assert tuple(text.replace("\u00a0", " ") for text in pair(row(printed, computed))[:2]) == shown


@pytest.mark.parametrize("paper", papers())
def test_a_papers_page_shows_every_row_of_its_ledger(reproduced, paper):
    page = html.unescape((reproduced / f"report/papers/{paper}.html").read_text("utf-8"))
    sections = re.findall(r'<section class="entry".*?</section>', page, re.DOTALL)
    ledger = [each for each in rows(reproduced / "ledger.csv") if each["paper"] == paper]
    shown = []
    for part, section in zip(guide(paper), sections, strict=True):
        cells = re.findall(r'"printed [\w-]+">([^<]*)</td><td [^>]*?title="[^"]*">([^<]*)', section)
        for each in rows(reproduced / part.study / "ledger.csv"):
            if each["item"] in part.checks:
                sides = pair(each)
                assert any(sides.printed in a and sides.computed in b for a, b in cells), each
                assert each["verdict"] in section
                shown.append(each)
    assert len(shown) == len(ledger) > 0


@pytest.mark.parametrize("paper", papers())
def test_each_part_links_to_our_version_and_to_the_cell_that_makes_it(reproduced, paper):
    folder = reproduced / "report/papers"
    page = (folder / f"{paper}.html").read_text("utf-8")
    for address, anchor in re.findall(r'(?:href|src)="(?!https:|data:)([^"#]*)#?([^"]*)"', page):
        target = (folder / unquote(address or f"{paper}.html")).read_bytes()
        assert not anchor or f'id="{anchor}"'.encode() in target, (address, anchor)
    sections = re.findall(r'<section class="entry".*?</section>', page, re.DOTALL)
    for part, section in zip(guide(paper), sections, strict=True):
        if part.remark and "The chapter" in section:  # without the data, nothing may be drawn
            continue
        if not part.output:
            assert "Our equation" in section
            continue
        chapter = (folder.parent / part.study / "index.html").read_text("utf-8")
        (cell,) = re.findall(r'#(cell-\d+)">The cell that makes it', section)
        (version,) = re.findall(r'#([\w-]+)">Our version', section)
        assert version.removeprefix("table-") == part.output
        between = chapter[chapter.index(f'id="{cell}"') : chapter.index(f'id="{version}"')]
        assert between.count('class="cell"') == 0 < len(between)


@pytest.mark.parametrize("paper", papers())
def test_a_papers_page_shows_no_name_from_the_code(reproduced, paper):
    page = (reproduced / f"report/papers/{paper}.html").read_text("utf-8")
    text = re.sub(r'<span class="math.*?</span>|<[^>]*>', " ", page, flags=re.DOTALL)
    assert re.findall(r"\w+_\w+|(?:service|recovery)2|\^2|&lt;sub", text) == []
