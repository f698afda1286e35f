"""A table rewritten in any mix of ordinary forms gives the clean table."""

# ruff: noqa: E501 (a case reads best on one line)

import csv
import random

import pandas as pd
import pytest

from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS
from support.helpers import ROOT
from support.sheets import WORKBOOKS, Page, as_csv, as_xls, as_xlsx

TABLES = {
    "examples/bridge": "equipment",
    "examples/failure_log": "failures",
    "examples/failure_modes": "failure modes",
    "examples/failure_times": "failure times",
    "examples/options": "equipment options",
    "examples/survey": "survey answers",
    "inputs/accidents": "accidents",
    "inputs/scenarios_2023": "scenarios",
    "inputs/subsystems": "subsystems",
    "inputs/watch_conditions": "watch conditions",
}
# Written apart from the reader's own lists, and in other forms.
NAMES = {
    "equipment": "Item|Name of equipment|Назва обладнання|Наименование оборудования|Nazwa urządzenia",
    "mtbf_hours": "MTBF|Est. MTBF|Середнє напрацювання на відмову|Наработка на отказ|Średni czas między awariami",
    "units": "Qty|Number of units|Кількість|Кол-во|Ilość",
    "required": "Units required|Needed|Потрібно|Необходимое количество|Wymagana ilość",
    "repair_hours": "MTTR|Repair time|Тривалість ремонту|Время восстановления|Średni czas naprawy",
    "cost": "Price|Unit cost|Ціна|Стоимость|Cena",
    "backs_up": "Back-up for|Stands in for|Резервує|Резервирует|Zastępuje",
    "hours": "Time to failure|Life|Напрацювання до відмови|Наработка до отказа|Czas do awarii",
    "failed": "Status|Event|Стан|Состояние|Stan",
    "failure_mode": "Potential failure mode|Вид відмови|Вид отказа|Rodzaj uszkodzenia",
    "severity": "S|Severity (1–10)|Тяжкість|Значимость|Znaczenie",
    "likelihood": "O|Occurrence|Імовірність|Вероятность|Występowanie",
    "detection": "D|Detectability|Виявлення|Обнаружение|Wykrywalność",
    "subsystem": "Sub-system|Підсистема|Подсистема|Podsystem",
    "option": "Variant|Варіант|Вариант|Wariant",
    "reliability": "R|Надійність|Надежность|Niezawodność",
    "weight": "Mass|Маса|Вес|Waga",
    "vessels": "Number of ships|Кількість суден|Liczba statków",
    "scenario": "Сценарій|Scenariusz",
    "service_min": "Min. service rate|μ min",
    "open_water": "Open sea|Відкрите море",
    "every_2_years": "Once in 2 years|Раз на 2 роки",
}
TIMES = {"h": 1, "hrs": 1, "годин": 1, "ч": 1, "godz.": 1, "days": 24, "діб": 24, "сут": 24}
TIMES |= {"min": 1 / 60, "years": 8760, "lata": 8760, "thousand h": 1000, "тыс. ч": 1000}
RATES = {"1/h": 1, "per day": 1 / 24, "per year": 1 / 8760, "per 10^6 h": 1e-6, "1/рік": 1 / 8760}
STATES = [("failed", "running"), ("F", "S"), ("відмова", "працює"), ("awaria", "sprawny")]


def units_of(name):
    if name.endswith("hours"):
        return TIMES
    if name.startswith("rate_"):
        return {unit: size * 8760 for unit, size in RATES.items()}
    if name.endswith(("failure_rate", "arrival_rate", "_min", "_max")):
        return RATES
    others = {"cost": {"USD": 1, "€": 1}, "weight": {"kg": 1}, "units": {"pcs": 1, "шт.": 1}}
    return others.get(name, {})


def number(cell):
    try:
        return float(cell)
    except ValueError:
        return None


def rewrite_column(name, cells, chance, mark, second_row):
    """Return a heading, what stands under it in a second row, and the cells."""
    heading = chance.choice(
        [name, name.replace("_", " ").title(), *NAMES.get(name, name).split("|")]
    )
    if heading.lower() == "hours":  # among other headings, that one is asked about
        heading = "Lifetime"
    unit, size = chance.choice(list(units_of(name).items()) or [("", 1)])
    place = chance.choice(["heading", "cell", *["row"] * second_row]) if unit else ""
    if place == "heading":
        heading += chance.choice([" ({})", ", {}", " [{}]", "\n{}"]).format(unit)
    states = dict(zip(["yes", "no"], chance.choice(STATES))) if name == "failed" else {}

    def write(cell):
        if not cell:
            return chance.choice(["", "", "n/a", "–"])
        if number(cell) is None:
            return states.get(cell, cell)
        value = number(cell) / size
        text = f"{value:.12g}"
        # Three decimals alone could be thousands.
        text = (text + "0" * (text[-4:-3] == "." and "e" not in text)).replace(".", mark or ".")
        return f"{text} {unit}" if place == "cell" else text if mark else value

    return heading, unit if place == "row" else "", list(map(write, cells))


def rewrite(clean, schema, chance):
    """Return a table's file in a random mix of forms."""
    save = chance.choice([None, None, *WORKBOOKS])
    delimiter = chance.choice(",;\t")
    mark = "" if save else chance.choice(".,")
    names = chance.sample(clean[0], len(clean[0])) if chance.random() < 0.5 else clean[0]
    second_row = chance.random() < 0.4
    columns = [
        rewrite_column(
            name, [row[clean[0].index(name)] for row in clean[1:]], chance, mark, second_row
        )
        for name in names
    ]
    count = len(clean) - 1
    if chance.random() < 0.4:
        names, columns = ["", *names], [("No.", "", list(range(1, count + 1))), *columns]
    if chance.random() < 0.4:
        names, columns = [*names, ""], [*columns, ("Remarks", "", ["see file, p. 2"] * count)]
    header = [[each[0] for each in columns], [each[1] for each in columns]]
    header = header[: 1 + any(header[1])]
    rows, merges = (
        chance.choice([[], [["MV Example"]], [["Bridge, 2026"], [], ["Rev.", 3], []]]),
        [],
    )
    rows += header
    label = names.index(schema.names[0]) if schema.names else 0
    sections = chance.random() < 0.4
    above = None
    for index, cells in enumerate(map(list, zip(*(each[2] for each in columns)))):
        if sections and index % 4 == 0:
            merges += [(len(rows), 0, len(rows), len(cells) - 1)] if save else []
            rows.append([f"PART {'ABCDEFGH'[index % 8]}:"])
            above = None
        elif index and chance.random() < 0.05:
            rows += chance.choice([[[]], header])
            above = None
        if save in (as_xlsx, as_xls) and schema.names and above and above[1] == cells[label]:
            merges = [each for each in merges if each[:2] != (above[0], label)]
            merges.append((above[0], label, len(rows), label))
            cells[label] = None
        else:
            above = len(rows), cells[label]
        rows.append(cells)
        if schema.names and chance.random() < (0.5 if index == count - 1 else 0.08):
            total = [7 if isinstance(cell, float) else "" for cell in cells]
            total[label] = chance.choice(["Total", "Subtotal:", "Разом", "ИТОГО", "Razem"])
            rows.append(total)
            above = None
    rows += chance.choice([[], [[], ["Signed:", "Master"]], [[], ["Склав: ________"]]])
    if not save:
        width = max(map(len, rows))
        page = Page([row + [""] * (width - len(row)) for row in rows])
        return as_csv(page, delimiter, chance.choice(["utf-8", "utf-8-sig", "utf-16"]))
    others = chance.choice(
        [[], [Page([["Cover"]], "Cover")], [Page(clean[:2], "Old", hidden=True)]]
    )
    return save(*others, Page(rows, merges=merges))


@pytest.mark.parametrize("name", TABLES)
def test_any_mix_of_forms_gives_the_clean_table(name, tmp_path):
    path, schema = ROOT / "data" / f"{name}.csv", SCHEMAS[TABLES[name]]
    clean = list(csv.reader(path.read_text("utf-8").splitlines()))[:15]
    (tmp_path / "table").write_bytes(as_csv(Page(clean)))
    expected = read_table(tmp_path / "table", schema).table
    assert len(expected) == len(clean) - 1
    for seed in range(8):
        (tmp_path / "table").write_bytes(rewrite(clean, schema, random.Random(f"{name} {seed}")))
        found = read_table(tmp_path / "table", schema).table
        pd.testing.assert_frame_equal(
            found.reset_index(drop=True),
            expected.reset_index(drop=True),
            rtol=1e-10,
            obj=f"seed {seed}",
        )
