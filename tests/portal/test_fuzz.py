"""WAYSIDE_FUZZ=5000 runs that many cases of each in place of the quick few."""

import json
import os
from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.events.desk import BidsDecided
from model.validation import validate
from services.portal.offers import bundle_key
from services.store.open_day import read_stored_day

CASES = settings(max_examples=int(os.environ.get("WAYSIDE_FUZZ", 40)))
NORTH = bundle_key("ab")
SOUND = {
    "join": {"name": "Driver 3", "phone": "1"},
    "bids": {"bundle": NORTH, "price": 5},
    "withdrawals": {"bundle": NORTH},
    "reports": {"orders": ["c"], "outcome": "done", "action": "dropoff", "note": ""},
    "announcements": {"lat": 60.2, "lon": 24.9, "from": 1, "until": 600, "address": "x"},
    "orders": {"id": "w", "address": "x", "load": [1], "window": [1, 2], "skills": [], "due": 9},
    "cancellations": {"order": "w"},
}
AWKWARD = ["", " ", "\ud800", "\0", "a", "'; --", "x" * 301, -1, -0.0, 1e308, 10**400, [2, 1]]
VALUES = st.recursive(
    st.sampled_from(AWKWARD) | st.none() | st.booleans() | st.floats() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=2),
    max_leaves=4,
)


@pytest.fixture
def tokens(shop):
    shop.gateway.limiter = Mock()
    bidder, winner, web = shop.driver("Driver 1"), shop.driver("Driver 2"), shop.link("shop")
    shop.bid(winner, "south", 5)
    shop.day.record("Accept", BidsDecided(tuple(shop.day.state.day.bid), "accepted"))
    holders = shop.link("join"), bidder, bidder, winner, shop.link("customer", "a"), web, web
    yield dict(zip(SOUND, holders, strict=True))
    assert read_stored_day(shop.day.path) == shop.day.state


def assert_taken_or_refused(shop, token, path, content):
    steps = shop.day.last_number
    answer = shop.post(token, path, data=content)
    assert answer.status_code < 500, shop.errors
    assert answer.status_code == 200 or (answer.json["error"] and shop.day.last_number == steps)
    assert shop.get(token).status_code == 200
    validate(shop.day.state.day)


@pytest.mark.parametrize("path", SOUND)
@CASES
@given(data=st.data())
def test_any_value_in_any_field_is_taken_or_refused(shop, tokens, path, data):
    keys = st.sampled_from([*SOUND[path], "place", "x", "\ud800"])
    body = SOUND[path] | data.draw(st.dictionaries(keys, VALUES, min_size=1, max_size=2))
    if path == "orders" and body["id"] == "w":
        body["id"] = f"w{shop.day.last_number}"
    assert_taken_or_refused(shop, tokens[path], path, json.dumps(body))


@CASES
@given(st.sampled_from(list(SOUND)), st.integers(0, 60), st.integers(0, 60), st.binary())
def test_any_bytes_in_a_body_are_taken_or_refused(shop, tokens, path, start, cut, noise):
    sound = json.dumps(SOUND[path]).encode()
    assert_taken_or_refused(shop, tokens[path], path, sound[:start] + noise + sound[start + cut :])


@pytest.mark.parametrize("content", [b"[" * 30_000, b'{"price":' + b"9" * 9000 + b"}", b""])
def test_deep_nesting_and_endless_numbers_are_refused(shop, tokens, content):
    assert shop.post(tokens["bids"], "bids", data=content).status_code == 400


@CASES
@given(st.text(st.characters(min_codepoint=32, max_codepoint=255)), st.text())
def test_any_token_and_path_are_refused(shop, tokens, token, path):
    assert shop.get(token, path or "me").status_code in (308, 401, 404, 405)
