"""Users' text, made fit for XML."""

import re

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One control character in a pasted note would make a whole workbook unreadable."""
    return _FORBIDDEN.sub(" ", text)
