"""The compiled simulation of delays, and the search that plans against a sample of them."""


def warm_up() -> None:
    """Compiles this package, or loads it from the cache."""
    from services.planning.traffic.kernel import annealing, scenarios

    scenarios.compile_now()
    annealing.compile_now()
