"""Four kinds of work on a stored day, each able to go on from wherever the day stands."""

import itertools
import random
import secrets

from model.day import Bundle, Day, Happening, Order, Place, Site, Travel, Vehicle, Visit
from model.events.desk import PlanAdopted, TermsChanged
from model.live_state import Rules
from services.importing.sheets.files import read_sheets
from services.importing.sheets.layouts import proposed
from services.importing.sheets.reading import read_rows
from services.live.replay import run_out
from services.live.starting import Launch, start_day
from services.planning.job import Job, Settings
from services.planning.planner import solve
from services.portal import links
from services.portal.gateway import Gateway
from services.portal.web import create_app
from services.store.open_day import OpenDay
from services.travel.choose import router_for

QUICK = Settings(iterations=30, threads=1)


def town_day(orders: int, arriving: int = 0, seed: int = 0) -> Day:
    """Orders around a store, in bundles of three. `arriving` more come during the day."""
    chance = random.Random(seed)
    places = [
        Place(f"p{n}", lat=60 + chance.uniform(-0.04, 0.04), lon=25 + chance.uniform(-0.08, 0.08))
        for n in range(orders + arriving)
    ]
    parcels = [
        Order(f"o{n}", (1,), dropoff=(Visit(p.id, service=3),)) for n, p in enumerate(places)
    ]
    return Day(
        "day/1",
        Travel("earth"),
        (Place("store", lat=60, lon=25), *places),
        depots=(Site("store", "store"),),
        vehicles=(
            Vehicle(
                "van", "fleet", "store", count=1 + orders // 20, shift=(480, 1320), max_trips=20
            ),
        ),
        orders=tuple(parcels[:orders]),
        bundles=tuple(
            Bundle(f"B{n + 1}", tuple(order.id for order in parcels[n : n + 3]))
            for n in range(orders - 2)
        ),
        events=tuple(
            Happening(490 + 5 * n, "order", order) for n, order in enumerate(parcels[orders:])
        ),
    )


def importing(day: OpenDay) -> None:
    sheet_file, chance = day.path.with_suffix(".csv"), random.Random(day.last_number)
    while True:
        rows = (
            f"i{chance.randrange(3000)},{60 + chance.randrange(50) / 1000},25.01,{n % 9 + 1}\n"
            for n in range(200)
        )
        sheet_file.write_text("order,lat,lon,weight\n" + "".join(rows))
        [sheet] = read_sheets(sheet_file)
        day.record("Import", *read_rows(sheet, proposed(sheet)[0], day.state.day).events)
        if chance.random() < 0.3:
            day.undo()


def bidding(day: OpenDay) -> None:
    client, chance = create_app(Gateway(day)).test_client(), random.Random(day.last_number)
    [store_code] = links.links_for(day, "join")

    def ask(token: str, path: str, body: dict | None = None) -> dict:
        headers = {"Authorization": f"Bearer {token}", "Idempotency-Key": secrets.token_hex()}
        method = "POST" if body else "GET"
        answer = client.open(f"/api/v1/{path}", method=method, json=body, headers=headers)
        assert answer.status_code == 200, answer.text
        return answer.json

    for number in itertools.count(len(day.state.day.drivers) + 1):
        token = ask(store_code.token, "join", {"name": f"Driver {number}"})["token"]
        links.admit(day, [token])
        for offer in chance.sample(ask(token, "offers")["offers"], 8):
            ask(token, "bids", {"bundle": offer["bundle"], "price": chance.randrange(3, 20)})
        ask(token, "withdrawals", {"bundle": offer["bundle"]})


def planning(day: OpenDay) -> None:
    router = router_for(day.state.day)
    for turn in itertools.count(day.last_number):
        day.record("Change the taxi fare", TermsChanged(taxi_cost=1 + turn % 7))
        day.record("Plan", PlanAdopted(solve(Job(day.state.day, router, QUICK))))
        day.undo()
        day.redo()


def live_day(day: OpenDay) -> None:
    router = router_for(day.state.day)
    if not day.state.live.started:
        start_day(day, router, Launch(Rules(), 480, simulated=True))
    run_out(day, router, QUICK)


WORK = {work.__name__: work for work in (importing, bidding, planning, live_day)}
