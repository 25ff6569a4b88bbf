"""Reduces the many spellings of an address to one."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

_LETTERS = str.maketrans(
    {"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "ı": "i", "'": "", "’": ""}
)
# Each short form, then what it stands for.
_SHORT_FORMS = """st street str strasse straat saint sankt sint, ste sainte, rd road, ln lane,
ave avenue av avenida avda, bd boulevard blvd bvd, dr drive doktor doctor, ct court, sq square,
pl place platz plaza plein, ter terrace terr, cres crescent, cl close, gdns gardens, hwy highway,
pkwy parkway, cir circle, mt mount, wy way, n north, s south, e east, w west, ne northeast,
nw northwest, se southeast, sw southwest, r rue rua, ch chemin, rte route, imp impasse,
c calle carrer, v via, pza piazza, ul ulica, prof professor"""
_SHORT = {word: group.split()[0] for group in _SHORT_FORMS.split(",") for word in group.split()}
# The same for the ends of names that are written as one word.
_LONG_ENDS = re.compile(r"(strasse|straat|str)$|(platz|plein)$")
_CLIPPED_ENDS = {
    "g": ("gasse", "gatan", "gata", "gade"),
    "k": ("katu", "kuja"),
    "t": ("tie",),
    "v": ("vagen", "vej", "vei", "veien"),
    "w": ("weg",),
    "ln": ("laan",),
}


def words_of(text: str) -> list[str]:
    """In lower case, without accents or punctuation, and with numbers apart from letters."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"\d+|[^\W\d_]+", plain)


def key_of(words: Sequence[str]) -> str:
    """The same for 'Land-Straße' and 'Landstr.', and for 'Städtle' and 'Staedtle'."""
    short = (_LONG_ENDS.sub(lambda end: "st" if end[1] else "pl", _SHORT.get(w, w)) for w in words)
    return re.sub(r"(?<=[aou])e+", "", "".join(short))


def text_key(text: str) -> str:
    return key_of(words_of(text))


def keys_of(words: Sequence[str]) -> Iterator[str]:
    """The key as written, then with a clipped end filled in, as in 'Kirchg.'."""
    yield key_of(words)
    for clipped, ends in _CLIPPED_ENDS.items():
        if words[-1].endswith(clipped):
            yield from (key_of([*words[:-1], words[-1].removesuffix(clipped) + e]) for e in ends)


def house_numbers(text: str) -> set[str]:
    """The numbers that a door answers to: '2-6' to 2, 4 and 6; '7 A; 9' to 7a and 9."""
    numbers: set[str] = set()
    for part in re.split(r"[;,]", text):
        if span := re.fullmatch(r"\s*(\d{1,6})\s*[-–]\s*(\d{1,6})\s*", part):
            low, high = int(span[1]), int(span[2])
            between = range(low, min(high, low + 40), 1 + (low % 2 == high % 2))
            numbers.update(map(str, (low, high, *between)))
        elif number := house_number(words_of(part)):
            numbers.add(number)
    return numbers


def house_number(words: Sequence[str]) -> str:
    """The number that these words begin with, with its letter if it has one."""
    if not words or not words[0].isdecimal():
        return ""
    letter = "".join(word for word in words[1:2] if len(word) == 1 and word.isalpha())
    return words[0].lstrip("0") + letter
