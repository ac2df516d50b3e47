"""An explorer: one definition, played by ipywidgets or by the static site."""

from collections.abc import Mapping

from .._display.figures import display_html
from .._display.mode import is_static
from .scene import Compute, Layout, Scene
from .slider import Slider
from .static_player import static_html
from .widget_player import Player


class Explorer:
    """A figure with sliders, buttons and handles. End a cell with one to show it.

    In a kernel it is made of ipywidgets. In the book build `compute` is evaluated at
    every combination of slider values, and the page swaps the stored curves.

    Parameters
    ----------
    compute : callable
        Takes each slider's value by keyword. Returns a dict with the data of every
        mark, and optionally a line or two of plain text under ``"readout"``. The
        same values must always give the same result.
    layout : callable
        Takes one axes for each panel. Draws what does not move, fixes the limits,
        and returns a dict of marks made by `line`, `points`, `bars`, `band`, `area`,
        `handle` and `text`. `label` names a mark on the figure.
    sliders : mapping of str to Slider
        Under the names of `compute`'s arguments. `Draws` is a kind of slider.
    caption, alt : str
        The caption, and a description for those who cannot see the figure.
    panels : int
        The number of panels.
    height : float, optional
        Their height in inches.

    Attributes
    ----------
    widget : ipywidgets.Widget or None
        The live widget; None in the book build.

    Examples
    --------
    >>> from robustge import book
    >>> x = np.linspace(0, 8, 100)
    >>> def compute(nu):
    ...     return {"density": (x, rg.GE(1, nu).pdf(x))}
    >>> def layout(ax):
    ...     ax.set(xlim=(0, 8), ylim=(0, 1), xlabel="x", ylabel="density")
    ...     return {"density": book.line(ax)}
    >>> explorer = book.Explorer(
    ...     compute, layout, {"nu": book.Slider("shape ν", [1, 2, 5])},
    ...     caption="The GE density.", alt="A hump that moves right as ν grows.")
    """

    def __init__(
        self,
        compute: Compute,
        layout: Layout,
        sliders: Mapping[str, Slider],
        *,
        caption: str,
        alt: str,
        panels: int = 1,
        height: float | None = None,
    ) -> None:
        if not sliders or not all(isinstance(s, Slider) for s in sliders.values()):
            raise TypeError("sliders must map each argument of compute to a Slider.")
        # The work is done here and not on display, where IPython would swallow errors.
        scene = Scene(compute, layout, sliders, panels, height)
        self._html = static_html(scene, caption, alt) if is_static() else ""
        self._player = None if self._html else Player(scene, caption, alt)
        self.widget = self._player.box if self._player else None

    def _ipython_display_(self) -> None:
        if self._player:
            self._player.display()
        else:
            display_html(self._html, "Run this cell to use the sliders.")
