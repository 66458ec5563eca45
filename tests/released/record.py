"""Record what a release wrote and documented, for test_released.py to hold later code to.

Run it from today's checkout, with the release installed: ``python tests/released/record.py CHECKOUT FOLDER``.
"""

import dataclasses
import inspect
import json
import re
import shlex
import subprocess
import sys
import tempfile
import zlib
from importlib import import_module
from pathlib import Path

EXAMPLE = "--m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24"
JSON_COMMANDS = [
    f"load {EXAMPLE} --breakdown",
    "sizes --m 1/4,2/3,2/3 --files 96 --functions 6",
    "sizes --m 3x2/3 --trade-off",
    "plan --m 1/4,2/3,2/3 --list --run -o written.json",
    "check written.json --m 1/4,2/3,2/3",
    "compare --m 3/5,2/3,11/15",
    "compare --m 3/5,2/3,11/15 --files 20",
    f"optimum {EXAMPLE} --certificate certificate.json",
    "check certificate.json",
    "sweep --profile 1,2,4 --step 0.02",
    "reproduce",
    "verify corollary-1 --m 1/2,3/4",
    "search corollary-1 --budget 300 --max-nodes 8",
    "prove 'L_A <= 1'",
    "prove 'L_A <= 1/2'",
]
STORED = {
    "exact.json": "plan --m 1/4,2/3,2/3 -o",
    "rounded.json": "plan --m 0,1/3,1/2,3/4 --w shuffle --files 13 --functions 5 -o",
    "pieces.json": "plan --m 3/5,2/3,11/15 --scheme best --files 15 -o",
    "groups.json": "plan --m 4x1/2 --scheme woolsey-cascaded --receivers -o",
    "exact-optimum.json": f"optimum {EXAMPLE} --certificate",
    "interval-optimum.json": "optimum --m 6x1/6,6x1/2 --certificate",
    "merged-optimum.json": "optimum --capacity 3,4,5,6,7,8,9,10,11,12,13,14 --replication 3 --budget 500 "
    "--certificate",
}


def hetcdc(command, folder):
    words = [sys.executable, "-m", "hetcdc_exact", *shlex.split(command)]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)


def key_paths(data, path=""):
    """Every key of some JSON, by its path, but for keys that are data, such as a prime."""
    if isinstance(data, dict):
        own = {f"{path}/{key}": value for key, value in data.items() if re.fullmatch(r"[a-z][a-z_]+", key)}
        return set(own).union(*(key_paths(value, key) for key, value in own.items()))
    return set().union(*(key_paths(item, path) for item in data)) if isinstance(data, list) else set()


def describe(value):
    """A function's parameters, or a class's public attributes."""
    if inspect.isclass(value):
        fields = (
            [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        )
        own = [name for cls in value.__mro__ if "hetcdc" in cls.__module__ for name in vars(cls)]
        return sorted({name for name in (*own, *fields) if not name.startswith("_")})
    if inspect.isfunction(value):
        parameters = inspect.signature(value).parameters.values()
        return [
            "*" * (p.kind is p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty) for p in parameters
        ]
    return []


def public_names(checkout):
    paths = [*(checkout / "hetcdc_exact").rglob("*.py"), *(checkout / "proofs").glob("*.py")]
    for path in sorted(paths):
        parts = [part for part in path.relative_to(checkout).with_suffix("").parts if part != "__init__"]
        private = any(part.startswith("_") for part in parts) or "cli" in parts[:-1]
        if not private and re.search(r"^__all__", path.read_text("utf-8"), re.MULTILINE):
            module = import_module(".".join(["hetcdc_exact"] * (parts[0] == "proofs") + parts))
            yield module.__name__, {name: describe(getattr(module, name)) for name in module.__all__}


def flags(help_text):
    return sorted(
        {*re.findall(r"(?:^  |, )(--?[a-z][\w-]*)", help_text.partition("Options:")[2], re.MULTILINE)}
    )


def coq_names(folder):
    """The name of each theorem, and of each statement with a digest of what it says."""
    declared = re.compile(r"^\s*(?:Definition|Theorem|Fixpoint) (\S+)(?s:.*?)\.$", re.MULTILINE)
    found = {}
    for file in (path for path in (folder / "Statements.v", folder / "Theorems.v") if path.exists()):
        text = re.sub(r"\(\*(?s:.*?)\*\)", "", file.read_text("utf-8"))
        found[file.name] = [
            each[1] + f" {zlib.crc32(' '.join(each[0].split()).encode()):x}" * (file.stem == "Statements")
            for each in declared.finditer(text)
        ]
    return found


def write(path, table):
    """JSON with a line for each key."""
    lines = (f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in table.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def record(checkout, folder, scratch):
    listed = hetcdc("--help", scratch).stdout.partition("Options:")[2].partition("Examples:")[0]
    commands = re.findall(r"^  (\w+)", listed, re.MULTILINE)
    (folder / "files").mkdir(parents=True)
    write(folder / "names.json", dict(public_names(checkout)))
    write(folder / "flags.json", {name: flags(hetcdc(f"{name} --help", scratch).stdout) for name in commands})
    outputs = {command: hetcdc(f"{command} --json", scratch).stdout for command in JSON_COMMANDS}
    write(folder / "keys.json", {c: sorted(key_paths(json.loads(out))) for c, out in outputs.items() if out})
    verdicts = {}
    for claim in json.loads(hetcdc("verify --json", scratch).stdout)["claims"]:
        verdicts.setdefault(claim["verdict"], []).append(claim["id"])
    write(folder / "verdicts.json", verdicts)
    hetcdc("verify --coq coq", scratch)
    write(folder / "coq.json", coq_names(scratch / "coq"))
    checked = {}
    for name, command in STORED.items():
        if hetcdc(f"{command} {name}", folder / "files").returncode == 0:
            result = json.loads(hetcdc(f"check {name} --json", folder / "files").stdout)
            checked[name] = {key: result[key] for key in ("load", "lower", "upper") if key in result}
    write(folder / "files.json", checked)
    if "prove" in commands:
        subprocess.run([sys.executable, Path(__file__).with_name("corpus.py"), folder], check=True)
    block = r"^(?:<!--.*-->\n+)+(```+)\w*\n(?s:.*?)^\1$|^(```+)(?:console|pycon|python)\n(?s:.*?)^\2$"
    pages = {
        page.name: "\n".join(found[0] for found in re.finditer(block, page.read_text("utf-8"), re.MULTILINE))
        for page in (checkout / "README.md", *sorted((checkout / "docs").glob("*.md")))
    }
    examples = "".join(f"# {name}\n{text}\n" for name, text in pages.items() if text)
    (folder / "examples.txt").write_text(examples, "utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        record(Path(sys.argv[1]), Path(sys.argv[2]).resolve(), Path(name))
