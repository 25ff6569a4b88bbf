"""The positions that the dispatcher has settled, remembered from day to day."""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

from model.errors import WaysideError
from services.folders import data_folder
from services.travel.addresses.spelling import key_of, words_of
from services.travel.maps.atlas import Point


def book_key(address: str) -> str:
    """Numbers stay apart, so that '1/23' is not '12/3'."""
    return "".join(
        f" {word} " if word.isdecimal() else key_of([word]) for word in words_of(address)
    )


@contextmanager
def _book() -> Iterator[sqlite3.Connection]:
    path = data_folder() / "addresses.sqlite"
    try:
        with closing(sqlite3.connect(path)) as book, book:
            book.execute(
                "create table if not exists addresses (address text primary key, lat, lon)"
            )
            yield book
    except sqlite3.Error as error:
        raise WaysideError(f"The remembered addresses in {path} cannot be used: {error}") from error


def remembered() -> dict[str, Point]:
    """By `book_key`."""
    with _book() as book:
        rows = book.execute("select address, lat, lon from addresses order by rowid")
        return {book_key(address): (lat, lon) for address, lat, lon in rows}


def remember(positions: Mapping[str, Point]) -> None:
    """Addresses are kept as they were written, and the latest word on one counts."""
    rows = [(address, *point) for address, point in positions.items() if book_key(address)]
    with _book() as book:
        book.executemany("replace into addresses values (?, ?, ?)", rows)
