"""A user's text, made safe and short enough to show in a message."""


def quoted_text(text: str, width: int = 40) -> str:
    """Return the text in quotes, on one line, and cut to ``width`` characters."""
    return repr(text if len(text) <= width else text[: width - 3] + "...")


def printable(text: str) -> str:
    r"""Replace control and direction characters by their escapes, so that a terminal shows them as text.

    >>> print(printable("a\x1b[31mb"))
    a\x1b[31mb
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
