"""The Word file can be quoted from as it is."""

import json
import re
import zipfile

import docx
import pytest

from support.helpers import EXAMPLES, navrel

pytestmark = pytest.mark.slow


def all_text(document):
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    return [*(paragraph.text for paragraph in document.paragraphs), *cells]


@pytest.mark.parametrize("study", ["backup", "own_ship", "standby"])
def test_word_numbers_the_captions_and_pages_and_numbers_read_as_written(reproduced, study):
    path = reproduced / study / f"{study}.docx"
    document = docx.Document(path)
    captions = [each.text for each in document.paragraphs if each.style.name == "Caption"]
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist() if "xml" in name}
    for kind, count in (("Figure", len(document.inline_shapes)), ("Table", len(document.tables))):
        numbers = re.findall(rf"^{kind}\s(\d+)\. (?!Fig\.|Table \d)", "\n".join(captions), re.M)
        assert numbers == [str(number) for number in range(1, count + 1)]
        assert parts["word/document.xml"].count(f"SEQ {kind} ") == count
    assert " PAGE " in parts["word/footer1.xml"]
    assert re.search(r'"compatibilityMode"[^>]*w:val="15"', parts["word/settings.xml"])
    texts = all_text(document)
    assert [text for text in texts if re.search(r"\de[+-]\d|^\d{4,}$", text)] == []
    assert set(json.loads((reproduced / study / "run.json").read_bytes())["parameters"]) < set(
        texts
    )


def test_the_paper_is_cited_and_its_own_numbers_are_kept(reproduced):
    text = " ".join(all_text(docx.Document(reproduced / "backup/backup.docx")))
    assert "doi:10.3390/jmse8010034" in text
    assert "(In the paper: Fig. 5.)" in text


def test_the_brief_is_text_and_no_folder_is_named(tmp_path):
    table = EXAMPLES / "bridge.csv"
    given = "-p", "equipment", table, "-p", "budget", 20000
    done = navrel("run", "own_ship", *given, "--formats", "png", cwd=tmp_path)
    assert "only an example" not in done.stdout  # though it is the default's value
    texts = all_text(docx.Document(tmp_path / "runs/own_ship/own_ship.docx"))
    assert {"Assumptions", "What to buy", "bridge.csv"} < set(texts)
    assert any("fail independently" in text for text in texts)
    assert not any(str(EXAMPLES) in text for text in texts)
