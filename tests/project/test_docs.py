"""The manual is true: its commands run, and its reference pages match the code."""

import doctest
import os
import re

import pytest

from navrel.tables.schemas import SCHEMAS
from support import reference
from support.helpers import ROOT, beyond_the_readme, documented_commands, rows, script

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(name):
    return (ROOT / name).read_text("utf-8")


@pytest.mark.parametrize("path", [*filter(documented_commands, PAGES)], ids=lambda p: p.name)
def test_documented_commands_run(path, workplace):
    lines = documented_commands(path)
    if path != ROOT / "README.md":
        lines = beyond_the_readme(lines)
    script(lines, workplace, os.environ | {"NAVREL_FORMATS": "none"})
    runs_a_study = any(re.match("navrel (run|sweep|reproduce)|papermill", line) for line in lines)
    assert any(workplace.rglob("summary.csv")) == runs_a_study


@pytest.mark.parametrize("path", PAGES, ids=lambda p: p.name)
def test_examples_hold_and_links_lead_somewhere(path):
    assert doctest.testfile(str(path), module_relative=False, encoding="utf-8").failed == 0
    links = re.findall(r'\]\(([^)#]+)\)|src="([^"]+)"', text(path))
    assert [link for link in map("".join, links) if not (path.parent / link).exists()] == []


@pytest.mark.parametrize("page", reference.GENERATED)
def test_the_manual_lists_exactly_the_public_names_and_parameters(page):
    assert text(page) == reference.GENERATED[page](text(page)), "run make docs"


@pytest.mark.parametrize("release", [1, 2])
def test_every_public_name_is_described_and_one_that_goes_has_its_upgrade_step(release):
    lines = {name: list(reference.library_lines(name)) for name in reference.MODULES}
    assert [line for module in lines.values() for line in module if line.endswith("|  |")] == []
    for line in text(f"tests/stored/library{release}.txt").splitlines():
        module, name, arguments = re.fullmatch(r"(\S+) ([\w.]+)(.*)", line).groups()
        if f"`{name}`" in text("CHANGELOG.md") and not any(
            f"`{name}(" in each for each in lines[module]
        ):
            continue
        (today,) = [each for each in lines[module] if re.match(rf"\| `{name}[(`]", each)]
        positional, _, named = arguments.strip("()").partition("*, ")
        if release == 1:  # a caption has since become optional
            today = today.replace("caption=None", "caption")
        assert f"`{name}({positional}".rstrip(", (") in today
        assert all(argument in today for argument in named.split(", "))


@pytest.mark.parametrize("kind", SCHEMAS)
def test_the_tables_page_gives_each_tables_columns_and_limit(kind):
    (line,) = [
        line for line in text("docs/tables.md").splitlines() if line.startswith(f"| {kind} (")
    ]
    for name, column in SCHEMAS[kind].columns.items():
        assert (f" `{name}`" if column.required else f"[`{name}`]") in line.split("|")[2]
    assert line.endswith(f"| {SCHEMAS[kind].max_rows:,} |")


def test_the_readmes_headlines_are_the_studies_own():
    readme = " ".join(text("README.md").split())
    for study, said, quoted in (
        (
            "exact_chart",
            "reads 0.733, where Q is 0.631",
            "reads 0.73 at one of its own points, where a navigator serves only 0.63",
        ),
        ("standby", "one more back-up gives 307 years", "promises 307 years"),
        ("standby", "one more back-up gives 21.1 years", "it gives 21."),
        ("bridge_team", "alone 68", "from 68 % served"),
        ("bridge_team", "would serve 82.2", "to 82 %"),
        ("bridge_team", "mean wait of 70.4", "do so for 70 s"),
        ("bridge_team", "would serve 75.5", "it is 76 %"),
    ):
        assert said in text(f"figures/{study}/conclusions.md")
        assert quoted in readme
    losses = [
        float(row["largest_loss"]) for row in rows(ROOT / "figures/throughput/fixed_service.csv")
    ]
    assert 0.014 < max(losses) < 0.015
    assert "share served by as much as 1.5 points" in readme
