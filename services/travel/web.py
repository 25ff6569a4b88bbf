"""Requests to the servers that the user has switched on."""

import http.client
import json
import time
import urllib.error
import urllib.request
from email.message import Message
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from model.errors import BadInput, WaysideError

USER_AGENT = "Wayside/1.0 (desktop delivery planner)"
TIMEOUT_SECONDS = 15.0
LARGEST_BYTES = 20_000_000


class ServerTrouble(WaysideError):
    """A server did not answer, or answered something else than was asked."""


class Reply(NamedTuple):
    status: int
    headers: Message
    body: bytes

    def json(self) -> Any:
        """None if the body is not JSON."""
        try:
            return json.loads(self.body)
        except (ValueError, RecursionError):
            return None


def host_of(url: str, server: str) -> str:
    """Raises BadInput unless this is a web address. `server` says whose, as in 'The geocoder'."""
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts.hostname.rstrip(".")
    except ValueError:
        pass
    raise BadInput(f"{server} needs an address that begins with http:// or https://, not '{url}'.")


def is_local(host: str) -> bool:
    return host in ("localhost", "127.0.0.1", "::1")


def fetch(url: str, server: str) -> Reply:
    """Any answer is returned, whatever its status."""
    host = host_of(url, server)
    opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({} if is_local(host) else None)
    )
    request = urllib.request.Request(url, headers={"User-Agent": USER_AGENT})
    deadline = time.monotonic() + TIMEOUT_SECONDS
    try:
        try:
            response = opener.open(request, timeout=TIMEOUT_SECONDS)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            return Reply(response.status, response.headers, _body(response, deadline))
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = getattr(error, "reason", error)
        if isinstance(cause, TimeoutError):
            problem = f"did not answer within {TIMEOUT_SECONDS:g} seconds"
        else:
            problem = f"cannot be reached ({getattr(cause, 'strerror', None) or cause})"
        raise ServerTrouble(
            f"{server} at {host} {problem}. Check that it is running, and its address in "
            "Map settings."
        ) from error


def _body(response: Any, deadline: float) -> bytes:
    """A socket's own timeout would let a server trickle bytes for ever."""
    body = bytearray()
    while chunk := response.read1(65_536):
        body += chunk
        if time.monotonic() > deadline:
            raise TimeoutError
        if len(body) > LARGEST_BYTES:
            raise ValueError("its answer is too large")
    if response.length:
        raise ValueError("its answer broke off")
    return bytes(body)
