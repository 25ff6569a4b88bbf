"""Money, distances and times, written the way the settings ask."""

import html
import math

from gui.settings import Preferences
from model import units

KM_PER_MILE = 1.609344
NOTHING = "–"

preferences = Preferences()


def use(chosen: Preferences) -> None:
    global preferences
    preferences = chosen


def money(amount: float | None, signed: bool = False) -> str:
    if amount is None or not math.isfinite(amount):
        return NOTHING
    sign = "−" if round(amount, 2) < 0 else "+" * signed
    symbol, figure = preferences.currency, f"{abs(amount):,.2f}"
    return f"{sign}{figure} {symbol}" if symbol.isalpha() else f"{sign}{symbol}{figure}"


def distance_unit() -> str:
    return "mi" if preferences.miles else "km"


def km_per_unit() -> float:
    return KM_PER_MILE if preferences.miles else 1.0


def distance(km: float) -> str:
    return f"{km / km_per_unit():,.1f} {distance_unit()}" if math.isfinite(km) else NOTHING


def clock(minute: float | None) -> str:
    if minute is None or not math.isfinite(minute):
        return NOTHING
    if not preferences.twelve_hours:
        return units.clock(minute)
    days, rest = divmod(round(minute), 1440)
    text = f"{(rest // 60 - 1) % 12 + 1}:{rest % 60:02} {'am' if rest < 720 else 'pm'}"
    return text + (f" +{days}" if days else "")


def window(span: units.Window) -> str:
    opens, closes = span
    if closes is None:
        return f"from {clock(opens)}" if opens else "any time"
    return f"by {clock(closes)}" if opens is None else f"{clock(opens)}–{clock(closes)}"


def duration(minutes: float) -> str:
    if not math.isfinite(minutes):
        return NOTHING
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02} min" if hours else f"{rest} min"


def load(figures: tuple[float, ...]) -> str:
    return " / ".join(f"{round(figure, 2):g}" for figure in figures) or NOTHING


def tooltip(*lines: str) -> str:
    """Users' text made safe for a tooltip, with the first of several lines in bold."""
    safe = [html.escape(line) for line in lines if line]
    if len(safe) > 1:
        safe[0] = f"<b>{safe[0]}</b>"
    wrap = "normal" if any(len(line) > 80 for line in safe) else "pre"
    return f"<p style='white-space:{wrap}'>{'<br>'.join(safe)}</p>" if safe else ""
