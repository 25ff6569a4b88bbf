"""Events and states as the bytes that are stored: compressed JSON."""

import hashlib
import importlib
import operator
import pkgutil
import zlib
from collections.abc import Iterator, Sequence
from functools import cache, reduce

import msgspec
from msgspec.structs import replace

import model.events
from model.errors import BadInput
from model.events.base import Event
from model.state import State

_FASTEST = 1


@cache
def event_kinds() -> dict[str, type[Event]]:
    """Every event that model/events/ declares, by its tag."""
    for module in pkgutil.iter_modules(model.events.__path__, "model.events."):
        importlib.import_module(module.name)
    kinds = {kind for kind in _descendants(Event) if kind.__module__.startswith("model.events.")}
    tagged = {str(kind.__struct_config__.tag): kind for kind in kinds}
    if len(tagged) < len(kinds):
        raise TypeError("two kinds of event share a tag")
    # msgspec names a base class that has no tag of its own after the class.
    return {tag: kind for tag, kind in sorted(tagged.items()) if tag != kind.__name__}


def _descendants(base: type[Event]) -> Iterator[type[Event]]:
    for kind in base.__subclasses__():
        yield kind
        yield from _descendants(kind)


@cache
def _decoder() -> msgspec.json.Decoder:
    any_event = reduce(operator.or_, event_kinds().values())
    return msgspec.json.Decoder(tuple[any_event, ...])  # type: ignore[valid-type]


def pack_events(events: Sequence[Event]) -> tuple[bytes, tuple[Event, ...]]:
    """The bytes, and the events as they will be read back. What could not be read is refused."""
    try:
        text = msgspec.json.encode(events, enc_hook=_plain_number)
        return zlib.compress(text, _FASTEST), _decoder().decode(text)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise BadInput(f"This cannot be saved: {error}") from error


def _plain_number(value: object) -> object:
    if hasattr(value, "item"):  # one of numpy's
        return value.item()
    raise NotImplementedError(f"{type(value).__name__} cannot be stored")


def unpack_events(packed: bytes) -> tuple[Event, ...]:
    return _decoder().decode(zlib.decompress(packed))


def pack_state(state: State) -> bytes:
    return zlib.compress(msgspec.json.encode(state), _FASTEST)


def unpack_state(packed: bytes) -> State | None:
    """None if it cannot be read, which costs only time: the events say the same."""
    try:
        state = msgspec.json.decode(zlib.decompress(packed), type=State)
    except (zlib.error, msgspec.DecodeError):
        return None
    return replace(state, planned_for=state.day) if state.planned_for == state.day else state


@cache
def state_shape() -> str:
    """Differs between versions of Wayside that could misread each other's snapshots."""
    shape = msgspec.json.encode([msgspec.json.schema(State), list(event_kinds())])
    return hashlib.sha256(shape).hexdigest()[:16]
