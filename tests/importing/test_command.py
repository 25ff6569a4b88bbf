import json

import openpyxl
import pytest

from cli.dispatch import run_command
from services.importing.dayfile import read_day


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """`run(sheet text, *flags)` gives the exit status, the day written, and the messages."""
    monkeypatch.chdir(tmp_path)

    def call(text, *flags):
        if text:
            (tmp_path / "sheet").write_text(text)
        status = run_command("import", ["sheet", *flags])
        out, err = capsys.readouterr()
        return status, out and json.loads(out), err

    return call


def test_every_skipped_row_is_reported(run):
    status, day, said = run("Address,Weight\nHigh St 1,2\nLow St 2,heavy\n,3\n")
    assert (status, len(day["orders"])) == (0, 1)
    assert "Row 3 skipped: Weight 'heavy' is not a number." in said and "Row 4 skipped" in said


def test_an_open_question_names_the_flag_that_answers_it(run):
    status, day, said = run("Address;Weight\nHigh St 1;1,250\n")
    assert (status, day) == (2, "") and "Row 2" in said and "--decimal comma for 1.25" in said
    assert run("", "--decimal", "comma")[1]["orders"][0]["load"] == [1.25]


def test_corrected_columns_are_remembered_for_the_layout(run):
    assert run("Wo,Wieviel\nMarkt,3\n")[0] == 2
    run("", "--column", "wo=address", "--column", "B=weight", "--remember")
    assert run("Wo,Wieviel\nHafen,4\n")[1]["orders"][0]["load"] == [4]


def test_vans_go_into_a_day_of_orders(run, tmp_path):
    run("Lat,Lon\n60.17,24.94\n", "--out", "day.json")
    run("Van,Lat,Lon\nRed,60.18,24.95\n", "--into", "day.json", "--out", "day.json")
    day = read_day(tmp_path / "day.json")
    assert (len(day.orders), len(day.vehicles), len(day.depots)) == (1, 1, 1)


def test_a_sheet_must_be_chosen_only_among_several_lists(run, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me: exported on 2 March"])
    for name, status in (("Monday", 0), ("Tuesday", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["Order", "Address"])
        sheet.append([name, "High St 1"])
        book.save(tmp_path / "sheet")
        assert run("")[0] == status
    assert run("", "--sheet", "tuesday")[1]["orders"][0]["id"] == "Tuesday"
