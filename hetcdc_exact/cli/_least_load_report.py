"""The reports on a least load, and on a certificate of it."""

from collections.abc import Iterator
from fractions import Fraction

from hetcdc_exact._least_load.certificate import Confirmation, confirm, stated_w
from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact._numbers.text import decimal_text, scientific_text
from hetcdc_exact.assignment import BEST, weights
from hetcdc_exact.cli._best_w_report import busiest_data, paper_at_its_best, reducer_blocks, reducer_rows
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._interval import outwards
from hetcdc_exact.cli._nodes import counted, node_ranges
from hetcdc_exact.cli._report import Output, Rounded, Style, Table, TableCell
from hetcdc_exact.cli._streams import tell

_MOST_SETS = 20
_PLACEMENT = "This table says where the scheme that was found puts the files."
_SOME_OF = (
    ' A row such as "2 of (1-6)" spreads its share evenly over all the ways to choose two of those nodes.'
)
_METHODS = 'The words in brackets after "at least" and "at most" name the method that gave each bound.'
_SCHEMES = {
    "closed form": "The upper bound is the closed form (1 - sum of w*m)/r, where r is the sum of m: "
    "each file is on r nodes, and every symbol serves r nodes.",
    "few copies": "The upper bound is the formula for even w and m summing to at most 2: "
    "each file is on one node or two, and a small node shares files only with large ones.",
    "many copies": "The upper bound is the formula for m summing to at least K - 1: "
    "no file is missing from two nodes, and each message goes to all the others.",
    "uncoded": "The upper bound sends each node the values that it lacks, with no coding.",
    "product form": "The upper bound gives each node a factor, and each set of nodes a share of the files "
    "in proportion to the product of its factors; --certificate stores them.",
    "table": "The upper bound has a number of files for every set of nodes; --certificate stores them.",
    "XOR, on nodes in turns": "The upper bound is a scheme for a few classes of node, "
    "whose places the nodes take in turns; --certificate stores it.",
}
"""What to say of an upper bound that has no placement to list."""


def least_load_report(config: ClusterInput, least: LeastLoad, style: Style) -> Output:
    """Report the bounds, and the placement that attains the upper one."""
    if style.format == "json":
        return Output(_data(config, least))
    if style.format == "csv":
        for note in least.notes:
            tell(f"note: {note}")
        return Output({}, csv=_long_table(least))
    return Output({}, list(_blocks(config, least)))


def _bounds(lower: Fraction, upper: Fraction) -> dict[str, Rounded]:
    return dict(zip(("lower", "upper"), outwards(lower, upper), strict=True))


def _quantities(least: LeastLoad) -> dict[str, Rounded]:
    numbers = _bounds(least.lower, least.upper)
    if least.paper_load is not None:
        numbers["paper_load"] = Rounded(least.paper_load)
    return numbers


def with_decimals(numbers: dict[str, Rounded]) -> dict[str, object]:
    return {name: x for key, n in numbers.items() for name, x in ((key, n.value), (f"{key}_decimal", n))}


def _data(config: ClusterInput, least: LeastLoad) -> dict[str, object]:
    placement = least.placement and [{"counts": t, "share": x} for t, x in least.placement.items()]
    return {
        "m": config.m,
        "w": stated_w(config.allocation, least._evidence[1]),
        "assignment": config.assignment,
        "every_w": least.every_w,
        "given_placement": False,
        **({"busiest": busiest_data(least)} if least.every_w else {}),
        "names": config.names,
        "exact": least.exact,
        **with_decimals(_quantities(least)),
        **dict.fromkeys(["paper_load", "paper_load_decimal"] if least.paper_load is None else []),
        "lower_method": least.lower_method,
        "upper_method": least.upper_method,
        "notes": least.notes,
        "classes": [[k + 1 for k in nodes] for nodes in least.classes],
        "parts": least.parts and [[*map(Fraction, parts)] for parts in least.parts],
        "placement": placement,
    }


def _long_table(least: LeastLoad) -> Table:
    rows: list[list[TableCell]] = [[key, None, x.value, x] for key, x in _quantities(least).items()]
    if least.every_w:
        rows += (["w", *row] for row in reducer_rows(least, most=10**6))
    if not least.parts:
        rows += (["placement", _holders(least, t, 10**6), x, Rounded(x)] for t, x in _largest_first(least))
    return Table(["quantity", "nodes", "exact", "decimal"], rows)


def _blocks(config: ClusterInput, least: LeastLoad) -> Iterator[Table | str]:
    yield f"{counted(len(config.m), 'node')}, {config.assignment_text}"
    labels = {
        "lower": f"at least ({least.lower_method})",
        "upper": f"at most ({least.upper_method})",
        "paper_load": "the paper's scheme (Theorem 1)",
    }
    numbers = _quantities(least)
    if least.exact:
        del numbers["upper"]
        labels["lower"], numbers["lower"] = "least of any scheme", Rounded(least.lower)
    paper, subject, remarks = least.paper_load, "The paper's scheme", [agreement(least.lower, least.upper)]
    if least.every_w:
        labels["paper_load"] = "the paper's scheme, with this w"
        remarks.append("The lower bound holds for every w, and the upper one for the w below.")
        if paper := paper_at_its_best(config.allocation):
            labels["optimal"], numbers["optimal"] = "the paper's scheme, with --w optimal", Rounded(paper)
            subject = "With --w optimal, the paper's scheme"
    yield Table(["load", "exact", "decimal"], [[labels[key], x.value, x] for key, x in numbers.items()])
    methods = [] if least.exact else [_METHODS]
    yield "\n".join([*remarks, *least.notes, *_distance(least, paper, subject), *methods])
    if least.every_w:
        yield from reducer_blocks(least)
    if least.placement is None:
        if least.paper_load == least.upper:
            yield "The upper bound is the paper's scheme, whose placement `hetcdc load` shows."
        elif scheme := _SCHEMES.get(least.upper_method):
            yield scheme
    elif least.parts:
        yield (
            "The upper bound is a scheme that treats each node as many small equal ones. --json gives their "
            "number, and which files they map."
        )
    else:
        sets = _largest_first(least)
        rows: list[list[TableCell]] = [[_holders(least, t), x, Rounded(x)] for t, x in sets[:_MOST_SETS]]
        yield Table(["files mapped by exactly", "share", "decimal"], rows)
        if len(sets) > _MOST_SETS:
            yield f"... and {counted(len(sets) - _MOST_SETS, 'more row')}; --json and --csv list them all."
        yield _PLACEMENT + _SOME_OF * any("(" in str(holders) for holders, _, _ in rows)


def agreement(lower: Fraction, upper: Fraction) -> str:
    if lower == upper:
        return "Exact: the two bounds meet."
    if lower <= 0:
        return "Not exact: the least load lies between the two bounds."
    gap = 100 * (upper / lower - 1)
    percent = (decimal_text if gap > Fraction(1, 100) else scientific_text)(gap, 2, rounding="up")
    return f"Not exact: the upper bound is at most {percent}% above the lower one."


def _distance(least: LeastLoad, paper: Fraction | None, subject: str) -> Iterator[str]:
    """Say how far the load ``paper``, of the scheme that ``subject`` names, is from the least."""
    if paper is None or not least.lower:
        return
    if paper == least.lower:
        yield f"{subject} attains the least load."
    elif least.exact:
        yield f"{subject} takes about {decimal_text(paper / least.lower, 3)} times the least load."
    else:
        low = decimal_text(paper / least.upper, 3, rounding="down")
        high = decimal_text(paper / least.lower, 3, rounding="up")
        yield f"{subject} takes from {low} to {high} times the least load."


def _largest_first(least: LeastLoad) -> list[tuple[tuple[int, ...], Fraction]]:
    return sorted((least.placement or {}).items(), key=lambda item: -item[1])


def _holders(least: LeastLoad, counts: tuple[int, ...], most: int = 4) -> str:
    """Describe the sets with these counts, as ``nodes 1, 2`` or ``node 7 + 2 of (1-6)``."""
    taken = [(count, nodes) for count, nodes in zip(counts, least.classes, strict=True) if count]
    whole = sorted(k for count, nodes in taken if count == len(nodes) for k in nodes)
    words = [f"node{'s' * (len(whole) > 1)} {node_ranges(whole, most=3 * most)}"] if whole else []
    words += [
        f"{count:,} of ({node_ranges(nodes, most=most)})" for count, nodes in taken if count < len(nodes)
    ]
    return " + ".join(words)


def certificate_report(document: object, label: str, config: ClusterInput | None = None) -> Output:
    """Check a parsed certificate, and that it is for the cluster of ``config`` if one is given."""
    allocation, w, lower, upper, _, every_w, placement = found = confirm(document, label)
    problems = [*found.problems, *(_mismatches(found, config) if config else ())]
    data: dict[str, object] = {"valid": not problems, "problems": [{"text": text} for text in problems]}
    data |= {"nodes": len(allocation.m), "lower": None, "upper": None, "exact": None, "every_w": None}
    data["given_placement"] = placed = placement is not None
    subject = counted(len(allocation.m), "node")
    if placement:
        subject = f"one placement of {counted(sum(placement.values()), 'file')} on {subject}"
    blocks: list[Table | str] = [f"A certificate of the least load, for {subject}"]
    columns = ["valid", "lower", "upper", "problem", "every_w", "given_placement"]
    if problems or lower is None or upper is None:
        blocks += [f"Not valid: {counted(len(problems), 'problem')}.", "\n".join(f"- {x}" for x in problems)]
        rows: list[list[TableCell]] = [[False, None, None, x, None, placed] for x in problems]
        return Output(data, blocks, Table(columns, rows), failed=True)
    numbers = _bounds(lower, upper)
    labels = {"lower": "no scheme goes below", "upper": "a scheme sends at most"}
    if every_w:
        labels = {"lower": "with any w, no scheme goes below", "upper": "with its w, a scheme sends at most"}
        data["w"] = stated_w(allocation, w)
    scope = "\nThe lower bound holds for every w, and the upper one for the certificate's w." * every_w
    if placed:
        labels = {key: f"with this placement, {label}" for key, label in labels.items()}
        scope = "\nThey are for this placement only: another with the same m may allow less."
    blocks += [
        f"Valid: the evidence gives both bounds.{scope}\n{agreement(lower, upper)}",
        Table(["load", "exact", "decimal"], [[labels[key], x.value, x] for key, x in numbers.items()]),
    ]
    data |= with_decimals(numbers) | {"exact": lower == upper, "every_w": every_w, "m": allocation.m}
    return Output(data, blocks, Table(columns, [[True, lower, upper, None, every_w, placed]]))


def _mismatches(found: Confirmation, config: ClusterInput) -> Iterator[str]:
    """Say where the certificate is not for the cluster that the user gave."""
    allocation = found.allocation
    if found.placement:
        yield "the certificate is for one placement, and is no bound for m alone: check it without m"
    elif config.m != allocation.m:
        yield "the certificate is for another m"
    elif config.given_w == BEST:
        if found.lower is not None and not found.every_w:
            yield "the certificate's lower bound is for one w, and --w best asks for every w"
    elif config.given_w not in (None, found.w):
        (ours, total), (theirs, their_total) = weights(allocation, found.w), weights(allocation, config.w)
        scale = total / their_total
        if any(Fraction(*a) != Fraction(*b) * scale for a, b in set(zip(ours, theirs, strict=True))):
            only_upper = ". Its lower bound holds for every w, but not its upper one: check it with --w best"
            yield "the certificate is for another w" + only_upper * found.every_w
