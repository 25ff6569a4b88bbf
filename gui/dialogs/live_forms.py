"""Starting a day, and choosing the rules that it is re-planned by."""

import time
from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from gui.dialogs import fields
from gui.dialogs.fields import Choice, Flag, Number
from gui.dialogs.form import Form
from gui.window import Window
from model.live_state import Rules
from services.live.policies.choose import default_rules, usual_cost
from services.live.policies.drivers import working_hours
from services.live.simulator import Mix
from services.live.starting import Launch, opening_minute

SPEEDS = (1, 5, 15, 30, 60, 120, 300, 600)
SCOPES = (
    ("anything", "Anything"),
    ("carriers", "Keep carriers"),
    ("routes", "Keep routes"),
)
_DRIVERS = (
    ("plan", "Take bids that pay, and keep no van back"),
    ("hold", "Hold orders for them, and auction in rounds"),
    ("greedy", "Take every bid that looks cheap"),
    ("none", "Take no bids"),
)
_ANNOUNCEMENTS = (
    ("plan", "Use them as they come, and keep no van back"),
    ("search", "Wait for them as long as is safe"),
    ("consensus", "Send a van when a pool of plans agrees"),
)
_STARTS = (("late", "In the evening, unless they announce"), ("cheapest", "Whenever is cheapest"))


class PolicyForm(Form):
    """A form with the policies among its fields."""

    def add_policies(self, rules: Rules) -> None:
        self.rules = rules
        self.drivers = self.add("drivers", "Drivers who arrive", Choice(rules.drivers, _DRIVERS))
        expected = Number("over the day", most=2000, whole=True)(rules.expected_drivers)
        self.add("expected_drivers", "Drivers expected", expected)
        choice = Choice(rules.announcements, _ANNOUNCEMENTS)
        self.announcements = self.add("announcements", "Announcements", choice)
        self.begin_more()
        self.add("scope", "May change", Choice(rules.scope, SCOPES))
        self.add("change_cost", "Price of change", fields.money("per order")(rules.change_cost))
        rounds = Number("min", least=1, most=1440)(rules.round_minutes)
        self.add("round_minutes", "Between rounds", rounds)
        tip = "Kept in hand when a departure is put off, or a taxi"
        self.add("margin_minutes", "Safety margin", Number("min")(rules.margin_minutes), tip)
        self.add("start", "Deliver at home", Choice(rules.start, _STARTS))
        nearest = Number("% of customers, the nearest", most=100, whole=True)
        self.add("early_percent", "In the morning", nearest(rules.early_percent))
        self.add(
            "pool_size", "Pool", Number("plans", least=1, most=200, whole=True)(rules.pool_size)
        )
        wait = Number("min before a route's last moment")(rules.wait_minutes)
        self.add("wait_minutes", "Send off from", wait)
        agreed = Number("% of the pool", least=1, most=100, scale=0.01)(rules.agreement)
        self.add("agreement", "Agreement needed", agreed)
        self.drivers.follow(lambda chosen: self._offer(chosen == "hold", "expected_drivers"))
        self.drivers.follow(lambda chosen: self._offer(chosen == "hold", "round_minutes"))
        self.announcements.follow(self._offer_for_announcements)

    def _offer_for_announcements(self, chosen: str) -> None:
        self._offer(chosen != "plan", "start", "early_percent")
        self._offer(chosen == "consensus", "pool_size", "wait_minutes", "agreement")

    def _offer(self, offered: bool, *keys: str) -> None:
        for key in keys:
            self.offer(key, offered)

    def chosen_rules(self, values: dict[str, Any]) -> Rules:
        return replace(
            self.rules, **{k: v for k, v in values.items() if k in Rules.__struct_fields__}
        )


class RulesForm(PolicyForm):
    def __init__(self, window: Window, use: Callable[[Rules], bool]) -> None:
        super().__init__(window, "Policies", "How Wayside plans for what is still to come.")
        self._use = use
        self.add_policies(self.desk.state.live.rules)

    def save(self, values: dict[str, Any]) -> bool:
        return self._use(self.chosen_rules(values))


class StartForm(PolicyForm):
    def __init__(self, window: Window, launch: Callable[[Launch], object]) -> None:
        note = "The clock starts and the plan's bids are accepted. What is driven cannot be undone."
        super().__init__(window, "Start the day", note, "Start")
        self._launch = launch
        state, day = self.desk.state, self.desk.day
        kinds = [("real", "A real day"), ("simulated", "A simulated day")]
        if day.events:
            kinds.insert(0, ("scripted", f"Play the day's {len(day.events):,} events"))
        self.kind = self.add("kind", "Kind of day", Choice(kinds[0][0], kinds))
        self.add("now", "The time is", fields.time(self._present(), blank="now"))
        left = Flag(True, "Vans that were due out earlier left on time")
        self.add("left_on_time", "", left)
        self.add("speed", "Clock", Choice(60, [(speed, f"{speed}×") for speed in SPEEDS]))
        self._add_mix(len(day.orders))
        chosen = state.live.rules
        self.add_policies(default_rules(day, usual_cost(state)) if chosen == Rules() else chosen)
        self.add("lead_minutes", "Announced ahead", Number("min")(0))
        self.add("seed", "Simulation number", Number(whole=True)(1), "The same one, the same day")
        self.kind.follow(self._offer_for_kind)

    def _add_mix(self, orders: int) -> None:
        count = Number(most=2000, whole=True)
        self.add("mix_drivers", "Drivers arriving", count(0))
        self.add("orders", "New orders", count(max(1, min(orders // 8, 200))))
        self.add("announcing_percent", "Announcing", Number("% of customers", most=100)(0))
        tip = "Delays, failed stops, cancellations, changes, no-shows and a breakdown"
        self.add("mishaps", "Mishaps", count(5), tip)

    def _offer_for_kind(self, kind: str) -> None:
        self._offer(kind == "real", "now", "left_on_time")
        self._offer(kind != "real", "speed")
        mix = "mix_drivers", "orders", "announcing_percent", "mishaps", "lead_minutes", "seed"
        self._offer(kind == "simulated", *mix)

    def _present(self) -> float:
        """The time of day, unless work is over by then."""
        now = _time_of_day()
        over = now > working_hours(self.desk.day)[1]
        return opening_minute(self.desk.day) if over else float(int(now))

    def save(self, values: dict[str, Any]) -> bool:
        rules = self.chosen_rules(values)
        if values["kind"] == "real":
            now = values["now"]
            minute = _time_of_day() if now is None else now
            self._launch(Launch(rules, minute, 1, left_on_time=values["left_on_time"]))
            return True
        mix = None
        if values["kind"] == "simulated":
            keys = "mix_drivers", "orders", "announcing_percent", "lead_minutes", "mishaps", "seed"
            mix = Mix(*(values[key] for key in keys))
            rules = replace(rules, expected_drivers=rules.expected_drivers or mix.drivers)
        self._launch(Launch(rules, opening_minute(self.desk.day), values["speed"], True, mix=mix))
        return True


def _time_of_day() -> float:
    now = time.localtime()
    return 60 * now.tm_hour + now.tm_min + now.tm_sec / 60
