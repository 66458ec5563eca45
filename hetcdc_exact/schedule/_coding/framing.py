"""Two ways to tell where some bytes end: a length before them, or a mark after them."""

from collections.abc import Sequence
from math import gcd


class FramingError(Exception):
    """The bytes are not what ``framed`` or ``marked`` gives."""


def framed(items: Sequence[bytes]) -> bytes:
    """Join the items, each after its length.

    Several items are often whole records of one size. So their lengths are counted in a unit that divides
    them all, which comes first. Most lengths then fit in one byte.

    >>> list(framed([b"abcd", b"", b"ab"]))
    [2, 2, 97, 98, 99, 100, 0, 1, 97, 98]
    """
    result, unit = bytearray(), 1
    if len(items) > 1:
        _write_number(result, unit := gcd(*map(len, items)) or 1)
    for item in items:
        _write_number(result, len(item) // unit)
        result += item
    return bytes(result)


def unframed(data: bytes, count: int) -> list[bytes]:
    """Undo ``framed``, for so many items."""
    items = []
    unit, start = _read_number(data, 0) if count > 1 else (1, 0)
    for _ in range(count):
        length, start = _read_number(data, start)
        items.append(data[start : start + length * unit])
        start += length * unit
    if start != len(data):
        raise FramingError
    return items


def _write_number(result: bytearray, number: int) -> None:
    """Append seven bits in each byte, the lowest first. The eighth bit says that another byte follows."""
    while number >= 128:
        result.append(128 | number & 127)
        number >>= 7
    result.append(number)


def _read_number(data: bytes, start: int) -> tuple[int, int]:
    """Return the number of up to 63 bits that is written at ``start``, and the place after it."""
    number = 0
    for i, byte in enumerate(data[start : start + 9]):
        number |= (byte & 127) << 7 * i
        if byte < 128:
            return number, start + i + 1
    raise FramingError


def marked(data: bytes) -> int:
    """Return the bytes and then a 1, as a number whose lowest byte is the first.

    An XOR of such numbers pads the shorter ones with zeros, and the 1 shows where each ended.
    """
    return int.from_bytes(data, "little") | 1 << 8 * len(data)


def unmarked(number: int) -> bytes:
    """Undo ``marked``."""
    if number.bit_length() % 8 != 1:
        raise FramingError
    return to_bytes(number)[:-1]


def to_bytes(number: int) -> bytes:
    """Return an XOR of marked numbers as the fewest bytes, the lowest first."""
    return number.to_bytes(-(-number.bit_length() // 8), "little")
