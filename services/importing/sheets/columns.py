"""Guesses a sheet's header row, its kind, and the meaning of each column."""

import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from services.importing.sheets import numbers, times
from services.importing.sheets.choices import Choices
from services.importing.sheets.fields import FIELDS, UNUSED, known_headers, meanings, words_of
from services.importing.sheets.sheet import Sheet, column_letter

ROLES = {
    **dict.fromkeys(("dropoff", "delivery", "deliver", "drop", "d"), "dropoff"),
    **dict.fromkeys(("pickup", "collection", "collect", "return", "p"), "pickup"),
    **dict.fromkeys(("depot", "warehouse"), "depot"),
}
# Words that only say whose detail it is, and words that mark a column as someone else's.
_OWNERS = {"dropoff", "drop", "off", "delivery", "deliver", "shipping", "ship", "recipient"}
_OWNERS |= {"customer", "destination", "address", "stop", "home", "start", "depot", "to"}
_FOREIGN = {"billing", "bill", "invoice", "gps", "email", "mail", "event", "actual", "created"}
_UNITS = {"kg", "lb", "lbs", "m3", "l", "km", "min", "mins", "minutes", "s", "sec", "seconds"}
_UNITS |= {"eur", "usd", "gbp", "deg", "wgs", "84"}
_PARTLY_KNOWN = ("lat", "lon", "weight", "volume", "phone", "postcode", "address", "price")
_PARSERS: dict[str, Callable[[str], object]] = {
    "number": numbers.figure,
    "duration": lambda text: numbers.duration(text, ".", ""),
    "time": lambda text: times.moment(text, "minutes"),
    "date": lambda text: times.moment(text).date,
    "window": lambda text: times.spans(text) or True,
    "coordinate": lambda text: (numbers.coordinate(text),),
    "pair": numbers.coordinate_pair,
    "role": lambda text: ROLES.get("".join(words_of(text))),
}
_KIND_WORDS = {
    "bids": {"bid", "bids", "bidder", "bundle"},
    "vans": {"van", "vans", "vehicle", "vehicles", "fleet", "registration"},
    "drivers": {"drivers", "driver", "couriers", "home", "willingness"},
    "orders": {"order", "orders", "deliveries", "recipient", "customer", "tasks"},
}


def guess(sheet: Sheet, kind: str | None = None, header_row: int | None = None) -> Choices:
    header_row = _header_row(sheet) if header_row is None else header_row
    headers = sheet.rows[header_row - 1] if header_row else [""] * sheet.width
    kind = kind or _kind(sheet.name, headers)
    samples = [sample(sheet, header_row, column) for column in range(sheet.width)]
    columns = _by_header(kind, headers, samples)
    if kind != "bids":
        _by_value(kind, columns, headers, samples)
    return Choices(kind, header_row, tuple(columns))


def titles(sheet: Sheet, header_row: int) -> list[str]:
    headers = sheet.rows[header_row - 1] if header_row else [""] * sheet.width
    return [
        " ".join(h.split())[:100] or f"Column {column_letter(n)}" for n, h in enumerate(headers)
    ]


def sample(sheet: Sheet, header_row: int, column: int) -> list[str]:
    cells = (row[column] for row in islice(sheet.rows, header_row, header_row + 2000))
    return list(islice(filter(None, cells), 40))


def _header_row(sheet: Sheet) -> int:
    top = [(n, row) for n, row in enumerate(sheet.rows[:40], 1) if any(row)]
    if not top:
        return 0
    widest = max(sum(map(bool, row)) for _, row in top)
    wide = [(n, row) for n, row in top if sum(map(bool, row)) * 2 > widest]
    wordy = [(n, row) for n, row in top if not any(map(_is_value, row))]
    number, best = max(wordy, key=lambda entry: known_headers(entry[1]), default=(0, []))
    if known_headers(best) >= 2:
        return number
    number, first = wide[0]
    if (number, first) not in wordy:
        return 0
    has_digits = [any(re.search(r"\d", cell) for cell in row) for _, row in wide[:2]]
    return number if known_headers(first) or has_digits == [False, True] else 0


def _is_value(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?\d+[.,:]\d[-\d.,: ]*", cell))


def _kind(name: str, headers: list[str]) -> str:
    words = {word for header in headers for word in words_of(header)}
    found = {kind: set(_by_header(kind, headers, [[]] * len(headers))) for kind in FIELDS}

    def fitness(kind: str) -> float:
        needed = {"driver", "price"} <= found[kind] and found[kind] & {"bundle", "orders"}
        if kind == "bids" and not needed:
            return -1
        named = _KIND_WORDS[kind].intersection(words_of(name))
        return len(found[kind] - {UNUSED}) + bool(_KIND_WORDS[kind] & words) + 1.5 * bool(named)

    return max(FIELDS, key=fitness)


def _spellings(header: str) -> Iterator[str]:
    """The whole header, then with less and less of what surrounds its meaning."""
    yield "".join(words_of(header))
    words = [*words_of(re.sub(r"[(\[].*", "", header[:100]))]
    if _FOREIGN.intersection(words_of(header)):
        return
    yield "".join(words)
    if words and (words[-1] in _UNITS or re.fullmatch(r"(load|capacity)\d+", "".join(words))):
        words = words[:-1] or [words[0].rstrip("0123456789")]
        yield "".join(words)
    while len(words) > 1 and words[0] in _OWNERS:
        words = words[1:]
        yield "".join(words)


def _by_header(kind: str, headers: list[str], samples: list[list[str]]) -> list[str]:
    fields, known = FIELDS[kind], meanings(kind)
    claims = []
    for column, header in enumerate(headers):
        ranked = [
            (looseness, rank, key)
            for looseness, spelling in enumerate(_spellings(header))
            for rank, key in known.get(spelling, ())
        ]
        for looseness, rank, key in ranked or _partial(kind, header):
            if any(samples) and not samples[column] and fields[key].holds == "number":
                continue  # an empty column would add a dimension to every load
            if _fits(fields[key].holds, samples[column], 0.01 if looseness < 9 else 0.8):
                claims.append((not samples[column], looseness, rank, column, key))
    columns = [UNUSED] * len(headers)
    for *_, column, key in sorted(claims):
        if columns[column] == UNUSED and (fields[key].many or key not in columns):
            columns[column] = key
    for n, (header, cells) in enumerate(zip(headers, samples, strict=True)):
        sure = [key for _, key in known.get("".join(words_of(header)), ()) if key not in columns]
        if (
            columns[n] == UNUSED
            and cells
            and sure
            and fields[sure[0]].holds in ("number", "coordinate")
        ):
            columns[n] = sure[0]  # not one cell fits, and the dispatcher should hear of it
    return columns


def _partial(kind: str, header: str) -> list[tuple[int, int, str]]:
    words = words_of(header)
    if _FOREIGN.intersection(words) or {"pickup", "sender", "end", "2", "3"}.intersection(words):
        return []
    claims = [claim for word in words for claim in meanings(kind).get(word, ())]
    return [(9, rank, key) for rank, key in claims if key in _PARTLY_KNOWN and rank < 3]


def _fits(holds: str, cells: list[str], share: float) -> bool:
    def parses(cell: str) -> bool:
        try:
            return bool(_PARSERS[holds](cell))
        except ValueError:
            return False

    return holds not in _PARSERS or sum(map(parses, cells)) >= share * len(cells)


def _mostly(pattern: str, cells: list[str]) -> bool:
    return bool(cells) and sum(bool(re.fullmatch(pattern, c[:200])) for c in cells) >= 0.7 * len(
        cells
    )


_DEGREES = r"[-+]?\d{1,3}[.,]\d{3,}"
_STREET = r"(?s)(?=.*[^\W\d]{3})(?=.*\d)(?=.* )[^@]*"
_TIME = r"(?i)(.* )?\d\d?:\d\d(:\d\d)?( ?[ap]m)?"


def _by_value(kind: str, columns: list[str], headers: list[str], samples: list[list[str]]) -> None:
    """Fills in, from what the cells look like, what the headers left unsaid."""

    def free(pattern: str, among: set[str] | None = None) -> list[int]:
        names = ["".join(words_of(header)) for header in headers]
        return [
            n
            for n, key in enumerate(columns)
            if key == UNUSED
            and _mostly(pattern, samples[n])
            and not _FOREIGN.intersection(words_of(headers[n]))
            and (among is None or names[n] in among)
        ]

    def give(key: str, candidates: list[int]) -> None:
        if candidates and key not in columns and key in FIELDS[kind]:
            columns[candidates[0]] = key

    pair = rf"\(?{_DEGREES} ?[,; ] ?{_DEGREES}\)?"
    if "address" in columns and _mostly(pair, samples[columns.index("address")]):
        columns[columns.index("address")] = UNUSED
    if not {"lat", "lon", "position", "x"}.intersection(columns):
        give("position", free(pair))
        neighbours = [(a, b) for a, b in pairwise(free(_DEGREES)) if b == a + 1]
        if neighbours and "position" not in columns:
            columns[neighbours[0][0]], columns[neighbours[0][1]] = "lat", "lon"
    give("pickup_address", free(_STREET, {"from"}))
    give("address", free(_STREET, {"to", "destination", "dropoff", "delivery"}))
    give("id", free(r"#?[\w-]*\d[\w-]*", {"name"}))
    if known_headers(headers) < 2:
        give("window", [n for n in free(r".*:.*[-–].*") if _fits("window", samples[n], 0.7)])
        if len(clocks := free(_TIME)) == 2:
            give("from", clocks[:1])
            give("to", clocks[1:])
        give("address", free(_STREET))
        give("id", [n for n in free(r"#?[\w-]+") if n == 0 and _mostly(r".*\d.*", samples[0])])
        give("name", free(r"\D*[^\W\d]\D*"))
    _drop_stray_pickup_hours(columns)


def _drop_stray_pickup_hours(columns: list[str]) -> None:
    """A 'pickup time' means nothing where the rows name no place to pick up at."""
    if not {"pickup_address", "pickup_lat", "pickup_position", "pickup_x"}.intersection(columns):
        columns[:] = [UNUSED if key.startswith("pickup_") else key for key in columns]
