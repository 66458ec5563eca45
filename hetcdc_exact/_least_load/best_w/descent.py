"""The search for the w whose best XOR scheme sends least. It works in floats, and decides nothing.

A node's needs are products of its w and the placement, so changing the two alternately stops short. A step
here changes both at once, with the products replaced by their tangents, and is kept if the true load falls.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from math import inf
from types import MappingProxyType
from typing import NamedTuple

from hetcdc_exact._least_load.best_w.starts import Shares, ever_finer_parts, in_whole_parts
from hetcdc_exact._least_load.best_w.work import Work
from hetcdc_exact._least_load.evidence import Counts, Pool
from hetcdc_exact._least_load.pools import MOST_POOLS
from hetcdc_exact._least_load.xor import design_program, widest_range
from hetcdc_exact._solvers.linear import LinearProgram, SolverError

_WORK_PER_BUDGET = 6
"""At the default budget, the search then takes some seconds at most."""
_SMALLER = 3
"""Its programs are this many times smaller than the budget, since it solves so many."""
_DESCENTS = 3
"""So many of the best starts are followed down. Others mostly end where these do."""
_FIRST_REACH, _LEAST_REACH, _SHRINK = 0.1, 1e-5, 4
"""How far a step may move a pool's share of the functions. A step that fails divides that by the last."""
_MOST_STEPS = 30
"""A descent that ends at a corner of the load takes under ten. One along a smooth valley never quite ends."""
_TRACE = Fraction(1, 10**15)
"""A share of the functions that the solver takes for 0."""
_EQUAL = 1e-9
"""Loads that differ by this part are the same to the solver."""
_NEAR = 1e-4
"""A simpler w is worth this part of the load."""
_MOST_PARTS = 500
"""The busiest reducer's share is at most so many times 1/Q, which keeps Q small enough to use."""


class Trial(NamedTuple):
    """An assignment, and the best XOR scheme for it."""

    load: float
    w: Shares
    pools: Sequence[Pool] = ()
    sizes: range = range(0)
    """The sizes of the sets at which the scheme may place files."""
    placement: Mapping[Counts, float] = MappingProxyType({})


class Descents:
    """Tries assignments on one cluster, and keeps the best."""

    def __init__(self, m: Sequence[Fraction], budget: int) -> None:
        self._m, self._most_size = m, budget // _SMALLER
        self.work = Work(_WORK_PER_BUDGET * budget)
        self.best = Trial(inf, ())
        self._best_offer = inf

    @property
    def took_every_set(self) -> bool:
        """Whether the best trial had sets of every size, so that no XOR scheme beats it at its w."""
        return len(self.best.sizes) == sum(map(bool, self._m))

    def start_from(self, starts: Iterable[Shares], lower: float) -> None:
        """Try the starts for up to half of the work, and descend from the best, until one meets ``lower``."""
        trials = []
        for w in starts:
            if 2 * self.work.done >= self.work.limit or self.meets(lower):
                break
            trials.append(self.tried(w))
            if not trials[-1].pools and len(trials) > _DESCENTS:
                break
        for trial in sorted(trials, key=lambda trial: trial.load)[:_DESCENTS]:
            if not self.meets(lower):
                self._descend(trial)

    def offer(self, w: Shares) -> None:
        """Try a w, and descend from it if it beats all that were offered before."""
        if self.work.left and (trial := self.tried(w)).load < self._best_offer * (1 - _NEAR):
            self._best_offer = trial.load
            self._descend(trial)

    def meets(self, lower: float) -> bool:
        """Whether the best load is down to a lower bound, as far as floats can tell."""
        return self.best.load <= lower * (1 + _EQUAL)

    def tried(self, w: Sequence[float | Fraction]) -> Trial:
        """Solve the XOR program for w. The load is infinite if that is too large, or fails."""
        members, total = defaultdict(list), sum(w)
        for k, (m_k, w_k) in enumerate(zip(self._m, w, strict=True)):
            members[m_k, w_k / total].append(k)
        trial = Trial(inf, tuple(float(w_k / total) for w_k in w))
        if len(members) > MOST_POOLS:
            return trial
        pools = [Pool(tuple(nodes), m_k, Fraction(w_k)) for (m_k, w_k), nodes in members.items()]
        with suppress(SolverError):
            if sizes := widest_range(pools, self._most_size):
                vertex = self.work.solve(design_program(pools, sizes[-1], sizes[0]))
                placement = {name[1]: x for name, x in vertex.values.items() if name[0] == "placement"}
                trial = Trial(vertex.objective, trial.w, pools, sizes, placement)
        if trial.load < self.best.load * (1 - _EQUAL):
            self.best = trial
        return trial

    def _descend(self, trial: Trial) -> None:
        reach = _FIRST_REACH
        for _ in range(_MOST_STEPS):
            if not trial.pools or not self.work.left or reach < _LEAST_REACH:
                return
            try:
                step = self.work.solve(_step_program(trial, reach))
            except SolverError:
                return
            if step.objective >= trial.load * (1 - _EQUAL):
                return
            shares = {
                k: step.values.get(("w", c), 0) for c, pool in enumerate(trial.pools) for k in pool.nodes
            }
            following = self.tried([max(0.0, shares[k]) for k in range(len(shares))])
            if following.load < trial.load * (1 - _EQUAL):
                trial = following
            else:
                reach /= _SHRINK

    def simple_w(self) -> tuple[Fraction, ...]:
        """Return the best w in small fractions: as good as the floats if it can be, or else nearly so."""
        best, roundings = self.best, []
        # The coarsest roundings cannot be near, and each one costs a program.
        for parts in reversed(list(ever_finer_parts(best.w, _MOST_PARTS))):
            w = in_whole_parts(best.w, parts)
            roundings.append((self.tried(w).load, w))
            if roundings[-1][0] > best.load * (1 + _NEAR):
                break
        for loss in (_EQUAL, _NEAR):
            if good := [w for load, w in roundings if load <= best.load * (1 + loss)]:
                return good[-1]
        return roundings[0][1]


def _step_program(trial: Trial, reach: float) -> LinearProgram:
    """Return the XOR program in which w is free too, as ``("w", c)``, but all stays near the trial."""
    pools, placement = list(trial.pools), trial.placement
    # A pool that reduces nothing has no rows. A trace of w lets the strongest such pool take on some more.
    if idle := [c for c, pool in enumerate(pools) if not pool.w]:
        strongest = max(idle, key=lambda c: pools[c].m)
        pools[strongest] = pools[strongest]._replace(w=_TRACE)
    program = design_program(pools, trial.sizes[-1], trial.sizes[0])
    reducers = {c: pool for c, pool in enumerate(pools) if pool.w}
    for t, share in placement.items():
        program.require(("near", t), {("placement", t): 1}, Fraction(share - reach))
        for c, pool in reducers.items():
            if lacking := pool.size - t[c]:
                # The need w·a is near w₀·a + a₀·(w − w₀), and the row has the first term already.
                slope = Fraction(lacking * share)
                terms = {**program.rows["demand", c, t].terms, ("w", c): -slope}
                program.require(("demand", c, t), terms, -slope * pool.w)
    for c, pool in reducers.items():
        program.require(("at least", c), {("w", c): 1}, pool.w - Fraction(reach / pool.size))
        program.require(("at most", c), {("w", c): -1}, -pool.w - Fraction(reach / pool.size))
    program.require(("functions",), {("w", c): pool.size for c, pool in reducers.items()}, 1, equal=True)
    return program
