"""The inequalities between joint entropies that a region's program may use.

A state has a digit for each node: 0 if nothing of it is known, 1 if its message is, 2 if the values of its
files are, and 3 if those of its functions are too. Two states name an inequality (see
``checker/every_w_states.py``). In a program, the variable ``("h", s)`` is the entropy of the messages of s
given its values, and ``("lacks", k, F)`` is the share of the values that k reduces and no node of F maps.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations, permutations, product
from typing import TypeAlias

from hetcdc_exact._solvers.linear import Name, Terms

Pair: TypeAlias = tuple[str, str]
_REMEMBERED = 2**15
"""Rows are built once for all regions. This holds those of every program that is solved in under a minute."""


def basic_size(K: int) -> int:
    """Return about how many inequalities ``basic_pairs`` has."""
    return K * K * (1 << K) // 2


def full_size(K: int) -> int:
    """Return about how many inequalities ``all_pairs`` has."""
    return K * (K - 1) * 9 * (1 << 2 * K) // 32


@cache
def basic_pairs(K: int) -> tuple[Pair, ...]:
    """Return few inequalities that are often enough: those of two states, and of a node's own message.

    Some nodes are known in full, and the others' messages are taken in order. Each message holds no more as
    another node becomes known, and at least the values of the files that only its sender maps.
    """
    pairs: list[Pair] = []
    for known in map("".join, product("03", repeat=K)):
        others = [k for k in range(K) if known[k] == "0"]
        for sender in others:
            before = known[:sender].replace("0", "1") + known[sender:]
            sent = _with(before, sender, "1")
            pairs += ((sent, _with(before, k, "2")) for k in others if k != sender)
            pairs.append((sent, _with(known.replace("0", "2"), sender, "0")))
        for sender, k in permutations(others, 2):
            before = _with(known[:sender].replace("0", "1") + known[sender:], k, "2")
            pairs.append((_with(before, sender, "1"), _with(before, k, "3")))
    return _distinct(pairs)


@cache
def all_pairs(K: int) -> tuple[Pair, ...]:
    """Return the inequalities that raise two digits by one each. They imply every other."""

    def pairs() -> Iterator[Pair]:
        for state in map("".join, product("0123", repeat=K)):
            if state == _decoded(state):
                higher = [_with(state, k, str(int(x) + 1)) for k, x in enumerate(state) if x != "3"]
                yield from combinations(higher, 2)

    return _distinct(list(pairs()))


def _distinct(pairs: list[Pair]) -> tuple[Pair, ...]:
    """Keep one pair for each row, and none whose row says nothing of the messages."""
    rows = {frozenset(row(pair).items()): pair for pair in pairs}
    return tuple(pair for terms, pair in rows.items() if any(name[0] == "h" for name, _ in terms))


@lru_cache(_REMEMBERED)
def row(pair: Pair) -> Terms:
    """Return J(s) + J(t) − J(max(s, t)) − J(min(s, t)), which is at least 0.

    J(s) is ``("h", s)``, plus 1, less the values that s lacks. The ones cancel.
    """
    s, t = pair
    terms: Counter[Name] = Counter()
    for state, sign in ((s, 1), (t, 1), ("".join(map(max, s, t)), -1), ("".join(map(min, s, t)), -1)):
        state = _decoded(state)
        if "1" in state:
            terms["h", state] += sign
        mapping = frozenset(k for k, digit in enumerate(state) if digit >= "2")
        for k, digit in enumerate(state):
            if digit != "3" and len(mapping) < len(state):
                terms["lacks", k, mapping] -= sign
    return {name: x for name, x in terms.items() if x}


def _decoded(state: str) -> str:
    return state if "0" in state else state.replace("2", "3")


def _with(state: str, node: int, digit: str) -> str:
    return state[:node] + digit + state[node + 1 :]
