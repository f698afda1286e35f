"""Installed outside the checkout, from a wheel and from a git URL."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from support.helpers import ROOT, navrel, snapshot, write_notebook


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def install(package, site):
    # The dependencies come from this environment, so that the test needs no network.
    options = "--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--target"
    run(sys.executable, "-m", "pip", "install", *options, site, package)
    return snapshot(site / "navrel")


@pytest.mark.slow
def test_an_installed_copy_in_an_awkward_folder_gives_the_same_bytes_whatever_the_jobs(
    request, checkout, tmp_path_factory
):
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, checkout)
    for command in (
        "init",
        "add .",
        "-c user.name=test -c user.email=test@example.org commit -m a",
    ):
        run("git", *command.split(), cwd=checkout)
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=checkout)
    (wheel,) = checkout.glob("dist/*.whl")
    folder = tmp_path_factory.mktemp("elsewhere") / "Мої документи {1}"
    files = install(wheel, folder / "site")
    assert install(f"git+{checkout.as_uri()}", folder / "from git") == files
    tracked = run("git", "ls-files", "navrel", "notebooks", "data", cwd=checkout).splitlines()
    assert {re.sub("^bundled/", "", name) for name in files} == {
        name.removeprefix("navrel/") for name in tracked
    }
    # Python reads a .pth file in Windows' code page before 3.12.4, and skips one that iCloud hides.
    assert list(folder.rglob("*.pth")) == []
    theirs = folder / "settings"  # a user's matplotlibrc, to be ignored
    theirs.write_text("savefig.bbox: tight\nfigure.facecolor: red\n")
    settings = {"PYTHONPATH": str(folder / "site"), "MATPLOTLIBRC": str(theirs)}
    options = {"cwd": folder, "env": os.environ | settings}
    where = run(sys.executable, "-c", "from navrel import paths; print(paths.ROOT)", **options)
    assert where.startswith(str(folder))
    run(folder / "site/bin/navrel", "reproduce", "--jobs", "1", **options)
    first, second = snapshot(request.getfixturevalue("reproduced")), snapshot(folder / "figures")
    assert [name for name in first | second if first.get(name) != second.get(name)] == []
    run(folder / "site/bin/navrel", "init", "mine", **options)
    assert (folder / "mine/data/examples/equipment.csv").is_file()


@pytest.mark.slow
def test_an_uninstalled_checkout_gives_its_own_code_to_kernels(checkout):
    cell = "import navrel\nopen('used', 'w', encoding='utf-8').write(navrel.__file__)"
    notebook = write_notebook(checkout / "notebooks/a.ipynb", "", cell)
    assert navrel("run", notebook, cwd=checkout).returncode == 0
    assert (checkout / "notebooks/used").read_text("utf-8") == str(checkout / "navrel/__init__.py")


def test_the_lock_file_conda_and_the_project_are_in_step():
    lock = (ROOT / "requirements.lock").read_text()
    assert "://" not in lock
    assert "index" not in lock
    pins = [Requirement(line) for line in lock.splitlines()]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    wanted = [
        *project["project"]["dependencies"],
        *project["project"]["optional-dependencies"]["lab"],
        *project["dependency-groups"]["test"],
    ]
    for requirement in map(Requirement, wanted):
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == requirement.name.lower()]
        assert versions, f"{requirement} is not locked: run `make lock`"
        assert all(version in requirement.specifier for version in versions)
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert re.fullmatch(r"python=3\.\d+", python)  # repo2docker ignores a range
    assert python.removeprefix("python=") in SpecifierSet(project["project"]["requires-python"])
    assert pip == {"pip": ["-r requirements.lock", "."]}
