import re
import time
from pathlib import Path

import pytest

from model.day import Bundle
from model.events.desk import BidsDecided, PlanAdopted, Put, Removed
from model.events.live import DayEnded, DayStarted, SentOff
from model.live_state import Errand
from model.plan import Carrier, Plan, Route, Stop
from model.validation import validate
from services.portal import limits, links
from services.portal.handouts import links_csv
from services.store.open_day import read_stored_day
from services.travel.addresses.book import remember

POSTS = {
    "join": {"join"},
    "bids": {"driver"},
    "withdrawals": {"driver"},
    "reports": {"driver", "van"},
    "announcements": {"customer"},
    "orders": {"shop"},
    "cancellations": {"shop"},
}
GETS = {"offers": {"driver"}, "orders/a": {"shop"}}


def accept(shop, price):
    [name] = [bid.id for bid in shop.day.state.day.bids if bid.price == price]
    shop.day.record("Accept", BidsDecided((name,), "accepted"))


def route(shop, *names):
    stops = [Stop("dropoff", (name,), name, 500 + 10 * n) for n, name in enumerate(names)]
    plan = Plan(routes=(Route("van", 480, (Stop("pickup", names, "store", 480), *stops)),))
    shop.day.record("Plan", PlanAdopted(plan))


def test_a_driver_sees_no_offers_until_admitted(shop):
    token = shop.driver("Driver 1", admitted=False)
    assert shop.get(token).json["status"] == "waiting"
    assert shop.get(token, "offers").status_code == 403
    assert shop.post(token, "bids", {"bundle": "x", "price": 1}).status_code == 403
    assert not shop.day.state.day.drivers
    links.admit(shop.day, [token])
    assert len(shop.get(token, "offers").json["offers"]) == 2


def test_offers_show_rough_areas_and_nothing_of_the_customers(shop):
    answer = shop.get(shop.driver("Driver 1"), "offers")
    north = answer.json["offers"][0]
    assert (north["stops"], north["load"]) == (2, [2])
    assert north["areas"] == [[0.5, 1.0], [1.0, 2.5]]
    assert not re.search(r"Street|Customer|60\.1|24\.9", answer.text)


def test_a_bid_is_on_the_disk_when_acknowledged_and_can_be_changed_or_withdrawn(shop):
    token = shop.driver("Driver 1")
    shop.bid(token, "north", 9)
    bundle = shop.bid(token, "north", 8.5).json["bundle"]
    [stored] = read_stored_day(shop.day.path).day.bids
    assert (stored.orders, stored.price) == (("a", "b"), 8.5)
    assert shop.day.undo() is None
    assert shop.post(token, "withdrawals", {"bundle": bundle}).status_code == 200
    assert not shop.day.state.day.bids


def test_bids_are_sealed(shop):
    first, second = shop.driver("Driver 1"), shop.driver("Driver 2")
    before = shop.get(second).text, shop.get(second, "offers").text
    bundle = shop.bid(first, "north", 7.77).json["bundle"]
    assert (shop.get(second).text, shop.get(second, "offers").text) == before
    assert shop.post(second, "withdrawals", {"bundle": bundle}).status_code == 404
    assert len(shop.day.state.day.bids) == 1


def test_two_drivers_of_one_name_stay_apart(shop):
    for price in (5, 6):
        shop.bid(shop.driver("Driver 1"), "north", price)
    assert len({bid.driver for bid in shop.day.state.day.bids}) == 2


def test_a_bid_never_lands_on_a_bundle_that_has_changed(shop):
    token = shop.driver("Driver 1")
    seen = shop.get(token, "offers").json
    shop.day.record("Edit", Put(bundles=(Bundle("north", ("a", "b", "c")),)))
    asked = {"bundle": seen["offers"][0]["bundle"], "price": 5}
    assert shop.post(token, "bids", asked).status_code == 404
    assert shop.get(token).json["offers_version"] != seen["version"]


def test_only_the_accepted_winner_sees_addresses_and_reports(shop):
    winner, loser = shop.driver("Driver 1"), shop.driver("Driver 2")
    bundle = shop.bid(winner, "north", 5).json["bundle"]
    shop.bid(loser, "north", 6)
    recommended = Plan(accepted_bids=(shop.day.state.day.bids[0].id,))
    shop.day.record("Plan", PlanAdopted(recommended))
    assert "Street" not in shop.get(winner).text
    accept(shop, 5)
    stops = shop.get(winner).json["stops"]
    assert [stop["address"] for stop in stops] == ["store", "Street a", "Street b"]
    assert stops[1]["navigate"].endswith("api=1&destination=60.181200%2C24.951300")
    assert shop.get(loser).json["bids"][0]["status"] == "lost"
    assert not re.search("Street|Driver 1", shop.get(loser).text)
    assert shop.post(winner, "withdrawals", {"bundle": bundle}).status_code == 409
    failed = {"orders": ["a"], "outcome": "failed", "note": "Nobody in"}
    assert shop.post(loser, "reports", failed).status_code == 404
    assert shop.post(winner, "reports", {**failed, "orders": ["a", "c"]}).status_code == 404
    assert not shop.day.state.live.dropoffs
    assert shop.post(winner, "reports", failed).status_code == 200
    assert shop.day.state.live.report("a").note == "Nobody in"
    assert shop.post(winner, "reports", {**failed, "outcome": "done"}).status_code == 409


def test_on_a_running_day_winner_and_customer_get_the_timed_trip(shop):
    winner = shop.driver("Driver 1")
    shop.bid(winner, "north", 5)
    accept(shop, 5)
    stops = [Stop("dropoff", (name,), name, start) for name, start in (("b", 500), ("a", 510))]
    driver = Carrier("driver", shop.day.state.day.bids[0].driver)
    errand = Errand(driver, (Stop("pickup", ("a", "b"), "store", 485), *stops))
    shop.day.record("Send off", DayStarted(480), SentOff(480, (errand,)), source="live")
    seen = [(stop["address"], stop["start"]) for stop in shop.get(winner).json["stops"]]
    assert seen == [("store", 485), ("Street b", 500), ("Street a", 510)]
    assert shop.get(shop.link("customer", "a")).json["expected"] == 510


def test_a_van_sees_its_own_route_as_it_now_stands(shop):
    van, other = shop.link("van", "van"), shop.link("van", "other")
    route(shop, "a", "b")
    route(shop, "c", "a", "b")
    shop.day.record("Remove", Removed(orders=("b",)))
    assert [s["address"] for s in shop.get(van).json["stops"]] == ["store", "Street c", "Street a"]
    assert shop.get(other).json["stops"] == []
    done = {"orders": ["c"], "outcome": "done"}
    assert shop.post(other, "reports", done).status_code == 404
    shop.post(van, "reports", done)
    assert shop.get(shop.link("customer", "c")).json["status"] == "delivered"


def test_a_customer_follows_one_order_and_says_where_the_car_is(shop):
    token = shop.link("customer", "a")
    route(shop, "b", "a")
    shop.day.record("Start", DayStarted(490), source="live")
    seen = shop.get(token)
    assert (seen.json["status"], seen.json["expected"]) == ("on its way", 510)
    assert "Street b" not in seen.text
    for wrong in ({"place": "b"}, {"lat": 24.9, "lon": 60.2}, {"lat": 60.2}, {"address": "?"}):
        assert shop.post(token, "announcements", {"until": 600, **wrong}).status_code == 400
    car = {"lat": 60.2, "lon": 24.9}
    assert shop.post(token, "announcements", {**car, "until": 400}).status_code == 400
    assert shop.post(token, "announcements", {**car, "until": 600}).status_code == 200
    day = shop.day.state.day
    visit = day.order["a"].dropoff[-1]
    assert (day.place[visit.place].lat, visit.window) == (60.2, (490, 600))


def test_a_posted_address_gets_its_position_if_it_is_known_and_waits_if_not(shop):
    remember({"1 Mill Lane": (60.2, 24.9)})
    for name, address in (("known", "1 Mill Lane"), ("new", "2 Quay Street")):
        shop.post(shop.link("shop"), "orders", {"id": name, "address": address})
    assert [place.lat for place in shop.day.state.day.places[-2:]] == [60.2, None]


def test_a_web_shop_posts_follows_and_cancels_its_own_orders_alone(shop):
    token = shop.link("shop")
    order = {"id": "w/1", "lat": 60.2, "lon": 24.9, "load": [3], "window": [600, 720]}
    customer = shop.post(token, "orders", order).json["token"]
    validate(shop.day.state.day)
    assert shop.day.state.day.order["w/1"].door.window == (600, 720)
    assert shop.get(token, "orders/w/1").json["status"] == "unplanned"
    assert shop.post(token, "orders", {**order, "id": "a"}).status_code == 409
    assert shop.post(token, "orders", {"id": "w2", "place": "a"}).status_code == 400
    assert shop.get(token, "orders/a").status_code == 404
    assert shop.post(token, "cancellations", {"order": "a"}).status_code == 404
    shop.post(token, "cancellations", {"order": "w/1"})
    assert shop.get(customer).json["status"] == "cancelled"


@pytest.mark.parametrize("role", ["join", "driver", "van", "customer", "shop"])
def test_a_link_opens_only_the_routes_of_its_role(shop, role):
    token = shop.link(role, "a")
    for path, roles in POSTS.items():
        assert (shop.post(token, path, {}).status_code == 403) == (role not in roles)
    for path, roles in GETS.items():
        assert (shop.get(token, path).status_code == 403) == (role not in roles)


def test_a_revoked_link_is_shut_and_its_open_bids_go(shop):
    token = shop.driver("Driver 1")
    shop.bid(token, "north", 5)
    links.revoke(shop.day, [token])
    links.admit(shop.day, [token])
    assert shop.get(token).status_code == 401
    assert not shop.day.state.day.bids


def test_links_end_with_the_day_or_when_their_time_is_up(shop, monkeypatch):
    token, later = shop.link("customer", "a"), time.time() + 37 * 3600
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: later)
        assert shop.get(token).status_code == 401
    assert shop.get(token).status_code == 200
    shop.day.record("End", DayStarted(480), DayEnded(1000), source="live")
    assert shop.get(token).status_code == 401


def test_a_request_sent_twice_counts_once_even_across_a_restart(shop):
    token = shop.driver("Driver 1")
    first = shop.bid(token, "north", 9, key="one")
    shop.bid(token, "north", 7, key="two")
    steps = shop.day.last_number
    shop.restart()
    assert shop.bid(token, "north", 9, key="one").json == first.json
    assert shop.bid(token, "north", 1, key="one").status_code == 409
    assert (shop.day.last_number, shop.day.state.day.bids[0].price) == (steps, 7)


def test_one_links_key_does_not_fetch_anothers_reply(shop):
    for price in (5, 6):
        assert shop.bid(shop.driver("Driver"), "north", price, key="same").json["price"] == price
    assert shop.post(shop.link("join"), "join", {"name": "D"}, key="short").status_code == 400


def test_what_cannot_be_saved_is_not_acknowledged_and_the_dispatcher_is_told(shop):
    token = shop.link("shop")
    order = {"id": "w", "address": "Street w"}
    shop.day._journal.db.execute("PRAGMA query_only = ON")
    assert shop.post(token, "orders", order, key="k").status_code == 503
    assert "read-only" in str(shop.errors.pop())
    shop.day._journal.db.execute("PRAGMA query_only = OFF")
    assert shop.post(token, "orders", order, key="k").status_code == 200


def test_large_bodies_and_floods_are_refused_without_harm_to_others(shop):
    now = [0]
    shop.gateway.limiter = limits.RateLimiter(lambda: now[0])
    noisy, quiet = shop.driver("Driver 1"), shop.driver("Driver 2")
    assert shop.post(noisy, "bids", data=b" " * (limits.BODY_BYTES + 1)).status_code == 413
    codes = [shop.get(noisy).status_code for _ in range(limits.READS.burst + 1)]
    assert codes == [200] * limits.READS.burst + [429]
    codes = [shop.get("wrong").status_code for _ in range(limits.STRANGERS.burst + 1)]
    assert codes == [401] * limits.STRANGERS.burst + [429]
    assert shop.get(quiet).status_code == 200
    now[0] = 1
    assert shop.get(noisy).status_code == 200


def test_a_name_like_a_formula_stays_text_in_the_sheet_of_links(shop):
    token = shop.driver("=1+1")
    link = shop.day.state.portal.links[token]
    assert b",'=1+1," in links_csv(shop.day.state.day, [link], "http://127.0.0.1")


def test_the_page_may_load_nothing_from_elsewhere(shop):
    assert "default-src 'none'" in shop.client.get("/").headers["Content-Security-Policy"]


def test_every_route_is_documented(shop):
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
    routes = [r.rule for r in shop.client.application.url_map.iter_rules() if "api/" in r.rule]
    assert len(routes) == len(POSTS) + len(GETS) + 1
    assert [rule for rule in routes if rule.partition("<")[0] not in manual] == []
