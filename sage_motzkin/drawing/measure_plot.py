"""A measure on the line: a filled curve and stems."""

from collections.abc import Sequence

from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d

from sage_motzkin.drawing.triangle_plot import ALERT, COLORS, Point


def draw_measure(curve: Sequence[Point], atoms: Sequence[Point]) -> Graphics:
    """
    Return the density through the points ``curve``, and a stem as high as each atom's mass.

    EXAMPLES::

        sage: from sage_motzkin.drawing.measure_plot import draw_measure
        sage: draw_measure([], [(0, 0.5), (1, 0.5)])
        Graphics object consisting of 3 graphics primitives
    """
    picture = Graphics()
    if curve:
        outline = [(curve[0][0], 0), *curve, (curve[-1][0], 0)]
        picture += polygon2d(outline, color=COLORS[1], alpha=0.15)
        picture += line2d(curve, color=COLORS[1], legend_label="density" if atoms else None)
    for x, mass in atoms:
        picture += line2d([(x, 0), (x, mass)], color=ALERT)
    if atoms:
        picture += point2d(atoms, color=ALERT, size=25, legend_label="mass" if curve else None)
    picture.set_legend_options(font_weight="normal")  # the default font has no medium weight
    picture.set_aspect_ratio("automatic")
    picture._set_extra_kwds({"frame": True, "axes": False, "ymin": 0})
    return picture
