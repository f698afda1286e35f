"""The manual is true: its commands run, and its reference pages match the code."""

import doctest
import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest
import reference
from helpers import EXAMPLES, ROOT, navrel, rows

from navrel.inputs.schemas import SCHEMAS
from navrel.paths import built_in_studies

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(name):
    return (ROOT / name).read_text("utf-8")


def commands(path):
    if path.suffix == ".ipynb":
        prose = "".join("".join(c["source"]) for c in json.loads(path.read_bytes())["cells"])
        return re.findall(r"`(navrel (?:run|sweep) [^`]+)`", prose)
    blocks = re.findall(r"```sh\n(.*?)```", text(path), re.DOTALL)
    return [
        line.strip()
        for block in blocks
        for line in block.splitlines()
        if line.strip() and not line.startswith("make")
    ]


@pytest.mark.parametrize(
    "path", [p for p in (*PAGES, *built_in_studies().values()) if commands(p)], ids=lambda p: p.name
)
def test_documented_commands_run(path, tmp_path):
    navrel("init", tmp_path)
    for example, name in (("equipment", "my_ship"), ("failure_log", "my_log")):
        pd.read_csv(EXAMPLES / f"{example}.csv").to_excel(tmp_path / f"{name}.xlsx", index=False)
    settings = {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "NAVREL_FORMATS": "none",
    }
    done = subprocess.run(
        ["sh", "-ec", "\n".join(commands(path))],
        cwd=tmp_path,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert list(tmp_path.rglob("summary.csv"))


@pytest.mark.parametrize("path", PAGES, ids=lambda p: p.name)
def test_examples_hold_and_links_lead_somewhere(path):
    assert doctest.testfile(str(path), module_relative=False, encoding="utf-8").failed == 0
    links = re.findall(r'\]\(([^)#]+)\)|src="([^"]+)"', text(path))
    assert [link for link in map("".join, links) if not (path.parent / link).exists()] == []


def section(page, title):
    return text(page).split(f"\n## `{title}`")[1].split("\n## ")[0].splitlines()


@pytest.mark.parametrize("module", reference.MODULES)
def test_the_library_page_lists_exactly_the_public_names(module):
    listed = [line for line in section("docs/library.md", module) if line.startswith("| `")]
    assert listed == list(reference.library_lines(module))
    assert not any(line.endswith("|  |") for line in listed), "a public name has no docstring"


@pytest.mark.parametrize("study", built_in_studies())
def test_the_studies_page_lists_exactly_the_parameters_and_results(study):
    lines = section("docs/studies.md", study)
    assert [line for line in lines if line.startswith("| `")] == list(reference.study_lines(study))
    assert reference.summary_line(study) in lines


@pytest.mark.parametrize("kind", SCHEMAS)
def test_the_tables_page_gives_each_tables_columns_and_limit(kind):
    (line,) = [
        line for line in text("docs/tables.md").splitlines() if line.startswith(f"| {kind} (")
    ]
    for name, column in SCHEMAS[kind].columns.items():
        assert (f" `{name}`" if column.required else f"[`{name}`]") in line.split("|")[2]
    assert line.endswith(f"| {SCHEMAS[kind].max_rows:,} |")


def test_the_readme_quotes_the_ledger():
    counts = Counter(row["verdict"] for row in rows(ROOT / "figures/ledger.csv"))
    sentence = re.search(r"The ledger has .*?mismatch", text("README.md"), re.DOTALL)[0]
    quoted = [
        counts.total(),
        *(counts[v] for v in ("reproduced", "rounding", "erratum", "no-data")),
    ]
    assert list(map(int, re.findall(r"\d+", sentence))) == quoted
