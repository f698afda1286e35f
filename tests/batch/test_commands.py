"""The command line: bad input gets a clear message, and the small commands are quick."""

import io
import os
import subprocess
import sys
import tomllib

import pytest

from navrel.cli import main
from navrel.paths import built_in_studies
from support.helpers import ROOT, navrel, snapshot


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run backup -p backup 4", "unknown parameter 'backup'; did you mean backups?"),
        ("run backup -p backups four", "parameter backups: 'four' is not"),
        ("run backup -p level nan", "parameter level"),
        ("run throughput -p failure_rate -1e-3", "parameter failure_rate: must be from 0"),
        (
            "run duplication -p reliabilities [0.9,1.2]",
            "parameter reliabilities: must be from 0 to 1",
        ),
        ("run backup -p level -0,5", "parameter level: must be"),
        ("run duplication -p copies 1,2", "copies has 2 values"),
        ("run backup -p subsystems gone.csv", "parameter subsystems: no such file"),
        ("run backup -f gone.yml", "gone.yml: no such file"),
        ("run standby -p switch_success 80", "parameter switch_success"),
        ("run bridge_team -p officers 51", "parameter officers: must be from 1 to 50"),
        ("run allocation -p budget 4", "the least that works is 5"),
        ("run self_monitoring -p monitor_law cauchy", "parameter monitor_law"),
        ("run self_monitoring -p monitor_law weibull", "monitor_shape is missing"),
        (
            "run self_monitoring -p recovery_law fixed -p recovery_mean 5",
            "longer than check_interval",
        ),
        ("run bakup", "did you mean backup?"),
        ("run gone.ipynb", "no such file"),
        ("reproduce --style neon", "--style"),
        ("reproduce --formats png,gif", "--formats"),
        ("reproduce --dpi 5", "--dpi"),
        ("reproduce --jobs 0", "--jobs"),
        ("sweep backup gone.csv", "no such file"),
        ("", "COMMAND"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, arguments, message):
    done = navrel(*arguments.split(), cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert snapshot(tmp_path) == {}


def test_list_works_in_an_ascii_console():
    assert [line.split()[0] for line in navrel("list").stdout.splitlines()] == list(
        built_in_studies()
    )
    shown = navrel("list", "throughput", env=os.environ | {"PYTHONIOENCODING": "ascii"}).stdout
    assert "arrival_rate = 10  [1/h]" in shown


def test_a_terminal_keeps_its_own_encoding_and_survives_a_letter_that_it_lacks(monkeypatch):
    class Terminal(io.TextIOWrapper):
        def isatty(self):
            return True

    terminal = Terminal(io.BytesIO(), encoding="ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    assert main(["list", "throughput"]) == 0
    assert "?" in terminal.buffer.getvalue().decode("ascii")  # in place of λ


def test_the_version_is_the_projects():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    done = navrel("--version")
    assert (done.returncode, done.stdout) == (0, f"navrel {project['version']}\n")


def test_redirected_output_keeps_cyrillic_under_a_western_code_page(tmp_path):
    (tmp_path / "list.csv").write_text("equipment,units,mtbf_hours\nГірокомпас,1,900\n", "utf-8")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONIOENCODING": "cp1252"}}
    assert "Гірокомпас" in navrel("check", "list.csv", **options).stdout
    assert "Журнал.csv" in navrel("check", "Журнал.csv", **options).stderr


def test_quick_commands_import_nothing_heavy():
    script = "import sys\nfrom navrel.cli import main\nmain(['list'])\n"
    script += "main(['run', 'backup', '-p', 'x', '1'])\n"
    script += "sys.exit(bool({'numpy', 'papermill', 'yaml'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.slow
def test_formats_may_come_apart_and_before_the_study(tmp_path):
    assert navrel("run", "--formats", "svg", "pdf", "life_data", cwd=tmp_path).returncode == 0
    assert {p.name for p in tmp_path.glob("runs/life_data/mtbf.???")} == {"mtbf.svg", "mtbf.pdf"}


def test_init_keeps_what_is_there(tmp_path):
    navrel("init", tmp_path)
    (tmp_path / "notebooks/template.ipynb").write_text("mine")
    assert navrel("init", tmp_path).returncode == 0
    assert (tmp_path / "notebooks/template.ipynb").read_text() == "mine"
    assert (tmp_path / "notebooks/03_backup.ipynb").is_file()


@pytest.mark.parametrize("command", ["init .", "texts mine.po backup"])
def test_a_full_disk_leaves_no_empty_file(tmp_path, command):
    limit = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))"
    assert navrel(*command.split(), cwd=tmp_path, before=limit).returncode == 2
    assert navrel(*command.split(), cwd=tmp_path).returncode == 0
    navrel(*command.replace("mine", "whole").replace(" .", " whole").split(), cwd=tmp_path)
    files = snapshot(tmp_path)
    assert not any(name.endswith(".part") for name in files)
    for name in files.keys() - {"my_ship.xlsx"}:
        assert files.get(f"whole/{name}", files.get("whole.po", files[name])) == files[name]
