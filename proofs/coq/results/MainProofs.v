(** Each statement of Main.v, and where it is proved. [make] checks that each says just what Main.v does. *)

From Hetcdc Require Loads Gaps CutSets LiOptimum OptimalAssignment LeastN FilesEstimate Guards PaperExample.
From Hetcdc Require Convexity EvenShares FewNodes.

Definition theorem_1 := Loads.theorem_1.
Definition theorem_1_for_every_T := Loads.theorem_1_for_every_T.
Definition any_T_will_do := Loads.any_T_will_do.
Definition theorem_2 := Loads.theorem_2.
Definition theorem_3 := Loads.theorem_3.
Definition remark_1 := Loads.remark_1.

Definition least_load_at_most_paper := Loads.least_load_at_most_paper.
Definition lemma_1 := Gaps.lemma_1.
Definition li_optimum := LiOptimum.li_optimum.
Definition corollary_1 := Gaps.corollary_1.
Definition corollary_2 := Gaps.corollary_2.
Definition corollary_1_below_115 := Gaps.corollary_1_below_115.
Definition corollary_2_by_L_Lower := CutSets.corollary_2_by_L_Lower.
Definition lemma_2 := CutSets.lemma_2.

Definition corollary_1_with_29_9 := Gaps.corollary_1_with_29_9.
Definition corollary_1_below_29_9 := Gaps.corollary_1_below_29_9.
Definition corollary_2_with_3 := Gaps.corollary_2_with_3.
Definition computation_aware_gap := Gaps.computation_aware_gap.
Definition shuffle_aware_gap := Gaps.shuffle_aware_gap.
Definition within_8_of_L_Lower := CutSets.within_8_of_L_Lower.
Definition optimal_assignment := OptimalAssignment.optimal_assignment.
Definition optimal_load := OptimalAssignment.optimal_load.
Definition least_files := LeastN.least_files.
Definition files_estimate_divides := FilesEstimate.files_estimate_divides.
Definition least_files_suffice := Loads.least_files_suffice.

Definition least_load_is_convex := Convexity.least_load_is_convex.
Definition equal_nodes_are_best := EvenShares.equal_nodes_are_best.
Definition two_node_formula := FewNodes.two_node_formula.
Definition three_node_formula := FewNodes.three_node_formula.
Definition four_node_formula := FewNodes.four_node_formula.

Definition paper_example := Guards.paper_example.
Definition paper_example_by_15 := PaperExample.paper_example_by_15.
Definition a_scheme_exists := Guards.a_scheme_exists.
Definition L_star_is_the_infimum := Guards.L_star_is_the_infimum.
Definition L_star_is_positive := Guards.L_star_is_positive.
Definition mapping_more := Guards.mapping_more.
Definition silence_is_no_scheme := Guards.silence_is_no_scheme.
Definition no_encoder_reads_another_file := Guards.no_encoder_reads_another_file.
