"""
Colored paths, as lists, to and from permutations, set partitions and Dyck words

A *history* is a list of pairs of a step and its color. Each function expects
the colors of the rule named in its docstring.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence

History = list[tuple[int, int]]


def recolored(history: History, old: Callable[[int], int], new: Callable[[int], int]) -> History:
    """
    Return a history in a rule with the same levels and couplings, and the down weights ``new``.

    An up step and the down step that matches it are read as one number with two digits.

    EXAMPLES::

        sage: from sage_motzkin.paths.colored.bijections import recolored
        sage: recolored([(1, 2), (0, 7), (-1, 1)], lambda h: 2, lambda h: 6)
        [(1, 0), (0, 7), (-1, 5)]
    """
    result, rises = list(history), []
    for i, (step, color) in enumerate(history):
        if step == 1:
            rises.append(i)
        elif step == -1:
            j = rises.pop()
            up, down = divmod(history[j][1] * old(len(rises)) + color, new(len(rises)))
            result[j], result[i] = (1, up), (-1, down)
    return result


def francon_viennot(history: History, last: bool) -> list[int]:
    """
    Return the permutation that grows by putting each value into the gap that its color names.

    The rule is `k + 1, 2k + 2, k + 2` if a ``last`` value fills the remaining gap,
    and otherwise `k + 1, 2k + 1, k + 1`.

    EXAMPLES::

        sage: from sage_motzkin.paths.colored.bijections import francon_viennot
        sage: francon_viennot([(1, 0), (-1, 1)], last=True)
        [3, 1, 2]
    """
    following = [0] * (len(history) + 2)
    gaps = [0]  # each named by the value to its left
    for value, (step, color) in enumerate(history + [(-1, 0)] * last, start=1):
        falls, gap = divmod(color, len(gaps))
        left = gaps[gap]
        following[value], following[left] = following[left], value
        gaps[gap : gap + 1] = [left] * (step == 1 or falls) + [value] * (step >= 0 and not falls)
    word = [following[0]]
    while word[-1]:
        word.append(following[word[-1]])
    return word[:-1]


def francon_viennot_inverse(word: Sequence[int], last: bool) -> History:
    """Return the history that :func:`francon_viennot` sends to ``word``."""
    padded = [0, *word, 0 if last else len(word) + 1]
    places = sorted(range(1, len(word) + 1), key=padded.__getitem__)
    history, gaps = [], [1]  # each named by its first place
    for value, place in enumerate(places[: len(word) - last], start=1):
        before, after = padded[place - 1] > value, padded[place + 1] > value
        gap = bisect_right(gaps, place) - 1
        history.append((before + after - 1, gap + len(gaps) * (before and not after)))
        gaps[gap : gap + 1] = [gaps[gap]] * before + [place + 1] * after
    return history


def foata_zeilberger(history: History) -> list[int]:
    r"""
    Return the permutation whose arc `i \to \sigma(i)` is nested in as many as color `i` says.

    The rule is `k + 1, 2k + 1, k + 1`. At height `h`, the level colors above `h`
    stand for arcs to the left.

    EXAMPLES::

        sage: from sage_motzkin.paths.colored.bijections import foata_zeilberger
        sage: foata_zeilberger([(1, 0), (0, 1), (-1, 0)])
        [3, 2, 1]
    """
    word = [0] * len(history)
    senders: list[int] = []  # of the open arcs to the right, by their future ends
    unused: list[int] = []  # the ends of the open arcs to the left
    for i, (step, color) in enumerate(history, start=1):
        h = len(unused)
        leftward = step == -1 or color > h
        if leftward:
            word[i - 1] = unused.pop(color % (h + 1))
        else:
            senders.insert(h - color, i)
        if len(senders) > h + step:
            word[senders.pop(0) - 1] = i
        else:
            unused.append(i)
    return word


def foata_zeilberger_inverse(word: Sequence[int]) -> History:
    """Return the history that :func:`foata_zeilberger` sends to ``word``."""
    history: History = []
    ends: list[int] = []
    unused: list[int] = []
    for i, value in enumerate(word, start=1):
        h = len(unused)
        if value < i:
            color = bisect_left(unused, value)
            del unused[color]
        else:
            color = h - bisect_left(ends, value)
            ends.insert(h - color, value)
        if ends and ends[0] == i:
            del ends[0]
        else:
            unused.append(i)
        step = len(unused) - h
        history.append((step, color + (h + 1) * (step == 0 and value < i)))
    return history


def blocks(history: History) -> list[list[int]]:
    """
    Return the set partition of a history in the rule `1, k + 1, k + 1`.

    Level color 0 is a singleton. Other colors pick an open block, in the order of their last elements.

    EXAMPLES::

        sage: from sage_motzkin.paths.colored.bijections import blocks
        sage: blocks([(1, 0), (0, 0), (0, 1), (-1, 0)])
        [[1, 3, 4], [2]]
    """
    result: list[list[int]] = []
    unfinished: list[list[int]] = []
    for i, (step, color) in enumerate(history, start=1):
        if step == -1 or color:
            block = unfinished.pop(color - (step == 0))
        else:
            result.append(block := [])
        block.append(i)
        if step == 1 or (step == 0 and color):
            unfinished.append(block)
    return result


def blocks_inverse(partition: Iterable[Iterable[int]]) -> History:
    """Return the history that :func:`blocks` sends to ``partition``."""
    previous: dict[int, int] = {}
    for block in map(sorted, partition):
        previous.update(zip(block, [0, *block]))
    continued = set(previous.values())
    history: History = []
    waiting: list[int] = []
    for i in range(1, len(previous) + 1):
        step, color = (i in continued) - bool(previous[i]), 0
        if previous[i]:
            color = bisect_left(waiting, previous[i])
            del waiting[color]
            color += step == 0
        if i in continued:
            waiting.append(i)
        history.append((step, color))
    return history


_PAIRS = {(1, 0): (1, 1), (-1, 0): (0, 0), (0, 0): (1, 0), (0, 1): (0, 1)}


def dyck_letters(history: History, raised: bool) -> list[int]:
    """
    Return two letters for each step of the rule `1, 2, 1`, inside one more pair if ``raised``.

    EXAMPLES::

        sage: from sage_motzkin.paths.colored.bijections import dyck_letters
        sage: dyck_letters([(0, 1)], raised=True)
        [1, 0, 1, 0]
    """
    return [1] * raised + [letter for pair in history for letter in _PAIRS[pair]] + [0] * raised


def dyck_letters_inverse(letters: Sequence[int], raised: bool) -> History:
    """Return the history that :func:`dyck_letters` sends to ``letters``."""
    inner, steps = letters[raised : len(letters) - raised], {v: k for k, v in _PAIRS.items()}
    return [steps[pair] for pair in zip(inner[::2], inner[1::2])]
