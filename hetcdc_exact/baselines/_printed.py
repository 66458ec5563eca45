"""Tables I and II as the paper prints them. They are only ever compared with, never computed from."""

# scheme: the load on m1 and on m2
TABLE_I = {
    "woolsey-cascaded": ("0.528", "0.497"),
    "woolsey": ("0.357", "0.185"),
    "xu-tao-even": ("0.448", "0.397"),
    "xu-tao-computation": ("0.371", "0.255"),
    "xu-tao-shuffle": ("0.315", "0.175"),
    "xu-tao-woolsey": ("0.349", "0.208"),
}

# (scheme, cluster): the least N and the least Q
TABLE_II = {
    ("li", "3x2/3"): (3, 3),
    ("kiamari", "3/5,2/3,11/15"): (15, 3),
    ("xu-tao-computation", "3/5,2/3,11/15"): (150, 30),
    ("xu-tao-shuffle", "3/5,2/3,11/15"): (150, 19),
    ("li", "12x1/4"): (220, 12),
    ("woolsey-cascaded", "m1"): (54, 54),
    ("woolsey", "m1"): (54, 42),
    ("xu-tao-computation", "m1"): (12 * 11**11, 18),
    ("xu-tao-shuffle", "m1"): (12 * 11**11, 114),
    ("li", "12x1/3"): (495, 12),
    ("woolsey-cascaded", "m2"): (48, 48),
    ("woolsey", "m2"): (48, 36),
    ("xu-tao-computation", "m2"): (12 * 11**11, 24),
    ("xu-tao-shuffle", "m2"): (12 * 11**11, 168),
}
