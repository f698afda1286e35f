"""The lesson on one's own ship: what it concludes, and the brief that it writes."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from pytest import approx

from navrel import InputError, plots
from navrel.models import ship
from navrel.outputs.figures import render
from navrel.outputs.results import Results
from navrel.paths import built_in_studies
from navrel.plots.style import canvas
from support.audit import faults
from support.helpers import AWKWARD, EXAMPLES, execute, rows

LOG = EXAMPLES / "failure_log.csv"


def words(text):
    return " ".join(text.split())


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the study; give its summary, what it says, and the text of each figure."""
    figures = {}

    def keep(self, name, caption, figure, options):
        texts = [text.get_text() for ax in figure.axes for text in ax.texts]
        figures[name] = words(" ".join([*texts, caption]))
        figures[f"{name} reach"] = figure.axes[0].get_xlim()[1]

    def run(**given):
        for name in ("equipment", "failure_log"):
            if isinstance(given.get(name), str):
                (tmp_path / f"{name}.csv").write_text(given[name], "utf-8")
                given[name] = tmp_path / f"{name}.csv"
        summary = execute("own_ship", tmp_path, samples=2000, **given)
        record = json.loads((tmp_path / "own_ship/run.json").read_bytes())
        assert record["unconfirmed"] == []
        return (
            summary,
            [words(text) for text in record["conclusions"] + record["warnings"]],
            figures,
        )

    monkeypatch.setattr(Results, "add_figure", keep)
    return run


def test_the_example(run, tmp_path):
    summary, said, figures = run()
    expected = [0.864499671197, 3364.57712919, 0.997965437983, 0.944983224429, 19500]
    assert list(summary.values())[:5] == approx(expected, rel=1e-11)
    assert said[0].endswith("720 h without losing any function is 86 %. Illustrative data.")
    assert said[0] in figures["brief"]
    assert "Every function is taken as indispensable" in said[1] and "backs_up" in said[1]
    assert "gives 72 % or 93 %" in said[1]
    assert "up to 20,000, which the parameter budget sets" in figures["brief"]
    assert "With β = 0.1 the chance is 84.8 %, or 91.9 % after the purchase" in " ".join(said)
    assert "The first 12,500 give at least 95 % of the gain" in " ".join(said)
    assert all(part in figures["brief"] for part in ("30-day", "7 as stated", "equipment.csv"))
    assert 720 < figures["reliability reach"] < 1600
    assert "Radar unit 1" in figures["block_diagram"]
    purchase = rows(tmp_path / "own_ship/purchase.csv")
    assert list(purchase[0])[:4] == ["equipment", "units", "extra", "cost"]
    total = expected[3] - expected[0]
    assert sum(float(row["gain"]) for row in purchase) == approx(total)
    assert float(purchase[-1]["total_gain"]) == approx(total)


def test_the_weakest_link_is_not_a_kind_that_never_failed(run):
    listed = pd.read_csv(EXAMPLES / "equipment.csv").drop(columns="mtbf_hours")
    summary, said, figures = run(equipment=listed.to_csv(index=False), failure_log=LOG)
    low, chance, high = (summary[f"voyage_reliability{end}"] for end in ("_low", "", "_high"))
    assert low + 0.02 < chance < high - 0.02
    assert f"(95 % range: {100 * low:.3g} % to {100 * high:.3g} %)" in said[0]
    assert ": Autopilot. The log bears that rank out" in said[2]
    assert "the chance 94.7 % (95 % range: " in " ".join(said)
    assert "too optimistic for old units: Gyro compass" in " ".join(said)
    assert all(warning in figures["brief"] for warning in said[-3:])


def test_own_data_is_never_called_an_example(run, tmp_path):
    _, said, figures = run(
        equipment="equipment,mtbf_hours,units,cost,backs_up\nX,600,1,9,\nS,900,1,,x\nGyro,,2,5,",
        failure_log="equipment,hours,failed\nGyro,100,no",
        ship="Żuraw $1$",
        currency="zł",
        common_cause=0.3,
    )
    text = " ".join(said)
    assert "Ship: Żuraw $1$." in figures["weakest_links"]
    assert "have yet to prove themselves: Gyro" in text
    assert "for want of a cost: S" in text
    assert "taken as β = 0.3. With β = 0.1 the chance" in text
    assert all(part in figures["brief"] for part in ("X with 1 stand-in", "Cost (zł)", said[0]))
    shown = [text, *map(str, figures.values())]
    shown += [path.read_text("utf-8") for path in (tmp_path / "own_ship").glob("*.csv")]
    for cell in json.loads(built_in_studies()["own_ship"].read_bytes())["cells"]:
        shown += cell["source"]
    assert not any(word in " ".join(shown).lower() for word in ("illustrative", "made-up"))


def test_equal_links_are_not_ranked_and_an_estimate_outside_its_range_is_flagged(run):
    names = [f"k{i}" for i in range(40)]
    summary, said, _ = run(
        equipment="equipment,units\n" + "".join(f"{name},1\n" for name in names),
        failure_log="equipment,hours,failed\n" + "".join(f"{name},1e5,yes\n" for name in names),
    )
    assert summary["voyage_reliability"] > summary["voyage_reliability_high"]
    assert "outside its own range" in said[-1]
    assert ": k0, k1, k2, k3 and 36 more." in said[2]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("hours", "chance", "advice"),
    [(0, 1, "sets: nothing"), (1e12, 0, "sets: nothing")],
)
def test_a_certain_outcome_needs_no_purchase(run, hours, chance, advice):
    summary, said, _ = run(equipment=EXAMPLES / "bridge.csv", voyage_hours=hours)
    assert summary["voyage_reliability"] == approx(chance)
    assert advice in " ".join(said)


def test_a_circle_is_refused_by_file_row_and_column(run):
    with pytest.raises(InputError, match=r"equipment\.csv, row 3, column backs_up: .* circle"):
        run(equipment="equipment,mtbf_hours,units,backs_up\nX,600,1,S\nS,900,1,X")


def test_a_crowded_brief_is_one_legible_page_of_real_text():
    names = [
        *AWKWARD,
        "W" * 90,
        *(f"Bridge navigational watch alarm system {i}" for i in range(22)),
    ]
    bridge = pd.DataFrame({"equipment": names, "mtbf_hours": 9e3, "cost": np.arange(1.0, 31)})
    bridge = bridge.assign(units=1, required=1)
    steps = ship.purchase_gains(bridge, bridge.units, 720)
    warnings = [f"Warning {i}: {names[-1] if i % 9 else names[7] * 2}." for i in range(50)]
    text = {"answer": ["It is 9 %."], "advice": [], "assumptions": ["Last."], "warnings": warnings}
    with canvas("journal", "a4") as figure:
        links = ship.weakest_links(bridge, 720)
        plots.brief(figure.subplots(), "Pacific $x^$", 0.09, links, steps, **text)
        (page,) = PdfReader(io.BytesIO(render(figure, "pdf", 72))).pages
        assert faults(figure) == []
        lines = [text.get_text() for text in figure.axes[0].texts]
    assert [float(side) for side in page.mediabox[2:]] == approx([595.3, 841.9], abs=0.1)
    assert all(part in page.extract_text() for part in ("Pacific $x^$", "Total", "465", "Last."))
    given = sum(line.startswith("Warning ") for line in lines)
    assert given > 15
    assert f"See the report for {50 - given} more warnings." in lines
    assert "24 more items, listed in the report" in lines
    assert any(line.startswith("27 more functions are listed in the report") for line in lines)


def test_a_log_beside_stated_mtbfs_is_told_how_to_give_a_range(run):
    _, _, figures = run(
        equipment="equipment,mtbf_hours,units\nX,600,1",
        failure_log="equipment,hours,failed\nX,700,yes",
    )
    assert "0 from a failure log, which fills only empty cells" in figures["brief"]


def test_a_large_budget_is_spent_only_on_what_is_worth_its_price(run, tmp_path):
    summary, _, figures = run(equipment=EXAMPLES / "bridge.csv", budget=300_000)
    listed = pd.read_csv(EXAMPLES / "bridge.csv").fillna({"backs_up": "", "required": 1})
    best = listed.assign(units=listed.units + ship.best_purchase(listed, 720, 300_000))
    assert summary["reliability_after_purchase"] == approx(ship.reliability(best, 720))

    advised = rows(tmp_path / "own_ship/purchase_by_unit.csv")
    assert min(float(row["gain"]) for row in advised) > 2e-5
    assert sum(float(row["cost"]) for row in advised) == summary["spent_as_advised"]
    assert len(rows(tmp_path / "own_ship/optimum.csv")) > len(advised)
    whole_gain = summary["reliability_after_purchase"] - summary["voyage_reliability"]
    assert summary["reliability_as_advised"] - summary["voyage_reliability"] >= 0.99 * whole_gain
    assert f"That costs {summary['spent_as_advised']:,.0f}" in figures["brief"]


def test_the_table_s_currency_is_shown_and_an_empty_result_has_its_reason(run, tmp_path):
    _, said, figures = run(equipment="Item,Qty,MTBF,Price (EUR)\nLog,1,9000,700", budget=1500)
    assert "up to 1,500 €, which the parameter budget sets: 2 × Log." in said[3]
    assert "Cost (€)" in figures["brief"]
    assert "needs repair_hours for every kind" in said[5]


def test_missing_mtbfs_are_named_together_with_where_to_get_them(run):
    with pytest.raises(InputError, match=r"'Log' has no MTBF.* 'Horn'.* maker's data sheet"):
        run(equipment="equipment,units\nLog,1\nHorn,1")


def test_an_impossible_voyage_names_its_shortest_mtbf(run):
    _, said, _ = run(equipment="Item,Qty,MTBF\nLog,1,9000\nSheet,1,2")
    assert "all but impossible. The shortest MTBF, of Sheet, is read as 2 h" in said[-1]
