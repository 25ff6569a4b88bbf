"""Paints streets, water and names, or a server's tiles, on an image. Runs in a background job."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from gui import theme
from services.travel.maps.scenery import LOCAL, Frame, Scenery
from services.travel.projection import Projection
from services.travel.router import Table
from services.travel.tiles import tile_picture, tiles_in_view

POINTS_A_STROKE = 400  # the window's thread may have to wait for one stroke, so each is short
# By rank of street.
WIDTH_METRES = (1.5, 4, 8, 11, 14, 18)
LEAST_PIXELS = (0.6, 0.7, 1, 2, 2.6, 3)
MOST_PIXELS = 22
NAME_PIXELS = {None: 11, 0: 16, 1: 15, 2: 12, 3: 11}  # by rank of settlement


@dataclass(frozen=True)
class Paints:
    """Quiet, so that orders and routes stand out."""

    water: str
    park: str
    kerb: str
    streets: tuple[str, ...]
    names: str


LIGHT = Paints(
    "#c3dcec", "#dde9d3", "#d8d5ca", ("#dcd8cc", *["#ffffff"] * 3, "#fdf3d6", "#f9e3bd"), "#6f7076"
)
DARK = Paints(
    "#1a3043",
    "#1a2823",
    "#20252d",
    ("#262c35", *["#303743"] * 2, "#3a424f", "#474a4c", "#55503f"),
    "#8d97a6",
)


def _blank(frame: Frame, ratio: float, fill: str | None) -> QImage:
    layout = QImage.Format.Format_RGB32 if fill else QImage.Format.Format_ARGB32_Premultiplied
    image = QImage(round(frame.width * ratio), round(frame.height * ratio), layout)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(fill or "transparent"))
    return image


def paint_streets(
    scenery: Scenery, frame: Frame, ratio: float, colours: theme.Colours, check: Callable[[], None]
) -> QImage:
    """`check` raises once the picture is no longer wanted."""
    paints, image = DARK if colours.dark else LIGHT, _blank(frame, ratio, colours.land)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for kind, colour in ((scenery.parks, paints.park), (scenery.water, paints.water)):
            for area, lines in scenery.shapes(kind, frame):
                check()
                _paint_shape(painter, area, lines, colour)
        for pen, path in _strokes(scenery, frame, paints):
            check()
            painter.strokePath(path, pen)
        _paint_names(painter, scenery, frame, paints.names, colours.land)
    return image


def _pen(colour: str, pixels: float) -> QPen:
    round_ends = (
        {"c": Qt.PenCapStyle.RoundCap, "j": Qt.PenJoinStyle.RoundJoin} if pixels > 4 else {}
    )
    return QPen(QColor(colour), pixels, **round_ends)  # type: ignore[call-overload]


def _paint_shape(painter: QPainter, area: bool, lines: list[Table], colour: str) -> None:
    path = QPainterPath()
    for line in lines:
        path.addPath(pg.arrayToQPath(*line.T))
    if area:
        painter.fillPath(path, QColor(colour))
    else:
        painter.strokePath(path, _pen(colour, 2))


def _strokes(scenery: Scenery, frame: Frame, paints: Paints) -> Iterator[tuple[QPen, QPainterPath]]:
    """All the kerbs, then the streets over them, so that junctions stay open."""
    surfaces = []
    for rank, points, joined in scenery.streets(frame):
        true_pixels = WIDTH_METRES[rank] / frame.metres_per_pixel
        pixels = min(max(true_pixels, LEAST_PIXELS[rank]), MOST_PIXELS * WIDTH_METRES[rank] / 14)
        hairline = pixels < 1.6 and paints is LIGHT  # white alone would not show
        for start in range(0, len(points), POINTS_A_STROKE):
            part = slice(start, start + POINTS_A_STROKE + 1)
            path = pg.arrayToQPath(*points[part].T, connect=joined[part].astype(np.int32))
            if rank >= LOCAL - 1 and not hairline:
                yield _pen(paints.kerb, pixels + 1.5), path
            surfaces.append((_pen(paints.kerb if hairline else paints.streets[rank], pixels), path))
    yield from surfaces


def _paint_names(painter: QPainter, scenery: Scenery, frame: Frame, ink: str, halo: str) -> None:
    fonts = {rank: QFont() for rank in NAME_PIXELS}
    for rank, font in fonts.items():
        font.setPixelSize(NAME_PIXELS[rank])
        font.setBold(rank is not None)

    def width_of(text: str, rank: int | None) -> float:
        return QFontMetricsF(fonts[rank]).horizontalAdvance(text)

    for text, x, y, degrees, rank in scenery.labels(frame, width_of):
        letters = QPainterPath()
        letters.addText(-width_of(text, rank) / 2, 0.35 * NAME_PIXELS[rank], fonts[rank], text)
        painter.save()
        painter.translate(x, y)
        painter.rotate(degrees)
        painter.strokePath(letters, _pen(halo, 2.5))
        painter.fillPath(letters, QColor(ink))
        painter.restore()


def paint_tiles(
    template: str, projection: Projection, frame: Frame, ratio: float, colours: theme.Colours
) -> Iterator[QImage]:
    """The picture so far, after each tile. Only the tiles in the frame are asked for."""
    image = _blank(frame, ratio, None)
    left, bottom, right, top = frame.bounds()
    degrees_wide = math.degrees((right - left) / projection.radius_km)
    north_west, south = projection.to_earth(left, top), projection.to_earth(left, bottom)[0]
    for tile in tiles_in_view(north_west, degrees_wide, south, frame.width):
        picture = QImage.fromData(tile_picture(template, tile) or b"")
        if not picture.isNull():
            x, y = frame.pixels(projection.to_map(*tile.corner()))
            side = 2 * math.pi * projection.radius_km / 2**tile.zoom / frame.km_per_pixel
            square = QRectF(QPointF(round(x), round(y)), QPointF(round(x + side), round(y + side)))
            with QPainter(image) as painter:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.fillRect(square, QColor(colours.land))
                painter.setOpacity(0.35 if colours.dark else 0.75)
                painter.drawImage(square, picture)
        yield image
