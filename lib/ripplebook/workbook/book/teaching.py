"""Things for a student to try: pictures with sliders, and exercises that check themselves."""

from __future__ import annotations

import base64
import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from IPython.display import display

from ...errors import InputError
from ...io.export import render
from ...plot.images import as_png
from .. import layout
from .outputs import SCREEN_DPI

if TYPE_CHECKING:
    from ipywidgets import ValueWidget
    from matplotlib.figure import Figure

_WIDGET_TYPE = "application/vnd.jupyter.widget-view+json"
_STILL_NOTE = "A still picture. Run this cell in JupyterLab to get its sliders."


def _control(name: str, choices: Any, start: Any) -> ValueWidget:
    """Return the widget for one argument of a drawing, set to its `start`."""
    import ipywidgets

    shared = {"description": name, "continuous_update": False, "style": {"description_width": "initial"}}
    if isinstance(choices, list):
        return ipywidgets.SelectionSlider(options=choices, value=start, **shared)
    if isinstance(choices, tuple):
        low, high, step = choices
        is_whole = all(isinstance(number, int) for number in choices)
        slider = ipywidgets.IntSlider if is_whole else ipywidgets.FloatSlider
        return slider(min=low, max=high, step=step, value=start, **shared)
    choices.value = start
    choices.description = choices.description or name
    return choices


def _with_sliders(draw: Callable[..., Figure], choices: dict[str, Any], starts: dict[str, Any], png: bytes) -> Any:
    """Return a widget of controls above a picture, at first the `png`, that they redraw."""
    import ipywidgets

    controls = {name: _control(name, choices[name], starts[name]) for name in choices}
    picture = ipywidgets.Image(value=png, format="png", layout={"max_width": "100%", "align_self": "flex-start"})
    message = ipywidgets.HTML()

    def redraw(_change: Any) -> None:
        try:
            picture.value = as_png(draw(**{name: control.value for name, control in controls.items()}), SCREEN_DPI)
            message.value = ""
        except Exception as error:  # Jupyter would hide it in its log
            message.value = render.escape(f"These values cannot be drawn: {error}")

    for control in controls.values():
        control.observe(redraw, names="value")
    return ipywidgets.VBox([*controls.values(), message, picture])


def _feedback(check: Callable[..., None], answers: tuple[Any, ...]) -> tuple[str, str]:
    """Return how an exercise stands, as "untried", "wrong" or "right", and words for the student."""
    untried = ("untried", "Not tried yet. Fill in the cell above and run it, then run this one.")
    if any(answer is ... for answer in answers):
        return untried
    try:
        check(*answers)
    except NotImplementedError:
        return untried
    except AssertionError as error:
        return "wrong", f"Not yet. {error}"
    except Exception as error:  # a student's code may raise anything
        return "wrong", f"Not yet. Trying your answer raised {type(error).__name__}: {error}"
    return "right", "Right."


class Teaching:
    """The part of `Workbook` with which a student plays. Nothing here is saved or graded."""

    def explore(self, draw: Callable[..., Figure], **choices: Any) -> None:
        """Show a picture with sliders that redraw it.

        The report and the stored notebook have no kernel behind them, so they get the first picture alone.

        Parameters
        ----------
        draw : callable
            Returns a matplotlib figure. The defaults of its arguments give the first picture.
        **choices : list, tuple or widget
            For each argument that can be changed: a list of its values, a tuple (lowest, highest, step),
            or any widget of ipywidgets that has a value.

        Examples
        --------
        Outside a notebook, what Jupyter would draw is printed.

        >>> from matplotlib.figure import Figure
        >>> from ripplebook.workbook import Workbook
        >>> def line(slope=1):
        ...     figure = Figure()
        ...     figure.subplots().plot([0, 1], [0, slope])
        ...     return figure
        >>> Workbook("quick", 0).explore(line, slope=(0, 5, 1))  # doctest: +ELLIPSIS
        {'image/png': '...', 'text/plain': '<line, with sliders for slope>', ...}
        """
        arguments = inspect.signature(draw).parameters
        for name in choices:
            if name not in arguments or arguments[name].default is inspect.Parameter.empty:
                raise InputError(f"{draw.__name__} needs an argument {name} with a default, where its slider starts")
        png = as_png(draw(), SCREEN_DPI)
        label = f"{draw.__name__}, with sliders for {', '.join(choices)}"
        bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": f"<{label}>"}
        if not layout.is_under_runner():
            starts = {name: arguments[name].default for name in choices}
            widget = _with_sliders(draw, choices, starts, png)
            bundle[_WIDGET_TYPE] = widget._repr_mimebundle_()[_WIDGET_TYPE]
        display(bundle, raw=True, metadata={"ripplebook": {"alt": _STILL_NOTE, "still": True}})

    def exercise(self, *answers: Any) -> Callable[[Callable[..., None]], None]:
        """Check a student's answer at once, with the function that this decorates, and say how it stands.

        The function takes the answers, and asserts what must be true of them. The message of an assertion tells
        what is wrong. No answer, right or wrong, raises an error.

        Parameters
        ----------
        *answers : object
            An answer that is ``...``, or that raises NotImplementedError, is not tried yet.

        Returns
        -------
        callable
            The decorator.

        Examples
        --------
        Outside a notebook, what Jupyter would draw is printed.

        >>> from ripplebook.workbook import Workbook
        >>> @Workbook("quick", 0).exercise(0.7)
        ... def _(chance):  # doctest: +ELLIPSIS
        ...     assert chance < 0.5, "Both arcs must be live."
        {'text/plain': 'Not yet. Both arcs must be live.', ...}
        """

        def run(check: Callable[..., None]) -> None:
            state, words = _feedback(check, answers)
            bundle = {
                "text/plain": words,
                "text/html": f'<p class="exercise {state}"><b>{render.escape(words)}</b></p>',
            }
            display(bundle, raw=True, metadata={"ripplebook": {"exercise": state}})

        return run
