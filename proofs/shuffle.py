"""Section III-B, the Shuffle phase: the sum of all messages, equations (11) to (14), and Theorem 1."""

from __future__ import annotations

from hetcdc_exact import communication_load, enumerate_load
from hetcdc_exact.claims.claim import equals
from hetcdc_exact.claims.laws import over
from hetcdc_exact.claims.subsets import member, subsets_of
from hetcdc_exact.claims.tactics.steps import Step, at, by_cases, by_induction, have, merge, peel, split, swap
from hetcdc_exact.claims.terms import ONE, Expr, If, Number, Product, Sum, all_of, body_at, eq, for_all

from .allocation import BATCHES_SUM, HIGH_BATCH, LOW_BATCH, LOW_TAKEN, l, lam, r, xi
from .messages import (
    DELIVERED,
    FITS,
    MESSAGE,
    S_DESCENDS,
    Y_SIGN,
    all_sets,
    inside,
    is_sender,
    largest_y,
    message,
    n,
    node,
    outside,
    p,
    part,
    s,
    v,
    weight,
    y,
)
from .model import SIZES, K, N, Psi, Q, T, i, j, k, m, u, w
from .sub_batches import MAPS_ITS_LOAD, OTHER_BATCHES, PARTITION
from .sums import differ_at, expand

part = part.section("III-B. The load of the shuffle")
senders, sets = part.each(v, 1, K), part.each(Psi, *all_sets)

# ---- (11): unicasts to LowCL nodes ------------------------------------------------------------------------

part.each(i, 1, r).each(k, 1, K).claim("unicast-load", eq(w[i] * Q * l[k] * N * T / (Q * N * T), w[i] * l[k]), SIZES)
_to_node = Sum(k, 1, K, If(eq(k, i), 0, w[i] * l[k]))
to_low = Sum(i, 1, r, _to_node)
EQ_11 = part.chain(
    "eq-11",
    to_low,
    equals(
        Sum(i, 1, r, w[i] * (1 - l[i])),
        have(
            for_all(i, 1, r, eq(_to_node, w[i] * (1 - l[i]))),
            at(OTHER_BATCHES, i),
            eq(_to_node, w[i] * Sum(k, 1, K, If(eq(k, i), 0, l[k]))),
        ),
    ),
    equals(Sum(i, 1, r, w[i] * (1 - m[i])), LOW_BATCH),
)

# ---- Group the sets by their first member, which has the largest y ----------------------------------------


def none_up_to(top: Number) -> Expr:
    """1 if Psi has none of s[1], ..., s[top], else 0."""
    return Product(j, 1, top, If(member(j, Psi), 0, 1))


leads = sets.each(i, 1, n).define(
    "first-member", "leads", If(member(i, Psi), none_up_to(i - 1), 0), title="1 if s[i] is the first member of Psi, else 0"
)
_NONE = sets.each(u, 0, n).claim("no-member-no-weight", eq(none_up_to(u) * largest_y(u), 0), by_induction(u))
_ONE_LEADER = sets.each(u, 0, n).claim(
    "one-first-member", eq(Sum(i, 1, u, leads[Psi, i]), 1 - none_up_to(u)), leads, by_induction(u)
)
_LEADER_IS_LARGEST = (
    sets.each(i, 1, n)
    .each(u, i, n)
    .claim(
        "first-member-is-largest",
        eq(leads[Psi, i] * largest_y(u), leads[Psi, i] * y[s[i]]),
        have(leads[Psi, i] >= 0, leads),
        at(Y_SIGN, i),
        by_induction(
            u, at(S_DESCENDS, i, u), base=[at(_NONE, Psi, i - 1), none_up_to(i - 1) >= 0, peel(largest_y(i)), leads]
        ),
    )
)


def sent_by(sender: Expr) -> Expr:
    """The load of all the messages from one sender to HighCL nodes."""
    return Sum(Psi, *all_sets, message[sender, Psi])


def led(sender: Expr, i: Expr = i) -> Expr:
    """The load of its messages to the sets whose first member is s[i]."""
    return Sum(Psi, *all_sets, leads[Psi, i] * message[sender, Psi])


def led_weights(sender: Expr, i: Expr = i) -> Expr:
    """The same, with (5) for each message."""
    return Sum(Psi, *all_sets, leads[Psi, i] * weight[sender, Psi] * y[s[i]])


_GROUPED = senders.claim(
    "sets-by-first-member",
    eq(sent_by(v), Sum(i, 1, n, led(v))),
    swap(Sum(i, 1, n, led(v))),
    have(
        for_all(Psi, *all_sets, eq(Sum(i, 1, n, leads[Psi, i] * message[v, Psi]), message[v, Psi])),
        eq(Sum(i, 1, n, leads[Psi, i] * message[v, Psi]), Sum(i, 1, n, leads[Psi, i]) * message[v, Psi]),
        at(_ONE_LEADER, Psi, n),
        at(_NONE, Psi, n),
        at(MESSAGE, v, Psi),
    ),
    eq(Sum(Psi, *all_sets, Sum(i, 1, n, leads[Psi, i] * message[v, Psi])), sent_by(v)),
)
_LED = senders.each(i, 1, n).claim(
    "led-sets-weights",
    eq(led(v), led_weights(v)),
    have(
        for_all(Psi, *all_sets, eq(leads[Psi, i] * message[v, Psi], leads[Psi, i] * weight[v, Psi] * y[s[i]])),
        at(MESSAGE, v, Psi),
        at(_LEADER_IS_LARGEST, Psi, i, n),
    ),
)

# ---- Sum over the sets with a given first member ----------------------------------------------------------


def missed(top: Number) -> Expr:
    """The product of 1 - P over s[1], ..., s[top]."""
    return Product(j, 1, top, 1 - p(j))


def missed_but(top: Number, left_out: Expr) -> Expr:
    """The same product without s[left_out]."""
    return Product(j, 1, top, If(eq(j, left_out), 1, 1 - p(j)))


def _in(j: Expr) -> Expr:
    return If(j < i, 0, If(is_sender(j), 0, p(j)))


def _out(j: Expr) -> Expr:
    return If(eq(j, i), 0, If(is_sender(j), 1, 1 - p(j)))


def _merged(left: Expr, right: Expr) -> Expr:
    return Product(j, *left.args[:2], body_at(left, j) * body_at(right, j))


def _cut(product: Expr, before: Expr) -> list[Step]:
    """Cut a product at i, and show that it is ``before`` up to there and 1 after."""
    return [
        eq(over(product, ONE, i - 1), before),
        eq(over(product, i + 1, n), Product(j, i + 1, n, 1)),
        split(product, i),
        peel(over(product, ONE, i)),
    ]


_pattern = Product(j, 1, n, If(member(j, Psi), If(j < i, 0, 1), If(eq(j, i), 0, 1)))
_chosen = Product(j, 1, n, If(member(j, Psi), _in(j), _out(j)))
_both = _merged(inside, outside)
_LED_AS_PRODUCT = (
    senders.each(i, 1, n)
    .each(Psi, *all_sets)
    .claim(
        "led-set-as-product",
        eq(leads[Psi, i] * weight[v, Psi] * y[s[i]], l[node[v]] * y[s[i]] * _chosen),
        have(eq(leads[Psi, i], _pattern), leads, *_cut(_pattern, none_up_to(i - 1))),
        have(
            eq(_chosen, _pattern * inside * outside),
            have(eq(_both, inside * outside), merge(inside, outside)),
            have(eq(_merged(_pattern, _both), _pattern * _both), merge(_pattern, _both)),
            eq(_chosen, _merged(_pattern, _both)),
        ),
        weight,
    )
)
_summed = Product(j, 1, n, _in(j) + _out(j))
_LED_TOTAL = senders.each(i, 1, n).claim(
    "led-sets-total",
    eq(led_weights(v), If(is_sender(i), 0, l[node[v]] * y[s[i]] * p(i) * missed_but(i - 1, v - r))),
    expand(n, _in, _out),
    have(eq(_summed, If(is_sender(i), 0, p(i) * missed_but(i - 1, v - r))), *_cut(_summed, missed_but(i - 1, v - r))),
    have(eq(led_weights(v), l[node[v]] * y[s[i]] * Sum(Psi, *all_sets, _chosen)), at(_LED_AS_PRODUCT, v, i)),
)


def _later_in(j: Expr) -> Expr:
    return If(is_sender(i + j), 0, p(i + j))


def _later_out(j: Expr) -> Expr:
    return If(is_sender(i + j), 1, 1 - p(i + j))


later = senders.each(i, 1, n).define(
    "later-members",
    "later",
    Sum(Psi, *subsets_of(n - i), Product(j, 1, n - i, If(member(j, Psi), _later_in(j), _later_out(j)))),
    title="The sum over the subsets of s[i + 1], ..., s[K - r] in (12) and (13)",
)
_LATER = senders.each(i, 1, n).claim(
    "later-members-sum-to-one",
    eq(later[v, i], 1),
    later,
    expand(n - i, _later_in, _later_out),
    eq(Product(j, 1, n - i, _later_in(j) + _later_out(j)), Product(j, 1, n - i, 1)),
)

# ---- (12): a LowCL sender ---------------------------------------------------------------------------------

_low_term = l[k] * y[s[i]] * p(i) * missed(i - 1) * later[k, i]
EQ_12 = part.each(k, 1, r).chain(
    "eq-12",
    sent_by(k),
    equals(Sum(i, 1, n, led(k)), at(_GROUPED, k)),
    equals(Sum(i, 1, n, led_weights(k)), at(_LED, k)),
    equals(
        Sum(i, 1, n, _low_term),
        have(eq(node[k], k), node),
        have(
            for_all(i, 1, n, eq(led_weights(k), _low_term)),
            eq(missed_but(i - 1, k - r), missed(i - 1)),
            at(_LED_TOTAL, k, i),
            _LATER,
        ),
    ),
    equals(Sum(i, 1, n, l[k] * w[s[i]] * missed(i)), _LATER, y),
)

# ---- (13): the HighCL sender s[k] -------------------------------------------------------------------------

_me = r + k
_early_term = l[s[k]] * y[s[i]] * p(i) * missed(i - 1) * later[_me, i]
_late_term = l[s[k]] * y[s[i]] * p(i) * missed_but(i - 1, k) * later[_me, i]
early = Sum(i, 1, k - 1, l[s[k]] * w[s[i]] * missed(i))
late = Sum(i, k + 1, n, l[s[k]] * w[s[i]] * (1 / (1 - p(k))) * missed(i))
_WITHOUT_SENDER = (
    part.each(k, 1, n)
    .each(u, k, n)
    .claim(
        "product-without-sender",
        eq(missed_but(u, k), missed(u) / (1 - p(k))),
        by_induction(u, base=[eq(missed_but(k - 1, k), missed(k - 1))]),
    )
)
EQ_13 = part.each(k, 1, n).chain(
    "eq-13",
    sent_by(_me),
    equals(
        Sum(i, 1, k - 1, led(_me)) + Sum(i, k + 1, n, led(_me)),
        at(_GROUPED, _me),
        have(eq(led(_me, k), 0), at(_LED, _me, k), at(_LED_TOTAL, _me, k)),
        split(Sum(i, 1, n, led(_me)), k),
    ),
    equals(Sum(i, 1, k - 1, led_weights(_me)) + Sum(i, k + 1, n, led_weights(_me)), at(_LED, _me)),
    equals(
        Sum(i, 1, k - 1, _early_term) + Sum(i, k + 1, n, _late_term),
        have(eq(node[_me], s[k]), node),
        at(_LED_TOTAL, _me),
        at(_LATER, _me),
        have(for_all(i, 1, k - 1, eq(led_weights(_me), _early_term)), eq(missed_but(i - 1, _me - r), missed(i - 1))),
        have(for_all(i, k + 1, n, eq(led_weights(_me), _late_term)), eq(missed_but(i - 1, _me - r), missed_but(i - 1, k))),
    ),
    equals(early + late, at(_LATER, _me), at(_WITHOUT_SENDER, k), y),
)

# ---- (14): all senders ------------------------------------------------------------------------------------

to_high = Sum(k, 1, r, sent_by(k)) + Sum(k, 1, n, sent_by(_me))
_from_low = Sum(k, 1, r, Sum(i, 1, n, l[k] * w[s[i]] * missed(i)))
_reach = w[s[i]] * missed(i)
_batches = Sum(k, 1, r, l[k]), Sum(k, 1, i - 1, l[s[k]] / (1 - p(k))), Sum(k, i + 1, n, l[s[k]])
_inverses = Sum(k, 1, i - 1, 1 / (1 - p(k)))
_by_receiver = (
    Sum(k, 1, r, l[k] * w[s[i]] * missed(i)),
    Sum(k, 1, i - 1, l[s[k]] * w[s[i]] * (1 / (1 - p(k))) * missed(i)),
    Sum(k, i + 1, n, l[s[k]] * w[s[i]] * missed(i)),
)
coded = Sum(i, 1, n, _reach * (xi + lam * _inverses + (n - i) * lam))
EQ_14 = part.chain(
    "eq-14",
    to_high,
    equals(
        _from_low + Sum(k, 1, n, early) + Sum(k, 1, n, late),
        have(eq(Sum(k, 1, r, sent_by(k)), _from_low), EQ_12),
        have(eq(Sum(k, 1, n, sent_by(_me)), Sum(k, 1, n, early) + Sum(k, 1, n, late)), EQ_13),
    ),
    equals(
        Sum(i, 1, n, _reach * (_batches[0] + _batches[1] + _batches[2])),
        *(
            for_all(i, 1, n, eq(inner, _reach * batches)) for inner, batches in zip(_by_receiver, _batches, strict=True)
        ),
        eq(
            Sum(i, 1, n, _reach * (_batches[0] + _batches[1] + _batches[2])),
            Sum(i, 1, n, _by_receiver[0]) + Sum(i, 1, n, _by_receiver[1]) + Sum(i, 1, n, _by_receiver[2]),
        ),
        swap(_from_low),
        swap(Sum(k, 1, n, early)),
        swap(Sum(i, 1, n, _by_receiver[1])),
    ),
    equals(
        coded,
        LOW_TAKEN,
        HIGH_BATCH,
        for_all(i, 1, n, eq(_batches[1], lam * _inverses)),
        for_all(i, 1, n, eq(_batches[2], Sum(k, i + 1, n, lam))),
    ),
)

# ---- (15): Theorem 1 --------------------------------------------------------------------------------------

part = part.section("III-C. Theorem 1")

unicast = Sum(k, 1, r, w[k] * (1 - m[k]))
multicast = Sum(k, 1, n, w[s[k]] * missed(k) * (xi + (n - k) * lam + lam * Sum(i, 1, k - 1, 1 / (1 - p(i)))))
L_A = part.define("eq-15", "L_A", unicast + multicast, library=lambda case: communication_load(case.allocation, case.w))[()]
"""Theorem 1's load, for the assignment w."""

TOTAL = part.claim(
    "total-load-of-messages",
    eq(to_low + to_high, L_A),
    EQ_11,
    EQ_14,
    eq(coded, multicast),
    L_A,
    title="All the messages together have the load L_A",
)
_PARTS = TOTAL, BATCHES_SUM, PARTITION, MAPS_ITS_LOAD, DELIVERED, FITS
THEOREM_1 = part.claim(
    "theorem-1",
    all_of(*(claim.formula for claim in _PARTS)),
    SIZES,
    *_PARTS,
    title="The scheme keeps to m, delivers every value that is needed, and has the load (15)",
    equations=["15"],
)
