"""Cluster files as people save them, and fuzzing of every parser."""

import json
from contextlib import suppress
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hetcdc_exact import InputError, LimitError, allocate
from hetcdc_exact._support.files import atomic_writer, read_text, write_atomically
from hetcdc_exact.cli.readers import parse_cluster, read_cluster
from hetcdc_exact.rational import parse_list, to_fraction

CLEAN = "name,m,w\na,0.25,0.125\nb,0.8,7/8\n"
EXPECTED = ((F(1, 4), F(4, 5)), (F(1, 8), F(7, 8)), ("a", "b"))


def parse(text):
    return parse_cluster(text.encode(), "file")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"])
def test_encodings(encoding):
    assert parse_cluster(CLEAN.replace("\n", "\r\n").encode(encoding), "file") == EXPECTED


def test_a_legacy_code_page_is_read_with_a_warning(capsys):
    assert parse_cluster("name,m\nZürich,1/2\n".encode("cp1252"), "file").names == ("Zürich",)
    assert "not UTF-8" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('[{"name": "表計算", "m": 0.5}, {"name": "b", "m": 0.5}]', "cp932"),
        ('{"names": ["ソ", "能"], "m": [0.5, 0.5]}', "cp932"),
        ('{"names": ["許功蓋", "b"], "m": [0.5, 0.5]}', "big5"),
        ("name|m\nポンプ|1/2\nb|1/2\n", "cp932"),
    ],
)
def test_a_code_page_that_breaks_the_syntax_is_named(text, encoding):
    assert parse(text).m == (F(1, 2), F(1, 2))
    with pytest.raises(InputError, match=r"not UTF-8.*cp932.*Big5"):
        parse_cluster(text.encode(encoding), "file")


def test_a_nul_is_named_wherever_it_stands():
    for data in (CLEAN.encode(), CLEAN.encode() + b"\n"):
        for place in range(len(data) + 1):
            for nuls in (b"\0", b"\0" * 512):
                line = data.count(b"\n", 0, place) + 1
                with pytest.raises(InputError, match=f"line {line}: read as UTF-8, it holds a NUL"):
                    parse_cluster(data[:place] + nuls + data[place:], "file")


def test_rows_that_were_added_in_utf_16_are_refused():
    with pytest.raises(InputError, match=r"line 2: .*mixes two encodings"):
        parse_cluster(b"name,m\r\n" + "a,1/2\r\nb,1/2\r\n".encode("utf-16-le"), "file")


@pytest.mark.parametrize(
    "text",
    [
        "name;m;w\na;0,25;0,125\nb;0,8;7/8",
        "sep=;\nname;m;w\na;0,25;0,125\nb;0,8;7/8",
        'name,m,w\na,"0,25","0,125"\nb,"0,8",7/8',
        "Cluster of May, 2026,,\n\nName, M, W\n,,\na, 25%, 12.5%\n\nb, 80%, 7/8\n,,\n",
        "name\tm_k\tw_k\t\ra\t1/4\t1/8\t\rb\t4/5\t7/8\t\r",
        "name  m    w\na     1/4  1/8\nb     4/5  7/8\n",
        "```\n| name | m | w |\n| --- | ---: | --- |\n| a | 1/4 | 1/8 |\n| b | 4/5 | 7/8 |\n```\n",
        "# a comment\nw,name,m\n1/8,a,1/4\n# another\nw,name,m\n7/8,b,4/5\n1,Total,1.05\n",
        ',name,m (%),w\n0,a,25,\'1/8\n1,b,80,"=""7/8"""\n',
        "name,a,b\nm,1/4,4/5\nw,0 1/8,=7/8\n",
        '{"m": [0.25, 8e-1], "w": ["1/8", "7/8"], "names": ["a", "b"]}',
        '{"M": "1/4,4/5", "W": "1/8,7/8", "name": ["a", "b"], "load": "0"}',
        '{"nodes": [{"name": "a", "m": 0.25, "w": 0.125}, {"name": "b", "m": 0.8, "w": "7/8"}]}',
        '{"name": "a", "m": 0.25, "w": 0.125}\n{"name": "b", "m": 0.8, "w": "7/8"}\n',
        '{"m": {"a": 0.25, "b": 0.8}, "w": {"b": "7/8", "a": "1/8"}}',
        "// typed\n{m: [1/4, 80%,], 'w': [1/8, 7 / 8], /* two */ “names”: ['a', 'b'], // end\n}",
    ],
    ids=range(16),
)
def test_the_same_cluster_in_another_form(text, capsys):
    assert parse(text) == EXPECTED
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("text", ["m\n0,25\n0,8", "0,25\n0,8\n", "1/4, 4/5", "[0.25, 4/5]", "m = [1/4, 4/5]"])
def test_only_m(text):
    assert parse(text) == (EXPECTED[0], None, None)


@pytest.mark.parametrize("text", ["m,w\n1/2,Shuffle\n2/3,", '{"m": [0.5, 0.6], "w": "shuffle-aware"}'])
def test_a_named_assignment(text):
    assert parse(text).w == "shuffle"


@pytest.mark.parametrize("text", ["m,weight\n1/2,1\n1/2,0", '{"m": [0.5, 0.5], "weight": [1, 0]}'])
def test_a_column_that_is_not_read_is_named(text, capsys):
    assert parse(text).w is None
    assert "ignoring 'weight'" in capsys.readouterr().err


@pytest.mark.parametrize(
    "cell", ["5-Jan", "01.05.2026", "1/5/2026", "2026-01-05 00:00:00", "Jan-05", "01. Mai", "1月5日", "46027"]
)
def test_a_date_is_refused_as_one(cell):
    with pytest.raises(
        InputError, match=r"line 3: m of node 2.*looks like a date.*format the column as text"
    ):
        parse(f"name;m\na;1/2\nb;{cell}\n")


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "is empty"),
        ("m,w\n", "no nodes"),
        ("1/2,1/2\n1/2,1/2", "no column named m"),
        ("m,M\n1/2,1/2", "m twice"),
        ("m,w\n0,5,0,5\n", "line 2 has more cells"),
        ("m,w\n1/2,1\n1/2\n", "line 3: w of node 2 is empty"),
        ("m\n1/2\n#REF!\n1/2", "'#REF!' is not a number"),
        ('m,name\n1/2,"a\n2/3,b\n2/3,c\n', "quotation mark"),
        ('name,m\n"a,1/2\n"b,2/3\nc,2/3\n', "quotation mark"),
        ("PK\x03\x04", "save the sheet as CSV"),
        ('{"m": [0.5, 0.5]', "line 1.*not valid JSON"),
        ('{"m": [0.5], "m": [0.6]}', "'m' twice"),
        ('{"m": [0.5, true]}', "node 2: True"),
        ('{"m": [0.5, NaN]}', "not a finite"),
        ('{"m": 0.5, "w": {}}', "w must be a list"),
        ('{"m": [0.5, 0.5], "names": ["a"]}', "2 nodes but 1 names"),
        ('[{"m": 0.5}, {"name": "b"}]', "m of node 2 is missing"),
        ('{"format": "hetcdc-schedule/1"}', 'has no "m"'),
    ],
)
def test_a_bad_file_names_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "[" * 100_000 + "]" * 100_000,
        '{"m": [1e999999999]}',
        f'{{"m": [{"7" * 20_000}]}}',
        "m\n" + "0\n" * 100_001,
        "m\n" + "7" * 200_000,
    ],
    ids=["depth", "exponent", "integer", "rows", "cell"],
)
def test_a_file_past_a_limit(text):
    with pytest.raises(LimitError, match="limit"):
        parse(text)


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "large").write_bytes(b"0" * 11)
    with pytest.raises(LimitError, match="limit"):
        read_text(tmp_path / "large", limit=10)
    for path in (tmp_path, tmp_path / "missing", "a\0b"):
        with pytest.raises(InputError, match="cannot read"):
            read_cluster(path)


def test_a_failed_write_loses_nothing(tmp_path):
    path = tmp_path / "result"
    write_atomically(path, "old")
    with pytest.raises(KeyboardInterrupt), atomic_writer(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
    with pytest.raises(InputError, match="cannot write"):
        write_atomically(tmp_path / "missing" / "result", "")


PIECES = [
    *"0123456789/.,;%xeE-+ \t\n\r\"'[]{}:|#=mw½²٣\0\ufeff\\",
    "1/2",
    "0.5",
    "m,w\n",
    "name",
    '"m"',
    '"w"',
    "//",
    "/*",
]
TEXT = st.text() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from(["1/2", "", "even", "2x1/2", 0]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["m", "w", "name", "nodes", "M"]), inner)
    ),
    max_leaves=8,
).map(json.dumps)
EDITED = st.builds(
    lambda at, cut, new: CLEAN[:at] + new + CLEAN[at + cut :], st.integers(0, 35), st.integers(0, 4), TEXT
)
FUZZ = settings(max_examples=5 * settings().max_examples)


@FUZZ
@given(TEXT | st.floats() | st.decimals() | st.complex_numbers())
def test_fuzz_numbers(value):
    with suppress(InputError):
        number = to_fraction(value)
        assert type(number) is F
        with suppress(ValueError):
            assert number == F(str(value))


@FUZZ
@given(TEXT)
def test_fuzz_lists(text):
    with suppress(InputError):
        assert sum(allocate(parse_list(text)).batch_sizes) == 1


@FUZZ
@given(st.binary() | st.builds(str.encode, TEXT | JSON | EDITED, st.sampled_from(["utf-8", "utf-16"])))
def test_fuzz_files(data):
    with suppress(InputError):
        m, _, names = parse_cluster(data, "file")
        assert all(type(m_k) is F for m_k in m) and (names is None or len(names) == len(m))
