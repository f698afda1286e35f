"""Equipment lists and FMEA sheets that mislead: the right value, or advice that leads to it."""

import io
import zipfile

import pytest

from navrel import InputError
from navrel.tables.files import delimited
from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS
from support.advice import follow
from support.sheets import WORKBOOKS, Formula, Page, Styled, as_ods, as_xls, as_xlsx

HEADER = ["Equipment", "Qty", "MTBF"]
MODES = "failure modes"


class File:
    """A table that a test writes, reads, and reads again by the rule that it was shown."""

    def __init__(self, path):
        self.path = path

    def read(self, content, kind="equipment"):
        self.path.write_bytes(content.encode() if isinstance(content, str) else content)
        self.schema = SCHEMAS[kind]
        return read_table(self.path, self.schema)

    def advised(self, warnings, cause):
        (warning,) = [text for text in warnings if cause in text]
        follow(self.path, warning)
        table, _, warnings = read_table(self.path, self.schema)
        assert not any(cause in text for text in warnings)
        return table


@pytest.fixture
def file(tmp_path):
    return File(tmp_path / "ship")


def edited(workbook, part, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(stream, "w") as target:
        assert old.encode() in source.read(part)
        for name in source.namelist():
            data = source.read(name)
            if name == part:
                data = data.replace(old.encode(), new.encode())
            target.writestr(name, data)
    return stream.getvalue()


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
@pytest.mark.parametrize(
    ("code", "value", "hours"),
    [
        ('General" days"', 100, 2400),
        ('#,##0_)" days";(#,##0)', 100, 2400),
        ('_-* #,##0\\ "days"_-;\\-* #,##0\\ "days"_-', 100, 2400),
        ('[$-422]0.0" діб"', 100, 2400),
        ('[Blue]0 "yr"', 2, 17520),
        ('[=1]0" day";0" weeks"', 2, 336),
        ('"days: "0', 100, 2400),
        ('0.0," kh"', 7500, 7500),
        ('0.0,"k"', 7500, 7500),
        ('0.0"k"', 7.5, 7500),
        ("#,##0,", 7500, 7500),
        ('0" (est.)"', 7500, 7500),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(file, save, code, value, hours):
    table, _, warnings = file.read(save(Page([HEADER, ["Log", 1, Styled(value, code)]])))
    assert (list(table.mtbf_hours), warnings) == ([hours], [])


def test_a_scale_in_both_format_and_heading_counts_once(file):
    rows = [["Equipment", "Qty", "MTBF, thousand h"], ["Log", 1, Styled(7500, "0.0,")]]
    assert list(file.read(as_xlsx(Page(rows))).table.mtbf_hours) == [7500]


def test_an_ods_cell_is_read_past_its_comment_and_its_padding(file):
    shown = (
        "<office:annotation><text:p>#1 is <text:span>broken</text:span></text:p>"
        "<text:p>#2 too</text:p></office:annotation><text:p><text:s/>77<text:s/>days</text:p>"
    )
    plain = as_ods(Page([HEADER, ["Log", 1, 77]]))
    table, _, warnings = file.read(edited(plain, "content.xml", "<text:p>77</text:p>", shown))
    assert (list(table.mtbf_hours), warnings) == ([77 * 24], [])


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_struck_row_is_named_with_the_rule_that_drops_it(file, save):
    rows = [[*HEADER, "Maker"], ["Log", 1, 9000, Styled("Old", struck=True)]]
    rows.append([Styled("Decca", struck=True), 1, 500])
    (warning,) = file.read(save(Page(rows))).warnings
    assert "row 3: struck out" in warning
    assert list(file.advised([warning], "struck out").equipment) == ["Log"]


def priced(*prices, heading="Price"):
    rows = [[f"Pump {number}", 1, 9000, price] for number, price in enumerate(prices)]
    return Page([[*HEADER, heading], *rows])


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
@pytest.mark.parametrize("other", [Styled(90, '0.00\\ "zł"'), Styled(90, "[$₺-41F]0"), "90 USD"])
def test_two_currencies_in_formats_are_refused(file, save, other):
    with pytest.raises(InputError, match=r"row 3, column cost: .* another currency"):
        file.read(save(priced(Styled(70, "#,##0 [$€-407]"), other)))


@pytest.mark.parametrize(("heading", "currency"), [("Price", "$"), ("Price, EUR", "€")])
def test_one_currency_is_kept_for_the_notebook(file, heading, currency):
    page = priced(Styled(70, '_("$"* #,##0_)'), Styled(9000, '$0,"K"'), heading=heading)
    table, _, warnings = file.read(as_xlsx(page))
    assert (list(table.cost), table.attrs["currency"], warnings) == ([70, 9000], currency, [])


def test_formulas_that_were_never_calculated_are_not_zeros(file):
    workbook = as_xlsx(priced(Formula("=B2*70", 0), Formula("=B3*90", 0)))
    with pytest.raises(InputError, match=r"row 2, column cost: .* no saved value"):
        file.read(workbook)
    saved_again = edited(workbook, "xl/workbook.xml", 'fullCalcOnLoad="1"', "")
    assert "never calculated" in file.read(saved_again).warnings[0]
    table, _, warnings = file.read(as_xlsx(priced(Formula("=B2*70", 70), Formula("=B3-1", 0))))
    assert (list(table.cost), warnings) == ([70, 0], [])


def test_the_limit_on_cells_holds_for_text(file, monkeypatch):
    monkeypatch.setattr(delimited, "MAX_CELLS", 12)
    text = "equipment,units,mtbf_hours,,,\nA,1,900,,,\nB,1,900,,,\nC,1,900,,,\n"
    assert len(file.read(text).table) == 3
    with pytest.raises(InputError, match="spans more than"):
        file.read(text + "D,1,900,,,\n")


@pytest.mark.parametrize(
    ("heading", "above", "below", "hours"),
    [
        ("MTBF*", "", "* thousands of running hours", 4000),
        ("MTBF¹", "", "¹ The maker's figures in years", 35040),
        ("MTBF", "", "Note: MTBF is given in months; MTTR in hours", 2920),
        ("MTBF", "", "* MTBF ×1000", 4000),
        ("MTBF (1)", "", "(1) Figures are given in weeks", 672),
        ("MTBF*", "", "* у тисячах годин", 4000),
        ("MTBF", "MTBF in years and MTTR in hours", "", 35040),
    ],
)
def test_a_unit_outside_the_table_is_offered_for_its_column(file, heading, above, below, hours):
    warnings = file.read(f"{above}\nItem,Qty,{heading},MTTR\nLog,1,4,2\n\n{below}\n").warnings
    table = file.advised(warnings, "the sheet says")
    assert (list(table.mtbf_hours), list(table.repair_hours)) == ([hours], [2])


@pytest.mark.parametrize(
    "footnote",
    [
        "* in hours",
        "* the maker's figures of last year",
        "* checked in week 12",
        "Serviced twice per year by the maker",
    ],
)
def test_a_footnote_that_changes_nothing_is_no_warning(file, footnote):
    assert file.read(f"Item,Qty,MTBF*\nLog,1,4000\n\n{footnote}\n").warnings == []


@pytest.mark.parametrize("sign", ["(1)", "†", "¹"])
def test_a_short_footnote_may_follow_the_last_row_at_once(file, sign):
    warnings = file.read(f"Item,Qty,MTBF {sign}\nLog,1,4\n{sign} years,,\n").warnings
    assert list(file.advised(warnings, "the sheet says").mtbf_hours) == [35040]


def test_a_long_list_with_a_header_on_each_page(file):
    lines = []
    for page in range(8):
        lines += ["equipment,units,mtbf_hours", "1,2,3"]
        lines += [f"Lamp {page}-{number},1,900000" for number in range(50)]
    table = file.read("\n".join(lines)).table
    assert list(table.mtbf_hours) == [900000] * 400


def test_an_interval_is_not_left_to_pass_for_a_repair(file):
    text = "Item,Qty,MTBF,Time to replace (months)\nBattery,2,80000,24\nFan,1,60000,6\n"
    assert file.read(text.replace("months", "hours")).warnings == []
    assert file.advised(file.read(text).warnings, "interval").repair_hours.isna().all()


def test_a_rate_that_is_a_price(file):
    warnings = file.read("Item,Qty,Unit rate\nLog,1,4200\nHorn,2,650\n").warnings
    assert '"per hour"' not in " ".join(warnings)  # advice that would spoil the answer
    table = file.advised(warnings, "a price")
    assert list(table.cost) == [4200, 650]
    assert table.mtbf_hours.isna().all()


def test_rates_from_a_handbook_without_their_unit(file):
    warnings = file.read("Item,Qty,Failure rate\nLog,1,40\nHorn,2,12.5\n").warnings
    assert len(warnings) == 1
    assert list(file.advised(warnings, "per million hours").mtbf_hours) == [25000, 80000]


def test_a_list_without_units_has_one_of_each(file):
    table, _, warnings = file.read("Item,MTBF\nLog,9000\nHorn,50000\n")
    assert list(table.units) == [1, 1]
    assert list(file.advised(warnings, "taken as one unit").units) == [1, 1]


def test_units_under_an_unknown_heading_are_offered(file):
    warnings = file.read("No,Item,Aboard,MTBF\n1,Log,2,9000\n2,Horn,1,50000\n").warnings
    assert list(file.advised(warnings, "taken as one unit").units) == [2, 1]


@pytest.mark.parametrize("empty_column", ["", ",Detection"])
def test_a_sheet_without_detection(file, empty_column):
    text = f"Item,Failure mode,Severity,Likelihood{empty_column}\nLog,stops,5,4\nHorn,mute,3,2\n"
    table = file.advised(file.read(text, MODES).warnings, "severity × likelihood")
    assert (list(table.detection), table.attrs["unscored"]) == ([1, 1], "detection")


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("S,Probability,D,Rating,RPN", "5,2,3,7,105", "4,6,2,3,24"),
        ("S,O,D,Harm,Total", "5,7,3,5,105", "9,3,2,4,24"),
        ("S,O,Warning time,RPN", "5,7,3,105", "4,3,2,24"),
        ("S,O,D,RPN", "7,5,3,35", "4,6,2,24"),
    ],
)
def test_the_sheet_s_own_rpn_shows_which_scores_count(file, headings, first, second):
    text = f"Item,Failure mode,{headings}\nLog,stops,{first}\nHorn,mute,{second}\n"
    table = file.advised(file.read(text, MODES).warnings, "the sheet's own")
    own = [int(row.rpartition(",")[2]) for row in (first, second)]
    assert list(table.severity * table.likelihood * table.detection) == own


def test_an_rpn_that_was_not_kept_up_to_date(file):
    text = "Item,Failure mode,S,O,D,RPN\nLog,stops,5,2,3,30\nHorn,mute,4,6,2,{}\n"
    assert file.read(text.format(48), MODES).warnings == []
    (warning,) = file.read(text.format(96), MODES).warnings
    assert "row 3" in warning and "96 for 48" in warning


@pytest.mark.parametrize("unused", [",,,,,,#DIV/0!", "3,,,,,,0", ",,,0,0,0,0", "3,,,#N/A,,,#N/A"])
def test_a_template_s_unused_rows_are_no_data(file, unused):
    text = f"No,Item,Failure mode,S,O,D,RPN\n1,Log,stops,5,2,3,30\n2,Horn,mute,4,6,2,48\n{unused}\n"
    table, _, warnings = file.read(text, MODES)
    assert (list(table.equipment), warnings) == (["Log", "Horn"], [])
