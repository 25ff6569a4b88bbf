"""Adding, changing and removing the things in a day; and the settings."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from gui.desk import Desk
from gui.dialogs.day_forms import TermsForm
from gui.dialogs.form import Form
from gui.dialogs.item_form import DriverForm, SiteForm
from gui.dialogs.order_form import OrderForm
from gui.dialogs.settings_form import SettingsForm
from gui.dialogs.vehicle_form import VehicleForm, new_vehicle
from gui.window import Window
from model.day import Day, Driver, Order, Site, Vehicle
from model.errors import BadInput
from model.units import counted
from services.dispatching.entries import Item, removal

ORDER = 3


def install(window: Window) -> None:
    _install_adding(window)
    desk, add = window.desk, partial(window.add_action, "Edit", group="selection", edits=True)
    edit = add(
        "&Edit…",
        lambda: _edit(window),
        name="edit",
        shortcut="F2",
        icon="edit",
        tip="Change the selected order, van, driver or depot",
        enabled=lambda: len(_subject(desk)[1]) == 1,
    )
    remove = add(
        "Re&move",
        lambda: _remove(window),
        name="remove",
        shortcut="Del",
        icon="remove",
        tip="Take what is selected out of the day",
        enabled=lambda: desk.selection.bid or desk.selection.bundle or _subject(desk)[1],
    )
    remove.setIconText("Remove")
    for signal in (desk.selection_changed, desk.changed):
        signal.connect(lambda: _retitle(desk, remove))
    window.context_menu.connect(partial(_fill_menu, window, [edit, remove]))
    window.map.double_clicked.connect(lambda event: edit.trigger())
    settings = window.add_action(
        "Edit",
        "&Settings…",
        lambda: SettingsForm(window).show(),
        name="settings",
        group="settings",
        shortcut="Ctrl+,",
        icon="settings",
    )
    settings.setMenuRole(QAction.MenuRole.PreferencesRole)


def _install_adding(window: Window) -> None:
    def add(name: str, text: str, icon: str, keys: str, form: Callable[[], Form]) -> None:
        action = window.add_action(
            "Day",
            f"Add {text}…",
            lambda: form().show(),
            name=f"add_{name}",
            group="add",
            shortcut=keys and f"Ctrl+Shift+{keys}",
            icon=icon,
            edits=True,
        )
        action.setIconText(f"Add {text.replace('&', '').split(' ', 1)[1]}")

    def vehicle(crowd: bool) -> Form:
        return VehicleForm(window, new_vehicle(window.desk.day, crowd))

    add("order", "an &order", "order", "O", lambda: OrderForm(window))
    add("van", "a &van", "van", "V", lambda: vehicle(crowd=False))
    add("crowd_driver", "a &crowd driver", "crowd", "", lambda: vehicle(crowd=True))
    add("driver", "a &bidding driver", "driver", "", lambda: DriverForm(window))
    add("depot", "a &depot", "depot", "D", lambda: SiteForm(window, "depots"))
    point = partial(SiteForm, window, "transfer_points")
    add("transfer_point", "a &transfer point", "transfer", "", point)
    window.add_action(
        "Day",
        "Co&sts and terms…",
        lambda: TermsForm(window).show(),
        name="terms",
        group="terms",
        icon="money",
        edits=True,
    )


def _subject(desk: Desk) -> tuple[str, Collection[str]]:
    """What Edit and Remove act on: one of the day's lists, and the ids selected in it.

    The orders of a selected carrier, bundle or bid are only along for the ride.
    """
    chosen, day = desk.selection, desk.day
    if chosen.site:
        key, name = chosen.site
    elif chosen.carrier:
        key, name = "vehicles" if chosen.carrier.kind == "vehicle" else "drivers", chosen.carrier.id
    else:
        return "orders", () if chosen.bid or chosen.bundle else chosen.orders
    return key, [item.id for item in getattr(day, key) if item.id == name]


def _item(day: Day, key: str, names: Collection[str]) -> Item:
    return next(item for item in getattr(day, key) if item.id in names)


def _named(day: Day, key: str, names: Collection[str]) -> str:
    noun = key[:-1].replace("_", " ")
    if len(names) > 1:
        return counted(len(names), noun)
    item = _item(day, key, names)
    if isinstance(item, Vehicle | Driver):
        alike = item.count if isinstance(item, Vehicle) else 1
        return f"all {alike} of " * (alike > 1) + (item.name or item.id)
    return f"{noun} {item.id}"


def _retitle(desk: Desk, remove: QAction) -> None:
    """Says what would go: selecting a van selects its orders too."""
    key, names = _subject(desk)
    what = f" {_named(desk.day, key, names)}" if names else ""
    remove.setText("Re&move" + what.replace("&", "&&"))


def _edit(window: Window) -> None:
    key, names = _subject(window.desk)
    item = _item(window.desk.day, key, names)
    match item:
        case Order():
            OrderForm(window, item).show()
        case Vehicle():
            VehicleForm(window, item).show()
        case Driver():
            DriverForm(window, item).show()
        case Site():
            SiteForm(window, key, item).show()


def _remove(window: Window) -> None:
    chosen = window.desk.selection
    if chosen.bid or chosen.bundle:
        window.named_actions["withdraw_bid" if chosen.bid else "withdraw_bundle"].trigger()
        return
    key, names = _subject(window.desk)
    what = _named(window.desk.day, key, names)
    try:
        events = removal(window.desk.day, key, sorted(names))
        if window.submit(f"Remove {what}", events):
            window.desk.select()
            window.say(f"Removed {what}. Undo brings it back.")
    except BadInput as error:
        window.complain(str(error))


def _fill_menu(window: Window, actions: list[QAction], menu: QMenu, subject: str) -> None:
    if subject in ("orders", "carrier"):
        menu.addActions([*actions, window.named_actions["zoom_selection"]])
        menu.addSeparator()
