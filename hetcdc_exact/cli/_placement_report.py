"""``hetcdc optimum --placement``: the least load of a placement that is given."""

from collections.abc import Iterator
from fractions import Fraction

from hetcdc_exact._interface.least_load import least_load
from hetcdc_exact._least_load.certificate import certificate_text, stated_w
from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact._support.files import write_atomically
from hetcdc_exact.assignment import weights
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._interval import outwards
from hetcdc_exact.cli._least_load_report import agreement, with_decimals
from hetcdc_exact.cli._nodes import MOST_ROWS, counted
from hetcdc_exact.cli._placement_input import PlacementInput
from hetcdc_exact.cli._placement_losses import Losses, losses, why_not_compared
from hetcdc_exact.cli._progress import announce
from hetcdc_exact.cli._report import Output, Rounded, Style, Table, TableCell
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.load import missing_share


def placement_optimum(config: ClusterInput, style: Style, budget: int, certificate: str | None) -> Output:
    """Find and report the bounds. If the placement is a schedule's, also say where that schedule loses."""
    assert isinstance(config, PlacementInput)
    least = least_load(
        placement=config.given, budget=budget, progress=lambda step: announce(f"finding the {step}")
    )
    if certificate is not None:
        write_atomically(certificate, certificate_text(least))
    lost, notes = None, list(least.notes)
    if schedule := config.given.schedule:
        if reason := why_not_compared(config, least):
            notes.append(reason)
        else:
            announce("finding the least load for any placement")
            lost = losses(schedule.load, least, least_load(config.allocation, config.w, budget=budget))
    numbers = dict(zip(("lower", "upper"), outwards(least.lower, least.upper), strict=True))
    numbers["uncoded_load"] = Rounded(missing_share(config.allocation, weights(config.allocation, config.w)))
    if style.format == "json":
        return Output(_data(config, least, lost) | with_decimals(numbers) | {"notes": notes})
    if style.format == "csv":
        for note in notes:
            tell(f"note: {note}")
        for key, (lower, upper) in lost.numbers().items() if lost else ():
            numbers |= {f"schedule_{key}_lower": lower, f"schedule_{key}_upper": upper}
        rows: list[list[TableCell]] = [[key, None, x.value, x] for key, x in numbers.items()]
        return Output({}, csv=Table(["quantity", "nodes", "exact", "decimal"], rows))
    return Output({}, [*_blocks(config, least, numbers, notes), *(lost.blocks() if lost else ())])


def _data(config: PlacementInput, least: LeastLoad, lost: Losses | None) -> dict[str, object]:
    """Return the keys of any least load, and those that a placement adds."""
    intervals = lost.numbers().items() if lost else ()
    schedule = {key: with_decimals({"lower": lower, "upper": upper}) for key, (lower, upper) in intervals}
    return {
        "m": config.m,
        "w": stated_w(config.allocation, config.w),
        "assignment": config.assignment,
        "every_w": False,
        "given_placement": True,
        "files": Fraction(config.given.placement.files),
        "names": config.names,
        "exact": least.exact,
        "lower_method": least.lower_method,
        "upper_method": least.upper_method,
        "classes": [],
        **dict.fromkeys(["paper_load", "paper_load_decimal", "parts", "placement"]),
        "schedule": schedule or None,
    }


def _blocks(
    config: PlacementInput, least: LeastLoad, numbers: dict[str, Rounded], notes: list[str]
) -> Iterator[Table | str]:
    placement = config.given.placement
    yield f"{counted(placement.nodes, 'node')}, {counted(placement.files, 'file')}, {config.assignment_text}"
    if config.names:
        shares = weights(config.allocation, config.w)
        nodes = list(enumerate(zip(config.names, placement.file_counts, strict=True)))
        rows: list[list[TableCell]] = [
            [k + 1, name, files, Rounded(shares.share(k))] for k, (name, files) in nodes[:MOST_ROWS]
        ]
        yield Table(["node", "name", "files", "w"], rows)
        if len(nodes) > MOST_ROWS:
            yield f"... and {counted(len(nodes) - MOST_ROWS, 'more node')}; --json lists them all."
    labels = {"lower": f"at least ({least.lower_method})", "upper": f"at most ({least.upper_method})"}
    if least.exact:
        labels, numbers = {"lower": "least of any scheme"}, numbers | {"lower": Rounded(least.lower)}
    labels["uncoded_load"] = "with no coding"
    loads: list[list[TableCell]] = [
        [label, numbers[key].value, numbers[key]] for key, label in labels.items()
    ]
    yield Table(["load for this placement", "exact", "decimal"], loads)
    yield "\n".join([agreement(least.lower, least.upper), *notes])
