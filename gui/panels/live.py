"""The running day: how it is re-planned, the proposal that waits, late vans and the feed."""

import time
from collections import Counter
from dataclasses import dataclass

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QLayout, QWidget

from gui import formats, theme
from gui.dialogs.live_forms import SCOPES
from gui.panels.base import Panel
from gui.replaying import Player
from gui.running import Running
from gui.tables import Column, Table
from gui.widgets import action_button, column, holder, label, row, show_text
from gui.window import Window
from model.order_status import order_statuses
from model.plan import Carrier
from model.units import counted
from services.live.live_day import QUIET
from services.live.motion import running_late
from services.live.proposal import Proposal

FEED_ROWS = 500
MOST_LATE_LINES = 4


@dataclass(frozen=True)
class News:
    id: int
    minute: float
    text: str


class LivePanel(Panel):
    def __init__(self, window: Window, running: Running, player: Player) -> None:
        super().__init__(window)
        self._running, self._player = running, player
        self._news: list[News] = []
        self._read = 0  # the number of the last step that is in the news
        self._shown: Proposal | None = None
        actions = window.named_actions
        self.progress, self.activity = label(role="heading", wrap=True), label(role="muted")
        self.trouble = label(role="warning", wrap=True)
        self.feed = Table(
            (
                Column("Time", lambda news: formats.clock(int(news.minute)), 62, lambda n: n.id),
                Column("Event", lambda news: news.text, colour=_news_colour),
            ),
            empty="Start the day, and what happens is listed here.",
        )
        self.feed.setAccessibleName("Event feed")
        buttons = row(*map(action_button, (actions["report"], actions["policies"])), None)
        self._controls = holder(column(self._rule_controls(), buttons, spacing=4))
        head = row(self.progress, self.activity)
        head.setStretch(0, 1)
        top = column(head, self._controls, self.trouble, self._proposal_card(), margin=8)
        layout = column(top, self.feed, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.feed)
        for signal in (running.changed, self.desk.measured):
            signal.connect(self.refresh_if_seen)
        self.desk.leaving.connect(self._forget)

    def _rule_controls(self) -> QLayout:
        change = self._running.change_rules
        self.automatic = QCheckBox("Apply proposals automatically")
        self.automatic.clicked.connect(lambda on: change(automatic=on))
        self.scope = QComboBox()
        self.scope.setToolTip("What a re-plan may change")
        self.scope.setAccessibleName("May change")
        self.scope.addItems([title for _, title in SCOPES])
        self.scope.activated.connect(lambda index: change(scope=SCOPES[index][0]))
        self.price = QDoubleSpinBox(maximum=1e6, singleStep=0.5)
        self.price.setKeyboardTracking(False)
        self.price.setToolTip("What moving an order to another carrier has to save")
        self.price.setAccessibleName("Price of change")
        self.price.setMaximumWidth(84)
        self.price.valueChanged.connect(lambda price: change(change_cost=price))
        return column(
            self.automatic, row(label("Change"), self.scope, label("at"), self.price, None)
        )

    def _proposal_card(self) -> QWidget:
        def who(carrier: Carrier | None) -> str:
            return self.desk.day.carrier_label(carrier) if carrier else "Nobody"

        self.gist = label(role="heading", wrap=True)
        self.moves = Table(
            (
                Column("Order", lambda move: move.order, 70),
                Column("From", lambda move: who(move.before), 90),
                Column("To", lambda move: who(move.after), 80),
            ),
            key=lambda move: move.order,
        )
        self.moves.setAccessibleName("What the proposal moves")
        self.moves.picked.connect(self.desk.select)
        actions = self.main.named_actions
        buttons = (action_button(actions[name]) for name in ("accept_proposal", "dismiss_proposal"))
        self.card = holder(column(self.gist, self.moves, row(*buttons, None), margin=8), "card")
        return self.card

    def _forget(self) -> None:
        self._news, self._read = [], 0

    def refresh(self) -> None:
        state, conductor = self.desk.state, self._running.conductor if self.desk.editable else None
        self._controls.setVisible(self.desk.editable and not state.live.ended)
        rules = state.live.rules
        self.automatic.setChecked(rules.automatic)
        self.scope.setCurrentIndex([scope for scope, _ in SCOPES].index(rules.scope))
        if not self.price.hasFocus():
            self.price.blockSignals(True)
            self.price.setPrefix(formats.preferences.currency)
            self.price.setValue(rules.change_cost)
            self.price.blockSignals(False)
        self.activity.setText("Re-planning…" if conductor and conductor.thinking else "")
        self.progress.setText(self._progress())
        if self.desk.verdict or not state.plan:
            show_text(
                self.trouble, "\n".join(self._troubles(conductor.problem if conductor else ""))
            )
        self._show_proposal(conductor.proposal if conductor else None)
        self.feed.set_rows(self._latest_news()[::-1])

    def _progress(self) -> str:
        state = self.desk.state
        if not state.live.started:
            return "The day has not started"
        counts = Counter(order_statuses(state, state.live.minute(time.time())).values())
        parts = [f"{counts['delivered'] + counts['presumed']:,} of {counts.total():,} delivered"]
        parts += [f"{counts[word]:,} {word}" for word in ("failed", "cancelled") if counts[word]]
        return " · ".join([*parts, formats.money(state.plan.cost)] if state.plan else parts)

    def _troubles(self, problem: str) -> list[str]:
        state, verdict = self.desk.state, self.desk.verdict
        lines = [problem] if problem else []
        if not (state.live.running and state.plan and verdict):
            return lines
        late = [
            f"{state.day.carrier_label(van)} is {formats.duration(max(1, fault.size))} late"
            f" for order {fault.order}"
            for van, fault in running_late(state, verdict).items()
        ]
        lines += late[:MOST_LATE_LINES]
        if late[MOST_LATE_LINES:]:
            lines.append(f"and {len(late) - MOST_LATE_LINES} more are late")
        orders = (state.day.order.get(item.order) for item in state.plan.unserved)
        if left := sum(bool(order and not order.optional) for order in orders):
            lines.append(
                f"{counted(left, 'order')} with nobody to carry {'it' if left == 1 else 'them'}"
            )
        return lines

    def _show_proposal(self, proposal: Proposal | None) -> None:
        self.card.setVisible(proposal is not None)
        if proposal and proposal is not self._shown:
            effect = "saves" if proposal.saving >= 0 else "adds"
            money = formats.money(abs(proposal.saving))
            self.gist.setText(f"Proposal: {proposal.gist}. It {effect} {money}.")
            self.moves.set_rows(proposal.moves)
            self.moves.setVisible(bool(proposal.moves))
            self.moves.setFixedHeight(34 + 26 * min(len(proposal.moves), 4))
        self._shown = proposal

    def _latest_news(self) -> list[News]:
        if recording := self._player.recording:
            first = max(recording.first - 1, self._player.count - FEED_ROWS)
            entries = enumerate(recording.entries[first : self._player.count], first)
            return [
                News(n, entry.minute, entry.label) for n, entry in entries if entry.label != QUIET
            ]
        if open_day := self.desk.open_day:
            steps = open_day.history(max(self._read, open_day.last_number - 2 * FEED_ROWS))
            self._read = steps[-1].number if steps else self._read
            self._news += (
                News(step.number, step.minute, {"undo": "Undone: "}.get(step.kind, "") + step.label)
                for step in steps
                if step.minute is not None and step.label != QUIET
            )
            del self._news[:-FEED_ROWS]
        return self._news


def _news_colour(news: News) -> str | None:
    return theme.colours().accent if news.text.startswith("Re-planned") else None
