"""Dijkstra's search over the states of a road network.

State `s` has the turns `starts[s]` to `starts[s + 1]`. Turn `t` leads to state `after[t]`, and
`steps[t]` is what it adds from entering the one state to entering the other. `whole[s]` is what
driving all of a state adds. Each holds an effort, which is kept least, then minutes and km.

A place is a row of slots: states (-1 pads the row) and how far along each it lies, from 0 to 1.
"""

from functools import partial

import numpy as np
from numpy import ndarray

from services import compiling

EFFORT, MINUTES, KM = 0, 1, 2

# Nothing here allocates, so nothing need count references to the arrays.
compiled = partial(compiling.compiled, _nrt=False)


@compiled
def _push(keys: ndarray, items: ndarray, size: int, key: float, item: int) -> None:
    hole = size
    while hole > 0 and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item


@compiled
def _drop_least(keys: ndarray, items: ndarray, size: int) -> None:
    """`size` is that of the heap afterwards."""
    key, item = keys[size], items[size]
    hole, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole, child = child, 2 * child + 1
    keys[hole], items[hole] = key, item


@compiled
def _spread(graph: tuple, states: ndarray, shares: ndarray, wanted: ndarray, work: tuple) -> None:
    """Labels states with the best way to enter them from one place, until the wanted are done."""
    starts, after, steps, whole = graph
    labels, previous, keys, items = work
    waiting = 0
    for state in range(len(labels)):
        labels[state, EFFORT] = np.inf
        waiting += wanted[state]
    size, slot = len(keys[:0]), 0  # a plain 0 would have the heap's code compiled twice
    while slot < len(states) or (size > 0 and waiting > 0):
        if slot < len(states):
            state, behind, origin = states[slot], -shares[slot], -1 - slot
            slot += 1
            if state < 0:
                continue
            effort, minutes = behind * whole[state, EFFORT], behind * whole[state, MINUTES]
            km = behind * whole[state, KM]
        else:
            effort, state = keys[0], items[0]
            size -= 1
            _drop_least(keys, items, size)
            if effort > labels[state, EFFORT]:
                continue
            waiting -= wanted[state]
            minutes, km, origin = labels[state, MINUTES], labels[state, KM], state
        for turn in range(starts[state], starts[state + 1]):
            onward, total = after[turn], effort + steps[turn, EFFORT]
            if total < labels[onward, EFFORT]:
                labels[onward, EFFORT], previous[onward] = total, origin
                labels[onward, MINUTES] = minutes + steps[turn, MINUTES]
                labels[onward, KM] = km + steps[turn, KM]
                _push(keys, items, size, total, onward)
                size += 1


@compiled
def search(graph: tuple, origins: tuple, targets: tuple, work: tuple, found: tuple) -> None:
    """Fills the tables of km and minutes in `found`.

    For the last origin, `work` is left with the labels and each state's predecessor (-1 - slot at
    the start), and `found` with the slot by which each target is reached (-1 - slot if the way
    never leaves the state it starts in).
    """
    whole, labels = graph[3], work[0]
    (from_states, from_shares), (to_states, to_shares) = origins, targets
    wanted, km, minutes, arrival = found
    for row in range(len(from_states)):
        _spread(graph, from_states[row], from_shares[row], wanted, work)
        for column in range(len(to_states)):
            least = km[row, column] = minutes[row, column] = np.inf
            for slot in range(to_states.shape[1]):
                state, share = to_states[column, slot], to_shares[column, slot]
                if state < 0:
                    continue
                effort, time, length = labels[state, 0], labels[state, 1], labels[state, 2]
                reached_by = slot
                for start in range(from_states.shape[1]):
                    if from_states[row, start] == state and from_shares[row, start] <= share:
                        share -= from_shares[row, start]
                        effort, time, length, reached_by = 0.0, 0.0, 0.0, -1 - slot
                        break
                effort += share * whole[state, EFFORT]
                if effort < least:
                    least, arrival[column] = effort, reached_by
                    minutes[row, column] = time + share * whole[state, MINUTES]
                    km[row, column] = length + share * whole[state, KM]
