"""Exact numbers as text, at any size, without touching the interpreter's limit on ``str(int)``."""

import dataclasses
import decimal
import operator
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import Any, ClassVar

from hetcdc_exact._numbers.integers import gmp, integer_type
from hetcdc_exact._support.limits import MAX_DECIMAL_PLACES
from hetcdc_exact._support.quoting import printable, quoted_text
from hetcdc_exact.errors import InputError, InputTypeError, LimitError

# The lowest value that sys.set_int_max_str_digits accepts is 640.
_SAFE_DIGITS = 600
_SAFE_BITS = 1990
_LONGEST_PLAIN_TERM = 100
"""A reader can size up 11/48 at a glance. A fraction with a term above this gets a decimal beside it."""
_EXPONENT_FROM = 10**15
"""From this size on, a decimal is easier to read with an exponent."""
_FROM_ZERO = "nodes count from 0"


def int_text(value: int) -> str:
    """Write an integer out in full.

    >>> len(int_text(10**5000))
    5001
    """
    if value.bit_length() <= _SAFE_BITS:
        return str(value)
    if module := gmp(value.bit_length()):
        return str(module.mpz(value))
    # Decimal multiplies in quasi-linear time, where dividing Python's integers is quadratic.
    context = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, traps=[decimal.Inexact])

    @cache
    def power_of_two(bits: int) -> decimal.Decimal:
        return context.power(2, bits)

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits <= _SAFE_BITS:
            return decimal.Decimal(part)
        low = bits // 2
        high = part >> low
        return context.fma(convert(high, bits - low), power_of_two(low), convert(part - (high << low), low))

    return ("-" if value < 0 else "") + format(convert(abs(value), value.bit_length()), "f")


def int_from_digits(digits: str) -> int:
    """Read a string of decimal digits of any length."""
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    low = len(digits) // 2
    scale: int = 10**low
    return int_from_digits(digits[:-low]) * scale + int_from_digits(digits[-low:])


def _exact(value: Any) -> Fraction | int:
    """Return a rational of any library in Python's own integers, which do not overflow."""
    try:
        if type(value.numerator) is type(value.denominator) is int and isinstance(value, Fraction | int):
            return value
        return Fraction(operator.index(value.numerator), operator.index(value.denominator))
    except (AttributeError, TypeError):
        raise InputTypeError(f"{quoted(value)} is not an int or a Fraction") from None


def fraction_text(value: Fraction | int) -> str:
    """Write a rational out in full, as ``str`` does for a small one.

    Args:
        value: An exact number, of any size. `str` refuses one of more than 4,300 digits.

    Examples:
        >>> len(fraction_text(Fraction(1, 10**5000)))
        5003
    """
    value = _exact(value)
    if value.denominator == 1:
        return int_text(value.numerator)
    return f"{int_text(value.numerator)}/{int_text(value.denominator)}"


def runs_text(runs: Iterable[tuple[int, Fraction]]) -> str:
    """Write runs of equal values, each with its count, as a list that the command line reads.

    >>> runs_text([(6, Fraction(1, 6)), (1, Fraction(1, 2))])
    '6x1/6,1/2'
    """
    return ",".join((f"{count}x" if count > 1 else "") + fraction_text(value) for count, value in runs)


def list_text(values: Sequence[Fraction], *, in_full: int = 4) -> str:
    """Write a list that the command line reads. Past ``in_full`` values, equal neighbours are written once.

    >>> list_text([Fraction(1, 2)] * 2), list_text([Fraction(1, 2)] * 5)
    ('1/2,1/2', '5x1/2')
    """
    if len(values) <= in_full:
        return ",".join(map(fraction_text, values))
    return runs_text((len(list(run)), value) for value, run in groupby(values))


def decimal_text(value: Fraction | int, digits: int = 6, *, rounding: str = "nearest") -> str:
    """Write a rational to ``digits`` decimal places, rounded ``nearest`` (ties to even), ``down`` or ``up``.

    A value below the last place is written with an exponent, never as zero.

    Args:
        value: An exact number, of any size.
        digits: The places after the point.
        rounding: `nearest`, `down` or `up`.

    Raises:
        InputError: If `digits` is negative or past its limit, or `rounding` is none of the three.

    Examples:
        >>> decimal_text(Fraction(4171, 7260), 10)
        '0.5745179063'
        >>> decimal_text(Fraction(1, 3 * 10**9), 3)
        '3.333e-10'
    """
    value, digits = _exact(value), operator.index(digits)
    if rounding not in ("nearest", "down", "up"):
        raise InputError(f"rounding must be 'nearest', 'down' or 'up', not {quoted(rounding)}")
    if digits < 0:
        raise InputError(f"digits must be at least 0, not {digits}")
    if digits > MAX_DECIMAL_PLACES:
        raise LimitError(f"digits is more than {MAX_DECIMAL_PLACES:,}, which is the limit")
    if value and abs(value.numerator) * 10**digits < value.denominator:
        return scientific_text(value, digits, rounding=rounding)
    return _with_point(_scaled(value, digits, rounding), digits)


def scientific_text(value: Fraction | int, digits: int = 6, *, rounding: str = "nearest") -> str:
    """Write a non-zero rational with one digit before the point, ``digits`` after it, and an exponent.

    >>> scientific_text(12 * 11**11, 3)
    '3.424e+12'
    """
    bits = value.numerator.bit_length() - value.denominator.bit_length()
    exponent = (bits - 1) * 30102999566 // 10**11 - 1
    leading = _scaled(-value if value < 0 else value, -exponent, "down")
    exponent += len(str(leading)) - 1
    mantissa = _scaled(value, digits - exponent, rounding)
    if abs(mantissa) == 10 ** (digits + 1):
        mantissa, exponent = mantissa // 10, exponent + 1
    return f"{_with_point(mantissa, digits)}e{exponent:+d}"


def _scaled(value: Fraction | int, places: int, rounding: str) -> int:
    lift = integer_type(4 * abs(places))
    power = lift(10) ** abs(places)
    denominator = value.denominator * (power if places < 0 else 1)
    whole, rest = divmod(value.numerator * (power if places > 0 else 1), denominator)
    raised = {
        "down": False,
        "up": rest > 0,
        "nearest": 2 * rest > denominator or (2 * rest == denominator and whole % 2 == 1),
    }[rounding]
    return int(whole) + raised


def _with_point(scaled: int, places: int) -> str:
    text = int_text(abs(scaled)).rjust(places + 1, "0")
    return ("-" if scaled < 0 else "") + (f"{text[:-places]}.{text[-places:]}" if places else text)


def short_text(value: Fraction | int, width: int = 40) -> str:
    """Write a rational in full if it fits in ``width`` characters, and otherwise by its ends and its length.

    >>> short_text(7**100), short_text(Fraction(3**90, 7**100))
    ('3234...0001 (85 digits)', '8727...1449/3234...0001 (43/85 digits)')
    """
    terms = [int_text(value.numerator)] + ([int_text(value.denominator)] if value.denominator > 1 else [])
    whole = "/".join(terms)
    ends = "/".join(term if len(term) <= 11 else f"{term[:4]}...{term[-4:]}" for term in terms)
    short = f"{ends} ({'/'.join(str(len(term.lstrip('-'))) for term in terms)} digits)"
    return whole if len(whole) <= max(width, len(short)) else short


def with_decimal_text(value: Fraction | int) -> str:
    """Write a rational as ``short_text`` does. If it is a long fraction, add the nearest decimal.

    >>> with_decimal_text(Fraction(11, 48)), with_decimal_text(Fraction(4171, 7260))
    ('11/48', '4171/7260 (~0.574518)')
    """
    if value.denominator == 1 or max(abs(value.numerator), value.denominator) <= _LONGEST_PLAIN_TERM:
        return short_text(value)
    rounded = decimal_text if -_EXPONENT_FROM < value < _EXPONENT_FROM else scientific_text
    return f"{short_text(value)} (~{rounded(value)})"


def quoted(value: object, width: int = 40) -> str:
    """Show a user's value in a message: short, on one line, and with no control characters."""
    if isinstance(value, str):
        return quoted_text(value, width)
    if type(value) is int:
        return short_text(value, width)
    try:
        text = printable(repr(value))
    except (ValueError, RecursionError):
        return f"a {type(value).__name__}"
    return text if len(text) <= width else text[: width - 3] + "..."


class Displayed:
    """A base for frozen result dataclasses (declare them with ``repr=False``).

    In a terminal and in a notebook, it shows rationals as ``1/3``, puts a decimal beside a long fraction, and
    shortens huge numbers and long vectors.
    """

    _shows_nodes: ClassVar[bool] = False
    """Whether some field that is shown holds nodes' indices. The reader is then told that they start at 0."""

    def _shown(self) -> dict[str, object]:
        this: Any = self
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(this) if field.repr}

    def __repr__(self) -> str:
        items = [f"{name}={_display(value)}" for name, value in self._shown().items()]
        note = f"; {_FROM_ZERO}" if self._shows_nodes else ""
        line = f"{type(self).__name__}({', '.join(items)}{note})"
        if len(line) <= 80:
            return line
        opening = f"  # {_FROM_ZERO}" if self._shows_nodes else ""
        return f"{type(self).__name__}({opening}\n" + "".join(f"    {item},\n" for item in items) + ")"

    def _repr_html_(self) -> str:
        from html import escape

        rows = "".join(
            f'<tr><th>{escape(name)}</th><td style="text-align:left">{escape(_display(value))}</td></tr>'
            for name, value in self._shown().items()
        )
        note = f" ({_FROM_ZERO})" if self._shows_nodes else ""
        return f"<table><caption>{type(self).__name__}{note}</caption>{rows}</table>"


def _display(value: object) -> str:
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return with_decimal_text(value)
    if isinstance(value, Mapping):
        shown = [f"{_display(k)}: {_display(v)}" for (k, v), _ in zip(value.items(), range(4), strict=False)]
        return "{" + ", ".join(shown + _more(len(value) - 4)) + "}"
    if type(value) is tuple:
        shown = [_display(item) for item in value[:12]] + _more(len(value) - 12)
        return "(" + ", ".join(shown) + ("," if len(value) == 1 else "") + ")"
    return repr(value)


def _more(count: int) -> list[str]:
    return [f"... {count:,} more"] if count > 0 else []
