"""Which assignments a statement speaks of, so that a witness is shown with the right w."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from hetcdc_exact._logic.evaluation.symbols import reads
from hetcdc_exact._logic.trusted.expressions import Expr
from hetcdc_exact.assignment import function_assignment
from hetcdc_exact.errors import InputError

_NAMES = {"Com": "computation", "Shu": "shuffle", "Even": "even", "Opt": "optimal"}


def named_assignments(e: Expr) -> list[str]:
    """Return the names of the assignments whose load or shares occur in ``e``.

    L_Com gives "computation", for example. Those in a conclusion come before those in its hypotheses.
    """
    parts = reversed(e.args) if e.op == "implies" else e.args
    found = [name for part in parts for name in named_assignments(part)]
    if e.op == "app" and e.data.name[2:] in _NAMES:
        found.insert(0, _NAMES[e.data.name[2:]])
    return list(dict.fromkeys(found))


def speaks_of_w(e: Expr) -> bool:
    """Whether a statement's conclusion depends on w itself."""
    return speaks_of_w(e.args[1]) if e.op == "implies" else reads(e) == "w"


def shown_shares(e: Expr, m: tuple[Fraction, ...], w: tuple[Fraction, ...]) -> tuple[Fraction, ...]:
    """Return the w to show with a witness of the statement ``e``.

    That is ``w``, unless the statement does not depend on w. Then it is the first assignment that it names.
    """
    for name in named_assignments(e) if reads(e) != "w" else ():
        with suppress(InputError):
            return function_assignment(m, name)
    return w
