"""Moving orders by hand; pins, locks and bans; 'Why?'; the timeline and the history."""

from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu

from gui.dialogs.controls_dialog import ConflictBar
from gui.dialogs.forbid_dialog import ForbidDialog
from gui.dialogs.move_dialog import MoveDialog
from gui.dialogs.why_dialogs import WhyLostDialog, WhyUnservedDialog
from gui.dragging import Drag, TableDrag
from gui.map.drag_tool import DragTool
from gui.map.legend import Legend
from gui.moving import Mover
from gui.panels.history import HistoryPanel
from gui.panels.timeline import TimelinePanel
from gui.window import Window
from model.plan import RouteKey
from services.editing import controls
from services.editing.moves import Target, one_stop_along

ORDER = 20
_MENUS = {
    "orders": ("why", "move", "pin", "lock", "forbid"),
    "carrier": ("lock", "pin", "move", "forbid"),
    "bid": ("why", "forbid"),
}


def install(window: Window) -> None:
    mover = Mover(window)
    Commands(window, mover)
    drag = Drag(mover)
    TimelinePanel(drag).dock("timeline", "Timeline", "bottom", "Ctrl+4")
    history = HistoryPanel(window)
    dock = window.add_panel("history", "History", history, shown=False, shortcut="Ctrl+6")
    dock.visibilityChanged.connect(history.refresh_if_seen)
    _connect_drags(window, drag)


def _connect_drags(window: Window, drag: Drag) -> None:
    table, fleet = window.panel("orders").table, window.panel("fleet").table
    legend = window.map.findChild(Legend)
    DragTool(window.map, drag)
    TableDrag(table, drag)

    def on_table(point: QPoint) -> Target | None:
        """Another order stands for its carrier."""
        order = table.row_at(point)
        held = order and order.id not in drag.orders and window.desk.assignments.get(order.id)
        return Target(held.carrier) if held else None

    def on_legend(point: QPoint) -> Target | None:
        carrier = legend and legend.carrier_at(legend.list.viewport().mapToGlobal(point))
        return Target(carrier) if carrier else None

    def on_fleet(point: QPoint) -> Target | None:
        member = fleet.row_at(point)
        return Target(member.carrier) if member and member.carrier else None

    drag.accept_drops(table.viewport(), on_table)
    drag.accept_drops(fleet.viewport(), on_fleet)
    if legend:
        drag.accept_drops(legend.list.viewport(), on_legend)


class Commands:
    def __init__(self, window: Window, mover: Mover) -> None:
        self.window, self.desk, self.mover = window, window.desk, mover
        bar = ConflictBar(window)
        window.add_bar(bar, above=True)
        add = partial(window.add_action, "Edit", group="control", edits=True)
        move = partial(add, enabled=lambda: mover.ready and self.desk.selection.orders)
        move("&Move…", lambda: self.move(), name="move", shortcut="Ctrl+Shift+M", icon="van")
        for text, way, keys in (("earlier", -1, "Alt+Left"), ("later", 1, "Alt+Right")):
            add(
                f"Serve one stop {text}",
                partial(self.nudge, way),
                name=text,
                shortcut=keys,
                enabled=lambda: len(self.desk.selection.orders) == 1 and self._routes(),
            )
        move("&Pin", lambda: self.pin(), name="pin", shortcut="Ctrl+K", icon="pin")
        lock = partial(add, name="lock", shortcut="Ctrl+Shift+K", icon="lock")
        lock("&Lock route", lambda: self.lock(), enabled=self._routes)
        forbid = partial(add, name="forbid", shortcut="Ctrl+Shift+F", icon="forbid")
        forbid("For&bid a driver…", lambda: ForbidDialog(window).open())
        add("Pins, locks and bans…", bar.review, name="controls", edits=False)
        why = partial(add, name="why", shortcut="Ctrl+E", icon="help")
        tip = "Why is this order unserved, or why does this bid lose?"
        why("&Why?", lambda: self.why(), tip=tip, enabled=self._questioned)
        for signal in (self.desk.changed, self.desk.selection_changed):
            signal.connect(lambda: self._retitle())
        window.context_menu.connect(lambda menu, subject: self._fill_menu(menu, subject))

    def move(self) -> None:
        MoveDialog(self.mover).open()

    def nudge(self, way: int) -> None:
        names = self.mover.selected()
        if self.desk.plan and (
            target := one_stop_along(self.desk.day, self.desk.plan, names[0], way)
        ):
            self.mover.move(names, target)
        else:
            self.window.say(f"Order {names[0]} can go no {'earlier' if way < 0 else 'later'}.")

    def pin(self) -> None:
        """To the carriers they have. For orders that have none, the dispatcher chooses one."""
        names, held = self.mover.selected(), self.desk.assignments
        if self._pinned():
            self._record(controls.unpin(self.desk.day, names))
        elif all(name in held for name in names):
            self._record(controls.pin(self.desk.day, {name: held[name].carrier for name in names}))
        else:
            self.move()

    def lock(self) -> None:
        if self._locked():
            self._record(controls.unlock(self.desk.day, self._routes()))
        elif self.desk.plan:
            self._record(controls.lock(self.desk.day, self.desk.plan, self._routes()))

    def why(self) -> None:
        if bid := self.desk.selection.bid:
            WhyLostDialog(self.mover, bid).show()
        elif name := self._questioned():
            WhyUnservedDialog(self.mover, name).open()

    def _questioned(self) -> str | None:
        """The selected losing bid, or else the first of the selected orders that is unserved."""
        desk, chosen = self.desk, self.desk.selection
        if not (desk.plan and self.mover.ready):
            return None
        if chosen.bid:
            return None if chosen.bid in desk.plan.accepted_bids else chosen.bid
        return min((name for name in chosen.orders if name not in desk.assignments), default=None)

    def _routes(self) -> list[RouteKey]:
        """Those that are selected, or carry the selected orders, and can be locked or unlocked."""
        desk, chosen = self.desk, self.desk.selection
        held = {
            desk.assignments[name].carrier for name in chosen.orders if name in desk.assignments
        }
        carriers = [chosen.carrier] if chosen.carrier else held
        keys = {(carrier.id, carrier.unit) for carrier in carriers if carrier.kind == "vehicle"}
        routes = (*(desk.plan.routes if desk.plan else ()), *desk.day.locked)
        return sorted(keys & {route.key for route in routes if route.stops})

    def _pinned(self) -> bool:
        names, orders = self.desk.selection.orders, self.desk.day.order
        return bool(names) and all(name in orders and orders[name].pin for name in names)

    def _locked(self) -> bool:
        keys = self._routes() if self.desk.day.locked else []
        return bool(keys) and {route.key for route in self.desk.day.locked}.issuperset(keys)

    def _retitle(self) -> None:
        actions = self.window.named_actions
        actions["pin"].setText("Un&pin" if self._pinned() else "&Pin")
        actions["lock"].setText("Un&lock route" if self._locked() else "&Lock route")

    def _fill_menu(self, menu: QMenu, subject: str) -> None:
        actions = (self.window.named_actions[name] for name in _MENUS.get(subject, ()))
        menu.addSeparator()
        menu.addActions([action for action in actions if action.isEnabled()])

    def _record(self, edit: controls.Edit) -> None:
        if self.desk.record(edit.label, *edit.events):
            self.window.say(edit.label)
