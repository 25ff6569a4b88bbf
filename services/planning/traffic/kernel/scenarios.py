"""Drives a whole plan through many scenarios."""

import numpy as np

from services.compiling import compiled
from services.planning.traffic.kernel.driving import (
    FOLLOW_BEST,
    SHIFT,
    SKIP_BEST,
    Floats,
    Ints,
    World,
    drive,
    empty_world,
    openings,
)
from services.planning.traffic.kernel.foresight import drive_with_foresight


@compiled
def run_scenarios(
    world: World,
    shifts: np.ndarray,
    steps: Ints,
    starts: Ints,
    first_scenario: int,
    opens: Floats,
    rule: int,
    transfers: int,
    tally: Ints,
) -> tuple[Floats, Floats]:
    """Extra cost and overtime, by scenario and route; `tally` counts outcomes by visit.

    Route `r` makes the visits `steps[starts[r]:starts[r + 1]]`.
    """
    parcels = world.parcels
    costs, overtimes = np.empty((len(opens), len(shifts))), np.empty((len(opens), len(shifts)))
    for row in range(len(opens)):
        for order in range(len(parcels)):
            parcels[order].uncollected, parcels[order].ready = 0, 0.0
        handovers = 0.0
        for _ in range(transfers + 1):  # until nobody waits longer for a parcel than last time
            for index in range(len(shifts)):
                route, scenario = steps[starts[index] : starts[index + 1]], first_scenario + row
                if rule in (SKIP_BEST, FOLLOW_BEST):
                    end = drive_with_foresight(
                        world, shifts[index], route, scenario, opens[row], rule
                    )
                else:
                    end = drive(world, shifts[index], route, scenario, opens[row], rule)
                costs[row, index], _, overtimes[row, index] = end
            before, handovers = handovers, 0.0
            for order in range(len(parcels)):
                handovers += parcels[order].ready + parcels[order].uncollected
            if handovers == before:
                break
        for visit in steps:
            tally[visit, world.outcomes[visit]] += 1
    return costs, overtimes


def compile_now() -> None:
    world, none, tally = empty_world(), np.zeros(0, np.int64), np.zeros((0, 3), np.int64)
    run_scenarios(world, np.zeros(0, SHIFT), none, none, 0, openings(world, 0, 0), 0, 0, tally)
