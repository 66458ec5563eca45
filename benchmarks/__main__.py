"""Print a Markdown table of measurements for each area. The exit status is 1 if a target is missed."""

import argparse
import os
import platform
import re
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Result


def main() -> int:
    modules = sorted(Path(__file__).parent.glob("*.py"))
    areas = [path.stem for path in modules if re.search(r"^def run\(", path.read_text("utf-8"), re.MULTILINE)]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("areas", nargs="*", metavar="AREA", help=f"{', '.join(areas)} (default: all)")
    chosen = parser.parse_args().areas or areas
    if unknown := set(chosen) - set(areas):
        parser.error(f"no area {min(unknown)!r}; choose from {', '.join(areas)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    missed = False
    for area in chosen:
        print(f"\n## {area}\n\n| measurement | result | target | detail |\n| --- | ---: | --- | --- |")
        for result in import_module(f"benchmarks.{area}").run():
            print(_row(result), flush=True)
            missed |= result.missed
    return int(missed)


def _row(result: Result) -> str:
    def amount(value: float) -> str:
        number = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        return f"{number}×" if result.unit == "x" else f"{number} {result.unit}".strip()

    bounds = (("at least", result.at_least), ("at most", result.at_most))
    target = ", ".join(f"{words} {amount(value)}" for words, value in bounds if value is not None)
    return (
        f"| {result.name} | {amount(result.value)} | {target}{': MISSED' * result.missed} | {result.detail} |"
    )


if __name__ == "__main__":
    raise SystemExit(main())
