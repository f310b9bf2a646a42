"""One path, from its heights: as text, as TikZ and as a picture."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d

from sage_motzkin.drawing.triangle_plot import CHARACTER, COLORS, NODE_FONT, label

#: A longer path is drawn as a plain curve.
MOST_LABELS = 60
#: A curve is drawn in at most this many stretches, which is more than a screen has pixels.
STRETCHES = 2000


def text_rows(heights: Sequence[int], strokes: str) -> list[str]:
    r"""
    Return the lines of a drawing whose level, up and down steps are the three ``strokes``.

    EXAMPLES::

        sage: from sage_motzkin.drawing.path_plot import text_rows
        sage: text_rows([0, 1, 1, 0], "_/\\")
        [' _ ', '/ \\']
    """
    places = [(min(a, b), strokes[b - a]) for a, b in pairwise(heights)]
    rows = range(max(places)[0], min(places)[0] - 1, -1) if places else ()
    return ["".join(stroke if h == row else " " for h, stroke in places) for row in rows] or ["."]


def tikz(heights: Sequence[int], labels: Sequence[object] = ()) -> str:
    r"""
    Return the path on its grid, with ``labels`` above the steps.

    EXAMPLES::

        sage: from sage_motzkin.drawing.path_plot import tikz
        sage: print(tikz([0, 1]))
        \vcenter{\hbox{$\begin{tikzpicture}[scale=0.5]
        \draw[dotted] (0, 0) grid (1, 1);
        \draw[thick] (0, 0) -- (1, 1);
        \end{tikzpicture}$}}
    """
    lowest = min(heights)
    heights = [h - lowest for h in heights]
    corners = " -- ".join(f"({i}, {h})" for i, h in enumerate(heights))
    nodes = [
        rf"\node[above] at ({i + 0.5}, {(a + b) / 2}) {{$\scriptstyle {words}$}};"
        for i, (words, (a, b)) in enumerate(zip(labels, pairwise(heights)))
    ]
    return "\n".join(
        [
            r"\vcenter{\hbox{$\begin{tikzpicture}[scale=0.5]",
            rf"\draw[dotted] (0, 0) grid ({len(heights) - 1}, {max(heights)});",
            rf"\draw[thick] {corners};",
            *nodes,
            r"\end{tikzpicture}$}}",
        ]
    )


def _outline(heights: Sequence[int]) -> list[tuple[int, int]]:
    """Return the corners of a path; of a long one, the lowest and the highest in each stretch."""
    size, kept = -(-len(heights) // STRETCHES), {0, len(heights) - 1}
    for start in range(0, len(heights), size):
        part = heights[start : start + size]
        kept |= {start + part.index(min(part)), start + part.index(max(part))}
    return [(i, heights[i]) for i in sorted(kept)]


def draw_path(heights: Sequence[int], labels: Sequence[object]) -> Graphics:
    """
    Return the path with ``labels`` on its steps, or a plain curve if there are none.

    EXAMPLES::

        sage: from sage_motzkin.drawing.path_plot import draw_path
        sage: draw_path([0, 1, 0], [2, 3])
        Graphics object consisting of 5 graphics primitives
    """
    n = len(heights) - 1
    if n and not labels:
        from matplotlib.ticker import StrMethodFormatter  # slow to import

        # By default a million is labelled 1.0, with its power of ten cut off.
        in_full = [StrMethodFormatter("{x:,.15g}") for _ in "xy"]
        return line2d(_outline(heights), color=COLORS[1], thickness=0.7, tick_formatter=in_full)
    points = list(enumerate(heights))
    picture = point2d(points, color="black", size=18, zorder=5)
    for step, run in groupby(pairwise(points), key=lambda pair: pair[1][1] - pair[0][1]):
        pairs = list(run)
        picture += line2d([pairs[0][0], pairs[-1][1]], color=COLORS[step], thickness=1.6)
    for i, (words, (a, b)) in enumerate(zip(labels, pairwise(heights))):
        picture += label(words, (i + 0.5, (a + b) / 2), NODE_FONT, COLORS[b - a])
    low, high = min(heights), max(heights)
    unit = max([0.6, *(0.35 + CHARACTER * NODE_FONT * len(str(words)) for words in labels)])
    picture.set_axes_range(-0.3, n + 0.3, low - 0.3, high + 0.3)
    picture._set_extra_kwds(
        {
            "axes": False,
            "frame": True,
            "gridlines": True,
            "ticks": [list(range(n + 1)), list(range(low, high + 1))],
            "figsize": [unit * n + 1.2, 0.6 * (high - low) + 1.2],
        }
    )
    return picture
