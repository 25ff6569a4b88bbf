"""Which days the published methods can take."""

from collections.abc import Iterable, Iterator

from model.errors import Unsupported
from services.planning.job import Job
from services.planning.methods.commitments import Commitments

MOST_PICKUPS = 62  # the labelling has one bit for each


def obstacles(open_work: Commitments, most_orders: int, pickups: bool = False) -> Iterator[str]:
    """What the day has beyond the papers' problem: one loading, then a round of customers."""
    vehicles = [crew.vehicle for crew in open_work.crews]
    orders = open_work.orders
    carried = sum(bool(order.pickup and order.dropoff) for order in orders)
    present = {
        f"more than {most_orders} orders": len(orders) > most_orders,
        "transfer points": open_work.day.transfer_points and any(o.transferable for o in orders),
        "returns": any(not order.dropoff for order in orders),
        "pickups": carried and not pickups,
        f"more than {MOST_PICKUPS} pickups": pickups and carried > MOST_PICKUPS,
        "vehicles that are already out": any(v.underway or v.aboard for v in vehicles),
        "vehicles that reload": any(v.max_trips > 1 for v in vehicles),
        "breaks": any(v.rest for v in vehicles),
        "paid waiting": any(v.wait_cost for v in vehicles),
        "a limit on a vehicle's time out": any(v.max_minutes is not None for v in vehicles),
    }
    return (feature for feature, found in present.items() if found)


def refuse(job: Job, method: str, features: Iterable[str]) -> None:
    """Raises Unsupported if there are any such features, or a plan that must be kept to."""
    if job.start and job.settings.scope != "anything":
        raise Unsupported(f"The {method} method plans afresh: it cannot keep carriers or routes")
    if named := ", ".join(features):
        raise Unsupported(f"The {method} method cannot take {named}. The search takes any day")
