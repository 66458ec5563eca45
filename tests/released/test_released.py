"""What each release wrote and documented, against today's code.

Each folder here is named for a released commit, and was made by record.py. Never edit one.
"""

import json
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

from hetcdc_exact.cli import main
from tests.project.pages import blocks_of, run_page
from tests.prove.language import Judge
from tests.released.corpus import parser_and_judge
from tests.released.record import coq_names, describe, flags, key_paths

pytestmark = pytest.mark.slow
HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/names.json"))
each_release = pytest.mark.parametrize("release", RELEASES)

# A documented result that has changed on purpose: its old text, and what stands in its place.
IMPROVED = {
    # Theorem 3 says that its load is achievable, which rests on the same premise as Theorem 1.
    "('proved', ('22',), ())": "('proved', ('22',), ('scheme-is-valid',))",
    # The load is at most the uncoded load, which that release could only test.
    "(1 - m[k])))\nResult(verdict='searched'": "(1 - m[k])))\nResult(verdict='proved'",
    # Cauchy and Schwarz's inequality, which it proved only for small K.
    "S**2 / K).verdict\n'proved-small'": "S**2 / K).verdict\n'proved'",
}


def recorded(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text("utf-8"))


def pages():
    for release in RELEASES:
        text = (HERE / release / "examples.txt").read_text("utf-8")
        for old, new in IMPROVED.items():
            text = text.replace(old, new)
        _, *parts = re.split(r"^# (\S+\.md)\n", text, flags=re.MULTILINE)
        for name, page in zip(parts[::2], parts[1::2], strict=True):
            yield pytest.param(list(blocks_of(page, name)), id=f"{release}-{name}")


def same_fractions(shown, printed):
    """A terminal's wording may change, but not the exact numbers that were shown."""
    fractions = re.compile(r"(?<![\d.])\d+/\d+(?![\d.])")
    return set(fractions.findall(shown)) <= set(fractions.findall(printed))


def test_every_release_is_recorded():
    assert {"30ed2e7", "faf9b13", "79ed7b7"} <= set(RELEASES)


@pytest.mark.parametrize("blocks", list(pages()))
def test_documented_examples_still_run(blocks, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(HERE.parents[1] / "examples", "examples")
    run_page(blocks, cli, same_fractions)


@each_release
def test_stored_files_open_with_the_same_result(release, cli):
    files = recorded(release, "files")
    assert files and all(files.values())
    for name, expected in files.items():
        run = cli("check", HERE / release / "files" / name, "--json")
        assert (run.code, run.err) == (0, "") and expected.items() <= run.json.items(), name


@pytest.mark.parametrize("release", [name for name in RELEASES if "prove" in recorded(name, "flags")])
def test_statements_keep_their_meaning(release):
    read, judge = parser_and_judge(Judge)
    lines = (HERE / release / "statements.jsonl").read_text("utf-8").splitlines()
    assert len(lines) > 100
    assert [text for text, means in map(json.loads, lines) if not judge.agrees(read(text), means)] == []


@each_release
def test_names_attributes_and_arguments_stay(release):
    for module, names in recorded(release, "names").items():
        for name, old in names.items():
            value = getattr(import_module(module), name)
            today = describe(value)
            if isinstance(value, type):
                assert set(old) <= set(today), name
                continue
            by_place = [p.rstrip("=") for p in old if not p.startswith("*")]
            assert [p.rstrip("=") for p in today[: len(by_place)]] == by_place, name
            optional = {p.strip("*=") for p in today if p.endswith("=")}
            required = {p.strip("*=") for p in today} - optional
            assert {p.strip("*=") for p in old if p.endswith("=")} <= optional, name
            assert {p.strip("*=") for p in old} <= optional | required, name
            assert required <= {p.strip("*=") for p in old}, name


@each_release
def test_flags_and_json_keys_stay(release, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command, old in recorded(release, "flags").items():
        assert old and set(old) <= set(flags(cli(command, "--help").out)), command
    for command, old in recorded(release, "keys").items():
        assert set(old) - key_paths(cli(*shlex.split(command), "--json").json) == set(), command


@pytest.fixture(scope="module")
def verified(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verified")
    assert main(["verify", "-o", str(folder / "claims.json"), "--coq", str(folder / "coq")]) == 0
    return json.loads((folder / "claims.json").read_text("utf-8"))["claims"], coq_names(folder / "coq")


@each_release
def test_claims_keep_their_ids_verdicts_and_names_in_coq(release, verified):
    claims, coq = verified
    today = {claim["id"]: claim["verdict"] for claim in claims}
    for verdict, ids in recorded(release, "verdicts").items():
        allowed = {verdict} if verdict in ("proved", "refuted") else {verdict, "proved"}
        assert {id: today.get(id) for id in ids if today.get(id) not in allowed} == {}, verdict
    for file, names in recorded(release, "coq").items():
        assert set(names) - set(coq[file]) == set(), file
