"""The mutants of a source file. A mutant is a copy of the file, held in memory, with one fault in it."""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import libcst as cst
from libcst.metadata import CodeRange, MetadataWrapper, PositionProvider

from scripts.mutation.operators import faulty_versions, is_message

ROOT = Path(__file__).parents[2]

# The one part of each of these nodes that an operator changes. A change is shown on that part alone.
_HEADS = {cst.If: "test", cst.CompIf: "test", cst.For: "iter", cst.CompFor: "iter"}
_ATOMS = (cst.Name, cst.BaseNumber, cst.SimpleString, cst.UnaryOperation)
_code = cst.Module([]).code_for_node


@dataclass(frozen=True)
class Mutant:
    """One fault in one file."""

    file: str  # from the root of the repository
    scope: str  # the outermost function around the fault, such as `Listener.finish`, else its class or ""
    change: str  # such as `a < b -> a <= b`
    lines: range  # of the statement
    in_function: bool  # False for a constant, a decorator or a default value, which take effect on import
    start: int  # the characters from `start` to `end` give way to `text`
    end: int
    text: str

    @property
    def name(self) -> str:
        """What harmless.toml calls it. The name holds no line number, so other edits leave it alone."""
        return f"{self.scope or 'module'}: {self.change}"

    def apply(self, source: str) -> str:
        """The file's text with the fault in it."""
        return source[: self.start] + self.text + source[self.end :]


def mutants_of(file: str, source: str) -> list[Mutant]:
    """Every mutant of the file. Where a function has the same change twice, the second is marked `#2`."""
    wrapper = MetadataWrapper(cst.parse_module(source))
    positions = wrapper.resolve(PositionProvider)
    line_starts = [0]
    for line in source.split("\n"):
        line_starts.append(line_starts[-1] + len(line) + 1)
    seen: Counter[str] = Counter()
    mutants = []
    for path in _paths((wrapper.module,)):
        for faulty in faulty_versions(path[-1]):
            old, new = _shown_parts(path, faulty)
            place: CodeRange = positions[old]
            statement = positions[next(n for n in reversed(path) if isinstance(n, cst.BaseStatement))]
            scope, in_function = _scope(path)
            mutant = Mutant(
                file=file,
                scope=scope,
                change=f"{_one_line(old)} -> {_one_line(new)}",
                lines=range(statement.start.line, statement.end.line + 1),
                in_function=in_function,
                start=line_starts[place.start.line - 1] + place.start.column,
                end=line_starts[place.end.line - 1] + place.end.column,
                text=f"({_code(new)})" if isinstance(new, cst.BaseExpression) else _code(new),
            )
            seen[mutant.name] += 1
            repeat = seen[mutant.name]
            mutants.append(replace(mutant, change=f"{mutant.change} #{repeat}") if repeat > 1 else mutant)
    return mutants


def _paths(path: tuple[cst.CSTNode, ...]) -> Iterator[tuple[cst.CSTNode, ...]]:
    """Each node that may be changed, after the nodes around it. Messages and types are left alone."""
    node = path[-1]
    if is_message(node) or isinstance(node, cst.Raise | cst.Annotation | cst.Import | cst.ImportFrom):
        return
    if _declares_a_type(node) or _is_cosmetic(node):
        return
    yield path
    for child in node.children:
        yield from _paths((*path, child))


def _declares_a_type(node: cst.CSTNode) -> bool:
    if isinstance(node, cst.AnnAssign):
        return _code(node.annotation.annotation) == "TypeAlias"
    if isinstance(node, cst.Call):
        return _code(node.func) in ("TypeVar", "ParamSpec")
    return isinstance(node, cst.If) and _code(node.test) == "TYPE_CHECKING"


def _is_cosmetic(node: cst.CSTNode) -> bool:
    """Whether the node is an option of `dataclass` that changes no value."""
    return isinstance(node, cst.Arg) and getattr(node.keyword, "value", None) in ("kw_only", "repr", "slots")


def _shown_parts(path: tuple[cst.CSTNode, ...], faulty: cst.CSTNode) -> tuple[Any, Any]:
    """The least expression or statement that shows the change, before and after: `k - 1`, not just `1`."""
    node = path[-1]
    if head := _HEADS.get(type(node)):
        return getattr(node, head), getattr(faulty, head)
    shown = node
    for around in reversed(path):
        if isinstance(around, cst.BaseStatement):
            break
        if isinstance(around, cst.BaseExpression | cst.BaseSmallStatement):
            shown = around
            if not isinstance(around, _ATOMS):
                break
    return shown, faulty if shown is node else shown.deep_replace(node, faulty)


def _one_line(node: cst.CSTNode) -> str:
    """The code of a node in one form, however it is laid out."""
    if isinstance(node, cst.BaseExpression):
        return ast.unparse(ast.parse(f"({_code(node)})", mode="eval"))
    return ast.unparse(ast.parse(_code(node)))


def _scope(path: tuple[cst.CSTNode, ...]) -> tuple[str, bool]:
    """The `scope` and `in_function` of a mutant of the last node."""
    names = []
    for node, child in pairwise(path):
        if isinstance(node, cst.ClassDef | cst.FunctionDef):
            names.append(node.name.value)
        if isinstance(node, cst.FunctionDef):
            return ".".join(names), child is node.body
    return ".".join(names), False
