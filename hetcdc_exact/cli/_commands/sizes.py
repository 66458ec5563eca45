"""``hetcdc sizes``: the least numbers of files N and functions Q."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated

import typer

from hetcdc_exact import sizes
from hetcdc_exact._numbers.factors import factorize
from hetcdc_exact._numbers.rounded_decimals import intended_fractions, replacements_text
from hetcdc_exact._numbers.text import short_text
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.cli._factored import factored
from hetcdc_exact.cli._report import Formula, Output, Rounded, Style, Table, TableCell
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import to_integer

EXAMPLES = (
    "hetcdc sizes --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24",
    "hetcdc sizes --m 6x1/6,6x1/3 --w shuffle --latex",
    "hetcdc sizes --m 1/5,1/3,1/3,1/2 --trade-off --figure load.png",
    "hetcdc sizes cluster.csv --files 100000 --functions 64",
)
_MOST_FACTORS = 12


def command(
    context: typer.Context,
    config: ClusterInput,
    style: Style,
    files: Annotated[
        str | None, typer.Option("--files", metavar="N", help="Say whether your own number of files fits.")
    ] = None,
    functions: Annotated[
        str | None,
        typer.Option("--functions", metavar="Q", help="Say whether your own number of functions fits."),
    ] = None,
    trade_off: Annotated[
        bool, typer.Option("--trade-off", help="Show how the load falls as the number of files grows.")
    ] = False,
    figure: Annotated[
        list[str] | None,
        typer.Option(
            "--figure", metavar="FILE", help="Draw --trade-off's table in a .png, .svg or .pdf file."
        ),
    ] = None,
) -> Output:
    """Find the least numbers of files N and functions Q that the paper's scheme needs.

    The scheme splits the files and the functions into shares, and each share must be a whole number of them.
    A number fits if it makes them all whole. The numbers that fit are the least one and its multiples. The
    paper's own estimates, from its Section IV-D, are shown too.

    The exit status is 1 if your --files or --functions does not fit. `hetcdc plan` can still round the scheme
    to those numbers.
    """
    m, w = config.allocation, config.w
    own_N = None if files is None else to_integer(files, "--files", least=1)
    own_Q = None if functions is None else to_integer(functions, "--functions", least=1)
    Q = sizes.min_functions(m, w)
    N = sizes.min_files(m)
    both = [
        _Size("files", "N", N, sizes.min_files_factors(m), sizes.estimated_files(m), own_N),
        _Size("functions", "Q", Q, factorize({Q: 1}), sizes.estimated_functions(m, w), own_Q),
    ]
    hint = _hint(config, N)
    if hint and style.format == "csv":
        tell(hint)
    data = {"assignment": config.assignment} | both[0].data() | both[1].data() | {"hint": hint}
    blocks: list[Table | str] = [Table(["quantity", "value"], both[0].rows() + both[1].rows())]
    blocks.append(_meaning(both))
    blocks += filter(None, ["\n".join(size.verdict() for size in both if size.fit), hint])
    failed = any(size.fit and not size.fit.fits for size in both)
    blocks += ["`hetcdc plan` rounds the scheme to any N and Q, and shows the load then."] if failed else []
    csv = Table(["quantity", "value"], both[0].long_rows() + both[1].long_rows())
    if trade_off or figure:
        # The planner is imported only when it is asked for, which keeps the plain command quick.
        from hetcdc_exact._support.plotting import check_figures
        from hetcdc_exact.cli import _trade_off

        check_figures(figure or [], [context.params["file"], context.params["output"]])
        curves = _trade_off.trade_off(config, own_N, own_Q)
        if figure:
            curves.draw(figure)
        data["trade_off"], csv = curves.data(), curves.long_table()
        blocks += curves.blocks()
    else:
        blocks.append("To see how the load depends on the number of files, add --trade-off.")
    heading = f"{len(config.m):,} nodes, {config.assignment_text}"
    return Output(data, [heading, *blocks], csv=csv, failed=failed)


@dataclass(frozen=True)
class _Size:
    noun: str
    letter: str
    least: int
    factors: dict[int, int] | None
    estimate: Fraction | None
    given: int | None

    @property
    def fit(self) -> sizes.Fit | None:
        return None if self.given is None else sizes.fit(self.given, self.least)

    def factored(self) -> Formula | None:
        return factored(self.factors) if self.factors else None

    def data(self) -> dict[str, object]:
        factors = None if self.factors is None else {str(p): power for p, power in self.factors.items()}
        return {
            f"min_{self.noun}": Fraction(self.least),
            f"min_{self.noun}_factored": self.factored(),
            f"min_{self.noun}_factors": factors,
            f"estimated_{self.noun}": self.estimate,
            f"given_{self.noun}": self.fit_data() or None,
        }

    def fit_data(self) -> dict[str, TableCell]:
        if not (fit := self.fit):
            return {}
        below = None if fit.below is None else Fraction(fit.below)
        return {"value": Fraction(fit.given), "fits": fit.fits, "below": below, "above": Fraction(fit.above)}

    def long_rows(self) -> list[list[TableCell]]:
        return [
            [f"min_{self.noun}", self.least],
            [f"min_{self.noun}_factored", self.factored()],
            [f"estimated_{self.noun}", self.estimate],
            *([f"given_{self.noun}_{key}", value] for key, value in self.fit_data().items()),
        ]

    def rows(self) -> list[list[TableCell]]:
        rows: list[list[TableCell]] = [[f"least {self.letter} ({self.noun})", self.least]]
        if self.least >= 10**15:
            rows.append([f"{self.letter}, about", Rounded(self.least)])
        if self.factors and sum(self.factors.values()) > 1 and len(self.factors) <= _MOST_FACTORS:
            rows.append([f"{self.letter}, factored", self.factored()])
        if self.estimate is not None:
            label = f"{self.letter}, estimate of Section IV-D"
            if short := self.estimate.numerator < 10**15:
                rows.append([label, self.estimate])
            if not short or self.estimate.denominator > 1:
                rows.append(
                    [f"{self.letter}, estimate as a decimal" if short else label, Rounded(self.estimate)]
                )
        return rows

    def verdict(self) -> str:
        fit = self.fit
        assert fit is not None
        given = f"{self.letter} = {short_text(fit.given)}"
        if fit.fits:
            return f"{given} fits."
        if fit.below is None:
            return f"{given} does not fit. The nearest that does is {short_text(fit.above)}."
        nearest = f"{short_text(fit.below)} and {short_text(fit.above)}"
        return f"{given} does not fit. The nearest that do are {nearest}."


def _meaning(both: list[_Size]) -> str:
    """Say what the table's rows mean."""
    least = "The paper's scheme needs no rounding if N and Q are multiples of these least numbers."
    if all(size.estimate is None for size in both):
        return least
    return f"{least} An estimate is the paper's own, and can be too small."


def _hint(config: ClusterInput, N: int) -> str | None:
    """Point out decimals such as 0.333, if the fractions that they stand for would need a far smaller N."""
    intended = intended_fractions(config.m)
    if not intended:
        return None
    try:
        smaller = sizes.min_files([intended.get(m_k, m_k) for m_k in config.m])
    except InputError:
        return None
    if 10 * smaller > N:
        return None
    listed = replacements_text(intended)
    return f"Decimals are taken exactly. With {listed}, the least N would be only {short_text(smaller)}."
