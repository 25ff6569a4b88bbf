"""A matrix of ones is kept as lists: those of column `j` are `rows[first[j] : first[j + 1]]`."""

from numpy.typing import NDArray

from services.compiling import compiled


@compiled
def subtract_prices(first: NDArray, rows: NDArray, prices: NDArray, costs: NDArray) -> None:
    for column in range(len(costs)):
        paid = 0.0
        for cell in range(first[column], first[column + 1]):
            paid += prices[rows[cell]]
        costs[column] -= paid


@compiled
def transpose(
    first: NDArray, rows: NDArray, core: NDArray, row_first: NDArray, members: NDArray
) -> None:
    """Lists each row's columns, by their places in the core. `row_first` is zeros, two to spare."""
    for column in core:
        for cell in range(first[column], first[column + 1]):
            row_first[rows[cell] + 2] += 1
    for row in range(2, len(row_first)):
        row_first[row] += row_first[row - 1]
    for place in range(len(core)):
        for cell in range(first[core[place]], first[core[place] + 1]):
            members[row_first[rows[cell] + 1]] = place
            row_first[rows[cell] + 1] += 1


@compiled
def regrets(first: NDArray, rows: NDArray, costs: NDArray, least: NDArray, out: NDArray) -> None:
    """How much dearer each column is than the best of a row, in the row where it comes closest."""
    for column in range(len(costs)):
        for cell in range(first[column], first[column + 1]):
            least[rows[cell]] = min(least[rows[cell]], costs[column])
    for column in range(len(costs)):
        rival = least[rows[first[column]]]
        for cell in range(first[column] + 1, first[column + 1] - 1):
            rival = max(rival, least[rows[cell]])
        out[column] = costs[column] - rival
