"""Pick, from a whole book of claims, the facts that bear on a goal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cache

from hetcdc_exact._logic.claim import TRUE, Claim
from hetcdc_exact._logic.evaluation.symbols import over_subsets, written
from hetcdc_exact._logic.tactics.context import Context
from hetcdc_exact._logic.tactics.steps import Step, cited
from hetcdc_exact._logic.trusted import kernel
from hetcdc_exact._logic.trusted.expressions import FOLDS, RELATIONS, Expr, Symbol
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.terms import subterms
from hetcdc_exact._logic.trusted.verdicts import FIRM
from hetcdc_exact._prove.prover.certify import Fact, at_hand
from hetcdc_exact._prove.prover.patterns import Rule, rules_of, unknowns

_LARGEST = 45  # parts in a relation that is offered; a longer one would give very large products
_ASSUMPTION_PRICE = 30  # of a claim that has no proof: high, since citing it weakens the result
_CLAIM_PRICE = 0.3  # of any other claim, which only has to be checked
# Related atoms are found by following facts from the goal. A fact may bring in this many new atoms or
# symbols, and at most this many facts are followed in a row. Larger values draw in more of the book.
_MOST_NEW, _MOST_LINKS = 2, 2


@cache
def _conclusions(e: Expr) -> frozenset[Symbol]:
    """The symbols of a formula, outside its hypotheses and the limits of its quantifiers."""
    if e.op in RELATIONS:
        return written(e)
    return frozenset().union(*map(_conclusions, e.args if e.op == "and" else e.args[-1:]))


@cache
def support(claim: Claim) -> frozenset[Claim]:
    """Return a claim together with all that its proof cites, at any depth."""
    return frozenset([claim]).union(*(support(c) for c in cited(claim.steps) if isinstance(c, Claim)))


@cache
def price(claim: Claim) -> float:
    """Return what citing a claim costs, counting every claim that it rests on."""
    return sum(_ASSUMPTION_PRICE if c.kind == "assumed" else _CLAIM_PRICE for c in support(claim))


@dataclass(frozen=True)
class Model:
    """What the prover is told about coded computing. ``proofs/_library/knowledge.py`` fills it in."""

    total_of_loads: Expr
    """The equation S = sum of m."""
    shares: Symbol
    """The symbol w, whose entries add up to 1."""
    known: Sequence[Step]
    """The facts that a user's own steps may take for granted."""
    splits: Callable[[Expr, Sequence[Expr]], Sequence[Expr]]
    """Takes a goal and its indices, and returns the conditions on which a proof by cases is worth trying."""
    stand_ins: Mapping[Symbol, Expr]
    """For a symbol that cannot be computed, such as L_star, a term that obeys the same known bounds."""
    landmarks: Sequence[Expr]
    """The nodes at which a set of consecutive nodes is worth starting or ending, such as r."""
    meanings: Mapping[Symbol, Sequence[Claim]]
    """For a symbol with no formula, the claims that say what it is once every sum is written out."""
    formulas: Mapping[int, Claim]
    """For each small K, the claim that gives the least load as the greatest of some linear forms."""


class Book:
    """The claims that a proof may cite. Those of the ``background`` are known from the start.

    ``everyday`` holds the symbols K, m and S. Nearly every claim has one, so sharing them makes no claim
    relevant.
    """

    def __init__(self, claims: Iterable[Claim], background: Sequence[Claim], model: Model) -> None:
        self.background, self.model = background, model
        self.everyday = written(model.total_of_loads)
        usable = (c for c in claims if c.kind in FIRM and c.formula is not TRUE)
        self.claims = {c.formula: c for c in sorted(usable, key=price, reverse=True)}
        self._on_nodes = [c for c in reversed(self.claims.values()) if not over_subsets(c.formula)]
        self._rules = [rule for formula in reversed(self.claims) for rule in rules_of(formula)]
        self._rules_about: dict[tuple[frozenset[Symbol], int], list[Rule]] = {}
        self._by_side: dict[tuple[object, ...], dict[Rule, None]] = {}
        for rule in self._rules:
            for side in rule.relation.args:
                self._by_side.setdefault(_outline(side), {})[rule] = None

    def price(self, formula: Expr) -> float:
        """What it costs to cite the claim with this statement."""
        return price(self.claims[formula])

    def rules_about(self, symbols: frozenset[Symbol], new: int) -> list[Rule]:
        """The rules with at most ``new`` symbols besides these, cheapest first."""
        if (symbols, new) not in self._rules_about:
            self._rules_about[symbols, new] = [
                rule for rule in self._rules if len(rule.symbols - symbols) <= new
            ]
        return self._rules_about[symbols, new]

    def rules_with_side(self, term: Expr) -> Iterable[Rule]:
        """The rules of which one side may match the term, cheapest first."""
        return self._by_side.get(_outline(term), ())

    def about(self, symbols: frozenset[Symbol]) -> list[Claim]:
        """The claims that conclude something of these symbols and of no others, cheapest first."""
        return [c for c in self._on_nodes if _conclusions(c.formula) <= symbols]

    def widened(self, symbols: frozenset[Symbol]) -> frozenset[Symbol]:
        """Return the symbols, and the others of each claim that mentions one of them and only a few more."""
        ties = (
            own for own in (_conclusions(c.formula) for c in self._on_nodes) if own & symbols - self.everyday
        )
        return symbols.union(*(own for own in ties if len(own - symbols) <= _MOST_NEW))


def _outline(term: Expr) -> tuple[object, ...]:
    """Return what two terms must share in order to match: the outermost operator, and its symbol."""
    return term.op, term.data if term.op == "app" else None


def instances(context: Context, theorem: Theorem, indices: Sequence[Expr]) -> Iterator[Theorem]:
    """The relations that a theorem gives at these indices, where its hypotheses plainly hold."""
    formula = theorem.formula
    if formula.op in RELATIONS:
        if sum(1 for _ in subterms(formula)) <= _LARGEST:
            yield theorem
    elif formula.op == "and":
        for part in kernel.conjuncts(theorem):
            yield from instances(context, part, indices)
    elif formula.op == "all":
        for index in indices:
            if context.plainly(formula.args[0] <= index) and context.plainly(index <= formula.args[1]):
                yield from instances(context, kernel.specialise(theorem, index), indices)
    elif formula.op == "implies" and (premise := context.plainly(formula.args[0])):
        yield from instances(context, kernel.apply(theorem, premise), indices)


def offered(context: Context, claims: Iterable[Claim], indices: Sequence[Expr]) -> list[Fact]:
    """Return as facts what the context and the claims say, with each "for all" taken at ``indices``."""
    sources = [(theorem, 0.0) for e, theorem in context.known.items() if e.op in (*RELATIONS, "all")]
    sources += [(kernel.assume(claim.formula), price(claim)) for claim in claims]
    facts: dict[Expr, Fact] = {}
    for source, cost in sources:
        for theorem in instances(context, source, indices):
            if theorem.formula.args[0] is not theorem.formula.args[1]:
                facts.setdefault(theorem.formula, at_hand(theorem, cost))
    return list(facts.values())


def _is_plain(atom: Expr) -> bool:
    """Whether an atom is a symbol's value, or a single sum of such."""
    inner = [part.op for part in subterms(atom) if part is not atom]
    return atom.op in ("app", "sum") and not {*FOLDS, "if", "last", "/"}.intersection(inner)


def nearest(
    facts: Sequence[Fact], active: Set[Expr], everyday: Set[Expr], most: int, *, plain: bool = True
) -> set[Expr]:
    """Return the ``active`` and ``everyday`` atoms, and up to ``most`` others that share a fact with them.

    Sharing only an everyday atom does not count. Facts that bring in the fewest atoms are followed first.
    With ``plain``, only values of symbols and single sums of them are added.
    """
    reached, limit = {*active, *everyday}, len({*active, *everyday}) + most
    for _ in range(_MOST_LINKS):
        before = frozenset(reached)
        ties = [f for f in facts if unknowns(f.formula) & before - everyday]
        for fact in sorted(
            ties, key=lambda f: (len(unknowns(f.formula) - before), f.formula.op != "=", f.cost)
        ):
            new = unknowns(fact.formula) - reached
            if len(new) <= min(_MOST_NEW, limit - len(reached)) and (not plain or all(map(_is_plain, new))):
                reached |= new
    return reached
