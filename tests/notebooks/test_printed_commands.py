"""The commands that the chapters print, in an empty folder."""

import json
import re
import shlex

import pytest

from navrel.cli import main
from navrel.paths import built_in_studies


def printed_commands():
    for path in built_in_studies().values():
        for cell in json.loads(path.read_bytes())["cells"]:
            if cell["cell_type"] == "markdown":
                yield from re.findall(r"`navrel ([^`]+)`", "".join(cell["source"]))


@pytest.mark.parametrize("command", sorted(set(printed_commands())))
def test_a_printed_command_finds_all_that_it_needs(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The studies run in other tests; here it is enough that every value and file is accepted.
    monkeypatch.setattr("navrel.cli.commands._execute", lambda *_: 0)
    monkeypatch.setattr("navrel.batch.sweep.run_sweep", lambda *_: 0)
    assert main(shlex.split(command)) == 0
