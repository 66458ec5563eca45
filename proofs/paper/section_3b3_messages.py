"""Section III-B, the Shuffle phase: the order s, and the length of one message, equations (4) and (5).

Sums and products over HighCL nodes list them as s[1], ..., s[K - r], so a set Psi of receivers is a subset of
[K - r]. Senders are numbered 1, ..., r, s[1], ..., s[K - r]. A set with its own sender in it counts as empty.
"""

from __future__ import annotations

from fractions import Fraction

from hetcdc_exact import Message, messages, min_files, min_functions
from hetcdc_exact._claims.sampling.cases import Case
from hetcdc_exact._claims.subsets import member, subsets_of
from hetcdc_exact._claims.tactics.steps import at, by_cases, have, merge, term_of
from hetcdc_exact._claims.trusted.terms import (
    Expr,
    If,
    Max,
    Number,
    Product,
    Sum,
    Symbol,
    all_of,
    eq,
    variable,
)

from ..mathematics.sums import differ_at, expand, scale_maximum
from .section_2_model import SHARES, SIZES, K, N, Psi, Q, T, entry, i, j, k, m, w
from .section_3b1_allocation import BATCH_SIGN, HIGH_BATCH, HIGH_SURPLUS, P, allocated, l, r
from .section_3b2_sub_batches import OTHER_BATCHES

part = allocated.section("III-B. Messages")
v = variable("v")
n = K - r
all_sets = subsets_of(n)

# ---- The order s ------------------------------------------------------------------------------------------

y = part.each(k, r + 1, K).define(
    "padding-weight",
    "y",
    w[k] * (1 - P[k]) / P[k],
    title="The weight of node k's parts: the largest in a message sets its length",
)


def _order(case: Case) -> list[int]:
    if "order" not in case.values:
        ratios = case.allocation.surplus_ratios
        ranked = sorted(case.allocation.high_nodes, key=lambda k: case.w[k] * (1 - 1 / ratios[k]))
        case.values["order"] = [k + 1 for k in ranked]
    return list(case.values["order"])


s = Symbol("s", (i,), where=all_of(i >= 1, i <= n), integer=True, value=entry(_order), reads="w")
"""s[i], the HighCL node with the i-th largest y."""

positions = part.each(i, 1, n)
S_RANGE = positions.notation("order-range", "s lists HighCL nodes", all_of(s[i] >= r + 1, s[i] <= K))
ordered = part.using(S_RANGE)
part, positions = ordered, positions.using(S_RANGE)
S_DESCENDS = positions.each(j, i, n).notation(
    "order-descends", "s lists them in descending order of y", y[s[i]] >= y[s[j]]
)
S_TIES = (
    part.each(i, 2, n)
    .given(y[s[i - 1]] <= y[s[i]])
    .notation(
        "order-ties",
        "The paper leaves the order of tied nodes open; here s keeps them in the order of their numbers",
        s[i - 1] < s[i],
        category="our-reading",
    )
)


def p(j: Number) -> Expr:
    """The surplus ratio of the j-th node in the order s."""
    return P[s[j]]


Y_SIGN = positions.claim("padding-weight-sign", y[s[i]] >= 0, y, SHARES)

# ---- One message ------------------------------------------------------------------------------------------

senders = part.each(v, 1, K)
node = senders.define(
    "sender",
    "node",
    If(v <= r, v, s[v - r]),
    title="The v-th sender: the LowCL nodes come first, then the others in the order s",
)
NODE_RANGE = senders.claim("sender-range", all_of(node[v] >= 1, node[v] <= K), node)
ordered = ordered.using(NODE_RANGE)
senders = ordered.each(v, 1, K)
sets = senders.each(Psi, *all_sets)


def is_sender(j: Expr) -> Expr:
    """Whether s[j] is the sender v."""
    return eq(j, v - r)


inside = Product(j, 1, n, If(member(j, Psi), p(j), 1))
"""The product of P over Psi."""
outside = Product(j, 1, n, If(member(j, Psi), If(is_sender(j), 0, 1), If(is_sender(j), 1, 1 - p(j))))
"""The product of 1 - P over the other HighCL nodes but the sender."""
_inside_but_i = Product(j, 1, n, If(member(j, Psi), If(eq(j, i), 1, p(j)), 1))


def _library_message(case: Case, sender: int, subset: int) -> Message | None:
    if "messages" not in case.values:
        case.values["messages"] = {(x.sender, x.receivers): x for x in messages(case.allocation, case.w)}
    order = [k - 1 for k in _order(case)]
    receivers = tuple(sorted(k for place, k in enumerate(order) if subset >> place & 1))
    found: Message | None = case.values["messages"].get(
        ([*range(case.allocation.r), *order][sender - 1], receivers)
    )
    return found


def _library_values(case: Case, sender: int, subset: int, place: int) -> Fraction:
    message = _library_message(case, sender, subset)
    parts = dict(zip(message.receivers, message.parts, strict=True)) if message else {}
    whole = min_files(case.allocation) * min_functions(case.allocation, case.w)
    return parts.get(_order(case)[place - 1] - 1, Fraction(0)) * whole


def _library_load(case: Case, sender: int, subset: int) -> Fraction:
    message = _library_message(case, sender, subset)
    return message.load if message else Fraction(0)


V = sets.each(i, 1, n).define(
    "message-part",
    "V",
    If(member(i, Psi), w[s[i]] * Q * l[node[v]] * N * _inside_but_i * outside * (1 - p(i)), 0),
    title="The number of values for s[i] in the message from v to Psi: its functions, on the sub-batch "
    "of the other receivers",
    library=_library_values,
)
XOR = part.notation(
    "eq-4",
    "A message is the XOR of one zero-padded part per receiver; a part comes from the sub-batch that the "
    "sender "
    "and all the other receivers map, so each receiver can cancel every part but its own",
)
message = sets.define(
    "message-load",
    "message",
    Max(i, 1, n, V[v, Psi, i] * T / (Q * N * T)),
    SIZES,
    title="The load of the message from v to Psi: its longest part, in bits, over QNT",
    library=_library_load,
)
weight = sets.define(
    "message-weight",
    "weight",
    l[node[v]] * inside * outside,
    title="The factor that all the parts of the message from v to Psi share",
)


def largest_y(top: Number) -> Expr:
    """The largest y among the members of Psi up to s[top]."""
    return Max(j, 1, top, If(member(j, Psi), y[s[j]], 0))


receivers = sets.each(i, 1, n).given(member(i, Psi))
PART_SIZE = receivers.claim(
    "message-part-size",
    eq(V[v, Psi, i], l[node[v]] * N * (w[s[i]] * Q * (1 - p(i)) / p(i)) * inside * outside),
    V,
    *differ_at(_inside_but_i, inside, i),
)
_PART_LOAD = sets.each(i, 1, n).claim(
    "message-part-load",
    eq(V[v, Psi, i] * T / (Q * N * T), weight[v, Psi] * If(member(i, Psi), y[s[i]], 0)),
    SIZES,
    by_cases(member(i, Psi), [at(PART_SIZE, v, Psi, i), weight, y], [V]),
)
WEIGHT_SIGN = sets.claim("message-weight-sign", weight[v, Psi] >= 0, weight, NODE_RANGE, BATCH_SIGN)
MESSAGE = sets.claim(
    "message-length",
    eq(message[v, Psi], weight[v, Psi] * largest_y(n)),
    at(WEIGHT_SIGN, v, Psi),
    scale_maximum(largest_y(n), weight[v, Psi]),
    at(_PART_LOAD, v, Psi),
    eq(
        Max(i, 1, n, V[v, Psi, i] * T / (Q * N * T)),
        Max(j, 1, n, weight[v, Psi] * If(member(j, Psi), y[s[j]], 0)),
    ),
    message,
    SIZES,
)

EQ_5 = sets.claim(
    "eq-5",
    eq(message[v, Psi], l[node[v]] * inside * outside * largest_y(n)),
    MESSAGE,
    weight,
    title="The load of one message, for the example and for every K",
)
sets.using(SIZES).erratum(
    "message-load-as-printed",
    "Above (12), the load of a message is a number of values over QNT: the factor T (8 here) is missing",
    eq(Max(i, 1, n, V[v, Psi, i] / (Q * N * T)), l[node[v]] * inside * outside * largest_y(n)),
    witness=Case("2/3,2/3"),
    corrected=EQ_5,
)

# ---- Each HighCL node receives all that it lacks ----------------------------------------------------------

FITS = sets.each(i, 1, n).claim(
    "parts-fit",
    V[v, Psi, i] * T / (Q * N * T) <= message[v, Psi],
    SIZES,
    message,
    term_of(Max(i, 1, n, V[v, Psi, i] * T / (Q * N * T)), i),
    title="No part is longer than its message",
)


def _in(j: Expr) -> Expr:
    return If(is_sender(j), 0, If(eq(j, i), 1, p(j)))


def _out(j: Expr) -> Expr:
    return If(eq(j, i), 0, If(is_sender(j), 1, 1 - p(j)))


_chosen = Product(j, 1, n, If(member(j, Psi), _in(j), _out(j)))
_both = Product(
    j,
    1,
    n,
    If(member(j, Psi), If(eq(j, i), 1, p(j)), 1)
    * If(member(j, Psi), If(is_sender(j), 0, 1), If(is_sender(j), 1, 1 - p(j))),
)
_lacked = w[s[i]] * Q * N * (1 - p(i))
_PART_AS_PRODUCT = (
    senders.each(i, 1, n)
    .each(Psi, *all_sets)
    .claim(
        "message-part-as-product",
        eq(V[v, Psi, i], _lacked * l[node[v]] * _chosen),
        have(eq(_chosen, If(member(i, Psi), _both, 0)), *differ_at(_chosen, _both, i)),
        have(eq(_both, _inside_but_i * outside), merge(_inside_but_i, outside)),
        V,
    )
)
_summed = Product(j, 1, n, _in(j) + _out(j))
from_sender = Sum(Psi, *all_sets, V[v, Psi, i])
_FROM_SENDER = senders.each(i, 1, n).claim(
    "values-from-one-sender",
    eq(from_sender, _lacked * If(eq(v, r + i), 0, l[v])),
    expand(n, _in, _out),
    have(eq(_summed, If(is_sender(i), 0, 1)), *differ_at(_summed, Product(j, 1, n, 1), i)),
    have(eq(from_sender, _lacked * l[node[v]] * Sum(Psi, *all_sets, _chosen)), at(_PART_AS_PRODUCT, v, i)),
    have(
        eq(l[node[v]], l[v]),
        by_cases(v <= r, [have(eq(node[v], v), node)], [have(eq(node[v], s[v - r]), node), HIGH_BATCH]),
    ),
)
_others = Sum(v, 1, K, If(eq(v, r + i), 0, l[v]))
DELIVERED = positions.claim(
    "all-values-delivered",
    eq(Sum(v, 1, K, from_sender), w[s[i]] * Q * (1 - m[s[i]]) * N),
    have(eq(Sum(v, 1, K, from_sender), _lacked * _others), _FROM_SENDER),
    at(OTHER_BATCHES, r + i),
    HIGH_BATCH,
    HIGH_SURPLUS,
    title="The messages bring each HighCL node its functions' values on all the files that it does not map",
)
