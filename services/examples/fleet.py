"""Days that each show one need of a real fleet."""

from model.day import Break, Day, Visit
from services.examples.larkford import CENTRE, HOUR, Draft, hours


def _town(seed: int, orders: int) -> Draft:
    town = Draft(seed)
    for _ in range(orders):
        town.order()
    return town


def returns() -> Day:
    """The van leaves full, so a return fits only once enough has been delivered."""
    town = Draft(11)
    for _ in range(20):
        town.order(load=(3,))
    for number in range(1, 9):
        collect = (Visit(town.door(), service=4),)
        town.order(pickup=collect, dropoff=(), load=(7,), name=f"Return {number}")
    return town.day("Returns", town.van(capacity=(60,)))


def trips() -> Day:
    town = _town(12, 40)
    return town.day("Several trips", town.van("Small van", capacity=(35,), max_trips=4))


def skills() -> Day:
    town = _town(13, 24)
    for number in range(1, 7):
        town.order(skills=("fridge",), name=f"Chilled box {number}")
        town.order(skills=("two people",), name=f"Sofa {number}", load=(12,), service=15)
    return town.day(
        "Skills",
        town.van("Fridge van", skills=("fridge",), capacity=(40,), distance_cost=1.5),
        town.van("Crew van", skills=("two people",), fixed_cost=110),
        town.van(fixed_cost=30),
    )


def breaks() -> Day:
    town = Draft(14)
    for number in range(48):
        town.order(window=hours(9 + number % 6, 11 + number % 6), service=6)
    lunch = Break(hours(12, 13), 45)
    return town.day("A driver's break", town.van(count=2, capacity=(150,), rest=lunch))


def parking() -> Day:
    """Parking for each order would take six hours; once a door, the morning is enough."""
    town = Draft(15)
    for _ in range(8):
        block = town.door(CENTRE, 2, parking=9)
        for flat in range(1, 6):
            town.order(block, service=1.5, load=(1,), notes=f"Flat {flat}")
    return town.day("Parking once a door", town.van(count=2, shift=hours(8, 12)))


def longest_route() -> Day:
    town = _town(16, 45)
    vans = town.van("Electric van", 5, fixed_cost=30, max_distance=32, max_minutes=3 * HOUR)
    return town.day("Longest route", vans)


def priority() -> Day:
    town = _town(17, 30)
    for number in range(1, 9):
        town.order(priority=5, name=f"Medicine {number}", load=(4,))
    return town.day("Priorities", town.van(capacity=(60,)))


def even_work() -> Day:
    town = _town(18, 54)
    vans = town.van(count=3, capacity=(200,), fixed_cost=0)
    return town.day("Even work", vans, balance=1)
