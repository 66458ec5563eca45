"""Section IV-D: what the paper says of Table II."""

from __future__ import annotations

from functools import partial

from .section_2_model import model
from .section_4c_comparisons import smaller, table

part = model.section("IV-D. Numbers of files and functions")
part.computed(
    "table-2", partial(table, "II"), title="Each number of Table II is the least N or Q of its scheme"
)
part.computed(
    "table-2-fewer-functions",
    smaller("Q", "m1 m2", "xu-tao-computation", "woolsey woolsey-cascaded"),
    title="The computation-aware assignment needs fewer functions than either scheme of Woolsey et al.",
)
part.computed(
    "table-2-more-files",
    smaller("N", "m1 m2", "woolsey woolsey-cascaded", "xu-tao-computation xu-tao-shuffle"),
    title="The scheme needs more files than either scheme of Woolsey et al.",
)
