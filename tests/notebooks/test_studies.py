"""Whole notebooks: other parameters, the edges, and the legibility of every figure."""

import io
import json
import math
import os
import re
from collections import defaultdict
from decimal import Decimal
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from papermill import inspect_notebook
from pytest import approx

from navrel import InputError
from navrel.ledger.audit import Ledger
from navrel.ledger.published import printed_values, settings
from navrel.ledger.verdicts import judge
from navrel.outputs.options import Options
from navrel.outputs.results import Results
from navrel.parameters.notebook import read_notebook
from navrel.paths import NOTEBOOKS, built_in_studies
from navrel.plots.style import canvas
from navrel.styles import SETTINGS
from support.audit import drawn_text, faults
from support.helpers import (
    AWKWARD,
    EXAMPLES,
    beyond_the_readme,
    documented_commands,
    execute,
    rows,
    script,
    snapshot,
)

# A figure and a table that the commands suggested by each notebook must change.
CHANGES = {
    "throughput": ("simulation", "summary"),
    "nomogram": ("fig07", "example3"),
    "backup": ("fig05", "table2"),
    "duplication": ("fig11", "example"),
    "self_monitoring": ("recovery_laws", "bounds"),
    "risk": ("pareto", "fmeca"),
    "bridge_team": ("team_size", "officers_needed"),
    "standby": ("state_graph", "designs"),
    "allocation": ("design", "design"),
    "life_data": ("mtbf", "fits"),
    "own_ship": ("weakest_links", "equipment"),
    "exact_chart": ("exact_chart", "summary"),
    "renovation": ("cycles", "policies"),
    "observed_watch": ("traffic", "summary"),
}
# These notebooks' commands name a table that would equal the default one.
OWN_DATA = {
    "risk": (
        "data/examples/failure_modes.csv",
        "equipment,failure_mode,severity,failure_rate,detection\nLog,fouled,3,2e-3,4",
    ),
    "life_data": ("my_log.xlsx", "equipment,hours,failed\nLog,100,yes\nLog,300,no"),
}


@pytest.fixture
def audited(monkeypatch):
    """Fail on any illegible figure; gather all the text that figures show."""
    shown = []

    def audit(self, name, caption, figure, options):
        texts = drawn_text(figure)
        assert faults(figure, texts) == [], (name, options.style)
        shown.extend(text for text, *_ in texts)
        sheet = name.endswith("_a4") or name == "brief"
        if options.style == "slides" and not sheet:
            assert figure.get_figheight() <= 7.5, name
        if options.style == "journal":
            assert round(figure.get_figwidth() * 25.4, 6) in ((210,) if sheet else (85, 170))

    monkeypatch.setattr(Results, "add_figure", audit)
    return shown


@pytest.mark.parametrize("study", built_in_studies())
def test_a_notebooks_commands_run_and_change_figures_tables_and_conclusions(
    reproduced, workplace, study
):
    if study in OWN_DATA:
        name, table = OWN_DATA[study]
        frame = pd.read_csv(io.StringIO(table))
        (frame.to_excel if name.endswith("xlsx") else frame.to_csv)(workplace / name, index=False)
    first, *rest = documented_commands(built_in_studies()[study])
    figure, table = CHANGES[study]
    settings = os.environ | {"NAVREL_FORMATS": "png"}
    script([first], workplace, settings | {"NAVREL_ONLY": figure})
    before, after = snapshot(reproduced / study), snapshot(workplace / "runs" / study)
    for name in (f"{figure}.png", f"{table}.csv", "conclusions.md"):
        assert before[name] != after[name]
    assert "ledger.csv" not in after
    assert not (workplace / "figures").exists()
    script(beyond_the_readme(rest), workplace, settings | {"NAVREL_FORMATS": "none"})


def moved(row, value):
    """Yield values that differ from a computed one well beyond the printed digits."""
    if isinstance(value, bool | str):
        yield (not value) if isinstance(value, bool) else f"{value}s"
    elif row.rule in ("above", "below") and not row.erratum:
        yield 2 * float(row.printed) - value  # to the other side of the bound
    else:
        pinned = row.erratum.partition(" -> ")[2] or row.printed
        digit = 0.5 if row.rule == "half" else 10.0 ** Decimal(pinned).as_tuple().exponent
        step = 3 * digit
        if "intermediates" in row.rule:  # the printed value itself is that far off
            step = max(step, 0.1 * abs(value), 3 * abs(float(row.printed) - value))
        yield from (value - step, value + step, math.nan)


def check_that_no_rule_absorbs_a_difference(study, ledger):
    assert "mismatch" not in {row.verdict for row in ledger.rows()}
    for row in printed_values():
        if row.study == study and row.rule != "no-data":
            computed = ledger.computed[row.item, row.quantity]
            for value in moved(row, computed.value):
                assert judge(row, computed._replace(value=value)).word == "mismatch", (row, value)


def in_each(styles):
    """Return a way to run a cell: again in each further style, but only if it draws."""

    def run_cell(source, namespace):
        study = namespace.get("study")
        if study is None:
            return exec(source, namespace)
        with mock.patch.object(study, "figure", wraps=study.figure) as figure:
            exec(source, namespace)
        for style in styles[1:] if figure.called else ():
            with mock.patch.object(study, "_options", Options.parse(style)):
                exec(source, namespace)

    return run_cell


@pytest.mark.slow
@pytest.mark.parametrize("study", built_in_studies())
def test_figures_are_legible_and_every_ledger_row_can_fail(audited, monkeypatch, study):
    ledgers, audit, drawn = [], Results.add_figure, defaultdict(list)
    monkeypatch.setattr(
        "navrel.study.Ledger", lambda name: ledgers.append(Ledger(name)) or ledgers[0]
    )

    def counted(results, name, caption, figure, options):
        drawn[name].append(options.style)
        audit(results, name, caption, figure, options)

    monkeypatch.setattr(Results, "add_figure", counted)
    execute(study, style=SETTINGS[0], run_cell=in_each(SETTINGS))
    assert set(map(tuple, drawn.values())) == {SETTINGS}
    assert audited
    # The brief names the column that its reader must fill in; no other identifier may show.
    shown = [text.replace("backs_up", "") for text in audited]
    assert [text for text in shown if "$" not in text and re.search(r"[a-z]_\w", text)] == []
    if study in settings():
        check_that_no_rule_absorbs_a_difference(study, *ledgers)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "figure"),
    [("backup", "fig03"), ("duplication", "simulation"), ("exact_chart", "false_safe")],
)
def test_wide_figures_fit_a_journals_column(monkeypatch, study, figure):
    found = {}

    def audit(results, name, caption, drawn, options):
        found[name] = faults(drawn)

    monkeypatch.setattr(Results, "add_figure", audit)
    monkeypatch.setenv("NAVREL_WIDTH", "90")
    monkeypatch.setenv("NAVREL_ONLY", figure)
    execute(study, style="journal,serif", formats="png")
    assert found == {figure: []}


def test_the_audit_sees_faults():
    with canvas("screen", "column") as figure:
        figure.subplots()
        for x, size in ((0.5, 10), (0.52, 10), (0.99, 5)):
            figure.text(x, 0.5, "label", size=size)
        kinds = {fault.split(":")[0] for fault in faults(figure)}
    assert kinds == {"clipped", "overlap", "under 7 pt"}


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("study", "parameters", "expected"),
    [
        ("throughput", {"failure_rate": 0, "idle_failure_rate": 0}, {"throughput": 16 / 17}),
        (
            "throughput",
            dict.fromkeys(
                [
                    "arrival_rate",
                    "service_rate",
                    "recovery_rate",
                    "failure_rate",
                    "idle_failure_rate",
                ],
                1e-9,
            ),
            {"throughput": 1 / 6},
        ),
        (
            "nomogram",
            {"arrival_rate": 1000, "failure_rate": 5, "target": 0.99},
            {"service_rate_needed": math.inf},
        ),
        ("backup", {"backups": 1000}, {"mean_life": sum(1 / k for k in range(1, 1002)) / 0.45}),
        (
            "backup",
            {"subsystems": "subsystem,rate_1,rate_2\na,0,0"},
            {"mean_life": math.inf, "time_to_level": math.inf},
        ),
        ("backup", {"subsystems": "subsystem,rate_1\na,1e-9"}, {"mean_life": 1.5e9}),
        (
            "duplication",
            {"reliabilities": [0, 1], "copies": [1000, 1], "survey": EXAMPLES / "survey.csv"},
            {"reliability_duplicated": 0},
        ),
        ("self_monitoring", {"emergency_rate": 0, "hidden_failures": 0}, {"survival": 1}),
        (
            "self_monitoring",
            {
                "emergency_rate": 1e-12,
                "monitor_law": "fixed",
                "recovery_law": "fixed",
                "periods": 5,
                "failure_times": EXAMPLES / "failure_times.csv",
            },
            {"accident_probability": 1e-12, "hidden_failure_rate": 10 / 146},
        ),
        (
            "bridge_team",
            {"officers": 50, "target": 0.99},
            {"throughput": 160 / 165, "officers_needed": math.inf},
        ),
        (
            "standby",
            {"repair_rate": 0, "backups": 3},
            {"mean_life": 25 / 12 / 0.45, "availability": 0},
        ),
        ("standby", {"failure_rate": 0}, {"mean_life": math.inf, "unavailability": 0}),
        (
            "standby",
            {"common_cause": 1, "backups": 4, "switch_success": 0.5},
            {"mean_life": 1 / 0.45},
        ),
        (
            "allocation",
            {"budget": 5, "max_units": 1},
            {"reliability": 0.4315078125, "cost_for_target": math.inf},
        ),
        ("life_data", {"failure_log": "equipment,hours,failed\na,100,no"}, {"failures": 0}),
        (
            "own_ship",
            {"equipment": "equipment,mtbf_hours,units\na,10000,1", "voyage_hours": 1e4},
            {"voyage_reliability": 1 / math.e, "mean_life": 1e4},
        ),
    ],
)
def test_edges(audited, tmp_path, study, parameters, expected):
    given = dict(parameters)
    for name, value in parameters.items():
        if "\n" in str(value):
            given[name] = tmp_path / "table.csv"
            given[name].write_text(value)
    result = execute(study, tmp_path, "journal", **given)
    assert {name: result[name] for name in expected} == approx(expected, rel=1e-10, abs=0)
    record = json.loads((tmp_path / study / "run.json").read_bytes())
    assert record["unconfirmed"] == []
    assert 1 <= len(record["conclusions"]) <= 6
    print(*record["conclusions"], sep="\n")


@pytest.mark.slow
def test_a_large_ship_with_awkward_names_stays_readable(audited, tmp_path):
    rng = np.random.default_rng(0)
    names = [*AWKWARD, "W" * 90, *(f"Equipment of kind number {i}" for i in range(492))]
    mtbf = np.append(np.full(8, 5e3), rng.uniform(1e6, 1e7, 492))
    pd.DataFrame({"equipment": names, "units": 2, "cost": rng.integers(100, 9000, 500)}).to_csv(
        tmp_path / "ship.csv", index=False
    )
    log = pd.DataFrame(
        {
            "equipment": np.repeat(names, 200),
            "hours": rng.exponential(np.repeat(mtbf, 200)).round(),
            "failed": True,
        }
    )
    log.to_csv(tmp_path / "log.csv", index=False)
    assert (
        execute("life_data", tmp_path, "journal", failure_log=tmp_path / "log.csv")["failures"]
        == 100_000
    )
    result = execute(
        "own_ship",
        tmp_path,
        "journal",
        equipment=tmp_path / "ship.csv",
        failure_log=tmp_path / "log.csv",
    )
    unit_failure = -np.expm1(-720 / log.groupby("equipment").hours.mean())
    assert result["voyage_reliability"] == approx((1 - unit_failure**2).prod())
    assert set(AWKWARD) <= set(audited)
    assert len(rows(tmp_path / "life_data/fits.csv")) == 1000


def test_own_ship_says_where_each_mtbf_comes_from(tmp_path):
    (tmp_path / "ship.csv").write_text("equipment,mtbf_hours,units\nRadar,,1\nAIS,,1\nGNSS,99,1")
    execute(
        "own_ship",
        tmp_path,
        equipment=tmp_path / "ship.csv",
        failure_log=EXAMPLES / "failure_log.csv",
    )
    assert [row["source"] for row in rows(tmp_path / "own_ship/mtbf.csv")] == [
        "log",
        "log: no failures, half a failure assumed",
        "stated",
    ]
    notes = " ".join(json.loads((tmp_path / "own_ship/run.json").read_bytes())["notes"])
    assert "not used: Gyro compass" in notes
    assert "outside the log's 95 % interval: GNSS" in notes
    with pytest.raises(InputError, match=r"ship\.csv, row 2, column mtbf_hours"):
        execute("own_ship", equipment=tmp_path / "ship.csv")


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_are_stored_clean_and_short(path):
    code = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"]
    assert not any(cell["outputs"] or cell["execution_count"] for cell in code)
    assert max(len(cell["source"]) for cell in code) <= 22
    declared = read_notebook(path).parameters
    assert all(parameter.meaning for parameter in declared.values())
    assert set(inspect_notebook(str(path).replace("{", "{{").replace("}", "}}"))) == set(declared)
