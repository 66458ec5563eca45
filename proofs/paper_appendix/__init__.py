"""Appendices A to D of the paper. The files sort in the paper's order."""
