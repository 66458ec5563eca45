"""A cluster and its assignment, from ``--m`` or ``--capacity``, and ``--w``, or from a file."""

import os
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, TypeAlias

from hetcdc_exact._support.files import file_label
from hetcdc_exact.assignment import BEST, assignment_name, is_best
from hetcdc_exact.capacities import loads_from_capacities
from hetcdc_exact.cli.readers import read_cluster, read_profile
from hetcdc_exact.cli.readers._table import ClusterFile
from hetcdc_exact.cluster import Allocation, allocate, allocate_with_full_nodes
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import parse_list


@dataclass(frozen=True)
class ClusterInput:
    allocation: Allocation
    given_w: tuple[Fraction, ...] | str | None
    """A vector, the name of an assignment, or None if the user gave neither."""
    names: tuple[str, ...] | None = None

    @property
    def m(self) -> tuple[Fraction, ...]:
        return self.allocation.m

    @property
    def w(self) -> tuple[Fraction, ...] | str:
        """The assignment to use: ``even`` unless the user gave one."""
        return "even" if self.given_w is None else self.given_w

    @property
    def assignment(self) -> str:
        """The name of the assignment, or ``given`` for a vector."""
        return self.w if isinstance(self.w, str) else "given"

    @property
    def assignment_text(self) -> str:
        """The assignment in a heading. The optimal one may be a poor choice for any other scheme."""
        if self.assignment == "optimal":
            return "function assignment optimal for the paper's scheme only"
        if self.assignment == BEST:
            return "the best function assignment that was found"
        return f"{self.assignment} function assignment"


ClusterWithFullNodes: TypeAlias = Annotated[ClusterInput, "a node may map every file"]


def configure(
    file: str | None,
    m: str | None,
    w: str | None,
    capacity: str | None = None,
    replication: str | None = None,
    *,
    full_nodes: bool = False,
) -> ClusterInput:
    """Read and check the configuration that these flags give. The text ``w`` overrides the file's.

    A node may map every file only with ``full_nodes``.
    """
    loads, given, names = given_cluster(file, m, capacity, replication, full_nodes=full_nodes)
    if w is not None:
        given = BEST if is_best(w) else assignment_name(w) or parse_list(w, "w")
    try:
        return ClusterInput((allocate_with_full_nodes if full_nodes else allocate)(loads), given, names)
    except InputError as error:
        if len(loads) < 2 or min(loads) < 0 or max(loads) < 1:
            raise
        how = "give them as --capacity and" if file is None else "head their column capacity and"
        raise InputError(
            f"{error}. If these are the machines' sizes, {how} add --replication R, "
            "the number of nodes that map a file on average"
        ) from None


def given_cluster(
    file: str | None,
    m: str | None,
    capacity: str | None,
    replication: str | None,
    *,
    flag: str = "--m",
    full_nodes: bool = False,
) -> ClusterFile:
    """Read m from whichever of these gives it, without checking its range. ``flag`` is the flag for ``m``.

    With ``--profile`` as that flag, only the proportions matter, so capacities need no replication.
    """
    any_unit = flag == "--profile" and replication is None
    sources = {f"a file ({file_label(file or '')})": file, flag: m, "--capacity": capacity}
    given = [name for name, value in sources.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"give either {given[0]} or {given[1]}, not both; a list with spaces needs quotes")
    if file is not None:
        if not os.path.exists(file) and "," in file and file[0] in "0123456789.[":
            before = flag if replication is None else "--capacity"
            raise InputError(
                f"there is no file {file_label(file)[:60]}; to give a list, put {before} before it"
            )
        column = "m" if replication is None else "capacity"
        cluster = read_profile(file) if any_unit else read_cluster(file, column)
    elif m is not None:
        if replication is not None:
            raise InputError(f"--replication goes with --capacity, not with {flag}")
        cluster = ClusterFile(parse_list(m, "m" if flag == "--m" else "the profile"), None, None)
    elif capacity is not None:
        if replication is None and not any_unit:
            raise InputError(
                "--capacity needs --replication R, the number of nodes that map a file on average"
            )
        cluster = ClusterFile(parse_list(capacity, "capacity"), None, None)
    else:
        raise InputError(
            f"give a cluster: {flag} 1/5,1/3,1/3,1/2, or --capacity 4x2,2x8 --replication 2, "
            "or a CSV or JSON file"
        )
    if replication is None:
        return cluster
    return cluster._replace(m=loads_from_capacities(cluster.m, replication, full_nodes=full_nodes))
