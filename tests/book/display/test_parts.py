"""The fixed parts of figures, and the handling of warnings in notebooks."""

import warnings

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.path import Path
from numpy.testing import assert_allclose

import robustge as rg
from robustge import book


@pytest.fixture
def ax():
    return book.panels()


def box_of_words(ax):
    FigureCanvasAgg(ax.figure).draw()
    (words,) = ax.texts
    return words.get_window_extent()


@pytest.mark.parametrize("seed", range(3))
def test_a_histogram_is_numpys_density(ax, seed):
    x = rg.GE(0.3, 2).rvs(50, rng=seed).round(1)
    book.histogram(ax, np.append(x, np.nan), 1.5, xlabel="cm")
    heights, edges, _ = ax.patches[0].get_data()
    assert edges[0] == 0 and edges[-2] <= x.max() < edges[-1]
    assert_allclose(np.diff(edges), 1.5)
    assert_allclose(heights, np.histogram(x, edges, density=True)[0])
    assert ax.get_xlabel() == "cm"


def test_a_value_beyond_the_axis_counts_but_is_not_drawn(ax):
    book.histogram(ax, [0.5, 0.5, 1.5, 1e12], 1, xlim=(0, 3))
    assert_allclose(ax.patches[0].get_data().values, [0.5, 0.25, 0, 0])
    assert ax.get_xlim() == (0, 3)


@pytest.mark.parametrize(("x", "width"), [([], 1), ([1, -1], 1), ([1], 0)])
def test_a_histogram_refuses_what_it_cannot_draw(ax, x, width):
    with pytest.raises(ValueError, match="amounts of 0 or more"):
        book.histogram(ax, x, width)


@pytest.mark.parametrize("side", ["above", "below"])
@pytest.mark.parametrize("slope", [-1, 0, 1])
def test_a_name_is_beside_its_curve_and_clear_of_it(ax, slope, side):
    x = np.linspace(2, 0, 9)
    book.curve(ax, x, slope * x, "a long name", at=1.1, side=side, color="red")
    box = box_of_words(ax)
    line = Path(ax.transData.transform(ax.lines[0].get_xydata()))
    point = ax.transData.transform((1.1, 1.1 * slope))
    assert not line.intersects_bbox(box, filled=False)
    assert box.padded(10).contains(*point)
    assert (box.y0 > point[1]) == (side == "above")
    assert ax.texts[0].get_color() == ax.lines[0].get_color() == "red"


@pytest.mark.parametrize("side", ["left", "right", "above left", "below right"])
def test_a_note_stands_on_its_side(ax, side):
    book.note(ax, 0.5, 0.5, 1900, side=side)
    box = box_of_words(ax)
    x, y = ax.transData.transform((0.5, 0.5))
    found = [box.y0 > y, box.y1 < y, box.x1 < x, box.x0 > x]
    assert found == [word in side for word in ("above", "below", "left", "right")]


def test_an_unknown_side_is_refused(ax):
    with pytest.raises(ValueError, match=r"'above left'.*got 'top'"):
        book.note(ax, 0, 0, "here", side="top")


def test_a_log_axis_has_plain_numbers(ax):
    book.log_scale(ax, x=[1e-5, 0.1 * 3, 10, 2000])
    labels = [label.get_text() for label in ax.get_xticklabels()]
    assert labels == ["0.00001", "0.3", "10", "2000"]
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "linear")
    assert not len(ax.get_xticks(minor=True))


def warn(*messages, category=rg.FitWarning):
    for message in messages:
        warnings.warn(message, category, stacklevel=1)


def test_warnings_are_printed_once_even_before_an_error(capsys):
    with pytest.raises(ZeroDivisionError), book.show_warnings() as said:
        warn("Ties.", "Ties.")
        warn("A gap.", category=UserWarning)
        _ = 1 / 0
    assert said == ["Ties.", "A gap."]
    assert capsys.readouterr() == ("Warning: Ties.\nWarning: A gap.\n", "")


def test_other_warnings_are_not_taken_for_the_packages(capsys):
    with pytest.warns(RuntimeWarning, match="overflow"), book.show_warnings() as said:
        warn("overflow", category=RuntimeWarning)
    assert said == [] and capsys.readouterr().out == ""


def test_only_the_expected_warnings_are_hidden():
    with pytest.warns(Warning) as caught:
        with book.expecting("near zero|tied"):
            warn("One value is\nnear zero.", "Some are tied.", "Too short.")
            warn("tied", category=RuntimeWarning)
        warn("Tied again.")
    assert [str(w.message) for w in caught] == ["Too short.", "tied", "Tied again."]
