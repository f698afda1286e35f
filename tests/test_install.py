"""Installed outside the checkout, from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from helpers import ROOT, rows
from packaging.requirements import Requirement


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_reproduces_in_an_awkward_folder(checkout, tmp_path_factory, source):
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, checkout)
    if source == "wheel":
        run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=checkout)
        (package,) = checkout.glob("dist/*.whl")
    else:
        for command in (
            "init",
            "add .",
            "-c user.name=test -c user.email=test@example.org commit -m copy",
        ):
            run("git", *command.split(), cwd=checkout)
        package = f"git+{checkout.as_uri()}"
    folder = tmp_path_factory.mktemp("elsewhere") / "Мої документи {1}"
    # The dependencies come from this environment, so that the test needs no network.
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        folder / "site",
        package,
    )
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder / "site")}}
    assert run(
        sys.executable, "-c", "from navrel import paths; print(paths.ROOT)", **options
    ).startswith(str(folder))
    run(folder / "site/bin/navrel", "reproduce", "--formats", "none", **options)
    assert len(rows(folder / "figures/ledger.csv")) == len(rows(ROOT / "figures/ledger.csv"))
    run(folder / "site/bin/navrel", "init", "mine", **options)
    assert (folder / "mine/data/examples/equipment.csv").is_file()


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
    assert python.startswith("python" + project["project"]["requires-python"])
    assert pip == {"pip": ["-r requirements.lock", "-e ."]}
