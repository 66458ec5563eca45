"""python -m scripts.mutation [CHECKER | FILE]... [--survivors] [--tests PATH...]

Puts small faults into the checkers, one at a time and in memory, and prints those that no test catches. The
exit status is 1 if such a survivor is not listed in harmless.toml, or if an entry there is no longer needed.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from scripts.mutation import runner
from scripts.mutation.mutants import ROOT, Mutant, mutants_of

HARMLESS = Path(__file__).with_name("harmless.toml")
OUTCOMES = ROOT / "build" / "mutation.jsonl"
"""A line for each mutant that has been tried, so that a later run can go on from there."""
_PROGRESS_EVERY = 200


@dataclass(frozen=True)
class Checker:
    """Glob patterns for the files of a checker, and for the quick tests that must notice a fault in them."""

    files: tuple[str, ...]
    tests: tuple[str, ...]


CHECKERS = {
    "proofs": Checker(("hetcdc_exact/_logic/trusted/*.py",), ("tests/logic/trusted/test_*.py",)),
    "schedules": Checker(
        tuple(
            f"hetcdc_exact/schedule/_{name}.py"
            for name in ("checker", "decoding", "gf2", "keys", "model", "report", "storage")
        ),
        ("tests/schedule/checker/test_*.py",),
    ),
    "least-load": Checker(
        ("hetcdc_exact/_least_load/checker/**/*.py",),
        ("tests/least_load/checker/test_*.py",),
    ),
}


def _matching(patterns: Sequence[str]) -> list[str]:
    return [path.relative_to(ROOT).as_posix() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def _outcomes() -> dict[tuple[str, str], str]:
    """The latest outcome of each mutant, by its file and name."""
    lines = OUTCOMES.read_text("utf-8").splitlines() if OUTCOMES.exists() else []
    return {(file, name): outcome for file, name, outcome in map(json.loads, lines)}


def _listed(key: str) -> set[tuple[str, str]]:
    """The `mutants` or the `functions` of harmless.toml, each with its file."""
    entries = tomllib.loads(HARMLESS.read_text("utf-8")).get("harmless", [])
    for entry in entries:
        if not entry.get("reason") or not (ROOT / entry["file"]).is_file():
            raise runner.RunError(f"an entry for {entry['file']} has no reason, or the file is gone")
    return {(entry["file"], name) for entry in entries for name in entry.get(key, ())}


def faults(files: Sequence[str], tests: Sequence[str], *, survivors_only: bool) -> Iterator[str]:
    """Try the mutants of the files. Yields a line for each unlisted survivor and each stale entry."""
    sources = {file: (ROOT / file).read_text("utf-8") for file in files}
    harmless, left_out = _listed("mutants"), _listed("functions")
    every = [mutant for file, source in sources.items() for mutant in mutants_of(file, source)]
    mutants = {(m.file, m.name): m for m in every if (m.file, m.scope) not in left_out}
    settled = harmless | {key for key, outcome in _outcomes().items() if outcome != runner.SURVIVED}
    pending = [mutant for key, mutant in mutants.items() if not (survivors_only and key in settled)]
    numbers = {mutant: number for number, mutant in enumerate(pending, 1)}

    def record(mutant: Mutant, outcome: str) -> None:
        with OUTCOMES.open("a", encoding="utf-8") as log:
            print(json.dumps([mutant.file, mutant.name, outcome]), file=log)
        if numbers[mutant] % _PROGRESS_EVERY == 0:
            print(f"mutant {numbers[mutant]} of {len(pending)}", file=sys.stderr)

    if pending:
        OUTCOMES.parent.mkdir(exist_ok=True)
        runner.run(pending, sources, tests, record)
    outcomes = _outcomes()
    alive = {key for key in mutants if outcomes.get(key, runner.SURVIVED) == runner.SURVIVED}
    for key, mutant in mutants.items():
        if key in alive - harmless:
            yield f"{mutant.file}:{mutant.lines.start}: survived: {mutant.name}"
    for file, name in sorted((harmless - alive) | (left_out - {(m.file, m.scope) for m in every})):
        if file in sources:
            yield f"{file}: listed as harmless, but caught or gone: {name}"
    print(
        f"{len(mutants)} mutants, {len(pending)} tried now: {len(mutants) - len(alive)} caught, "
        f"{len(alive & harmless)} harmless, {len(alive - harmless)} unexplained"
    )


def main() -> int:
    usage, description = (__doc__ or "").split("\n\n")
    parser = argparse.ArgumentParser(usage=usage, description=description)
    parser.add_argument("targets", nargs="*", help=f"{', '.join(CHECKERS)}, or their files (default: all)")
    parser.add_argument("--survivors", action="store_true", help="skip what is listed, or was caught before")
    parser.add_argument("--tests", nargs="+", metavar="PATH", help="tests to run in place of the usual ones")
    options = parser.parse_args()
    targets = options.targets or list(CHECKERS)
    paths = {Path(target).resolve(): target for target in targets if target not in CHECKERS}
    chosen = {
        name: [file for file in _matching(checker.files) if name in targets or ROOT / file in paths]
        for name, checker in CHECKERS.items()
    }
    for path in paths.keys() - {ROOT / file for files in chosen.values() for file in files}:
        parser.error(f"{paths[path]} is neither a checker ({', '.join(CHECKERS)}) nor a file of one")
    status = 0
    try:
        for name, files in chosen.items():
            if not files:
                continue
            if not (tests := options.tests or _matching(CHECKERS[name].tests)):
                raise runner.RunError(f"no test matches {' or '.join(CHECKERS[name].tests)}")
            for line in faults(files, tests, survivors_only=options.survivors):
                print(line)
                status = 1
    except runner.RunError as error:
        parser.exit(2, f"{error}\n")
    print(f"{sum(os.times()[:4]):.0f} seconds of CPU time")
    return status


if __name__ == "__main__":
    sys.exit(main())
