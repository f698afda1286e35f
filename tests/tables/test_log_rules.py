"""Failure logs as ships export them: each is read rightly by itself, or once it is answered."""

# ruff: noqa: E501

import datetime as dt

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from navrel import InputError
from navrel.models.life import fit_weibull
from navrel.models.trend import log_rates
from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS
from support.answers import answered, every_outcome

YEAR = 8760  # hours, in 2021 and in 2022
PERIOD = "start = 2021-01-01\nend = 2022-01-01"


@pytest.fixture
def log(save):
    return lambda content, rules="": save(content, f"[failures]\n{rules}")


def read(path, kind="failures"):
    return read_table(path, SCHEMAS[kind]).table


def totals(table):
    return approx((table.hours * table.get("count", 1)).sum()), table.failed.sum()


LABOUR = (
    "Date,Item,Result,Hrs / 2021-01-01,Gyro,OK,3 / 2021-03-05,Gyro,Fault,9 / 2022-01-01,Gyro,OK,1"
)
METER = "Date,Item,Run time (h),Event / 2021-02-01,Fan,30500,Fault / 2021-05-01,Fan,31700,Fault"
SHIPS = (
    "Ship,Date,Item,Event / A,2021-01-01,Log,{0} / B,2021-01-31,Log,{0} / B,2021-06-01,Log,{1} / "
    "A,2022-01-01,Log,{2} / B,2022-01-01,Log,{2}"
)
CHECKS = (
    "Date,Item,Result / 2021-01-01,EPIRB,{0} / 2021-03-01,EPIRB,{1} / 2021-04-01,EPIRB,{1} / "
    "2021-05-01,EPIRB,{1} / 2021-06-01,EPIRB,{0} / 2022-01-01,EPIRB,{0}"
)
SPARES = "Item,Running hours,Job type,Qty / Pump,900,Breakdown,4 / Pump,700,Planned,2"
TWO_METERS = "Ship,{},failed / A,100,yes / A,900,yes / A,1500,yes / B,50,yes / B,70,yes / B,400,yes / B,500,yes"
BOATS = "Date,Boat,Item,Event / 2021-03-01,A,Gyro,Fault / 2021-06-01,B,Gyro,Fault / 2021-09-01,C,Radar,Fault"
ONE_METER = "Item,Hour meter,Event / Gyro,40,Failure / Radar,3000,Failure / Radar,5000,Failure"


@pytest.mark.parametrize(
    ("content", "replies", "hours", "failures"),
    [
        (LABOUR, ["something else", "own dates"], YEAR, 1),
        (LABOUR, ["spell"], 13, 1),
        (METER, ["meter", "first row", "own last row"], 1200, 1),
        (METER, ["meter", "zero", "own last row"], 31_700, 2),
        (METER, ["spell"], 62_200, 2),
        (ONE_METER, ["zero", "highest"], 10_000, 3),
        (SHIPS.format("begin", "fault", "end"), ["physical unit"], 2 * YEAR - 720, 1),
        (BOATS, ["physical unit", "calendar years", "every kind"], 6 * YEAR, 3),
        (BOATS, ["physical unit", "calendar years", "only those"], 3 * YEAR, 3),
        (CHECKS.format("OK", "Not working"), ["same one", "own dates"], YEAR, 1),
        (CHECKS.format("Docked", "Breakdown"), ["none", "own dates"], YEAR, 3),
        (SPARES, ["something else", "spell"], 1600, 1),
        (SPARES, ["each ran"], 5000, 4),
        (TWO_METERS.format("Hour meter"), ["physical unit", "zero", "own last row", "only those"], 2000, 7),
        ("unit,hours,failed / a,40,yes / a,90,no", ["meter", "zero"], 90, 1),
        ("unit,hours,failed / a,40,yes / a,90,no", ["spell"], 130, 1),
        ("date,failed / 2021-01-01,no / 2021-05-05,yes / 2022-01-01,no / 2150-01-01,no", ["last past"], YEAR, 1),
        ("date,failed / 01/02/2021,no / 03/02/2021,no", ["day first"], 48, 0),
        ("date,failed / 01/02/2021,no / 03/02/2021,no", ["month first"], 59 * 24, 0),
        ("Failure date,Item,Downtime h / 2021-02-01,Gyro,4 / 2021-05-01,Gyro,9", ["calendar years"], YEAR, 2),
        ("Life (h),Status / 90,F / 40,C / 70,F", ["none"], 200, 2),
        ("Item,Operating hours,Failures / A,6000,3 / B,900,", ["not known"], 6000, 3),
        ("Item,Units,Total running hours,Failures / A,3,6000,3 / B,2,900,1", ["something else"], 6900, 4),
        ("Item,Running hrs this month,Failures / A,400,1 / A,300,0 / A,350,1", ["hours"], 1050, 2),
        ("Installed,Failed / 2021-01-01,2021-01-03 / 2021-01-02,", ["last date"], 72, 1),
        ("From (h),To (h) / ,50 / 50,90 / 90,", ["inspections"], 230, 2),
    ],
)  # fmt: skip
def test_true_answers_give_the_right_totals_and_every_other_works(
    log, content, replies, hours, failures
):
    path = log(content)
    assert len(every_outcome(path, "failures")) > 0
    assert totals(answered(path, "failures", *replies)) == (hours, failures)


@pytest.mark.parametrize(
    ("content", "hours", "failures"),
    [
        ("Installed,Failed / 2021-01-01,2021-01-03 / 2021-01-03,2021-01-06", 120, 2),
        ("Installed,Removed,Status / 2021-01-01,2021-01-03,Failed - leaking", 48, 1),
        ("Date,Event / 2021-01-01,Start / 2021-01-02,Failure / 2021-01-04,End", 72, 1),
        ("Time to failure (h),Status / 70,F / 20,OK / 50,F", 140, 2),
        ("Hours to failure,Censored / 70,0 / 20,1 / 50,0", 140, 2),
        ("Item,Running hours,No. of failures / A,9000,3 / B,500,0", 9500, 3),
        ("Прилад;Напрацювання, год;Кількість відмов / А;9000;3 / Б;500;1", 9500, 4),
    ],
)
def test_logs_that_need_no_rule(log, content, hours, failures):
    assert totals(read(log(content))) == (hours, failures)


def test_totals_give_an_mtbf_for_each_name_and_no_law_of_life(log):
    rates = log_rates(read(log("Item,Running hours,Faults / X,90000,30 / Y,8000,16")))
    assert (rates.hours / rates.failures).to_dict() == {"X": 3000, "Y": 500}
    assert rates.weibull_shape.isna().all()


def test_the_same_rules_serve_a_longer_export(log):
    path = log(METER)
    answered(path, "failures", "meter", "first row", "own last row")
    path.write_text(path.read_text() + "\n2021-08-01,Fan,33000,Fault")
    assert totals(read(path)) == (2500, 2)


@pytest.mark.parametrize(
    ("words", "rules"),
    [
        (("left-censored", "Right"), ""),
        (("L", "R"), 'failed_words = []\nfound_words = ["l"]\ncolumns.failed = "status"'),
    ],
)
def test_a_unit_found_failed_may_have_failed_at_any_time_before(log, words, rules):
    found, sound = words
    lines = [f"50,{found},2", f"50,{sound},8", f"150,{found},6", f"150,{sound},4"]
    table = read(log(" / ".join(["Life (h),status,count", *lines]), rules))
    fit = fit_weibull(table.hours, table.failed, table["count"], table.hours_from)
    # Two inspections fix both parameters, so the law passes through both shares.
    assert stats.weibull_min.cdf([50, 150], fit.shape, scale=fit.scale) == approx([0.2, 0.6])


FAULTS = "Date,Item,Tag,Job / 03/04/2021,Fan,a,Seized / 05/06/2021,Fan,b,Greased / 07/08/2023,Fan,c,seized"
STATED = f'columns.failed = "Job"\ncolumns.unit = "Tag"\ndates = "day first"\nfailed_words = ["Seized"]\n{PERIOD}\n'


@pytest.mark.parametrize(
    ("content", "rules", "hours", "failures"),
    [
        (FAULTS, f'{STATED}units_watched = "as logged"', 3 * YEAR, 1),
        (FAULTS, f"{STATED}units_watched = 5", 5 * YEAR, 1),
        (FAULTS, f"{STATED}units_watched = {{ fan = 4, Horn = 2 }}", 6 * YEAR, 1),
        ("counter,failed / 100,yes / 300,yes", "counter_end = 1000", 1000, 2),
        ("Date / 2021-01-01 / 2022-01-01", f'{PERIOD}\n[failures.columns]\nfailed = ""', YEAR, 2),
        ("date,failed / 2022-01-01 06:00,yes", PERIOD, YEAR + 6, 1),
        ("hours,failed / 300,yes / 100,yes", "units_watched = 10\nhours_watched = 500", 4400, 2),
        ("date,counter,failed / 2020-05-01,100,y / 2021-01-01,900,n / 2021-09-01,1500,y / 2022-03-01,1900,n", PERIOD, 600, 1),
        ("Installed,Removed,Status / 2020-06-01,2021-01-03,failed / 2021-01-03,,running", f'{PERIOD}\n[failures.columns]\nstart = "Installed"\ndate = "Removed"', YEAR, 1),
        ("hours,failed / 90,2 / 40,1 / 70,", "failed_words = [2]", 200, 1),
    ],
)  # fmt: skip
def test_what_the_rules_state_is_not_asked(log, content, rules, hours, failures):
    assert totals(read(log(content, rules))) == (hours, failures)


@pytest.mark.parametrize(
    ("content", "rules", "cause"),
    [
        (FAULTS, f"{STATED}units_watched = 2", "units_watched"),
        (FAULTS, f"{STATED}units_watched = {{ Fans = 4 }}", "did you mean"),
        ("counter,failed / 300,yes", "counter_end = 200", "beyond the last reading"),
        ("date,failed / 25/03/2021,yes", 'dates = "month first"', "no date with the month first"),
        ("date,counter,failed / 2021-01-01,0,no / 2021-01-02,900,yes", "", "gains more hours"),
    ],
)
def test_rules_and_rows_that_contradict_each_other(log, content, rules, cause):
    with pytest.raises(InputError, match=cause):
        read(log(content, rules))


def test_failure_times_are_read_as_a_log_is(save):
    assert totals(read(save("hours,failures / 100,4 / 200,1"), "failure times")) == (300, 5)
    with pytest.raises(InputError, match="only found failed"):
        read(save("hours,failed / 5,Left / 9,Right"), "failure times")


def days_at_a_constant_rate(rng, failures, mean_days):
    days = np.cumsum(rng.exponential(mean_days, failures)).astype(int)
    return [dt.date(2005, 1, 1) + dt.timedelta(days=int(day)) for day in days]


def test_failures_on_one_date_do_not_pass_for_wear(log):
    rng = np.random.default_rng(1)
    lines = ["equipment,date,failed"]
    for kind in range(100):
        lines += [f"k{kind},{day},yes" for day in days_at_a_constant_rate(rng, 60, 1.5)]
    rates = log_rates(read(log("\n".join(lines))))
    assert rates.weibull_shape.mean() == approx(1, abs=0.06)
    assert (rates.weibull_p_value < 0.05).mean() <= 0.1
    assert set(rates.hours % 24) == {0}
