"""The list behind File > Examples and `wayside example`."""

from collections.abc import Callable
from dataclasses import dataclass

from model.day import Day
from services.examples.demo import demo_day


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    summary: str
    build: Callable[[], Day]


EXAMPLES = {
    example.name: example
    for example in (
        Example("demo", "A town's store", "Vans, bundles and bids from 40 drivers.", demo_day),
    )
}
