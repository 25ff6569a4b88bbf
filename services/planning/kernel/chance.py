"""Random numbers from the search's own state (xorshift64*), so that threads do not meet."""

import numpy as np

from services.planning.kernel.memory import Search, step


@step
def uniform(s: Search) -> float:
    """Above 0 and below 1."""
    bits = s.state.random
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    s.state.random = bits
    return (np.int64((bits * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(12)) + 0.5) * 2.0**-52


@step
def below(s: Search, limit: int) -> int:
    return int(uniform(s) * limit)
