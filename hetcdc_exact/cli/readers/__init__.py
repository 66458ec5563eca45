"""Cluster files. The content decides between CSV and JSON, whatever the file is called.

No cell or row is dropped, split or taken as a node on a guess: what is in doubt is refused, or warned of.
"""

import re
from contextlib import redirect_stderr
from io import StringIO

from hetcdc_exact._support.csv_rows import is_json, unfenced
from hetcdc_exact._support.files import FilePath, NotUnicodeError, decode, file_label, read_bytes
from hetcdc_exact.cli._streams import tell
from hetcdc_exact.cli.readers._csv_file import parse_csv
from hetcdc_exact.cli.readers._json_file import parse_json_cluster
from hetcdc_exact.cli.readers._table import ClusterFile, OnlyCapacitiesError
from hetcdc_exact.errors import InputError

__all__ = ["parse_cluster", "read_cluster", "read_profile"]

# In East Asian code pages, a character's second byte may be one that JSON or CSV gives a meaning to.
_HALF_A_CHARACTER = re.compile(rb"[\x81-\xfe][\\|\[\]{}]")


def read_cluster(path: FilePath, column: str = "m") -> ClusterFile:
    """Read the column ``m`` or ``capacity``, and w and the nodes' names if the file has them."""
    return parse_cluster(read_bytes(path), file_label(path), column)


def read_profile(path: FilePath) -> ClusterFile:
    """Read the nodes' sizes in any unit: the column ``m``, or ``capacity`` if the file has no m."""
    data, label = read_bytes(path), file_label(path)
    return parse_cluster(data, label, "capacity" if _has_only_capacities(data, label) else "m")


def _has_only_capacities(data: bytes, label: str) -> bool:
    """Find out by a silent trial. The real reading then gives any warning or error once."""
    try:
        with redirect_stderr(StringIO()):
            parse_cluster(data, label)
    except InputError as error:
        return isinstance(error, OnlyCapacitiesError)
    return False


def parse_cluster(data: bytes, label: str, column: str = "m") -> ClusterFile:
    """Parse the bytes of a cluster file. ``label`` names it in messages."""
    try:
        text = decode(data, label)
    except NotUnicodeError as error:
        # Numbers read the same in every code page, so only a name can come out wrong.
        tell(f"warning: {error} if names look wrong. Reading it as Windows-1252")
        return _parse_legacy(data, label, column)
    return _parse_text(text, label, column)


def _parse_legacy(data: bytes, label: str, column: str) -> ClusterFile:
    """Parse text that is not Unicode. If the code page may be why that fails, say so."""
    try:
        return _parse_text(data.decode("cp1252", errors="replace"), label, column)
    except InputError as error:
        if isinstance(error, OnlyCapacitiesError) or not _HALF_A_CHARACTER.search(data):
            raise
        raise InputError(
            f"{label} is not UTF-8, and seems to be in an encoding such as Shift JIS (cp932), GBK or Big5; "
            f"save the file as UTF-8. Read as Windows-1252, it gives this error: {error}"
        ) from None


def _parse_text(text: str, label: str, column: str) -> ClusterFile:
    text = unfenced(text, label)
    return (parse_json_cluster if is_json(text) else parse_csv)(text, label, column)
