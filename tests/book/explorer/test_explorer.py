import numpy as np
import pandas as pd
import pytest

from robustge import book
from robustge.book._display import figures as _figures
from robustge.book._explorer.snapping import typed_position


def layout(ax):
    ax.set(xlim=(0, 1), ylim=(0, 3))
    return {"y": book.line(ax)}


def explorer(compute, layout=layout, values=(1, 2, 3)):
    return book.Explorer(
        compute, layout, {"k": book.Slider("k", values)}, caption="c", alt="a"
    )


@pytest.fixture(params=["0", "1"], ids=["kernel", "static"])
def _player(request, monkeypatch):
    monkeypatch.setenv("ROBUSTGE_STATIC", request.param)


@pytest.mark.usefixtures("_player")
def test_mistakes_in_a_definition_fail_the_cell():
    with pytest.raises(ZeroDivisionError, match="sliders were at"):
        explorer(lambda k: 1 / 0)
    with pytest.raises(ValueError, match=r"data for \['z'\].*marks \['y'\]"):
        explorer(lambda k: {"z": (0, 0)})
    with pytest.raises(ValueError, match="Set xlim and ylim"):
        explorer(lambda k: {"y": (0, 0)}, lambda ax: {"y": book.line(ax)})
    with pytest.raises(TypeError, match="line, points, bars or band"):
        explorer(lambda k: {"y": (0, 0)}, lambda ax: {"y": ax.plot([], [])[0]})


def test_an_error_in_a_later_state_is_never_hidden(monkeypatch):
    def compute(k):
        return {"y": ([0, 1], [0, 1 / (3 - k)])}

    slider, _, readout, _ = explorer(compute).widget.children
    slider.index = 2
    assert "ZeroDivisionError" in readout.value
    slider.index = 1
    assert "Error" not in readout.value
    monkeypatch.setenv("ROBUSTGE_STATIC", "1")
    with pytest.raises(ZeroDivisionError):
        explorer(compute)
    with pytest.raises(ValueError, match="fewer values"):
        explorer(compute, values=range(30_000))


def test_slider_values():
    assert book.Slider("α", np.linspace(0, 1, 11), 0.3).start_index == 3
    with pytest.raises(ValueError, match="not a value"):
        book.Slider("α", [0, 1], 0.5)
    with pytest.raises(ValueError, match="read differently"):
        book.Slider("α", [0.01, 0.02], format="{:.1f}")


@pytest.mark.parametrize(
    ("values", "form", "typed", "shown"),
    [
        ([0, 0.25, 0.5], None, "0,300", "0.25"),
        ([0, 0.25, 0.5], None, " .4 ", "0.5"),
        ([0, 0.05, 0.1], "{:.0%}", "6", "5%"),
        ([1, 10, 100], "{} cm", "1", "1 cm"),
        ([-2, -1, 1, 2], None, "−1.2", "-1"),
        ([2, 1000, 2000], "{:,}", "1900", "2,000"),
        ([1e-6, 1e-3, 1], None, "0.000002", "1e-06"),
        (["Akron 4 E", "Boulder", "Brighton"], None, "bo", "Boulder"),
    ],
)
def test_a_typed_value_is_the_nearest_as_shown(values, form, typed, shown):
    slider = book.Slider("k", values, format=form)
    assert slider.texts[typed_position(slider, typed)] == shown
    for nonsense in "", "b":
        with pytest.raises(ValueError, match="no one value of 'k'"):
            typed_position(slider, nonsense)


def test_tables_and_figures_keep_text_as_text(monkeypatch):
    shown = []
    monkeypatch.setattr(
        _figures, "display", lambda data, raw: shown.append(data["text/html"])
    )
    frame = pd.DataFrame(
        {"lam": [-0.123456, np.nan], "<i>": ["<b>", "x"]}, ["ml", "<u>"]
    )
    book.table(frame, caption="<s>", formats={"lam": "{:.2f}"}, best=frame[["lam"]] < 0)
    book.show(book.panels(2), caption="<s>", alt='"<b>')
    table, figure = shown
    assert all(part in table for part in ("λ", ">ML<", "<strong>−0.12</strong>", "–"))
    assert not any(tag in table + figure for tag in ("<i>", "<b>", "<u>", "<s>"))
    assert figure.count("<img") == figure.count("alt=") == 2
