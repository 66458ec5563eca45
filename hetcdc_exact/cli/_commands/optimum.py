"""``hetcdc optimum``: the least load of any scheme."""

import os
import shlex
from typing import Annotated

import typer

from hetcdc_exact._least_load.certificate import certificate_text
from hetcdc_exact._least_load.coq.project import check_cluster, export
from hetcdc_exact._least_load.least import PROGRAM_BUDGET, least_load, least_load_for_coq
from hetcdc_exact._support.files import check_writable, file_label, write_atomically
from hetcdc_exact.assignment import BEST
from hetcdc_exact.cli._configuration import ClusterWithFullNodes
from hetcdc_exact.cli._least_load_report import least_load_report
from hetcdc_exact.cli._options import PlacementOption, check_ending
from hetcdc_exact.cli._progress import announce
from hetcdc_exact.cli._report import Output, Style
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import to_integer

EXAMPLES = (
    "hetcdc optimum --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24",
    "hetcdc optimum --m 6x1/6,6x1/3 --w computation --certificate least.json",
    "hetcdc optimum --m 0.2,0.3,0.4,0.5,0.6 --w best",
    "hetcdc optimum --m 6x1/6,6x1/3 --coq least",
    "hetcdc optimum --placement copies.csv --certificate least.json",
    "hetcdc optimum cluster.csv --budget 100000 --json",
)


def command(
    context: typer.Context,
    config: ClusterWithFullNodes,
    style: Style,
    placement: PlacementOption = None,
    certificate: Annotated[
        str | None,
        typer.Option(
            "--certificate",
            metavar="FILE",
            help="Save both bounds with their evidence, so that anyone can confirm them with `hetcdc check "
            "FILE`.",
        ),
    ] = None,
    coq: Annotated[
        str | None,
        typer.Option(
            "--coq",
            metavar="DIR",
            help="Write proofs of both bounds into this folder, for the proof assistant Coq to check with "
            "`make -C DIR`.",
        ),
    ] = None,
    budget: Annotated[
        str,
        typer.Option(
            "--budget",
            metavar="SIZE",
            help="Limit the work, by the size of the largest linear program to solve. If the bounds are "
            "too far apart, the output says whether a larger budget may help.",
        ),
    ] = str(PROGRAM_BUDGET),
) -> Output:
    """Find the least load that any scheme could reach on your cluster.

    The load is the traffic between mapping and reducing, as a share of all intermediate values. You get a
    lower bound, which no scheme goes below, and an upper bound, which is the load of a scheme that was found.
    Both are confirmed in exact arithmetic. If they meet, the least load is known exactly. The load of the
    paper's scheme is shown for comparison.

    `--w best` also searches for the best way to share out the functions. Its lower bound then holds for every
    w. With --placement, the files stay on the nodes where they are, and the bounds are for that placement
    only.
    """
    size = to_integer(budget, "--budget")
    if certificate is not None:
        _check_target(certificate, context.params["file"], context.params["output"])
    if placement is not None:
        from hetcdc_exact.cli._placement_report import placement_optimum

        return placement_optimum(config, style, size, certificate)
    if coq is not None:
        if config.w == BEST:
            raise InputError(
                "--coq cannot prove a bound for every w. Run --w best without it, and then give the w that "
                "it finds: Coq can prove the bounds for that w"
            )
        _check_folder(coq)
        check_cluster(config.allocation, config.w)
    find = least_load if coq is None else least_load_for_coq
    least = find(
        config.allocation, config.w, budget=size, progress=lambda step: announce(f"finding the {step}")
    )
    if coq is not None:
        export(coq, least)
        tell(f"wrote the bounds as a Coq project. Coq has not checked it yet: run make -C {shlex.quote(coq)}")
    if certificate is not None:
        write_atomically(certificate, certificate_text(least))
    return least_load_report(config, least, style)


def _check_folder(folder: str) -> None:
    if folder in ("", "-"):
        raise InputError("--coq needs the name of a folder")
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(f"--coq needs a folder, and {file_label(folder)} is a file")


def _check_target(certificate: str, cluster: str | None, output: str | None) -> None:
    if certificate in ("", "-"):
        raise InputError("--certificate needs the name of a file")
    check_writable(certificate)
    for other, what in ((cluster, "the input file"), (output, "the output file")):
        if other and os.path.realpath(other) == os.path.realpath(certificate):
            raise InputError(f"--certificate would overwrite {what} {file_label(other)}")
    check_ending(certificate, "--certificate", "json")
