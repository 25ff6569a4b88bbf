from model.checker import check
from model.events.live import ClockSet
from model.live_state import Rules
from services.live.live_day import LiveDay
from services.live.starting import Launch, start_day
from services.planning.job import Settings
from services.travel.choose import router_for


def test_what_phones_say_is_planned_for_and_shows_on_the_vans_page(shop):
    day = shop.day
    start_day(day, router_for(day.state.day), Launch(Rules(), 480))
    running = LiveDay(day, router_for, Settings(iterations=20, threads=1))
    vans = [shop.link("van", name) for name in ("van", "other")]

    def doors():
        """Lets the day take in what was said. Gives each order's van, task and status."""
        running.catch_up(now := day.state.live.now)
        if proposal := running.propose(now):
            running.accept(proposal, now)
        assert not check(day.state.day, day.state.plan, running.router).violations
        stops = ((van, stop) for van in vans for stop in shop.get(van).json["stops"])
        return {o["id"]: (van, s["task"], o["status"]) for van, s in stops for o in s["orders"]}

    assert doors().keys() == {"a", "b", "c"}
    shop.post(shop.link("shop"), "orders", {"id": "w", "lat": 60.171, "lon": 24.95})
    shop.post(
        shop.link("customer", "c"), "announcements", {"lat": 60.16, "lon": 24.9, "until": 900}
    )
    van, *rest = doors()["w"]
    assert rest == ["deliver", "open"]
    shop.post(van, "reports", {"orders": ["w"], "outcome": "done", "action": "pickup"})
    customer = shop.link("customer", "w")
    day.record("Time passes", ClockSet(shop.get(customer).json["expected"]), source="road")
    shop.post(van, "reports", {"orders": ["w"], "outcome": "failed", "note": "Nobody in"})
    assert doors()["w"] == (van, "hand in", "returning")
    assert shop.get(customer).json["status"] == "failed"
