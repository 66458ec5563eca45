"""The stated limits. What is past one of them raises ``LimitError`` before the work begins."""

from hetcdc_exact.errors import LimitError

MAX_NODES = 100_000
MAX_NUMBER_DIGITS = 10_000
"""Digits in the numerator or the denominator of a number given as text, with its exponent written out."""
MAX_LIST_DIGITS = 40_000_000
"""Digits in all the different numbers of a list given as text."""
MAX_FILE_BYTES = 32 * 2**20
MAX_SCHEDULE_BYTES = 256 * 2**20
"""The largest file that ``hetcdc check`` reads: a schedule, or a certificate that lists a placement."""
MAX_FILE_LINES = 2_000_000
MAX_JSON_DEPTH = 32
MAX_RESULT_DIGITS = 2_500_000
"""Digits in the numerator or the denominator of one result, before common factors cancel."""
MAX_VECTOR_DIGITS = 100_000_000
"""Digits in all the entries of a vector of results together."""
MAX_DECIMAL_PLACES = 1_000_000
MAX_MESSAGES = 2_000_000
"""Messages that the enumeration visits."""
DEFAULT_BUDGET = 3_000_000
"""Steps that the search for Lemma 1's bound may take. A step examines one candidate set."""


def check_size(bits: int, what: str, *, limit: int = MAX_RESULT_DIGITS) -> None:
    """Refuse a result that would take ``bits`` binary digits, if that is more than ``limit`` decimal ones."""
    digits = bits * 30103 // 100_000
    if digits > limit:
        raise LimitError(
            f"{what} would take about {digits:,} digits, and the limit is {limit:,}; "
            "use fewer nodes, or fractions with smaller or shared denominators"
        )
