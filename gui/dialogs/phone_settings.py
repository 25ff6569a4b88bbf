"""Where phones find this computer."""

import re
from typing import Any

from gui import settings
from gui.dialogs import fields
from gui.dialogs.form import Form
from gui.phone_line import DEFAULT_PORT, network_addresses
from gui.window import Window
from model.errors import BadInput

_NOTE = (
    "Give a public address only if a reverse proxy passes it on to this computer. Links then use "
    "it, and work away from the shop. The manual (F1) shows how."
)


def _web_address(typed: str) -> str:
    if typed and not re.fullmatch(r"https?://[^\s/?#]{1,200}(/[^\s?#]{0,200})?", typed):
        raise BadInput("give one that begins with https://")
    return typed.rstrip("/")


class PhoneSettings(Form):
    def __init__(self, window: Window) -> None:
        super().__init__(window, "Phone settings", _NOTE)
        port = fields.Number(least=1024, most=65535, whole=True)
        networks = [("", "The first found"), *((ip, ip) for ip in network_addresses())]
        public, hint = settings.recall("phones/public", ""), "https://deliveries.example.com"
        self.add("port", "Port", port(settings.recall("phones/port", DEFAULT_PORT)))
        self.add(
            "network", "Network", fields.Choice(settings.recall("phones/network", ""), networks)
        )
        self.add("public", "Public address", fields.Typed(public, public, _web_address, hint))

    def save(self, values: dict[str, Any]) -> bool:
        for key, value in values.items():
            settings.remember(f"phones/{key}", value)
        return True
