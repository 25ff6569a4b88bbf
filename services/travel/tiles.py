"""Map pictures from a tile server, kept on disk for a week, or longer if the server allows."""

import hashlib
import math
import os
import re
import time
from contextlib import suppress
from typing import NamedTuple

from model.errors import BadInput
from services.travel.keeping import keep_file, kept_file
from services.travel.maps.atlas import Point
from services.travel.projection import POLAR_LIMIT
from services.travel.web import Reply, ServerTrouble, fetch, host_of

SERVER = "The tile server"
TILE_PIXELS = 256
DEEPEST_ZOOM = 19
WEEK_SECONDS = 7 * 24 * 3600
PICTURE_STARTS = (b"\x89PNG", b"\xff\xd8", b"RIFF")


class Tile(NamedTuple):
    zoom: int
    x: int
    y: int

    def corner(self, right: int = 0, down: int = 0) -> Point:
        """The north-west corner, or that of a neighbour."""
        across, below = (self.x + right) / 2**self.zoom, (self.y + down) / 2**self.zoom
        return math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * below)))), 360 * across - 180


def tiles_in_view(north_west: Point, degrees_wide: float, south: float, pixels: int) -> list[Tile]:
    """Those that a view of this many pixels across touches, the middle ones first."""
    ideal = math.log2(max(pixels, 1) * 360 / degrees_wide / TILE_PIXELS)
    zoom = min(max(round(ideal), 0), DEEPEST_ZOOM)
    count = 2**zoom

    def row(lat: float) -> int:
        north = math.asinh(math.tan(math.radians(min(max(lat, -POLAR_LIMIT), POLAR_LIMIT))))
        return int(count * (1 - north / math.pi) / 2)

    left = int(count * (north_west[1] + 180) / 360)
    right = min(int(count * (north_west[1] + degrees_wide + 180) / 360), left + count - 1)
    top, bottom = row(north_west[0]), row(south)
    spots = [(x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)]
    spots.sort(key=lambda spot: math.dist(spot, ((left + right) / 2, (top + bottom) / 2)))
    return [Tile(zoom, x % count, y) for x, y in spots]


def check_template(template: str) -> None:
    host_of(template, SERVER)
    if not all(part in template for part in ("{z}", "{x}", "{y}")):
        raise BadInput(f"{SERVER}'s address needs {{z}}, {{x}} and {{y}} in it.")


def tile_picture(template: str, tile: Tile) -> bytes | None:
    """None where the server has no picture. An old copy serves while the server is down."""
    folder = hashlib.sha256(template.encode()).hexdigest()[:16]
    file = kept_file("tiles", folder, "-".join(map(str, tile)))
    with suppress(OSError):
        if file.stat().st_mtime > time.time():  # a file is dated with the end of its life
            return file.read_bytes()
    try:
        reply = _ask(template, tile)
    except ServerTrouble:
        with suppress(OSError):
            return file.read_bytes()
        raise
    if reply.status == 404:
        return None
    allowed = re.search(r"max-age=(\d{1,9})", reply.headers.get("Cache-Control", ""))
    with suppress(OSError):
        keep_file(file, reply.body)
        os.utime(file, (time.time() + max(WEEK_SECONDS, int(allowed[1]) if allowed else 0),) * 2)
    return reply.body


def _ask(template: str, tile: Tile) -> Reply:
    url = template
    for key, value in zip("zxys", (*tile, "a"), strict=True):
        url = url.replace(f"{{{key}}}", str(value))
    reply = fetch(url, SERVER)
    if reply.status != 404 and not (reply.status == 200 and reply.body.startswith(PICTURE_STARTS)):
        host = host_of(url, SERVER)
        raise ServerTrouble(f"{SERVER} at {host} sent no picture (HTTP {reply.status}).")
    return reply
