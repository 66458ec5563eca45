"""The linear program that chooses the moves, solved exactly if it is small, and nearly if it is large.

Each slot's node sends some amount in its group, and hears what the other members send. The program asks for
the least sum of those amounts such that, for each slot,

    what the others send + what is moved out − what is moved in ≥ the values owed.

Both solvers return the moves in files, as an array for each level in the shape of its ``targets``.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from hetcdc_exact._least_load.placed.network import Array, Network
from hetcdc_exact._solvers.linear import LinearProgram, Name, refined, solve
from hetcdc_exact._support.progress import report

_MOST_STEPS = 1_000
"""A hundred steps come within about 0.3% of the optimum, and this many within 0.03%."""
_MOST_WORK = 250_000_000
"""The steps times the program's size. That takes about five seconds."""
_PRICE_STEP = 4.0
"""How much faster the prices change than the amounts. From 0.5 to 8, it hardly matters."""
_OVERSHOOT = 1.8
"""Each step is stretched by this. The method converges for any factor below 2."""


def program_size(network: Network) -> int:
    """Return the number of variables."""
    return len(network.files) + network.move_count


def exact_moves(network: Network, w: Sequence[int], *, refine: bool = False) -> list[Array]:
    """Return an optimal vertex's moves as fractions, or raise ``SolverError``. ``w`` is in any unit."""
    members, files, unit = network.members.tolist(), network.files.tolist(), max(w)
    rows: list[dict[Name, Fraction | int]] = [{} for _ in members]
    for level in network.levels:
        for slots in level.of(np.arange(len(members))).tolist():
            for slot in slots:
                rows[slot] |= {other: 1 for other in slots if other != slot}
        for source, targets in zip(level.sources.tolist(), level.targets.tolist(), strict=True):
            for target in targets:
                rows[source][source, target], rows[target][source, target] = 1, -1
    program = LinearProgram(dict.fromkeys(range(len(members)), 1))
    for slot, terms in enumerate(rows):
        program.require(slot, terms, Fraction(files[slot] * w[members[slot]], unit))
    vertex = solve(program)
    values = (refined(vertex) if refine else vertex).primal()
    moves = []
    for level in network.levels:
        moves.append(np.zeros(level.targets.shape, object))
        for (row, column), target in np.ndenumerate(level.targets):
            source = int(level.sources[row])
            if (amount := values.get((source, int(target)), 0)) > 0:
                moves[-1][row, column] = Fraction(amount * unit, w[members[source]])
    return moves


def approximate_moves(network: Network, w: Array) -> list[Array]:
    """Return nearly optimal moves as floats, by Chambolle and Pock's primal-dual method.

    Each slot has a price, which rises while its row is not met. An amount rises while the prices that it
    earns are above its cost. A variable's or a row's step is one over the number of its terms.
    """
    levels, slots = network.levels[::-1], len(network.files)
    owed = network.files * w[network.members]
    scale = owed[owed > 0].mean()
    owed = owed / scale
    others = np.concatenate([np.full(level.groups.size, level.groups.shape[1] - 1) for level in levels])
    group = np.concatenate([x.slots.start + np.arange(x.groups.size) // x.groups.shape[1] for x in levels])
    source = np.concatenate([np.repeat(level.sources, level.targets.shape[1]) for level in levels])
    target = np.concatenate([level.targets.ravel() for level in levels])
    terms = others + np.bincount(source, minlength=slots) + np.bincount(target, minlength=slots)

    def of_others(amounts: Array) -> Array:
        """For each slot, add up the amounts of the other slots of its group."""
        totals: Array = np.bincount(group, amounts, slots)[group]
        return totals - amounts

    sent, moved, prices = np.zeros(slots), np.zeros(len(source)), 1 / others
    steps = min(_MOST_STEPS, _MOST_WORK // program_size(network))
    for done in range(steps):
        report("choosing the groups", done, steps)
        more_sent = np.maximum(-sent, (of_others(prices) - 1) / (_PRICE_STEP * others))
        more_moved = np.maximum(-moved, (prices[source] - prices[target]) / (2 * _PRICE_STEP))
        ahead = moved + 2 * more_moved
        handed_down = np.bincount(source, ahead, slots) - np.bincount(target, ahead, slots)
        unmet = owed - of_others(sent + 2 * more_sent) - handed_down
        prices += _OVERSHOOT * np.maximum(-prices, _PRICE_STEP * unmet / terms)
        sent += _OVERSHOOT * more_sent
        moved += _OVERSHOOT * more_moved
    in_files = np.maximum(moved, 0) * scale / w[network.members[source]]
    by_level = np.split(in_files, np.cumsum([level.targets.size for level in levels])[:-1])
    return [part.reshape(level.targets.shape) for part, level in zip(by_level, levels, strict=True)][::-1]
