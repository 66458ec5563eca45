"""Lemma 1's maximum as a knapsack problem on integers."""
