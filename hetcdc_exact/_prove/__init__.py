"""Settle a statement that comes with no proof: look for a proof, and for a counterexample.

``parser`` reads the statement. ``decide`` shares the budget between ``prover`` and ``refuter``, and ``judge``
hands what they found to the checker. docs/internals/prove-and-search.md describes the whole.
"""

DEFAULT_BUDGET = 20_000
"""In steps. A statement that is not settled uses all of them, so this sets the longest wait."""
