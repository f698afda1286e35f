"""The words that are put to the models' numbers."""

import numpy as np
import pandas as pd
import pytest

from navrel.models import ship
from navrel.models.life import fit_exponential, fit_weibull
from navrel.models.trend import log_findings, log_rates

NAN = np.nan


def spells(name, hours, failed=True):
    return pd.DataFrame({"equipment": name, "hours": np.asarray(hours, float), "failed": failed})


def weibull_spells(name, shape):
    """Return 40 lives at even quantiles of a Weibull law."""
    return spells(name, 5000 * (-np.log(np.arange(0.5, 40) / 40)) ** (1 / shape))


def worsening_spells(name):
    ages = 10_000 * (np.arange(1, 31) / 30) ** (1 / 3)
    return spells(name, np.diff(ages, prepend=0)).assign(age=ages)


def sentences(log):
    kinds = dict(list(log.groupby("equipment")))
    exponential = {name: fit_exponential(rows.hours, rows.failed) for name, rows in kinds.items()}
    weibull = {name: fit_weibull(rows.hours, rows.failed) for name, rows in kinds.items()}
    return log_findings(log_rates(log), exponential, weibull)


@pytest.mark.parametrize(
    ("fit", "columns", "note"),
    [
        (fit_exponential, ([4, 6], [0, 0]), "no failures: only a 95 % lower bound"),
        (fit_exponential, ([4, 6], [1, 0]), "one failure: rely on the bounds"),
        (fit_exponential, ([4], [1], [8], [0]), "no unit was ever seen working"),
        (fit_weibull, ([4, 6], [1, 0]), "fewer than two failures"),
        (fit_weibull, ([5, 5, 3], [1, 1, 0]), "every failure is at the longest time"),
        (fit_weibull, ([4, 4], [1, 0], [8, 17], [0, NAN]), "one age of failure would explain"),
        (fit_weibull, ([4, 9], [1, 0], [5, 5], [0, NAN]), "the units found failed are no older"),
        (
            fit_weibull,
            ([0, 5, 7], [1, 1, 0]),
            "1 of the failures came at 0 hours: left out of this fit; fewer than two failures",
        ),
    ],
)
def test_a_fit_says_what_its_data_lack(fit, columns, note):
    assert fit(*columns).note.startswith(note)


def test_a_log_is_told_with_the_answer_first_and_then_the_gravest_kind():
    kinds = [
        spells("Log", [900], failed=False),
        weibull_spells("Radar", 1),
        weibull_spells("Gyro", 3),
        worsening_spells("Pump"),
    ]
    overview, pump, gyro, radar, log = sentences(pd.concat(kinds))
    assert overview.startswith("From 110 failures, the trend is worsening for Pump; a constant")
    assert pump.startswith("Pump: the trend is worsening (Laplace U = ")
    assert gyro.startswith("Gyro: a constant rate is rejected, as the rate rises with age")
    assert radar.startswith("Radar: a constant rate is not rejected, but the data exclude only")
    assert f"its MTBF is above {900 / np.log(20):.1f} h" in log


def test_only_twelve_kinds_are_told_and_false_alarms_are_warned_of():
    told = sentences(spells([f"kind {n}" for n in range(13)], np.arange(1, 14)))
    assert len(told) == 1 + 12 + 1
    assert told[-1].startswith("The tables give the same for all 13 kinds.")


def test_each_mtbf_names_its_source_and_each_doubt_fills_its_wording():
    kinds = [
        worsening_spells("a"),
        spells("b", [900], failed=False),
        spells("c", [900]),
        spells("d", [900, 500]),
        spells("stranger", [5]),
    ]
    log = pd.concat(kinds)
    listed = pd.DataFrame({"equipment": list("ABCDE"), "mtbf_hours": [NAN, NAN, NAN, NAN, 7000]})
    bridge = ship.with_log(listed.assign(units=1, required=1), log, cautious=False)
    assert bridge.source.tolist() == [
        "log: today's rate",
        "log: no failures, half a failure assumed",
        "log: one failure",
        "log",
        "stated",
    ]
    doubts = ship.doubts(bridge, log, 100)
    assert [(doubt.matter, doubt.names) for doubt in doubts] == [
        ("worsening", ["A"]),
        ("no failures", ["B"]),
        ("one failure", ["C"]),
        ("not listed", ["stranger"]),
    ]
    for doubt in doubts:
        text = doubt.wording.format(names="NAMES", **doubt.chances)
        assert all(str(part) in text for part in ["NAMES", *doubt.chances.values()])


def test_a_functions_label_counts_its_stand_ins():
    bridge = pd.DataFrame({"equipment": list("abcdef"), "backs_up": ["", "", "b", "", "d", "e"]})
    links = ship.weakest_links(bridge.assign(mtbf_hours=1000, units=1, required=1), 100)
    assert links.label.tolist() == ["a", "b with 1 stand-in", "d with 2 stand-ins"]
