"""A sheet reads the same however it was saved or typed."""

import datetime as dt
import io
import zipfile

import openpyxl
import pytest

from model.errors import BadInput

CLEAN = (
    "Order,Name,Latitude,Longitude,Weight,From,To\n"
    "007,Café Müller,60.17,24.94,1.5,09:00,11:00\n"
    "7,Åsa,60.18,24.95,12,13:30,15:00\n"
)
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("cp1252", "mac-roman", "cp850")},
    "one stray byte": CLEAN.encode().replace("Å".encode(), b"\xc5"),
    "padding with NUL": CLEAN.replace("Åsa", "Åsa\0"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "decimal commas": SEMICOLONS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " , "),
    "titles": "Deliveries, Monday\nPrinted 08:00\n\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n,,,,,,\n\n"),
    "a total": CLEAN + "Total,,,,13.5,,\n",
    "header case": CLEAN.replace("Order,Name,Latitude", "ORDER_ID,name,dropoff_lat"),
    "guarded ids": CLEAN.replace("007", '="007"').replace("\n7,", "\n7.0,"),
    "units": CLEAN.replace("1.5", "1500 g").replace(",12,", ",12 kg,"),
    "full-width digits": CLEAN.replace("1.5", "１．５"),
    "degrees": CLEAN.replace("60.17", "60.17° N"),
}


def workbook(rows, formats=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, style in formats:
        book.active[cell].number_format = style
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_like_the_clean_file(read, form):
    clean = read(CLEAN)[1]
    assert [(o.id, o.load) for o in clean.orders] == [("007", (1.5,)), ("7", (12,))]
    assert read(FORMS[form])[1] == clean


@pytest.mark.parametrize(
    ("name", "page"), [("Łukasz Wałęsa", "cp1250"), ("Мария Иванова", "cp1251")]
)
def test_a_guessed_code_page_is_told_with_an_example(read, name, page):
    reading, day = read(f"Name,Address\n{name},Long Street 1\n".encode(page))
    assert day.orders[0].name == name
    assert page in reading.remarks[0]


def test_excel_cells_read_like_text(read):
    rows = [
        CLEAN.splitlines()[0].split(","),
        [7, "Café Müller", 60.17, 24.94, 1.5, dt.time(9), dt.timedelta(hours=11)],
        [7, "Åsa", 60.18, 24.95, 12, 0.5625, dt.datetime(2026, 3, 2, 15)],
    ]
    assert read(workbook(rows, [("A2", "000")]))[1] == read(CLEAN)[1]


def test_an_open_document_sheet_is_read(read):
    cells = "<table:table-cell office:value-type='string'><text:p>{}</text:p></table:table-cell>"
    rows = (map(cells.format, line.split(",")) for line in CLEAN.splitlines())
    table = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<a><table:table table:name='a'>{table}</table:table></a>")
    assert read(saved.getvalue())[1] == read(CLEAN)[1]


@pytest.mark.parametrize(
    ("opens", "closes", "window"),
    [
        ("9:00 AM", "1 pm", (540, 780)),
        ("8h", "10h30", (480, 630)),
        ("9.30", "17.00", (570, 1020)),
        ("9", "17", (540, 1020)),
        ("0900", "1730", (540, 1050)),
        ("480", "1080", (480, 1080)),
        ("23:00", "01:00", (1380, 1500)),
        ("14:00", "", (840, None)),
        ("", "noon", (None, 720)),
        ("2026-03-02T09:00:00+02:00", "2026-03-03T01:00:00+02:00", (540, 1500)),
        ("15/02/2018 09:00", "2/15/2018 10:00", (540, 600)),
        ("2 Mar 2026 09:00", "Mar 2 2026 10:00", (540, 600)),
        ("46083.375", "46083.5", (540, 720)),
    ],
)
def test_spellings_of_times(read, opens, closes, window):
    day = read(f"Address,From,To\nHigh St 1,{opens},{closes}\n")[1]
    assert day.orders[0].door.window == window


@pytest.mark.parametrize(
    ("cell", "windows"),
    [
        ("1pm-3pm", [(780, 900)]),
        ("1-3pm", [(780, 900)]),
        ("09:00–11:00", [(540, 660)]),
        ("before 12:00", [(None, 720)]),
        ("14:00-", [(840, None)]),
        ("9-11, 14-16", [(540, 660), (840, 960)]),
        ("2024-01-16 09:00 - 2024-01-16 18:00", [(540, 1080)]),
    ],
)
def test_windows_in_one_cell(read, cell, windows):
    day = read(f"Address;Time windows\nHigh St 1;{cell}\n")[1]
    assert [visit.window for visit in day.orders[0].dropoff] == windows


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Time window from,Time window to,Duration,Load #1,Address", "9:00,10:00,5,2,High St 1"),
        (
            "Earliest Time,Latest Time,Time at stop,Quantity,Address Line 1",
            "9am,10am,0:05,2,High St 1",
        ),
        (
            "completeAfter,completeBefore,Service (s),weight_kg,Address_Line1",
            "9:00,10:00,300,2,High St 1",
        ),
    ],
)
def test_other_products_headers(read, headers, cells):
    (order,) = read(f"{headers}\n{cells}\n")[1].orders
    assert (order.load, order.door.window, order.door.service) == ((2,), (540, 600), 5)
    assert order.door.place == "High St 1"


def test_a_sheet_without_headers_is_read_by_its_values(read):
    day = read('Ace,"1 High St, Leeds",53.8012,-1.5491\nBee,"2 Low St, Leeds",53.8100,-1.5500\n')[1]
    assert [order.name for order in day.orders] == ["Ace", "Bee"]
    assert (day.places[0].address, day.places[0].lat) == ("1 High St, Leeds", 53.8012)


def test_a_lone_column_of_addresses_keeps_its_commas(read):
    assert read("Address\nHigh St 1, Leeds\n")[1].places[0].address == "High St 1, Leeds"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "is a PDF"),
        (b"PK\x03\x04 cut short", "is damaged"),
        (bytes(range(256)), "not a text file"),
        ('Name,Address\n"Ace,High St 1\nBee,Low St 2\n', "row 2: a quotation mark"),
        ("Address\n" + "x\n" * 200_000, "more rows than the limit"),
        ("a," * 300, "more columns than the limit"),
    ],
    ids=range(7),
)
def test_what_is_no_sheet_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(BadInput, match=cause):
        read(content)


def test_a_workbook_with_a_far_off_cell_is_refused_before_it_is_laid_out(read):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(saved := io.BytesIO())
    with pytest.raises(BadInput, match="than the limit"):
        read(saved.getvalue())


def test_a_workbook_that_unpacks_too_large_is_refused(read, monkeypatch):
    monkeypatch.setattr("services.importing.sheets.workbook.UNPACKED_WORKBOOK_BYTES", 1000)
    with pytest.raises(BadInput, match="unpacked"):
        read(workbook([["Address"], ["High St 1"]]))
