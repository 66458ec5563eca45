"""Sections II to IV of the paper. The files sort in the paper's order."""
