"""A text that can be read in two ways is refused, and each reading is offered as a text to paste."""

import re
from random import Random

import pytest
from hetcdc_exact.proofs._library import api

from hetcdc_exact import InputError
from hetcdc_exact._logic.evaluation.cases import Case
from hetcdc_exact._logic.evaluation.evaluator import value_of
from hetcdc_exact._logic.trusted.expressions import FORMULAS, Expr, Symbol
from hetcdc_exact._prove.parser import tokens
from hetcdc_exact._prove.parser.calls import FUNCTION_NAMES
from hetcdc_exact.proofs import notation
from tests.prove.language import DIALECTS, Judge, statements
from tests.released.corpus import parser_and_judge

CASE = Case("1/7,2/5,1/2,5/6", "1/10,2/5,1/5,3/10")

# A text, and then what each of its offers means, in the order in which they are made.
IN_DOUBT = r"""
\frac{1}{2} (3)                    ;; 3/2 ;; 1/2
\frac{1}{2}\,(3a).                 ;; 3*a/2 ;; 1/2
1/2    (3)                         ;; 3/2 ;; 1/2
\frac12 (2.1-3)                    ;; -0.45 ;; 1/2
S^2 (3)                            ;; 3*S^2 ;; S^2
2 [7]                              ;; 14 ;; 2
(3) L_A                            ;; 3*L_A ;; L_A
2. L_A^{2}                         ;; 2*L_A^2 ;; L_A^2
1/2 ---(1)                         ;; 1/2 ;; -1/2
(2) \quad -S                       ;; -S ;; 2 - S
\begin{align}{2} m_K \end{align}   ;; 2*m[K] ;; m[K]
L^*_{Hom}(\bar m/2)                ;; L_Hom*mean/2 ;; L_Hom
L^*(\bar m) + L_A(1/K)             ;; L_star*mean + L_A/K ;; L_star + L_A
L_A(1/K)                           ;; L_A/K ;; L_A
L_A\left[K - 1\right]              ;; L_A*(K - 1) ;; L_A
L_A(m, w)(1 - m_1)                 ;; L_A*(1 - m[1]) ;; L_A
L_A^2(1 - m_1)                     ;; L_A^2*(1 - m[1]) ;; L_A^2
${L^*}(1/K)$                       ;; L_star/K ;; L_star
L_A{(1/K)}                         ;; L_A/K ;; L_A
\xi(K)                             ;; xi*K ;; xi
\xi(K - r)                         ;; xi*(K - r) ;; xi
\xi(1 - S)                         ;; xi*(1 - S) ;; xi
\xi(\xi)                           ;; xi*xi ;; xi
$S(K)$                             ;; S*K ;; S
$S(S/K)$                           ;; S*S/K ;; S
$r(K - r)$                         ;; r*(K - r) ;; r
L_A(1 - L_A)                       ;; L_A*(1 - L_A) ;; L_A
$1/S(S - 1)$                       ;; 1/(S*(S - 1)) ;; (S - 1)/S
m̄(K − 1)                           ;; mean*(K - 1) ;; mean
S(K - 1)^{2}                       ;; S*(K - 1)^2 ;; S^2
w_1(m_1)                           ;; w[1]*m[1] ;; w[1]
L^*(m)                             ;; L_star
$2\ K$                             ;; 2*K ;; 2
$2~K$                              ;; 2*K ;; 2
2 \quad K                          ;; 2*K ;; 2
$2$ $K$                            ;; 2*K ;; 2
2 \text{ a }                       ;; 2*a ;; 2
K \\ &\quad (1 - m_1)              ;; K*(1 - m[1]) ;; K
1\frac{1}{2}                       ;; 1/2 ;; 3/2
-2\tfrac34 K                       ;; -3*K/2 ;; -11*K/4
1\,{\frac{1}{2}}                   ;; 1/2 ;; 3/2
2 1/3                              ;; 2/3 ;; 7/3
2\,000                             ;; 0 ;; 2000
$0{,}5$                            ;; 1/2 ;; 5
max(2,000, K)                      ;; 2000 ;; K
K2 + m₁                            ;; 2*K + m[1] ;; K^2 + m[1]
\prod_{k=1}^K m_k/S                ;; Product(k, 1, K, m[k])/S ;; Product(k, 1, K, m[k]/S)
∏ₖ (1 − mₖ)K                       ;; Product(k, 1, K, 1 - m[k])*K ;; Product(k, 1, K, (1 - m[k])*K)
\prod_k m_k \cdot 2                ;; 2*Product(k, 1, K, m[k]) ;; Product(k, 1, K, 2*m[k])
\prod_k m_k/\sum_j m_j             ;; Product(k, 1, K, m[k])/S ;; Product(k, 1, K, m[k]/S)
\max_k m_k (1 - S)                 ;; m[K]*(1 - S) ;; m[1]*(1 - S)
1/\sum_k m_k K                     ;; K/S ;; 1/(S*K)
1/-\sum_k m_k/K                    ;; -1/(S*K) ;; -K/S
sum(m_k)^2                         ;; S^2 ;; Sum(k, 1, K, m[k]^2)
\max_x x                           ;; K
1/K^2 S                            ;; 1/(K^2*S) ;; S/K^2
m_1/2K                             ;; m[1]/(2*K) ;; m[1]*K/2
\log m_K/m_1                       ;; log(m[K])/m[1] ;; log(m[K]/m[1])
\log 2K                            ;; log(2)*K ;; log(2*K)
\log{m_K}/m_1                      ;; log(m[K])/m[1] ;; log(m[K]/m[1])
\ln K \cdot S                      ;; log(K)*S ;; log(K*S)
\log K \frac12                     ;; log(K)/2 ;; log(K/2)
\exp -S/2                          ;; exp(-S)/2 ;; exp(-S/2)
\log(K)(S + 1)                     ;; log(K)*(S + 1) ;; log(K*(S + 1))
\log(K)^3                          ;; log(K)^3 ;; log(K^3)
\log\sum_k m_k                     ;; log(S)
\log^2 K                           ;; log(K)^2 ;; log(log(K))
log²(K)                            ;; log(K)^2 ;; log(log(K))
√K/2                               ;; 1 ;; sqrt(2)
\sqrt2K                            ;; sqrt(2)*K ;; sqrt(2*K)
\frac{2}{K}^2                      ;; 4/K^2 ;; 2/K^2
\sqrt23                            ;; sqrt(23) ;; 3*sqrt(2)
$K^23$                             ;; K^23 ;; 3*K^2
$m_12$                             ;; undefined ;; 2*m[1]
\xi \cdot 10^-12                   ;; xi/10^12
m_1 K^1/2                          ;; 2*m[1] ;; m[1]*K/2
m_1 e^2K                           ;; m[1]*e^2*K ;; m[1]*e^(2*K)
m_1 K^-2r                          ;; m[1]*r/K^2 ;; m[1]/K^(2*r)
m_1 e^-S/2                         ;; m[1]*exp(-S/2) ;; m[1]*exp(-S)/2
\sum_{k=1}^2 m_2k                  ;; 3*m[2] ;; m[2] + m[4]
\sum_{k=1}^K-1 \cdot m_k           ;; S - m[K] ;; -S
m_1 (1 - S)^+K                     ;; m[1]*(1 - S)^K
w_{(1)}                            ;; w[1]
$2{K + 1}$                         ;; 2*(K + 1) ;; 2*K + 1
${K + 1}^2$                        ;; (K + 1)^2 ;; K + 1
{\sum_k m_k}^2                     ;; S^2 ;; Sum(k, 1, K, m[k]^2)
r + [\sqrt{S}]                     ;; r + sqrt(S) ;; r + 1
[S + 1/2]                          ;; S + 1/2 ;; 2
0·5                                ;; 1/2 ;; 0
1\frac{1}{K}                       ;; 1/K ;; 1 + 1/K
[K/3]                              ;; K/3 ;; 1
\{S\}                              ;; S ;; S - 1
$a[K-1]$                           ;; a[K - 1] ;; a*(K - 1)
\S                                 ;; S
\mathcal{K}                        ;; K
$15e-3$                            ;; 15*e - 3 ;; 0.015
$2e+1$                             ;; 2*e + 1 ;; 20
70e+16                             ;; 70*e + 16 ;; 70*10^16
m₁ + 1e−3                          ;; m[1] + e - 3 ;; m[1] + 0.001
2\mathrm{e}-3                      ;; 2*e - 3 ;; 0.002
1 +- 0.1                           ;; 0.9
S - \\ - K                         ;; S - K ;; S + K
50\%                               ;; 1/2
\sum_{i<j} i                       ;; 10
\sum_{k \ne 1} m_k                 ;; S - m[1]
\max_{k \le r} m_k                 ;; m[r]
\sum_{T \subset [K]} 1             ;; 2^K ;; 2^K - 1
m_1 \le 1 \quad -S \le 0           ;; m[1] <= 1 and -S <= 0 ;; m[1] <= 1 - S <= 0
m_1 \le 1 \\ -S \le 0              ;; m[1] <= 1 and -S <= 0 ;; m[1] <= 1 - S <= 0
&m_1 \le 1 \\ &-S \le 0            ;; m[1] <= 1 and -S <= 0 ;; m[1] <= 1 - S <= 0
m_1 &\le 1 & -S &\le 0             ;; m[1] <= 1 and -S <= 0 ;; m[1] <= 1 - S <= 0
$m_1 \le 1$ $-S \le 0$             ;; m[1] <= 1 and -S <= 0 ;; m[1] <= 1 - S <= 0
m[1] <= 1⏎-S <= 0                  ;; m[1] <= 1 and -S <= 0 ;; m[1] <= 1 - S <= 0
m_1 ≤ 2⏎S ≤ K                      ;; m[1] <= 2*S <= K ;; m[1] <= 2 and S <= K
m_1 ≤ 2 S ≥ 1                      ;; m[1] <= 2*S >= 1 ;; m[1] <= 2 and S >= 1
L_A &\le 1 \\ &\ge 0               ;; L_A <= 1 and L_A >= 0 ;; L_A <= 1 >= 0
K != r != 1                        ;; K != r and K != 1 ;; K != r and r != 1
$K!=2$                             ;; K != 2
\forall k > r: P_k < 1             ;; for k = r + 1..K: P[k] < 1
m_k < 1 \quad \forall k            ;; for k = 1..K: m[k] < 1
∀ k ∈ [K]: w_k < 1 ⇒ S < 2         ;; if (for k = 1..K: w[k] < 1): S < 2 ;; for k = 1..K: if w[k] < 1: S < 2
S > 2 ⇒ K > 2 ⇒ r < 9              ;; (if S > 2: K > 2) and (if K > 2: r < 9) ;; if S > 2: if K > 2: r < 9
S > 2 or K > 3, and r > 0          ;; (S > 2 or K > 3) and r > 0 ;; S > 2 or (K > 3 and r > 0)
S > 2 \\ K > 3 \\ \Rightarrow r > 0 ;; if S > 2 and K > 3: r > 0 ;; S > 2 and (if K > 3: r > 0)
"""
ROWS = [[part.strip() for part in row.replace("⏎", "\n").split(";;")] for row in IN_DOUBT.strip().split("\n")]


def reading(text, given=(), let=()):
    return api.read(text, given, let, may_be_term=True)


def offers(*texts):
    with pytest.raises(InputError) as raised:
        reading(*texts)
    lines = str(raised.value).splitlines()[3:]
    assert all(line.startswith("If you mean ") for line in lines[::2])
    return [line.strip() for line in lines[1::2]]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_each_offer_can_be_pasted_and_means_what_it_says(row):
    text, *meanings = row
    for offer, meaning in zip(offers(text), meanings, strict=True):
        found = reading(offer).statement
        if meaning == "undefined":
            continue
        if found.op in FORMULAS:
            assert found is reading(meaning).statement
        else:
            gap = value_of(found - reading(meaning).statement, CASE)
            assert abs(getattr(gap, "low", gap)) < 1e-30, offer


@pytest.mark.parametrize("term", [r"1\frac12", r"\xi(K)", r"\prod_k m_k/S", r"\log m_K/m_1", "K^23 m_{1}"])
def test_hypotheses_and_definitions_are_read_as_strictly(term):
    for offer in (given := offers("S > 0", [f"S > {term}"])):
        assert len(reading("S > 0", [offer]).hypotheses) == 1
    for offer in (let := offers("S > c", [], [f"c = {term}"])):
        assert reading("S > c", [], [offer]).statement.op == "<"
    assert len(given) == len(let) == 2


@pytest.mark.parametrize(
    ("pasted", "typed"),
    [
        (r"S(S - 1) \ge 0", "S*(S - 1) >= 0"),
        (r"\xi(1 - \xi) \le 1/4", "xi*(1 - xi) <= 1/4"),
        ("2ξ(1 − ξ)² ≤ 1", "2*xi*(1 - xi)^2 <= 1"),
        (r"-S\left(K - 2S\right) \le K^2", "-S*(K - 2*S) <= K^2"),
    ],
)
def test_s_and_xi_multiply_a_sum_that_has_them(read, pasted, typed):
    assert read(pasted) is read(typed)


def test_both_commands_print_the_offers_on_one_line_each(cli):
    long = r"L_A \le " + r"\frac{1}{K} + " * 8 + r"1\frac{1}{2}"
    for command in ("prove", "search"):
        run = cli(command, long)
        assert run.code == 2 and long.replace(r"1\frac{1}{2}", r"(1 + \frac{1}{2})") in run.err


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (r"m_K \le 50\%", r"write '50\\%' as a fraction"),
        (r"L_A \le 2\ K", r"'2\\ K' has a gap"),
        (r"L_A <= 2\ K", r"not '\\'; .* a product needs \*"),
        (r"\log^2 K > 0", r"in '\\log\^2 K', write the power after"),
        (r"\sum_{i<j} m_i < K", "'i<j' is not a range"),
        (r"\forall K \ge 2: S < K", "with --given"),
        (r"L_A \le 1 \quad (K \ge 2)", "with --given"),
        (r"L_A \le \begin{pmatrix} K \\ -1 \end{pmatrix}", "only an environment of rows"),
        (r"L_A \le \begin{cases} K \\ -1 \end{cases}", "only an environment of rows"),
        (r"L_A \le 1 \phantom{-1}", r"'\\phantom' is not known; it is none of the LaTeX commands"),
        (r"L^*_{Com} \le 1", r"written L\^\*\(m, w_Com\)"),
        (r"L_{Hom}(w) \le 1", "does not depend on the assignment"),
        (r"L_A \le L^* + err", "'err' is not known"),
        (r"L_A \le L_lowerr", "did you mean L_lower"),
        (r"|2|S|-1| \le 2", r"needs \*"),
        (r"S \in [2:3]", "for an interval"),
        (r"\forall n \in \{2, 3\}: S^n \ge 1", "holds only nodes"),
        (r"\forall i \in [K]: \sum m_i \le K", "does not say what its index runs through"),
        ("Sum(K, 1, 2, m[K]) > 0", "an index of its own"),
    ],
    ids=str,
)
def test_a_refusal_quotes_what_was_typed_and_says_what_to_do(text, says):
    with pytest.raises(InputError, match=says):
        reading(text)


@pytest.mark.parametrize(
    ("pasted", "typed"),
    [
        (r"L_A \le \frac{1}{2} \quad (3)", "L_A <= 1/2"),
        (r"\begin{alignat}{2} m_K &\ge m_K + m_1 \end{alignat}", "m[K] >= m[K] + m[1]"),
        (r"\begin{align} m_1 &\le 1 \\ -S &\le 0 \end{align}", "m[1] <= 1 and -S <= 0"),
        (r"m_1 &\le 1 \\ &\quad -S \le 0", "m[1] <= 1 - S <= 0"),
        (r"m_1 \le 1, \\ -S \le 0.", "m[1] <= 1 and -S <= 0"),
        (r"S > 2 \text{ or } K > 3 \\ r > 0", "(S > 2 or K > 3) and r > 0"),
        (r"S > 1 \\ m_k < 1, \forall k \in [r]", "S > 1 and (for k = 1..r: m[k] < 1)"),
        (r"S > 1 \text{ and } m_k < 1 \text{ for all } k \in [r]", "S > 1 and (for k = 1..r: m[k] < 1)"),
        (r"m_k &< 1, \\ &\forall k \in [r]", "for k = 1..r: m[k] < 1"),
        (r"S \overset{(a)}{\le} K \stackrel{?}{=} K", "S <= K = K"),
        (r"\sum_{k \in [K] \ [r]} m_k < K", "Sum(k in [K] without [r], m[k]) < K"),
        (r"|\{K\}| = 1", "|{K}| = 1"),
        ("m_12 <= K^23", "m[12] <= K^23"),
    ],
    ids=str,
)
def test_layout_that_is_clear_is_understood(read, pasted, typed):
    assert read(pasted) is read(typed)


def test_a_definition_may_have_a_subscript(read):
    expected = read("S > 0", ["w[k] = m[k]/Sum(j, 1, K, m[j])"])
    for definition in (r"v_k = m_k/\sum_k m_k", r"v_{t} = m_t/\sum_j m_j", r"v_t = \frac{m_t}{\sum m_k}"):
        assert read("S > 0", ["w = v"], [definition]) is expected
    assert read("v_k + x_1 + c_a > 0", let=["v_k = K", "x_1 = S", "c_a = a"]) is read("K + S + a > 0")
    assert read(r"|\mathcal{T}| > 0", let=[r"\mathcal{T} = [r]"]) is read("|LowCL| > 0")
    assert read("L*(m[1]) > 0", let=["L = K"]) is read("K*m[1] > 0")


@pytest.mark.parametrize("definition", ["w_k = 1/K", "m_1 = 0.2", "m_{k} = 1/2"])
def test_a_definition_cannot_pose_as_a_hypothesis(read, definition):
    with pytest.raises(InputError, match="--given"):
        read("L_A < 1", let=[definition])


def test_only_a_constant_of_ones_own_may_stand_before_a_bracket(read):
    assert read("c(K + m_1) > 0", let=["c = 2"]) is read("2*(K + m[1]) > 0")
    assert len(offers("f(K + m_1) > 0", [], ["f = K^2"])) == 2


def test_a_name_of_ones_own_hides_any_symbol_that_only_the_proofs_use(read):
    assert read("unmapped > 0", let=["unmapped = K"]) is read("K > 0")
    assert read("Sum(size, 1, K, m[size]) > 0") is read("Sum(k, 1, K, m[k]) > 0")


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_construct_means_what_its_writer_means(dialect):
    read, judge = parser_and_judge(Judge)
    written = [*statements(Random(0), dialect)]
    assert [text for text, means in written if not judge.agrees(read(text), means)] == []
    assert not judge.agrees(read("K/2*S <= 1"), "K/(2*S)") and not judge.agrees(read("K < 3"), "K <= 3")


def test_the_generated_statements_use_every_word_of_the_language():
    written = " ".join(text for name in DIALECTS for text, _ in statements(Random(0), name))
    names = [name for name in notation.__all__ if isinstance(getattr(notation, name), Expr | Symbol)]
    words = {*names, *FUNCTION_NAMES, *tokens.KEYWORDS, *tokens._SPELLINGS}
    missing = {
        word
        for word in words
        if not re.search(re.escape(word) + "(?![A-Za-z])" * word[-1].isalpha(), written)
    }
    assert missing == {"⊂", r"\subset"}  # which are refused


def test_a_statement_that_cannot_be_evaluated_says_so(cli):
    assert "too many digits" in cli("prove", "exp(-K*1000) > 0", "--budget", 100, "--json").json["reason"]
    unmet = cli("prove", "exp(-K*1000) > 0", "--given", "S > K", "--budget", 100, "--json")
    assert unmet.json["reason"] == "no configuration met its hypotheses"
