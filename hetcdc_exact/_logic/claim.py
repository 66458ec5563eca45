"""Claims, and the scopes in which the files of proofs state them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.symbols import stand_ins
from hetcdc_exact._logic.tactics.steps import Step, at
from hetcdc_exact._logic.trusted.expressions import FORMULAS, Expr, Number, Symbol, build, term
from hetcdc_exact._logic.trusted.kernel import Theorem
from hetcdc_exact._logic.trusted.terms import all_of, eq, for_all, implies

Kind = Literal["proof", "search", "definition", "assumed", "computed", "erratum"]
Category = Literal["", "false-as-printed", "unstated", "our-reading"]
CATEGORIES: dict[Category, str] = {
    "false-as-printed": "False as printed",
    "unstated": "An unstated convention, assumption or step",
    "our-reading": "Our own reading, which the paper does not state",
}
"""How a claim may differ from the paper's text. Only the first is an error of the paper."""
TRUE = all_of()


@dataclass(frozen=True)
class Computation:
    """The result of checking a statement that is outside the language of terms."""

    holds: bool
    detail: str
    case: Case | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Claim:
    """A statement, with the evidence offered for it. Only ``Verifier`` gives a verdict."""

    id: str
    formula: Expr
    kind: Kind = "proof"
    steps: tuple[Step, ...] = ()
    equations: tuple[str, ...] = ()
    title: str = ""
    part: str = ""
    examples: tuple[Case, ...] = ()  # the given numbers, an erratum's witness, or extra cases to evaluate
    corrected: Claim | None = None
    compute: Callable[[], Computation] | None = None
    up_to: int | None = None  # the proof covers K up to this only
    chained: bool = False  # a chain, or one of its links
    proofs: tuple[Theorem, ...] = ()  # found beforehand; the steps then only cite
    coq: str = ""  # a hand-written Coq file that proves it, where the checker cannot
    from_scheme: bool = False  # an assumed claim that Coq proves from the definition of a scheme
    category: Category = ""
    sampled: bool = True  # if False, it is evaluated on its examples alone

    def __post_init__(self) -> None:
        if not isinstance(self.formula, Expr) or self.formula.op not in FORMULAS:
            raise TypeError("a claim must be a formula, such as a <= b; write eq(a, b) for a = b")
        if self.formula.free:
            names = ", ".join(sorted(v.data[0] for v in self.formula.free))
            raise TypeError(f"{self.id} leaves {names} unbound: use for_all")

    def __repr__(self) -> str:
        return f"Claim({self.id!r})"

    @property
    def supporting(self) -> bool:
        """Whether it is a lemma that only serves other claims, which short reports leave out."""
        return not (self.equations or self.title or self.chained)

    @property
    def stand_in_notes(self) -> list[str]:
        """What stands in, where it is evaluated, for a value that is not known."""
        known = () if self.sampled or not self.examples else self.examples[0].replaced
        return sorted({symbol.note for symbol in stand_ins(self.formula) if symbol.name not in known})

    @property
    def conclusion(self) -> Expr:
        """The statement without its leading hypotheses."""
        e = self.formula
        while e.op == "implies":
            e = e.args[1]
        return e


@dataclass(frozen=True)
class Link:
    """One relation of a chain: how the previous term compares with ``to``, and why."""

    relation: str
    to: Expr
    steps: tuple[Step, ...]
    number: str | None


def equals(to: Number, *steps: Step, number: str | None = None) -> Link:
    """= to"""
    return Link("=", term(to), steps, number)


def at_most(to: Number, *steps: Step, number: str | None = None) -> Link:
    """<= to"""
    return Link("<=", term(to), steps, number)


def below(to: Number, *steps: Step, number: str | None = None) -> Link:
    """< to"""
    return Link("<", term(to), steps, number)


def at_least(to: Number, *steps: Step, number: str | None = None) -> Link:
    """>= to"""
    return Link(">=", term(to), steps, number)


def above(to: Number, *steps: Step, number: str | None = None) -> Link:
    """> to"""
    return Link(">", term(to), steps, number)


def _relate(left: Expr, relation: str, right: Expr) -> Expr:
    return build(relation.replace(">", "<"), right, left) if ">" in relation else build(relation, left, right)


@dataclass(frozen=True)
class Scope:
    """A place in the paper: its running hypotheses, and the claims that every proof there may use.

    Claims are added to ``book``. One whose id is ``eq-26`` or ``eq-26.3`` belongs to equation (26).
    """

    book: dict[str, Claim]
    part: str = ""
    frames: tuple[Expr | tuple[Expr, Number, Number], ...] = ()
    background: tuple[Step, ...] = field(default=())
    cases: tuple[Case, ...] = ()

    def section(self, part: str) -> Scope:
        """The same scope in another part of the paper."""
        return replace(self, part=part)

    def given(self, *hypotheses: Expr) -> Scope:
        """Add hypotheses."""
        return replace(self, frames=self.frames + hypotheses)

    def each(self, var: Expr, low: Number, high: Number) -> Scope:
        """State what follows for each value of an index."""
        return replace(self, frames=(*self.frames, (var, low, high)))

    def using(self, *steps: Step) -> Scope:
        """Start every proof with these steps."""
        return replace(self, background=self.background + steps)

    def on(self, *cases: Case) -> Scope:
        """Evaluate what follows on these cases alone, as it runs through too many sets for a whole sample."""
        return replace(self, cases=cases)

    def statement(self, conclusion: Expr) -> Expr:
        """The conclusion under this scope's hypotheses."""
        for frame in reversed(self.frames):
            conclusion = (
                implies(frame, conclusion) if isinstance(frame, Expr) else for_all(*frame, conclusion)
            )
        return conclusion

    def _add(self, id: str, formula: Expr, kind: Kind, equations: Sequence[str] = (), **more: Any) -> Claim:
        if id in self.book:
            raise ValueError(f"two claims are called {id}")
        numbers = tuple(dict.fromkeys([*re.findall(r"^eq-(\d+)", id), *equations]))
        statement = formula if formula is TRUE else self.statement(formula)
        if self.cases:
            more |= {"examples": (*more.get("examples", ()), *self.cases), "sampled": False}
        self.book[id] = Claim(id, statement, kind, equations=numbers, part=self.part, **more)
        return self.book[id]

    def claim(
        self,
        id: str,
        formula: Expr,
        *steps: Step,
        title: str = "",
        equations: Sequence[str] = (),
        examples: Sequence[Case] = (),
        category: Category = "",
    ) -> Claim:
        """A statement with its proof."""
        return self._add(
            id,
            formula,
            "proof",
            equations,
            steps=self.background + steps,
            title=title,
            examples=tuple(examples),
            category=category,
        )

    def chain(
        self, id: str, start: Number, *links: Link, title: str = "", equations: Sequence[str] = ()
    ) -> Claim:
        """One claim per link, numbered ``id.1``, ``id.2``, ..., and one that joins the two ends."""
        variables = [frame[0] for frame in self.frames if not isinstance(frame, Expr)]
        left, parts = term(start), []
        for n, link in enumerate(links, 1):
            numbers = [*equations, *([link.number] if link.number else [])]
            formula, steps = _relate(left, link.relation, link.to), self.background + link.steps
            step = self._add(f"{id}.{n}", formula, "proof", numbers, steps=steps, chained=True)
            parts.append(at(step, *variables))
            left = link.to
        relation = next(r for r in ("<", ">", "<=", ">=", "=") if r in {link.relation for link in links})
        formula, steps = _relate(term(start), relation, left), (*self.background, *parts)
        return self._add(id, formula, "proof", equations, steps=steps, title=title, chained=True)

    def define(
        self,
        id: str,
        name: str,
        body: Expr,
        *steps: Step,
        title: str = "",
        equations: Sequence[str] = (),
        library: Callable[..., Any] | None = None,
    ) -> Symbol:
        """An abbreviation, indexed by this scope's variables.

        The steps prove its denominators positive within this scope, and statements may use it only there.
        ``library`` gives the library's own value, and evaluating the definition compares the two.
        """
        params, conditions = [], []
        for frame in self.frames:
            if isinstance(frame, Expr):
                conditions.append(frame)
            else:
                params.append(frame[0])
                conditions += [frame[0] >= frame[1], frame[0] <= frame[2]]
        domain = all_of(*conditions) if conditions else None
        symbol = Symbol(name, tuple(params), body, domain, body.integer, library)
        formula = eq(symbol[tuple(params)], body)
        self._add(id, formula, "definition", equations, steps=self.background + steps, title=title)
        return symbol

    def notation(
        self,
        id: str,
        title: str,
        formula: Expr = TRUE,
        *steps: Step,
        equations: Sequence[str] = (),
        category: Category = "",
    ) -> Claim:
        """A definition in words, or by the properties of a primitive symbol, which proofs take on trust."""
        steps = self.background + steps
        return self._add(id, formula, "definition", equations, steps=steps, title=title, category=category)

    def assumed(
        self,
        id: str,
        title: str,
        formula: Expr,
        *steps: Step,
        equations: Sequence[str] = (),
        category: Category = "",
        from_scheme: bool = True,
    ) -> Claim:
        """A premise, which the checker takes on trust. Each claim that rests on it lists it.

        Unless ``from_scheme`` is false, the Coq project must prove it from the definition of a scheme.
        """
        return self._add(
            id,
            formula,
            "assumed",
            equations,
            steps=self.background + steps,
            title=title,
            category=category,
            from_scheme=from_scheme,
        )

    def searched(self, id: str, title: str, formula: Expr, *, coq: str = "") -> Claim:
        """A statement that the checker only tests. ``coq`` names a hand-written Coq file that proves it."""
        return self._add(id, formula, "search", title=title, coq=coq)

    def computed(
        self, id: str, what: Expr | Callable[[], Computation], on: Case | None = None, *, title: str = ""
    ) -> Claim:
        """A statement about given numbers: a formula on one configuration, or an exact computation."""
        if isinstance(what, Expr):
            return self._add(id, what, "computed", title=title, examples=(on,) if on else ())
        return self._add(id, TRUE, "computed", title=title, compute=what)

    def erratum(
        self,
        id: str,
        title: str,
        what: Expr | Callable[[], Computation],
        *,
        corrected: Claim,
        witness: Case | None = None,
        equations: Sequence[str] = (),
        category: Category = "false-as-printed",
    ) -> Claim:
        """A false statement, with a configuration that shows it, and the claim that replaces it.

        ``category`` says whether the paper makes it, or only a literal reading or one of our own does.
        """
        formula, compute = (what, None) if isinstance(what, Expr) else (TRUE, what)
        examples = (witness,) if witness else ()
        return self._add(
            id,
            formula,
            "erratum",
            equations,
            title=title,
            examples=examples,
            corrected=corrected,
            compute=compute,
            category=category,
        )
