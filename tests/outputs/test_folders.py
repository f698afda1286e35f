"""Results agree with each other and with the message, whatever goes wrong in saving them."""

import errno
import itertools
import os
import subprocess
from pathlib import Path
from unittest import mock

import pytest

from navrel import InputError
from navrel.outputs import journal
from navrel.outputs.folder import changing, publish
from navrel.outputs.journal import JOURNAL
from support.batch import HOLD, hidden, started, wait_for
from support.helpers import Command, navrel, rows, snapshot, summary, write_notebook

OLD = {"a": {"a.csv": b"1", "b.xlsx": b"1", "gone/c": b"1"}, "report": {"index.html": b"1"}}
NEW = {"a": {"a.csv": b"2", "b.xlsx": b"2"}, "b": {"d/e": b"2"}, "report": {"index.html": b"2"}}


def save(root, results):
    with changing(root) as change:
        for name, files in results.items():
            change.publish(root / name, files)


def state(root):
    return snapshot(root), sorted(path.relative_to(root) for path in root.rglob("*"))


def failing(method, fails, error):
    """Make a method of Path raise `error` when `fails(path, number of earlier calls)`."""
    original, calls = getattr(Path, method), []

    def attempt(path, *arguments, **options):
        calls.append(path)
        if fails(path, len(calls) - 1):
            raise error
        return original(path, *arguments, **options)

    return mock.patch.object(Path, method, attempt)


@pytest.mark.parametrize(
    ("method", "steps", "error", "message"),
    [
        ("replace", 18, PermissionError(errno.EACCES, "Denied"), "open in another program"),
        ("write_bytes", 10, OSError(errno.ENOSPC, "No space left"), r"No space left\. Earlier"),
    ],
)
def test_a_failure_at_any_step_changes_no_folder(
    tmp_path, monkeypatch, method, steps, error, message
):
    monkeypatch.setattr(journal, "_PAUSES", ())  # so one refusal stands for a lasting one
    save(tmp_path, OLD)
    before = state(tmp_path)
    for step in range(steps):
        with (
            failing(method, lambda _, n, step=step: n == step, error),
            pytest.raises(InputError, match=message) as caught,
        ):
            save(tmp_path, NEW)
        assert "incoming" not in str(caught.value)
        assert state(tmp_path) == before
    with failing(method, lambda _, n: n == steps, error):  # so no step was left untried
        save(tmp_path, NEW)
    assert not hidden(tmp_path)
    assert not (tmp_path / "a/gone").exists()


@pytest.mark.parametrize("method", ["replace", "open"])
def test_a_file_that_a_scanner_holds_for_a_moment_costs_no_run(tmp_path, monkeypatch, method):
    monkeypatch.setattr(journal, "_PAUSES", (0, 0))
    for root in ("held", "free"):
        save(tmp_path / root, OLD)
    save(tmp_path / "free", NEW)
    attempts = itertools.count()

    def is_held(path, _):
        is_scanned = method == "replace" or path.name == JOURNAL
        return is_scanned and next(attempts) % 3 < 2

    with failing(method, is_held, PermissionError(errno.EACCES, "In use by another process")):
        save(tmp_path / "held", NEW)
    assert next(attempts) > 3
    assert state(tmp_path / "held") == state(tmp_path / "free")


@pytest.mark.parametrize("step", range(1, 18))
def test_what_cannot_be_undone_is_admitted_and_is_undone_by_the_next_change(tmp_path, step):
    save(tmp_path, OLD)
    before = state(tmp_path)
    with (
        failing("replace", lambda _, n: n >= step, OSError(errno.EIO, "The drive is gone")),
        pytest.raises(InputError, match="partly replaced") as caught,
    ):
        save(tmp_path, NEW)
    assert "unchanged" not in str(caught.value)
    save(tmp_path, {})
    assert state(tmp_path) == before


def test_a_locked_report_keeps_the_study_as_it_was(small, tmp_path):
    navrel("run", small, cwd=tmp_path)
    before = snapshot(tmp_path / "runs")
    lock_it = (
        "import pathlib\nreplace = pathlib.Path.replace\ndef locked(source, target):\n"
        "    if source.parts[-2:] == ('report', 'index.html'):\n"
        "        raise PermissionError(13, 'Permission denied')\n"
        "    return replace(source, target)\npathlib.Path.replace = locked"
    )
    done = navrel("run", small, "-p", "x", 2, cwd=tmp_path, before=lock_it)
    assert done.returncode == 2
    assert "report/index.html: Permission denied" in done.stderr
    assert "Earlier results are unchanged" in done.stderr
    assert snapshot(tmp_path / "runs") == before


def test_a_command_killed_while_saving_is_undone_by_the_next(small, tmp_path):
    navrel("run", small, cwd=tmp_path)
    before = snapshot(tmp_path / "runs")
    die = "import os, navrel.report.book as book\nbook.report_files = lambda *_: os._exit(9)"
    assert navrel("run", small, "-p", "x", 2, cwd=tmp_path, before=die).returncode == 9
    assert summary(tmp_path / "runs/small") == {"square": 4}
    assert navrel("run", small, "-p", "action", "1/0", cwd=tmp_path).returncode == 1
    assert snapshot(tmp_path / "runs") == before


def test_a_journal_moves_nothing_from_outside_its_folder(tmp_path):
    (tmp_path / "mine").write_text("mine")
    (tmp_path / "out").mkdir()
    (tmp_path / "out/.navrel-journal").write_text('["move", "a", "../mine"]\n[1]\n7\n["mo')
    publish(tmp_path / "out/study", {"a": b"1"})
    assert set(snapshot(tmp_path)) == {
        "mine",
        "out/study/a",
        "out/study/.navrel-files",
        "out/study/.navrel-files.sha256",
    }


def test_files_are_staged_with_the_rights_of_their_folder(tmp_path):
    # Windows turns mkdir's mode 0o700 into rights that files inherit, and keep when they move.
    with mock.patch("os.mkdir", wraps=os.mkdir) as mkdir:
        save(tmp_path, NEW)
    assert {call.args[1] for call in mkdir.call_args_list} == {0o777}
    assert not hidden(tmp_path)


def test_a_second_command_waits_for_its_study_but_not_for_another(small, tmp_path):
    for name, x in (("first", 2), ("second", 3)):
        (tmp_path / f"{name}.csv").write_text(f"x,action\n{x},{HOLD}\n")
    (tmp_path / "hold").touch()
    first = Command("sweep", small, "first.csv", "--formats", "none", cwd=tmp_path)
    wait_for(lambda: started(tmp_path))
    second = Command("sweep", small, "second.csv", "--formats", "none", cwd=tmp_path)
    wait_for(lambda: "Waiting for another command" in second.printed())
    assert navrel("run", write_notebook(tmp_path / "other.ipynb", ""), cwd=tmp_path).returncode == 0
    assert len(started(tmp_path)) == 1
    (tmp_path / "hold").unlink()
    assert (first.wait().returncode, second.wait().returncode) == (0, 0)
    (row,) = rows(tmp_path / "runs/small/sweep.csv")
    assert (row["x"], row["square"]) == ("3", "9")
    assert summary(tmp_path / "runs/small/row-0001") == {"square": 9}
    assert not hidden(tmp_path)


def test_a_drive_without_locks_still_takes_results(tmp_path):
    with mock.patch("fcntl.flock", side_effect=OSError(errno.ENOLCK, "No locks")):
        publish(tmp_path / "a", {"b": b"1"})
    assert (tmp_path / "a/b").read_bytes() == b"1"


def test_only_navrels_own_files_are_replaced_or_removed(small, tmp_path):
    def run(name):
        return navrel("run", small, "-p", "action", f"(out / '{name}').touch()", cwd=tmp_path)

    folder = tmp_path / "runs/small"
    assert run("a.svg").returncode == 0
    for name in ("notes.txt", "a.pdf"):
        (folder / name).write_text("mine")
    assert run("a.png").returncode == 0
    assert not (folder / "a.svg").exists()
    refused = run("a.pdf")
    assert (refused.returncode, "was not written by navrel" in refused.stderr) == (2, True)
    (tmp_path / "README.md").write_text("mine")
    assert navrel("reproduce", "--out", ".", cwd=tmp_path).returncode == 2
    mine = folder / "notes.txt", folder / "a.pdf", tmp_path / "README.md"
    assert {path.read_text() for path in mine} == {"mine"}


def test_a_result_that_was_changed_is_set_aside_each_time(tmp_path):
    folder = tmp_path / "a"
    (folder / ".navrel-settings").mkdir(parents=True)
    for text in (b"first", b"second"):
        publish(folder, {"a.docx": b"1", "gone.csv": b"1"})
        for name in ("a.docx", "gone.csv"):
            (folder / name).write_bytes(text)
        notes = publish(folder, {"a.docx": b"2"})
    assert "a.docx was changed, so it is kept as a (edited 2).docx" in notes[0]
    assert {name: data for name, data in snapshot(folder).items() if name[0] != "."} == {
        "a.docx": b"2",
        "a (edited).docx": b"first",
        "a (edited 2).docx": b"second",
        "gone (edited).csv": b"first",
        "gone (edited 2).csv": b"second",
    }
    assert (folder / ".navrel-settings").is_dir()


def test_without_hashes_a_later_date_tells_an_edit(tmp_path):
    publish(tmp_path / "a", {"a.docx": b"1", "b.csv": b"1"})
    (tmp_path / "a/.navrel-files.sha256").unlink()
    os.utime(tmp_path / "a/a.docx", (0, (tmp_path / "a/b.csv").stat().st_mtime + 60))
    publish(tmp_path / "a", {"a.docx": b"2", "b.csv": b"2"})
    assert [path.name for path in tmp_path.glob("a/*edited*")] == ["a (edited).docx"]


def test_what_git_keeps_needs_no_copy(tmp_path):
    publish(tmp_path / "a", {"pulled.png": b"1", "mine.csv": b"1"})
    (tmp_path / "a/pulled.png").write_bytes(b"pulled")
    for command in ("init", "add a", "-c user.name=a -c user.email=a@example.org commit -m a"):
        subprocess.run(["git", *command.split()], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "a/mine.csv").write_bytes(b"mine")
    publish(tmp_path / "a", {"pulled.png": b"2", "mine.csv": b"2"})
    assert [path.name for path in tmp_path.glob("a/*edited*")] == ["mine (edited).csv"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "message"),
    [
        *((name, "on Windows") for name in ("con", "01_NUL", "Aux.v2", "COM¹", "why?", "end.")),
        ("Report", "kept for the HTML report"),
        (".navrel-lock", "navrel's own files"),
        ("Lamps", "differs only in case from runs/lamps"),
    ],
)
def test_a_name_that_cannot_be_a_folder_everywhere_is_refused(tmp_path, name, message):
    (tmp_path / "runs/lamps").mkdir(parents=True)
    done = navrel("run", write_notebook(tmp_path / f"{name}.ipynb", ""), cwd=tmp_path)
    assert (done.returncode, message in done.stderr) == (2, True)
    assert [path.name for path in (tmp_path / "runs").iterdir()] == ["lamps"]
