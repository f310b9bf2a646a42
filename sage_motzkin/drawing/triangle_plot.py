"""
Triangles, with totals on the nodes and weights on the arrows

One unit of the picture is one inch of the figure, and each column is as wide as
its labels need, so labels keep their size and stay apart however long they are.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import hypot

from sage.plot.arrow import arrow2d
from sage.plot.ellipse import ellipse
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.polygon import polygon2d
from sage.plot.text import text
from sage.structure.element import RingElement

from sage_motzkin._support.equality import nonzero_test

Point = tuple[float, float]

ROW_HEIGHT, NODE_HEIGHT = 0.95, 0.15
NODE_FONT, WEIGHT_FONT = 10, 8
#: A generous width of one character, in inches for each point of the font.
CHARACTER = 0.0092
COLORS = {1: "#1f5fa8", 0: "#555555", -1: "#2a7d46"}
ALERT, STRIP = "#c62828", "#ececec"


@dataclass
class Triangle:
    """
    What to draw of one triangle.

    ``rows[n][h]`` is the total at length `n` and height `h`, and ``weight(h, step)``
    that of the step leaving `h`. The heights below ``start`` form the strip.
    Nodes below ``floor`` are deleted: no arrow leaves them.
    """

    rows: Sequence[Sequence[RingElement]]
    weight: Callable[[int, int], RingElement]
    start: int = 0
    floor: int = 0
    title: str = ""


def label(words: object, position: Point, size: int, color: str = "black") -> Graphics:
    """
    Return ``words`` as plain text on a white ground.

    EXAMPLES::

        sage: from sage_motzkin.drawing.triangle_plot import label
        sage: label(1/2, (0, 0), 8, "black")[0]
        Text '1/2' at the point (0.0,0.0)
    """
    box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none"}
    return text(str(words), position, fontsize=size, color=color, zorder=9, bounding_box=box)


class _Layout:
    """The nodes that paths reach, the arrows between them, and where they go."""

    def __init__(self, triangle: Triangle) -> None:
        self.triangle = triangle
        self.nodes: list[dict[int, str]] = []
        self.arrows: list[list[tuple[int, int, RingElement]]] = []
        heights = {triangle.start}
        for n, row in enumerate(triangle.rows):
            self.nodes.append({h: str(row[h]) if h < len(row) else "0" for h in sorted(heights)})
            if n + 1 < len(triangle.rows):
                steps = [(h, s) for h in heights if h >= triangle.floor for s in (1, 0, -1)]
                weighed = [(h, s, triangle.weight(h, s)) for h, s in steps if h + s >= 0]
                live = [(h, s, w) for h, s, w in weighed if nonzero_test(w.parent())(w)]
                heights = {h + s for h, s, _ in live}
                closed = [a for a in weighed if self.is_bridge(*a[:2]) and a[0] + 1 in heights]
                self.arrows.append(live + [a for a in closed if a not in live])
        self.radii = [self.radius(max(nodes.values(), key=len, default="")) for nodes in self.nodes]
        gaps = []
        for n, arrows in enumerate(self.arrows):
            widest = CHARACTER * WEIGHT_FONT * max((len(str(a[2])) for a in arrows), default=0)
            gaps.append(
                max(1.15, 3.2 * (self.radii[n] + widest / 2 + 0.06), 2.4 * self.radii[n + 1])
            )
        self.columns = list(accumulate(gaps, initial=self.radii[0] + 0.55))
        self.top = max(max(nodes, default=0) for nodes in self.nodes)
        self.width = self.columns[-1] + self.radii[-1] + 0.3
        self.height = self.top * ROW_HEIGHT + 1.4

    @staticmethod
    def radius(words: str) -> float:
        """Return half the width of a node that holds ``words``."""
        return max(NODE_HEIGHT, 0.56 * CHARACTER * NODE_FONT * len(words) + 0.05)

    def is_bridge(self, height: int, step: int) -> bool:
        return step == 1 and height == self.triangle.start - 1

    def draw(self, left: float, bottom: float) -> list[Graphics]:
        """Return the parts of the picture, with its lower left corner at the given place."""
        triangle = self.triangle

        def place(n: int, h: float) -> Point:
            return left + self.columns[n], bottom + 0.75 + h * ROW_HEIGHT

        parts = []
        right = left + self.width - 0.1
        if triangle.start:
            low, high = place(0, -0.35)[1], place(0, triangle.start - 0.5)[1]
            corners = [(left + 0.4, low), (right, low), (right, high), (left + 0.4, high)]
            parts.append(polygon2d(corners, color=STRIP, zorder=0))
        for h in range(self.top + 1):
            parts.append(label(h, (left + 0.2, place(0, h)[1]), WEIGHT_FONT, "gray"))
        for n, nodes in enumerate(self.nodes):
            parts.append(label(f"n = {n}", (place(n, 0)[0], bottom + 0.2), WEIGHT_FONT, "gray"))
            for h, total in nodes.items():
                parts += _node(place(n, h), total, self.radius(total), h < triangle.floor)
        for n, arrows in enumerate(self.arrows):
            for h, step, weight in arrows:
                color = ALERT if self.is_bridge(h, step) else COLORS[step]
                radii = self.radius(self.nodes[n][h]), self.radius(self.nodes[n + 1][h + step])
                dashed = h + step < triangle.floor or not nonzero_test(weight.parent())(weight)
                parts += _arrow(place(n, h), place(n + 1, h + step), radii, weight, color, dashed)
        if triangle.title:
            middle = (left + self.width / 2, bottom + self.height - 0.25)
            parts.append(label(triangle.title, middle, NODE_FONT + 1))
        return parts


def _node(center: Point, total: str, radius: float, deleted: bool) -> list[Graphics]:
    """Return a node with its total."""
    x, y = center
    style = {"edgecolor": "black", "linestyle": "dashed" if deleted else "solid"}
    parts = [
        ellipse(center, radius, NODE_HEIGHT, fill=True, facecolor="white", zorder=5, **style),
        text(total, center, fontsize=NODE_FONT, color="black", zorder=9),
    ]
    for rise in (NODE_HEIGHT, -NODE_HEIGHT) if deleted else ():
        ends = [(x - radius, y - rise), (x + radius, y + rise)]
        parts.append(line2d(ends, color=ALERT, alpha=0.55, zorder=6))
    return parts


def _arrow(
    foot: Point,
    head: Point,
    radii: tuple[float, float],
    weight: RingElement,
    color: str,
    dashed: bool,
) -> list[Graphics]:
    """Return an arrow from rim to rim, with its weight before the place where arrows cross."""
    dx, dy = head[0] - foot[0], head[1] - foot[1]

    def along(part: float) -> Point:
        return foot[0] + part * dx, foot[1] + part * dy

    leaving, arriving = (1 / hypot(dx / radius, dy / NODE_HEIGHT) for radius in radii)
    style = {"width": 0.8, "arrowsize": 1.6, "linestyle": "dashed" if dashed else "solid"}
    return [
        arrow2d(along(leaving), along(1 - arriving), color=color, zorder=2, **style),
        label(weight, along(0.33), WEIGHT_FONT, color),
    ]


def draw_triangles(triangles: Sequence[Triangle]) -> Graphics:
    """
    Return the triangles side by side, or one above another if that would be too wide.

    EXAMPLES::

        sage: from sage_motzkin.drawing.triangle_plot import Triangle, draw_triangles
        sage: draw_triangles([Triangle([[1], [1, 1]], lambda h, step: 1)])
        Graphics object consisting of 14 graphics primitives
    """
    layouts = [_Layout(triangle) for triangle in triangles]
    widths, heights = [a.width for a in layouts], [a.height for a in layouts]
    if sum(widths) <= 13:
        corners = [(left, 0.0) for left in accumulate(widths, initial=0.0)]
        width, height = sum(widths), max(heights)
    else:
        width, height = max(widths), sum(heights)
        corners = [(0.0, height - used) for used in accumulate(heights)]
    picture = Graphics()
    for layout, corner in zip(layouts, corners):
        for part in layout.draw(*corner):
            picture.add_primitive(part[0])
    picture.set_axes_range(0, width, 0, height)
    picture.set_aspect_ratio(1)
    picture._set_extra_kwds({"axes": False, "axes_pad": 0, "figsize": [width + 0.3, height + 0.3]})
    return picture
