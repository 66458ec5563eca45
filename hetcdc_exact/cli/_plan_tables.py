"""A plan's nodes and messages, as tables and as JSON."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

from hetcdc_exact._numbers.text import short_text
from hetcdc_exact._schemes.by_name import PAPER
from hetcdc_exact._schemes.shared.construction import joined
from hetcdc_exact._schemes.shared.design import MAX_ENTRIES
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._nodes import MOST_ROWS, counted, equal_runs, node_ranges
from hetcdc_exact.cli._report import Rounded, Table, TableCell
from hetcdc_exact.errors import LimitError
from hetcdc_exact.schedule import Part, Plan

_MOST_SPANS = 6
"""The ranges in one cell of a table, which fill about two lines of it."""


def listed_data(result: Plan) -> dict[str, object]:
    _require_few(result)
    data: dict[str, object] = {}
    data["nodes"] = (
        {
            "maps": [_ends(files) for files in result.maps(k)],
            "reduces": [_ends(functions) for functions in _reduced(result, k)],
        }
        for k in range(1, len(result.m) + 1)
    )
    data["messages"] = (
        {
            "sender": message.sender,
            "parts": [
                {
                    "receiver": part.receiver,
                    "functions": _ends(part.functions),
                    "files": _ends(part.files),
                }
                | ({"span": _ends(part.span)} if part.span else {})
                for part in message.parts
            ],
        }
        for message in result.transmissions()
    )
    return data


def parts_table(result: Plan) -> Table:
    _require_few(result)
    columns = ["message", "sender", "receiver", "first_function", "last_function", "first_file", "last_file"]
    cut = not result.scheme.startswith(PAPER)
    rows: list[list[TableCell]] = [
        [
            i,
            message.sender,
            part.receiver,
            *_ends(part.functions),
            *_ends(part.files),
            *_ends(_span(part)) * cut,
        ]
        for i, message in enumerate(result.transmissions(), 1)
        for part in message.parts
    ]
    return Table(columns + ["first_piece", "last_piece"] * cut, rows)


def node_blocks(config: ClusterInput, result: Plan, listed: bool) -> list[Table | str]:
    K, names = len(result.m), config.names
    traffic = {"sends": result.sent, "receives": result.received}
    keys = list(zip(result.file_counts, result.function_counts, names or [None] * K, strict=True))
    runs = equal_runs(keys) if K > 8 and not listed else [range(k, k + 1) for k in range(K)]
    shown = runs if len(runs) <= MOST_ROWS else runs[:10]
    rows: list[list[TableCell]] = []
    ranges: list[list[TableCell]] = []
    cut_short = shown[-1].stop < K
    for run in shown:
        k = run[0]
        rows.append([node_ranges(run), *([names[k]] if names else []), *keys[k][:2]])
        rows[-1] += (Rounded(max(shares[k] for k in run)) for shares in traffic.values())
        if listed:
            lists = result.maps(k + 1), _reduced(result, k + 1)
            ranges.append([node_ranges(run), *map(_spans, lists)])
            cut_short |= max(map(len, lists)) > _MOST_SPANS
    columns = ["node", *(["name"] if names else []), "files", "functions"]
    for verb, shares in traffic.items():
        alike = all(shares[k] == shares[run[0]] for run in shown for k in run)
        columns.append(verb if alike else f"{verb} at most")
    more = f"... and {counted(left, 'more node')}; " if (left := K - shown[-1].stop) else ""
    whole = "--json lists every node's files and functions." if listed else "--json lists them all."
    tables = [Table(columns, rows), *[Table(["node", "maps", "reduces"], ranges)] * listed]
    return [*tables, *[more + whole] * cut_short]


def message_blocks(result: Plan) -> list[Table | str]:
    messages = list(islice(result.transmissions(), MOST_ROWS + 1))
    cut = not result.scheme.startswith(PAPER)
    rows: list[list[TableCell]] = []
    for i, message in enumerate(messages[:MOST_ROWS], 1):
        heads: list[TableCell] = [i, message.sender, message.length]
        for part in message.parts:
            rows.append([*heads, part.receiver, _spans([part.functions]), _spans([part.files])])
            rows[-1] += [_spans([_span(part)])] * cut
            heads = [None] * 3
    table = Table(["message", "sender", "symbols", "receiver", "functions", "files"] + ["span"] * cut, rows)
    return [
        table,
        *(["... and more messages; --json and --csv list them all."] * (len(messages) > MOST_ROWS)),
    ]


def _require_few(result: Plan) -> None:
    if result.message_count > MAX_ENTRIES:
        raise LimitError(
            f"this plan has {short_text(result.message_count)} messages, and the limit for listing them all "
            f"is {MAX_ENTRIES:,}; plan it with fewer files, or leave out --list"
        )


def _reduced(result: Plan, node: int) -> Sequence[range]:
    functions = result.reduces(node)
    return joined([functions] if isinstance(functions, range) else (range(q, q + 1) for q in functions))


def _span(part: Part) -> range:
    return part.span or range(1, part.length + 1)


def _ends(numbers: range) -> list[Fraction]:
    return [Fraction(numbers.start), Fraction(numbers.stop - 1)]


def _spans(ranges: Sequence[range], most: int = _MOST_SPANS) -> str:
    ends = [dict.fromkeys(map(short_text, _ends(numbers))) for numbers in ranges[:most] if numbers]
    return ", ".join(["-".join(pair) for pair in ends] + ["..."] * (len(ranges) > most)) or "none"
