"""The auction's compiled loops. Importing a module of this package imports numba."""
