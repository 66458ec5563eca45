"""Gather the facts that bear on one goal, and look for a certificate among their products."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations, permutations, product
from math import ceil, floor

from hetcdc_exact._logic.cost import parts
from hetcdc_exact._logic.evaluation.symbols import over_subsets, written
from hetcdc_exact._logic.tactics import certificates, rules
from hetcdc_exact._logic.tactics.context import Context, by_certificate
from hetcdc_exact._logic.tactics.matching import is_rewrite
from hetcdc_exact._logic.tactics.structure import discharged
from hetcdc_exact._logic.trusted import laws
from hetcdc_exact._logic.trusted.expressions import ONE, RELATIONS, Expr, build, logarithm, term
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.polynomials import atoms
from hetcdc_exact._logic.trusted.terms import body_at, eq, opposites, subterms
from hetcdc_exact._logic.trusted.verdicts import K
from hetcdc_exact._prove.prover.algebra import denominators
from hetcdc_exact._prove.prover.certify import Fact, at_hand, certify
from hetcdc_exact._prove.prover.folds import cuts, overlaps, summed_facts
from hetcdc_exact._prove.prover.induction import bernoulli, telescoping_facts
from hetcdc_exact._prove.prover.interface import Prover
from hetcdc_exact._prove.prover.log_facts import facts_on_logs
from hetcdc_exact._prove.prover.moments import Place, following, reached
from hetcdc_exact._prove.prover.patterns import in_order, unknowns
from hetcdc_exact._prove.prover.powers import facts_on_powers
from hetcdc_exact._prove.prover.relevance import nearest, offered

_CHEAP = 12  # the highest price of a fact that is used without looking for a cheaper proof
_SHORT = 12  # the most parts in an equation that replaces an atom; a longer one makes every polynomial large
_PLACES = 10**6  # a long decimal bound is rounded to multiples of 1/_PLACES, well above HiGHS's tolerance
_NAMED_DEPTH = 2  # the depth of a sum of one sequence, such as the sum of m, which may have a name such as S
# Each index gives another instance of every claim about each node, so the linear program grows with these.
_MOST_STATED_INDICES = 5  # from the goal and its hypotheses
_MOST_INDICES = 7  # with 1, K and the upper limits of sums added
_MOST_CUTS = 2  # indices at which each fold is cut; every cut brings in new folds
_MOST_FOLDS = 8  # that are compared with each other, in pairs
_MOST_UNFOLDINGS = 4  # levels of definitions that are put in to prove an identity; each makes it longer
_LINK_ROUNDS = 2  # in which related atoms are gathered; each round may use an equal part of the reach
_NEW_PER_LINK = 2  # atoms that one fact may bring in, in such a round
_LINEAR_WORK = 2  # for each fact in a linear program with no products
_CLAIM_WORK = 10  # for taking one claim at each of the indices
_RANGE_WORK = 600  # for adding up facts over one range, besides what each fact costs


def _is_short(equation: Expr) -> bool:
    """Return whether an equation is small, and has no conditional and no division by a compound term."""
    found = list(subterms(equation))
    return len(found) <= _SHORT and not any(p.op == "if" or (p.op == "/" and p.args[1].args) for p in found)


def _rounded(fact: Fact) -> Fact:
    """Return the fact with any long decimal side rounded, in the direction that keeps it true.

    The two bounds on e, for one, are so close that HiGHS would take them to contradict each other.
    """
    e, sides = fact.formula, []
    for side, outwards in zip(e.args, (floor, ceil), strict=True):
        is_long = e.op != "=" and side.op == "const" and side.data.denominator > _PLACES
        sides.append(term(Fraction(outwards(side.data * _PLACES), _PLACES)) if is_long else side)
    return fact if (weaker := build(e.op, *sides)) is e else following(weaker, fact)


class Survey:
    """The facts about the goal's own atoms, and about up to ``reach`` related ones.

    Each sum is treated as one unknown.
    """

    def __init__(self, prover: Prover, context: Context, goal: Expr, reach: int = 0) -> None:
        self.prover, self.context, self.goal, self.reach = prover, context, goal, reach
        self.given = prover.given(context)
        self.stated = [goal, *(e for e in self.given if e.op in RELATIONS)]
        closed = [part for e in self.stated for part in subterms(e) if not part.loose]
        indices = (x for p in closed if p.op == "app" for x in p.args if x.integer)
        self.indices = list(dict.fromkeys(indices))[:_MOST_STATED_INDICES]
        self.place = Place(prover, context)

    def own_splits(self) -> Iterator[Expr]:
        """Yield the open conditions in the goal itself, on which a proof by cases may split.

        They are those of its conditionals, and which of two of its indices is the larger.
        """
        conditions = [a.args[0] for a in atoms(self.goal) if a.op == "if"]
        free = [x for x in self.indices if x.op == "var" and x in self.goal.free]
        for condition in (*conditions, *(a <= b for a, b in combinations(free, 2))):
            reverse = [] if condition in conditions else [build("<=", *condition.args[::-1])]
            if not any(map(self.context.plainly, (condition, *opposites(condition), *reverse))):
                yield condition

    def linearly(self) -> Theorem | None:
        """Prove the goal by adding up cheap facts as they stand. That settles most side conditions."""
        cheap = {fact.formula: fact for fact in self._looked_up if fact.cost <= _CHEAP}
        self.prover.work.spend(_LINEAR_WORK * len(cheap))
        if (found := certificates.linear(self.goal, tuple(cheap))) is None:
            return None
        theorems = {e: t for e in found[0] if (t := cheap[e].derive())}
        return by_certificate(self.goal, theorems, found) if len(theorems) == len(found[0]) else None

    def certify(self, effort: int) -> Theorem | None:
        """Look for a certificate. See ``certify`` for the effort."""
        return certify(self.goal, *self._facts, effort, self.prover.work)

    def identity(self) -> Theorem | None:
        """Prove an equation by replacing atoms until its sides are the same fraction."""
        own, lookup = unknowns(self.goal), self.prover.lookup(self.context)
        equations: list[Fact] = []
        for _ in range(_MOST_UNFOLDINGS):
            rewrites = self.place.rewrites([self.goal], equations)
            if found := self.prover.by_rewriting(self.context, self.goal, list(rewrites.values())):
                return found
            left = [a for a in reached(self.goal, rewrites) if a not in rewrites and a.op not in ("/", "var")]
            more = [
                fact
                for atom in left
                for fact in lookup.bounds(atom)
                if is_rewrite(e := fact.formula) and e.args[0] is atom and e.args[1].op != "if"
            ]
            more.sort(key=lambda fact: (len(unknowns(fact.formula) - own), fact.cost, parts(fact.formula)))
            if not more:
                break
            # First only those that bring in no new atom, as they cannot spoil an identity.
            safe = [fact for fact in more if unknowns(fact.formula) <= own and fact not in equations]
            equations += safe or more
        return None

    @cached_property
    def _own(self) -> set[Expr]:
        """The atoms that count as the goal's own.

        They are its atoms and those just inside them, K, and the atoms of each hypothesis that shares one
        with it or is simple.
        """
        own = {a for a in reached(self.goal, self.place.rewrites([self.goal])) if a.op != "/"}
        own |= {
            x
            for a in own
            for inner in a.args[:2]
            if inner.op not in RELATIONS and not inner.loose
            for x in unknowns(inner)
        }
        for e in self.stated * 2:  # twice, as a later fact may lead to an earlier one
            if unknowns(e) & own - {K} or len([a for a in unknowns(e) if a.args]) <= (len(unknowns(e)) == 1):
                own |= unknowns(e)
        lookup = self.prover.lookup(self.context)
        for atom in in_order(own):  # A sum and its name, such as S, go together.
            for fact in lookup.bounds(atom) if atom.op == "sum" or not (atom.args or atom.integer) else ():
                if (
                    (e := fact.formula).op == "="
                    and not fact.guessed
                    and (e.args[0].op, e.args[1].op) == ("app", "sum")
                ):
                    own |= set(e.args) if e.args[1].depth <= _NAMED_DEPTH else set()
        return own | {K}

    @cached_property
    def _looked_up(self) -> list[Fact]:
        """The known results about the goal's own atoms and about those within reach."""
        lookup, active = self.prover.lookup(self.context), self._own
        for _ in range(_LINK_ROUNDS if self.reach else 0):
            links = lookup.about(active, _NEW_PER_LINK, touching=active - {K})
            active = nearest(links, active, {K}, self.reach // _LINK_ROUNDS, plain=False)
        return lookup.about(active)

    @cached_property
    def _facts(self) -> tuple[list[Fact], list[Fact], list[Fact]]:
        """The facts, the rewrites and the signs of denominators, as ``certify`` takes them."""
        facts, equations = [f if f.formula in self.given else _rounded(f) for f in self._looked_up], []
        for fact in sorted(facts, key=lambda fact: fact.formula not in self.given):
            e = fact.formula
            if self.place.offer and e.op == "=" and e.args[1].op == "sum" and e.args[0].op == "app":
                equations.append(following(eq(*e.args[::-1]), fact))
            elif is_rewrite(e) and (e in self.given or _is_short(e)):
                equations.append(fact)
        functions = self._atoms(self.stated)
        facts += facts_on_powers(self.prover, self.context, functions)
        facts += facts_on_logs(self.place, functions)
        facts += self._on_folds(facts)
        facts = [fact for fact in facts if not (fact.guessed and fact.formula is self.goal)]
        rewrites = self.place.rewrites([self.goal, *(fact.formula for fact in facts)], equations)
        found = (a for e in (self.goal, *(fact.formula for fact in facts)) for a in reached(e, rewrites))
        below = dict.fromkeys(d > 0 for a in found for d in denominators(a))
        signs = [at_hand(t, 0) for e in below if (t := self.prover.directly(self.context, e))]
        return facts, list(rewrites.values()), signs

    def _atoms(self, formulas: Sequence[Expr]) -> list[Expr]:
        """Return the atoms of the formulas, and those that simplifying them brings in."""
        forms = self.place.rewrites(formulas)
        return list(dict.fromkeys(a for e in formulas for a in reached(e, forms)))

    def _folds(self, formulas: Sequence[Expr]) -> list[Expr]:
        """Return the folds that are left in the formulas once their atoms are simplified."""
        forms = self.place.rewrites(formulas)
        return [a for a in self._atoms(formulas) if a.op in ("sum", "product", "max") and a not in forms]

    def _on_folds(self, facts: Sequence[Fact], derived: Sequence[Fact] = ()) -> list[Fact]:
        """Return more facts about the folds in the goal and in ``facts``.

        They say how folds of the same terms overlap, what an end term is, what sign a fold has, and which of
        two over one range is the larger. The folds in ``derived`` get a sign too.
        """
        own = self._folds([self.goal])
        folds = list(dict.fromkeys([*own, *self._folds([fact.formula for fact in facts])]))[:_MOST_FOLDS]
        found = [
            fact
            for a, b in combinations(folds, 2)
            if a in own and a.op == b.op != "max" and a.args[2] is b.args[2]
            for fact in overlaps(self.context, a, b)
        ]
        for fold, first in product(own, (True, False)):  # an end term that the goal names too
            if (
                fold.op != "max"
                and (end := unknowns(body_at(fold, fold.args[not first])))
                and end <= self._own
            ):
                equation = discharged(rules.law(laws.peel, fold, first), self.context.plainly)
                found += [at_hand(equation)] if equation and any(a.args for a in end) else []
        guess = partial(self.prover.guesses, self.context)
        pieces = dict.fromkeys([*own, *self._folds([fact.formula for fact in (*found, *derived)])])
        for fold in list(pieces)[:_MOST_FOLDS]:
            found += (
                guess(fold >= 0, fold > 0) if fold.op != "product" else guess(fold > 0) or guess(fold >= 0)
            )
            found += guess(fold <= 1, fold >= 1) if fold.op == "product" else []
        for maximum in (a for a in own if a.op == "max"):
            each = rules.conjuncts(rules.law(laws.upper_bound, maximum))[1]
            at = dict.fromkeys(
                [*in_order(x for x in self.goal.free if x.integer), *self.indices, *maximum.args[:2]]
            )
            terms = (discharged(rules.specialise(each, x), self.context.plainly) for x in at)
            found += [at_hand(t) for t in terms if t and not (over_subsets(maximum) and not t.formula.free)]
        for a, b in permutations(own[:_MOST_FOLDS], 2):
            if a.op == b.op and a.args[:2] == b.args[:2] and not (a.op == "sum" and self.place.offer):
                termwise = partial(
                    discharged, rules.law(laws.termwise, a, b), partial(self.prover.directly, self.context)
                )
                found += guess(a <= b, by=lambda _, termwise=termwise: termwise())  # type: ignore[misc]
        return found


class SurveyOfMoments(Survey):
    """A survey that also multiplies each sum out, and adds up the facts about its terms."""

    def __init__(self, prover: Prover, context: Context, goal: Expr, reach: int = 0) -> None:
        super().__init__(prover, context, goal, reach)
        book = prover.book
        symbols = book.everyday.union(*map(written, (goal, *self.given)))
        self.symbols = symbols.union(
            *(written(s.body) for s in symbols if s.body is not None and s.body.op == "/")
        )
        claims = book.about(self.symbols)
        limits = (a.args[1] for a in in_order(self._own) if a.op in ("sum", "product"))
        named = (a for a in in_order(unknowns(goal)) if a.integer and not a.args)
        indices = list(dict.fromkeys([*self.indices, ONE, K, *limits, *named]))[:_MOST_INDICES]
        self.place = Place(prover, context, lambda inner, at: offered(inner, claims, at), indices)

    @cached_property
    def _looked_up(self) -> list[Fact]:
        book, (total, loads) = self.prover.book, self.prover.book.model.total_of_loads.args
        claims = book.about(book.widened(self.symbols) if self.reach else self.symbols)
        self.prover.work.spend(_CLAIM_WORK * len(claims))
        facts = offered(self.context, claims, self.place.indices)
        own = {a for e in self.stated for a in unknowns(e)} | self._own
        # The sum of each sequence that is in play, and its first and last terms.
        sequences = [s for s in self.symbols if len(s.params) == 1 and s.params[0].integer]
        nodes = self.place.range(*loads.args[:2])
        usual = {K, total, *(s[x] for s in sequences for x in self.place.indices)}
        usual |= {nodes.sum_of(s[nodes.k]) for s in sequences}
        active = nearest(facts, own | usual, {K, total, loads}, self.reach)
        found = {fact.formula: fact for fact in facts if unknowns(fact.formula) <= active}
        matched = self.prover.lookup(self.context).about(own | {total})
        return [*found.values(), *(fact for fact in matched if fact.formula not in found)]

    def _on_folds(self, facts: Sequence[Fact], derived: Sequence[Fact] = ()) -> list[Fact]:
        own = self._folds([self.goal])
        folds = [a for a in self._folds([self.goal, *(fact.formula for fact in facts)]) if a.op != "max"]
        in_goal = [x for x in self.indices if any(x in a.args for a in atoms(self.goal) if a.op == "app")]
        found = [cut for fold in folds for cut in cuts(self.place, fold, (ONE, K), in_goal[:_MOST_CUTS])]
        for limits in dict.fromkeys(a.args[:2] for a in own if a.op == "sum"):
            inside = self.place.range(*limits)
            sums = [body_at(a, inside.k) for a in own if a.op == "sum" and a.args[:2] == limits]
            found += telescoping_facts(inside, [mu for e in sums for mu in inside.polynomial(e)[0]])
        for fold in (a for a in own if a.op == "product"):
            found += bernoulli(self.prover, self.context, fold)
        found += super()._on_folds([*found, *facts], found)
        folds = list(dict.fromkeys([*folds, *self._folds([fact.formula for fact in found])]))
        powers = (p for p in subterms(self.goal) if p.op == "product" and not p.loose and not p.args[2].loose)
        logs = [a for a in self._atoms([self.goal]) if a.data is logarithm]
        inverses = (logarithm[1 / a.args[0]] for a in logs if a.args[0].integer)  # such as the average of w
        outside = [*(logarithm[p.args[2]] for p in powers), *inverses, *logs]
        for limits in dict.fromkeys(a.args[:2] for a in folds if a.op == "sum"):
            inside = self.place.range(*limits)
            sums = [body_at(a, inside.k) for a in folds if a.op == "sum" and a.args[:2] == limits]
            self.prover.work.spend(_RANGE_WORK)
            moments = [mu for e in sums for mu in inside.polynomial(e)[0]]
            found += summed_facts(inside, moments, outside, self.prover.quickly)
        return found
