"""Units, currency, clock and theme."""

from typing import Any

from gui import formats
from gui.dialogs import fields
from gui.dialogs.fields import Choice
from gui.dialogs.form import Form
from gui.settings import Preferences
from gui.window import Window
from model.errors import BadInput

_THEMES = (("system", "Follow the system"), ("light", "Light"), ("dark", "Dark"))


class SettingsForm(Form):
    def __init__(self, window: Window) -> None:
        note = "These change how figures are shown and typed. No amount is exchanged."
        super().__init__(window, "Settings", note)
        now = formats.preferences
        self.add("miles", "Distances", Choice(now.miles, ((False, "Kilometres"), (True, "Miles"))))
        self.add("currency", "Currency", fields.text(now.currency, "€, $, £, kr, CHF"))
        clocks = (False, "24 hours: 14:30"), (True, "12 hours: 2:30 pm")
        self.add("twelve_hours", "Clock", Choice(now.twelve_hours, clocks))
        self.add("theme", "Colours", Choice(now.theme, _THEMES))

    def save(self, values: dict[str, Any]) -> bool:
        preferences = Preferences(**values)
        if len(preferences.currency) > 5 or set(preferences.currency) & set("<>&"):
            raise BadInput("Currency: give a sign or a short code, such as $ or CHF.")
        preferences.save()
        self.main.use_preferences(preferences)
        return True
