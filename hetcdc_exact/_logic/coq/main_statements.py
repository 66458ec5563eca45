"""Where Main.v states a claim again, about real schemes and with no premise."""

IN_MAIN = {
    "example-load": ("paper_example_by_15", "paper_example"),
    "theorem-1": ("theorem_1", "theorem_1_for_every_T"),
    "theorem-2": ("theorem_2",),
    "theorem-3": ("theorem_3",),
    "remark-1": ("remark_1",),
    "lemma-1": ("lemma_1",),
    "lemma-2": ("lemma_2",),
    "corollary-1": ("corollary_1", "corollary_1_below_115"),
    "corollary-2": ("corollary_2", "corollary_2_by_L_Lower"),
    "tight-corollary-1": ("corollary_1_with_29_9", "corollary_1_below_29_9"),
    "computation-aware-gap": ("computation_aware_gap",),
    "shuffle-aware-gap": ("shuffle_aware_gap",),
    "tight-corollary-2": ("within_8_of_L_Lower",),
    "least-load-gap": ("corollary_2_with_3",),
    "li-optimum": ("li_optimum",),
    "least-load-at-most-paper": ("least_load_at_most_paper",),
    "optimal-assignment": ("optimal_assignment", "optimal_load"),
    "least-files": ("least_files", "files_estimate_divides"),
    "equal-nodes-are-best": ("equal_nodes_are_best",),
    "four-node-formula": ("four_node_formula", "least_load_is_convex"),
    "three-node-formula": ("three_node_formula",),
    "two-node-formula": ("two_node_formula",),
}
"""For a claim's id, the names in Main.v that state it between them. JSON gives the first.

The report prints these under a result in words, so between them they must say all that those words say.
"""
