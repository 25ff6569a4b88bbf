"""Starts and stops the phones' server for the open day."""

import importlib
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from gui import formats, settings
from gui.desk import Desk
from model.errors import WaysideError

if TYPE_CHECKING:
    from services.portal.gateway import Gateway
    from services.portal.server import PortalServer

DEFAULT_PORT = 8750


def network_addresses() -> list[str]:
    """This computer's addresses on the networks it is joined to, Wi-Fi and cable first."""
    from PySide6.QtNetwork import QNetworkInterface

    kinds = QNetworkInterface.InterfaceType
    cards = sorted(
        QNetworkInterface.allInterfaces(),
        key=lambda card: (card.type() != kinds.Wifi, card.type() != kinds.Ethernet),
    )
    running = (c for c in cards if c.flags() & QNetworkInterface.InterfaceFlag.IsRunning)
    found = (entry.ip() for card in running for entry in card.addressEntries())
    usable = (ip for ip in found if not (ip.isLoopback() or ip.isLinkLocal()))
    return [ip.toString() for ip in usable if ":" not in ip.toString()]


class PhoneLine(QObject):
    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self.server: PortalServer | None = None
        self.address = ""  # what links begin with, while it runs
        self.shared = False  # never remembered: each sitting starts on this computer alone
        self._gateway: Gateway | None = None
        desk.leaving.connect(self.stop)
        desk.changed.connect(self._follow_settings)

    def start(self) -> None:
        self.desk.jobs.start(
            "Starting the phone page",
            lambda task: importlib.import_module("services.portal.web"),  # slow the first time
            lambda module: self._serve(),
            key="phones",
        )

    def stop(self) -> None:
        self.desk.jobs.cancel("phones")
        if self.server:
            self.server.stop()
            self.server, self._gateway, self.address = None, None, ""
            self.changed.emit()

    def restart(self) -> None:
        """Takes up changed settings, if it is running."""
        if self.server:
            self.stop()
            self.start()

    def _serve(self) -> None:
        from services.portal.gateway import Gateway
        from services.portal.links import links_for
        from services.portal.server import LOOPBACK, PortalServer
        from services.portal.web import create_app

        if self.server or not (day := self.desk.open_day):
            return
        gateway, port = Gateway(day), settings.recall("phones/port", DEFAULT_PORT)
        try:
            host = self._network_address() if self.shared else LOOPBACK
            links_for(day, "join")
            self.server = PortalServer(create_app(gateway), port, host)
        except WaysideError as error:
            self.desk.refused.emit(str(error))
            return
        local = f"http://{host}:{self.server.port}"
        gateway.address = self.address = settings.recall("phones/public", "") or local
        self._gateway = gateway
        self._follow_settings()
        self.changed.emit()

    def _network_address(self) -> str:
        addresses, chosen = network_addresses(), settings.recall("phones/network", "")
        if not addresses:
            raise WaysideError("This computer is on no network. Join the shop's Wi-Fi first.")
        return chosen if chosen in addresses else addresses[0]

    def _follow_settings(self) -> None:
        if self._gateway:
            from services.portal.gateway import Manner

            chosen = formats.preferences
            self._gateway.manner = Manner(chosen.currency, chosen.twelve_hours, chosen.miles)
