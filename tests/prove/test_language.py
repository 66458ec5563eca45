"""The paper's displays, sets, names of one's own, and reading back whatever is printed."""

from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from hetcdc_exact.proofs._library import api
from hetcdc_exact.proofs._library.book import CLAIMS

from hetcdc_exact import InputError, LimitError, lower_bound
from hetcdc_exact._logic.evaluation.cases import PAPER_EXAMPLE, Case
from hetcdc_exact._logic.evaluation.enclosures import TooLarge, Undecided, Undefined
from hetcdc_exact._logic.evaluation.evaluator import instances, value_of
from hetcdc_exact.proofs import notation as n

CASES = (Case("1/4,1/4,1/2", "computation"), Case("1/5,3/5,4/5", "1/2,1/6,1/3"), Case("2/3,3/4", "shuffle"))
EXAMPLE = Case(*PAPER_EXAMPLE)
SET_RELATIONS = ("within", "within", "strictly within", "=", "!=")


@pytest.mark.parametrize(
    ("pasted", "typed"),
    [
        (r"\frac{L_A}{L^*} \le 16+70e.", "L_A/L_star <= 16 + 70*e"),
        (r"$L_{Lower}\ge(1-m_K)am_K$", "L_lower >= (1 - m[K])*a*m[K]"),
        (r"L_{A,2}^3 \leq 2am_q(1-m_q)", "L_A23 <= 2*a*m[q]*(1 - m[q])"),
        (r"K \le 20e+50e+2", "K <= 20*e + 50*e + 2"),
        (r"L_{\textrm{Hom}}^*(\bar{m}) \geq \frac{1-\bar m}{K\bar{m}}", "L_Hom >= (1 - mean)/(K*mean)"),
        (r"L_A(\mathbf{m},\!\mathbf{w}_{\textrm{Shu}}(\mathbf{m}))\!<\!1", "L_Shu < 1"),
        (r"\xi\ge0.55K-\sum_{k=r+1}^Km_k", "xi >= 0.55*K - Sum(k, r + 1, K, m[k])"),
        (r"(1-\sum_{k\in[r]}m_k)a\sum_{k\in[r]}m_k>0", "(1 - Sum(k,1,r,m[k]))*a*Sum(k,1,r,m[k]) > 0"),
        (r"\prod_{i=1}^K(1-P_i)\cdot\left[\xi+1\right]<2", "Product(i, 1, K, 1 - P[i])*(xi + 1) < 2"),
        (r"\sum_k w_k(K-k)\,\prod_{i=1}^k m_i<K", "Sum(k,1,K, w[k]*(K - k)*Product(i,1,k,m[i])) < K"),
        (r"a\left[K-1\right] < a_K", "a*(K - 1) < a[K]"),
        (r"w_{s_1} \le \min\{m_1, P_K\}", "w[s[1]] <= min(m[1], P[K])"),
        (r"P_k \le 1, \quad \forall k\in[r+1:K]", "for_all(k, r + 1, K, P[k] <= 1)"),
        (r"S \le& K \notag\\ <& K+1", "S <= K < K + 1"),
        (r"S \le K \\ r \le K", "S <= K and r <= K"),
        (r"\sqrt[3]{K} \le \sqrt K \log_2 K + \frac12", "K^(1/3) <= sqrt(K)*log2(K) + 1/2"),
        (r"e^{-S} \ne m_{K-1}^2", "exp(-S) != m[K - 1]^2"),
        ("S² ≤ K·∑ₖ mₖ² + 10⁻⁶", "S^2 <= K*Sum(k, 1, K, m[k]^2) + 1e-6"),
        ("|m_1 - |w_1|| |S| < 1", "abs(m[1] - abs(w[1]))*abs(S) < 1"),
        ("L_Lower <= L* <= L*_Hom", "L_lower <= L_star <= L_Hom"),
        ("Sum(k in HighCL, m[k]) > 0", "Sum(k, r + 1, K, m[k]) > 0"),
    ],
    ids=str,
)
def test_pasted_text_means_what_the_paper_means(read, pasted, typed):
    assert read(pasted) is read(typed)


def test_lemma_1_as_printed_is_the_definition_that_the_proofs_use(read):
    printed = r"L_{Lower}(\mathbf{m},\mathbf{w}) \triangleq \max_{\mathcal{T}\subseteq[K]}"
    printed += r"(1-\sum_{k\in\mathcal{T}}m_k)\sum_{k\in\mathcal{T}}w_k"
    assert read(printed) is CLAIMS["eq-23"].formula
    each_set = n.for_all_sets(n.Psi, n.sum_over(n.k, n.Psi, n.w[n.k]) <= 1)
    assert read("for Psi within [K]: Sum(k in Psi, w[k]) <= 1") is each_set


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("L_A <= (70e+16)*L_lower", r"(?s)\(70\*e \+ 16\).*70\*10\^\(16\)"),
        ("m_1/2K < 1", "Put brackets"),
        (r"\log 2K > 0", "brackets around the argument"),
        (r"m_1 + \dots + m_K \ge 1", "as Sum"),
        (r"\lfloor S \rfloor > 0", "the whole part"),
        (r"\sum_{k \in T} m_k < K", r"needs 'for T within \[K\]:'"),
        ("for T within [K]: T <= 3", r"write \|T\| for its size"),
        ("m_1 <= 1 & 2 <= K", 'join two relations by "and"'),
        ("L_lower(m, w_Com) <= L_A", "both w_Com and L_A for any w"),
        ("L_lower(m, w_Com) <= L_lower(m, w_Shu)", "names both w_Com and w_Shu"),
    ],
    ids=str,
)
def test_what_is_in_doubt_is_refused_with_advice(read, text, says):
    with pytest.raises(InputError, match=says):
        read(text)


def test_a_power_of_ten_that_may_be_eulers_number_gets_a_warning():
    assert api.read("L_A > 1e-6 and L_A < 2e3").warnings == []
    (warning,) = api.read("L_A < 2e-1").warnings
    assert "2*10^-1" in warning and "2*e - 1" in warning


def value(text, let=()):
    return value_of(api.read(text, let=let, may_be_term=True).statement, EXAMPLE)


def test_sets_against_plain_python():
    m, w = EXAMPLE.m, EXAMPLE.w
    subsets = [chosen for size in range(5) for chosen in combinations(range(4), size)]
    assert value("max(T within [K]: (1 - Sum(k in T, m[k]))*Sum(k in T, w[k]))") == lower_bound(m, w)
    assert value("sum(T within [K]: |T|*Sum(k in [K] without T, m[k]))") == sum(
        len(chosen) * (sum(m) - sum(m[k] for k in chosen)) for chosen in subsets
    )
    assert value("sum(non-empty T strictly within [K]: 1)") == 14
    assert value(r"\sum_{T \subseteq [r+1:K]} \prod_{i \in T, i \ne 2} P_i") == value(
        "2*(1 + P[3])*(1 + P[4])"
    )
    assert value("Sum(k in T union {1, K}, w[k])", ["T = {k = 1..K: m[k] = 1/3}"]) == 1
    assert value("|T|", ["T = {k = 1..K: m[k] < 1/4 or m[k] > 1/3}"]) == 2
    assert value("Sum(k in T, k)", ["T = [2:3]"]) == 5


def test_max_and_min_over_a_range_may_be_negative():
    assert value("max(k = 1..K: -m[k])") == Fraction(-1, 5)
    assert value("max(k in {2, 4}: m[k] - 1)") == Fraction(-1, 2)
    assert value("min(k = 2..K: w[k] - 1)") == Fraction(-5, 6)
    assert value("max(T within [K]: |T| - 9)") == -5
    assert value("min(k = 5..K: m[k])") == value("max(k in {}: -m[k])") == 0


def test_own_names_are_written_out(read):
    let = ["M = Sum(j, 1, K, m[j]^2)", "v[k] = m[k]^2/M", "SMALL = m[K] < 1/2"]
    own = "for_all(k, 1, K, w[k] = m[k]^2/Sum(j, 1, K, m[j]^2))"
    expected = read(f"if {own}: if m[K] < 1/2: L_A <= L_Com")
    assert read("L_A(m, v) <= L_A(m, w_Com)", ["SMALL"], let) is expected
    assert read("L_A <= L_Com", ["w = v", "SMALL"], let) is expected
    assert read("L_A <= L_Com", ["w_k = v_k", "SMALL"], let) is expected
    assert read("Sum(j, 1, K, u[j]) > 0", let=["u[k] = Sum(j, 1, k, m[j])"]) is read(
        "Sum(i, 1, K, Sum(j, 1, i, m[j])) > 0"
    )
    assert read("L_star(m, w_Com) > 0") is read("L_star > 0", ["COMPUTATION_AWARE"])
    assert read("Sum(q, 1, K, m[q]) = S") is read("Sum(k, 1, K, m[k]) = S")


@pytest.mark.parametrize("definition", ["K = 3", "w[k] = 1/K", "v[k] = m[j]", "v", "sum = 1", "v[k] = v[k]"])
def test_a_bad_definition_is_refused(read, definition):
    with pytest.raises(InputError, match="--let, at character"):
        read("S > 0", let=[definition])


def test_definitions_cannot_grow_without_limit(read):
    doubling = ["v0[k] = m[k]", *(f"v{n + 1}[k] = v{n}[k] + v{n}[k]*k" for n in range(60))]
    with pytest.raises(LimitError, match="parts"):
        read("v60[1] > 0", let=doubling)


def outcome(formula, case):
    """Whether it holds, and by how much each inequality between numbers does."""
    try:
        return value_of(formula, case), {i.slack for i in instances(formula, case) if i.holds is False}
    except (Undefined, Undecided, TooLarge) as error:
        return type(error)


def test_every_printed_claim_reads_back(read):
    changed = 0
    for claim in CLAIMS.values():
        printed = repr(claim.formula)
        if repr(again := read(printed)) != printed:
            changed += 1
            for case in CASES:
                assert outcome(again, case) == outcome(claim.formula, case), claim.id
            assert repr(read(repr(read(repr(again))))) == repr(read(repr(again))), claim.id
    assert changed < len(CLAIMS) // 10


def any_set(rng, depth, indices, sets):
    kinds = ["[r]", "[r + 1:K]", "{1, K}", "{}", "LowCL", *sets * 3, *(f"{{{k}}}" for k in indices)]
    if depth and rng.random() < 0.4:
        index = f"i{len(indices)}"
        kinds = [f"{{{index} = 1..K: {any_formula(rng, depth - 1, [*indices, index], sets)}}}"]
        kinds += [f" {rng.choice(['union', 'without'])} ".join(any_set(rng, 0, indices, sets) for _ in "ab")]
    return rng.choice(kinds)


def any_range(rng, depth, indices, sets):
    if not sets and rng.random() < 0.3:
        words = rng.choice(["T within", "non-empty T within", "T strictly within"])
        return f"{words} {rng.choice(['[K]', '[K]', '[r]', 'HighCL'])}", indices, ["T"]
    index = f"i{len(indices)}"
    span = rng.choice(["= 1..K", "= r + 1..K", f"in {any_set(rng, depth, indices, sets)}"])
    return f"{index} {span}", [*indices, index], sets


def any_term(rng, depth, indices, sets):
    if not depth:
        entry = f"{rng.choice(['m', 'w', 'P', 'w_Com', 'a'])}[{rng.choice(['1', 'K', *indices * 3])}]"
        words = ["K", "q", "L_Opt", "L_Even", "a", "-1/3", "0.25", "2", *indices, *(f"|{s}|" for s in sets)]
        return rng.choice([entry, rng.choice(words)])
    a, b = (any_term(rng, rng.randrange(depth), indices, sets) for _ in "ab")
    span, *inner = any_range(rng, depth - 1, indices, sets)
    fold = f"{rng.choice(['sum', 'product', 'max', 'min'])}({span}: {any_term(rng, depth - 1, *inner)})"
    choice = f"({a} if {any_formula(rng, 0, indices, sets)} else {b})"
    forms = [f"({a} {rng.choice('+-*/')} {b})"] * 3 + [f"({a})^{rng.choice(['2', 'K', '-K'])}", f"-{a}"]
    return rng.choice([*forms, fold, fold, fold, choice, f"abs({a})", f"max({a}, {b})"])


def any_formula(rng, depth, indices=(), sets=()):
    a, b = (any_term(rng, rng.randint(0, depth), indices, sets) for _ in "ab")
    forms = [f"{a} {rng.choice(['<=', '<', '=', '!=', '>'])} {b}"] * 4
    forms += [f"{k} {rng.choice(['in', 'not in'])} {any_set(rng, 0, indices, sets)}" for k in indices]
    forms += [f"{s} {rng.choice(SET_RELATIONS)} {any_set(rng, 0, indices, sets)}" for s in sets]
    if depth and rng.random() < 0.5:
        span, *inner = any_range(rng, depth - 1, indices, sets)
        first, second = (any_formula(rng, depth - 1, indices, sets) for _ in "ab")
        forms = [f"(for {span}: {any_formula(rng, depth - 1, *inner)})", f"(if {first}: {second})"]
        forms += [f"({first} {rng.choice(['and', 'or'])} {second})"]
    return rng.choice(forms)


@pytest.mark.parametrize("count", [120, pytest.param(1500, marks=pytest.mark.slow)])
def test_a_random_statement_reads_back_with_the_same_meaning(read, count):
    rng, compared = Random(count), 0
    for _ in range(count):
        text = any_formula(rng, 2)
        with suppress(LimitError):
            formula = read(text)
            again = read(repr(formula))
            assert outcome(again, CASES[1]) == outcome(formula, CASES[1]), text
            compared += 1
    assert compared > 0.9 * count
