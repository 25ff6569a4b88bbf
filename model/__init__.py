"""The day, its plan, its events and the rules. Plain data: no Qt, I/O or solver."""
