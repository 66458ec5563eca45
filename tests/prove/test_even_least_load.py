"""What the prover knows of the least load with even w, and the false statements next to it."""

import pytest

from hetcdc_exact.proofs import check

TEN = [
    "5/4 - S/2",
    "9/8 - 3*S/8 - 3*m[1]/8",
    "1 - S/4 - m[1]/2 - m[2]/4",
    "7/12 - S/6",
    "5/8 - S/8 - 3*m[1]/8",
    "13/24 - S/8 - m[1]/8",
    "1/3 - S/12",
    "1/2 - m[1]/2 - m[2]/4",
    "1/2 - S/12 - m[1]/6 - m[2]/12",
    "1/4 - m[1]/4",
]
FOUR = "K = 4; EVEN"


def greatest(forms):
    return f"max({', '.join(forms)})"


def slow(*row):
    return pytest.param(*row, marks=pytest.mark.slow)


def settle(read, statement, given):
    return check(read(statement, given.split("; ") if given else ()), cases=4)


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        ("L_star >= L_Hom", "EVEN"),
        ("L_star = L_Hom", "HOMOGENEOUS"),
        (" and ".join(f"L_star >= {form}" for form in TEN), FOUR),
        (f"L_star = {greatest(TEN)}", FOUR),
        ("L_star = max(7/6 - S/2, 1 - S/3 - m[1]/3, 1/2 - S/6, (1 - m[1])/3)", "EVEN; K = 3"),
        ("L_star = 1 - mean", "K = 2; w[k] = 1/2"),
        ("L_star = 5/4 - S/2", f"{FOUR}; S <= 2; m[1] = m[4]"),
        ("L_star <= max(1 - S/2, 1/4)", "K = 2; EVEN; m[1] = min(m[2], 1/3)"),
        slow("L_star = L_Hom", "EVEN; m[1] = m[K]"),
        slow("L_star = L_A", "K = 2; EVEN"),
        slow("L_star >= (1 - mean)/S", "EVEN"),
        slow("L_A <= 2*L_star", "HOMOGENEOUS; S > 1"),
        slow("S*L_star <= 2", FOUR),
        slow("L_star = max((K - S)/(K*(K - 1)), (1 - m[1])/K)", "K <= 4; EVEN; S >= K - 1"),
    ],
    ids=lambda text: text[:40],
)
def test_a_true_statement_is_proved(read, statement, given):
    assert settle(read, statement, given).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "given"),
    [
        ("L_star >= L_Hom", ""),
        ("L_star > L_Hom", "EVEN"),
        ("L_star = L_Hom", FOUR),
        ("L_star = L_Hom", "m[1] = m[K]"),
        ("L_star = 1 - S/2", "K <= 3; EVEN"),
        (f"L_star >= {TEN[5]}", "K = 4"),
        (f"L_star >= {TEN[5]} + 1/1000", FOUR),
        *(slow(f"L_star = {greatest(TEN[:n] + TEN[n + 1 :])}", FOUR) for n in (0, 5, 8)),
    ],
    ids=lambda text: text[:40],
)
def test_a_false_neighbour_is_refuted(read, statement, given):
    assert settle(read, statement, given).verdict == "refuted"


def test_a_proof_lists_the_formula_that_it_assumes(read):
    assert settle(read, "L_star <= 3/4", FOUR).assumptions == ("four-node-formula",)


def test_a_long_maximum_is_printed_as_one_and_read_back(read):
    formula = read(f"L_star = {greatest(TEN)}")
    assert len(repr(formula)) < 300
    assert read(repr(formula)) is formula
