"""Every planning method, by the name that `--method` and the settings use."""

import importlib
from dataclasses import dataclass

from model.plan import Plan
from services.planning.job import Job, Method


@dataclass(frozen=True)
class MethodInfo:
    name: str
    title: str
    summary: str
    module: str  # holds a function called `name`; imported late, as solvers are slow to load

    def run(self, job: Job) -> Plan:
        method: Method = getattr(importlib.import_module(self.module), self.name)
        return method(job)


METHODS = {
    method.name: method
    for method in (
        MethodInfo(
            "search",
            "Search (recommended)",
            "Takes any day, and finds the cheapest plans soonest.",
            "services.planning.search",
        ),
        MethodInfo(
            "exact",
            "Exact",
            "Proves a plan optimal on small days, of some 20 to 40 orders.",
            "services.planning.methods.exact",
        ),
        MethodInfo(
            "lns",
            "Large neighbourhood search",
            "Solves the exact model for a few orders at a time (Mancini and Gansterer).",
            "services.planning.methods.lns",
        ),
        MethodInfo(
            "vns",
            "Variable neighbourhood search",
            "Moves orders between vans and crowd drivers (Macrina and others).",
            "services.planning.methods.vns",
        ),
        MethodInfo(
            "columns",
            "Column generation",
            "Says how far a plan can be from the best possible (Zhen and others).",
            "services.planning.methods.columns",
        ),
    )
}
