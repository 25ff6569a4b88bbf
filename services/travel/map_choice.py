"""The map and servers that the user has chosen, which carry over from day to day."""

from pathlib import Path

import msgspec

from model.day import Day, Travel
from model.errors import WaysideError
from services.folders import data_folder
from services.travel.keeping import keep_file


class MapChoice(msgspec.Struct, frozen=True):
    """Everything online is off until it is switched on. An address stays while it is off."""

    travel: Travel = Travel("earth")
    tiles_on: bool = False
    tiles_url: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    tiles_credit: str = "© OpenStreetMap contributors"
    geocoder_on: bool = False
    geocoder_url: str = ""

    @property
    def geocoder(self) -> str:
        """The address to ask, or nothing while it is off."""
        return self.geocoder_url if self.geocoder_on else ""


def _file() -> Path:
    return data_folder() / "map.json"


def map_choice() -> MapChoice:
    try:
        return msgspec.json.decode(_file().read_bytes(), type=MapChoice)
    except (OSError, msgspec.DecodeError):
        return MapChoice()


def keep_map_choice(choice: MapChoice) -> None:
    try:
        keep_file(_file(), msgspec.json.encode(choice))
    except OSError as error:
        raise WaysideError(f"The map settings cannot be saved: {error.strerror}") from error


def new_day() -> Day:
    """An empty day on the chosen map."""
    return Day("day/1", map_choice().travel, ())
