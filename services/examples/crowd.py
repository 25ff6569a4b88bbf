"""Days that show the crowd, platforms, transfers and roaming."""

from typing import Any

from model.day import Day, Traffic, Vehicle, Visit
from services.examples.larkford import CENTRE, HOUR, VILLAGE, Draft, hours


def routed_crowd() -> Day:
    town = Draft(2)
    for _ in range(50):
        town.order()
    for village in VILLAGE.values():
        town.order(town.door(village, 0.5))
    terms: list[tuple[str, dict[str, Any]]] = [
        ("by detour", {"distance_cost": 0.9, "own_trip_credit": 0.9, "max_detour": 4}),
        ("per order", {"distance_cost": 0, "order_cost": 1.2, "max_detour": 3}),
        ("per block", {"distance_cost": 0, "fixed_cost": 7, "max_minutes": HOUR}),
    ]
    drivers = []
    for number, village in enumerate(VILLAGE.values()):
        paid, pay = terms[number % len(terms)]
        home, shift = town.door(village, 0.5), hours(10 + number, 12 + number)
        drivers.append(
            Vehicle(
                f"driver-{number + 1}",
                "crowd",
                town.store,
                home,
                name=f"Driver {number + 1} ({paid})",
                capacity=(16,),
                shift=shift,
                max_orders=6,
                **pay,
            )
        )
    return town.day("Crowd drivers that we route", town.van(count=2), *drivers)


def platform() -> Day:
    town = Draft(3)
    town.depots += [town.site("West store", (-2.3, -0.4)), town.site("North store", (0.3, 2.4))]
    for number in range(36):
        stock = tuple(depot.id for depot in town.random.sample(town.depots, 1 + number % 2))
        town.order(depots=stock, due=9.75 * HOUR + 15 * (number % 6))
    for number in range(8):
        collect, pays = Visit(town.door(), service=3), (9, 1.5)[number % 2]
        town.order(pickup=(collect,), revenue=pays, name=f"Outside job {number + 1}")
    terms: dict[str, Any] = {
        "kind": "crowd",
        "end": None,
        "capacity": (20,),
        "fixed_cost": 4,
        "distance_cost": 0.7,
    }
    drivers = [
        town.van(f"Driver {number}", start=town.door(), shift=hours(9, 13), **terms)
        for number in range(1, 9)
    ]
    return town.day("A mixed platform", *drivers, late_cost=0.3)


def transfers() -> Day:
    """Neither van may drive across the town and back, so they swap parcels in the middle."""
    town = Draft(4, store=VILLAGE["Eastwold"])
    east, west = VILLAGE["Eastwold"], VILLAGE["Westcombe"]
    town.depots.append(town.site("West store", west))
    for depot, home, far in zip(town.depots, (east, west), (west, east), strict=True):
        half_way = (far[0] * 0.35, far[1] * 0.35)
        for spot in (home, home, far, far, far, half_way, half_way):
            town.order(town.door(spot, 0.5), depots=(depot.id,))
    vans = (
        town.van(f"{side} van", start=depot.place, fixed_cost=20, max_distance=21)
        for side, depot in zip(("East", "West"), town.depots, strict=True)
    )
    lockers = (town.site("Market lockers", CENTRE),)
    return town.day("Transfers", *vans, transfer_points=lockers, taxi_cost=25)


def roaming() -> Day:
    town = Draft(5)
    for _ in range(30):
        home, work = town.door(), town.door(CENTRE, 1.6)
        stays = ((home, hours(7, 8.5)), (work, hours(9, 16)), (home, hours(17, 20)))
        town.order(dropoff=tuple(Visit(*stay, 3) for stay in stays), itinerary=True, miss_cost=12)
    return town.day("Roaming deliveries", town.van(count=2, shift=hours(7, 20)))


def traffic() -> Day:
    town = Draft(6)
    for number in range(45):
        opens = 8.25 + number % 8 / 3
        town.order(window=hours(opens, opens + 0.75), service=3, miss_cost=15)
    vans = town.van(count=5, shift=hours(8, 11.5), fixed_cost=30, overtime_cost=1)
    return town.day("Uncertain traffic", vans, traffic=Traffic(0.35, 1.0), taxi_cost=25)
