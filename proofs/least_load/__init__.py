"""Lower bounds on the load of any scheme, beyond Lemma 1: the inequalities that ``least_load`` combines."""
