"""The chances of states, at one time and over time."""

from collections.abc import Mapping, Sequence

from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.polygon import polygon2d

from sage_motzkin.drawing.triangle_plot import ALERT, COLORS

PALETTE = [COLORS[1], ALERT, COLORS[-1], "#e08a00", "#7b3fa0", COLORS[0]]
#: By default, a state is shown if it has this part of the greatest chance.
VISIBLE = 1e-3


def _framed(picture: Graphics, labels: list[str], **options: object) -> Graphics:
    """Return ``picture`` in a frame with these labels."""
    picture.set_aspect_ratio("automatic")
    frame = {"frame": True, "axes": False, "ymin": 0, "axes_labels": labels, "axes_labels_size": 1}
    picture._set_extra_kwds(frame | options)
    return picture


def draw_distribution(
    chances: Mapping[int, float], states: Sequence[int] | None, t: float
) -> Graphics:
    """
    Return a bar for each of ``states``.

    EXAMPLES::

        sage: from sage_motzkin.drawing.probability_plot import draw_distribution
        sage: draw_distribution({0: 0.5, 1: 0.5}, None, 1)
        Graphics object consisting of 1 graphics primitive
    """
    if not states:
        least = VISIBLE * max(chances.values())
        likely = [k for k, chance in chances.items() if chance > least]
        states = range(max(min(likely) - 1, 0), max(likely) + 2)
    half, outline = 0.4 if len(states) < 80 else 0.5, []
    for k in sorted(states):
        chance = chances.get(k, 0.0)
        outline += [(k - half, 0.0), (k - half, chance), (k + half, chance), (k + half, 0.0)]
    bars = polygon2d(outline, color=COLORS[1], thickness=0)
    few = max(states) - min(states) < 15
    ticks = [list(range(min(states), max(states) + 1)) if few else None, None]
    return _framed(bars, ["state", f"probability at t = {t:g}"], ticks=ticks)


def draw_over_time(
    times: Sequence[float], rows: Sequence[Mapping[int, float]], states: Sequence[int] | None
) -> Graphics:
    """
    Return a curve for each of ``states``; by default, for a few that are spread over the likely ones.

    EXAMPLES::

        sage: from sage_motzkin.drawing.probability_plot import draw_over_time
        sage: draw_over_time([0, 1], [{0: 1}, {0: 0.5, 1: 0.5}], None)
        Graphics object consisting of 2 graphics primitives
    """
    if not states:
        tops = [max(row.values()) for row in rows]
        likely = sorted({k for row, top in zip(rows, tops) for k in row if row[k] > top / 20})
        states = likely[:: -(-len(likely) // len(PALETTE))]
    picture = Graphics()
    for i, k in enumerate(states):
        points = [(t, row.get(k, 0.0)) for t, row in zip(times, rows)]
        picture += line2d(points, color=PALETTE[i % len(PALETTE)], legend_label=f"state {k}")
    picture.set_legend_options(font_weight="normal")  # the default font has no medium weight
    # A spike at the start is cut off if it would flatten all the rest.
    later = max(row.get(k, 0.0) for row in rows[len(rows) // 20 :] for k in states)
    cut = {"ymax": 2 * later} if 0 < 5 * later < picture.ymax() else {}
    return _framed(picture, ["time", "probability"], **cut)
