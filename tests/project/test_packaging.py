"""What a user installs holds everything, and works inside the checkout and outside it."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from importlib import import_module
from pathlib import Path

import pytest

from hetcdc_exact.cli._commands import COMMANDS

ROOT = Path(__file__).parents[2]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
SOURCES = {"hetcdc_exact": Path("hetcdc_exact"), "proofs": Path("hetcdc_exact/proofs")}
EXAMPLE = ["--m", "1/5,1/3,1/3,1/2", "--w", "1/8,1/4,1/6,11/24", "--json"]
USERS_FILE = """
from fractions import Fraction
from typing import assert_type

import hetcdc_exact
from hetcdc_exact.proofs import Result, check
from hetcdc_exact.proofs.notation import K

assert_type(hetcdc_exact.communication_load("1/2,1/2", "even"), Fraction)
assert assert_type(check(K >= 2), Result).verdict == "proved"
"""


def files_in(folder):
    for path in (ROOT / folder).rglob("*"):
        if path.is_file() and not any(
            part.startswith((".", "__pycache__")) for part in path.parts[len(ROOT.parts) :]
        ):
            yield path.relative_to(ROOT / folder)


def installed_paths():
    return [target / path for folder, target in SOURCES.items() for path in files_in(folder)]


def run(*command, cwd, errors=subprocess.PIPE):
    environment = {name: x for name, x in os.environ.items() if not name.startswith(("PYTHONPATH", "PYTEST"))}
    done = subprocess.run(
        command, cwd=cwd, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + (done.stderr or "")
    return done.stdout


def install(folder, *requirements):
    """Make an environment in the folder, and return the folder of its programs."""
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    run(programs / "python", "-m", "pip", "install", "--quiet", *requirements, cwd=folder)
    return programs


def run_the_example(programs, folder):
    assert json.loads(run(programs / "hetcdc", "load", *EXAMPLE, cwd=folder))["load"] == "4171/7260"
    sizes = json.loads(run(programs / "python", "-m", "hetcdc_exact", "sizes", *EXAMPLE, cwd=folder))
    assert (sizes["min_files"], sizes["min_functions"]) == ("39930", "24")


def run_and_type_check_a_users_file(programs, folder):
    (folder / "users_file.py").write_text(USERS_FILE)
    run(programs / "python", "users_file.py", cwd=folder)
    # Errors in the package itself are for the project's own run of mypy, which has the extras.
    options = ["--python-executable", programs / "python", "--follow-imports", "silent"]
    run(sys.executable, "-m", "mypy", "--strict", *options, "users_file.py", cwd=folder)


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """A folder with the source archive, and the wheel that is built from it."""
    source, built = tmp_path_factory.mktemp("copy") / "source", tmp_path_factory.mktemp("dist")
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "venv"))
    log = run(sys.executable, "-m", "build", "--outdir", built, cwd=source, errors=subprocess.STDOUT)
    (built / "build.log").write_text(log, "utf-8")
    shutil.rmtree(source)
    return built


@pytest.fixture
def unpacked(dist, tmp_path):
    with tarfile.open(next(dist.glob("*.tar.gz"))) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path / "unpacked")
    return next((tmp_path / "unpacked").iterdir())


def test_every_package_is_listed():
    found = {".".join(path.parent.parts) for path in installed_paths() if path.suffix == ".py"}
    assert set(PYPROJECT["tool"]["setuptools"]["packages"]) == found


def test_no_hint_installs_this_project_by_name():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md"), *(ROOT / "hetcdc_exact").rglob("*.py")]
    assert [page for page in pages if re.search(r"pip install \W*hetcdc", page.read_text("utf-8"))] == []


@pytest.mark.slow
def test_the_build_gives_no_warning(dist):
    warnings = re.findall(r"(?i).*warning.*", (dist / "build.log").read_text("utf-8"))
    assert [line for line in warnings if "byte-compiling is disabled" not in line] == []  # by the environment


@pytest.mark.slow
def test_the_archives_hold_everything(dist, unpacked):
    with zipfile.ZipFile(next(dist.glob("*.whl"))) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == {path.as_posix() for path in installed_paths()} | {"pytest_hetcdc_exact.py"}
    for folder in ("benchmarks", "docs", "examples", "scripts", "tests"):
        assert [path for path in files_in(folder) if not (unpacked / folder / path).exists()] == []


@pytest.mark.slow
def test_an_install_works_inside_the_source_and_outside_it(unpacked, tmp_path):
    programs = install(tmp_path, unpacked)
    for folder in (unpacked, tmp_path):
        run_the_example(programs, folder)
        run_and_type_check_a_users_file(programs, folder)
    # Every test loads without the extras, and some that need data, a fixture or a page pass.
    run(programs / "pytest", "--collect-only", "-q", cwd=unpacked)
    chosen = ["test_vectors.py", "project/test_docstrings.py", "project/test_docs.py::test_examples[load.md]"]
    no_plots = ["-k", "not drawing and not figure"]
    run(programs / "pytest", "-q", *no_plots, *(f"tests/{name}" for name in chosen), cwd=unpacked)
    if os.name != "nt":
        run("env", f"VENV={programs.parent}", "sh", "scripts/start.sh", cwd=unpacked)
        for folder in (unpacked, tmp_path):
            run_and_type_check_a_users_file(programs, folder)


@pytest.mark.slow
def test_every_command_under_the_lowest_declared_versions(dist, unpacked, tmp_path, cli):
    project = PYPROJECT["project"]
    unused = ("dev", "docs", "mpi", "mutation")  # No command needs these.
    extras = [needs for name, needs in project["optional-dependencies"].items() if name not in unused]
    declared = [need for needs in (project["dependencies"], *extras) for need in needs]
    lowest = ["==".join(re.match(r"([\w-]+)>=([\d.]+)", need).groups()) for need in declared]
    programs = install(tmp_path, next(dist.glob("*.whl")), *lowest)
    run_the_example(programs, tmp_path)

    def hetcdc(*arguments):
        return run(programs / "hetcdc", *arguments, cwd=tmp_path)

    def words(text):
        return set(re.findall(r"[a-z]{3,}", re.sub(r"<\S+>", "", text)))

    answers = {}
    for name in COMMANDS:  # in this order, `plan` writes the file that `check` reads
        example = import_module(f"hetcdc_exact.cli._commands.{name}").EXAMPLES[0]
        answers[name] = json.loads(hetcdc(*shlex.split(example)[1:], "--json"))
        assert words(hetcdc(name, "--help")) == words(cli(name, "--help").out)
    sampled = {claim["id"]: claim["cases"] for claim in answers["verify"]["claims"]}
    here = cli("verify", "theorem-1", "--json").json["claims"]
    assert [sampled[claim["id"]] for claim in here] == [claim["cases"] for claim in here]
    assert sampled["theorem-1"] > 0
    assert "4171/7260" in hetcdc("load", *EXAMPLE[:-1])
    hetcdc("sweep", "--profile", "1,2,2", "--figure", "sweep.png")
    chosen = ["testing/test_oracle_helpers.py", "worst_case/test_search_workers.py", "solvers/test_highs.py"]
    run(programs / "pytest", "-q", *(f"tests/{name}" for name in chosen), cwd=unpacked)


@pytest.mark.slow
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_an_install_from_git(tmp_path):
    run_the_example(install(tmp_path, f"git+{ROOT.as_uri()}"), tmp_path)


def test_a_module_is_marked_private_or_lists_its_names():
    unmarked = [
        path.relative_to(ROOT).as_posix()
        for path in (*(ROOT / "hetcdc_exact").rglob("*.py"), *(ROOT / "proofs").glob("*.py"))
        if not any(part.startswith("_") for part in path.relative_to(ROOT).parts if part != "__init__.py")
        and "__all__" not in path.read_text("utf-8")
    ]
    assert unmarked == ["hetcdc_exact/proofs.py"]  # which only points a checkout to proofs/
