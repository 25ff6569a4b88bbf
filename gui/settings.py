"""What the window remembers from one start to the next."""

from dataclasses import asdict, dataclass, fields
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

from services.folders import data_folder

Value = TypeVar("Value")


def _file() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recall(key: str, default: Value) -> Value:
    """The remembered value, of the default's type: text, number, flag, list or QByteArray."""
    value: Any = _file().value(key, default, type(default))
    return default if value is None else value


def remember(key: str, value: object) -> None:
    _file().setValue(key, value)


@dataclass(frozen=True)
class Preferences:
    miles: bool = False
    currency: str = "€"
    twelve_hours: bool = False
    theme: str = "system"  # or 'light' or 'dark'

    @classmethod
    def load(cls) -> "Preferences":
        saved: dict[str, Any] = {f.name: recall(f"desk/{f.name}", f.default) for f in fields(cls)}
        return cls(**saved)

    def save(self) -> None:
        for key, value in asdict(self).items():
            remember(f"desk/{key}", value)
