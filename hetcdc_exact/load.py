"""The communication load in closed form: Theorems 1, 2 and 3, Remark 1, and two loads for comparison."""

from collections import Counter
from fractions import Fraction

from hetcdc_exact._numbers.integers import (
    Ratio,
    gmp,
    order_keys,
    ratio_product,
    ratio_sum,
    reduced,
    small_lcm,
)
from hetcdc_exact._numbers.product_tree import Step, coded_sum
from hetcdc_exact._numbers.text import short_text
from hetcdc_exact._support.limits import check_size
from hetcdc_exact.assignment import Weights, require_surplus, weights
from hetcdc_exact.cluster import Allocation, Cluster, allocate, high_batch, missed_ratios
from hetcdc_exact.errors import InputError
from hetcdc_exact.rational import Number, Vector, check_node_count, to_fraction, to_integer

__all__ = [
    "communication_load",
    "computation_aware_load",
    "homogeneous_load",
    "homogeneous_optimum",
    "shuffle_aware_load",
    "uncoded_load",
]


def communication_load(m: Cluster, w: Vector) -> Fraction:
    """Return L_A(m, w), the load of the scheme: Theorem 1, equation (15).

    It is the number of bits sent in the Shuffle phase, over the QNT bits of all intermediate values.

    The nodes are in ascending order of m. The first r have P = 0, and their m sum to ξ. The others are s_1,
    s_2, ... by descending w(1 − P)/P, and each has a batch of size l = (1 − ξ)/(K − r). Then

        L_A = Σ_{k≤r} w_k(1 − m_k)
            + Σ_{k≤K−r} w_{s_k} · ∏_{i≤k} (1 − P_{s_i}) · [ξ + (K − r − k)·l + l·Σ_{i<k} 1/(1 − P_{s_i})]

    Args:
        m: The share of the files that each node maps.
        w: The share of the functions that each node reduces, or an assignment's name, such as `even`.

    Raises:
        InputError: If m or w is not valid.
        LimitError: If the exact result would have more than 2,500,000 digits.

    Examples:
        >>> communication_load(["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"])
        Fraction(4171, 7260)
        >>> communication_load("1/5,1/3,1/3,1/2", "shuffle")
        Fraction(1343, 2662)
    """
    allocation = allocate(m)
    shares = weights(allocation, w)
    steps = _steps(allocation, shares)
    keys = order_keys([(wq, d - q) for q, d, wq in steps])  # w_k(1 − P_k)/P_k
    s = sorted(range(len(steps)), key=keys.__getitem__, reverse=True)
    return _load(allocation, shares, [steps[i] for i in s])


def computation_aware_load(m: Cluster) -> Fraction:
    """Return the load under the computation-aware assignment: Theorem 2, equation (20).

    It is the load of `communication_load` at w_k = m_k/Σm, computed by the theorem's own formula.

    Args:
        m: The share of the files that each node maps.

    Raises:
        InputError: If m is not a valid cluster.
        LimitError: If the exact result would have more than 2,500,000 digits.

    Examples:
        >>> computation_aware_load("3/5,2/3,11/15") == communication_load("3/5,2/3,11/15", "computation")
        True
    """
    allocation = allocate(m)
    shares = weights(allocation, "computation")
    return _load(allocation, shares, _steps(allocation, shares))


def shuffle_aware_load(m: Cluster) -> Fraction:
    """Return the load under the shuffle-aware assignment: Theorem 3, equation (22). It needs Σm > 1.

    With r, ξ and l as in `communication_load`, and with k running over the nodes above r, it is

        (1 − ∏ (1 − P_k) · [ξ + l·Σ 1/(1 − P_k)]) / Σ P_k/(1 − P_k)

    Args:
        m: The share of the files that each node maps.

    Raises:
        InputError: If m is not a valid cluster, or sums to 1.
        LimitError: If the exact result would have more than 2,500,000 digits.

    Examples:
        >>> shuffle_aware_load("1/5,1/3,1/3,1/2")
        Fraction(1343, 2662)
    """
    allocation = allocate(m)
    require_surplus(allocation)
    missed = Counter(missed_ratios(allocation))
    nobody = ratio_product(missed, "the load")
    inverses = ratio_sum(((d * count, n) for (n, d), count in missed.items()), "the load")
    odds = inverses - missed.total()
    return (1 - nobody * (allocation.xi + Fraction(*high_batch(allocation)) * inverses)) / odds


def uncoded_load(m: Cluster, w: Vector) -> Fraction:
    """Return Σ w_k(1 − m_k), the load when every missing value is sent on its own.

    Args:
        m: The share of the files that each node maps.
        w: The share of the functions that each node reduces, or an assignment's name, such as `even`.

    Raises:
        InputError: If m or w is not valid.

    Examples:
        >>> uncoded_load("1/5,1/3,1/3,1/2", "1/8,1/4,1/6,11/24")
        Fraction(437, 720)
    """
    allocation = allocate(m)
    return missing_share(allocation, weights(allocation, w))


def missing_share(allocation: Allocation, shares: Weights) -> Fraction:
    """Do the same for a cluster that is already checked, in which a node may map every file."""
    return _needed(allocation, shares, allocation.order) / shares.total


def homogeneous_load(nodes: int, m: Number) -> Fraction:
    """Return the scheme's load for K = ``nodes`` equal nodes with even w: Remark 1, equations (17) and (18).

    With x = (1 − m)/(1 − 1/K), it is (x + x² + ... + x^(K−1))/K.

    Args:
        nodes: K, the number of nodes.
        m: The share of the files that every node maps.

    Raises:
        InputError: If K is below 2, or m is not between 1/K and 1.

    Examples:
        >>> homogeneous_load(3, "2/3")
        Fraction(1, 4)
    """
    K, m = _homogeneous(nodes, m)
    if m == 1:
        return Fraction(0)
    if m * K == 1:
        return Fraction(K - 1, K)
    q = (1 - m) / (1 - Fraction(1, K))
    check_size(q.denominator.bit_length() * K, "the load")
    return q / (K * (1 - q)) * (1 - q ** (K - 1))


def homogeneous_optimum(nodes: int, m: Number) -> Fraction:
    """Return L*_Hom, the least load of any scheme for K = ``nodes`` equal nodes with even w.

    This is Li, Maddah-Ali, Yu and Avestimehr's (1 − m)/(Km) where Km is whole, and the lower convex envelope
    of those points in between.

    Args:
        nodes: K, the number of nodes.
        m: The share of the files that every node maps.

    Raises:
        InputError: If K is below 2, or m is not between 1/K and 1.

    Examples:
        >>> homogeneous_optimum(3, "2/3"), homogeneous_optimum(3, "1/2")
        (Fraction(1, 6), Fraction(5, 12))
    """
    K, m = _homogeneous(nodes, m)
    whole, part = divmod(K * m, 1)
    return (1 - part) * Fraction(K - whole, K * whole) + part * Fraction(K - whole - 1, K * (whole + 1))


def _homogeneous(nodes: int, m: Number) -> tuple[int, Fraction]:
    K = to_integer(nodes, "the number of nodes", least=2)
    check_node_count(K, "the cluster")
    load = to_fraction(m, "m")
    if not 1 <= K * load <= K:
        raise InputError(f"m is {short_text(load)}; with {K:,} equal nodes it must be from 1/{K} to 1")
    return K, load


def _steps(allocation: Allocation, shares: Weights) -> list[Step]:
    """Return the HighCL nodes by ascending m. A node with w_k = 0 comes last in (15), and adds nothing."""
    high = [shares.ratios[k] for k in allocation.order[allocation.r :]]
    missed = missed_ratios(allocation)
    check_size(
        sum([d.bit_length() for (_, d), (w_n, _) in zip(missed, high, strict=True) if w_n]), "the load"
    )
    return [(q * w_d, d * w_d, q * w_n) for (q, d), (w_n, w_d) in zip(missed, high, strict=True) if w_n]


def _needed(allocation: Allocation, shares: Weights, nodes: tuple[int, ...]) -> Fraction:
    """Return Σ w_k(1 − m_k) over ``nodes``, times the weights' total."""

    def term(k: int) -> Ratio:
        (n, d), (w_n, w_d) = allocation.m[k].as_integer_ratio(), shares.ratios[k]
        return w_n * (d - n), w_d * d

    return ratio_sum(map(term, nodes), "the load")


def _load(allocation: Allocation, shares: Weights, steps: list[Step]) -> Fraction:
    l = high_batch(allocation)
    n, d = coded_sum(steps, l)
    u_n, u_d = _needed(allocation, shares, allocation.order[: allocation.r]).as_integer_ratio()
    t_n, t_d = shares.total.as_integer_ratio()
    primes_of = None
    # Without GMP, even a long common multiple is cheap beside the one gcd that it saves.
    spare_bits = 0 if gmp(d.bit_length()) else d.bit_length() // 8
    if d.bit_length() > 2000 and (common := small_lcm([step[1] for step in steps], spare_bits)):
        primes_of = common * l[1] * u_d * t_n
    return reduced((n * u_d + u_n * d) * t_d, d * (u_d * t_n), primes_of=primes_of)
