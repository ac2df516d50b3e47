"""Both players must draw what Python computes, and keep two explorers apart."""

import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from pages import centre
from playwright.sync_api import expect
from sample_book import write_sources
from scipy import stats

X = np.linspace(0.1, 7.9, 40)
PLACES = np.random.default_rng(0).uniform(0.5, 7.5, (60, 2)) / 8


def truth(lam, nu):
    return stats.exponweib(nu, 1, scale=1 / lam)


def readout(lam, nu):
    return f"<b>mean</b> {truth(lam, nu).mean():.4f}"


@pytest.fixture(scope="module")
def static_url(sample_site):
    return (sample_site / "two.html").as_uri()


def drawn(explorer, name):
    """Read a mark's path back into data coordinates."""
    path = explorer.locator(f"[data-mark={name}]")
    left, top, width, height = path.evaluate(
        """p => { const b = p.closest("svg").querySelector("[style*=ffffcc]").getBBox();
                  return [b.x, b.y, b.width, b.height]; }"""
    )
    pairs = re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", path.get_attribute("d"))
    x, y = np.array(pairs, dtype=float).T
    return np.array([8 * (x - left) / width, 1 - (y - top) / height])


def assert_state(explorer, lam, nu):
    expect(explorer.locator(".readout").first).to_have_text(readout(lam, nu))
    d = truth(lam, nu)
    low, middle, high = np.diff(d.cdf([0, 1, 2, 4]))
    expected = {
        "density": [X, d.pdf(X)],
        "median": [[d.median(), 1], [0.9, 0.1]],
        "histogram": [
            [0, 0, 1, 1, 2, 2, 4, 4],
            [0, low, low, middle, middle, high, high, 0],
        ],
        "band": [[*X, *X[::-1]], [*d.cdf(X) / 2, *d.cdf(X[::-1])]],
    }
    for name, (x, y) in expected.items():
        np.testing.assert_allclose(drawn(explorer, name)[0], x, atol=0.002)
        np.testing.assert_allclose(drawn(explorer, name)[1], y, atol=0.0005)


def test_static_player(page, static_url):
    page.goto(static_url)
    first, second, *_ = page.locator(".explorer").all()
    first.get_by_label("shape").fill("2")
    assert_state(first, 1, 6)
    assert_state(second, 1, 1.5)
    second.get_by_label("rate").press("ArrowLeft")
    second.get_by_label("shape").press("End")
    assert_state(first, 1, 6)
    assert_state(second, 0.5, 9)
    assert second.locator(".value").all_inner_texts() == ["0.5", "9"]
    ids = page.eval_on_selector_all(".explorer [id]", "all => all.map(e => e.id)")
    assert len(ids) == len(set(ids))
    assert page.problems == []


def test_static_player_without_javascript(new_page, static_url):
    page = new_page(java_script_enabled=False)
    page.goto(static_url)
    assert_state(page.locator(".explorer").first, 1, 1.5)
    expect(page.get_by_label("rate").first).to_be_disabled()


def spot(explorer, panel, across, up):
    """Return the place on the screen of a fraction of a panel's data area."""
    area = explorer.locator("[style*=ffffcc]").nth(panel)
    area.evaluate("e => e.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = area.bounding_box()
    return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]


def use_every_control(explorer, drag, tap):
    """Use the controls of HANDS, and check each time what `compute` was given."""
    shown = explorer.locator(".readout").first
    # 10 is nearer to 3 than to 100, but 25 on a log axis is not.
    drag(spot(explorer, 0, 0.25, 0.2), spot(explorer, 0, 0.5, 0.6))
    expect(shown).to_have_text("3 1 0.2 0 wet False 7")
    drag(spot(explorer, 0, 0.37, 0.2), spot(explorer, 0, 0.6, 0.2))
    expect(shown).to_have_text("100 1 0.2 0 wet False 7")
    drag(spot(explorer, 1, 0.25, 0.2), spot(explorer, 1, 0.7, 0.9))
    expect(shown).to_have_text("100 3 0.8 0 wet False 7")
    drag(spot(explorer, 2, *PLACES[0]), spot(explorer, 2, *PLACES[41]))
    expect(shown).to_have_text("100 3 0.8 41 wet False 7")
    tap(*spot(explorer, 2, *PLACES[17]))
    expect(shown).to_have_text("100 3 0.8 17 wet False 7")
    expect(explorer.locator("[data-label=name]")).to_have_text("<i>17")
    np.testing.assert_allclose(
        centre(explorer.locator(".handle").last),
        spot(explorer, 2, *PLACES[17]),
        atol=2,
    )
    for name in "dry", "on", "Draw again":
        explorer.get_by_role("button", name=re.compile(rf"^{name}\s*$")).click()
    expect(shown).to_have_text("100 3 0.8 17 dry True 9")
    explorer.get_by_role("button", name="Draw again").click()
    expect(shown).to_have_text("100 3 0.8 17 dry True 7")


def test_controls_with_a_mouse(page, static_url):
    page.goto(static_url)
    expect(page.locator(".explorer :disabled")).to_have_count(0)
    use_every_control(page.locator(".explorer").nth(2), page.drag, page.mouse.click)
    pressed = page.get_by_role("button", pressed=True)
    assert pressed.all_inner_texts() == ["dry", "on"]
    assert page.problems == []


def test_controls_with_a_finger(new_page, static_url):
    page = new_page(viewport={"width": 390, "height": 1000}, has_touch=True)
    page.goto(static_url)
    expect(page.locator(".explorer :disabled")).to_have_count(0)
    explorer = page.locator(".explorer").nth(2)
    use_every_control(explorer, page.drag, page.touchscreen.tap)
    # Beside a handle, a finger scrolls the page and moves nothing.
    before = explorer.locator(".readout").first.inner_text()
    start, end = spot(explorer, 0, 0.1, 0.1), spot(explorer, 0, 0.1, 0.9)
    top = page.evaluate("scrollY")
    page.drag(start, end)
    page.wait_for_function(f"scrollY > {top}")
    assert explorer.locator(".readout").first.inner_text() == before
    assert page.problems == []


def test_a_swipe_from_a_slider_scrolls_and_a_slide_does_not(new_page, static_url):
    page = new_page(viewport={"width": 390, "height": 800}, has_touch=True)
    page.goto(static_url)
    explorer = page.locator(".explorer").nth(1)
    slider = explorer.get_by_label("shape")
    expect(slider).to_be_enabled()

    def at(share):
        slider.evaluate("e => e.scrollIntoView({block: 'center', behavior: 'instant'})")
        box = slider.bounding_box()
        return np.array([box["x"] + share * box["width"], box["y"] + box["height"] / 2])

    page.drag(at(0.05), at(0.95), steps=8)
    assert_state(explorer, 1, 9)
    page.touchscreen.tap(*at(0.35))
    assert_state(explorer, 1, 3)
    for share in 0.35, 0.9:  # on the knob, and beside it
        start, top = at(share), page.evaluate("scrollY")
        page.drag(start, start - np.array([25, 200]), steps=8)
        page.wait_for_function(f"scrollY > {top} + 100")
        assert slider.input_value() == "1"
        assert_state(explorer, 1, 3)


def test_handles_with_a_keyboard(page, static_url):
    page.goto(static_url)
    explorer = page.locator(".explorer").nth(2)
    storm, you, gauge = (explorer.locator(".handle").nth(i) for i in range(3))
    expect(storm).to_have_attribute("aria-valuetext", "1")
    for handle, key, value in [
        (storm, "ArrowLeft", "1"),
        (storm, "ArrowRight", "3"),
        (storm, "ArrowUp", "100"),
        (storm, "Home", "1"),
        (you, "ArrowRight", "3, 0.2"),  # this slider's values run from right to left
        (you, "ArrowUp", "3, 0.8"),
    ]:
        handle.press(key)
        assert handle.get_attribute("aria-valuetext") == value
    page.keyboard.press("Tab")
    expect(gauge).to_be_focused()
    page.keyboard.press("ArrowUp")
    assert PLACES[int(gauge.get_attribute("aria-valuetext")), 1] > PLACES[0, 1]
    assert explorer.locator("input[name=u]").input_value() == "0"


@pytest.mark.parametrize("scripts", [True, False])
def test_a_question_waits_for_an_answer(new_page, static_url, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto(static_url)
    question = page.locator(".question")
    wrong, right = question.locator(".feedback").all()
    options = question.locator("button" if scripts else "summary")
    assert options.first.locator(".math").count() == 1
    assert not wrong.is_visible() and not right.is_visible()
    options.first.click()
    assert "second sign" in wrong.inner_text() and not right.is_visible()
    options.last.press("Enter")
    assert wrong.is_visible() and right.is_visible()


def test_the_controls_are_accessible_in_the_dark(new_page, static_url):
    page = new_page(color_scheme="dark")
    page.goto(static_url)
    page.evaluate("async () => { await MathJax.startup.promise; }")
    for button in page.locator(".question button").all():
        button.click()
    found = Axe().run(page, ".explorer, .question", {"preload": False})
    faults = found.response["violations"]
    assert [f for f in faults if f["impact"] in ("serious", "critical")] == []


def test_kernel_player(page, lab, tmp_path):
    lab.open(page, write_sources(tmp_path) / "two.ipynb")
    expect(page.locator(".explorer")).to_have_count(4)
    first, second, hands, slow = page.locator(".explorer").all()
    assert_state(first, 1, 1.5)
    first.get_by_role("slider").nth(1).press("ArrowRight")
    assert_state(first, 1, 3)
    assert_state(second, 1, 1.5)
    second.get_by_role("slider").first.press("ArrowLeft")
    assert_state(second, 0.5, 1.5)
    assert_state(first, 1, 3)
    use_every_control(hands, page.drag, page.mouse.click)

    # A typed value moves the slider to the nearest that it has, and the box says which.
    box = first.locator(".widget-readout").last
    for typed, nu in ("5.2", 6), ("6,4", 6), ("100", 9):
        box.fill(typed)
        box.press("Enter")
        assert_state(first, 1, nu)
        expect(box).to_have_text(str(nu))
    box.fill("many")
    box.blur()
    expect(first.locator(".readout")).to_contain_text("'many' names no one value")
    expect(box).to_have_text("9")

    # Moves made while the kernel is busy are dropped, all but the last.
    def redraws_until(k):
        expect(slow.locator(".readout")).to_contain_text(f"{k} after")
        return int(slow.locator(".readout").inner_text().split()[-1])

    page.drag(spot(slow, 0, 0, 0.5), spot(slow, 0, 1, 0.5), steps=40)
    dragged = redraws_until(40)
    assert dragged < 20
    knob = slow.get_by_role("slider")
    knob.scroll_into_view_if_needed()
    x, y = centre(knob)
    page.drag((x, y), (x - 400, y), steps=40)
    expect(slow.locator(".readout")).to_have_text(re.compile("^0 after"))
    assert redraws_until(0) - dragged < 20
    assert page.problems == []

    advice = page.locator("p:visible", has_text="Run All Cells to bring it back")
    assert advice.count() == 0
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(advice).to_have_count(4)
