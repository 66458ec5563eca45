"""What names stand for: the notation's, the other symbols of the proofs, and the user's own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, TypeAlias

from hetcdc_exact._logic.trusted.expressions import ONE, Expr, Symbol
from hetcdc_exact._logic.trusted.terms import substitute
from hetcdc_exact._prove.parser.sets import NodeSet
from hetcdc_exact._prove.parser.tokens import KEYWORDS, tokens_of

_FIXED = frozenset(["K", "m", "w", "S", "mean", "r", "xi", "l", "P", "e"])
"""An index may hide any other symbol, such as s or q."""
_NEVER_AN_INDEX = _FIXED | {
    *("L_A", "L_lower", "L_Com", "L_Shu", "L_Hom", "COMPUTATION_AWARE", "SHUFFLE_AWARE", "HOMOGENEOUS"),
    *("Sum", "sum", "Product", "product", "for_all", "eq", "all_of", "implies", "If"),
    *("min", "max", "abs", "sqrt", "exp", "ln", "log", "log2", "and", "if", "else", "for"),
}
"""This list never grows, since a word that the language gains may be an index in someone's statement."""
_ADVICE = {
    **dict.fromkeys("hijktuvz", "an index needs a Sum, or for_all({0}, 1, K, ...), around it"),
    **dict.fromkeys(["floor", "lfloor", "ceil", "lceil"], "the whole part of x is last(k = 1..K: k <= x)"),
    **dict.fromkeys(["dots", "ldots", "cdots"], "write a list of terms as Sum(k, 1, K, m[k])"),
    "L": "the loads are L_A, L_lower, L_star, L_Com, L_Shu, L_Even, L_Opt and L_Hom",
    **dict.fromkeys(["begin", "end"], "only an environment of rows, such as align, can be pasted"),
    **dict.fromkeys(["L_A*", "L_lower*"], "with no star it is the paper's, and the least load is L^*"),
    **dict.fromkeys(
        ["L_Com*", "L_Shu*", "L_Even*", "L_Opt*"],
        "with no star it is the paper's load there, and the least load there is written L^*(m, w_Com)",
    ),
    "substack": "give one range, and join its conditions by commas",
}


@dataclass(frozen=True)
class OwnSequence:
    """A formula with indices, which the user has named. It is written out wherever it is used."""

    params: tuple[Expr, ...]
    body: Expr

    def __getitem__(self, indices: tuple[Expr, ...]) -> Expr:
        return substitute(self.body, dict(zip(self.params, indices, strict=True)))


Meaning: TypeAlias = Expr | Symbol | OwnSequence | NodeSet


class Names:
    """The names in scope. One name may have several meanings with different numbers of indices, as a has."""

    def __init__(
        self, notation: Mapping[str, Any], symbols: Iterable[Symbol], functions: Iterable[str]
    ) -> None:
        self.notation, self._functions = notation, frozenset(functions)
        self._listed = {
            name: meaning
            for name, meaning in notation.items()
            if isinstance(meaning, Symbol) or (isinstance(meaning, Expr) and not meaning.free)
        }
        self._meanings: dict[str, list[Meaning]] = {name: [meaning] for name, meaning in self._listed.items()}
        self.bind("LowCL", NodeSet(ONE, notation["r"]))
        self.bind("HighCL", NodeSet(notation["r"] + 1, notation["K"]))
        for symbol in symbols:
            self._meanings.setdefault(symbol.name, []).append(symbol if symbol.params else symbol[()])
        self._built_in = dict(self._meanings)

    def meanings(self, name: str) -> list[Meaning]:
        """What a name may stand for, the innermost meaning first."""
        return self._meanings.get(name, [])

    def knows(self, name: str) -> bool:
        return name in self._meanings or name in self._functions or name in KEYWORDS

    def is_own(self, name: str) -> bool:
        """Whether the name is an index in scope, or was defined by the user."""
        return self._meanings.get(name) is not self._built_in.get(name)

    def needs_telling_apart(self, index: str) -> bool:
        """Whether this may be an index, though it would otherwise be read as something else."""
        first = next(tokens_of(f"{index}*(m"))  # as in L*(m[1]), where L* is the least load
        is_read_as_itself = (first.kind, first.text) == ("name", index)
        return index not in _NEVER_AN_INDEX and not (self.is_free(index) and is_read_as_itself)

    def is_free(self, name: str) -> bool:
        """Whether an index or a name of the user's own may be called so."""
        taken = name in _FIXED or name in self._functions or name in KEYWORDS
        return not taken and (name == "q" or name not in self._listed)

    def bind(self, name: str, meaning: Meaning) -> None:
        self._meanings[name] = [meaning, *self.meanings(name)]

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Forget, at the end of the block, the indices that it binds."""
        before = dict(self._meanings)
        yield
        self._meanings = before

    def advice(self, unknown: str, is_command: bool) -> str:
        """What to write in place of a name that is not known."""
        if advice := _ADVICE.get(unknown.rstrip("_")):
            return advice.format(unknown)
        if is_command:
            return "it is none of the LaTeX commands that can be read, so write out what it says"
        known = {name.lower(): name for name in (*sorted(self._functions), *self._listed)}
        if close := get_close_matches(unknown.lower(), known, n=1, cutoff=0.7):
            return f"did you mean {known[close[0]]}?"
        return f"the names are {', '.join(self._listed)}, and those that --let defines"
