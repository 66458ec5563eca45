"""Record the generated statements that a release read rightly, each with its meaning in Python.

Run it from today's checkout, with the release installed: ``python tests/released/corpus.py FOLDER``.
record.py does so too. A release with no ``prove`` command has no corpus.
"""

import json
import re
import runpy
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from random import Random

LANGUAGE = Path(__file__).parents[1] / "prove" / "language.py"
NOT_NAMES = ("i", "j", "k", "Psi")  # The notation has these for use as indices.


def parser_and_judge(judge_type):
    """The installed release's function from text to a formula, and a judge of what that returns."""
    notation = import_module("hetcdc_exact.proofs.notation")
    names = {name: getattr(notation, name) for name in notation.__all__}
    symbols = {
        name: value
        for name, value in names.items()
        if type(value).__name__ in ("Expr", "Symbol") and name not in NOT_NAMES
    }
    if find_spec("hetcdc_exact._automatic"):  # where faf9b13 keeps these
        parse = import_module("hetcdc_exact._automatic.parser").parse
        cases = import_module("hetcdc_exact._claims.sampling.cases")
        evaluator = import_module("hetcdc_exact._claims.sampling.evaluation")
        return lambda text: parse(text, names), judge_type(symbols, cases.Case, evaluator.value_of)
    vocabulary = import_module("hetcdc_exact.proofs._library.vocabulary")
    cases = import_module("hetcdc_exact._logic.evaluation.cases")
    evaluator = import_module("hetcdc_exact._logic.evaluation.evaluator")
    others = vocabulary._symbols()
    symbols |= {name: others[name, 0][()] for name in ("a", "L_A1", "L_A2")} | {"a_": others["a", 1]}
    symbols["s_1"] = others["s", 1][1]

    def read(text):
        statement, flag, value = [*re.split(" --(let|given) ", text), None, None][:3]
        reading = vocabulary.read(statement, **{flag: [value]} if flag else {})
        return notation.implies(*reading.hypotheses, reading.statement)

    return read, judge_type(symbols, cases.Case, evaluator.value_of)


def record_corpus(folder):
    language, errors = runpy.run_path(str(LANGUAGE)), import_module("hetcdc_exact.errors")
    read, judge = parser_and_judge(language["Judge"])
    rng, lines = Random(folder.name), []
    for dialect in language["DIALECTS"]:
        for text, means in language["statements"](rng, dialect):
            try:
                if judge.agrees(read(text), means):
                    lines.append(json.dumps([text, means], ensure_ascii=False) + "\n")
            except errors.InputError:
                continue
    (folder / "statements.jsonl").write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    record_corpus(Path(sys.argv[1]).resolve())
