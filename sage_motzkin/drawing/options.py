"""The options that Sage's own ``plot`` methods take."""

from collections.abc import Mapping

from sage.plot.graphics import Graphics

#: What belongs to a line, a point or a text, and not to the whole picture.
_STYLES = {"color": "rgbcolor", "rgbcolor": "rgbcolor", "alpha": "alpha", "thickness": "thickness"}
_STYLES |= {"linestyle": "linestyle"}


def with_options(picture: Graphics, options: Mapping[str, object]) -> Graphics:
    """
    Return ``picture`` with the user's options, such as ``figsize``, ``title`` and ``color``.

    EXAMPLES::

        sage: from sage_motzkin.drawing.options import with_options
        sage: with_options(line([(0, 0), (1, 1)]), {"color": "red"})[0].options()["rgbcolor"]
        'red'
        sage: with_options(Graphics(), {"colour": "red"})
        Traceback (most recent call last):
        ...
        TypeError: unknown graphics option 'colour'; give color, alpha, thickness, linestyle, or
        an option of Graphics.show(), such as figsize or title
    """
    known = {
        *_STYLES,
        *Graphics.SHOW_OPTIONS,
        *Graphics.LEGEND_OPTIONS,
        "xmin",
        "xmax",
        "ymin",
        "ymax",
    }
    for name in options:
        if name.removeprefix("legend_") not in known:
            raise TypeError(
                f"unknown graphics option {name!r}; give color, alpha, thickness, linestyle, or "
                "an option of Graphics.show(), such as figsize or title"
            )
    styles = {_STYLES[name]: value for name, value in options.items() if name in _STYLES}
    for primitive in picture:
        own, allowed = primitive.options(), primitive._allowed_options()
        fitting = {name: value for name, value in styles.items() if name in allowed}
        if "color" in own and "rgbcolor" in fitting:
            fitting["color"] = fitting.pop("rgbcolor")
        if fitting and "white" not in (own.get("rgbcolor"), own.get("color")):
            primitive.set_options(own | fitting)
    shown = {name: value for name, value in options.items() if name not in _STYLES}
    picture._set_extra_kwds(picture._extra_kwds | shown)
    return picture
