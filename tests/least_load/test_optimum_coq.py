"""``hetcdc optimum --coq``. The slow tests run Coq, on one copy of the library."""

import random
import re
import shlex
import shutil
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest
from hetcdc_exact.proofs.sharper.least_load_witness import CLUSTER as WITNESS

from hetcdc_exact import LimitError, computation_aware_load, least_load
from hetcdc_exact._least_load.checker import lower_value
from hetcdc_exact._least_load.coq import terms
from hetcdc_exact._least_load.coq.project import export, modules
from hetcdc_exact._least_load.evidence import ChainBound, ClosedForm, EntropyBound, Pool, Step, XorDesign
from hetcdc_exact._least_load.least import PROGRAM_BUDGET, least_load_for_coq
from hetcdc_exact._support.coq_project import required_modules
from hetcdc_exact.assignment import weights
from tests.logic.coq.referee import AXIOMS, axioms, check_by_hand, proved

EXAMPLE = "1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24"
OPTIONS = "--m", EXAMPLE[0], "--w", EXAMPLE[1]
README_ROWS = [(m, w) for m in ("6x1/6,6x1/3", "6x1/6,6x1/2") for w in ("even", "computation", "shuffle")]
TINY = F(1, 10**30)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def with_evidence(least, *, lower=None, upper=None):
    allocation, w, old_lower, old_upper = least._evidence
    if lower:
        least = replace(least, lower=lower_value(allocation, w, weights(allocation, w), lower))
    if upper:
        least = replace(least, upper=upper.load)
    return replace(least, _evidence=(allocation, w, lower or old_lower, upper or old_upper))


def test_result_states_the_cluster_and_both_bounds_and_loads_only_the_model(cli, tmp_path):
    folder = tmp_path / "it's a $folder"
    run = cli("optimum", "--m", "6x1/6,6x1/3", "--coq", folder, "--json")
    assert (run.code, run.json["lower"], run.json["upper"]) == (0, "82/315", "19/72")
    assert "Coq has not checked it yet" in run.err
    assert shlex.split(run.err.split("run ")[1]) == ["make", "-C", str(folder)]
    text = " ".join((folder / "Result.v").read_text().split())
    assert required_modules(text) == ["Model"]
    assert "K : Z := 12. Definition m (k : Z) : R := if (k <=? 6)%Z then 1 / 6 else 1 / 3." in text
    assert "82 / 315 <= L_star K m w." in text
    assert "L_star K m w <= 19 / 72." in text
    assert not (folder / "Theorems.v").exists()
    for path in folder.glob("*.v"):
        assert all((folder / f"{name}.v").exists() for name in required_modules(path.read_text()))
        assert not re.search(r"\b(Admitted|admit|Axiom|Parameter)\b", path.read_text())


@pytest.mark.parametrize("name", ["Result.v", "Model.v", "Makefile"])
def test_a_file_of_the_users_stops_all_writing(cli, tmp_path, name):
    (tmp_path / name).write_text("mine")
    run = cli("optimum", *OPTIONS, "--coq", tmp_path, "--certificate", tmp_path / "least.json")
    assert (run.code, contents(tmp_path)) == (2, {name: b"mine"})
    assert "was not written by hetcdc" in " ".join(run.err.split())


def test_the_folder_is_checked_before_the_search(cli, tmp_path):
    (tmp_path / "file").write_text("mine")
    for folder, message in (("", "needs the name of a folder"), (tmp_path / "file", "is a file")):
        run = cli("optimum", *OPTIONS, "--coq", folder)
        assert run.code == 2
        assert message in " ".join(run.err.split())


@pytest.mark.parametrize(
    ("m", "reason"),
    [
        (",".join(["1/500,1/400"] * 501), "1,002 runs of equal neighbours"),
        (f"2/3,2/3,1/{7**3600},1/{11**3600}", "common denominator of m and w"),
        (f"900x1/3,1/{7**2000}", "adding up the nodes' m and w"),
    ],
    ids=["runs", "digits", "steps"],
)
def test_a_cluster_that_coq_cannot_take_is_refused_before_the_search(cli, tmp_path, monkeypatch, m, reason):
    monkeypatch.setattr("hetcdc_exact.cli._commands.optimum.least_load", None)
    run = cli("optimum", "--m", m, "--coq", tmp_path / "out")
    assert (run.code, contents(tmp_path)) == (2, {})
    assert reason in " ".join(run.err.split())


def test_evidence_with_no_checker_in_coq_is_refused(tmp_path):
    least = least_load(*EXAMPLE)
    allocation, w, lower, upper = least._evidence
    for side, evidence in (("upper", (lower, ClosedForm("trivial"))), ("lower", (ChainBound, upper))):
        with pytest.raises(LimitError, match=f"no checker for the {side} bound's method"):
            export(tmp_path / "out", replace(least, _evidence=(allocation, w, *evidence)))
    assert not contents(tmp_path)


@pytest.mark.parametrize(("side", "limit"), [("upper", 10**5), ("lower", 2 * 10**6)])
def test_a_replay_that_would_take_too_long_is_refused(cli, tmp_path, monkeypatch, side, limit):
    monkeypatch.setattr(terms, "MAX_STEPS", limit)
    run = cli("optimum", *OPTIONS, "--coq", tmp_path / "out", "--certificate", tmp_path / "least.json")
    assert (run.code, run.out, contents(tmp_path)) == (2, "", {})
    assert f"the {side} bound takes the replay to" in " ".join(run.err.split())


def small_clusters(count):
    """Clusters of up to six nodes, in no order, with idle nodes, equal ones and long decimals among them."""
    rng = random.Random(17)
    while count:
        unit, K = rng.choice([4, 12, 100, 10**17]), rng.randint(2, 6)
        m = [F(rng.randrange(unit), unit) for _ in range(K)]
        shares = [rng.randrange(4) for _ in m]
        if sum(m) > 1 and any(shares):
            count -= 1
            yield m, rng.choice(["even", "computation", "shuffle", [F(x, sum(shares)) for x in shares]])


def test_small_clusters_are_not_refused():
    for m, w in small_clusters(12):
        assert f"K : Z := {len(m)}." in modules(least_load(m, w))["Result"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, make):
    """A project that the docs' script has built. Writing another into it leaves the library built."""
    path = tmp_path_factory.mktemp("least load")
    export(path / "least", least_load(*EXAMPLE))
    status, output = check_by_hand(path, "optimum-coq.md")
    assert (status, axioms(output)) == (0, AXIOMS), output
    assert proved(output) == {"L_star_at_least", "L_star_at_most", "a_scheme_attains"}
    for name in ("Makefile", "_CoqProject"):
        shutil.copy(path / "least" / name, path / "clean")
    status, output = make(path / "clean", "reuse")
    assert (status, axioms(output)) == (0, AXIOMS), output
    return path / "clean"


@pytest.mark.slow
@pytest.mark.parametrize(("m", "w"), README_ROWS)
def test_coq_proves_each_row_of_the_readme(folder, make, m, w):
    least = least_load(m, w)
    bounds = " to ".join(map(str, dict.fromkeys([least.lower, least.upper])))
    assert re.search(
        rf"\| `{m}` \| `{w}` \|.*\| {bounds} \|", (Path(__file__).parents[2] / "README.md").read_text()
    )
    export(folder, least)
    assert make(folder, "ResultProof.vo") == (0, "")


@pytest.mark.slow
def test_coq_proves_the_witness_of_ten_thousand_nodes(folder, make):
    least = least_load(WITNESS, "computation")
    assert computation_aware_load(WITNESS) > F(261, 100) * least.upper
    export(folder, least)
    assert make(folder, "ResultProof.vo") == (0, "")


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("side", "place", "by"),
    [("lower", "{} <= L_star", TINY), ("upper", " {}.", -TINY)],
    ids=["lower", "upper"],
)
def test_coq_rejects_a_bound_that_is_off_by_a_hair(folder, make, side, place, by):
    export(folder, least_load(*EXAMPLE))
    false = F(7337, 14280) + by
    edit(folder / "Result.v", place.format("7337 / 14280"), place.format(str(false).replace("/", " / ")))
    status, output = make(folder, "reuse")
    assert status != 0
    assert f"does not give the {side} bound" in " ".join(output.split())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("Result.v", "then 1 / 5", "then 1 / 4", "Unable to unify"),
        (
            "ResultProof.v",
            "Proof. exact (L_star_le_achievable _ a_scheme_attains). Qed.",
            "Admitted.",
            "is no axiom",
        ),
        ("Result.v", "Definition K ", "Definition more := False.\nDefinition K ", "ResultProof.more"),
    ],
    ids=["another cluster", "admitted", "a further statement"],
)
def test_make_rejects_a_proof_that_is_not_of_the_statement(folder, make, name, old, new, message):
    export(folder, least_load(*EXAMPLE))
    edit(folder / name, old, new)
    status, output = make(folder, "reuse")
    assert status != 0
    assert message in output


def verdicts(folder, make, cases):
    """Run the checkers in one file. A case is a least load, and pairs of a side and a value to check."""
    text = ""
    for n, (least, bounds) in enumerate(cases):
        header, _, data = modules(least)["Evidence"].partition("Definition")
        checks = "; ".join(f"check_{side} nodes {side} {terms.fraction(x)}" for side, x in bounds)
        text += f"Module Case{n}.\nDefinition{data}Eval vm_compute in [{checks}].\nEnd Case{n}.\n"
    (folder / "Cases.v").write_text(header + text)
    status, output = make(folder, "Cases.vo")
    assert status == 0, output
    return [[x == "true" for x in found.split("; ")] for found in re.findall(r"= \[(.*)\]", output)]


@pytest.mark.slow
def test_the_checkers_in_coq_and_in_python_agree_on_every_method(folder, make):
    results = [least_load(m, w) for m, w in [*small_clusters(20), ("1/2,1/3,1/6", "even")]]
    results += [least_load(m, w, budget=0) for m, w in small_clusters(6)]
    results += [least_load("2x29/50,2x13/25,17/25", "2x1/9,2x1/6,4/9"), least_load(*EXAMPLE)]
    results.append(least_load("1/4,1,1/2", "even"))
    # Evidence for two classes also serves unequal nodes, if they have the same mean m or no less.
    *_, states, scheme = least_load("6x1/6,6x1/3", "even")._evidence
    results.append(with_evidence(least_load("3x1/12,3x1/4,6x1/3", "even", budget=0), lower=states))
    results.append(with_evidence(least_load("3x1/6,3x1/5,6x1/3", "even", budget=0), upper=scheme))
    results.append(
        with_evidence(least_load("1/2,1/3,2/3,1/2", "computation"), lower=ClosedForm("closed-form"))
    )
    halves = XorDesign(
        (Pool((0, 1), F(1, 4), F(1, 4), parts=(2, 2)),), {(1,): F(1)}, {}, {((2,), 0): F(3, 4)}
    )
    results.append(with_evidence(least_load("2x1/2", "even"), upper=halves))
    # The lower bound's pools round a number this long, and Coq rounds it in the same way.
    long = [F(1, 5) + F(1, 7**1500), F(1, 3), F(3, 10), F(1, 2), F(2, 5), F(1, 7)]
    results.append(least_load_for_coq(long, "even", budget=PROGRAM_BUDGET, progress=lambda _: None))
    assert results[-1]._evidence[2].pools[0].m.denominator <= 10**24
    methods = {method for x in results for method in (x.lower_method, x.upper_method)}
    assert methods >= {"three states", "two states", "weighted", "weighted, on some nodes", "near uncoded"}
    assert methods >= {"Lemma 1", "XOR", "Theorem 1"}
    cases = [
        (x, [("lower", x.lower), ("upper", x.upper), ("lower", x.upper + TINY), ("upper", x.upper - TINY)])
        for x in results
    ]
    assert verdicts(folder, make, cases) == [[True, True, False, False]] * len(cases)


@pytest.mark.slow
def test_coq_charges_for_inequalities_that_do_not_cancel(folder, make):
    """Taken three times over, the inequalities overdraw the messages' entropy, and prove less."""
    least = least_load("3x2/3", "even")
    steps = {Step("decodes", (1,), (0,), 0): F(9), Step("maps", (0,), (0,), 0, 0): F(6)}
    steps[Step("reduces", (1,), (0,), 0, 0)] = F(1)
    least = with_evidence(least, lower=EntropyBound((Pool((0, 1, 2), F(2, 3), F(1, 3)),), steps, (F(1),)))
    assert 0 < least.lower < F(1, 6)
    bounds = [("lower", least.lower), ("lower", least.lower + TINY)]
    assert verdicts(folder, make, [(least, bounds)]) == [[True, False]]
