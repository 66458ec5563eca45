"""From what the user calls the files and the nodes, to their numbers.

A *label* is the text of a cell. The files' labels are all numbers from 1, which are kept, or all names, which
are given numbers. So are the nodes'. Two labels that may mean one thing are refused, and never merged.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

from hetcdc_exact._numbers.lists import SPREADSHEET_ERROR
from hetcdc_exact._numbers.text import quoted
from hetcdc_exact.errors import InputError

NO_FILE = "-"
"""It stands for the file in the one row of a node that maps none."""

_WHOLE = re.compile(r"\+?0*([0-9]{1,18})(?:[.,]0{1,2})?")
_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d,' \u00a0\u202f]*+(?:\.[\d,]*+)?(?:[eE][-+]?\d++)?%?")
_MONTH = (
    r"(?:jan(?:v|uary?)?|feb(?:ruary?)?|févr|mar(?:ch)?|märz?|mrz|apr(?:il)?|avr|ma[iy]|june?|juin|july?|juil"
    r"|aug(?:ust)?|août|sept?(?:ember)?|o[ck]t(?:ober)?|nov(?:ember)?|d[eé][cz](?:ember)?)\.?"
)
_DATE = re.compile(
    rf"[0-9]{{1,2}}[-./ ]+{_MONTH}(?:[-./ ]+[0-9]{{2,4}})?"  # 5-Jan, 01. Mai
    rf"|{_MONTH}[-./ ]+[0-9]{{1,4}}(?:,? [0-9]{{4}})?"  # Jan-05
    r"|[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}(?:[ T][0-9:.]+(?: ?[AP]M|Z)?)?"  # 01.05.2026
    r"|(?:[0-9]{4}年)?[0-9]{1,2}月[0-9]{1,2}日",
    re.IGNORECASE,
)
_MISSING = {"", "-", "?", "NA", "N/A", "n/a", "NaN", "nan", "<NA>", "None", "null", "NULL"}
_SEVERAL = re.compile(r"[,;|\n\t]|\[.*-.*\]")
_DIGITS = re.compile(r"([0-9]{1,18})")
_HOW_TO_NAME = "to use it as a name, put a letter before it"


class Numbering(NamedTuple):
    numbers: Sequence[int]
    """For each label, its number from 0."""
    names: tuple[str, ...] | None
    """The labels in the order of those numbers, if they are names."""


class Labels(NamedTuple):
    """The different labels of the files or of the nodes, in the order in which they first appear."""

    noun: str
    texts: Sequence[str]
    place: Callable[[int], str]
    """Says where the label with this index first appears, such as ``copies.csv, line 7``."""

    def refuse(self, i: int, reason: str) -> NoReturn:
        raise InputError(f"{self.place(i)}: the {self.noun} {quoted(self.texts[i])} {reason}")


def numbered(labels: Labels, advice_for_gap: str) -> Numbering:
    """Number the labels, or refuse them. Named files keep their order, and named nodes are sorted."""
    numbers = [int(whole[1]) if (whole := _WHOLE.fullmatch(text)) else None for text in labels.texts]
    whole_numbers = [number for number in numbers if number is not None]
    for i, number in enumerate(numbers):
        if number is None:
            _check_name(labels, i)
    if not whole_numbers:
        return _named(labels)
    if len(whole_numbers) < len(numbers):
        name, number = numbers.index(None), numbers.index(whole_numbers[0])
        odd, other, kind = (name, number, "name") if name > number else (number, name, "number")
        labels.refuse(
            odd,
            f"is a {kind}, and the {labels.noun} {quoted(labels.texts[other])} is not; "
            f"give every {labels.noun} a number, or every {labels.noun} a name with a letter in it",
        )
    _require_different(labels, whole_numbers, "are the same number; write it in one way")
    if 0 in numbers:
        labels.refuse(numbers.index(0), f"is not allowed, as {labels.noun}s count from 1; add 1 to each")
    if (last := max(whole_numbers)) > len(numbers):
        missing = min(set(range(1, len(numbers) + 1)) - set(whole_numbers))
        labels.refuse(
            numbers.index(last),
            f"leaves a gap in the numbers, as there is no {labels.noun} {missing}. {advice_for_gap}. "
            "If the numbers are only labels, put a letter before each",
        )
    return Numbering([number - 1 for number in whole_numbers], None)


def _check_name(labels: Labels, i: int) -> None:
    """Refuse a label that is no whole number, and is unlikely to be meant as a name."""
    text = labels.texts[i]
    if text in _MISSING or SPREADSHEET_ERROR.fullmatch(text):
        labels.refuse(i, "is empty or stands for a missing value; every copy needs a file and a node")
    if _DATE.fullmatch(text):
        labels.refuse(
            i, f"looks like a date, which a spreadsheet may have made of what was typed; {_HOW_TO_NAME}"
        )
    if labels.noun == "node" and _SEVERAL.search(text):
        labels.refuse(i, "seems to be several nodes; give each copy by itself")
    if _NUMERIC.fullmatch(text):
        labels.refuse(i, f"is not one whole number from 1, in plain digits; {_HOW_TO_NAME}")
    if text.startswith("#") or "\n" in text:
        labels.refuse(i, "may be a comment, or have a line break; remove the row, or mend the name")


def _named(labels: Labels) -> Numbering:
    texts = labels.texts
    folded = ["".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".") for text in texts]
    slight = "differ only in case or spaces, a final point, or how a letter is encoded"
    _require_different(labels, folded, f"{slight}; write them alike, or more apart")
    if labels.noun == "file":
        return Numbering(range(len(texts)), tuple(texts))
    keys = [_natural(text) for text in folded]
    _require_different(labels, keys, "differ only in leading zeros; write them alike, or more apart")
    _require_single_nodes(labels)
    order = sorted(range(len(texts)), key=keys.__getitem__)
    return Numbering([order.index(i) for i in range(len(texts))], tuple(texts[i] for i in order))


def _natural(text: str) -> tuple[object, ...]:
    """Return a key that sorts n2 before n10. Text and numbers alternate in it, so like meets like."""
    return tuple(int(part) if i % 2 else part for i, part in enumerate(_DIGITS.split(text)))


def _require_different(labels: Labels, keys: Sequence[object], reason: str) -> None:
    first: dict[object, int] = {}
    for i, key in enumerate(keys):
        if (earlier := first.setdefault(key, i)) != i:
            labels.refuse(i, f"and the {labels.noun} {quoted(labels.texts[earlier])} {reason}")


def _require_single_nodes(labels: Labels) -> None:
    """Refuse ``a b`` beside ``b c`` or ``b``: a word that starts one name and ends another is a node."""
    words = [text.split() for text in labels.texts]
    starts = {name[0] for name in words if name}
    for i, name in enumerate(words):
        if starts.intersection(name[1:]):
            labels.refuse(i, "seems to be several nodes; give each copy by itself")
