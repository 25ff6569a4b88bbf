"""What each occasional driver is owed: a winning bid's price, or a routed driver's pay."""

from dataclasses import dataclass

from model.live_state import Live
from services.exporting.runs import Dispatch, Run


@dataclass(frozen=True)
class Debt:
    driver: str
    name: str
    phone: str
    basis: str
    orders: list[str]
    delivered: int
    failed: int
    amount: float
    simulated: bool


def debts(dispatch: Dispatch, live: Live) -> list[Debt]:
    """The agreed amounts. Failed stops are counted, and what they mean is left to the firm."""
    runs = (run for run in dispatch.runs if run.kind in ("bidder", "crowd driver"))
    return sorted((_debt(dispatch, run, live) for run in runs), key=lambda debt: debt.name)


def _debt(dispatch: Dispatch, run: Run, live: Live) -> Debt:
    driver = dispatch.day.driver.get(run.carrier.id)
    basis = "route"
    if run.bid:
        basis = "accepted bid" if run.bid.status == "accepted" else "bid not yet accepted"
    reports = [live.report(name) or live.report(name, "pickup") for name in run.orders]
    delivered = sum(1 for name in run.orders if (report := live.report(name)) and report.done)
    return Debt(
        run.carrier.id,
        run.label,
        driver.phone if driver else "",
        basis,
        run.orders,
        delivered,
        sum(1 for report in reports if report and not report.done),
        round(run.cost, 2),
        bool((run.bid and run.bid.simulated) or (driver and driver.simulated)),
    )
