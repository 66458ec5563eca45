"""Plain facts that the paper never needs, but that the proofs of users' own statements do."""
