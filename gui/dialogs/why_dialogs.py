"""'Why?' on an unserved order, and on a losing bid."""

import math

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QProgressBar

from gui import carriers, formats
from gui.describing import driver_name
from gui.dialogs.desk_dialog import DeskDialog
from gui.jobs import Task
from gui.moving import Mover
from gui.tables import Column, Table
from gui.widgets import button, column, holder, label, show_text
from model.errors import WaysideError
from model.units import counted
from services.editing.moves import Target
from services.editing.why_lost import BidAnswer, why_lost
from services.editing.why_unserved import Answer, why_unserved
from services.planning.job import Settings

BID_SEARCH = Settings(seconds=2.5)  # for each of the two plans that are compared


class WhyUnservedDialog(DeskDialog):
    def __init__(self, mover: Mover, name: str) -> None:
        super().__init__(mover.window, f"Why is order {name} unserved?", 960, 480)
        self._mover, self._editor, self._name = mover, mover.editor(), name
        self.headline = label(role="heading", wrap=True)
        self.table = Table(self._columns(), key=lambda a: a.carrier, empty="Trying each carrier…")
        self.table.setAccessibleName("Each carrier's reason")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.picked.connect(self._show_choice)
        self.reason, self.mend = label(role="muted", wrap=True), label(wrap=True)
        self._card = holder(column(self.reason, self.mend, margin=10), "card")
        self.apply = button("&Do this, and serve the order", self._apply, primary=True)
        self.lay_out(self.headline, self.table, self._card, buttons=(self.apply,), leave="Close")
        self._show_choice()
        self.main.jobs.start(
            "Asking why", self._ask, self._show, failed=self._fail, key=self.job_key
        )

    def _columns(self) -> list[Column]:
        def icon(answer: Answer) -> QIcon:
            return carriers.mark_icon(carriers.carrier_mark(self.desk.day, answer.carrier))

        def cost(answer: Answer) -> str:
            return formats.money(answer.mend.move.cost_change if answer.mend else None, True)

        return [
            Column("Carrier", lambda a: a.label, 140, icon=icon),
            Column("Why not", lambda a: a.reason, 300),
            Column("Cost", cost, 80, lambda a: a.mend.move.cost_change if a.mend else math.inf),
            Column("Smallest change", lambda a: a.mend.text if a.mend else formats.NOTHING),
        ]

    def _ask(self, task: Task) -> tuple[str, list[Answer]]:
        def progress(fraction: float) -> None:
            task.check()
            task.report(fraction)

        return why_unserved(self._editor, self._name, formats, progress)

    def _fail(self, error: WaysideError) -> None:
        self.table.empty = ""
        self._show((str(error), []))

    def _show(self, result: tuple[str, list[Answer]]) -> None:
        headline, answers = result
        self.headline.setText(headline)
        self.table.set_rows(answers)
        self.table.select_keys([answer.carrier for answer in answers[:1]])
        self._show_choice()

    def _show_choice(self, *_: object) -> None:
        chosen = self.table.selected_rows()
        self._card.setVisible(bool(chosen))
        self.apply.setEnabled(any(answer.mend for answer in chosen))
        for answer in chosen:
            self.reason.setText(f"{answer.reason}.")
            text = "No small change would let this carrier take it."
            if mend := answer.mend:
                cost = formats.money(mend.move.cost_change, signed=True)
                text = f"{mend.text}.\nTried: the order is served and breaks no rule, for {cost}."
            self.mend.setText(text)

    def _apply(self) -> None:
        answer = self.table.selected_rows()[0]
        self._mover.move([self._name], Target(answer.carrier), changes=answer.mend.changes)
        self.accept()


class WhyLostDialog(DeskDialog):
    def __init__(self, mover: Mover, name: str) -> None:
        super().__init__(mover.window, "Why does this bid lose?", 520, 200)
        day, editor = self.desk.day, mover.editor()
        bid = day.bid[name]
        asks = f"asks {formats.money(bid.price)} for {counted(len(bid.orders), 'order')}"
        self.answer = label("Planning the day with this bid, and without it…", wrap=True)
        self.detail = label(role="muted", wrap=True)
        self._busy = QProgressBar(minimum=0, maximum=0)
        heading = label(f"{driver_name(day, bid.driver)} {asks}", "heading", wrap=True)
        self.lay_out(heading, self.answer, self.detail, self._busy, None, leave="Close")

        def ask(task: Task) -> BidAnswer:
            return why_lost(editor, name, BID_SEARCH, task.stop, task.report)

        self.main.jobs.start("Pricing the bid", ask, self._show, failed=self._say, key=self.job_key)

    def _say(self, words: object) -> None:
        self._busy.hide()
        self.answer.setText(str(words))

    def _show(self, answer: BidAnswer) -> None:
        self._say(answer.text(formats))
        lines = ["This bid is rejected, so it must be reopened to win."] * (
            answer.bid.status == "rejected"
        )
        if rivals := [driver_name(self.desk.day, bid.driver) for bid in answer.displaces]:
            more = f" and {len(rivals) - 4} more" * (len(rivals) > 4)
            lines.append(f"If it won, these bids would not: {', '.join(rivals[:4])}{more}.")
        if not answer.obstacle:
            lines.append("The figure comes from a short search, so take it as a close estimate.")
        show_text(self.detail, "\n".join(lines))
