"""The one door through which numbers enter: each becomes a ``Fraction`` of Python integers, or is refused."""

import numbers
import operator
import re
import unicodedata
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, SupportsFloat, SupportsIndex, TypeAlias

from hetcdc_exact._limits import MAX_LIST_DIGITS, MAX_NODES, MAX_NUMBER_DIGITS, check_size
from hetcdc_exact._text import int_from_digits, quoted, short_text
from hetcdc_exact.errors import InputError, InputTypeError, LimitError

__all__ = ["Number", "Vector", "parse_list", "to_fraction", "to_integer", "to_vector"]

Number: TypeAlias = Fraction | int | str | float | Decimal | SupportsFloat | SupportsIndex
Vector: TypeAlias = Iterable[Number] | str

# What word processors, PDF viewers and East Asian keyboards put in place of ASCII.
_PLAIN = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    {"−": "-", "–": "-", "⁄": "/", "∕": "/", "×": "x", "、": ",", "‘": "'", "’": "'", "“": '"', "”": '"'}
    | dict.fromkeys("\u00a0\u2009\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f", "")
)
_DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eE]([+-]?)([0-9]++))?")
_COMMA_DECIMAL = re.compile(r"(?:[0-9]++[xX])?[+-]?[0-9]++,[0-9]++(?:[eE][+-]?[0-9]++)?%?")
_SPELLED_FRACTION = re.compile(
    r"\\[dt]?frac\s*+\{\s*+([0-9]++)\s*+\}\s*+\{\s*+([0-9]++)\s*+\}|Fraction\((-?[0-9]++),\s*+([0-9]++)\)"
)
_DATE = re.compile(
    r"[0-9]{1,2}[-./ ]+[^\W\d_]{3,9}\.?(?:[-./ ]+[0-9]{2,4})?"  # 5-Jan, 01. Mai
    r"|[^\W\d_]{3,9}\.?[-./ ]+[0-9]{1,4}(?:,? [0-9]{4})?"  # Jan-05
    r"|[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}(?:[ T][0-9:.]+(?: ?[AP]M|Z)?)?"  # 01.05.2026
    r"|[0-9]{1,2}\.[0-9]{1,2}\.|(?:[0-9]{4}年)?[0-9]{1,2}月[0-9]{1,2}日"
)
DATE_ADVICE = (
    "Spreadsheets turn fractions such as 1/5 into dates: "
    "format the column as text and type the fractions again"
)
# Significant digits that a float of each width in bytes can be trusted to have been typed with.
_FLOAT_DIGITS = {2: 2, 4: 5}
_DOUBLE_DIGITS = 12


def to_fraction(value: object, what: str = "value") -> Fraction:
    """Return the exact value of a number. ``what`` names it in errors.

    A float stands for the short decimal that it prints as. One that looks rounded is refused.

    >>> to_fraction("10%") == to_fraction(0.1) == to_fraction("1e-1") == Fraction(1, 10)
    True
    >>> to_fraction(1 / 3, "m")
    Traceback (most recent call last):
    hetcdc_exact.errors.InputError: m: the float 0.3333333333333333 looks rounded; give it exactly, as "1/3"
    """
    if type(value) is Fraction and type(value.numerator) is int and type(value.denominator) is int:
        return value
    if isinstance(value, str | Decimal):
        return _from_text(str(value), what)
    if not isinstance(value, bool):
        if isinstance(value, numbers.Rational) and hasattr(value.numerator, "__index__"):
            return Fraction(operator.index(value.numerator), operator.index(value.denominator))
        if isinstance(value, float) or (isinstance(value, numbers.Real) and hasattr(value, "itemsize")):
            return _from_float(value, what)
    raise InputTypeError(
        f'{what}: {quoted(value)} is not an exact number; give an int, a Fraction or text such as "1/3"'
    )


def to_integer(value: object, what: str = "value", *, least: int = 0) -> int:
    """Return the value of a whole number that is at least ``least``.

    >>> to_integer("1e6"), to_integer("39,930")
    (1000000, 39930)
    """
    if isinstance(value, str) and re.fullmatch(r"[1-9][0-9]{0,2}(?:[,_ ][0-9]{3})++", value.strip()):
        value = re.sub("[,_ ]", "", value)
    number = to_fraction(value, what)
    if number.denominator != 1 or number < least:
        raise InputError(f"{what} must be a whole number, at least {least}, not {short_text(number)}")
    return number.numerator


def to_vector(values: object, what: str = "m") -> tuple[Fraction, ...]:
    """Return one exact number per node, from an iterable or from text that ``parse_list`` reads."""
    if type(values) is not list and type(values) is not tuple:
        if isinstance(values, str):
            return parse_list(values, what)
        if isinstance(values, Mapping | Set | bytes | bytearray) or not _is_iterable(values):
            raise InputTypeError(f"{what} must be a list with a number for each node, not {quoted(values)}")
        values = list(islice(values, MAX_NODES + 1))  # type: ignore[call-overload]
    assert isinstance(values, list | tuple)
    check_node_count(len(values), what)
    read = ListReader(what)
    return tuple(
        [
            value
            if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int
            else read(value, node)
            for node, value in enumerate(values, 1)
        ]
    )


class ListReader:
    """Reads the numbers of one list, each different text once, and bounds their total size."""

    def __init__(self, what: str) -> None:
        self._what = what
        self._known: dict[str, Fraction] = {}
        self._bits = 0

    def __call__(self, value: object, node: int, place: str = "") -> Fraction:
        if isinstance(value, str) and value in self._known:
            return self._known[value]
        number = to_fraction(value, f"{place}{self._what} of node {node}")
        if isinstance(value, str):
            self._known[value] = number
        if isinstance(value, str | Decimal):
            self._bits += number.numerator.bit_length() + number.denominator.bit_length()
            check_size(self._bits, f"{place}{self._what}, up to node {node},", limit=MAX_LIST_DIGITS)
        return number


def parse_list(text: str, what: str = "m") -> tuple[Fraction, ...]:
    """Read a list such as ``1/5,1/3,0.5`` or ``6x1/6,6x1/3``.

    Commas, semicolons or white space separate the numbers, and brackets and quotes may surround them. A comma
    is a decimal comma where only the other separators can be meant, as in ``0,2; 0,8``.

    >>> [str(x) for x in parse_list("[2x1/4, 50%]")]
    ['1/4', '1/4', '1/2']
    """
    values: list[Fraction] = []
    read = ListReader(what)
    for item in _list_items(text, what):
        count = 1
        if repeat := re.fullmatch(r"([0-9]++)[xX](.+)", item):
            digits, item = repeat[1].lstrip("0"), repeat[2]
            if not digits:
                raise InputError(f"{what}: {quoted(repeat[0])} repeats a number zero times")
            count = int(digits[:12])
        check_node_count(len(values) + count, what)
        values += [read(item, len(values) + 1)] * count
    return tuple(values)


def check_node_count(count: int, what: str) -> None:
    """Refuse more nodes than the limit."""
    if count > MAX_NODES:
        raise LimitError(f"{what} has more than {MAX_NODES:,} nodes, which is the limit")


def with_decimal_point(text: str) -> str:
    """Turn ``0,5`` into ``0.5``, and leave any other text alone."""
    return text.replace(",", ".") if _COMMA_DECIMAL.fullmatch(text.replace(" ", "")) else text


def _is_iterable(value: Any) -> bool:
    try:
        iter(value)
    except TypeError:
        return False
    return True


def _plain(text: str) -> str:
    text = text if text.isascii() else text.translate(_PLAIN)
    if "rac" in text:
        text = _SPELLED_FRACTION.sub(lambda found: "/".join(filter(None, found.groups())), text)
    return text.strip()


def _list_items(text: str, what: str) -> list[str]:
    text = re.sub(r"\A[mwMW]\s*+=\s*+", "", _plain(text).strip("$")).strip()
    if text[:1] + text[-1:] in ("[]", "()", "{}"):
        text = text[1:-1]
    text = re.sub(r"\s++", " ", text.replace('"', " ").replace("'", " ")).strip()
    text = re.sub(r" (?=[/%xX,;])|(?<=[/xX;]) ", "", text).removesuffix(";").removesuffix(",")
    if not text:
        return []
    # One more than the limit is enough to refuse the list.
    items = re.split("[; ]", text, maxsplit=MAX_NODES)
    if len(items) > 1 and all("," not in item or _COMMA_DECIMAL.fullmatch(item) for item in items):
        return [item.replace(",", ".") for item in items]
    if ";" in text and "," in text:
        raise InputError(f"{what}: {quoted(text)} mixes commas and semicolons; separate with one of them")
    return re.split(", ?|[; ]", text, maxsplit=MAX_NODES)


def _from_text(original: str, what: str) -> Fraction:
    if len(original) > 4 * MAX_NUMBER_DIGITS:
        raise _too_long(original, what)
    text = _plain(original)
    if not text:
        raise InputError(f"{what} is empty")
    if len(text) == 1 and unicodedata.decomposition(text).startswith("<fraction>"):
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    sign = -1 if text[0] == "-" else 1
    body = text[1:] if text[0] in "+-" else text
    percent = 100 if body.endswith("%") else 1
    terms = [_DECIMAL.fullmatch(term.strip()) for term in body.removesuffix("%").split("/", 1)]
    ratios = [_decimal_ratio(term, original, what) for term in terms if term]
    if len(ratios) < len(terms):
        raise _not_a_number(text, original, what)
    (a, b), (c, d) = ratios[0], ratios[1] if len(ratios) == 2 else (1, 1)
    if c == 0:
        raise InputError(f"{what}: {quoted(original)} divides by zero")
    return Fraction(sign * a * d, b * c * percent)


def _decimal_ratio(term: re.Match[str], original: str, what: str) -> tuple[int, int]:
    whole, places, sign, exponent = term.groups("")
    exponent = exponent.lstrip("0")
    if len(exponent) > 9:
        raise _too_long(original, what)
    shift = int(sign + (exponent or "0")) - len(places)
    digits = (whole + places).lstrip("0") or "0"
    if max(len(digits) + max(shift, 0), -shift) > MAX_NUMBER_DIGITS:
        raise _too_long(original, what)
    return int_from_digits(digits) * 10 ** max(shift, 0), 10 ** max(-shift, 0)


def _too_long(text: str, what: str) -> LimitError:
    return LimitError(
        f"{what}: {quoted(text)} has more than {MAX_NUMBER_DIGITS:,} digits, which is the limit"
    )


def _not_a_number(text: str, original: str, what: str) -> InputError:
    shown = f"{what}: {quoted(original)}"
    if text.lower().lstrip("+-") in ("nan", "snan", "inf", "infinity", "∞"):
        return InputError(f"{shown} is not a finite number")
    if len(text) < 40 and _DATE.fullmatch(text):
        return InputError(f"{shown} is not a number but looks like a date. {DATE_ADVICE}")
    if _COMMA_DECIMAL.fullmatch(text):
        return InputError(f"{shown} is not a number; write decimals with a point")
    return InputError(f"{shown} is not a number; write it like 1/3, 0.25 or 25%")


def _from_float(value: Any, what: str) -> Fraction:
    text = repr(float(value)) if isinstance(value, float) else str(value)
    number = _from_text(text, what)
    trusted = _FLOAT_DIGITS.get(getattr(value, "itemsize", 8), _DOUBLE_DIGITS)
    significant = len(re.sub(r"e.*|\D", "", text).strip("0"))
    if significant <= trusted or (significant <= 15 and number == Fraction(*value.as_integer_ratio())):
        return number
    guess = number.limit_denominator(10 ** (trusted // 2 + 1) // 10 + 20)
    close = abs(guess - number) * 10 ** (trusted + 1) <= abs(number)
    raise InputError(
        f'{what}: the float {text} looks rounded; give it exactly, as "{guess if close else text}"'
    )
