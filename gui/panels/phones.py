"""The Phones panel: the store's QR code, who waits to be admitted, and every link given out."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QMenu, QPushButton, QWidget

from gui import theme
from gui.dialogs.phone_link import LinkDialog, qr_picture, save_as
from gui.dialogs.phone_settings import PhoneSettings
from gui.phone_line import PhoneLine
from gui.tables import Column, Table
from gui.widgets import button, column, holder, label, row
from gui.window import Window
from model.errors import WaysideError
from model.portal_state import Link, Role
from model.units import counted
from services.portal import links
from services.portal.handouts import holder_name, links_csv

_KINDS = {"join": "Joining", "driver": "Driver", "van": "Vehicle"}


def _kind(link: Link) -> str:
    return "Waiting" if link.status == "waiting" else _KINDS.get(link.role, link.role.title())


class PhonesPanel(QWidget):
    def __init__(self, window: Window, line: PhoneLine) -> None:
        super().__init__()
        self.main, self.line, self.desk = window, line, window.desk
        self._listed: object = None
        self._coded = ""
        self.status, self.advice = label(role="title"), label(role="muted", wrap=True)
        self.start = button("Start", line.start, "play", primary=True)
        self.stop = button("Stop", line.stop, "stop")
        self.share = QCheckBox("Share on this network")
        self.share.toggled.connect(self._share)
        self.options = button("Settings…", self._ask_settings)
        self._card = self._code_card()
        self._list = self._link_list()
        top = row(self.status, None, self.start, self.stop), row(self.share, None, self.options)
        layout = column(*top, self.advice, self._card, self._list, margin=12, spacing=8)
        layout.setStretchFactor(self._list, 1)
        self.setLayout(layout)
        line.changed.connect(self._show)
        self.desk.changed.connect(self._show)
        self._show()

    def give(self, role: Role, subjects: Iterable[links.Subject] = (links.NOBODY,)) -> None:
        """Makes the links that are missing. One is shown; several are selected in the list."""
        made = self._attempt(links.links_for, role, subjects) or []
        self.table.select_keys([link.token for link in made])
        self._enable()
        if len(made) == 1:
            self._open(made[0])

    def _code_card(self) -> QWidget:
        self.code = QLabel()
        self.code.setAccessibleName("The store's QR code")
        caption = label("Drivers scan this to join", "heading", wrap=True)
        larger = button("Show larger…", lambda: self.give("join"))
        return holder(row(self.code, column(None, caption, larger, None), margin=8), "card")

    def _link_list(self) -> QWidget:
        def colour(link: Link) -> str | None:
            return theme.colours().warning if link.status == "waiting" else None

        self.table = Table(
            [
                Column("Who", lambda link: holder_name(self.desk.day, link), 140),
                Column("Link", _kind, 76, colour=colour),
                Column("Phone", lambda link: link.phone, 70),
            ],
            key=lambda link: link.token,
            empty="Drivers who join, and the links you give out, are listed here.",
        )
        self.table.setAccessibleName("Links")
        self.table.picked.connect(self._enable)
        self.table.opened.connect(self._open)
        self.admit = button("Admit", self._admit, primary=True)
        self.revoke = button("Revoke", self._revoke)
        self.hand_out = button("Show…", self._hand_out)
        self.new = QPushButton("New link")
        self.new.setMenu(self._new_menu())
        top = row(label("Links", "heading"), None, self.new)
        return holder(column(top, self.table, row(self.admit, self.hand_out, self.revoke)))

    def _new_menu(self) -> QMenu:
        def fill() -> None:
            day, chosen = self.desk.day, self.desk.selection.orders
            plan_routes = self.desk.plan.routes if self.desk.plan else ()
            vans = [r.key for r in plan_routes] or [(v.id, 0) for v in day.vehicles]
            winners = [(bid.driver, 0) for bid in day.bids if bid.status == "accepted"]
            choices: list[tuple[str, Role, list[links.Subject]]] = [
                ("For every &vehicle", "van", vans),
                ("For every winning &driver", "driver", winners),
                ("For the &selected orders' customers", "customer", [(n, 0) for n in chosen]),
                ("For every &customer", "customer", [(name, 0) for name in day.order]),
                ("For the &web shop", "shop", [links.NOBODY]),
            ]
            menu.clear()
            for text, role, subjects in choices:
                action = menu.addAction(text, partial(self.give, role, subjects))
                action.setEnabled(bool(subjects))

        menu = QMenu(self)
        menu.aboutToShow.connect(fill)
        return menu

    def _show(self) -> None:
        running, day = bool(self.line.server), self.desk.open_day
        self.status.setText("Phones are on" if running else "Phones are off")
        self.advice.setText(self._advice())
        self.start.setVisible(not running)
        self.start.setEnabled(day is not None)
        self.stop.setVisible(running)
        state = day.state if day else self.desk.state
        grounds = state.portal.links, state.live.ended, self.line.address
        if grounds != self._listed:
            self._listed = grounds
            current = [k for k in state.portal.links.values() if links.in_force(state, k)]
            self.table.set_rows(sorted(current, key=lambda link: link.status != "waiting"))
            self._show_code(next((link for link in current if link.role == "join"), None))
            self._enable()
            if running and not (self._coded or state.live.ended):  # the store's code was revoked
                self._attempt(links.links_for, "join")

    def _advice(self) -> str:
        if self.desk.state.live.ended:
            return "The day has ended, and its links with it."
        if not self.line.server:
            return "Drivers bid and report, and customers follow their orders, with no app."
        if self.line.address.startswith("http://127."):
            return "Only this computer can open the links. Share to let phones in."
        return f"Phones find Wayside at {self.line.address}"

    def _show_code(self, link: Link | None) -> None:
        url = link.url(self.line.address) if link and self.line.server else ""
        self._card.setVisible(bool(url))
        if url and url != self._coded:
            self.code.setPixmap(qr_picture(url, 4, self))
        self._coded = url

    def _enable(self) -> None:
        chosen, waiting = self.table.selected_rows(), self._to_admit()
        self.admit.setText(f"Admit {len(waiting)}" if len(waiting) > 1 else "Admit")
        self.admit.setEnabled(bool(waiting))
        refusing = chosen and all(link.status == "waiting" for link in chosen)
        self.revoke.setText("Turn away" if refusing else "Revoke")
        self.revoke.setEnabled(bool(chosen))
        self.hand_out.setText("Save…" if len(chosen) > 1 else "Show…")
        self.hand_out.setToolTip(
            f"Save {counted(len(chosen), 'link')} as a sheet" * (len(chosen) > 1)
        )
        self.hand_out.setEnabled(bool(chosen and self.line.server))
        self.new.setEnabled(bool(self.line.server))

    def _to_admit(self) -> list[Link]:
        """The selected drivers who wait, or else all who do."""
        chosen = [link for link in self.table.selected_rows() if link.status == "waiting"]
        return chosen or [link for link in self.table.rows if link.status == "waiting"]

    def _admit(self) -> None:
        self._attempt(links.admit, [link.token for link in self._to_admit()])

    def _revoke(self) -> None:
        self._attempt(links.revoke, self.table.selected_keys())

    def _hand_out(self) -> None:
        chosen = self.table.selected_rows()
        if len(chosen) == 1:
            self._open(chosen[0])
        else:
            save_as(self, "Links.csv", links_csv(self.desk.day, chosen, self.line.address))

    def _open(self, link: Link) -> None:
        if self.line.server:
            dialog = LinkDialog(self, self.desk.day, link, self.line.address)
            dialog.setWindowModality(Qt.WindowModality.NonModal)
            self.line.changed.connect(dialog.close)
            dialog.show()

    def _share(self, shared: bool) -> None:
        self.line.shared = shared
        self.line.restart()

    def _ask_settings(self) -> None:
        dialog = PhoneSettings(self.main)
        dialog.accepted.connect(self.line.restart)
        dialog.show()

    def _attempt(self, change: Callable[..., Any], *details: object) -> Any:
        try:
            return change(self.desk.open_day, *details)
        except WaysideError as error:
            self.desk.refused.emit(str(error))
        finally:
            self._show()
