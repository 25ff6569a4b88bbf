"""Entering, simulating, withdrawing and deciding bids."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from gui.dialogs.bid_form import BidForm
from gui.jobs import Task
from gui.window import Window
from model.day import Day
from model.errors import BadInput, WaysideError
from model.events.base import Event
from model.units import counted
from services.auction import bids
from services.auction.bundles import withdraw_bundles
from services.travel.choose import router_for

ORDER = 25
Rule = Callable[[Day, list[str]], list[Event]]
# The verb, its rule, its icon and shortcut, and the status of a bid that it would not change.
_DECISIONS: tuple[tuple[str, Rule, str, str, str], ...] = (
    ("Accept", bids.accept_bids, "accept", "Ctrl+Return", "accepted"),
    ("Reject", bids.reject_bids, "reject", "Ctrl+Backspace", "rejected"),
    ("Reopen", bids.reopen_bids, "undo", "", "open"),
    ("Withdraw", bids.withdraw_bids, "remove", "", ""),
)


def install(window: Window) -> None:
    desk, add = window.desk, partial(window.add_action, "Auction", edits=True)
    add(
        "Withdraw the b&undle",
        lambda: _apply(window, "Withdraw", "bundle", withdraw_bundles, _chosen_bundles(window)),
        name="withdraw_bundle",
        group="offer",
        enabled=lambda: desk.selection.bundle,
    )
    add(
        "E&nter a bid…",
        lambda: BidForm(window).show(),
        name="enter_bid",
        group="bids",
        shortcut="Ctrl+Shift+B",
        icon="bid",
        enabled=lambda: desk.day.bundles or desk.selection.orders,
    ).setIconText("Enter bid")
    add(
        "Let &simulated drivers bid",
        lambda: _simulate(window),
        name="simulate_bids",
        group="bids",
        icon="simulate",
        tip="Made-up bids, marked as simulated, to try the auction out",
        enabled=lambda: desk.day.bundles,
    ).setIconText("Simulate")
    for decision in _DECISIONS:
        _install_decision(window, *decision)
    add(
        "Accept &all recommended bids",
        lambda: _apply(window, "Accept", "bid", bids.accept_bids, _recommended(window)),
        name="accept_recommended",
        group="decide",
        shortcut="Ctrl+Shift+Return",
        icon="accept_all",
        enabled=lambda: _any_recommended(window),
    )
    window.context_menu.connect(partial(_fill_menu, window))


def _install_decision(
    window: Window, verb: str, rule: Rule, icon: str, shortcut: str, settled: str
) -> None:
    desk = window.desk

    def applies() -> bool:
        bid = desk.day.bid.get(desk.selection.bid) if desk.selection.bid else None
        return bid is not None and bid.status != settled

    window.add_action(
        "Auction",
        f"{verb} the bid",
        lambda: _apply(window, verb, "bid", rule, window.panel("bids").chosen_bids()),
        name=f"{verb.lower()}_bid",
        group="decide",
        shortcut=shortcut,
        icon=icon,
        edits=True,
        enabled=applies,
    ).setIconText(verb)


def _chosen_bundles(window: Window) -> list[str]:
    chosen, rows = window.desk.selection.bundle, window.panel("bids").bundles.selected_keys()
    return rows if chosen in rows else [str(chosen)]


def _recommended(window: Window) -> list[str]:
    return [bid.id for bid in bids.recommended(window.desk.day, window.desk.plan)]


def _any_recommended(window: Window) -> bool:
    day, plan = window.desk.day, window.desk.plan
    winners = (day.bid.get(name) for name in (plan.accepted_bids if plan else ()))
    return any(bid and bid.status == "open" for bid in winners)


def _apply(window: Window, verb: str, noun: str, rule: Rule, names: list[str]) -> None:
    if not (names and window.desk.open_day):
        window.complain("The plan's bids can no longer be accepted. Plan again first.")
        return
    try:
        with window.desk.open_day.locked() as state:  # a phone may change a bid at any moment
            shown = window.desk.day.bid
            if noun == "bid" and any(state.day.bid.get(name) != shown.get(name) for name in names):
                raise BadInput("The bid has just been changed. Look at it again.")
            window.submit(f"{verb} {counted(len(names), noun)}", rule(state.day, names))
    except BadInput as error:
        window.complain(str(error))


def _simulate(window: Window) -> None:
    open_day, known = window.desk.open_day, window.desk.router
    if open_day is None:
        return
    shown, day = window.desk.state, window.desk.day

    def work(task: Task) -> None:
        from services.auction.opening import opening
        from services.auction.simulation import simulate_bids

        router = known or router_for(day)
        left, minute = opening(shown, router)
        events = simulate_bids(left, router, minute)
        task.check()
        with open_day.locked() as state:
            if _market(state.day) != _market(day):
                raise WaysideError("The day changed while drivers were bidding. Simulate again.")
            open_day.record("Let simulated drivers bid", *events)

    def done(_: None) -> None:
        window.desk.catch_up()
        window.show_panel("bids", focus=False)
        count = sum(bid.simulated for bid in window.desk.day.bids)
        window.say(f"{counted(count, 'simulated bid')}. Plan chooses among them.")

    window.jobs.start("Simulated drivers are bidding", work, done, key="simulate")


def _market(day: Day) -> tuple[object, ...]:
    """What simulated bids depend on. Real drivers may join and bid meanwhile."""
    drivers = [driver for driver in day.drivers if driver.simulated]
    return day.orders, day.bundles, drivers, [bid for bid in day.bids if bid.simulated]


def _fill_menu(window: Window, menu: QMenu, subject: str) -> None:
    names = {
        "bid": [f"{verb.lower()}_bid" for verb, *_ in _DECISIONS],
        "bundle": ["enter_bid", "withdraw_bundle"],
    }.get(subject, [])
    menu.addActions([window.named_actions[name] for name in names])
