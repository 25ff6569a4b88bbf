"""Reads JSON with care, and says in plain words what is wrong with it."""

import difflib
import json
import math
import re
from itertools import accumulate
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from model.errors import BadInput
from services.importing.limits import NESTING

Value = TypeVar("Value")

_TYPE_WORDS = {
    "str": "text in quotes",
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "array": "a list in [ ]",
    "object": "an object in { }",
    "null": "null",
}


class _NotFinite(str):
    """Stands in for NaN or Infinity, so that the field that holds it can be named."""


def parse(text: str) -> Any:
    """Plain data, or BadInput naming the line at fault."""
    if not text.strip():
        raise BadInput("it is empty")
    brackets = re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^][{}"]+', "", text)
    if any(d > NESTING for d in accumulate(1 if sign in "[{" else -1 for sign in brackets)):
        raise BadInput(f"it is nested deeper than the limit of {NESTING} levels")
    try:
        return json.loads(text, parse_constant=_NotFinite, parse_float=_finite)
    except json.JSONDecodeError as error:
        cut_short = error.pos >= len(text.rstrip())
        cause = "the file ends too soon" if cut_short else error.msg.removesuffix(" at").lower()
        where = f"line {error.lineno}, column {error.colno}"
        raise BadInput(f"it is not valid JSON at {where}: {cause}") from error
    except ValueError as error:
        raise BadInput("it holds a number with thousands of digits") from error


def _finite(digits: str) -> float | _NotFinite:
    number = float(digits)
    return number if math.isfinite(number) else _NotFinite(digits)


def convert(data: Any, kind: type[Value]) -> Value:
    """Plain data as a record, or BadInput naming the field at fault and its item's id."""
    try:
        return msgspec.convert(data, kind)
    except UnicodeError as error:
        raise BadInput("it holds a broken \\u escape") from error
    except msgspec.ValidationError as error:
        fault, _, path = str(error).rpartition(" - at `$")
        steps = re.findall(r"\.(\w+)|\[(\d+|\.\.\.)\]", path) if fault else []
        where, value, shape = _follow(steps, data, inspect.type_info(kind))
        problem = _in_words(fault or str(error), value, shape)
        raise BadInput(f"{where}: {problem}" if where else problem) from error


def _follow(steps: list[tuple[str, str]], value: Any, shape: Any) -> tuple[str, Any, Any]:
    """The path in words, with the value and the declared type at its end."""
    where, owner = "", ""
    for key, index in steps:
        if key:
            where, value = f"{where}.{key}", value[key]
            fields = getattr(_having(shape, "fields"), "fields", ())
            shape = next((field.type for field in fields if field.encode_name == key), None)
        elif index == "...":  # msgspec does not say which entry of a mapping is at fault
            shape = shape.value_type
            key = next(key for key, entry in value.items() if not _converts(entry, shape.cls))
            where, value = f"{where}.{key}", value[key]
        else:
            where, value = f"{where}[{index}]", value[int(index)]
            shape = getattr(_having(shape, "item_type"), "item_type", None)
        if isinstance(value, dict) and isinstance(value.get("id"), str | int):
            owner = f" (id {_shown(value['id'])})"
    return where.lstrip(".") + owner, value, shape


def _converts(data: Any, kind: type) -> bool:
    try:
        msgspec.convert(data, kind)
    except msgspec.ValidationError:
        return False
    return True


def _having(shape: Any, attribute: str) -> Any:
    return next((s for s in getattr(shape, "types", [shape]) if hasattr(s, attribute)), None)


def _in_words(fault: str, value: Any, shape: Any) -> str:
    if isinstance(value, _NotFinite):
        return f"{value[:20]} is not a finite number"
    if found := re.match(r"Object contains unknown field `(.*)`", fault, re.DOTALL):
        keys = [field.encode_name for field in getattr(_having(shape, "fields"), "fields", ())]
        return f"unknown key {_shown(found[1])}. {_suggest(found[1], keys)}"
    if found := re.match(r"Object missing required field `(.*)`", fault):
        return f"the key '{found[1]}' is missing"
    if fault.startswith("Invalid enum value"):
        choices = list(getattr(_having(shape, "values"), "values", ()))
        return f"{_shown(value)} is not known. {_suggest(str(value), choices)}"
    if found := re.match(r"Expected `(\w+)` of (?:at most )?length (\S+) ?(\d*)", fault):
        unit = "characters" if found[1] == "str" else "entries"
        if found[2] == ">=":
            return "it must not be empty"
        need = f"at most {found[3]}" if found[2] == "<=" else found[2].rstrip(",")
        return f"it takes {need} {unit}, and has {len(value)}"
    if found := re.match(r"Expected `\w+` ([<>]=?) (\S+)", fault):
        sign, bound = found[1], float(found[2])
        if sign == ">=" and bound == 0:
            return f"{_shown(value)} is negative"
        need = {">=": "at least", ">": "more than", "<=": "at most", "<": "less than"}[sign]
        return f"{_shown(value)} is out of range: it must be {need} {bound:,.10g}"
    if found := re.match(r"Expected `(.*?)`, got", fault):
        wanted = " or ".join(_TYPE_WORDS.get(name, name) for name in found[1].split(" | "))
        return f"it must be {wanted}, not {_shown(value)}"
    return fault[:1].lower() + fault[1:]


def _suggest(word: str, known: list[str]) -> str:
    nearest = difflib.get_close_matches(word.lower()[:100], known, n=1, cutoff=0.5)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(known)}."


def _shown(value: Any) -> str:
    text = repr(value) if isinstance(value, str) else json.dumps(value)
    return text if len(text) <= 60 else text[:57] + "..."
