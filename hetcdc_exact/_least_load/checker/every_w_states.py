"""What a sum of inequalities between joint entropies shows. It holds whatever m and w are.

A *state* says what is known of each node, by a digit: 0 for nothing, 1 for its message, 2 for the values of
the files that it maps, and 3 for the values of the functions that it reduces as well. J(s) is the joint
entropy of all that. Any two states give one inequality, J(s) + J(t) ≥ J(max(s, t)) + J(min(s, t)).
docs/evidence/every-w-regions.md has the proof, in the same letters.
"""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from hetcdc_exact._least_load.checker.common import require

State: TypeAlias = str
NOTHING, MESSAGE, FILES, FUNCTIONS = DIGITS = tuple("0123")


class Costs(NamedTuple):
    """Every scheme has divisor·L ≥ Σ w_k·a_T·table[k][T], where a set T has the bit k for node k."""

    table: list[list[int]]
    divisor: int


def proved_costs(K: int, multipliers: Mapping[tuple[State, State], Fraction], unit: int) -> Costs:
    """Take the inequalities from L ≥ J(all messages). ``unit`` is the multipliers' common denominator."""
    rest = Counter({MESSAGE * K: unit})
    for (s, t), multiplier in multipliers.items():
        require(len(s) == len(t) == K and set(s + t) <= set(DIGITS), "a state is not one digit for each node")
        require(multiplier >= 0, "a multiplier is negative")
        times = multiplier.numerator * (unit // multiplier.denominator)
        rest[_decoded(s)] -= times
        rest[_decoded(t)] -= times
        rest[_decoded("".join(map(max, s, t)))] += times
        rest[_decoded("".join(map(min, s, t)))] += times
    # J(s) is at least the values that s knows, and a state's messages add at most L to those.
    overdrawn = sum(max(0, -times) for state, times in rest.items() if MESSAGE in state)
    return Costs([_known_values(K, k, rest) for k in range(K)], unit + overdrawn)


def _decoded(state: State) -> State:
    """Return a state with the same J: given every message, a node's files yield its functions' values."""
    return state if NOTHING in state else state.replace(FILES, FUNCTIONS)


def _known_values(K: int, k: int, rest: Mapping[State, int]) -> list[int]:
    """Return, at T, the sum of ``rest`` over the states that know node k's values of the files at T."""
    # A state lacks them if it lacks k's functions, and T lies within the nodes whose files it lacks.
    lacking = [0] * 2**K
    for state, times in rest.items():
        if state[k] != FUNCTIONS:
            lacking[sum(1 << j for j, digit in enumerate(state) if digit < FILES)] += times
    for j in range(K):
        for T in range(2**K):
            if not T >> j & 1:
                lacking[T] += lacking[T | 1 << j]
    total = sum(rest.values())
    return [total - times for times in lacking]
