"""Why a request is turned down, each with its HTTP status. BadInput is 400."""

from model.errors import WaysideError


class Refusal(WaysideError):
    status = 400


class NoEntry(Refusal):
    status = 401


class NotAllowed(Refusal):
    status = 403


class NotFound(Refusal):
    """Also said of what exists but is another's, so that asking reveals nothing."""

    status = 404


class Conflict(Refusal):
    status = 409


class TooMany(Refusal):
    status = 429
