"""The generated days behind the built-in recordings.

`python -m services.live.example_days` records them anew.
"""

from pathlib import Path

from msgspec.structs import replace

import resources
from model.day import Day, Visit
from model.live_state import Rules
from services.examples.larkford import Draft, hours
from services.live.recording import Recording, read_recording, write_recording
from services.live.replay import replay
from services.live.simulator import Mix, simulated
from services.planning.job import Settings
from services.travel.choose import router_for

FOLDER = Path(resources.__file__).parent / "recordings"
DRIVERS = 45


def arrivals_day(seed: int = 1) -> Day:
    """A store whose customers may take a neighbour's parcel home."""
    town = Draft(seed)
    for _ in range(60):
        town.order(window=town.random.choice((hours(9, 13), *[hours(9, 19)] * 3)))
    drivers = tuple(town.bidder(number) for number in range(1, DRIVERS + 1))
    vans = town.van(count=6, capacity=(40,), shift=hours(8, 19), fixed_cost=25)
    day = town.day("Drivers arriving", vans, drivers=drivers, taxi_cost=18, bundle_capacity=(16,))
    return replace(simulated(day, Mix(drivers=DRIVERS, seed=seed)), drivers=())


def announcements_day(seed: int = 1, lead_minutes: float = 0) -> Day:
    """Customers who are home early and late, and say where they park in between."""
    town = Draft(seed)
    for number in range(60):
        home, leaves = town.door(), 7.5 + town.random.randrange(7) / 4
        stays = hours(7, leaves), hours(15.5 + town.random.randrange(12) / 4, 21)
        visits = tuple(Visit(home, stay, 3) for stay in stays)
        if number % 12 == 11:
            town.order(pickup=visits, dropoff=())
        else:
            town.order(dropoff=visits)
    vans = town.van(count=8, capacity=(40,), shift=hours(7, 22), fixed_cost=10, wait_cost=0.4)
    mix = Mix(announcing_percent=90, lead_minutes=lead_minutes, seed=seed)
    return simulated(town.day("Parking announcements", vans), mix)


RECORDINGS = {
    "arrivals": (arrivals_day, Rules(drivers="hold", expected_drivers=DRIVERS)),
    "announcements": (announcements_day, Rules(announcements="search")),
}


def built_in_recording(name: str) -> Recording:
    return read_recording(FOLDER / f"{name}.recording")


def record_all() -> None:
    for name, (build, rules) in RECORDINGS.items():
        day = build()
        recording = replay(day, router_for(day), Settings(iterations=3000, threads=1), rules)
        write_recording(recording, FOLDER / f"{name}.recording")


if __name__ == "__main__":
    record_all()
