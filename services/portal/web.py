"""The routes of the JSON API, and the phone page."""

import re
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar, get_args

import msgspec
from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

import resources
from model.errors import BadInput
from model.portal_state import Role
from services.importing.json_faults import convert, parse
from services.portal import bidding, customers, limits, shop, stops
from services.portal.acts import Act, Caller, Spot
from services.portal.gateway import Gateway
from services.portal.refusals import Refusal
from services.store.errors import Closed, StoreError

Body = TypeVar("Body")

API = "/api/v1"
_PAGES = Path(resources.__file__).parent / "portal"
# Not left to `mimetypes`, which on Windows takes its answers from the registry.
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_KEY = re.compile(r"[!-~]{1,100}")
_JOIN_KEY_LENGTH = 16  # everyone holds the store's token, so the key alone guards the reply


def create_app(gateway: Gateway) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = limits.BODY_BYTES
    app.register_error_handler(Exception, _refusal)
    app.after_request(_secured)
    _add_pages(app)
    api, board = _Api(app, gateway), gateway.board
    api.get("me", get_args(Role), gateway.view)
    api.post("join", ["join"], bidding.Joining, bidding.join)
    api.get("offers", ["driver"], lambda caller: bidding.offers_view(caller, board(caller)))
    api.post("bids", ["driver"], bidding.Bidding, lambda c, b: bidding.place_bid(c, b, board(c)))
    api.post("withdrawals", ["driver"], bidding.Withdrawal, bidding.withdraw_bid)
    api.post("reports", ["driver", "van"], stops.Reporting, stops.report)
    api.post("announcements", ["customer"], customers.Announcement, customers.announce)
    api.post("orders", ["shop"], shop.Posting, lambda c, b: shop.post_order(c, b, gateway.address))
    api.get("orders/<path:name>", ["shop"], shop.posted_view)
    api.post("cancellations", ["shop"], shop.Cancellation, shop.cancel_order)
    return app


class _Api:
    def __init__(self, app: Flask, gateway: Gateway) -> None:
        self._app, self._gateway = app, gateway

    def get(self, path: str, roles: Collection[Role], view: Callable[..., object]) -> None:
        def answer(**parts: str) -> Any:
            response = _json(msgspec.json.encode(view(self._admit(roles), **parts)))
            response.add_etag()
            return response.make_conditional(request)

        self._app.add_url_rule(f"{API}/{path}", path, answer, methods=["GET"])

    def post(
        self,
        path: str,
        roles: Collection[Role],
        kind: type[Body],
        decide: Callable[[Caller, Body], Act],
    ) -> None:
        def answer() -> Response:
            asker = self._admit(roles)
            link = asker.link
            key, body = _key(link.role), _body(kind)
            content = msgspec.json.encode([path, body])
            if isinstance(body, Spot):  # here, while the day is not locked
                body = body.looked_up(asker.state.day)
            once = self._gateway.record_once
            return _json(once(link.token, key, content, lambda caller: decide(caller, body)))

        self._app.add_url_rule(f"{API}/{path}", path, answer, methods=["POST"])

    def _admit(self, roles: Collection[Role]) -> Caller:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        token = token.strip() if scheme.lower() == "bearer" else ""
        origin, writes = request.remote_addr or "", request.method == "POST"
        return self._gateway.admit(token, roles, origin, writes)


def _add_pages(app: Flask) -> None:
    for file in _PAGES.iterdir():
        if file.suffix in _TYPES:
            path = "/" if file.name == "index.html" else f"/{file.name}"
            app.add_url_rule(path, path, _serving(file.read_bytes(), _TYPES[file.suffix]))


def _serving(content: bytes, kind: str) -> Callable[[], Response]:
    return lambda: Response(content, mimetype=kind)


def _key(role: Role) -> str:
    key = request.headers.get("Idempotency-Key", "")
    if not _KEY.fullmatch(key):
        raise BadInput("Send an Idempotency-Key header: up to 100 ASCII characters, no spaces.")
    if role == "join" and len(key) < _JOIN_KEY_LENGTH:
        raise BadInput(f"Join with an Idempotency-Key of {_JOIN_KEY_LENGTH} random characters.")
    return key


def _body(kind: type[Body]) -> Body:
    try:
        body = convert(parse(request.get_data().decode()), kind)
        msgspec.json.encode(body)  # finds halves of surrogate pairs, which JSON lets through
    except UnicodeError as error:
        raise BadInput("The body must be JSON in UTF-8.") from error
    except BadInput as error:
        raise BadInput(f"The request cannot be read: {error}") from error
    return body


def _json(content: bytes, status: int = 200) -> Response:
    return Response(content, status, mimetype="application/json")


def _refusal(error: Exception) -> Response:
    if isinstance(error, Refusal | BadInput):
        status, message = getattr(error, "status", 400), str(error)
    elif isinstance(error, HTTPException):
        status, message = error.code or 400, error.name
    else:  # the cause is for the dispatcher, not for the caller
        status = 503 if isinstance(error, StoreError) else 500
        message = "The shop could not save this. Nothing was changed. Try again."
        if not isinstance(error, Closed):
            sys.excepthook(type(error), error, error.__traceback__)
    response = _json(msgspec.json.encode({"error": message}), status)
    if status in (429, 503):
        response.headers["Retry-After"] = "1"
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _secured(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
