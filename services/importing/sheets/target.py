"""Whether a sheet belongs in the open day or in a new one."""

from model.day import Day
from services.importing.sheets.choices import Choices


def suits_new_day(choices: Choices, day: Day) -> bool:
    """Real orders have no place in the invented town, nor on a plane."""
    real = "x" not in choices.columns
    invented = day.travel.map.startswith("example:") or not day.travel.on_earth
    return choices.kind == "orders" and real and invented and bool(day.places)
