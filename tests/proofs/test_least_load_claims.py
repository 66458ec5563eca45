"""The assumptions of proofs/least_load/ hold for coded schemes too, and rule out invalid ones.

A scheme here is linear over GF(2), so an entropy is a rank. A row is a set of bits, which a message XORs.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import pytest
from hetcdc_exact.proofs._library.book import CLAIMS, LEAST_LOAD_RESULTS
from hetcdc_exact.proofs.least_load.a_placement import placed
from hetcdc_exact.proofs.least_load.b_entropy import H
from hetcdc_exact.proofs.paper_appendix.b_lemma_1 import L_star

from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.evidence import gather
from hetcdc_exact._logic.trusted.expressions import build

SHANNON = ["entropy-is-monotone", "entropy-is-submodular"]
MODEL = [
    "placement",
    "values-are-uniform",
    "message-from-own-files",
    "node-recovers-its-values",
    "entropy-within-load",
]
BOUNDS = [
    "message-entropy-sign",
    "messages-bound-load",
    "own-message-known",
    "knowing-more",
    *LEAST_LOAD_RESULTS,
    "group-multiplier-bound",
    "chain-bound",
    "own-files-message",
    "chain-bound-with-own-messages",
    "linear-bound",
]


@dataclass(frozen=True)
class LinearScheme:
    """Three nodes reduce one function each, and a value is one bit. Nodes and files count from 0."""

    m: str
    holders: tuple[str, ...]  # of each file
    sent: tuple[
        tuple[int, tuple[tuple[int, int], ...]], ...
    ]  # a sender, and the (function, file) that it XORs
    uncounted: int = 0  # bits left out of the load
    same_values: bool = False  # every function has the same value on a file

    def row(self, values):
        return sum(1 << 3 * file + (0 if self.same_values else function) for function, file in values)

    def entropy(self, mappers, reducers, senders):
        rows = [self.row(values) for sender, values in self.sent if senders >> sender & 1]
        rows += [
            self.row([(function, file)])
            for file, holders in enumerate(self.holders)
            for function in range(3)
            if as_set(holders) & mappers or reducers >> function & 1
        ]
        basis = []
        for row in rows:
            for other in basis:
                row = min(row, row ^ other)
            basis += [row] if row else []
        return Fraction(len(basis), 3 * len(self.holders))

    def evidence(self, id):
        files = len(self.holders)
        values = {
            H: lambda _, *sets: self.entropy(*sets),
            placed: lambda _, nodes: Fraction([*map(as_set, self.holders)].count(nodes), files),
            L_star.data: lambda _: Fraction(len(self.sent) - self.uncounted, 3 * files),
        }

        @cache
        def symbol(old):
            if old in values:
                return replace(old, value=values[old])
            return replace(old, body=rebuilt(old.body)) if old.body is not None else old

        def rebuilt(e):
            data = symbol(e.data) if e.op == "app" else e.data
            return build(e.op, *map(rebuilt, e.args), data=data) if e.args or e.op == "app" else e

        return gather(rebuilt(CLAIMS[id].formula), [Case(self.m)])


def as_set(nodes):
    return sum(1 << int(node) for node in nodes)


# Li et al.'s scheme, which is optimal: each node XORs one value for each of the other two.
EQUAL = LinearScheme(
    "3x2/3",
    ("01", "01", "02", "02", "12", "12"),
    ((0, ((2, 0), (1, 2))), (1, ((2, 1), (0, 4))), (2, ((1, 3), (0, 5)))),
)
UNEQUAL = LinearScheme(
    "1/3,2/3,2/3", ("01", "12", "2"), ((1, ((2, 0), (0, 1))), (2, ((0, 2),)), (2, ((0, 2), (1, 2))))
)


@pytest.mark.parametrize("scheme", [EQUAL, UNEQUAL], ids=["equal", "unequal"])
@pytest.mark.parametrize(
    "id", [*(pytest.param(id, marks=pytest.mark.slow) for id in SHANNON), *MODEL, *BOUNDS]
)
def test_a_coded_scheme_meets_each_assumption_and_bound(id, scheme):
    evidence = scheme.evidence(id)
    assert (evidence.cases, evidence.detail) == (1, "")


def test_the_weighted_bound_is_met_by_the_optimal_scheme():
    assert EQUAL.evidence("weighted-bound").slack == 0


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        ({"m": "1/2,2/3,2/3"}, "placement"),
        ({"same_values": True, "sent": ()}, "values-are-uniform"),
        ({"sent": tuple((0, values) for _, values in EQUAL.sent)}, "message-from-own-files"),
        ({"sent": EQUAL.sent[1:]}, "node-recovers-its-values"),
        ({"uncounted": 1}, "entropy-within-load"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_assumption_rules_out_one_kind_of_invalid_scheme(change, broken):
    scheme = replace(EQUAL, **change)
    assert broken in [id for id in MODEL if scheme.evidence(id).failure is not None]


@pytest.mark.parametrize("id", BOUNDS)
def test_a_bound_is_proved_from_the_named_assumptions_alone(id, verifier):
    result = verifier.result(CLAIMS[id])
    assert result.verdict == "proved"
    assert set() < set(result.assumptions) <= {*SHANNON, *MODEL}
