"""Random statements in the whole language, each with what its writer means as a Python expression.

Each row of the tables is a construct, written as a user would and then in Python. No row is in doubt. The
meaning never passes through the parser, so the two can be compared. In a row, these stand for smaller parts:

    @A @B  a number, a name or a bracket    @E @D  any term           @X  a positive name
    @F @G  a relation                       @S @R  a set of nodes     @k  a new index
    @U     a term with that index           @V     a relation with it

A statement may end with a --let or a --given, as on the command line.
"""

import math
import re
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple


class Written(NamedTuple):
    text: str
    means: str


def table(rows):
    """Rows are parted by ;; or a line break. A row with no --> is Python as it stands."""
    pairs = (row.strip().partition("-->") for row in re.split(r"\n|;;", rows) if row.strip())
    return [Written(text.strip(), (means or text).strip()) for text, _, means in pairs]


# What the first parser read.
BASIC = {
    "names": table("""
        K ;; S ;; mean ;; r ;; xi ;; ξ --> xi ;; m[1] ;; m[K] ;; w[2] ;; l[K - 1] ;; P[K]
        L_A ;; L_lower ;; L_Com ;; L_Shu ;; L_Hom ;; 2 ;; 17 ;; 007 --> 7 ;; 3. --> 3 ;; 0.25 --> F(1, 4)
        .5 --> F(1, 2) ;; '1/3' --> F(1, 3) ;; "0.2" --> F(1, 5) ;; '10%' --> F(1, 10) ;; 2e3 --> 2000
        1e-2 --> F(1, 100) ;; 1e+2 --> 100 ;; 2e-1 --> F(1, 5) ;; 2.5e+1 --> 25 ;; 15e-3 --> F(15, 1000)
        .5e-2 --> F(1, 200) ;; 12.5e-2 --> F(1, 8) ;; 250e-03 --> F(1, 4) ;; 25E-2 --> F(1, 4) ;; 3E+1 --> 30
    """),
    "positive": table("K ;; S ;; m[K] ;; L_Hom ;; 3"),
    "indexed": table("m[@k] ;; w[@k]*@k ;; (1 - P[@k]) ;; m[@k]^2 --> m[@k]**2 ;; @k*(m[@k] + 1)"),
    "terms": table("""
        @A + @B ;; @A - @B - @X ;; @A*@B ;; -@A ;; +@A ;; @A - -@B ;; @A*-@B ;; @A/@X --> @A/F(@X)
        @A/@X*@B --> @A/F(@X)*@B ;; @A/@X/K --> @A/F(@X)/K ;; @A − @B × 2 · K --> @A - @B*2*K
        @A^2 --> @A**2 ;; -@A**2 ;; @X^K --> @X**K ;; @X^-K --> F(@X)**-K ;; @X^1/2 --> F(@X)/2
        K^2^3 --> K**8 ;; 10^-12*@A --> @A/F(10**12) ;; 2^K-1 --> 2**K - 1 ;; (@E)*(@D) ;; (3)*@A
        abs(@E) ;; min(@E, @D) ;; max(@E, @D) ;; (@E if @F else @D) ;; If(@F, @E, @D) --> (@E if @F else @D)
        Sum(@k, 1, K, @U) --> sum(@U for @k in nodes(1, K))
        sum(@k = r + 1..K: @U + 1) --> sum(@U + 1 for @k in nodes(r + 1, K))
        Product(@k,2,K,@U) --> prod(@U for @k in nodes(2, K))
        product(@k=1..K-1: @U)/@X --> prod(@U for @k in nodes(1, K - 1))/F(@X)
    """),
    "irrational": table("""
        e*@A ;; sqrt(@X) ;; @X^(1/3) --> @X**(1/3) ;; @X^mean --> @X**mean ;; exp(-@X) ;; log(@X)
        ln(@X)^2 --> log(@X)**2 ;; log2(@X) --> log(@X, 2) ;; log(@X, 3)/2 ;; 70*e+16 ;; 2*e-1
    """),
    "relations": table("""
        @E <= @D ;; @E < @D ;; @E >= @D ;; @E > @D ;; @E == @D ;; @E = @D --> @E == @D ;; @E ≤ @D --> @E <= @D
        @E ≥ @D --> @E >= @D ;; 0 <= @A < @B ;; @A < @X >= @B ;; eq(@E, @D) --> @E == @D
    """),
    "formulas": table("""
        HOMOGENEOUS ;; COMPUTATION_AWARE ;; SHUFFLE_AWARE
        @F and @G ;; all_of(@F, @G) --> @F and @G ;; implies(@F, @G) --> not @F or @G
        if @F: @G --> not @F or @G ;; if @F and K > 2: @G --> not (@F and K > 2) or @G
        for_all(@k, 1, K, @V) --> all(@V for @k in nodes(1, K))
        for @k = 1..r: @V and @F --> all(@V and @F for @k in nodes(1, r))
    """),
}
TYPED = {
    "names": table("""
        q ;; a ;; a[1] --> a_[1] ;; L_star ;; L_Opt ;; L_Even ;; L_Lower --> L_lower ;; w_Opt[K] ;; L_A1
        L_A2
        w_Com[1] ;; w_Shu[K] ;; s[1] --> s_1 ;; L* --> L_star ;; L*_Hom --> L_Hom ;; L_A(m, w_Even) --> L_Even
    """),
    "terms": table("""
        |@E| --> abs(@E) ;; |@S| --> len(@S) ;; max(@E, @D, 1) ;; @A ÷ @X --> @A/F(@X)
        Sum(@k in @S, @U) --> sum(@U for @k in @S) ;; prod(@k in @S: @U) --> prod(@U for @k in @S)
        max(@k = 1..K: @U) --> max(@U for @k in nodes(1, K))
        Min(@k in @S: @U - 1) --> min((@U - 1 for @k in @S), default=0)
        Max(@k, 1, K, -@U) --> max(-@U for @k in nodes(1, K))
        last(@k = 1..K: @V) --> max((@k for @k in nodes(1, K) if @V), default=0)
        max(T within [K]: Sum(@k in T, @U)) --> max(sum(@U for @k in T) for T in subsets(K))
        sum(non-empty T strictly within [K]: |T|) --> sum(len(T) for T in subsets(K) if len(T) < K)
    """),
    "irrational": table("log10(@X) --> log(@X, 10)"),
    "sets": table("""
        LowCL --> nodes(1, r) ;; HighCL --> nodes(r + 1, K) ;; {1, K} ;; {} --> set()
        {j = 1..K: m[j] < 0.5} --> {j for j in nodes(1, K) if m[j] < 0.5}
        HighCL union {1} --> nodes(r + 1, K) | {1} ;; LowCL without {2} --> nodes(1, r) - {2}
        HighCL \\ [2:K-1] --> nodes(r + 1, K) - nodes(2, K - 1)
    """),
    "relations": table("""
        @E != @D ;; EVEN ;; OPTIMAL ;; true --> True ;; 2 in @S ;; K not in @S ;; r in {0, 1}
        @S = @R --> @S == @R
        @S within @R --> @S <= @R ;; @S strictly within [K] --> @S < nodes(1, K) ;; 2 in [r] --> 2 <= r
    """),
    "formulas": table("""
        @F or @G ;; @F or @G and K > 2 ;; @F && @G --> @F and @G ;; @F exactly when @G --> @F == @G
        for each @k in @S: @V --> all(@V for @k in @S)
        @V, for all @k in [2:K] --> all(@V for @k in nodes(2, K))
        for T within [K]: |T| <= @A --> all(len(T) <= @A for T in subsets(K))
        c < 1 --let c = @E --> @E < 1 ;; SMALL --let SMALL = @F --> @F ;; 2 in T --let T = @S --> 2 in @S
        v[K] < 1/2 --let v[k] = m[k]*@X --> m[K]*@X < F(1, 2) ;; @F --given @G --> not @G or @F
        K < 0 --given w[k] = m[k]/S --> not COMPUTATION_AWARE ;; K < 0 --given w[k] ~ 2 --> not EVEN
        K < 0 --given w = w_Com --> not COMPUTATION_AWARE ;; L_lower(m, w_Even) < 0 --> not EVEN
    """),
}
LATEX = {
    "names": table(r"""
        K ;; S ;; r ;; q ;; a ;; 2 ;; 17 ;; 0.25 --> F(1, 4) ;; \xi --> xi ;; \bar m --> mean
        \overline{m} --> mean
        m_1 --> m[1] ;; m_K --> m[K] ;; w_{2} --> w[2] ;; l_{K-1} --> l[K - 1] ;; \ell_1 --> l[1]
        P_K --> P[K]
        a_1 --> a_[1] ;; L_A ;; L_{A}(\mathbf{m},\mathbf{w}) --> L_A ;; L^* --> L_star
        L^{\star}(m, w) --> L_star
        L_{Lower} --> L_lower ;; L_{\textrm{Hom}}^*(\bar{m}) --> L_Hom ;; L_\mathrm{Opt} --> L_Opt
        L_{\text{Even}} --> L_Even ;; L_A(m, w_{Com}(m)) --> L_Com ;; L_A(\bm{m}, w_{\mathrm{Shu}}) --> L_Shu
        L_{A,1} --> L_A1 ;; L_{A,2} --> L_A2
    """),
    "positive": table(r"K ;; S ;; m_K --> m[K] ;; L_{Hom} --> L_Hom"),
    "indexed": table("m_@k --> m[@k] ;; w_{@k} --> w[@k] ;; (1-P_@k) --> 1 - P[@k] ;; m_@k^2 --> m[@k]**2"),
    "terms": table(r"""
        @A + @B ;; @A - @B ;; -@A ;; @A \cdot @B --> @A*@B ;; @A \times @B --> @A*@B ;; @A/@X --> @A/F(@X)
        \frac{@E}{@X} --> @E/F(@X) ;; \dfrac{@E}{2 @X} --> @E/F(2*@X) ;; \tfrac12 @X --> @X/F(2)
        2\frac{K}{3} --> 2*K/F(3) ;; 2@X --> 2*@X ;; 0.55K --> F(55, 100)*K ;; 3\,@X --> 3*@X ;; @X K --> @X*K
        2am_1w_K --> 2*a*m[1]*w[K] ;; KL_A --> K*L_A ;; K(@E + 1) --> K*(@E + 1) ;; 2(1 - @A) --> 2*(1 - @A)
        w_1(1 - @A) --> w[1]*(1 - @A) ;; a\left[1 + @A\right] --> a*(1 + @A)
        (1-@A)(@B+1) --> (1 - @A)*(@B + 1)
        \frac{1}{K}\big(1 - @A\big) --> (1 - @A)/F(K) ;; (1+@A)@X --> (1 + @A)*@X ;; K^2S --> K**2*S
        2^K(K-1) --> 2**K*(K - 1) ;; \left(@E\right)^{2} --> @E**2 ;; K^{-K} --> F(K)**-K ;; S^{10} --> S**10
        1.5\times10^{-3} --> F(15, 10000) ;; \lvert @E \rvert --> abs(@E) ;; 2|S - @A| --> 2*abs(S - @A)
        @A \ast @B \div @X --> @A*@B/F(@X) ;; \vert @E \vert --> abs(@E)
        \min\{@E, @D\} --> min(@E, @D) ;; \max\left(@E, @D\right) --> max(@E, @D)
        \sum_{@k=1}^K @U --> sum(@U for @k in nodes(1, K))
        \sum_@k @U + 1 --> sum(@U for @k in nodes(1, K)) + 1
        \sum\limits_{@k \in @S} w_@k @U/@X --> sum(w[@k]*@U for @k in @S)/F(@X)
        S\sum_{@k \in [K], @k \ne 2} @U --> S*sum(@U for @k in nodes(1, K) if @k != 2)
        \prod_{@k=r+1}^{K} @U --> prod(@U for @k in nodes(r + 1, K))
        \prod_{@k \in [K]}(1-m_@k)\cdot[1 + @A] --> prod(1 - m[@k] for @k in nodes(1, K))*(1 + @A)
        \max_{@k \in [K]} @U --> max(@U for @k in nodes(1, K))
        \max_@k m_@k/\min_@k w_@k --> max(m.values())/min(w.values())
        \max_{\mathcal{T}\subseteq[K]} \sum_{@k\in T} @U --> max(sum(@U for @k in T) for T in subsets(K))
    """),
    "irrational": table(r"""
        70e+16 --> 70*e + 16 ;; 2ea --> 2*e*a ;; e^{-@X} --> exp(-@X) ;; \sqrt{@X} --> sqrt(@X)
        \sqrt2/2 --> 0.5**0.5
        \sqrt[3]{@X} --> @X**(1/3) ;; \log @X + 1 --> log(@X) + 1 ;; \ln(@X)/2 --> log(@X)/2
        \exp(@X) --> exp(@X)
        \log_2 K --> log(K, 2) ;; \log K/\log 3 --> log(K, 3) ;; K\log K^2 --> K*log(K**2) ;; \mathrm{e} --> e
    """),
    "sets": table(r"""
        [K] --> nodes(1, K) ;; [r] --> nodes(1, r) ;; [r+1:K] --> nodes(r + 1, K) ;; \{1, K\} --> {1, K}
        [K]\setminus\{2\} --> nodes(1, K) - {2} ;; [r] \cup \{K\} --> nodes(1, r) | {K}
        [K] \backslash \lbrace 1 \rbrace --> nodes(2, K) ;; \emptyset --> set()
        \{j \in [K] \mid m_j < 0.5\} --> {j for j in m if m[j] < 0.5}
    """),
    "relations": table(r"""
        @E \le @D --> @E <= @D ;; @E \geq @D --> @E >= @D ;; @E \,<\, @D --> @E < @D
        @E \gt @D --> @E > @D
        @E \!=\! @D --> @E == @D
        @E \leqslant @D --> @E <= @D ;; @E \neq @D --> @E != @D ;; @E \triangleq @D --> @E == @D
        0 \leq @A \lt @B --> 0 <= @A < @B ;; 2 \in @S --> 2 in @S ;; K \notin @S --> K not in @S
        @E \ge @D --> @E >= @D ;; @E \geqslant @D --> @E >= @D ;; @E \coloneqq @D --> @E == @D
        @E \,:= @D --> @E == @D ;; @S \subsetneq @R --> @S < @R
    """),
    "formulas": table(r"""
        @F \land @G --> @F and @G ;; @F \text{ or } @G --> @F or @G ;; @F \Rightarrow @G --> not @F or @G
        \forall @k \in @S: @V --> all(@V for @k in @S) ;; @V, \quad \forall @k \in @S --> all(@V for @k in @S)
        @V \text{ for all } @k \in [K] --> all(@V for @k in nodes(1, K))
        @F \wedge @G \vee K = 2 --> @F and @G or K == 2 ;; @F \lor @G --> @F or @G
        @F \implies @G --> not @F or @G ;; @F \Longrightarrow @G --> not @F or @G
        K < 0 --given w_k \propto m_k --> not COMPUTATION_AWARE
        $@F$. --> @F ;; \[ @F \] --> @F ;; \begin{equation} @F \label{eq:1} \end{equation} --> @F
        \begin{align} @A &\le @X \notag\\ &< @B \end{align} --> @A <= @X < @B
        \begin{align*} S &\le @A, \\ K &\ge @B \tag{2} \end{align*} --> S <= @A and K >= @B
        \begin{align} S \le& @A \\ & - @B \end{align} --> S <= @A - @B
    """),
}
UNICODE = {
    "names": table("""
        𝐾 --> K ;; S ;; ξ --> xi ;; m̄ --> mean ;; m₁ --> m[1] ;; w₂ --> w[2] ;; m_K --> m[K]
        L^* --> L_star ;; 2
    """),
    "positive": table("K ;; S"),
    "indexed": table("m_@k --> m[@k] ;; (1 − w_@k) --> 1 - w[@k]"),
    "terms": table("""
        @A − @B --> @A - @B ;; @A ⋅ @B --> @A*@B ;; @A² --> @A**2 ;; 10⁻³ --> F(1, 1000) ;; 2ᴷ --> 2**K
        @A – @B ∗ 2 ∕ @X --> @A - @B*2/F(@X) ;; ℓ₁ --> l[1] ;; Πₖ mₖ --> prod(m.values())
        2m₁(1 − @A) --> 2*m[1]*(1 - @A) ;; ∑ₖ mₖ² --> sum(x**2 for x in m.values())
        Σₖ₌₁ᴷ wₖ(1 − mₖ) --> sum(w[k]*(1 - m[k]) for k in m)
        ∏ᵢ (1 − Pᵢ) --> prod(1 - x for x in P.values())
    """),
    "irrational": table("√@X --> sqrt(@X) ;; √(@X + 1)/2 --> sqrt(@X + 1)/2 ;; log₂ K --> log(K, 2)"),
    "sets": table(
        "[r] --> nodes(1, r) ;; [K] ∖ [r] --> nodes(r + 1, K) ;; [r] ∪ [2] --> nodes(1, max(r, 2))"
    ),
    "relations": table(
        "@E ≤ @D --> @E <= @D ;; @E ⩾ @D --> @E >= @D ;; @E ≠ @D --> @E != @D ;; 2 ∈ @S --> 2 in @S"
    ),
    "formulas": table("""
        @F ∧ @G --> @F and @G ;; @F ∨ @G --> @F or @G ;; @F ⇒ @G --> not @F or @G ;; @S ⊆ @R --> @S <= @R
        @F ⟹ @G --> not @F or @G ;; @S ⊊ @R --> @S < @R ;; K ∉ @S --> K not in @S
        0 ⩽ @A ≦ @B --> 0 <= @A <= @B ;; @A ≧ @B --> @A >= @B ;; @A ≜ @B --> @A == @B
        K < 0 --given w_k ∝ m_k --> not COMPUTATION_AWARE
        ∀ Ψ ⊆ [K]: ∀ Φ ⊆ Ψ: |Φ| ≤ @A --> K <= @A
        ∀ @k ∈ @S: @V --> all(@V for @k in @S)
    """),
}
# Any name could be an index in the first parser, also those that are words of the language today.
BASIC_INDICES = "k i j t n node k2 k_2 _ _i q s a x L T last union within without real true frac prod Max Min"
BASIC_INDICES += " or not in all each log10 LowCL L_star L_Opt EVEN w_Even emptyset Psi"


class Dialect(NamedTuple):
    own: dict  # the constructs that each get a statement
    parts: dict  # those from which the smaller parts are drawn
    indices: str


DIALECTS = {
    "basic": Dialect(BASIC, BASIC, "k i j"),
    "typed": Dialect(
        TYPED, {kind: BASIC.get(kind, []) + TYPED.get(kind, []) for kind in BASIC | TYPED}, "k i t"
    ),
    "latex": Dialect(LATEX, LATEX, "k i j"),
    "unicode": Dialect(UNICODE, UNICODE, "k i j"),
}


def filled(rng, dialect, row, depth=1, index=None):
    """A row with a random part in place of each @."""
    index = index or rng.choice(dialect.indices.split())
    # The Python name differs from the index, which may be a keyword or hide one of the notation's.
    chosen = {"k": Written(index, "n_")}

    def draw(kind, depth=0, index=None):
        return filled(rng, dialect, rng.choice(dialect.parts[kind]), depth, index)

    def part(letter):
        is_deep = depth > 0 and rng.random() < 0.4
        if letter in "ABED":
            term = draw("terms" if is_deep else "names", depth - 1)
            return Written(f"({term.text})", term.means) if is_deep and letter in "AB" else term
        if letter == "V":
            left, right = draw("indexed", index=index), draw("positive")
            return Written(f"{left.text} < {right.text}", f"({left.means}) < {right.means}")
        kind = {"X": "positive", "U": "indexed", "F": "relations", "G": "relations"}.get(letter, "sets")
        return draw(kind, index=index if letter == "U" else None)

    for letter in re.findall(r"@(\w)", row.text):
        chosen[letter] = chosen.get(letter) or part(letter)
    text = re.sub(r"@(\w)", lambda found: chosen[found[1]].text, row.text)
    return Written(text, re.sub(r"@(\w)", lambda found: _grouped(chosen[found[1]].means), row.means))


def _grouped(python):
    return python if re.fullmatch(r"[\w\[\]]+", python) else f"({python})"


def statements(rng, name):
    """A statement for each construct of a dialect. For a term, it says that the term is at most 1."""
    dialect = DIALECTS[name]
    at_most = {"latex": r"\le", "unicode": "≤"}.get(name, "<=")
    for kind in ("names", "terms", "irrational"):
        for row in dialect.own[kind]:
            term = filled(rng, dialect, row)
            yield Written(f"{term.text} {at_most} 1", term.means)
    for row in (*dialect.own["relations"], *dialect.own["formulas"]):
        yield filled(rng, dialect, row)
    for row in dialect.own.get("sets", ()):
        yield Written(f"sum(k in {row.text}: w[k]) {at_most} 1", f"sum(w[k] for k in {row.means})")
    binders = [row for row in BASIC["terms"] + BASIC["formulas"] if "@k" in row.text and "@F" not in row.text]
    for index in BASIC_INDICES.split() * (name == "basic"):
        found = filled(rng, dialect, rng.choice(binders), 0, index)
        yield found if found.means.startswith("all") else Written(f"{found.text} <= 1", found.means)


CLUSTERS = [
    ("1/7,2/5,1/2,5/6", "1/10,2/5,1/5,3/10"),
    ("1/2,2/3,3/4", "computation"),
    ("1/5,1/4,4/5", "1/2,1/3,1/6"),
    ("3/5,3/5", "even"),
]


class Judge:
    """Compares a parser's reading with the meaning, on a few clusters.

    ``symbols`` maps names to the notation's objects. Their values are taken as they are: only the reading of
    the text is in question.
    """

    def __init__(self, symbols, case_type, value_of):
        self._value_of = value_of
        self._cases = [case_type(m, w) for m, w in CLUSTERS]
        self._values = [self._names(symbols, case) for case in self._cases]

    def _names(self, symbols, case):
        def nodes(low, high):
            return set(range(int(low), int(high) + 1))

        def subsets(count):
            return [{*some} for size in range(count + 1) for some in combinations(nodes(1, count), size)]

        found = {name: getattr(math, name) for name in ("prod", "sqrt", "log", "exp", "e")}
        found |= {"F": Fraction, "nodes": nodes, "subsets": subsets}
        for name, symbol in symbols.items():
            if hasattr(symbol, "params"):
                found[name] = {k: self._value_of(symbol[k], case) for k in nodes(1, len(case.m))}
            elif name != "e":
                value = self._value_of(symbol, case)
                found[name] = int(value) if name in ("K", "r", "q") else value
        return found

    def agrees(self, formula, means):
        for case, names in zip(self._cases, self._values, strict=True):
            meant = eval(means, names)
            if isinstance(meant, bool):
                is_same = self._value_of(formula, case) == meant
            else:
                read = self._value_of(formula.args[0], case)
                is_same = math.isclose(read.low, meant) if hasattr(read, "low") else _is_same(read, meant)
            if not is_same:
                return False
        return True


def _is_same(read, meant):
    return math.isclose(read, meant) if isinstance(meant, float) else read == meant
