"""Errors whose text is meant for the dispatcher."""


class WaysideError(Exception):
    """Something the user can mend. The message names the cause and is shown as it is."""


class BadInput(WaysideError):
    """A file, form or request holds something that cannot be used."""


class Unsupported(WaysideError):
    """The chosen method cannot take this kind of day."""


class Cancelled(Exception):
    """The user stopped a job that has no partial result."""
