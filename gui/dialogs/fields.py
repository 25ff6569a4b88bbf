"""The editors that forms are made of. Each is given a value, and gives one back or BadInput."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from gui import formats
from gui.widgets import column, label, row
from model.errors import BadInput
from model.units import LARGEST, Window

_TIME = re.compile(r"(\d{1,2})(?:[:.h]?(\d\d))?\s*(?:([ap])\.?m?\.?)?\s*(?:\+(\d))?")


def read_number(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise BadInput(f"write '{text}' as {text.replace(',', '')} or {text.replace(',', '.')}")
    if not re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)", text):
        raise BadInput(f"'{text}' is not a number" if text else "give a number")
    return float(text.replace(",", "."))


def read_time(text: str) -> float:
    """Takes 9, 930, 9:30, 9.30 pm, and 01:00 +1 for the day after."""
    if found := _TIME.fullmatch(text.casefold()):
        hour, minute, half, days = int(found[1]), int(found[2] or 0), found[3], int(found[4] or 0)
        if minute < 60 and (1 <= hour <= 12 if half else hour < 48):
            hour = hour % 12 + 12 * (half == "p") if half else hour
            return 1440.0 * days + 60 * hour + minute
    raise BadInput(f"'{text}' is not a time such as {formats.clock(870)}")


def figure(number: float) -> str:
    return f"{number:.6f}".rstrip("0").rstrip(".")


class Field(QWidget):
    def value(self) -> Any:
        raise NotImplementedError


class Typed(Field):
    """A line of text. Left untouched, it gives back the very value that it was given."""

    def __init__(
        self, value: Any, text: str, read: Callable[[str], Any], hint: str = "", unit: str = ""
    ) -> None:
        super().__init__()
        self._given, self._read = (value, text), read
        self.edit = QLineEdit(text, placeholderText=hint)
        self.setFocusProxy(self.edit)
        self.setLayout(row(self.edit, *([label(unit, "muted"), None] if unit else [])))
        if unit:
            self.edit.setFixedWidth(96)

    def value(self) -> Any:
        value, text = self._given
        return value if text and self.edit.text() == text else self._read(self.edit.text().strip())


def text(value: str, hint: str = "", required: bool = False) -> Typed:
    def read(typed: str) -> str:
        if required and not 0 < len(typed) <= 200:
            raise BadInput("give 1 to 200 letters or digits")
        return typed

    return Typed(value, value, read, hint)


def words(value: tuple[str, ...], hint: str) -> Typed:
    def read(typed: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(word.strip() for word in typed.split(",") if word.strip()))

    return Typed(value, ", ".join(value), read, hint)


@dataclass(frozen=True)
class Number:
    """A kind of figure. Calling it with a value makes its editor."""

    unit: str = " "
    blank: str = ""  # what an empty field means; it then gives None
    least: float = 0
    most: float = LARGEST
    whole: bool = False
    scale: float = 1  # the day's units in one of those shown

    def __call__(self, value: float | None) -> Typed:
        shown = "" if value is None else figure(value / self.scale)
        return Typed(value, shown, self.read, self.blank, self.unit)

    def read(self, typed: str) -> float | None:
        if not typed and self.blank:
            return None
        number = read_number(typed)
        if not self.least <= number <= self.most:
            limits = figure(self.least), figure(self.most)
            raise BadInput("give a number from {} to {}".format(*limits))
        if self.whole and not number.is_integer():
            raise BadInput("give a whole number")
        return int(number) if self.whole else number * self.scale


def money(per: str = "", blank: str = "") -> Number:
    return Number(f"{formats.preferences.currency} {per}", blank)


def money_per_distance(note: str = "") -> Number:
    unit = f"{formats.preferences.currency} per {formats.distance_unit()} {note}"
    return Number(unit, scale=1 / formats.km_per_unit())


def distance(blank: str = "") -> Number:
    return Number(formats.distance_unit(), blank, scale=formats.km_per_unit())


def load(value: tuple[float, ...], blank: str = "") -> Typed:
    def read(typed: str) -> tuple[float, ...]:
        parts = re.findall(r"[^\s/;]+", typed)
        if not (parts or blank) or len(parts) > 16:
            raise BadInput("give one figure, or up to 16 with / between them")
        return tuple(Number().read(part) or 0.0 for part in parts)

    unit = "or several: 3 / 12.5"
    return Typed(value, " / ".join(map(figure, value)), read, blank, unit)


def time(value: float | None, blank: str = "any time", unit: str = " ") -> Typed:
    shown = "" if value is None else formats.clock(value)
    return Typed(value, shown, lambda typed: read_time(typed) if typed else None, blank, unit)


class Span(Field):
    """A window. Either end may be left empty."""

    def __init__(self, value: Window, blank: str = "any time") -> None:
        super().__init__()
        self.opens, self.closes = (time(end, blank, unit="") for end in value)
        for end, name in ((self.opens, "From"), (self.closes, "To")):
            end.setFixedWidth(96)
            end.edit.setAccessibleName(name)
        self.setFocusProxy(self.opens)
        self.setLayout(row(self.opens, label("to", "muted"), self.closes, None))

    def value(self) -> Window:
        opens, closes = self.opens.value(), self.closes.value()
        if opens is not None and closes is not None and closes < opens:
            raise BadInput("it ends before it begins. For the day after, add +1 to the time")
        return opens, closes


class Flag(Field):
    def __init__(self, value: bool, caption: str) -> None:
        super().__init__()
        self.box = QCheckBox(caption)
        self.box.setChecked(value)
        self.setFocusProxy(self.box)
        self.setLayout(row(self.box))

    def value(self) -> bool:
        return self.box.isChecked()


class Choice(Field):
    def __init__(self, value: Any, options: Sequence[tuple[Any, str]]) -> None:
        super().__init__()
        self._values = [option for option, _ in options]
        self.box = QComboBox(minimumContentsLength=12)
        self.box.setSizeAdjustPolicy(
            self.box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.box.addItems([title for _, title in options])
        self.box.setCurrentIndex(self._values.index(value) if value in self._values else 0)
        self.setFocusProxy(self.box)
        self._parts = column(self.box)
        self.setLayout(self._parts)

    def add_below(self, widget: QWidget) -> None:
        self._parts.addWidget(widget)

    def value(self) -> Any:
        return self._values[self.box.currentIndex()]

    def follow(self, changed: Callable[[Any], object]) -> None:
        """Calls it with the value, now and at each change."""
        self.box.currentIndexChanged.connect(lambda _: changed(self.value()))
        changed(self.value())


class Ticks(Field):
    """Some of a list. With `unticked` None, ticking nothing stands for the usual ones."""

    def __init__(
        self,
        value: tuple[str, ...] | None,
        options: dict[str, str],
        unticked: tuple[()] | None = (),
    ) -> None:
        super().__init__()
        options = options | {name: name for name in value or () if name not in options}
        self._names, self._unticked = list(options), unticked if value != () else ()
        self.list = QListWidget()
        for name, title in options.items():
            ticked = Qt.CheckState.Checked if name in (value or ()) else Qt.CheckState.Unchecked
            QListWidgetItem(title, self.list).setCheckState(ticked)
        self.list.setFixedHeight(min(len(options), 4) * 22 + 4)
        self.setFocusProxy(self.list)
        self.setLayout(row(self.list))

    def value(self) -> tuple[str, ...] | None:
        states = (self.list.item(number).checkState() for number in range(len(self._names)))
        pairs = zip(self._names, states, strict=True)
        return tuple(n for n, state in pairs if state == Qt.CheckState.Checked) or self._unticked
