"""The inner loop of Wedelin's method (1995): each row in turn favours its cheapest columns."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from services.compiling import compiled

# A row takes `limit` columns, or fewer if it `may_idle`; its price is then never above zero.
ROW = np.dtype([(name, "i4") for name in ("limit", "first_favour", "last_favour", "may_idle")])
FAVOUR = np.dtype([("amount", "f8"), ("place", "i8")])  # a discount, and whose in the core
FAR = 1e18
inline = njit(inline="always")


@inline
def fade(favours: NDArray, reduced: NDArray, memory: float) -> None:
    for favour in favours:
        lost = (1 - memory) * favour.amount
        reduced[favour.place] += lost
        favour.amount -= lost


@inline
def grant(favours: NDArray, reduced: NDArray, place: int, amount: float) -> None:
    """A row remembers only a few favourites, so a new one may oust the faintest."""
    slot = 0
    for other in range(len(favours)):
        if favours[other].place == place:
            slot = other
            break
        if favours[other].amount < favours[slot].amount:
            slot = other
    favour = favours[slot]
    if favour.place != place:
        reduced[favour.place] += favour.amount
        favour.place, favour.amount = place, 0.0
    reduced[place] -= amount
    favour.amount += amount


@inline
def rank(members: NDArray, reduced: NDArray, leaders: NDArray) -> None:
    """Fills `leaders` with the cheapest members, in order."""
    for leader in leaders:
        leader.amount = FAR
    worst = FAR
    for place in members:
        cost = reduced[place]
        if cost < worst:
            at = len(leaders) - 1
            while at > 0 and leaders[at - 1].amount > cost:
                leaders[at].place, leaders[at].amount = (
                    leaders[at - 1].place,
                    leaders[at - 1].amount,
                )
                at -= 1
            leaders[at].place, leaders[at].amount = place, cost
            worst = leaders[-1].amount


def _sweep(
    visits: NDArray,
    rows: NDArray,
    prices: NDArray,
    row_first: NDArray,
    members: NDArray,
    reduced: NDArray,
    favours: NDArray,
    leaders: NDArray,
    push: float,
    nudge: float,
    memory: float,
    widest: float,
) -> None:
    """Prices each visited row between its last winner and its first loser, and parts the two."""
    for index in visits:
        row, own = rows[index], members[row_first[index] : row_first[index + 1]]
        granted = favours[row.first_favour : row.last_favour]
        fade(granted, reduced, memory)
        rank(own, reduced, leaders[: row.limit + 1])
        winner, loser = leaders[row.limit - 1].amount, leaders[row.limit].amount
        idle = -prices[index] if row.may_idle else FAR
        gap = min(widest, min(loser, idle) - winner)
        margin = push * gap + nudge
        rise = winner + gap / 2 - margin if gap >= 0 else idle
        prices[index] += rise
        if rise != 0:
            for place in own:
                reduced[place] -= rise
        if gap >= 0:
            for leader in leaders[: row.limit]:
                grant(granted, reduced, leader.place, 2 * margin)


sweep = compiled(_sweep, _nrt=False, fastmath={"nnan", "nsz"})
