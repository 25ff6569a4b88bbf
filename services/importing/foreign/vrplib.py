"""Solomon and VRPLIB files. Distances are rounded as their published costs assume."""

import math
import re
from collections.abc import Callable
from typing import Any

from model.errors import BadInput
from model.units import LARGEST

Rows = list[list[float]]
Tell = Callable[[str], None]

_LARGEST_TABLE = 2500  # places; beyond this, a table of rounded distances costs too much memory
_HEADERS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME"}
_HEADERS |= {"EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "DISTANCE", "VEHICLES_MAX_DURATION"}
_HEADERS |= {"NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_NODE_WIDTHS = {"NODE_COORD": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
_CELLS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda row, size: range(size),
    "LOWER_ROW": lambda row, size: range(row),
    "LOWER_DIAG_ROW": lambda row, size: range(row + 1),
    "UPPER_ROW": lambda row, size: range(row + 1, size),
    "UPPER_DIAG_ROW": lambda row, size: range(row, size),
}


def recognises(text: str) -> bool:
    return _is_solomon(text) or bool(
        re.search(r"(?i)(^|[\r\n])[ \t]*DIMENSION[ \t]*:", text[:2000])
    )


def _is_solomon(text: str) -> bool:
    return bool(re.search(r"(?i)(^|[\r\n])[ \t]*VEHICLE\s+NUMBER\s+CAPACITY", text[:2000]))


def as_day(text: str, tell: Tell) -> dict[str, Any]:
    headers, sections = _solomon(text) if _is_solomon(text) else _vrplib(text)
    unknown = sorted(headers.keys() - _HEADERS)
    unknown += sorted(
        f"{s}_SECTION" for s in sections.keys() - {*_NODE_WIDTHS, "DEPOT", "EDGE_WEIGHT"}
    )
    if unknown:
        tell(f"Not honoured: {', '.join(unknown)}.")
    size = int(_number(headers.get("DIMENSION", ""), "DIMENSION"))
    nodes = {name: _by_node(sections, name, size) for name in _NODE_WIDTHS if name in sections}
    travel = _travel(headers, sections, nodes, size, tell)
    depots = [int(n) - 1 for row in sections.get("DEPOT", []) for n in row if n > 0] or [0]
    if not all(0 <= depot < size for depot in depots):
        raise BadInput(f"DEPOT_SECTION names a node outside 1 to {size}")
    windows: list[Any] = nodes.get("TIME_WINDOW") or [[0, None]] * size
    service = _number(headers.get("SERVICE_TIME", "0"), "SERVICE_TIME")
    services = nodes.get("SERVICE_TIME") or [[service]] * size
    orders = [
        {
            "id": f"o{node}",
            "load": load,
            "dropoff": [
                {"place": f"p{node}", "window": windows[node], "service": services[node][0]}
            ],
        }
        for node, load in enumerate(nodes.get("DEMAND") or [[0.0]] * size)
        if node not in depots
    ]
    points = nodes.get("NODE_COORD") or [[]] * size
    return {
        "format": "day/1",
        "name": headers.get("NAME", ""),
        "travel": travel,
        "places": [
            {"id": f"p{n}", **dict(zip("xy", xy, strict=False))} for n, xy in enumerate(points)
        ],
        "depots": [{"id": f"depot{node}", "place": f"p{node}"} for node in depots],
        "vehicles": _vans(headers, depots, windows, len(orders), tell),
        "orders": orders,
    }


def _number(word: str, where: str) -> float:
    try:
        number = float(word)
    except ValueError:
        number = math.nan
    if not abs(number) <= LARGEST:
        raise BadInput(f"{where}: '{word[:30]}' is not a usable number")
    return number


def _solomon(text: str) -> tuple[dict[str, str], dict[str, Rows]]:
    lines = [(n, line.split()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    numeric = [(n, words) for n, words in lines[1:] if words[0][0].isdigit()]
    rows = [[_number(word, f"line {n}") for word in words] for n, words in numeric]
    for position, (n, words) in enumerate(numeric):
        if len(words) != (needed := 7 if position else 2):
            raise BadInput(f"line {n}: it needs {needed} numbers, and has {len(words)}")
    if len(rows) < 2:
        raise BadInput("it lists no customers")
    (count, capacity), *nodes = rows
    headers = {"NAME": lines[0][1][0], "VEHICLES": str(count), "CAPACITY": str(capacity)}
    spans = {"NODE_COORD": (1, 3), "DEMAND": (3, 4), "TIME_WINDOW": (4, 6), "SERVICE_TIME": (6, 7)}
    sections = {
        name: [[n, *node[first:last]] for n, node in enumerate(nodes, 1)]
        for name, (first, last) in spans.items()
    }
    return {**headers, "DIMENSION": str(len(nodes))}, sections


def _vrplib(text: str) -> tuple[dict[str, str], dict[str, Rows]]:
    headers: dict[str, str] = {}
    sections: dict[str, Rows] = {}
    rows: Rows | None = None
    for n, line in enumerate(map(str.strip, text.splitlines()), 1):
        if not line or line.upper() == "EOF" or line.startswith("#"):
            continue
        if found := re.fullmatch(r"(?i)(\w{1,60})_SECTION\s*:?", line):
            rows = sections.setdefault(found[1].upper(), [])
        elif ":" in line:
            key, _, value = line.partition(":")
            headers[key.strip().upper()] = value.strip()
        elif rows is None:
            raise BadInput(f"line {n}: expected 'KEY : value' or the name of a section")
        else:
            where = f"line {n}"
            rows.append([_number(word, where) for word in line.split()])
    return headers, sections


def _by_node(sections: dict[str, Rows], name: str, size: int) -> Rows:
    rows, width = sorted(sections[name]), _NODE_WIDTHS[name]
    if len(rows) != size or len({row[0] for row in rows}) != size:
        raise BadInput(f"{name}_SECTION needs one line for each of the {size} nodes")
    for node, *values in rows:
        if len(values) < width or (len(values) > width and name != "DEMAND"):
            raise BadInput(f"{name}_SECTION, node {node:g}: it needs {width} after the node")
    return [row[1:] for row in rows]


def _travel(
    headers: dict[str, str],
    sections: dict[str, Rows],
    nodes: dict[str, Rows],
    size: int,
    tell: Tell,
) -> dict[str, Any]:
    if "EDGE_WEIGHT" in sections:
        layout = headers.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX").upper()
        return {"kind": "matrix", "distance": _table(sections["EDGE_WEIGHT"], layout, size)}
    kind = headers.get("EDGE_WEIGHT_TYPE", "EUC_2D").upper()
    if kind not in ("EUC_2D", "CEIL_2D", "FLOOR_2D", "EXACT_2D") or not nodes.get("NODE_COORD"):
        raise BadInput("it needs an EDGE_WEIGHT_SECTION, or a NODE_COORD_SECTION with EUC_2D")
    if kind == "EXACT_2D":
        return {"kind": "plane"}
    if size > _LARGEST_TABLE:
        tell(f"Not honoured: the rounding of {kind}, beyond {_LARGEST_TABLE:,} nodes.")
        return {"kind": "plane"}
    import numpy as np

    x, y = np.array(nodes["NODE_COORD"]).T
    exact = np.hypot(x[:, None] - x, y[:, None] - y)
    if kind != "EUC_2D":
        rounded = np.ceil(exact) if kind == "CEIL_2D" else np.floor(exact)
    else:
        rounded = np.floor(exact * 10) / 10 if "TIME_WINDOW" in nodes else np.floor(exact + 0.5)
    return {"kind": "matrix", "distance": rounded.tolist()}


def _table(rows: Rows, layout: str, size: int) -> Rows:
    if layout not in _CELLS:
        raise BadInput(f"EDGE_WEIGHT_FORMAT must be one of {', '.join(_CELLS)}")
    weights, columns = [weight for row in rows for weight in row], _CELLS[layout]
    plausible = 0 < size <= len(weights) + 1
    if not plausible or len(weights) != sum(len(columns(row, size)) for row in range(size)):
        raise BadInput(f"EDGE_WEIGHT_SECTION is not a {layout} of {size} nodes")
    if layout == "FULL_MATRIX":
        return [weights[row * size : (row + 1) * size] for row in range(size)]
    table, remaining = [[0.0] * size for _ in range(size)], iter(weights)
    for row in range(size):
        for column in columns(row, size):
            table[row][column] = table[column][row] = next(remaining)
    return table


def _vans(
    headers: dict[str, str], depots: list[int], windows: list[Any], orders: int, tell: Tell
) -> list[dict[str, Any]]:
    given = {
        key: _number(headers[key], key)
        for key in ("VEHICLES", "CAPACITY", "DISTANCE", "VEHICLES_MAX_DURATION")
        if key in headers
    }
    if len(depots) > 1 and "VEHICLES" in given:
        tell("Not honoured: VEHICLES as a total. Each depot has that many.")
    van = {
        "kind": "fleet",
        "count": int(given.get("VEHICLES", orders)),
        "capacity": [given["CAPACITY"]] if "CAPACITY" in given else [],
        "max_distance": given.get("DISTANCE"),
        "max_minutes": given.get("VEHICLES_MAX_DURATION"),
    }
    return [{**van, "id": f"van{n}", "start": f"p{n}", "shift": windows[n]} for n in depots]
