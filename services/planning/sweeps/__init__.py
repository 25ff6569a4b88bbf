"""Compiled loops over a set-partitioning matrix."""


def warm_up() -> None:
    """Compiles the loops, or loads them from the cache, by running them on no columns."""
    import numpy as np

    from services.planning.sweeps import matrix, rows

    whole, small, real = np.zeros(0, int), np.zeros(0, np.uint32), np.zeros(0)
    limits, favours = np.zeros(0, rows.ROW), np.zeros(0, rows.FAVOUR)
    matrix.subtract_prices(whole, small, real, real)
    matrix.regrets(whole, small, real, real, real)
    matrix.transpose(whole, small, whole, small, small)
    rows.sweep(whole, limits, real, small, small, real, favours, favours, 0.0, 0.0, 0.0, 0.0)
