"""What goes on the printed papers, as plain text in tables. The window draws them."""

from dataclasses import dataclass
from itertools import groupby

from model.live_state import Live
from model.units import ALWAYS, counted, total_load
from services.exporting.owed import debts
from services.exporting.runs import Call, Dispatch, Run, where
from services.wording import Wording

Lines = tuple[str, ...]  # one cell: the first line stands out, the others are small print
Columns = tuple[tuple[str, int], ...]  # titles, with each one's share of the width


@dataclass(frozen=True)
class Paper:
    """Starts on a page of its own. Its last column is left empty, to write in."""

    title: str
    facts: Lines
    columns: Columns
    rows: list[tuple[Lines, ...]]


_MANIFEST = (("Stop", 7), ("Time", 19), ("Task", 18), ("Where and who", 35), ("Load", 9))
_LOADING = (("Stow", 8), ("Order", 17), ("For", 38), ("Off at stop", 15), ("Load", 12))
_OWED = (("Driver", 24), ("For", 34), ("Reported", 14), ("Owed", 12))


def manifests(dispatch: Dispatch, words: Wording) -> list[Paper]:
    """For each carrier, its stops in order."""
    columns = (*_MANIFEST, ("Signed", 12))
    return [
        Paper(
            f"Manifest: {run.label}",
            _run_facts(run, words),
            columns,
            _manifest_rows(dispatch, run, words),
        )
        for run in dispatch.runs
    ]


def loading_lists(dispatch: Dispatch, words: Wording) -> list[Paper]:
    """For each loading at a depot, the parcels in the order to stow them: last off, first in."""
    papers = []
    for run in dispatch.runs:
        off = {call.order.id: call for call in run.calls if not call.takes_aboard}
        loadings = _loadings(run)
        for trip, calls in enumerate(loadings, 1):
            doors = sorted((off.get(c.order.id, c) for c in calls), key=lambda c: -c.stop)
            rows = [_loading_row(dispatch, n, door, words) for n, door in enumerate(doors, 1)]
            title = f"Loading list: {run.label}"
            title += f", load {trip} of {len(loadings)}" * (len(loadings) > 1)
            when = "" if calls[0].start is None else f" at {words.clock(calls[0].start)}"
            load = words.load(total_load([call.order.load for call in calls]))
            facts = (
                f"Load at {where(dispatch.day, calls[0].place)}{when}",
                counted(len(calls), "order"),
                f"total load {load}",
            )
            papers.append(Paper(title, facts, (*_LOADING, ("Loaded", 10)), rows))
    return papers


def pay_list(dispatch: Dispatch, live: Live, words: Wording) -> list[Paper]:
    owed = debts(dispatch, live)
    rows: list[tuple[Lines, ...]] = [
        (
            (debt.name, debt.phone, "simulated" * debt.simulated),
            (f"{counted(len(debt.orders), 'order')}, {debt.basis}", ", ".join(debt.orders)),
            (f"{debt.delivered} delivered", f"{debt.failed} failed" * bool(debt.failed)),
            (words.money(debt.amount),),
        )
        for debt in owed
    ]
    facts = counted(len(owed), "driver"), f"{words.money(sum(d.amount for d in owed))} in all"
    return [Paper("Owed to drivers", facts, (*_OWED, ("Received", 16)), rows)] if owed else []


def _run_facts(run: Run, words: Wording) -> Lines:
    facts = [counted(len(run.orders), "order")]
    if run.route and run.figures:
        facts += [
            f"leave {words.clock(run.route.depart)}",
            f"end {words.clock(run.figures.finish)}",
        ]
        facts.append(words.distance(run.figures.distance))
    if run.kind in ("bidder", "crowd driver"):
        facts.append(f"fee {words.money(run.cost)}")
    if run.bid:
        facts.append("take the stops in any order that keeps their times")
        facts += ["bid not yet accepted"] * (run.bid.status != "accepted")
        facts += ["simulated driver"] * run.bid.simulated
    return tuple(facts)


def _manifest_rows(dispatch: Dispatch, run: Run, words: Wording) -> list[tuple[Lines, ...]]:
    timed: list[tuple[float, tuple[Lines, ...]]] = []
    for _, group in groupby(
        run.calls, key=lambda call: (call.stop, call.at_door and call.order.id)
    ):
        calls = list(group)
        timed.append((calls[0].start or 0, _manifest_row(dispatch, calls, words)))
    rows = [row for _, row in timed]
    rest = dispatch.day.vehicle[run.route.vehicle].rest if run.route else None
    if run.route and rest and (begins := run.route.break_start) is not None:
        pause = ((), (words.clock(begins),), ("Break", words.duration(rest.minutes)), (), ())
        rows.insert(sum(start <= begins for start, _ in timed), pause)
    return rows


def _manifest_row(dispatch: Dispatch, calls: list[Call], words: Wording) -> tuple[Lines, ...]:
    first, order = calls[0], calls[0].order
    window = "" if first.window == ALWAYS else words.window(first.window)
    due = "" if order.due is None or first.task != "deliver" else f"due {words.clock(order.due)}"
    when = ("" if first.start is None else words.clock(first.start), window, due)
    task, address = first.task.capitalize(), where(dispatch.day, first.place)
    load = words.load(total_load([call.order.load for call in calls]))
    if first.at_door:
        who = (address, " · ".join(filter(None, (order.name, order.phone))), order.notes)
        return (str(first.stop),), when, (f"{task} {order.id}", *order.skills), who, (load,)
    names = ", ".join(call.order.id for call in calls)
    task += f" {counted(len(calls), 'order')}"
    return (str(first.stop),), when, (task,), (address, names), (load,)


def _loadings(run: Run) -> list[list[Call]]:
    groups = groupby(run.calls, key=lambda call: (call.task, call.place.id))
    return [list(calls) for (task, _), calls in groups if task == "load"]


def _loading_row(dispatch: Dispatch, number: int, door: Call, words: Wording) -> tuple[Lines, ...]:
    order = door.order
    who = (order.name or where(dispatch.day, door.place), door.place.address * bool(order.name))
    return (
        (str(number),),
        (order.id, *order.skills),
        (*who, order.notes),
        (str(door.stop), "hand over" * (door.task == "hand over")),
        (words.load(order.load),),
    )
