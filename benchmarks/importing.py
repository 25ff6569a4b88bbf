"""Imports 50,000 orders from CSV and XLSX, against merely parsing the same file."""

import argparse
import csv
import random
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import openpyxl
from python_calamine import CalamineWorkbook

from model.day import empty_day
from services.importing.dayfile import to_json
from services.importing.sheets.columns import guess
from services.importing.sheets.files import read_sheets
from services.importing.sheets.reading import read_rows

HEADERS = "Order,Name,Address,Latitude,Longitude,Weight,From,To,Service minutes,Door code"


def orders(count: int) -> list[list[object]]:
    """Every order at a door of its own, which is the most work."""
    dice = random.Random(0)
    rows: list[list[object]] = [[*HEADERS.split(",")]]
    for n in range(count):
        hour, weight = dice.randint(8, 18), round(dice.uniform(0.1, 30), 2)
        position = [round(middle + dice.gauss(0, 0.05), 6) for middle in (60.2, 24.9)]
        door = [f"{n:06}", f"Customer {n}", f"Street {n // 40} no. {n % 40}", *position]
        rows.append([*door, weight, f"{hour}:00", f"{hour + 2}:30", 4, dice.randint(1000, 9999)])
    return rows


def save(rows: list[list[object]], folder: Path) -> tuple[Path, Path]:
    text, workbook = folder / "orders.csv", folder / "orders.xlsx"
    with text.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(workbook)
    return text, workbook


def parse_only(path: Path) -> object:
    if path.suffix == ".csv":
        return [*csv.reader(path.read_text().splitlines())]
    return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


def import_all(path: Path, count: int) -> None:
    sheet = read_sheets(path)[0]
    day = read_rows(sheet, guess(sheet), empty_day()).applied_to(empty_day())
    assert len(day.orders) == count
    to_json(day)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=50_000)
    count = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as folder:
        for path in save(orders(count), Path(folder)):
            bare, full = (
                seconds(partial(parse_only, path)),
                seconds(partial(import_all, path, count)),
            )
            print(f"{path.name}: {full / bare:.1f} x parsing ({full:.2f} s against {bare:.2f} s)")


if __name__ == "__main__":
    main()
