"""Find a certificate among thousands of products of facts.

HiGHS picks, in floats, the few products that seem to cancel. An exact program then weighs those few, and only
the facts that they use are derived.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement, islice, starmap
from math import inf, prod

from hetcdc_exact._logic.tactics import certificates
from hetcdc_exact._logic.tactics.certificates import Shape, terms_of
from hetcdc_exact._logic.tactics.sparse import Sparse
from hetcdc_exact._logic.trusted import kernel
from hetcdc_exact._logic.trusted.expressions import ONE, ZERO, Expr
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._prove.prover.algebra import PaidTranslation, TooLarge
from hetcdc_exact._prove.prover.work import Allowance
from hetcdc_exact._solvers.highs import Numeric, SolverError, SolverMissingError, minimise
from hetcdc_exact._solvers.simplex import useful

# The sizes below keep one program to about a fifth of a second.
_MOST_PRODUCTS = (0, 4000, 5000)  # at each degree of effort
_PIVOTS = 1000
_SOLVER_COST = 150  # of one call of HiGHS, however small its program
_MOST_EXACT = 300  # products that the exact program takes where HiGHS cannot
_WIDEST_SPREAD = 10**8  # between a product's coefficients: HiGHS takes 1e-9 for zero
_RETRIES = 6  # each without the guesses that failed so far


@dataclass(frozen=True, eq=False)
class Fact:
    """A relation that is derived only if a certificate uses it. ``derive`` gives None for a wrong guess."""

    formula: Expr
    derive: Callable[[], Theorem | None]
    cost: float = 1
    guessed: bool = False  # it seems true, and deriving it is a search of its own


def at_hand(theorem: Theorem, cost: float = 1) -> Fact:
    """A fact that is derived already."""
    return Fact(theorem.formula, lambda: theorem, cost)


def certify(
    goal: Expr,
    facts: Sequence[Fact],
    rewrites: Sequence[Fact],
    signs: Sequence[Fact],
    effort: int,
    work: Allowance,
) -> Theorem | None:
    """Prove an inequality from facts, nearest first. Effort 0 multiplies none of them, 1 two, and 2 three.

    ``rewrites`` are equations that replace an atom, and ``signs`` say that a denominator is positive.
    """
    by_formula = {fact.formula: fact for fact in (*facts, *rewrites, *signs)}
    premises = list(dict.fromkeys(fact.formula for fact in (*signs, *facts)))
    if (problem := (goal, effort, *by_formula)) in work.failed:
        return None
    equations, positive = [fact.formula for fact in rewrites], [fact.formula for fact in signs]
    for _ in range(_RETRIES):
        try:
            search = _Screened(goal, premises, equations, positive, partial(PaidTranslation, work))
            found = search.solve(effort, [by_formula[e].cost for e in premises], work)
        except TooLarge:
            break
        if found is None:
            break
        theorems = {e: by_formula[e].derive() for e in found[0]}
        if None not in theorems.values():
            return kernel.arithmetic(goal, [t for t in theorems.values() if t], found[1])
        premises, equations, positive = (
            [e for e in kept if theorems.get(e, True)] for kept in (premises, equations, positive)
        )
    work.failed.add(problem)
    return None


class _Screened(certificates.Products):
    def solve(self, effort: int, costs: Sequence[float], work: Allowance) -> certificates.Found | None:
        singles = self._singles()
        shapes = list(dict.fromkeys([*singles, *islice(self._shapes(effort), _MOST_PRODUCTS[effort])]))
        sizes = (prod(len(self._relations[n][0]) for n in factors) for factors, _ in shapes)
        work.spend(10 * len(self._relations) + len(shapes) + sum(sizes) // 25)
        columns, ops = zip(*starmap(self._candidate, shapes), strict=True)
        prices = [1 + sum(costs[n] for n in factors if n != self._goal) for factors, _ in shapes]
        chosen = [shapes[j] for j in _cancelling(columns, ops, prices, work)]
        if chosen and (found := self.among([((), ONE), *chosen])):
            return found
        if work.missing_solver or any(_is_wide(column) for column in columns[: len(singles)]):
            for family in (singles + chosen, shapes[:_MOST_EXACT])[: 1 + bool(effort)]:
                work.spend(10 * len(family))
                if found := self.among(family):
                    return found
        return None

    def _singles(self) -> list[Shape]:
        return [((), ONE), *(((n,), ONE) for n in self._relations)]

    def _shapes(self, effort: int) -> Iterator[Shape]:
        """Products, starting with those of the facts that are nearest to the goal."""
        wanted = self._variables[self._goal]
        order = sorted(self._relations, key=lambda n: (n != self._goal, len(self._variables[n] - wanted)))
        degree = {n: max(map(sum, p), default=0) for n, (p, _) in self._relations.items()}
        top = max(degree[self._goal] + 1, 3)

        def products(pool: Sequence[int], size: int, *more: int) -> Iterator[Shape]:
            for chosen in combinations_with_replacement(pool, size):
                if sum(degree[n] for n in (*chosen, *more)) <= top + (self._goal in (*chosen, *more)):
                    yield tuple(sorted((*chosen, *more))), ONE

        squares = [*self._squares(-self._relations[self._goal][0]), *(((), base) for base in self._slopes())]
        yield from squares
        for n in order:
            if self._relations[n][1] == "=":
                yield from (((n,), self._translation.atoms[v]) for v in sorted(wanted | self._variables[n]))
        small = [n for n in order if n == self._goal or len(self._relations[n][0]) <= 2]
        own = [n for n in small if self._variables[n] <= wanted][:7]
        yield from (((n,), base) for n in own for _, base in squares)
        for size in range(3, min(top, 6) + 1):
            yield from products(own, size)
        for last, n in enumerate(order[:100], 1):
            yield from products(order[:last], 1, n)
        for n in order[:70] if effort > 1 else ():
            yield from products(small[:14], 2, n)

    def _slopes(self) -> Iterator[Expr]:
        """For each unknown in which the goal is quadratic, what must be squared to complete the square."""
        target, names = self._relations[self._goal][0], self._translation.atoms
        for v in sorted(self._variables[self._goal]):
            x = self._translation.ring.gens[v]
            if target.degree(x) == 2 and len(target) <= 12:
                slope = target.diff(x)
                base = terms_of(slope.exquo(slope.gcd(slope.diff(x))), names)
                yield sum((prod(factors, start=c) for c, factors in base), ZERO)


def _is_wide(column: Sparse) -> bool:
    sizes = [abs(c) for c in column.terms.values()]
    return bool(sizes) and max(sizes) > _WIDEST_SPREAD * min(sizes)


def _cancelling(
    columns: Sequence[Sparse], ops: Sequence[str], prices: Sequence[float], work: Allowance
) -> list[int]:
    """The cheapest columns that seem to cancel with a strict one among them. An equation's may be negated."""
    sources = [*range(len(columns)), *(j for j, op in enumerate(ops) if op == "=")]
    signed = [*columns, *(-columns[j] for j in sources[len(columns) :])]
    alive = useful(signed)
    rows: dict[int, dict[int, float]] = {}
    for place, j in enumerate(alive):
        largest = max(map(abs, signed[j].terms.values()), default=1)
        for monomial, c in signed[j].terms.items():
            if abs(c) * 10 * _WIDEST_SPREAD > largest:  # the exact program sees what is left out
                rows.setdefault(monomial, {})[place] = c / largest
    if not (strict := {place: 1.0 for place, j in enumerate(alive) if ops[sources[j]] == "<"}):
        return []
    work.spend(_SOLVER_COST + len(alive) * len(rows) // 100)
    costs = [prices[sources[j]] for j in alive]
    program = Numeric(
        costs, [(0, inf)] * len(costs), [strict, *rows.values()], [(1, 1), *[(0, 0)] * len(rows)]
    )
    try:
        weights = minimise(program, pivots=_PIVOTS).values
    except SolverMissingError as error:
        work.missing_solver = str(error)
        return []
    except SolverError:
        return []
    return list(dict.fromkeys(sources[j] for j, x in zip(alive, weights, strict=True) if x))
