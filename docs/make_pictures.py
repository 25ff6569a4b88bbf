"""Clicks through the real window and saves the manual's pictures.

python -m docs.make_pictures [--out FOLDER] [--size 1366x768] [--theme light]
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PySide6.QtCore import QPoint
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from gui.app import start
from gui.replaying import Player
from gui.settings import Preferences
from tests.gui.driving import click, click_tab, dialog, planner_of

SHEET = """Order,Customer,Address,Latitude,Longitude,Parcels,From,To
2001,Corner Café,,{lat},{lon},2,09:00,12:00
2002,Cycle Shop,12 Rose Street,,,1,1pm,3pm
2003,Tea Rooms,,0,0,3,10:00,
2004,Frame Works,3 Elm Street,,,two,09:00,17:00
"""


class Tour:
    def __init__(self, out: Path, size: tuple[int, int], theme: str) -> None:
        self.out, self.window = out, start(None)
        self.window.resize(*size)
        self.window.use_preferences(Preferences(theme=theme))
        self.settle()

    def settle(self) -> None:
        calm = 0
        while calm < 25:
            QApplication.processEvents()
            time.sleep(0.02)
            calm = calm + 1 if self.window.jobs.idle else 0

    def picture(
        self, name: str, widget: QWidget | None = None, beside: QWidget | None = None
    ) -> None:
        self.settle()
        image = (widget or self.window).grab()
        if beside:
            with QPainter(image) as painter:
                corner = QPoint(image.width() - beside.width() - 20, 90)
                painter.drawPixmap(corner, beside.grab())
                painter.drawRect(beside.rect().translated(corner))
        image.save(str(self.out / f"{name}.png"))

    def importing(self, folder: Path) -> None:
        store = self.window.desk.day.places[0]
        sheet = folder / "orders.csv"
        sheet.write_text(SHEET.format(lat=store.lat + 0.004, lon=store.lon + 0.01), "utf-8")
        QFileDialog.getOpenFileName = lambda *_: (str(sheet), "")
        click(self.window.toolbar, "Import")
        wizard = dialog(self.window)
        for button in ("Choose a file…", "Next", "Next"):
            click(wizard, button)
            self.settle()
        self.picture("import", wizard)
        wizard.reject()

    def auction(self) -> None:
        window = self.window
        click(window.toolbar, "Offer")
        self.picture("offer", beside=dialog(window))
        click(dialog(window), "Offer")
        self.settle()
        click(window.panel("summary"), "Simulate")
        self.settle()
        planner_of(window, iterations=None, threads=None, seconds=6)
        click(window.toolbar, "Plan")
        self.picture("plan")
        click_tab(window, "Timeline")
        self.picture("timeline")

    def replay(self) -> None:
        click(self.window.toolbar, "Replay")
        self.settle()
        player = self.window.findChild(Player)
        player.play(False)
        player.seek(690)
        self.picture("replay")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(__file__).parent / "images")
    parser.add_argument("--size", default="1366x768")
    parser.add_argument("--theme", choices=("light", "dark"), default="light")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    width, height = map(int, args.size.split("x"))
    with tempfile.TemporaryDirectory() as home:
        os.environ["WAYSIDE_HOME"] = home
        app = QApplication([])
        tour = Tour(args.out, (width, height), args.theme)
        tour.picture("start")
        tour.importing(Path(home))
        tour.auction()
        tour.replay()
        tour.window.close()
        app.quit()


if __name__ == "__main__":
    main()
