"""The exceptions that bad input raises. Each is a ``ValueError``."""

__all__ = ["BudgetError", "InputError", "InputTypeError", "LimitError"]


class InputError(ValueError):
    """The input is not valid. The message names the cause."""


class InputTypeError(InputError, TypeError):
    """The input has the wrong type, such as ``None`` or ``True`` for a number."""


class LimitError(InputError):
    """The input, or the result that it asks for, is past a stated limit."""


class BudgetError(LimitError):
    """The work budget ran out before the answer was exact."""
