"""``hetcdc load``: the communication load, and how good it is."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated

import typer

from hetcdc_exact._numbers.text import decimal_text, short_text
from hetcdc_exact._support.limits import DEFAULT_BUDGET, MAX_VECTOR_DIGITS, check_size
from hetcdc_exact.assignment import function_assignment, weights
from hetcdc_exact.bounds import LowerBound, certified_lower_bound
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._interval import LEMMA_1, outwards
from hetcdc_exact.cli._nodes import MOST_ROWS, counted, equal_runs, node_ranges
from hetcdc_exact.cli._options import Lemma1BudgetOption
from hetcdc_exact.cli._report import Formula, Output, Rounded, Style, Table, TableCell
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.enumeration import LoadBreakdown, enumerate_load
from hetcdc_exact.load import communication_load, homogeneous_optimum, uncoded_load
from hetcdc_exact.rational import to_integer

EXAMPLES = (
    "hetcdc load --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24",
    "hetcdc load --m 6x1/6,6x1/3 --w shuffle --digits 30",
    "hetcdc load --m 0.6,2/3,11/15 --w computation --breakdown",
    "hetcdc load --capacity 4x16,2x48 --replication 3 --w computation",
    "hetcdc load cluster.csv --json",
)
_COLUMNS = (
    "A node maps the share m of the files, and reduces the share w of the functions. It first takes the "
    "share l of the files as its own. A HighCL node has room left, and also maps the share P of the other "
    "nodes' own files. A LowCL node has none."
)
_PADDING = (
    "The unicast and coded rows add up to the load. The parts of an XOR are padded with zeros to one length. "
    "The last row is the load that would be saved if each XOR's parts were equally long."
)
_Quantity = tuple[str, str, Rounded]
"""A result's JSON key, its label, and its value."""


def command(
    config: ClusterInput,
    style: Style,
    breakdown: Annotated[
        bool, typer.Option("--breakdown", help="Also show how much each node sends, and who receives it.")
    ] = False,
    budget: Lemma1BudgetOption = str(DEFAULT_BUDGET),
) -> Output:
    """Compute the exact load of the paper's scheme on your cluster.

    The load is the traffic between mapping and reducing, as a share of all intermediate values. If the values
    take 100 GB and the load is 0.25, the nodes send 25 GB. It comes from the paper's Theorem 1.

    Three numbers are shown for comparison: a bound that no scheme goes below (the paper's Lemma 1), the load
    with no coding, and the least load of equal nodes with the same average m. To learn how low any scheme
    could go on your cluster, run `hetcdc optimum`.
    """
    allocation, w = config.allocation, config.w
    steps = to_integer(budget, "--budget")
    shares = _listed_shares(config) if style.format in ("json", "csv") else ()
    parts = enumerate_load(allocation, w) if breakdown else None
    K = len(config.m)
    result = _Result(
        config,
        communication_load(allocation, w),
        certified_lower_bound(allocation, w, budget=steps),
        uncoded_load(allocation, w),
        homogeneous_optimum(K, allocation.total / K),
        parts,
    )
    failed = parts is not None and parts.load != result.load
    if failed:
        tell("error: the messages do not add up to Theorem 1's load; please report this input as a bug")
    if shares and not result.bound.exact:
        tell(f"warning: {_interval(result.bound, style.digits)}")
    if style.format == "json":
        return Output(result.data(shares), failed=failed)
    if style.format == "csv":
        return Output({}, csv=result.long_table(shares), failed=failed)
    return Output({}, result.blocks(style), failed=failed)


def _listed_shares(config: ClusterInput) -> tuple[Fraction, ...]:
    """Return w for the formats that list every node, unless one of the lists would be too long."""
    allocation = config.allocation
    shares = function_assignment(allocation, config.w)
    for name, vector in (("w", shares), ("m", allocation.m), ("P", allocation.surplus_ratios)):
        bits = sum(x.numerator.bit_length() + x.denominator.bit_length() for x in vector)
        check_size(bits, f"listing {name} for every node", limit=MAX_VECTOR_DIGITS)
    return shares


@dataclass(frozen=True)
class _Result:
    config: ClusterInput
    load: Fraction
    bound: LowerBound
    uncoded: Fraction
    homogeneous: Fraction
    parts: LoadBreakdown | None

    def quantities(self) -> list[_Quantity]:
        rows = [("load", "load (Theorem 1)", Rounded(self.load))]
        low, high = outwards(self.bound.value, self.bound.upper)
        if self.bound.exact:
            rows += [("lower_bound", LEMMA_1, low)]
        else:
            rows += [("lower_bound", "Lemma 1, at least", low)]
            rows += [("lower_bound_upper", "Lemma 1, at most", high)]
        rows += [
            ("uncoded_load", "uncoded load", Rounded(self.uncoded)),
            ("homogeneous_optimum", "homogeneous optimum", Rounded(self.homogeneous)),
        ]
        return rows

    def breakdown(self) -> list[_Quantity]:
        if not (parts := self.parts):
            return []
        return [
            ("enumerated_load", f"all {counted(parts.messages, 'message')}", Rounded(parts.load)),
            ("unicast", "unicast, to LowCL nodes", Rounded(parts.unicast)),
            ("coded", "coded, to HighCL nodes", Rounded(parts.coded)),
            ("padding", "zeros padded", Rounded(parts.padding)),
            ("wasted", "load lost to padding", Rounded(parts.wasted)),
        ]

    def data(self, shares: tuple[Fraction, ...]) -> dict[str, object]:
        allocation = self.config.allocation
        data: dict[str, object] = {"m": allocation.m, "w": shares, "assignment": self.config.assignment}
        data["names"] = self.config.names
        for key, _, number in self.quantities():
            data |= {key: number.value, f"{key}_decimal": number}
        data |= {
            "lower_bound_exact": self.bound.exact,
            "lower_bound_upper": self.bound.upper,
            "lower_bound_nodes": [k + 1 for k in self.bound.nodes],
            "batch_sizes": allocation.batch_sizes,
            "surplus_ratios": allocation.surplus_ratios,
            "low_nodes": [k + 1 for k in allocation.low_nodes],
            "high_nodes": [k + 1 for k in allocation.high_nodes],
            "r": allocation.r,
            "xi": allocation.xi,
        }
        if parts := self.parts:
            data["breakdown"] = {key: number.value for key, _, number in self.breakdown()} | {
                "messages": parts.messages,
                "by_sender": parts.by_sender,
                "by_receivers": (
                    {"nodes": [k + 1 for k in nodes], "load": load}
                    for nodes, load in parts.by_receivers.items()
                ),
            }
        return data

    def long_table(self, shares: tuple[Fraction, ...]) -> Table:
        allocation = self.config.allocation
        names = self.config.names or ("",) * len(shares)
        totals = self.quantities() + self.breakdown()
        rows: list[list[TableCell]] = [[key, None, None, number.value, number] for key, _, number in totals]
        vectors = {"m": allocation.m, "w": shares}
        vectors |= {"batch_size": allocation.batch_sizes, "surplus_ratio": allocation.surplus_ratios}
        vectors |= {"sent": self.parts.by_sender} if self.parts else {}
        for key, vector in vectors.items():
            rows += ([key, k + 1, names[k], value, Rounded(value)] for k, value in enumerate(vector))
        for nodes, load in self.parts.by_receivers.items() if self.parts else ():
            rows.append(["received", " ".join(str(k + 1) for k in nodes), None, load, Rounded(load)])
        return Table(["quantity", "node", "name", "exact", "decimal"], rows)

    def meaning(self, digits: int) -> list[str]:
        """Return the paragraphs that say what the table of loads means."""
        bound = self.bound
        rows = (
            f"The paper's scheme sends about {decimal_text(100 * self.load, 1)}% of all intermediate values. "
            "The uncoded load is what it would send with no XORs. The homogeneous optimum is the least load "
            "of equal nodes with the same sum of m, and with even w."
        )
        if self.load == bound.value:
            verdict = "The load meets Lemma 1's bound: no scheme does better for this m and w."
        else:
            factor = decimal_text(self.load / bound.value, 3, rounding="up")
            verdict = (
                f"The load is at most {factor} times that of any scheme for this m and w. That factor comes "
                "from Lemma 1's bound, which is often far too low. `hetcdc optimum` finds the least load of "
                "any scheme, or narrows it down."
            )
        if bound.exact:
            nodes = f"{'node' if len(bound.nodes) == 1 else 'nodes'} {node_ranges(bound.nodes)}"
            source = f"Lemma 1's bound counts the values that must be sent to {nodes}."
        else:
            source = f"Not exact: {_interval(bound, digits)}"
        return [rows, f"{verdict}\n{source}"]

    def blocks(self, style: Style) -> list[Table | str]:
        allocation = self.config.allocation
        blocks: list[Table | str] = [
            f"{counted(len(allocation.m), 'node')}, sum of m = {short_text(allocation.total, 60)}, "
            f"{self.config.assignment} function assignment",
            *_node_table(self.config),
            _numbers("quantity", [(label, number) for _, label, number in self.quantities()]),
        ]
        blocks += self.meaning(style.digits)
        if parts := self.parts:
            blocks.append(_numbers("messages", [(label, number) for _, label, number in self.breakdown()]))
            blocks.append(_PADDING)
            senders = [(str(k + 1), Rounded(load)) for k, load in enumerate(parts.by_sender)]
            receivers = [(node_ranges(nodes, most=20), Rounded(x)) for nodes, x in parts.by_receivers.items()]
            for heading, rows in (("sender", senders), ("receivers", receivers)):
                blocks += [_numbers(heading, rows[:MOST_ROWS]), *_left_out(len(rows) - MOST_ROWS, "row")]
        return blocks


def _numbers(heading: str, rows: list[tuple[str, Rounded]]) -> Table:
    return Table([heading, "exact", "decimal"], [[label, number.value, number] for label, number in rows])


def _left_out(count: int, noun: str) -> list[str]:
    return [f"... and {counted(count, 'more ' + noun)}; --json and --csv list them all."] if count > 0 else []


def _node_table(config: ClusterInput) -> list[Table | str]:
    allocation, names = config.allocation, config.names
    shares = weights(allocation, config.w)
    K = len(config.m)
    keys = list(zip(config.m, shares.ratios, names or [None] * K, strict=True))
    runs = equal_runs(keys) if K > 8 else [range(k, k + 1) for k in range(K)]
    shown = runs if len(runs) <= MOST_ROWS else runs[:10]
    rows: list[list[TableCell]] = []
    for run in shown:
        m, l = config.m[run[0]], allocation.batch_sizes[run[0]]
        values = [m, shares.share(run[0]), l, (m - l) / (1 - l)]
        cells = [value if value.denominator < 10**8 else Rounded(value) for value in values]
        rows.append(
            [node_ranges(run), *([names[run[0]]] if names else []), *cells, "HighCL" if m > l else "LowCL"]
        )
    symbols = [Formula(letter, f"{letter}_k") for letter in "mwlP"]
    table = Table(["node", *(["name"] if names else []), *symbols, "class"], rows)
    blocks: list[Table | str] = [table, *_left_out(K - shown[-1].stop, "node")]
    if any(isinstance(cell, Rounded) for row in rows for cell in row):
        blocks.append("The decimals above are rounded; --json and --csv give exact values.")
    return [*blocks, _COLUMNS]


def _interval(bound: LowerBound, digits: int) -> str:
    low = decimal_text(bound.value, digits, rounding="down")
    high = decimal_text(bound.upper, digits, rounding="up")
    return (
        f"the work budget ran out, so Lemma 1's bound is only certified to lie from {low} to {high}. "
        "No scheme goes below the lower end. A larger --budget may close the gap."
    )
