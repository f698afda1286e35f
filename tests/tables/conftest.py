import pytest

from navrel.tables.reader import read_table
from navrel.tables.schemas import SCHEMAS
from support.answers import write_rules


@pytest.fixture
def save(tmp_path):
    """Write a table, whose lines may be divided by " / ", and perhaps its rules."""

    def save(content, rules=None):
        path = tmp_path / "ship.csv"
        data = content.replace(" / ", "\n").encode() if isinstance(content, str) else content
        path.write_bytes(data)
        return path if rules is None else write_rules(path, rules)

    return save


@pytest.fixture
def read(save):
    def read(content, kind="equipment", rules=None):
        return read_table(save(content, rules), SCHEMAS[kind]).table

    return read
