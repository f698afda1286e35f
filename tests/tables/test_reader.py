"""Tables as people really save them."""

import csv
import datetime
import io
import math
import re
import zipfile

import openpyxl
import pandas as pd
import pytest

from navrel import InputError
from navrel.tables.values import Unreadable, to_number
from support.helpers import ROOT, execute

TABLES = {
    "examples/equipment": "equipment",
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


def is_number(cell):
    return bool(re.fullmatch(r"[\d.]+", cell))


def text(rows, delimiter=",", encoding="utf-8", number=str):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(
        [number(c) if is_number(c) else c for c in row] for row in rows
    )
    return stream.getvalue().encode(encoding)


def workbook(*sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(
                [float(c) if isinstance(c, str) and is_number(c) else c or None for c in row]
            )
    book.save(stream)
    return stream.getvalue()


def decorated(rows):
    """Add a title, empty rows and columns and an extra column; reverse and respell the headings."""
    header = [f" {name.replace('_', ' ').title()} " for name in rows[0]]
    body = [["", *row[::-1], "", "checked; fine, thanks"] for row in rows[1:]]
    return [
        ["MV Example, bridge; 2026"],
        [],
        ["", *header[::-1], "", "Remarks"],
        body[0],
        ["", ""],
        *body[1:],
        [],
    ]


def truths(yes, no):
    return lambda rows: text([[{"yes": yes, "no": no}.get(c, c) for c in row] for row in rows])


FORMS = {
    "tsv": lambda rows: text(rows, "\t"),
    "xlsx": workbook,
    "xlsx decorated": lambda rows: workbook([["a cover sheet"]], decorated(rows)),
    "bom": lambda rows: text(rows, encoding="utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", "utf-16"),
    "utf-16 unmarked": lambda rows: text(rows, encoding="utf-16-be"),
    "decimal commas": lambda rows: text(rows, ";", number=lambda c: c.replace(".", ",")),
    "quoted commas": lambda rows: text(rows, number=lambda c: c.replace(".", ",")),
    "spaced thousands": lambda rows: text(
        rows, ";", "cp1252", lambda c: c if "." in c else f"{int(c):,}".replace(",", "\xa0")
    ),
    "exponents": lambda rows: text(rows, ";", number=lambda c: f"{float(c):.6E}".replace(".", ",")),
    "decorated": lambda rows: text(decorated(rows)),
    "decorated semicolons": lambda rows: b"sep=;\r\n" + text(decorated(rows), ";"),
    "true/false": truths("TRUE", "false"),
    "1/0": truths("1", "0"),
}


def load(name):
    return list(csv.reader((ROOT / "data" / f"{name}.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("form", FORMS)
def test_every_shipped_table_in_every_form(read, form):
    for name, kind in TABLES.items():
        clean = pd.read_csv(ROOT / "data" / f"{name}.csv", true_values=["yes"], false_values=["no"])
        pd.testing.assert_frame_equal(
            read(FORMS[form](load(name)), kind)[clean.columns].reset_index(drop=True),
            clean,
            check_dtype=False,
        )


def test_a_study_answers_from_a_decorated_workbook(tmp_path):
    rows = [["Item", "Qty", "Units required", "MTBF (days)"], ["Generator", "3", "2", "150"]]
    (tmp_path / "list").write_bytes(FORMS["xlsx decorated"](rows))
    found = execute("own_ship", equipment=tmp_path / "list", samples=100)["voyage_reliability"]
    unit = math.exp(-720 / 3600)
    assert found == pytest.approx(3 * unit**2 - 2 * unit**3)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Гірокомпас", "Ехолот", "Радар"]),
        ("cp1251", ["Радар X-band №2"]),
        ("cp1250", ["Radar główny"]),
        ("cp1250", ["Światła", "Sonda głębokości"]),
        ("cp1250", ["Přijímač", "Hloubkoměr"]),
        ("cp1252", ["Kreiselkompaß", "Echolot Süd"]),
        ("cp1252", ["Radar arrière", "Sondeur à écho"]),
        ("cp1252", ["Ekkolodd på bro", "Søkelys"]),
        ("cp1250", ["Oświetlenie"]),
        ("cp1250", ["Dubinomjer", "Pomoćni računar"]),
        ("cp1252", ["Navegação"]),
        ("cp1252", ["Señal", "Giroscópica"]),
    ],
)
def test_windows_code_pages_are_recognised(read, encoding, names):
    assert (
        list(
            read(
                text([["equipment", "units"], *([n, "1"] for n in names)], ";", encoding)
            ).equipment
        )
        == names
    )


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1,5E-05", 1.5e-5),
        ("85%", 0.85),
        ("99,9 %", 0.999),
        ("1 250,5", 1250.5),
        ("1.250,5", 1250.5),
        ("1,250.5", 1250.5),
        ("1,250,000", 1.25e6),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1 250,000", 1250),
        ("−2", -2),
        (",5", 0.5),
        ("1'000", 1000),
    ],
)
def test_numbers(written, value):
    assert to_number(written) == value


@pytest.mark.parametrize(
    "written",
    [
        "1,250",
        "1.2.3",
        "12,34,5",
        "1 2",
        "1_000",
        "nan",
        "inf",
        "1e999",
        "0x10",
        "",
        "1,2.3",
        "5 h",
        "1,2,",
    ],
)
def test_not_numbers(written):
    with pytest.raises(Unreadable):
        to_number(written)


@pytest.mark.parametrize(
    ("content", "hours"),
    [
        ("equipment;units;mtbf_hours;cost / a;1;1,250;0,5", 1.25),
        ("equipment;units;mtbf_hours;cost / a;1;1,250;0.5", 1250),
        ("equipment;units;mtbf_hours;cost / a;1;1.250;0,5", 1250),
        ("equipment,units,mtbf_hours / a,1,1.253", 1.253),
        ('equipment,units,mtbf_hours / a,1,"1,250"', 1250),
    ],
)
def test_the_rest_of_the_file_settles_an_ambiguous_number(read, content, hours):
    assert list(read(content).mtbf_hours) == [hours]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "Title\n\nequipment,units\na,1\n\nb,two",
            "row 6, column units: 'two' is not a finite number",
        ),
        ("equipment,units,mtbf_hours\na,1,-5", "row 2, column mtbf_hours: must be from"),
        ("equipment,units,mtbf_hours\na,1,85%", "row 2, column mtbf_hours: '85%' is a percentage"),
        ("equipment,units\na,1.5", "row 2, column units: 1.5 is not a whole number"),
        (
            "equipment,units,required\na,2,3",
            "row 2, column required: more units are required than fitted",
        ),
        (
            "equipment,units\nRadar,1\nradar ,2",
            "row 3, column equipment: 'Radar' is repeated",
        ),
        ("equipment,cost\na,1", "has no column units"),
        ("equipment,units,cost\na,1,12,5", "row 2, column cost: the next cell, 5, looks like"),
        ("equipment,units\n,1", "row 2, column equipment: the cell is empty"),
        ('equipment,units\n"a,1\nb,2', "row 2: a quotation mark"),
        ("equipment,units\n", "has no rows"),
        ("", "has no rows"),
        (b"PK\x03\x04 broken", "cannot be opened as a workbook"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        (
            workbook([["equipment", "units", "cost"], ["a", 1, "=2*3"]]),
            "row 2, column cost: '=2*3' is a formula",
        ),
        (workbook([["equipment", "units"], ["a", datetime.date(2026, 5, 1)]]), "is not a number"),
        ("equipment,units\n" + "".join(f"e{i},1\n" for i in range(1001)), "the limit is 1,000"),
        ("equipment,units\n" + "e,1\n" * 200_001, "the limit is 1,000"),
    ],
    ids=lambda value: "" if len(value) > 80 or isinstance(value, bytes) else None,
)
def test_refusals_name_the_file_the_place_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"ship\.csv.*{re.escape(message)}"):
        read(content)


def test_spaces_and_invisible_characters_are_dropped_far_down_a_table(read):
    names = ["a  b", " a b", "a\xa0b", "a \u200bb", "a\tb", "a b "]
    for name in names:
        content = "equipment;units\n" + "".join(f"e{i};1\n" for i in range(60)) + f"{name};1\n ; \n"
        assert list(read(content).equipment[-2:]) == ["e59", "a b"]


def test_rules_of_other_tables(read):
    for content, kind, message in [
        ("subsystem,rate_1,rate_2\na,2,1", "subsystems", "row 2, column rate_2: is below rate_1"),
        ("subsystem,rate_1,rate_3\na,1,2", "subsystems", "has no column rate_2"),
        (
            "equipment,failure_mode,severity,likelihood,detection\na,b,11,1,1",
            "failure modes",
            "column severity: must be from 1 to 10",
        ),
        (
            "subsystem,reliability,cost\na,0.9,1\nb,0.9,",
            "equipment options",
            "row 3, column cost: the cell is empty",
        ),
    ]:
        with pytest.raises(InputError, match=message):
            read(content, kind)


def test_a_workbook_that_unpacks_too_far_is_refused_before_it_is_parsed(read):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 201 * 10**6)
    with pytest.raises(InputError, match="unpacks to over 200 MB"):
        read(stream.getvalue())
