"""The one place where a file's bytes become text."""

import codecs
import re
import unicodedata
from pathlib import Path

from model.errors import BadInput
from services.importing.limits import MEGABYTE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "mac-roman", "cp850")
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "big5", "cp949"]
_WORD_WITH_ACCENT = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_SIGNS = "€£°ºª²³§«»“”‘’–—…×½\xa0"
_STRAY = re.compile("[\udc80-\udcff]")  # how Python keeps a byte that it could not decode
_SAMPLE_BYTES = 200_000


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            raw = b"" if (large := path.stat().st_size > limit) else file.read(limit + 1)
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise BadInput(f"cannot be read: {cause}") from error
    if large or len(raw) > limit:
        raise BadInput(f"it is larger than the limit of {limit // MEGABYTE} MB")
    return raw


def decode_text(raw: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and a remark for the user if its code page had to be guessed."""
    encoding = encoding or _declared(raw)
    try:
        text, remark = raw.decode(encoding or "utf-8"), None
    except LookupError as error:
        raise BadInput(f"there is no encoding called '{encoding}'") from error
    except UnicodeError as error:
        if encoding:
            raise BadInput(f"it is not {encoding} text throughout; choose its encoding") from error
        text, remark = _from_mixed(raw) or _from_code_page(raw)
    if "\x00" in text and len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > 1:
        raise BadInput("it is not a text file or a workbook")
    return text.replace("\x00", "").lstrip("\ufeff").rstrip("\x1a"), remark


def _declared(raw: bytes) -> str | None:
    """By a byte-order mark, or by the zero bytes that wide encodings put beside plain letters."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if min(even, odd) > len(start) / 5 and start.strip(b"\0"):
        return "utf-32-le" if start[0] else "utf-32-be"
    if max(even, odd) > len(start) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _from_mixed(raw: bytes) -> tuple[str, str] | None:
    """UTF-8 into which another program has put a few letters of its own."""
    text = raw.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    if len(re.findall(r"[^\x00-\x7f]", text)) - strays < 2 * strays:
        return None
    text = _STRAY.sub(lambda s: bytes([ord(s[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    return text, "The file is UTF-8 but for a few letters, which were read as cp1252."


def _from_code_page(raw: bytes) -> tuple[str, str]:
    words = _WORD_WITH_ACCENT.findall(raw)[:2000]
    oddness = {page: sum(_odd(w.decode(page, "replace")) for w in words) for page in _LATIN_PAGES}
    page = min(oddness, key=oddness.__getitem__)
    if oddness[page] > len(words) / 4:
        from charset_normalizer import from_bytes

        sample = raw[:_SAMPLE_BYTES].rpartition(b"\n")[0] or raw[:_SAMPLE_BYTES]
        match = from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
        page = match.encoding if match else page
    example = max(words[:20], key=len).decode(page, "replace")[:40]
    remark = f"The file does not name its encoding. It was read as {page}, which gives '{example}'."
    return raw.decode(page, "replace"), remark


def _odd(word: str) -> bool:
    """Whether a word looks as Latin text does when read in the wrong code page."""
    if re.search(r"[^\x00-\x7f]{4}|\w[“”‘–—…³¹]\w|[^\W\d]{2}[³¹]|£[a-z]", word):
        return True
    letters = [sign for sign in word if sign not in _SIGNS]
    if any(unicodedata.category(sign) not in ("Ll", "Lu") for sign in letters):
        return True
    return not word.isupper() and any(s.isupper() and not s.isascii() for s in letters[1:])
