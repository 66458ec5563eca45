"""A cluster and its assignment, from ``--m`` and ``--w`` or from a file."""

import os
from dataclasses import dataclass
from fractions import Fraction

from hetcdc_exact._files import file_label
from hetcdc_exact.assignment import assignment_name
from hetcdc_exact.cli.readers import read_cluster
from hetcdc_exact.cluster import Allocation, allocate
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import parse_list


@dataclass(frozen=True)
class Configuration:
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


def configure(file: str | None, m: str | None, w: str | None) -> Configuration:
    """Read the configuration from a file or from ``m``. The text ``w`` overrides the file's."""
    if file is not None and m is not None:
        raise InputError(
            f"give either a file ({file_label(file)}) or --m, not both; a list with spaces needs quotes"
        )
    given: tuple[Fraction, ...] | str | None
    if file is not None:
        if not os.path.exists(file) and "," in file and file[0] in "0123456789.[":
            raise InputError(f"there is no file {file_label(file)[:60]}; to give a list, put --m before it")
        loads, given, names = read_cluster(file)
    elif m is not None:
        loads, given, names = parse_list(m, "m"), None, None
    else:
        raise InputError("give a cluster: --m 1/5,1/3,1/3,1/2, or a CSV or JSON file")
    if w is not None:
        given = assignment_name(w) or parse_list(w, "w")
    return Configuration(allocate(loads), given, names)
