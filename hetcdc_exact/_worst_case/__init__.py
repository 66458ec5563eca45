"""The search for a bound's worst case. Users reach it through ``hetcdc_exact.search``.

Start reading at ``engine``, and then ``climb``. docs/internals/prove-and-search.md describes the whole. The
files share these words.

- A *class* is a group of equal nodes. The search sees a cluster as a few classes.
- A node's *load* is its computation load m, the share of the files that it maps. L_A is the shuffle's load.
- The *ratio* is the exact quantity that is maximised. The *witness* is the cluster at which it was largest.
- A *screen* is a fast floating-point estimate of the ratio. It only steers the search.
- A *score* is what a climb compares: the screen's value, or the exact ratio if there is no screen.
- A *climb* is one random walk towards higher scores. A *step* of the budget tries about one cluster.
- LowCL nodes are the r weakest, which map only their own batch of files. HighCL nodes are the rest.
"""
