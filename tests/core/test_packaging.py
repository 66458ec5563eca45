"""What a user installs holds everything, and works outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SOURCES = {"hetcdc_exact": Path("hetcdc_exact"), "proofs": Path("hetcdc_exact/proofs")}
EXAMPLE = ["--m", "1/5,1/3,1/3,1/2", "--w", "1/8,1/4,1/6,11/24", "--json"]


def installed_paths():
    for folder, target in SOURCES.items():
        for path in (ROOT / folder).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith("."):
                yield target / path.relative_to(ROOT / folder)


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install_and_run_the_example(requirement, folder):
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    run(programs / "python", "-m", "pip", "install", "--quiet", requirement, cwd=folder)
    assert json.loads(run(programs / "hetcdc", "load", *EXAMPLE, cwd=folder))["load"] == "4171/7260"
    sizes = json.loads(run(programs / "python", "-m", "hetcdc_exact", "sizes", *EXAMPLE, cwd=folder))
    assert (sizes["min_files"], sizes["min_functions"]) == ("39930", "24")
    return programs / "hetcdc"


def test_every_package_is_listed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    assert set(listed) == {".".join(path.parent.parts) for path in installed_paths() if path.suffix == ".py"}


@pytest.mark.slow
def test_a_wheel_built_from_the_source_archive(tmp_path):
    source, elsewhere = tmp_path / "source", tmp_path / "elsewhere"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "venv"))
    elsewhere.mkdir()
    run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", cwd=source)
    shutil.rmtree(source)
    [wheel] = (tmp_path / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == {path.as_posix() for path in installed_paths()} | {"pytest_hetcdc_exact.py"}
    hetcdc = install_and_run_the_example(wheel, elsewhere)
    claims = json.loads(run(hetcdc, "verify", "--json", cwd=elsewhere))["claims"]
    assert "theorem-1" in {claim["id"] for claim in claims}


@pytest.mark.slow
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_an_install_from_git(tmp_path):
    install_and_run_the_example(f"git+{ROOT.as_uri()}", tmp_path)
