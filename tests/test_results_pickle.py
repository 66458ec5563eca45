"""Every public result type survives pickling and copying, as a process pool or a cache needs."""

import copy
import dataclasses
import inspect
import pickle
from functools import cache

import pytest
from hetcdc_exact.proofs.notation import K

import hetcdc_exact as h
from hetcdc_exact import baselines, proofs, schedule, search, testing

M = "1/2,2/3,2/3"
# Every public class is a result, but for an input and a running node.
TYPES = [
    value
    for module in (h, baselines, proofs, schedule, search, testing)
    for name in module.__all__
    if inspect.isclass(value := getattr(module, name)) and value not in (search.Inequality, schedule.Worker)
]


@cache
def results():
    plan, best = schedule.plan(M), schedule.plan(M, scheme="best")
    listed = plan.to_schedule()
    broken = schedule.check_schedule(dataclasses.replace(listed, messages=listed.messages[1:]), m=M)
    transmission = next(plan.transmissions())
    found = search.search("corollary-1", budget=20)
    refuted = proofs.check(K >= 3)
    swept = baselines.sweep("1,2,2", step="1/20", corners=True)
    return [
        *(h.allocate(M), next(h.allocate(M).sub_batches()), h.fit_files(M, 7), h.least_load(M, "even")),
        *(h.enumerate_load(M, "even"), next(h.messages(M, "even")), h.certified_lower_bound(M, "even")),
        *(plan, best, listed, listed.nodes[0], listed.messages[0], transmission, transmission.parts[0]),
        *(broken, broken.problems[0], schedule.run_schedule(plan)),
        *(baselines.compare(M), baselines.baseline("kiamari", M), baselines.search_placements(M)),
        *(swept, swept.corners["even"], swept.corners["even"].lower[0], baselines.table_cells()[0]),
        baselines.figure_2_crossing(true_average=False, digits=1),
        *(found, found.witness, found.witness.classes[0]),
        *(proofs.check(K >= 2), refuted, refuted.witness, refuted.verdict, testing.CASES["two-nodes"]),
    ]


@pytest.mark.parametrize("kind", TYPES, ids=lambda kind: f"{kind.__module__}.{kind.__name__}")
def test_a_result_pickles_and_copies(kind):
    if issubclass(kind, Exception):
        error = kind("li", "why") if kind is baselines.NotApplicableError else kind("why")
        assert str(pickle.loads(pickle.dumps(error))) == str(error)
        return
    examples = [result for result in results() if type(result) is kind]
    assert examples, "add an example of this type to results()"
    for result in examples:
        for twin in (pickle.loads(pickle.dumps(result)), copy.copy(result), copy.deepcopy(result)):
            assert (type(twin), twin, repr(twin)) == (kind, result, repr(result))
