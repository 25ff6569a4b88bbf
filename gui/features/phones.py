"""The Phones panel, and links for whatever is selected."""

from PySide6.QtWidgets import QMenu

from gui.panels.phones import PhonesPanel
from gui.phone_line import PhoneLine
from gui.window import Window
from model.portal_state import Role
from model.units import counted
from services.portal.links import Subject, waiting_drivers


def install(window: Window) -> None:
    desk, line = window.desk, PhoneLine(window.desk)
    panel = PhonesPanel(window, line)
    window.add_panel("phones", "Phones", panel, shown=False, shortcut="Ctrl+9")
    window.closing.connect(line.stop)

    def give_link() -> None:
        role, subjects = _selected(window)
        window.show_panel("phones", focus=False)
        panel.give(role, subjects)

    show = window.add_action(
        "Live",
        "&Phones",
        lambda: window.show_panel("phones"),
        name="phones",
        group="phones",
        icon="phone",
        toolbar="Phones",
        tip="Let drivers and customers in from their phones",
    )
    link = window.add_action(
        "Live",
        "Phone lin&k…",
        give_link,
        name="phone_link",
        group="phones",
        tip="A link for the selected vehicle or driver, or for the selected orders' customers",
        enabled=lambda: line.server and _selected(window)[1],
    )

    def extend(menu: QMenu, subject: str) -> None:
        if line.server and subject != "bundle":
            menu.addAction(link)

    def count_waiting() -> None:
        waiting = len(waiting_drivers(desk.open_day.state)) if desk.open_day else 0
        if waiting > (show.data() or 0):
            window.say(f"Phones: {counted(waiting, 'driver')} waiting to be admitted")
        if waiting != show.data():
            show.setData(waiting)
            show.setIconText(f"Phones ({waiting})" if waiting else "Phones")

    window.context_menu.connect(extend)
    line.changed.connect(window.update_actions)
    desk.changed.connect(count_waiting)


def _selected(window: Window) -> tuple[Role, list[Subject]]:
    chosen = window.desk.selection
    if bid := window.desk.day.bid.get(chosen.bid or ""):
        return "driver", [(bid.driver, 0)]
    if (carrier := chosen.carrier) and carrier.kind != "taxi":
        return "van" if carrier.kind == "vehicle" else "driver", [(carrier.id, carrier.unit)]
    return "customer", [(name, 0) for name in chosen.orders]
