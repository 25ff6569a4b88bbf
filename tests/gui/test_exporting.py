import shutil
import subprocess

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QFileDialog, QLineEdit

from model.events.desk import PlanAdopted
from model.plan import Plan
from tests.builders import day_with, order

NAMES = [f"parcel{number}" for number in range(60)]


@pytest.fixture
def export(open_window, settle, tmp_path):
    orders = [replace(order(name, place="a"), name="<i>Zoë</i>") for name in NAMES]
    day = day_with({"a": (1, 1)}, orders, taxi_cost=1)
    window = open_window(day, PlanAdopted(Plan(cost=60, taxi=tuple(NAMES))))

    def through_the_menu(form):
        window.named_actions[f"export_{form}"].trigger()
        dialog = window.findChild(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / form))
        dialog.accept()
        settle(window)
        return next(tmp_path.glob(f"{form}.*"))

    return through_the_menu


def test_the_file_gets_its_ending(export):
    assert export("csv").name == "csv.csv"


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="reading a PDF needs poppler")
def test_a_long_manifest_repeats_its_header_and_keeps_markup_as_text(export):
    text = subprocess.check_output(["pdftotext", export("manifests"), "-"], encoding="utf-8")
    assert text.count("<i>Zoë</i>") == len(NAMES)
    assert text.count("Where and who") == text.count("\f") > 1
