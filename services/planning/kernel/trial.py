"""A change on trial: only what it touches is copied, to be put back if it is turned down."""

from services.planning.kernel.chains import file_route
from services.planning.kernel.layout import BROKEN, NONE
from services.planning.kernel.memory import Search, step


@step
def begin(s: Search) -> None:
    trial = s.trial
    s.state.trial += 1
    trial.touched = trial.pending = trial.awards = trial.queue_size = 0
    trial.cost_change = trial.missing_change = 0.0
    trial.broken = False


@step
def is_touched(s: Search, r: int) -> bool:
    return s.marks[r].touched == s.state.trial


@step
def touch(s: Search, r: int) -> None:
    """Comes before any lasting change to a route."""
    if is_touched(s, r):
        return
    s.marks[r].touched = s.state.trial
    s.touched[s.trial.touched] = r
    s.trial.touched += 1
    s.kept_routes[r] = s.routes[r]
    for cell in range(r * s.shape.dimensions, (r + 1) * s.shape.dimensions):
        s.kept_loads[cell] = s.start_loads[cell]
    node = s.routes[r].head
    while node != NONE:
        s.kept_nodes[node] = s.nodes[node]
        node = s.nodes[node].next


@step
def is_free(s: Search, o: int) -> bool:
    return s.nodes[o].route == NONE and s.holder[o] == NONE


@step
def enlist(s: Search, o: int) -> None:
    """Adds an order to those that wait to be put back."""
    if s.orders[o].listed != s.state.trial:
        s.orders[o].listed = s.state.trial
        s.pending[s.trial.pending] = o
        s.trial.pending += 1


@step
def count_unserved(s: Search, o: int, change: float) -> None:
    s.trial.cost_change += change * s.orders[o].skip_cost
    s.trial.missing_change += change * s.orders[o].missing


@step
def write_award(s: Search, b: int, value: int) -> None:
    bundle = s.bundles[s.bids[b].bundle]
    s.won[s.bids[b].driver] = value
    for member in range(bundle.first_order, bundle.last_order):
        s.holder[s.bundle_orders[member]] = value


@step
def set_award(s: Search, b: int, wins: bool) -> None:
    """Awards a bid whose driver and orders are free, or revokes one."""
    sign = 1.0 if wins else -1.0
    write_award(s, b, b if wins else NONE)
    s.award_log[s.trial.awards] = b if wins else ~b
    s.trial.awards += 1
    s.trial.cost_change += sign * s.bids[b].price
    bundle = s.bundles[s.bids[b].bundle]
    for member in range(bundle.first_order, bundle.last_order):
        count_unserved(s, s.bundle_orders[member], -sign)


@step
def cost_change(s: Search) -> float:
    if s.trial.broken:
        return BROKEN
    change = s.trial.cost_change
    for i in range(s.trial.touched):
        r = s.touched[i]
        change += s.routes[r].cost - s.kept_routes[r].cost
    return change


@step
def keep(s: Search) -> None:
    state = s.state
    state.cost += cost_change(s)
    state.missing += s.trial.missing_change
    for i in range(s.trial.touched):
        r = s.touched[i]
        state.routed_nodes += s.routes[r].size - s.kept_routes[r].size
        if not s.marks[r].unsaved:
            s.marks[r].unsaved = True
            s.unsaved[state.unsaved_count] = r
            state.unsaved_count += 1


@step
def undo(s: Search) -> None:
    for i in range(s.trial.awards - 1, -1, -1):
        b = s.award_log[i]
        if b < 0:
            write_award(s, ~b, ~b)
        else:
            write_award(s, b, NONE)
    for i in range(s.trial.pending):
        for role in range(s.shape.roles):
            s.nodes[role * s.shape.orders + s.pending[i]].route = NONE
    for i in range(s.trial.touched):
        r = s.touched[i]
        s.routes[r] = s.kept_routes[r]
        s.marks[r].queued = False
        for cell in range(r * s.shape.dimensions, (r + 1) * s.shape.dimensions):
            s.start_loads[cell] = s.kept_loads[cell]
        node = s.routes[r].head
        while node != NONE:
            s.nodes[node] = s.kept_nodes[node]
            node = s.nodes[node].next
        file_route(s, r)


@step
def save_best(s: Search) -> None:
    state = s.state
    state.best_cost, state.best_missing = state.cost, state.missing
    for i in range(state.unsaved_count):
        s.marks[s.unsaved[i]].unsaved = False
        node = s.routes[s.unsaved[i]].head
        while node != NONE:
            s.best_nodes[node] = s.nodes[node]
            node = s.nodes[node].next
    state.unsaved_count = 0
    for driver in range(s.shape.drivers):
        s.best_won[driver] = s.won[driver]
