"""Every applicable scheme and assignment on one cluster, beside the uncoded load and the lower bound."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from types import MappingProxyType

from hetcdc_exact._integers import lcm
from hetcdc_exact._limits import DEFAULT_BUDGET
from hetcdc_exact._text import Displayed
from hetcdc_exact.assignment import ASSIGNMENTS, assignment_name, function_assignment
from hetcdc_exact.baselines._schemes import baseline
from hetcdc_exact.bounds import LowerBound, certified_lower_bound
from hetcdc_exact.cluster import Allocation, Cluster, allocate
from hetcdc_exact.errors import LimitError
from hetcdc_exact.load import communication_load, uncoded_load
from hetcdc_exact.rational import Vector
from hetcdc_exact.schedule._baselines import BASELINES
from hetcdc_exact.schedule._baselines.scheme import NotApplicableError, Scheme, Shares
from hetcdc_exact.sizes import min_files, min_functions


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Displayed):
    """The schemes on one problem (m, w). Build one with `compare`."""

    m: Shares
    w: Shares
    schemes: Mapping[str, Scheme]
    """By name: first those that solve this very problem, then the others, each part by ascending load."""
    left_out: Mapping[str, str]
    """For each scheme that does not apply, or whose result is past a limit, the reason."""
    lower_bound: LowerBound
    """Lemma 1's bound for (m, w). It says nothing about a scheme that solves a different problem."""

    def differences(self, name: str) -> tuple[str, ...]:
        """How the problem that a scheme solves differs from (m, w); empty if it does not.

        The entries are `homogeneous-cluster`, `other-w` and `several-reducers`.
        """
        return _differences(self.schemes[name], self.m, self.w)

    def _shown(self) -> dict[str, object]:
        loads = {
            f"{name} ({', '.join(marks)})" if (marks := self.differences(name)) else name: scheme.load
            for name, scheme in self.schemes.items()
        }
        return {"m": self.m, "w": self.w, "lower_bound": self.lower_bound.value, **loads}


def compare(m: Cluster, w: Vector = "even", *, budget: int = DEFAULT_BUDGET) -> Comparison:
    """Set Xu and Tao's scheme, under `w` and under every named assignment, beside the other schemes.

    Li et al.'s scheme runs on the equivalent homogeneous cluster. `budget` limits the search for the lower
    bound.

    >>> result = compare(["3/5", "2/3", "11/15"])
    >>> result.schemes["kiamari"].load, result.differences("kiamari")
    (Fraction(1, 6), ())
    >>> result.schemes["li"].load, result.differences("li")
    (Fraction(1, 6), ('homogeneous-cluster',))
    """
    allocation = allocate(m)
    K, chosen = len(allocation.m), assignment_name(w)
    shares = function_assignment(allocation, w)
    own = xu_tao(allocation, chosen or shares)
    uncoded = replace(
        own,
        name="uncoded",
        load=uncoded_load(allocation, chosen or shares),
        min_files=lcm((m_k.denominator for m_k in allocation.m), "the least N"),
    )
    others: dict[str, Callable[[], Scheme]] = {
        f"xu-tao-{name}": partial(xu_tao, allocation, name, files=own.min_files)
        for name in ASSIGNMENTS
        if name != chosen
    }
    for name in BASELINES:
        others[name] = partial(baseline, name, [allocation.total / K] * K if name == "li" else allocation)

    schemes, left_out = [own], {}
    for name, build in others.items():
        try:
            schemes.append(build())
        except NotApplicableError as error:
            left_out[name] = error.reason
        except LimitError as error:
            left_out[name] = str(error)
    schemes.append(uncoded)
    schemes.sort(key=lambda scheme: (bool(_differences(scheme, allocation.m, shares)), scheme.load))
    return Comparison(
        m=allocation.m,
        w=shares,
        schemes=MappingProxyType({scheme.name: scheme for scheme in schemes}),
        left_out=MappingProxyType(left_out),
        lower_bound=certified_lower_bound(allocation, chosen or shares, budget=budget),
    )


def xu_tao(allocation: Allocation, w: str | Shares, *, files: int | None = None) -> Scheme:
    """The paper's scheme under a named or given assignment. `files` is its least N, if already known."""
    name = f"xu-tao-{w if isinstance(w, str) else 'given'}"
    if w == "shuffle" and allocation.total == 1:
        raise NotApplicableError(name, "it needs m to sum to more than 1")
    return Scheme(
        name=name,
        m=allocation.m,
        w=function_assignment(allocation, w),
        load=communication_load(allocation, w),
        min_files=files or min_files(allocation),
        min_functions=min_functions(allocation, w),
    )


def _differences(scheme: Scheme, m: Shares, w: Shares) -> tuple[str, ...]:
    found = {
        "homogeneous-cluster": scheme.m != m,
        "other-w": scheme.reducers == 1 and scheme.w != w,
        "several-reducers": scheme.reducers > 1,
    }
    return tuple(name for name, differs in found.items() if differs)
