"""Headings, units, statuses and dates are read by their meaning, and no guess goes unsaid."""

# ruff: noqa: E501 (a case reads best on one line)

import datetime as dt
import re

import pytest

from navrel import InputError
from navrel.tables.kinds import failure_log
from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS, free_schema


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.setattr(failure_log, "to_spells", lambda reading, plan: reading)  # rows as typed

    def read(content, kind="equipment"):
        (tmp_path / "ship.csv").write_text(content, "utf-8")
        return read_table(tmp_path / "ship.csv", SCHEMAS.get(str(kind)) or free_schema(kind))

    return read


def pairs(text):
    return [line.strip().rsplit(" = ", 1) for line in text.strip().splitlines()]


# Heading | cell = the value in the column's own unit.
COLUMNS = {
    ("equipment", "equipment;units", "Radar;4", "mtbf_hours"): """
        MTBF|6000 = 6000
        M.T.B.F. [hrs]|6000 = 6000
        mtbf_h|6000 = 6000
        mtbf_days|250 = 6000
        MTBF/h|6000 = 6000
        MTBF in years|0,5 = 4380
        MTBF (maker's data), h|6000 = 6000
        Mean Time Between Failures (MTBF), hours|6000 = 6000
        Expected MTBF (months)|2 = 1460
        MTBF (1000 h)|6 = 6000
        MTBF, 10³ h|6 = 6000
        MTBF ('000 hrs)|6 = 6000
        MTBF x1000 h|6 = 6000
        MTBF (thousands of hours)|0,86 = 860
        MTBF (kh)|6 = 6000
        mtbf_hours (days)|2 = 48
        MTBF (hours)*|6000 = 6000
        MTBF (days)|48 h = 48
        MTBF (running hours)|48 = 48
        mtbf_hours|2,5 years = 21900
        mtbf_hours|6 000 hrs. = 6000
        mtbf_hours|25k = 25000
        mtbf_hours|2×10^4 h = 20000
        mtbf_hours|~6000 = 6000
        mtbf_hours|6 тис. год. = 6000?
        Середнє напрацювання на відмову, год|6000 = 6000
        Напрацювання на відмову, тис. год|6 = 6000
        Середній час між відмовами (діб)|2 = 48
        Наработка на отказ, ч|6000 = 6000
        Средняя наработка на отказ, тыс. часов|6 = 6000
        Наработка на отказ, год|2 = 17520
        Наработка на отказ (лет)|2 = 17520
        Średni czas między awariami [godz.]|6000 = 6000
        Sredni czas miedzy uszkodzeniami (lata)|1 = 8760
        Напрацювання на відмову / MTBF, h|6000 = 6000
        Failure rate (per 10⁶ h)|4 = 250000
        λ, FIT|4000 = 250000
        MTBUR|2 = 2?
    """,
    ("equipment", "equipment;units", "Radar;4", "repair_hours"): """
        MTTR (min)|90 = 1.5
        Mean time to repair|12 = 12
        Days to repair|2 = 48
        Repair time|12 = 12?
        Repair time (hh:mm)|1:30 = 1.5
        repair_hours|PT36H00M00S = 36
        Repair hrs|1 d 12 h = 36
        Downtime, h|2h 30min = 2.5
        Час відновлення, хв|30 = 0.5
        Среднее время восстановления, сут.|1 = 24
        Czas naprawy (dni)|1 = 24
    """,
    ("equipment", "equipment;units", "Radar;4", "required"): """
        No. required|2 = 2
        Number needed|2 = 2
        Units (required)|2 = 2
        Required qty|2 pcs = 2
        Min. units|2 = 2
        Minimum number of units required|2 = 2
        Req'd|2 = 2
        Необхідна кількість, шт.|2 = 2
        Требуется, шт|2 = 2
        Wymagana liczba sztuk|2 = 2
    """,
    ("equipment", "equipment", "Radar", "units"): """
        Q'ty|2 = 2
        QTY.|2x = 2
        No. of units|2 = 2
        Number fitted|2 = 2
        # of units|2 = 2
        Quantity on board (pcs)|2 = 2
        К-сть|2 шт. = 2
        Кількість одиниць|2 = 2
        Кол-во, шт.|2 = 2
        Ilość [szt.]|2 = 2
        Quantity of radars|2 = 2?
    """,
    ("equipment", "equipment;units", "Radar;4", "cost"): """
        Unit price (€)|€ 1.200 = 1200
        Cost per unit, USD|$1,200.50 = 1200.5
        cost_usd|1200 USD = 1200
        Price (k$)|1,2 = 1200?
        Price|US$ 1,200 = 1200
        Ціна за одиницю, грн|1 200,00 грн = 1200
        Стоимость, тыс. руб.|1,2 = 1200?
        Cena jedn. (zł/szt.)|1 200,- = 1200
        Cost (total)|1200 = 1200?
    """,
    ("equipment options", "subsystem;reliability", "Radar;0,9", "weight"): """
        Mass, kg|45 = 45
        Weight|45 kg = 45
        Маса, т|0,045 = 45?
    """,
    ("equipment options", "Equipment", "Radar", "reliability"): """
        Reliability (%)|93 = 0.93
        Reliability, %|93% = 0.93
        Reliability, %|0,93 = 0.93?
        Ймовірність безвідмовної роботи|0,93 = 0.93
        R(t)|93 % = 0.93
    """,
    ("failure modes", "Item;Failure mode;S;D", "Radar;dark;5;5", "failure_rate"): """
        Failure rate (1/h)|2e-4 = 2e-4
        Failure rate, h⁻¹|2e-4 = 2e-4
        Failures per year|8,76 = 1e-3
        λ (failures/million hours)|200 = 2e-4
        λ·10⁶, 1/ч|200 = 2e-4
        Failure rate (×10-6/h)|200 = 2e-4
        Failure rate per 1,000 hours|0,2 = 2e-4
        Failure rate (%/1000 h)|20 = 2e-4
        Інтенсивність відмов, 1/год|0,0002 = 2e-4
        Интенсивность отказов, 1/год|8,76 = 1e-3
        Интенсивность отказов в год|8,76 = 1e-3
        failure_rate|4 per 10^6 h = 4e-6
        failure_rate|4·10⁻⁶ = 4e-6
        failure_rate|8,76/yr = 1e-3
    """,
    ("failure modes", "Item;Failure mode;S;D", "Radar;dark;5;5", "likelihood"): """
        O|4 = 4
        Occurrence (1-10)|4 = 4
        Occurrence rating (O)|4 - occasional = 4
        Probability of occurrence|4 = 4
        Ймовірність виникнення, бал|4 = 4
        Występowanie|4 = 4
    """,
    ("subsystems", "System;rate_1", "A;0", "rate_2"): """
        Rate 2|0,2 = 0.2
        rate2 per year|0,2 = 0.2
        rate_2 (1/h)|0,001 = 8.76
        λ(2), 1/year|0,2 = 0.2
        λ₂ [1/рік]|0,2 = 0.2
        Failure rate, state 2 (per month)|1 = 12
    """,
    ("failures", "equipment;failed", "Pump;yes", "hours"): """
        Running hours|860 = 860
        R/H|860 = 860
        Days in service|2 = 48
        kilohours|0,86 = 860
        Hours (thousands)|0,86 = 860
        Time to failure [h]|860 = 860
        Age|860 = 860?
        Мотогодини|860 = 860
        Наработка, моточасов|860 = 860
        Czas pracy (mth)|860 = 860
    """,
    ("failures", "equipment;failed", "Pump;yes", "counter"): """
        Hour meter|860 = 860
        Counter reading (days)|2 = 48
        Cumulative running hours|860 = 860
        Показання лічильника, год|860 = 860
        Stan licznika|860 = 860
    """,
    ("failures", "equipment;hours", "Pump;5", "failed"): """
        Status|Failed = 1
        Status|still running = 0
        Event|Repair = 1
        Event type|End of observation = 0
        Job type|Unplanned = 1
        Job type|Planned = 0
        Failed? (Y/N)|N = 0
        Failed|x = 1
        Censored|yes = 0
        Censored|0 = 1
        Still running?|no = 1
        Status|1 = 1?
        Status (0 = failed, 1 = running)|1 = 0
        Status (1 - failed)|1 = 1
        Status (F/S)|s = 0
        Outcome|Replaced = 1?
        Стан|відмова = 1
        Стан|не працює = 1
        Состояние|в работе = 0
        Отказ|нет = 0
        Stan|sprawna = 0
        Czy awaria?|tak = 1
    """,
}


@pytest.mark.parametrize("case", COLUMNS, ids=lambda case: case[-1])
def test_headings_and_units(read, case):
    """A value that ends in ? is a guess, and must come with a warning; no other may."""
    kind, header, row, column = case
    wrong = []
    for given, value in pairs(COLUMNS[case]):
        heading, cell = given.split("|")
        try:
            table, notes, warnings = read(f"{header};{heading}\n{row};{cell}", kind)
        except InputError as error:
            wrong.append((given, str(error)))
            continue
        said = heading == column or heading.casefold().replace(" ", "_") == column
        said = said or heading in " ".join(notes + warnings)
        found = table[column].iloc[0] if column in table else None, bool(warnings), said
        if found != (pytest.approx(float(value.rstrip("?"))), value.endswith("?"), True):
            wrong.append((given, found, warnings))
    assert not wrong, "\n".join(map(str, wrong))


@pytest.mark.parametrize(
    ("kind", "content", "expected"),
    [
        # An exact name wins, and the cells decide between usual ones.
        ("equipment", "equipment,Qty,units\nRadar,5,2", {"units": [2]}),
        ("equipment", "Item,Description,Qty\n1,Radar,2\n2,Gyro,1", {"equipment": ["Radar", "Gyro"]}),
        ("equipment", "Name,Qty,Units\nRadar,2,pcs\nGyro,1,set", {"units": [2, 1]}),
        ("equipment", "Unit,Qty\nRadar,2\nGyro,1", {"equipment": ["Radar", "Gyro"]}),
        ("equipment", "Equipment,Qty,MTBF, days\nRadar,2,10", {"mtbf_hours": [240]}),
        ("equipment", "Item,Qty,Backup for\nGyro,1,none\nCompass,1,gyro", {"backs_up": ["", "gyro"]}),
        ("equipment", "Stands in for,Item,Qty\nDECK:,,\n,Gyro,1\nSPARES:,,\nGyro,Compass,1", {"backs_up": ["", "Gyro"]}),
        ("equipment", "equipment,units,Repair cost,Maker\nA,1,-,X", {"required": [1]}),
        ("equipment", 'equipment,units,mtbf_hours\nA,1,"25,000 h"\nB,1,"9,500.5"', {"mtbf_hours": [25000, 9500.5]}),
        ("failures", "equipment,hours,unit,failed\nA,2,days,F\nA,5,h,S", {"hours": [48, 5], "unit": ["", ""]}),
        ("failures", "Unit number,Hours,Status,Number of units\n7,5,F,3", {"unit": ["7"], "count": [3], "equipment": ["ship"]}),
        ("failures", "equipment,Year,Hour meter,failed\nA,2021,50,F", {"counter": [50]}),
        ("failures", "Component,Type,Hours\nA,Failure,5\nA,Suspension,9", {"failed": [True, False]}),
        ("failures", "equipment,hours,Status,Event\nA,5,Closed,Breakdown", {"failed": [True]}),
        ("failures", "equipment,Hours from,Hours to,failed\nA,5,9,F", {"hours_from": [5], "hours": [9]}),
        ("equipment", "EquipmentName,NumUnits,MTBFDays,Required units (k)\nA,3,2,2", {"units": [3], "mtbf_hours": [48], "required": [2]}),
        ("equipment", "Equipment,Units,MTBF,Cost\nname,count,years,EUR\nA,3,2,5", {"mtbf_hours": [17520]}),
        ("equipment options", "Equipment,System,R\nGyro,Heading,0.9", {"subsystem": ["Heading"], "option": ["Gyro"]}),
        ("failures", "hours,State\n1,Non-failure\n2,has not failed\n3,Not OK", {"failed": [False, False, True]}),
        ("failure times", "Time, days\n1.5\n2", {"hours": [36, 48]}),
        ("failure times", "Times to failure\nhours\n1000 h\n2 days", {"hours": [1000, 48]}),
        ("failure times", "hours\ndays\n1\n2", {"hours": [24, 48]}),
        ("failure times", "Hours,State,Qty\n3,F,2\n9,OK,0\n7,OK,1", {"hours": [3, 3, 7], "failed": [True, True, False]}),
        ("scenarios", ",Rates (1/h)\nCase,λ,ν,ν′,μ min,μ max,γ min,γ max\nsea,2,3,4,5,6,7,8", {"idle_failure_rate": [4], "failure_rate": [3], "recovery_min": [7]}),
        ("survey answers", "Survey\nDevice,1 year,2 years,5 years,Every ten years,Yes,No\nA,1,2,3,4,5,6", {"every_5_years": [3], "duplicate_no": [6]}),
        ({"lamp": str, "life_hours": float}, "Lamp,Life (days)\nA,2", {"life_hours": [48]}),
        ({"lamp": str}, "lamp\nRED\ngreen\nMaster light", {"lamp": ["RED", "green", "Master light"]}),
    ],
)  # fmt: skip
def test_headings_together(read, kind, content, expected):
    table, _, warnings = read(content, kind)
    assert ({name: list(table[name]) for name in expected}, warnings) == (expected, [])


def test_logs_that_imply_a_column(read):
    table, _, warnings = read("Installed,Removed,Status\n2026-01-01,2026-01-03,F", "failures")
    assert list(table.hours) == [48] and "from 'Installed' to 'Removed'" in " ".join(warnings)
    table, _, warnings = read("Asset,Hours at failure\nPump,500", "failures")
    assert list(table.failed) == [True] and "every row is taken as a failure" in warnings[0]


def test_dates(read):
    day = dt.datetime(2026, 3, 5)
    for written, hours in pairs("""
        2026-03-05 = 0
        2026/3/5 = 0
        20260305 = 0
        05.03.2026 = 0
        5/3/26 = 0
        5 Mar 2026 = 0
        05-MAR-26 = 0
        05Mar2026 = 0
        Thursday, March 5th, 2026 = 0
        5 березня 2026 р. = 0
        5 марта 2026 г. = 0
        5 marca 2026 r. = 0
        5 III 2026 = 0
        46086 = 0
        46086,5 = 12
        2026-03-05T14:30:00Z = 14.5
        2026-03-05 16:30:00+02:00 = 14.5
        05.03.2026 14:30 = 14.5
        05.03.2026 14.30 = 14.5
        05/03/2026 1430 LT = 14.5
        5 Mar 2026, 2:30 PM = 14.5
        5 Mar 2026 12:30 am = 0.5
        05 03 2026 = 0
    """):
        table = read(f"date;failed\n{written};yes\n25.03.2026;no", "failures").table
        assert table.date.iloc[0] == day + dt.timedelta(hours=float(hours)), written
    for content, first in [
        ("date,failed\n03/05/2026,yes\n03/25/2026,no", day),
        ("Date (mm/dd/yyyy),failed\n03/05/2026,yes", day),
        ("Дата (дд.мм.рррр),failed\n05.03.2026,yes", day),
        ("date,hours,failed\n05.03.2026,1,yes\n04.05.2026,1,no", day),
        ("Date,Time,Status\n2026-03-05,14:30,F", day.replace(hour=14, minute=30)),
        ("Date,Time (UTC),Status\n2026-03-05,0830,F\n2026-03-06,1200,F", day.replace(hour=8, minute=30)),
    ]:  # fmt: skip
        table, _, warnings = read(content, "failures")
        assert (table.date.iloc[0], warnings) == (first, []), content


@pytest.mark.parametrize(
    ("kind", "content", "warning"),
    [
        ("equipment", "equipment,units,Repair cost\nA,1,60", "'Repair cost' is not read"),
        ("equipment", "equipment,units,MTBF\nA,1,long", "'MTBF' is not read. If it is mtbf_hours"),
        ("equipment", "equipment,Qty,Count\nA,1,2", "'Count' (column 3) is not read"),
        ("equipment", "equipment,units,mtbf_hours\nA,1,6.000", "row 2, column mtbf_hours: 6.000 is read as 6"),
        ("equipment", 'equipment,units,mtbf_hours\nA,1,"6,000"', "6,000 is read as 6000"),
        ("equipment", "equipment,units,MTBF\nA,1,2 years\nB,1,3", "no unit is given for 'MTBF'"),
        ("equipment", "All times in days\n\nequipment,units,MTBF\nA,1,3", "no unit is given"),
        ("equipment", 'equipment,units,"MTBF, год"\nA,1,3', "an hour in Ukrainian and a year in Russian"),
        ("equipment", "equipment,units,mtbf_hours,repair_hours,cost\nA,2,6,500,12", "a repair takes longer"),
        ("subsystems", "subsystem,rate_1,second\nA,1,2", "If it is rate_2"),
        ("failures", "equipment,hours,failed,date\nA,1,yes,spring", "'spring' is not a date"),
        ("failures", "equipment,hours,failed,date\nA,1,y,01/05/2026\nA,1,y,02/03/2026", "no other date tells"),
        ("failures", "date,failed\n24-03-15,no\n25-01-20,yes", "the year is taken to stand last"),
        ("failures", "unit,hours,failed\nRadar,1,yes\nGyro,1,yes", '`equipment = "unit"`'),
        ("failures", "equipment,hours,failed\nA,1,x\nA,2,", "row 3, column failed: an empty cell is taken as no failure"),
        ("failures", "equipment,Fitted on,date,failed\nA,2020-01-01,2026-01-01,yes\nA,2020-01-01,2026-02-01,yes", "'Fitted on' is not read"),
        ("failure times", "hours,failed\n3,yes\n100,", "row 3, column failed: an empty cell is taken as a failure"),
        ("failure times", "hours,How it ended\n3,bang\n100,quietly", "If it is failed"),
        ("failure times", "hours\n3\n5\n4\n12", "row 5: read as data, but could be a total"),
        ("failure modes", "equipment,failure_mode,S,O,λ,D\nA,b,1,2,1e-3,3", "likelihood is used"),
    ],
)  # fmt: skip
def test_what_could_change_the_answer_is_a_warning(read, kind, content, warning):
    assert warning in " ".join(read(content, kind).warnings)


@pytest.mark.parametrize(
    ("kind", "content", "message"),
    [
        ("equipment", "equipment,units,MTBF (cycles)\nA,1,5", "'MTBF (cycles)' has a unit that is not known"),
        ("equipment", "equipment,units,MTBF (sols)\nA,1,5", "'MTBF (sols)' has a unit"),
        ("equipment", "equipment,units,mtbf_sols\nA,1,5", "'mtbf_sols' has a unit"),
        ("equipment", "equipment,units,mtbf_hours (km)\nA,1,5", "has a unit"),
        ("equipment", "equipment,units,MTBF\n,pcs,sols\nA,1,5", "'MTBF sols' has a unit"),
        ("equipment", "equipment,units,mtbf_hours\nA,1,5 kg", "row 2, column mtbf_hours: '5 kg' has a unit"),
        ("equipment", "equipment,units,mtbf_hours\nA,1,5 m", "'5 m' has a unit"),
        ("equipment", "equipment,units,mtbf_hours\nA,1,5-10 h", "'5-10 h' is not a finite number"),
        ("equipment", "equipment,units,mtbf_hours\nA,1,>5000", "'>5000' is not a finite number"),
        ("equipment", "equipment,units,cost\nA,1,$5\nB,1,€5", "another currency"),
        ("equipment", "equipment,units\nA,n/a", "column units: the cell is empty ('n/a')"),
        ("equipment", "equipment,units,mtbf_hours,cost\nA,2,6,000", "'000' looks like the end of 6,000"),
        ("equipment", "Item,Qty\nA,many", "'many' is not a finite number. Notes so far: Headings are read so"),
        ("equipment", "Equipment,Radar,Gyro\nUnits,2,1\nMTBF,5,6", "headings seem to run down the first column"),
        ("equipment", "Radar,2,6000\nGyro,1,9000", "no header was found"),
        ("equipment", "equipment units\nRadar 2", "divide the columns by commas"),
        ("equipment", "equipment,hours,failed\nA,5,yes", "this looks like a table of failures"),
        ("equipment", "equipmnet,units\nA,1", "is 'equipmnet' meant as equipment?"),
        ("equipment", "<html><table>", "is a web page"),
        ("subsystems", "subsystem,rate_1,rate_2 (per 500 h)\nA,1,2", "has a unit"),
        ("failure modes", "My ship\nItem,Foo,Sev\nA,b,3", "columns failure_mode, detection, likelihood or failure_rate: these columns are missing; the header holds 'Item', 'Foo', 'Sev'; is 'Foo' meant as failure_mode?; if they stand under another heading"),
        ("failure modes", "My ship\nItem,Foo,Sev\nA,b,3", "Notes so far: The header is in row 2"),
        ("failures", "equipment,failed\nA,yes", "column hours or counter or date: this column is missing"),
        ("failures", "date,failed\n01/02/2026,yes\n03/04/2026,no", "row 2, column date: '01/02/2026' may be 2026-02-01 or 2026-01-02"),
        ("failures", "date,failed\n25/02/2026,yes\n03/24/2026,no", "row 3, column date: '03/24/2026' and '25/02/2026' put day and month"),
        ("failures", "date,failed\n31.02.2026,yes", "'31.02.2026' is not a date"),
        ("failures", "hours,Status\n5,R", "'R' is not yes/no"),
        ("failures", "hours,failed\n5,yes\n6,", "row 3, column failed: the cell is empty"),
        ("failure times", "hours,count\n5,300000", "the counts add up to 300,000"),
    ],
)  # fmt: skip
def test_refusals_give_the_true_cause(read, tmp_path, kind, content, message):
    with pytest.raises(InputError, match=rf"^ship\.csv.*{re.escape(message)}"):
        read(content, kind)


@pytest.mark.parametrize(
    ("statuses", "failures"),
    [("failed repaired failed fixed", 2), ("repaired failed failed repaired", 4)],
)
def test_a_repair_after_each_failure_is_no_second_failure(tmp_path, statuses, failures):
    events = enumerate(["start", *statuses.split(), "end"], 2015)
    lines = ["date,status", *(f"{year}-01-01,{status}" for year, status in events)]
    (tmp_path / "log.csv").write_text("\n".join(lines))
    reading = read_table(tmp_path / "log.csv", SCHEMAS["failures"])
    assert reading.table.failed.sum() == failures
    assert any("taken so: 'repaired' as" in warning for warning in reading.warnings)


def test_a_users_own_columns_may_have_the_names_of_a_logs_or_a_lists_aids(read):
    columns = {"start": str, "clock": str, "mtbf_hours": float, "failure_rate": float}
    table = read("start,clock,mtbf_hours,failure_rate\nOdesa,ship's,500,0.25", columns).table
    assert table.to_numpy().tolist() == [["Odesa", "ship's", 500, 0.25]]
