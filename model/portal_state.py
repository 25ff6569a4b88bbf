"""Who has been given a way in from their phone."""

from model.units import Record


class Portal(Record, frozen=True):
    pass
