"""The compiled pricing of column generation."""


def warm_up() -> None:
    """Compiles the labelling, or loads it from the cache."""
    from services.planning.methods.labelling.labels import compile_now

    compile_now()
