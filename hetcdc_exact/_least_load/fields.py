"""Read the values in a certificate's JSON, which may come from anywhere.

Each value is checked for its type and its length before it is used, and an error says where in the file the
fault is. docs/optimum-format.md describes the format, and lists its limits.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from hetcdc_exact._least_load.evidence import MAX_COMMON_BITS, MAX_POOLS, Counts
from hetcdc_exact._numbers.text import int_from_digits, quoted
from hetcdc_exact._support.limits import MAX_NODES
from hetcdc_exact.errors import InputError, LimitError
from hetcdc_exact.rational import to_fraction

_MOST_ENTRIES = 100_000
"""The most entries in one list of numbers, by default. It bounds the time and memory that reading takes."""
MOST_DIGITS = MAX_COMMON_BITS * 3 // 10
"""The most decimal digits in a numerator or a denominator. A bit is worth just over 3/10 of a digit."""
_TABLE_DIGITS = 10_000_000
"""The most characters in all the numbers of one list, since many long numbers are slow to read."""
_FRACTION = re.compile(r"(-?)([0-9]++)(?:/(0*+[1-9][0-9]*+))?")
T = TypeVar("T")


class Field:
    """A value from the JSON, with its ``path``: the keys and indices that lead to it.

    Each method reads the value as one type. It raises ``InputError`` if the value is not of that type, and
    ``LimitError`` if it is too large.
    """

    def __init__(self, value: Any, path: str) -> None:
        self.value, self.path = value, path

    def error(self, text: str) -> InputError:
        """Return an error whose message is this value's path, followed by ``text``."""
        return InputError(f"{self.path or 'the top level'} {text}")

    def _typed(self, kind: type[T], name: str) -> T:
        """Return the value if it has exactly this type. ``name`` is what the error calls the type."""
        if type(self.value) is not kind:
            raise self.error(f"must be {name}, not {quoted(self.value)}")
        return self.value

    def __getitem__(self, key: str) -> "Field":
        if key not in self._typed(dict, "an object"):
            raise self.error(f"lacks the key {key!r}")
        return Field(self.value[key], f"{self.path}.{key}" if self.path else key)

    def only(self, *keys: str) -> None:
        """Check that the value is an object with no keys other than these."""
        for key in self._typed(dict, "an object"):
            if key not in keys:
                raise self.error(f"has the unknown key {quoted(key)}")

    def one_of(self, words: Collection[str]) -> str:
        """Return the value, which must be one of ``words``."""
        if (word := self.text()) not in words:
            raise self.error(f"is {quoted(word)}; it must be one of {', '.join(words)}")
        return word

    def items(self, most: int) -> Iterator["Field"]:
        """Return the entries of a list, which may have at most ``most``."""
        if len(self._typed(list, "a list")) > most:
            raise LimitError(f"{self.path} has {len(self.value):,} entries, and the limit is {most:,}")
        return (Field(item, f"{self.path}[{i}]") for i, item in enumerate(self.value))

    def table(
        self, keys: Sequence[str], name: Callable[["Field"], T], most: int = _MOST_ENTRIES
    ) -> dict[T, Fraction]:
        """Read a list of objects as a dictionary of numbers.

        Each object has the given ``keys``. The last of them holds the number. ``name`` makes the dictionary's
        key from the object, and no two objects may give the same.
        """
        if sum(len(item[keys[-1]].text()) for item in self.items(most)) > _TABLE_DIGITS:
            raise LimitError(f"{self.path} has more than {_TABLE_DIGITS:,} digits, which is the limit")
        table = {}
        for item in self.items(most):
            item.only(*keys)
            if (key := name(item)) in table:
                raise item.error("repeats an earlier entry")
            table[key] = item[keys[-1]].number()
        return table

    def text(self) -> str:
        return self._typed(str, "text, in quotes")

    def integer(self) -> int:
        return self._typed(int, "a whole number")

    def index(self) -> int:
        """Read the number of a node or a pool. The file counts from 1, and the result from 0."""
        return self.integer() - 1

    def counts(self) -> Counts:
        """Read the counts of a set: a list with its number of nodes from each pool."""
        return tuple(x.count() for x in self.items(MAX_POOLS))

    def count(self) -> int:
        """Read a number of nodes."""
        if abs(self.integer()) > MAX_NODES:
            raise LimitError(f"{self.path} counts more than {MAX_NODES:,}, which is the limit")
        return self.integer()

    def whole_numbers(self, most: int) -> tuple[int, ...]:
        """Read a list of at most ``most`` whole numbers. They may be long, so each is written in quotes."""
        numbers = [x.number() for x in self.items(most)]
        if any(number.denominator > 1 for number in numbers):
            raise self.error("must be whole numbers")
        return tuple(map(int, numbers))

    def number(self) -> Fraction:
        """Read an exact number that is written in quotes, such as "2/3"."""
        if not (plain := _FRACTION.fullmatch(self.text())):
            return to_fraction(self.value, self.path)
        sign, above, below = plain.groups("1")
        if max(len(above), len(below)) > MOST_DIGITS:
            raise LimitError(f"{self.path} has more than {MOST_DIGITS:,} digits, which is the limit")
        return Fraction(int_from_digits(above) * (-1 if sign else 1), int_from_digits(below))
