from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from sage.plot.text import Text

from sage_motzkin import StepWeights, WeightedMotzkinPaths


def paths(*rule):
    return WeightedMotzkinPaths(StepWeights(*rule))


def labels(picture, size):
    return [p.string for p in picture if isinstance(p, Text) and p.options()["fontsize"] == size]


PICTURES = {
    "motzkin": lambda: paths(1, 1, 1).plot(7),
    "large totals": lambda: paths("20k + 31", "-k/7 - 1", "3k + 5").plot(7),
    "parameters": lambda: paths("q^k", 0, "k + p").plot(5),
    "open bridge": lambda: paths("k + 2", "k + 1", "k + 2").shifted_floor().plot(7),
    "deep strip": lambda: paths("k + 1", 0, "k + 4").shifted_floor().plot(3),
    "one node": lambda: paths(1, 1, 1).plot(0),
}


@pytest.mark.parametrize("name", PICTURES)
def test_labels_stay_apart(name):
    picture = PICTURES[name]()
    options = {k: picture._extra_kwds[k] for k in ("figsize", "axes", "axes_pad")}
    figure = picture.matplotlib(**options)
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.tight_layout()
    figure.draw(renderer)
    boxes = [text.get_window_extent(renderer) for text in figure.axes[0].texts]
    assert boxes and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_nodes_of_the_paper_figures():
    assert labels(paths("k + 1", 0, "k + 3").plot(4), 10) == [
        "1",
        "1",
        "3",
        "2",
        "11",
        "6",
        "33",
        "52",
        "24",
    ]
    S = paths("k + 2", "k + 1", "k + 2").shifted_floor()
    assert labels(S.plot(2, "free"), 10) == ["1", "1", "1", "2", "1", "6", "6", "6"]
    assert labels(S.plot(2, "corrected"), 10) == ["1", "1", "1", "2", "1", "5", "6", "6"]
    with pytest.raises(ValueError, match="unknown panel"):
        S.plot(2, "both")
