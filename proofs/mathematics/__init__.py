"""General facts about sums, products and subsets, which the paper takes for granted."""
