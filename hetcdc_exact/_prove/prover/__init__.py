"""Look for a proof of a statement that comes with no hints.

Nothing here is trusted. Every theorem is built by the kernel in ``_logic/trusted``, so a mistake here can
lose a proof but cannot give a false one. Start reading at ``proof_search``, and then ``moves``.

The files share these words.

- A *term* is an expression with a numerical value. A *relation* is ``a <= b``, ``a < b`` or ``a = b``.
- The *goal* is what is to be proved. Its *slack* is its right side minus its left side.
- A *context* holds what is known at one point of a proof.
- An *atom* is a part that arithmetic treats as one unknown: ``K``, ``m[k]``, a whole sum, or ``1/S``.
- A *fold* is a sum, a product or a maximum over a range of indices.
- A *claim* is a result in ``proofs/``. The *book* holds those that a proof may cite.
- A *rewrite* is an equation with one atom on its left, which is used to replace that atom.
- A *certificate* proves an inequality by algebra. It adds up known facts, their products, squares and the
  goal's denial, each with a weight, so that everything cancels and 0 < 0 is left.
- A *move* is one way to attack a goal, such as induction. It may lead to *subgoals*.
- *Work* is counted in the units of ``work.Allowance``. A constant named ``..._WORK`` or ``..._PER_UNIT`` is a
  rough charge: it decides how the budget is shared among the moves.
- A fact's *cost* or *price* is something else: among certificates, the one with the cheapest facts is chosen.

A constant named ``_MOST_...`` cuts a list short. Raising it lets that move prove more, and leaves less work
for the moves after it. Run ``python -m benchmarks prove`` after changing one.
"""
