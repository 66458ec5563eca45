"""``--placement``: a cluster whose files are already placed."""

import os
from dataclasses import dataclass

from hetcdc_exact._support.files import file_label
from hetcdc_exact.cli._configuration import ClusterInput
from hetcdc_exact.errors import InputError
from hetcdc_exact.schedule import GivenPlacement, read_placement, require_no_other_scheme

_OUTPUTS = ("output", "certificate", "figure")
_CONTRADICTIONS = {
    "file": "a cluster file cannot go with --placement, which gives each node's share of the files",
    "m": "--m cannot go with --placement, which gives each node's share of the files",
    "capacity": "--capacity cannot go with --placement, which gives each node's share of the files",
    "replication": "--replication cannot go with --placement, which gives the copies of each file",
    "files": "--files cannot go with --placement, which gives the files",
    "coq": "--coq cannot prove the bounds for a given placement. Use --certificate, which `hetcdc check` "
    "confirms with no solver",
}


@dataclass(frozen=True, kw_only=True)
class PlacementInput(ClusterInput):
    """A cluster whose m is read off a placement."""

    given: GivenPlacement

    @property
    def assignment_text(self) -> str:
        own = self.w == self.given.own_w
        return "the schedule's own function assignment" if own else super().assignment_text


def configure_placement(path: str, flags: dict[str, str | None]) -> PlacementInput:
    """Read the placement, unless the command's other ``flags`` contradict it or would overwrite it."""
    for flag, reason in _CONTRADICTIONS.items():
        if flags.get(flag) is not None:
            raise InputError(reason)
    for flag in _OUTPUTS:
        output = flags.get(flag)
        if output and os.path.isfile(output) and os.path.isfile(path) and os.path.samefile(output, path):
            raise InputError(f"--{flag} would overwrite the placement {file_label(path)}")
    require_no_other_scheme(flags.get("scheme"))
    given = read_placement(path)
    placement, w = given.placement, given.assignment(flags["w"])
    return PlacementInput(placement.allocation, w, placement.node_names, given=given._replace(w=w))
