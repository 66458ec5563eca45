"""A schedule with one term changed: the diagnosis leads to that term."""

import random
from dataclasses import replace

import pytest

from hetcdc_exact.baselines import baseline_schedule
from hetcdc_exact.schedule import Message, check_schedule, plan

SCHEDULES = {
    "xu-tao": lambda: plan("1/4,5/8,5/8", "1/2,1/4,1/4", files=16, functions=4).to_schedule(),
    "li": lambda: baseline_schedule("li", "4x1/2"),
    "kiamari": lambda: baseline_schedule("kiamari", "1/5,3/5,3/5"),
    "woolsey": lambda: baseline_schedule("woolsey", "2x1/2,3x1/3"),
}


@pytest.mark.parametrize("name", SCHEDULES)
def test_the_lost_piece_points_to_the_changed_symbol(name):
    valid, rng = SCHEDULES[name](), random.Random(3)
    for _ in range(80):
        messages = list(valid.messages)
        i = rng.randrange(len(messages))
        symbols = [list(symbol) for symbol in messages[i].symbols]
        j = rng.randrange(len(symbols))
        old = symbols[j].pop(rng.randrange(len(symbols[j])))
        new, part = list(old), rng.randrange(3)
        new[part] = rng.randint(1, (valid.functions, valid.files, valid.pieces)[part])
        if tuple(new) == old:
            continue
        symbols[j].append(new)
        messages[i] = Message(messages[i].sender, symbols)
        problems = check_schedule(replace(valid, messages=messages)).problems
        (lost,) = (p for p in problems if p.kind == "undecodable" and (p.function, p.file, p.piece) == old)
        assert f"message {i + 1}, symbol {j + 1}" in lost.text, lost.text
        assert f"message {lost.message}, symbol {lost.symbol}" in lost.text


@pytest.mark.parametrize(
    ("term", "fault"),
    [
        ([2, 1, 2], "sends function 2, file 1, piece 2, a duplicate of a term in message 3, symbol 1"),
        ([2, 2, 1], "sends function 2, file 2, piece 1, which no node needs"),
        ([3, 2, 1], "lists function 3, file 2, piece 1 twice"),
    ],
)
def test_what_is_wrong_with_the_symbol_is_said(document, term, fault):
    document["messages"][0]["symbols"][0][0] = term
    lost = next(problem for problem in check_schedule(document).problems if problem.node == 2)
    assert (lost.message, lost.symbol) == (1, 1) and lost.text.endswith(f"message 1, symbol 1 {fault}")


def test_terms_that_a_code_repeats_on_purpose_are_not_blamed_for_a_dropped_message():
    valid = baseline_schedule("woolsey-cascaded", "6x1/2")
    problems = check_schedule(replace(valid, messages=valid.messages[1:])).problems
    assert problems and all(problem.text.endswith("no message carries it") for problem in problems)
