"""Paragraphs, wrapped for a terminal."""

import re
from textwrap import TextWrapper

from hetcdc_exact._support.quoting import printable


def paragraph_text(text: str, width: int) -> str:
    """Wrap each line of a paragraph to this many columns."""
    wrapper = TextWrapper(max(width, 20), break_long_words=False, break_on_hyphens=False)
    lines, has_list = [], "\n- " in text
    for line in text.split("\n"):
        if has_list:  # an item's later lines start under its first word
            wrapper.subsequent_indent = " " * len(re.sub(r"^( *(- )?).*", r"\1", line))
        is_command = line.startswith(("hetcdc ", "make -C "))  # which must stay in one line, to be pasted
        lines.append(printable(line) if is_command else wrapper.fill(printable(line)))
    return "\n".join(lines)
