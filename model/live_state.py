"""What has happened on the road so far."""

from model.units import Record


class Live(Record, frozen=True):
    started: bool = False
