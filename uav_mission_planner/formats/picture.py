"""A PNG of the routes and the wind. Pillow draws it, since matplotlib takes longer to start than a plan takes."""

import io
import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageDraw, ImageFont

from uav_mission_planner.flight.track import Track
from uav_mission_planner.formats import scene
from uav_mission_planner.formats.wording import clock, wind_text
from uav_mission_planner.model.plan import Plan

WIDTH, HEIGHT = 1100, 760
PANEL = 250  # the width of the legend
MARGIN = 45
OVERSAMPLING = 2  # Pillow does not smooth lines, so the drawing is made larger and reduced
MAX_LABELS = 80
MAX_LEGEND_ROWS = 20
INK, FAINT, GRID, ALARM = "#212121", "#757575", "#ececec", "#c62828"


def picture_png(plan: Plan) -> bytes:
    mission = plan.mission
    areas, colours = scene.areas(mission), scene.colours(mission)
    tracks = [scene.outline(plan, route) for route in plan.routes]
    view = _View(scene.bounds(mission, areas, tracks))
    canvas = _Canvas()
    _draw_grid(canvas, view)
    for area in areas:
        _draw_area(canvas, view, area)
    for route, rows in zip(plan.routes, tracks, strict=True):
        for strip in scene.sprayed_strips(plan, route, rows):
            canvas.polygon(view.pixels(strip), colours[route.vehicle] + "48")
    for route, rows in zip(plan.routes, tracks, strict=True):
        _draw_route(canvas, view, rows, colours[route.vehicle], 1.0 if mission.fields else 2.0)
    _draw_places(canvas, view, plan, areas)
    _draw_legend(canvas, plan, colours)
    return canvas.png()


class _View:
    """Metres to pixels."""

    def __init__(self, corners: NDArray[np.float64]) -> None:
        self.size = np.array([WIDTH - PANEL, HEIGHT])
        self.middle = corners.mean(axis=0)
        self.scale = float(((self.size - 2 * MARGIN) / np.maximum(corners[1] - corners[0], 10.0)).min())

    def pixels(self, metres: ArrayLike) -> NDArray[np.float64]:
        return np.asarray((np.asarray(metres) - self.middle) * (self.scale, -self.scale) + self.size / 2)


class _Canvas:
    def __init__(self) -> None:
        self._image = Image.new("RGB", (WIDTH * OVERSAMPLING, HEIGHT * OVERSAMPLING), "white")
        self._draw = ImageDraw.Draw(self._image, "RGBA")

    def line(self, points: ArrayLike, colour: str, width: float = 1.0) -> None:
        self._draw.line(_flat(points), colour, round(width * OVERSAMPLING))

    def polygon(self, points: ArrayLike, colour: str) -> None:
        self._draw.polygon(_flat(points), colour)

    def box(self, corners: ArrayLike, colour: str) -> None:
        self._draw.rectangle(_flat(corners), colour)

    def disc(self, centre: ArrayLike, radius: float, fill: str | None, edge: str | None = None) -> None:
        self._draw.ellipse(_flat(np.add(centre, [[-radius], [radius]])), fill, edge, OVERSAMPLING)

    def arrowhead(self, tip: ArrayLike, angle: float, size: float, colour: str) -> None:
        wings = [(-size * math.cos(angle + side), size * math.sin(angle + side)) for side in (-0.42, 0.42)]
        self.polygon(np.add(tip, [(0, 0), *wings]), colour)

    def text(self, at: ArrayLike, text: str, colour: str = INK, size: int = 13, anchor: str = "lm") -> None:
        x, y = _flat(at)
        self._draw.text((x, y), text, colour, _font(size * OVERSAMPLING), anchor)

    def png(self) -> bytes:
        file = io.BytesIO()
        self._image.reduce(OVERSAMPLING).save(file, "PNG", compress_level=2)
        return file.getvalue()


def _flat(points: ArrayLike) -> list[float]:
    """Clipped far outside the picture, since Pillow walks every pixel of a line."""
    flat: list[float] = (np.clip(points, -1e6, 1e6).ravel() * OVERSAMPLING).tolist()
    return flat


@cache
def _font(size: int) -> Any:
    try:
        return ImageFont.truetype("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", size * 0.92)  # has more alphabets
    except OSError:
        return ImageFont.load_default(size)


def _short(name: str, most: int = 14) -> str:
    return name if len(name) <= most else name[: most - 2] + ".."


def _draw_grid(canvas: _Canvas, view: _View) -> None:
    rough = 90 / view.scale
    step = next(step for step in np.array([1, 2, 5, 10]) * 10.0 ** math.floor(math.log10(rough)) if step >= rough)
    low, high = (view.middle + side * view.size / 2 / view.scale for side in (-1, 1))
    for x in np.arange(math.ceil(low[0] / step), high[0] / step) * step:
        column = view.pixels((x, 0))[0]
        canvas.line([(column, 0), (column, HEIGHT)], GRID)
        canvas.text((column + 3, HEIGHT - 9), f"{x:.0f}", FAINT, 11)
    for y in np.arange(math.ceil(low[1] / step), high[1] / step) * step:
        row = view.pixels((0, y))[1]
        canvas.line([(0, row), (WIDTH, row)], GRID)
        if row < HEIGHT - 20:
            canvas.text((3, row - 8), f"{y:.0f}", FAINT, 11)


def _draw_area(canvas: _Canvas, view: _View, area: scene.Area) -> None:
    colour = scene.AREA_COLOURS[area.kind]
    for index, ring in enumerate(area.rings):
        points = view.pixels([*ring, ring[0]])
        if area.kind != "fence":
            canvas.polygon(points, "white" if index else colour + ("40" if area.kind == "keep_out" else "22"))
        canvas.line(points, colour, 2.0 if area.kind == "fence" else 1.0)


def _draw_route(canvas: _Canvas, view: _View, rows: Track, colour: str, width: float) -> None:
    points = view.pixels(np.column_stack((rows.x, rows.y)))
    canvas.line(points, colour, width)
    steps = np.diff(points, axis=0)
    along = np.cumsum(np.hypot(*steps.T))
    for mark in np.arange(70, along[-1], max(220, along[-1] / 40)):
        index = int(np.searchsorted(along, mark))
        tip = points[index + 1] - steps[index] * (along[index] - mark) / np.hypot(*steps[index])
        canvas.arrowhead(tip, math.atan2(-steps[index, 1], steps[index, 0]), 7 + 2.5 * width, colour)


def _draw_places(canvas: _Canvas, view: _View, plan: Plan, areas: list[scene.Area]) -> None:
    mission, dropped = plan.mission, {task.id for task in plan.unassigned}
    is_crowded = len(mission.targets) > MAX_LABELS
    for area in areas if len(areas) <= MAX_LABELS else ():
        top = view.pixels(max(area.rings[0], key=lambda point: point[1]))
        colour = ALARM if area.kind == "field" and area.id in dropped else scene.AREA_COLOURS[area.kind]
        canvas.text(top - (0, 8), _short(area.id), colour, 12, "mm")
    for target in mission.targets:
        at, colour = view.pixels((target.x, target.y)), ALARM if target.id in dropped else INK
        if target.radius:
            canvas.disc(at, target.radius * view.scale, None, FAINT)
        if target.id in dropped:
            canvas.line(np.add(at, [(-5, -5), (5, 5), (0, 0), (5, -5), (-5, 5)]), ALARM, 2)
        else:
            canvas.disc(at, 1.5 if is_crowded else 3.5, INK)
        if not is_crowded:
            canvas.text(at + np.array((6, -8)), _short(target.id), colour, 11)
    for vehicle in mission.vehicles:
        at = view.pixels((vehicle.start.x, vehicle.start.y))
        canvas.box(at + np.array([[-6], [6]]), INK)
        canvas.box(at + np.array([[-4], [4]]), "white")


def _draw_legend(canvas: _Canvas, plan: Plan, colours: dict[str, str]) -> None:
    left, wind = WIDTH - PANEL + 18, plan.mission.wind
    canvas.box([(WIDTH - PANEL, 0), (WIDTH, HEIGHT)], "#f6f7f8")
    canvas.text((left, 30), f"Makespan {clock(plan.makespan)}", size=19)
    tasks = len(plan.mission.task_ids)
    canvas.text((left, 56), f"{tasks - len(plan.unassigned)} of {tasks} tasks", ALARM if plan.unassigned else INK)
    dial = np.array((WIDTH - PANEL / 2, 135))
    canvas.disc(dial, 38, "white", FAINT)
    canvas.text(dial - (0, 47), "N", FAINT, 12, "mm")
    if wind.speed:
        toward = np.array((wind.east, -wind.north)) / wind.speed
        canvas.line([dial - 30 * toward, dial + 20 * toward], INK, 3)
        canvas.arrowhead(dial + 33 * toward, math.atan2(wind.north, wind.east), 18, INK)
    canvas.text(dial + np.array((0, 56)), f"Wind {wind_text(wind)}", anchor="mm")
    for row, (vehicle, colour) in enumerate(list(colours.items())[:MAX_LEGEND_ROWS]):
        y, routes = 232 + 22 * row, [route for route in plan.routes if route.vehicle == vehicle]
        canvas.line([(left, y), (left + 20, y)], colour, 4)
        canvas.text((left + 28, y), _short(vehicle))
        canvas.text(
            (WIDTH - 16, y), clock(sum(r.duration for r in routes)) if routes else "not flying", FAINT, anchor="rm"
        )
    if len(colours) > MAX_LEGEND_ROWS:
        canvas.text((left, 232 + 22 * MAX_LEGEND_ROWS), f"and {len(colours) - MAX_LEGEND_ROWS} more", FAINT)
    canvas.text((left, HEIGHT - 20), "Metres east and north of the origin", FAINT, 11)
