"""``--placement``: its files as people save them, and what ``optimum``, ``plan`` and ``check`` say of it."""

import json
from fractions import Fraction as F

import pytest

from hetcdc_exact._placement import copies, model
from hetcdc_exact.schedule import plan, read_schedule, schedule_to_dict

CLEAN = "file,node\n3,2\n1,1\n1,2\n2,3\n2,1\n3,3\n4,3\n"
NAMED = "file,node\nb.txt,n10\nb.txt,n2\n=1+1,n1\n=1+1,n2\n"


@pytest.fixture
def optimum(cli):
    return lambda text, *flags: cli("optimum", "--placement", "-", *flags, stdin=text)


def said(run):
    return " ".join((run.out + run.err).split())


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        "\ufeff" + CLEAN.replace(",", ";").replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "  "),
        "Where the files are\n\n" + CLEAN.replace("file,node", " File ID , NODE ") + ",\n# the end\n",
        CLEAN.replace("2,3\n", "file,node\n2,3\n"),
        "node,file\n2.0,03\n1.0,01\n2.0,01\n3.0,02\n1.0,02\n3.0,03\n3.0,04\n",
    ],
)
def test_a_table_as_people_save_it(text, cli):
    run = cli("plan", "--placement", "-", "--list", "--json", stdin=text)
    assert [node["maps"] for node in run.json["nodes"]] == [
        [["1", "2"]],
        [["1", "1"], ["3", "3"]],
        [["2", "4"]],
    ]
    assert (run.json["load"], run.json["file_names"], run.err) == ("7/24", None, "")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1,1 1,2 1,1", "line 4: the copy of the file '1' on the node '1' is given again"),
        ("1,0 1,1", "line 2: the node '0' is not allowed"),
        ("0,1 1,2", "the file '0' is not allowed"),
        ("1,1 1,3", "there is no node 2. For a node that maps no file, add a row"),
        ("1,1 3,2", "there is no file 2"),
        ("1,1 01,2", "line 3: the file '01' and the file '1' are the same number"),
        ("1,1 2,2 3,1.0", "the node '1.0' and the node '1' are the same number"),
        ("1,1 1,2.5", "not one whole number"),
        ("1,1 1,-2", "not one whole number"),
        ("1,1 1E+05,2", "not one whole number"),
        ("1,a 2,A", "case or spaces"),
        ("1,n\u00a01 2,n1", "case or spaces"),
        ("x,1 X,2", "case or spaces"),
        ("1,a 2,a.", "a final point"),
        ("1,n1 2,n01", "leading zeros"),
        ("1,1 1,b", "line 3: the node 'b' is a name, and the node '1' is not"),
        ("a,1 2,2", "line 3: the file '2' is a number"),
        ("1,a 1,02-Jan", "looks like a date"),
        ("01.05.2026,a b,c", "looks like a date"),
        ("1,a 1,#REF!", "missing value"),
        ("1,a 1,NaN", "missing value"),
        ("1,1 ,2", "line 3 lacks its file or its node"),
        ("1,1 2", "line 3 lacks its file or its node"),
        ("1,1,2", "more cells"),
        ('1,"1,2" 2,1', "several nodes"),
        ("1,a\u00a0b 2,b\u00a0c", "several nodes"),
        ("a,1 #b,2", "may be a comment"),
        ('"a,1 b,2 c",1', "quotation mark"),
        ("1,1 1,2 -,2", "is said to map no file"),
        ("1,1 2,1", "one node"),
        ("", "no files"),
    ],
)
def test_what_is_in_doubt_gets_a_word(rows, words, optimum):
    run = optimum("file,node\n" + rows.replace(" ", "\n"))
    assert run.code == 2 and words in run.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,1\n1,2\n", "no header"),
        ("file,file name,node\n1,a,1\n", "gives the file twice"),
        ('{"m": [1, 1]}', "no schedule"),
        ("", "is empty"),
    ],
)
def test_what_is_no_placement(text, words, optimum):
    run = optimum(text)
    assert run.code == 2 and words in run.err


def test_names_that_only_resemble_dates_or_comments(optimum):
    run = optimum("file,node\n//host/a,mars-1\npart-0001,node 2\nv1.2,10.0.0.1\nb,node 1\n", "--json")
    assert run.json["names"] == ["10.0.0.1", "mars-1", "node 1", "node 2"] and run.json["files"] == "4"


def test_what_is_not_read_gets_a_warning(optimum):
    run = optimum("5,1,9\nfile,node,size\n1,é,4\n1,b,4\n".encode("cp1252"), "--json")
    assert run.json["names"] == ["b", "é"]
    assert all(words in run.err for words in ("Windows-1252", "ignoring line 1,", "ignoring 'size'"))


def test_a_name_in_two_encodings_is_one_node(optimum):
    run = optimum("file,node\n1,é\n1,b\n".encode() + "2,é\n".encode("cp1252"), "--json")
    assert run.json["names"] == ["b", "é"]


def test_a_node_with_no_file(optimum):
    run = optimum("file,node\n1,1\n1,3\n-,2\n", "--json")
    assert (run.json["m"], run.json["lower"], run.json["upper"]) == (["1", "0", "1"], "1/3", "1/3")


@pytest.mark.parametrize(
    ("limit", "most"), [("MAX_PLACED_FILES", 4), ("MAX_COPIES", 7), ("MAX_PLACED_NODES", 3)]
)
def test_the_limits(limit, most, optimum, monkeypatch):
    for allowed in (most, most - 1):
        for module in (model, copies):
            monkeypatch.setattr(module, limit, allowed, raising=False)
        assert ("the limit for a placement" in optimum(CLEAN).err) == (allowed < most)


def test_names_are_shown_with_their_numbers(cli):
    def run(*flags):
        return cli("plan", "--placement", "-", *flags, stdin=NAMED)

    data = run("--json", "--w", "n10=1/2, n1=0, n2=1/2").json
    assert (data["names"], data["file_names"]) == (["n1", "n2", "n10"], ["b.txt", "=1+1"])
    assert data["w"] == ["0", "1/2", "1/2"] and data["given_placement"] and data["ideal_load"] is None
    assert "3 n10" in said(run()) and "1 b.txt 2 =1+1" in said(run())
    assert "file,,b.txt,1," in run("--csv").out and "first names them" in run("--csv", "--list").err
    assert "'n1', 'n2', 'n10'; as they first appear, 'n10', 'n2', 'n1'" in run("--w", "1/2,1/2,0").err
    assert run("--w", "3x1/3").code == 0


def test_a_plan_is_written_run_and_drawn(cli, tmp_path):
    schedule, figure = tmp_path / "s.json", tmp_path / "p.svg"
    flags = "-o", schedule, "--run", "--functions", 6, "--pieces", 1, "--figure", figure
    run = cli("plan", "--placement", "-", *flags, stdin=CLEAN)
    assert "no scheme sends less with this placement" in said(run) and "every result matches" in said(run)
    assert [node.maps for node in read_schedule(schedule).nodes] == [(1, 2), (1, 3), (2, 3, 4)]
    assert cli("check", schedule, "--json").json["load"] == "7/24" and figure.stat().st_size


@pytest.mark.parametrize(
    ("command", "flags", "words"),
    [
        ("optimum", ["--m", "2x1/2"], "--m cannot go"),
        ("optimum", ["--capacity", "1,2"], "--capacity cannot go"),
        ("optimum", ["--replication", "2"], "--replication cannot go"),
        ("optimum", ["cluster.csv"], "a cluster file cannot go"),
        ("optimum", ["--coq", "proof"], "--coq cannot prove"),
        ("optimum", ["--w", "best"], "chooses the placement"),
        ("optimum", ["--certificate", "copies.json"], "would overwrite the placement"),
        ("optimum", ["-o", "copies.json"], "would overwrite the placement"),
        ("plan", ["-o", "copies.json"], "would overwrite the placement"),
        ("plan", ["--files", "4"], "--files cannot go"),
        ("plan", ["--scheme", "xu-tao"], "places the files itself"),
    ],
)
def test_flags_that_contradict_a_placement(command, flags, words, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "copies.json").write_text(CLEAN)
    run = cli(command, "--placement", "copies.json", *flags)
    assert run.code == 2 and words in run.err
    assert [path.read_text() for path in tmp_path.iterdir()] == [CLEAN]


def test_a_certificate_is_for_its_placement_only(cli, optimum, tmp_path):
    certificate = tmp_path / "least.json"
    optimum(CLEAN, "--certificate", certificate)
    assert "They are for this placement only" in cli("check", certificate).out
    data = cli("check", certificate, "--json").json
    assert (data["valid"], data["given_placement"], data["lower"]) == (True, True, "7/24")
    for_m = cli("check", certificate, "--m", ",".join(data["m"]))
    assert for_m.code == 1 and "no bound for m alone" in said(for_m)
    certificate.write_text(certificate.read_text().replace('"1 2": 1', '"1 2": 2'))
    assert cli("check", certificate).code == 1


def as_text(built, **changes):
    return json.dumps(schedule_to_dict(built.to_schedule()) | changes)


def test_where_a_schedule_loses(optimum):
    paper = as_text(plan("3x2/3"))
    losses = {
        key: (F(x["lower"]), F(x["upper"])) for key, x in optimum(paper, "--json").json["schedule"].items()
    }
    assert losses["load"] == (F(1, 4), F(1, 4)) and losses["any_placement"] == (F(1, 6), F(1, 6))
    assert losses["delivery_loss"][0] + losses["placement_loss"][1] == F(1, 12)
    assert "schedule_delivery_loss_lower" in optimum(paper, "--csv").out
    best = said(optimum(as_text(plan("3x2/3", scheme="best"))))
    assert "The delivery is optimal" in best and "The placement is optimal" in best and "More is" not in best


def test_no_word_is_stronger_than_the_intervals(optimum):
    words = said(optimum(as_text(plan(placement=[[1, 2, 3]] * 3 + [[1, 4], [2, 4], [3, 4]]))))
    assert "do not show whether other messages" in words and "delivery is optimal" not in words
    assert "More is lost" not in words


def test_a_schedule_that_cannot_be_compared(optimum):
    built = plan("3x2/3")
    for run, words in [
        (optimum(as_text(built, messages=[]), "--json"), "not valid"),
        (optimum(as_text(built), "--json", "--w", "1,0,0"), "another assignment"),
    ]:
        assert run.json["schedule"] is None and words in run.json["notes"][-1]
    assert "so give w" in optimum(as_text(built, functions=4)).err
    assert "no node maps file 13" in optimum(as_text(built, files=13)).err
