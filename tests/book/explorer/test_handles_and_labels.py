"""Handles, buttons and labels, read back from the drawings that a kernel sends."""

import itertools
import json
import re
from xml.etree import ElementTree

import ipywidgets as w
import numpy as np
import pytest
from matplotlib import patheffects
from matplotlib.path import Path

from robustge import book

X = np.linspace(0, 10, 101)


def explorer(compute, marks, sliders, **axes):
    def layout(ax):
        ax.set(**{"xlim": (0, 10), "ylim": (0, 1), "facecolor": "#ffffcc"} | axes)
        return marks(ax)

    return book.Explorer(compute, layout, sliders, caption="c", alt="a").widget


def find(widget, selector):
    return ElementTree.fromstring(widget.children[-3].children[0].value).find(selector)


def vertices(path):
    return np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", path.get("d")), float)


def corners(widget):
    """Return the bottom left and the top right of the data area, on the page."""
    return vertices(find(widget, ".//path[@style='fill: #ffffcc']"))[[0, 2]]


def drag(widget, name, fractions):
    origin, end = corners(widget)
    pointer = widget.children[-3].children[-1]
    pointer.value = json.dumps([name, *(origin + fractions * (end - origin)), 0])


def test_a_methods_curve_has_its_colour_and_name():
    widget = explorer(
        lambda k: dict.fromkeys(["ml", "root"], (X, X / 10 / k)),
        lambda ax: {m: book.fitted(ax, m, x=5) for m in ("ml", "root")},
        {"k": book.Slider("k", [1, 2])},
    )
    for method, name in {"ml": "ML", "root": "root fit"}.items():
        style = find(widget, f".//path[@data-mark='{method}']").get("style")
        assert book.COLORS[method].lower() in style
        assert ("dasharray" in style) == (method == "ml")
        assert find(widget, f".//text[@data-label='{method}']").text == name
    with pytest.raises(ValueError, match="method must be one of"):
        book.fitted(book.panels(), "truth")


@pytest.mark.parametrize("power", [1, -1], ids=["its value", "not its value"])
def test_a_handle_snaps_to_the_nearest_stop_on_a_log_axis(power):
    rng = np.random.default_rng(0)
    values = np.array([1, *np.sort(10 ** rng.uniform(-2, 2, 12))])
    calls = []

    def compute(v):
        calls.append(v)
        return {"dot": (v**power, 0.5)}

    widget = explorer(
        compute,
        lambda ax: {"dot": book.handle(ax, x="v")},
        {"v": book.Slider("v", values)},
        xscale="log",
        xlim=(0.01, 100),
    )
    stops = (power * np.log10(values) + 2) / 4
    for fractions in rng.uniform(-0.2, 1.2, (20, 2)):
        drag(widget, "dot", fractions)
        assert widget.children[0].index == np.abs(stops - fractions[0]).argmin()
    assert len(calls) <= 21 + (2 if power == 1 else len(values))


def test_a_drag_of_two_sliders_is_one_redraw():
    calls = []

    def compute(a, b):
        calls.append((a, b))
        return {"dot": (a, b)}

    widget = explorer(
        compute,
        lambda ax: {"dot": book.handle(ax, x="a", y="b")},
        {"a": book.Slider("a", [1, 4, 9]), "b": book.Slider("b", [0.1, 0.5, 0.9])},
    )
    drag(widget, "dot", np.array([0.4, 0.9]))
    calls.clear()
    drag(widget, "dot", np.array([0.8, 0.45]))
    assert calls == [(9, 0.5)]


def test_mistaken_handles_are_named(monkeypatch):
    def make(**ways):
        return explorer(
            lambda k: {"dot": (k, 0.5)},
            lambda ax: {"dot": book.handle(ax, **ways)},
            {"k": book.Slider("k", [1, 11])},
        )

    for ways in {}, {"x": "k", "y": "k"}, {"x": "k", "pick": "k"}:
        with pytest.raises(ValueError, match="takes a slider's name"):
            make(**ways)
    with pytest.raises(ValueError, match=r"sets \['j'\], but the sliders are \['k'\]"):
        make(x="j")
    monkeypatch.setenv("ROBUSTGE_STATIC", "1")
    with pytest.raises(ValueError, match=r"inside its axes, but at \{'k': 11\}"):
        make(x="k")


def test_names_and_switches_become_buttons():
    assert book.Slider("rule", ["CvM", "HK"]).buttons
    assert book.Slider("on", np.array([False, True])).texts == ("off", "on")
    assert book.Slider("k", [0, 5], buttons=True).buttons
    assert not book.Slider("k", [0, 1]).buttons
    assert not book.Slider("month", list("abcdefghijkl")).buttons
    seen = []

    def compute(rule, seed):
        seen.append((rule, seed))
        return {"y": (0, 0)}

    sliders = {"rule": book.Slider("rule", ["a", "b"]), "seed": book.Draws([7, 3])}
    rule, draws, *_ = explorer(
        compute, lambda ax: {"y": book.line(ax)}, sliders
    ).children
    assert isinstance(rule, w.ToggleButtons)
    rule.value = "b"
    for _ in range(2):
        draws.children[0].click()
    assert seen == [("a", 7), ("b", 7), ("b", 3), ("b", 7)]


def test_labels_follow_their_curves_without_meeting():
    def marks(ax):
        return {name: book.label(book.line(ax), "MM", x=5) for name in "ab"}

    widget = explorer(
        lambda slope, level: {"a": (X, level + slope * (X - 5)), "b": (X, 0.5)},
        marks,
        {
            "slope": book.Slider("slope", [-0.4, -0.05, 0, 0.1]),
            "level": book.Slider("level", [0.2, 0.48, 0.5, 0.52, 0.8]),
        },
    )
    (left, bottom), (right, top) = corners(widget)
    half = np.array([9, 4])  # of "MM", in points
    for i, j in itertools.product(range(4), range(5)):
        widget.children[0].index, widget.children[1].index = i, j
        a, b = (
            np.array(
                [float(find(widget, f".//*[@data-label='{n}']").get(c)) for c in "xy"]
            )
            for n in "ab"
        )
        curve = vertices(find(widget, ".//*[@data-mark='a']"))
        assert left < a[0] < right and top < a[1] < bottom
        assert np.hypot(*(a - curve[50])) < 20
        assert not (np.abs(curve - a) < half).all(axis=1).any()
        assert (np.abs(a - b) > 2 * half).any()


def test_text_stays_text_and_hides_out_of_sight():
    widget = explorer(
        lambda x: {"name": (x, 0.5, "<b>$&")},
        lambda ax: {"name": book.text(ax)},
        {"x": book.Slider("x", [10, 11])},
    )
    label = find(widget, ".//text")
    assert label.text == "<b>$&" and float(label.get("x")) < corners(widget)[1, 0] - 15
    widget.children[0].index = 1
    assert not find(widget, ".//text").text


def test_an_area_keeps_its_outlines_apart_and_a_line_its_style():
    square = np.array([[1, 0.1], [9, 0.1], [9, 0.9], [1, 0.9]])
    hole = (square + square.mean(axis=0)) / 2
    halo = [patheffects.withStroke(linewidth=4, foreground="white")]
    widget = explorer(
        lambda k: {
            "area": np.vstack([square, [np.nan, np.nan], hole]).T,
            "steps": ([0, 10], [0, 1]),
        },
        lambda ax: {
            "area": book.area(ax),
            "steps": book.line(ax, drawstyle="steps-post", path_effects=halo),
        },
        {"k": book.Slider("k", [0, 1])},
    )
    area = find(widget, ".//*[@data-mark='area']")
    assert area.get("fill-rule") == "evenodd" and area.get("d").count("M") == 2
    assert Path(vertices(area)[:4]).contains_points(vertices(area)[4:]).all()
    (left, bottom), (right, top) = corners(widget)
    np.testing.assert_allclose(
        vertices(find(widget, ".//*[@data-mark='steps']")),
        [[left, bottom], [right, bottom], [right, top]],
        atol=0.1,
    )
