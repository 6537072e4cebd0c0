"""The package as a user installs it: in an empty environment, with no extra, away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.conftest import ROOT

SOURCE = tuple(
    path.parent.name for path in ROOT.glob("*/__init__.py") if path.parent.name not in ("benchmarks", "tests")
)
GALLIMARD = 'SELECT ?title { ?m unimarc:210c "Gallimard"; marc21:245a ?title }'


def run(*command, cwd, expect=0):
    env = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "UNIONCAT_CATALOGUE")}
    done = subprocess.run([*map(str, command)], cwd=cwd, env=env, capture_output=True, text=True, timeout=300)
    assert done.returncode == expect, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    for name in SOURCE:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def wheel(clone):
    run(sys.executable, "-m", "build", "--wheel", cwd=clone)
    return next((clone / "dist").glob("*.whl"))


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", "--without-pip", folder, cwd=folder)
    return folder


def install(environment, what):
    pip = (sys.executable, "-m", "pip", "--python", environment / "bin" / "python", "--disable-pip-version-check")
    run(*pip, "uninstall", "--yes", "unioncat", cwd=environment)
    run(*pip, "install", "--no-compile", "-c", ROOT / "constraints.txt", what, cwd=environment)
    return environment / "bin" / "unioncat"


def assert_the_demo_runs(unioncat, folder):
    assert "montclair: " in run(unioncat, "demo", "--no-serve", cwd=folder)
    assert "L'étranger" in run(unioncat, "query", GALLIMARD, cwd=folder)


def test_the_wheel_is_one_package_with_every_source_file(wheel, clone):
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    files = (path.relative_to(clone) for name in SOURCE for path in (clone / name).rglob("*") if path.is_file())
    assert packed == {f"unioncat/{path.as_posix().removeprefix('app/')}" for path in files}


def test_a_wheel_runs_the_demo(environment, wheel, tmp_path):
    assert_the_demo_runs(install(environment, wheel), tmp_path)


def test_a_git_address_runs_the_demo(environment, clone, tmp_path, program):
    git = (program("git"), "-c", "user.name=test", "-c", "user.email=test@example.org")
    for command in (["init"], ["add", "."], ["commit", "-m", "All"]):
        run(*git, *command, cwd=clone)
    assert_the_demo_runs(install(environment, f"git+{clone.as_uri()}"), tmp_path)
