"""What the symbols of a statement mean: in words, and by the formulas that the proofs use."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from hetcdc_exact._logic.claim import Claim
from hetcdc_exact._logic.evaluation.symbols import written
from hetcdc_exact._logic.printing import sets
from hetcdc_exact._logic.trusted.expressions import Expr, Symbol, logarithm, real_power
from hetcdc_exact._logic.trusted.terms import eq

_STANDARD = (*sets.OPERATIONS, real_power, logarithm)

# A symbol that abbreviates a term has its words in the title of its definition. These have none.
_PRIMITIVE = {
    "K": "The number of nodes",
    "N": "The number of files",
    "Q": "The number of output functions",
    "T": "The bits in one intermediate value",
    "e": "Euler's number",
    "m": "The share of the files that node k maps, with nodes in ascending order of m",
    "w": "The share of the functions that node k reduces",
    "l": "The share of the files in node k's batch",
    "s": "The HighCL node with the i-th largest w(1 - P)/P",
    "L_star": "The least load of any scheme for m and w",
    "L_Hom": "The least load of K equal nodes with the same average m, and even w",
    "covered": "The share of the files that some node of Psi maps",
    "power": "b to the real exponent c",
    "achievable": "1 if some valid scheme for m and w has the load b",
    "placed": "The share of the files that exactly the nodes Psi map, in a limit of schemes whose loads tend "
    "to L_star",
    "H": "The joint entropy, over QNT, of the values of the files that the nodes F map, the values that the "
    "nodes W reduce, and the messages of the nodes J",
    "multiplier": "Any sequence of numbers",
    "common_divisor": "The greatest common divisor of the numbers of files in the sub-batches",
    "is_whole": "1 for a whole number, and else 0",
}
_VARIABLES = {  # of Appendix B, whose joint entropies are called H_A, H_AB and so on
    "A": "Psi's functions' values on the files that Psi maps",
    "B": "Psi's functions' values on the other files",
    "Y": "all values on the files that Psi maps",
    "X": "all the messages",
}


@dataclass(frozen=True)
class Meaning:
    """A symbol with its parameters, what it is in words, and the formula and claim that define it, if any."""

    term: Expr
    words: str
    formula: Expr | None
    claim: Claim | None


class Glossary:
    """The meanings of the symbols that some claims introduce."""

    def __init__(self, claims: Iterable[Claim]) -> None:
        self._defining: dict[Symbol, Claim] = {}
        self._describing: dict[Symbol, list[str]] = {}
        for claim in claims:
            if claim.kind == "definition" and (symbol := _defined(claim.formula)):
                self._defining.setdefault(symbol, claim)
            elif claim.kind in ("definition", "assumed"):
                for symbol in written(claim.formula):
                    self._describing.setdefault(symbol, []).append(claim.id)

    def meaning(self, symbol: Symbol) -> Meaning:
        """What one symbol means."""
        term, claim = symbol[symbol.params], self._defining.get(symbol)
        if symbol.body is not None:
            formula = claim.formula if claim else eq(term, symbol.body)
            return Meaning(term, claim.title if claim else "", formula, claim)
        words = _PRIMITIVE.get(symbol.name) or _entropy(symbol.name) or (claim.title if claim else "")
        if not words and not claim:
            sources = ", ".join(self._describing.get(symbol, [])[:4])
            words = f"Known by its properties: see {sources}" if sources else "A value from the library"
        return Meaning(term, words, claim.formula if claim else None, claim)

    def of(self, *claims: Claim, deep: bool = True) -> list[Meaning]:
        """The symbols of these claims as they occur, then if ``deep`` those that their definitions use."""
        found = dict.fromkeys(s for claim in claims for s in _in_order(claim.formula))
        meanings = [self.meaning(symbol) for symbol in found]
        for meaning in meanings if deep else ():
            if meaning.formula is not None:
                new = [s for s in _in_order(meaning.formula) if s not in found]
                found |= dict.fromkeys(new)
                meanings += map(self.meaning, new)
        return meanings

    def table(self, *claims: Claim) -> list[Meaning]:
        """The same for a table of notation, in which one row stands for all of Appendix B's entropies."""
        meanings = self.of(*claims)
        entropies = [meaning for meaning in meanings if _entropy(meaning.term.data.name)]
        letters = "; ".join(f"{letter}, {words}" for letter, words in _VARIABLES.items())
        words = f"The joint entropy of the variables in its superscript, which may be any of: {letters}"
        return [
            replace(meaning, words=words) if meaning in entropies else meaning
            for meaning in meanings
            if meaning not in entropies[1:]
        ]


def _entropy(name: str) -> str:
    if not name.startswith("H_") or not set(name[2:]) <= _VARIABLES.keys():
        return ""
    return "The entropy of " + ", with ".join(_VARIABLES[letter] for letter in name[2:])


def _defined(e: Expr) -> Symbol | None:
    """The symbol whose value a statement gives at every index."""
    while e.op in ("implies", "all", "every"):
        e = e.args[-1]
    if e.op == "=" and e.args[0].op == "app" and all(a.op == "bound" for a in e.args[0].args):
        return e.args[0].data  # type: ignore[no-any-return]
    return None


@cache
def _in_order(e: Expr) -> dict[Symbol, None]:
    """The symbols that need a definition, those of the conclusion first."""
    found = {e.data: None} if e.op == "app" and e.data not in _STANDARD else {}
    for part in reversed(e.args) if e.op in ("implies", "all") else e.args:
        found |= _in_order(part)
    return found
