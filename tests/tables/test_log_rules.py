"""Failure logs as ships export them: each is read rightly by itself, or by the rule it is shown."""

# ruff: noqa: E501

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from navrel import InputError
from navrel.models.life import fit_weibull
from navrel.models.trend import log_rates
from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS
from support.advice import follow, write_rules

YEAR = 8760  # hours, in 2021 and in 2022
PERIOD = "start = 2021-01-01\nend = 2022-01-01"


@pytest.fixture
def log(tmp_path):
    """Write a log whose lines are divided by " / ", and perhaps its rules."""

    def write(content, rules=""):
        path = tmp_path / "log.csv"
        path.write_text(content.replace(" / ", "\n"), "utf-8")
        if rules:
            write_rules(path, f"[failures]\n{rules}")
        return path

    return write


def read(path, kind="failures"):
    return read_table(path, SCHEMAS[kind])


def totals(path, kind="failures"):
    table = read(path, kind).table
    return approx(table.hours.sum()), table.failed.sum()


def message(path, cause, kind="failures"):
    """Return the warning or the refusal that names a cause."""
    try:
        said = read(path, kind).warnings
    except InputError as refusal:
        said = [str(refusal)]
    found = [text for text in said if cause in text]
    assert found, said
    return found[0]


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
RISING = "weeks,failed / 1,yes / 3,yes / 4,yes / 9,yes"
TWO_METERS = "Ship,{},failed / A,100,yes / A,900,yes / A,1500,yes / B,50,yes / B,70,yes / B,400,yes / B,500,yes"
TICKETS = "Failure date,Item,State / 2021-01-01,Gyro,OK / 2021-01-11,Gyro,OK / 2021-01-31,Gyro,Down"


@pytest.mark.parametrize(
    ("content", "cause", "choice", "hours", "failures"),
    [
        (LABOUR, "hours of labour", 0, YEAR, 1),
        (LABOUR, "hours of labour", 1, 13, 1),
        (LABOUR.replace(",3 ", ", "), "the cell is empty", 0, YEAR, 1),
        (METER, "1,200 h apart", 0, 1200, 1),
        (METER, "1,200 h apart", 1, 62_200, 2),
        (METER.replace("Run time", "Counter"), "long first spell", 0, 1200, 1),
        (METER.replace("Run time", "Counter"), "long first spell", 1, 31_700, 2),
        (SHIPS.format("begin", "fault", "end"), "starts again in row 3", 0, 2 * YEAR - 720, 1),
        (SHIPS.format("no", "yes", "no").replace("Event", "Failed"), "differ in", 0, 2 * YEAR - 720, 1),
        (CHECKS.format("OK", "Not working"), "2 more failures", 0, YEAR, 1),
        (CHECKS.format("OK", "Fail"), "2 more failures", 0, YEAR, 1),
        (CHECKS.format("OK", "Fail"), "2 more failures", 1, YEAR, 3),
        (CHECKS.format("Docked", "Breakdown").replace("04-01", "04-20"), "'Docked' is not", 0, YEAR, 3),
        (SHIPS.format("no", "yes", "no").replace("Event", "Failed").replace("Ship", "Site"), "differ in", 0, 2 * YEAR - 720, 1),
        (f"{SHIPS} / A,2021-09-09,Log,PM".format("PM", "fault", "PM").replace("Ship", "Site").replace("01-31", "01-01"), "differ in", 0, 2 * YEAR, 1),
        (CHECKS.format("OK", "Fail").replace("04-01", "03-04"), "2 more failures", 0, YEAR, 1),
        ("Date,Unit,Event,Hours / 2021-01-01,a,PM,2 / 2021-05-01,a,Fault,4 / 2022-01-01,a,PM,7", "hours of labour", 0, YEAR, 1),
        ("hours,failed,Qty,Remarks / 900,yes,4,seals / 700,yes,12,bolts", "stand for 16 units", 0, 1600, 2),
        ("hours,Failed / 9000,4 / 700,0", "'4' is not", 0, 9700, 4),
        ("Date,Remarks / 2021-01-01,smoke / 2021-01-02,noise", "column is missing", 0, 24, 1),
        ("Fitted on,date,failed / 2021-01-01,2021-02-01,yes / 2021-01-01,2022-01-01,no", "is not read", 0, YEAR, 1),
        (SPARES, "quantity of parts", 0, 1600, 1),
        (SPARES, "quantity of parts", 1, 5000, 4),
        ("hours,failed,count / 70,yes,4000 / 50,no,4000", "stand for 8,000 units", 0, 120, 1),
        (RISING, "in order of size", 0, 9 * 168, 4),
        (RISING, "in order of size", 1, 17 * 168, 4),
        (TWO_METERS.format("hours"), "within a value of 'Ship'", 0, 2000, 7),
        (TWO_METERS.format("counter"), "the counter falls in row 5", 0, 2000, 7),
        ("Ship,date,counter,failed / A,2021-01-01,500,y / B,2021-01-09,90,y / A,2021-02-01,700,y", "is below", 0, 790, 3),
        ("unit,hours,failed / a,40,yes / a,90,no", "read as an hour counter", 0, 90, 1),
        ("unit,hours,failed / a,40,yes / a,90,no", "read as an hour counter", 1, 130, 1),
        ("hours,counter,failed / 4,100,yes / 2,180,yes", "not the counter's step", 0, 180, 2),
        ("hours,counter,failed / ,100,yes / 2,180,yes", "has empty cells", 0, 180, 2),
        ("date,counter,failed / 2021-01-01,0,no / 2021-01-02,900,yes", "gains more hours", 0, 900, 1),
        ("counter,failed,count / 100,yes,2 / 300,no,1", "one event of one unit", 0, 300, 1),
        ("counter,failed,count / 100,yes,2 / 300,no,1", "one event of one unit", 1, 300, 2),
        ("date,failed / 2021-01-01,no / 2021-05-05,yes / 2022-01-01,no / 2150-01-01,no", "still to come", 0, YEAR, 1),
        ("Item,date,failed / A,2021-01-01,no / A,2022-01-01,no / A,2150-01-01,no / B,2021-01-01,no / B,2021-01-02,no", "still to come", 0, YEAR + 24, 0),
        ("date,failed / 01/02/2021,no / 03/02/2021,no", "no other date tells", 0, 48, 0),
        ("date,failed / 01/02/2021,no / 03/02/2021,no", "no other date tells", 1, 59 * 24, 0),
        ("date,failed / 01.02.2021,no / 03.02.2021,no", "day is taken to stand first", 0, 48, 0),
        ("date,failed / 21-03-15,no / 21-03-17,no", "year is taken to stand last", 0, 48, 0),
        ("date,failed / 2021-05-05,yes", "no unit has two different dates", 0, YEAR, 1),
        ("Item,date,failed / A,2021-01-01,no / A,2022-01-01,no / B,2021-03-01,yes", "one date gives no", 0, 2 * YEAR, 1),
        (TICKETS, "state of its repair", 0, 720, 2),
        (TICKETS, "state of its repair", 1, 720, 1),
        ("hours,Status / 90,1 / 40,0 / 70,1", "taken so", 0, 200, 2),
        ("hours,failed / 90,yes / 40,", "the cell is empty", 0, 130, 1),
        ("hours,failed / 90,x / 40,", "an empty cell is taken", 0, 130, 1),
        ("Hours at failure / 90 / 40", "every row is taken", 0, 130, 2),
        ("hours,Status / 90,Open / 40,Closed", "'Open' is not", 1, 130, 2),
        ("hours,failures / 100,3 / 200,2", "Such totals", 0, 300, 5),
        ("hours,failures / 100,3 / 200,2", "Such totals", 1, 700, 5),
        ("hours,failures / 100,3 / 200,2", "Such totals", 2, 200, 5),
        ("Installed,Removed,Status / 2021-01-01,2021-01-03,F", "a spell of running", 0, 48, 1),
        ("Installed,Removed,Status / 2021-01-01,2021-01-03,F / 2021-01-02,,S", "still runs", 0, 72, 1),
        ("Installed,Failed / 2021-01-01,2021-01-03 / 2021-01-02,", "still runs", 0, 72, 1),
        ("Item,hours,failed / A,50,yes / B,0,no", "no running time at all", 0, 50, 1),
    ],
)  # fmt: skip
def test_following_the_advice_gives_the_right_answer(log, content, cause, choice, hours, failures):
    path = log(content)
    follow(path, message(path, cause), choice)
    assert totals(path) == (hours, failures)
    assert cause not in " ".join(read(path).warnings)


@pytest.mark.parametrize(
    ("content", "hours", "failures"),
    [
        (SPARES, 1600, 1),
        ("Failed at,Restored at / 2021-01-01,2021-01-02 / 2021-01-11,2021-01-12", 240, 1),
        ("Installed,Failed / 2021-01-01,2021-01-03 / 2021-01-03,2021-01-06", 120, 2),
        ("Item,Freq,hours,failed / Pump,500,900,yes / Pump,250,700,no", 1600, 1),
        ("Item,Qty,hours,failed / Lamp,2,900,yes / Lamp,30,1000,no", 31_800, 2),
        ("Date,Qty,failed / 2021-01-01,3,no / 2021-02-01,2,yes / 2022-01-01,1,no", YEAR, 1),
        ("unit,hours,event,count / a,30,fail,2 / a,80,end,0 / b,60,end,0", 140, 2),
        ("unit,hours,event,count / a,30,fail,2 / a,80,end,1 / b,60,end,1", 140, 2),
        ("unit,counter,event,count / a,30,fail,2 / a,80,end,0 / b,60,end,0", 140, 2),
        ("Data;Zdarzenie / 01.02.2021;początek / 03.02.2021;awaria", 48, 1),
        (TICKETS, 720, 2),
        ("Date,Event / 2021-01-01,Failure / 2021-01-02,Failure / 2021-01-04,End", 72, 1),
        (TICKETS.replace("OK", "Signed off"), 720, 2),
        (TICKETS.replace("OK", "Planned"), 720, 1),
        ("Failure date,Status / 2021-01-01,OK / 2021-02-01,Failed / 2022-01-01,OK", YEAR, 1),
        ("Time to failure (h),Status / 70,F / 20,OK / 50,F", 140, 2),
        ("Item,hours,No. of failures / A,9000,3 / B,500,0", 9500, 3),
        ("Прилад;Напрацювання, год;Кількість відмов / А;9000;3 / Б;500;1", 9500, 4),
    ],
)
def test_logs_that_need_no_rule(log, content, hours, failures):
    assert totals(log(content)) == (hours, failures)


def test_totals_give_an_mtbf_for_each_name_and_no_law_of_life(log):
    rates = log_rates(read(log("Maker,Running hours,Faults / X,90000,30 / Y,8000,16")).table)
    assert (rates.hours / rates.failures).to_dict() == {"X": 3000, "Y": 500}
    assert rates.weibull_shape.isna().all()


def test_advice_to_read_a_counter_keeps_the_unit_of_a_rule(log):
    path = log(RISING.replace("weeks", "Time"), '[failures.units]\nhours = "days"')
    follow(path, message(path, "in order of size"))
    assert totals(path) == (9 * 24, 4)


@pytest.mark.parametrize(
    ("words", "rules"),
    [(("left-censored", "Right"), ""), (("L", "R"), 'failed_words = []\nfound_words = ["l"]')],
)
def test_a_unit_found_failed_may_have_failed_at_any_time_before(log, words, rules):
    found, sound = words
    lines = [f"50,{found},2", f"50,{sound},8", f"150,{found},6", f"150,{sound},4"]
    table = read(log(" / ".join(["hours,status,count", *lines]), rules)).table
    fit = fit_weibull(table.hours, table.failed, table["count"], table.hours_from)
    # Two inspections fix both parameters, so the law passes through both shares.
    assert stats.weibull_min.cdf([50, 150], fit.shape, scale=fit.scale) == approx([0.2, 0.6])


FAULTS = "Date,Item,Tag,Job / 03/04/2021,Fan,a,Seized / 05/06/2021,Fan,b,Greased / 07/08/2023,Fan,c,seized"
STATED = f'dates = "day first"\nfailed_words = ["Seized"]\n{PERIOD}\n'
COLUMNS = '[failures.columns]\nfailed = "Job"\n'


@pytest.mark.parametrize(
    ("content", "rules", "hours", "failures"),
    [
        (FAULTS, STATED, 3 * YEAR, 1),
        (FAULTS, f"{STATED}units_watched = 5", 5 * YEAR, 1),
        (FAULTS, f"{STATED}units_watched = {{ fan = 4, Horn = 2 }}", 6 * YEAR, 1),
        (FAULTS, f'{STATED}units_watched = 7\n{COLUMNS}unit = ""', 7 * YEAR, 1),
        ("Date / 2021-01-01 / 2022-01-01", f'{PERIOD}\n[failures.columns]\nfailed = ""', YEAR, 2),
        ("date,failed / 2022-01-01 06:00,yes", PERIOD, YEAR + 6, 1),
        ("hours,failed / 300,yes / 100,yes", "units_watched = 10\nhours_watched = 500", 4400, 2),
        ("date,counter,failed / 2020-05-01,100,y / 2021-01-01,900,n / 2021-09-01,1500,y / 2022-03-01,1900,n", PERIOD, 600, 1),
        ("Installed,Removed,Status / 2020-06-01,2021-01-03,failed / 2021-01-03,,running", f'{PERIOD}\n[failures.columns]\nstart = "Installed"\ndate = "Removed"', YEAR, 1),
        ("hours,Status / 90,2 / 40,1 / 70,", "failed_words = [2]", 200, 1),
    ],
)  # fmt: skip
def test_what_the_rules_state_is_taken_without_a_warning(log, content, rules, hours, failures):
    path = log(content, rules)
    assert totals(path) == (hours, failures)
    assert read(path).warnings == []


@pytest.mark.parametrize(
    ("content", "rules", "cause"),
    [
        (FAULTS, f"{STATED}units_watched = 2", "the log itself has 3 units"),
        (FAULTS, f"{STATED}units_watched = {{ Fans = 4 }}", "Did you mean 'Fan'?"),
        (
            FAULTS,
            STATED.replace("Seized", "Siezed") + COLUMNS,
            "no row has any of the failed_words",
        ),
        ("hours,failed / 300,yes", "units_watched = 4", "`hours_watched = 300.0`"),
        ("hours,failed / 300,yes", "hours_watched = 4", "needs units_watched"),
        ("hours,failed / 300,yes", PERIOD, "do nothing to rows with no date"),
        ("date,failed / 25/03/2021,yes", 'dates = "month first"', "no date with the month first"),
        ("date,failed / 2021-03-25,yes", "end = 2020-01-01", "no running time"),
        ("date,hours,failed / 2021-03-25,5,yes", "end = 2020-01-01", "no running time"),
    ],
)
def test_rules_that_the_log_contradicts(log, content, rules, cause):
    assert "log.csv" in message(log(content, rules), cause)


def test_failure_times_are_checked_as_a_log_is(log):
    kind = "failure times"
    assert totals(log(SPARES), kind) == (1600, 1)
    assert message(log("hours,event / 5,Left / 9,Right"), "only found failed", kind)
    path = log("hours,failures / 100,4 / 200,1")
    assert totals(path, kind) == (300, 5)
    follow(path, message(path, "read as a total", kind))
    assert totals(path, kind) == (600, 5)


def days_at_a_constant_rate(rng, failures, mean_days):
    days = np.cumsum(rng.exponential(mean_days, failures)).astype(int)
    return [dt.date(2005, 1, 1) + dt.timedelta(days=int(day)) for day in days]


def test_failures_on_one_date_do_not_pass_for_wear(log):
    rng = np.random.default_rng(1)
    lines = ["equipment,date,failed"]
    for kind in range(100):
        lines += [f"k{kind},{day},yes" for day in days_at_a_constant_rate(rng, 60, 1.5)]
    rates = log_rates(read(log("\n".join(lines))).table)
    assert rates.weibull_shape.mean() == approx(1, abs=0.06)
    assert (rates.weibull_p_value < 0.05).mean() <= 0.1
    assert set(rates.hours % 24) == {0}


def correct_log(rng):
    """Return a fleet's events, with opening rows, routine jobs and columns that do not matter."""
    records = []
    for equipment, unit in [("Radar", "X"), ("Radar", "S"), ("Gyro", "1")][: rng.integers(1, 4)]:
        failures = days_at_a_constant_rate(rng, rng.integers(2, 12), rng.uniform(30, 300))
        first = dt.date(2004, 12, 31)
        last = failures[-1] + dt.timedelta(days=int(rng.integers(1, 200)))
        events = ["Planned", *["Breakdown"] * len(failures), "Planned"]
        record = pd.DataFrame({"Date": [first, *failures, last], "Job type": events})
        days = pd.to_datetime(record["Date"]).diff().dt.days.fillna(0)
        hours = (24 * days * rng.uniform(0.3, 1)).round()
        records.append(
            record.assign(Equipment=equipment, Unit=unit, Hours=hours, Counter=hours.cumsum())
        )
    log = pd.concat(records)
    return log.assign(
        Priority=rng.integers(1, 4, len(log)), Responsible=rng.choice(["ETO", "2/O"], len(log))
    )


@pytest.mark.parametrize("times", [["Date"], ["Counter"], ["Date", "Counter"], ["Date", "Hours"]])
def test_a_correct_log_gets_no_warning(tmp_path, times):
    rng = np.random.default_rng(2)
    path = tmp_path / "log.csv"
    for _ in range(8):
        log = correct_log(rng)
        if "Hours" in times:
            log = log[log["Hours"] > 0]
        log.drop(columns={"Date", "Counter", "Hours"} - set(times)).to_csv(path, index=False)
        assert read(path).warnings == [], path.read_text()


@pytest.mark.parametrize("times", ["hours,Failed / 90,2021-01-01 / 40,", "Failed,Item,unit / 2021-01-01,A,1 / ,A,1 / 2021-02-01,A,1"])  # fmt: skip
def test_a_unit_with_no_date_under_failed_is_never_counted_as_failed(log, times):
    with pytest.raises(InputError):
        read(log(times))


def test_a_letter_for_left_censored_is_shown_its_rule(log):
    content = "hours,failed / 100,L / 250,F / 300,R"
    assert "found_words" in message(log(content), "'L' is not")
    table = read(log(content, 'failed_words = ["F"]\nfound_words = ["L"]')).table
    assert table.failed.tolist() == [True, True, False]
    assert table.hours_from.iloc[0] == 0


def test_the_two_dates_of_a_spell_get_one_warning(log):
    assert len(read(log("Installed,Removed,Status / 2021-01-01,2021-01-03,F")).warnings) == 1


def test_a_guessed_end_of_a_spell_is_warned_of_when_only_its_start_is_stated(log):
    rules = '[failures.columns]\nstart = "Installed"'
    path = log("Installed,Removed,Status / 2021-01-01,2021-01-03,F", rules)
    assert message(path, "'Removed' is taken to be date")
