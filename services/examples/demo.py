"""The day that Wayside opens on."""

from model.day import Day
from services.examples.larkford import Draft, hours

WINDOWS = (hours(9, 13), hours(9, 17), hours(9, 17), hours(11, 15), hours(13, 17), hours(14, 18))


def demo_day() -> Day:
    town = Draft(1)
    for number in range(120):
        window = town.random.choice(WINDOWS)
        if number % 6 == 2:
            town.order(window=window, load=(18,), notes="Too bulky for a bundle")
        else:
            town.order(window=window)
    drivers = tuple(town.bidder(number) for number in range(1, 41))
    vans = (town.van(f"Van {n}", capacity=(200,), shift=hours(8, 19)) for n in range(1, 5))
    return town.day("Demo day", *vans, drivers=drivers, taxi_cost=18, bundle_capacity=(16,))
