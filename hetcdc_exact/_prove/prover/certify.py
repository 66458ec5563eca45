"""Prove an inequality by finding a certificate among thousands of products of facts.

If a >= 0 and b >= 0 are known, so is a*b >= 0. The goal follows if some such products, together with the
goal's denial, add up to 0 > 0. Finding their weights is a linear program, with a column for each product and
a row for each monomial.

HiGHS solves it in floats, which only picks the few products that seem to cancel. An exact program then finds
the weights of those few, and only the facts that they use are proved.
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

# These two keep one linear program to about a fifth of a second.
_MOST_PRODUCTS = (0, 4000, 5000)  # at effort 0, 1 and 2
_PIVOTS = 1000

# The number of products grows as a power of the number of facts, so only the facts nearest to the goal are
# multiplied, and the longer a product is, the fewer facts it may draw on. A fact is *short* if it has at most
# ``_SHORT_FACT`` monomials, as m[k] <= 1 has; products of those stay small.
_SHORT_FACT = 2
_MOST_PAIRED = 100  # facts that are multiplied in pairs
_MOST_TRIPLED = 70  # facts that are multiplied by two short ones
_MOST_SHORT = 14  # short facts from which those two are taken
_MOST_OWN = 7  # short facts about the goal's own atoms alone, from which longer products are made
_LONGEST_PRODUCT = 6  # the most factors in one of those
_LEAST_TOP_DEGREE = 3  # products may have this degree even if the goal is linear
_LONGEST_QUADRATIC = 12  # monomials in a goal whose square is completed; a longer one gives a huge square

_MOST_EXACT = 300  # products that the exact program, which is far slower, takes where HiGHS cannot help
_WIDEST_SPREAD = 10**8  # the largest ratio of a product's coefficients for HiGHS, which takes 1e-9 for zero
_NEGLIGIBLE = 10 * _WIDEST_SPREAD  # a coefficient this many times below the largest is not shown to HiGHS
_RETRIES = 6  # searches for one certificate, each without the guesses that could not be proved so far

_FACT_WORK = 10  # for turning one fact into a polynomial
_MONOMIALS_PER_UNIT = 25  # of work, in multiplying the products out
_SOLVER_WORK = 150  # for one call of HiGHS, however small its program
_ENTRIES_PER_UNIT = 100  # of work, in the matrix that HiGHS gets
_EXACT_WORK = 10  # for each product in an exact program


@dataclass(frozen=True, eq=False)
class Fact:
    """A relation that is proved only if a certificate uses it. ``derive`` returns its proof, or None."""

    formula: Expr
    derive: Callable[[], Theorem | None]
    cost: float = 1
    guessed: bool = False  # it only seems true, and ``derive`` must search for a proof


def at_hand(theorem: Theorem, cost: float = 1) -> Fact:
    """Return a theorem that is already proved as a ``Fact``."""
    return Fact(theorem.formula, lambda: theorem, cost)


def certify(
    goal: Expr,
    facts: Sequence[Fact],
    rewrites: Sequence[Fact],
    signs: Sequence[Fact],
    effort: int,
    work: Allowance,
) -> Theorem | None:
    """Prove an inequality from the facts, or return None.

    At effort 0 the facts are only added up. At effort 1 they are also multiplied in pairs, and a few short
    ones in longer products. Effort 2 adds more products of three. ``rewrites`` are equations that replace an
    atom, and ``signs`` say that a denominator is positive.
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
    """A search among products in which HiGHS first picks the few that are worth exact arithmetic.

    A *shape* names one product. It is the numbers of its facts, and a term: an equation is multiplied by that
    term, and an inequality by its square.
    """

    def solve(self, effort: int, costs: Sequence[float], work: Allowance) -> certificates.Found | None:
        """Return the facts used and the certificate, or None. ``costs`` has the price of each fact."""
        singles = self._singles()
        shapes = list(dict.fromkeys([*singles, *islice(self._shapes(effort), _MOST_PRODUCTS[effort])]))
        sizes = (prod(len(self._relations[n][0]) for n in factors) for factors, _ in shapes)
        work.spend(_FACT_WORK * len(self._relations) + len(shapes) + sum(sizes) // _MONOMIALS_PER_UNIT)
        columns, ops = zip(*starmap(self._candidate, shapes), strict=True)
        prices = [1 + sum(costs[n] for n in factors if n != self._goal) for factors, _ in shapes]
        chosen = [shapes[j] for j in _cancelling(columns, ops, prices, work)]
        if chosen and (found := self.among([((), ONE), *chosen])):
            return found
        if work.missing_solver or any(_is_wide(column) for column in columns[: len(singles)]):
            for family in (singles + chosen, shapes[:_MOST_EXACT])[: 1 + bool(effort)]:
                work.spend(_EXACT_WORK * len(family))
                if found := self.among(family):
                    return found
        return None

    def _singles(self) -> list[Shape]:
        """Return the simplest products: that of no facts, which says 1 > 0, and each fact by itself."""
        return [((), ONE), *(((n,), ONE) for n in self._relations)]

    def _shapes(self, effort: int) -> Iterator[Shape]:
        """Yield the products to try. Facts with the fewest atoms beyond the goal's come first."""
        wanted = self._variables[self._goal]
        order = sorted(self._relations, key=lambda n: (n != self._goal, len(self._variables[n] - wanted)))
        degree = {n: max(map(sum, p), default=0) for n, (p, _) in self._relations.items()}
        top = max(degree[self._goal] + 1, _LEAST_TOP_DEGREE)

        def products(pool: Sequence[int], size: int, *more: int) -> Iterator[Shape]:
            """Yield each product of ``more`` with ``size`` facts of the pool, if its degree is allowed."""
            for chosen in combinations_with_replacement(pool, size):
                if sum(degree[n] for n in (*chosen, *more)) <= top + (self._goal in (*chosen, *more)):
                    yield tuple(sorted((*chosen, *more))), ONE

        squares = [*self._squares(-self._relations[self._goal][0]), *(((), base) for base in self._slopes())]
        yield from squares
        for n in order:
            if self._relations[n][1] == "=":
                yield from (((n,), self._translation.atoms[v]) for v in sorted(wanted | self._variables[n]))
        small = [n for n in order if n == self._goal or len(self._relations[n][0]) <= _SHORT_FACT]
        own = [n for n in small if self._variables[n] <= wanted][:_MOST_OWN]
        yield from (((n,), base) for n in own for _, base in squares)
        for size in range(3, min(top, _LONGEST_PRODUCT) + 1):
            yield from products(own, size)
        for last, n in enumerate(order[:_MOST_PAIRED], 1):
            yield from products(order[:last], 1, n)
        for n in order[:_MOST_TRIPLED] if effort > 1 else ():
            yield from products(small[:_MOST_SHORT], 2, n)

    def _slopes(self) -> Iterator[Expr]:
        """For each atom in which the goal is quadratic, yield the term that completes the square.

        For x^2 - 2*x*y + z and the atom x, that is a multiple of x - y.
        """
        target, names = self._relations[self._goal][0], self._translation.atoms
        for v in sorted(self._variables[self._goal]):
            x = self._translation.ring.gens[v]
            if target.degree(x) == 2 and len(target) <= _LONGEST_QUADRATIC:
                slope = target.diff(x)
                base = terms_of(slope.exquo(slope.gcd(slope.diff(x))), names)
                yield sum((prod(factors, start=c) for c, factors in base), ZERO)


def _is_wide(column: Sparse) -> bool:
    """Return whether the coefficients differ so much in size that HiGHS may take one for zero."""
    sizes = [abs(c) for c in column.terms.values()]
    return bool(sizes) and max(sizes) > _WIDEST_SPREAD * min(sizes)


def _cancelling(
    columns: Sequence[Sparse], ops: Sequence[str], prices: Sequence[float], work: Allowance
) -> list[int]:
    """Return the numbers of the cheapest columns that seem to add up to zero, or [] if HiGHS finds none.

    Column j is a polynomial p for which ``0 ops[j] p`` is known. At least one chosen column is strictly
    positive, which makes a sum of zero a contradiction. Only the column of an equation may have a negative
    weight.
    """
    sources = [*range(len(columns)), *(j for j, op in enumerate(ops) if op == "=")]
    signed = [*columns, *(-columns[j] for j in sources[len(columns) :])]
    alive = useful(signed)
    rows: dict[int, dict[int, float]] = {}
    for place, j in enumerate(alive):
        largest = max(map(abs, signed[j].terms.values()), default=1)
        for monomial, c in signed[j].terms.items():
            if abs(c) * _NEGLIGIBLE > largest:
                rows.setdefault(monomial, {})[place] = c / largest
    if not (strict := {place: 1.0 for place, j in enumerate(alive) if ops[sources[j]] == "<"}):
        return []
    work.spend(_SOLVER_WORK + len(alive) * len(rows) // _ENTRIES_PER_UNIT)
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
