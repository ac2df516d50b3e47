"""The workbench's controls, used with a mouse, a finger and the keyboard."""

import re
import warnings
from html import unescape
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

import robustge as rg
import tools.site
from robustge import book
from robustge.book._workbench import workbench_html

from .page import APRIL, SHOWN, answer_of, calls, column

PHONE = {"viewport": {"width": 390, "height": 500}, "has_touch": True}
OWN = [12.5, 3.1, 8, 20.4, 5.5]


@pytest.fixture
def bench(tab, url):
    """The workbench as a new visitor finds it."""
    tab.goto(url)
    yield tab
    tab.evaluate("sessionStorage.clear()")
    assert tab.errors == []


def shown(page):
    return page.evaluate(SHOWN)


def press(page, name):
    page.click(f".workbench button:text-is('{name}')")


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.press("textarea", "ControlOrMeta+v")


def assert_fits(got, x, alpha=0.5):
    assert got["amounts"] == pytest.approx(list(x))
    assert np.array(got["answer"]) == answer_of(x)
    for name, options in calls(alpha).items():
        with warnings.catch_warnings(action="ignore", category=rg.FitWarning):
            fit = rg.fit(x, **options)
        estimates = pytest.approx([fit.lam, fit.nu], rel=1e-3)
        assert got["fits"][name]["estimates"] == estimates


def test_markup_in_the_text_stays_text(bench):
    bench.fill("textarea", "<i>gauge</i>\n1\n2\n3\n4\n6")
    assert "“<i>gauge</i>” on line 1" in shown(bench)["notes"]
    bench.fill("textarea", "<i>a</i>,<i>b</i>\n1,7\n2,3\n5,4")
    bench.select_option("[name=station]", "<i>b</i>")
    assert "<i>b</i>" in shown(bench)["whose"]
    assert bench.locator(".workbench i").count() == 0


def test_the_table_and_weights_are_those_of_its_lines_of_python(bench):
    x = [*APRIL[:40], 0, 0, 0, 0.03]
    bench.fill("textarea", "\n".join(map(str, [*x, "M"])))
    bench.locator("[type=range]").fill("0.37")
    press(bench, "Copy")
    made, got = {}, shown(bench)
    with warnings.catch_warnings(action="ignore", category=rg.FitWarning):
        exec(bench.evaluate("navigator.clipboard.readText()"), made)
    assert made["x"] == x and made["root"].alpha == made["mdpde"].alpha == 0.37
    assert np.array(got["answer"]) == answer_of(made["fit"])
    assert_fits(got, x, 0.37)
    spoken = bench.eval_on_selector_all(".handle", "d => d.map(e => e.ariaValueText)")
    for name, label in {"ml": "ML", "mdpde": "MDPDE", "root": "root fit"}.items():
        fit, cells = made[name], bench.locator(f"[data-fit={name}] td")
        row = [fit.lam, fit.nu, 100 * fit.p_dry, *fit.quantile([0.1, 0.5, 0.9])]
        listed = [float(text.rstrip("%")) for text in cells.all_text_contents()]
        assert listed == pytest.approx(row, rel=0.01)
        weights = list(map(float, re.findall(rf"{label} ([\d.]+)", " ".join(spoken))))
        assert weights == pytest.approx(fit.weights, abs=0.006)


def place(page, selector):
    """Scroll a part to the middle of the window, and return its centre."""
    script = """part => { part.scrollIntoView({block: "center"});
                          const {x, y, width, height} = part.getBoundingClientRect();
                          return [x + width / 2, y + height / 2]; }"""
    return np.array(page.eval_on_selector(selector, script))


def dot(page, year):
    return place(page, f".handle[aria-label='{year}']")


def try_drags(page, drag):
    text = page.input_value("textarea")
    for year, shift in {1900: -90, 1950: 47, 1905: -600}.items():
        start = dot(page, year)
        drag(start, np.maximum(start + np.array([shift, 3]), 1))
    got = shown(page)
    record = pd.Series(got["amounts"], list(map(int, got["names"])))
    assert record[1900] < 26 and record[1950] > 6 and record[1905] == 0
    assert (record.to_numpy() != APRIL.to_numpy()).sum() == 3
    assert record.tolist() == record.round(1).tolist()
    assert_fits(got, record)
    assert "You have moved 3 dots" in got["whose"] and "Report" not in got["words"]
    assert page.input_value("textarea") == text
    start = dot(page, 1905)
    drag(start, start + np.array([80, 0]))
    assert shown(page)["amounts"][10] > 0
    press(page, "Undo drags")
    assert_fits(shown(page), APRIL)


def test_a_mouse_drags_dots_along_the_step(bench):
    def drag(start, end):
        bench.mouse.move(*start)
        bench.mouse.down()
        bench.mouse.move(*end, steps=2)
        bench.mouse.up()

    try_drags(bench, drag)


def test_a_finger_drags_sideways_and_scrolls_up_and_down(new_page, url):
    page = new_page(**PHONE, color_scheme="dark")
    page.goto(url)
    # The site's own styles must leave the answer in sight.
    page.add_style_tag(path=Path(tools.site.__file__).parent / "static" / "book.css")
    page.evaluate("document.documentElement.classList.add('scripted')")
    assert page.is_visible("[data-p='0.1']")
    for part in ".handle[aria-label='1950']", "[type=range]":
        start, top = place(page, part) + np.array([3, 0]), page.evaluate("scrollY")
        start[0] += 40 if "range" in part else 0
        page.drag(start, start + np.array([20, 150]))
        page.wait_for_function(f"scrollY < {top} - 50")
        page.wait_for_function(  # until the page has come to rest
            "() => [window.last === scrollY, window.last = scrollY][0]", polling=150
        )
        assert_fits(shown(page), APRIL)
    try_drags(page, lambda start, end: page.drag(start, end, steps=3))
    start = place(page, "[type=range]")
    page.drag(start, start + np.array([200, 0]))
    assert page.input_value("[type=range]") == "1"
    page.touchscreen.tap(*start)
    assert float(page.input_value("[type=range]")) == pytest.approx(0.5, abs=0.02)

    months = [f"{1950 + i // 12}-{i % 12 + 1:02},{i % 7},{i % 11}" for i in range(72)]
    page.fill("textarea", "\n".join([f"date,A,{'a long name ' * 6}", *months]))
    page.select_option("[name=station]", index=2)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    found = Axe().run(page, ".workbench", {"resultTypes": ["violations"]})
    impacts = {v["id"]: v["impact"] for v in found.response["violations"]}
    assert not {"serious", "critical"} & set(impacts.values()), impacts
    assert page.problems == []


def test_the_keyboard_moves_dots_and_a_move_never_becomes_data(bench):
    text = "Regen\n1,5 mm\nT\n4,0 mm\n2,5 mm\n9,5 mm\n6,0 mm"
    bench.fill("textarea", text)
    bench.locator("[type=range]").focus()
    right, left = "ArrowRight", "ArrowLeft"
    for key in "Tab", right, "ArrowDown", left, left, "Home", right:
        bench.keyboard.press(key)
    assert shown(bench)["amounts"] == [1.5, 0.5, 4, 2.5, 10, 5]
    for key in "ControlOrMeta+End", "Enter", "7":
        bench.press("textarea", key)
    assert shown(bench)["amounts"] == [1.5, 0, 4, 2.5, 9.5, 6, 7]
    assert bench.input_value("textarea") == f"{text}\n7"


def test_a_dot_moved_to_a_missing_value_code_stays_an_amount(bench):
    bench.fill("textarea", "\n".join(map(str, [101, 152, 203, 254, 300, 995])))
    for _ in range(2):
        bench.locator(".handle").last.press("ArrowRight")
    assert shown(bench)["amounts"][-1] == 999


def test_the_readers_numbers_are_kept_and_named(bench):
    def showing():
        got = shown(bench)
        return got["whose"], got["amounts"]

    example = "Showing the example: Fort Collins, 1895 to 1997.", APRIL.tolist()
    own = "Showing your numbers.", OWN
    assert showing() == example
    bench.press("textarea", "Enter")
    assert "the example, with your edits" in showing()[0]
    paste(bench, column(OWN))
    assert showing() == own
    bench.locator(".handle").first.press("ArrowRight")
    bench.reload()
    assert showing() == own
    press(bench, "Example")
    bench.press("textarea", "Enter")
    for name in "Clear", "Example", "Example":
        press(bench, name)
    bench.goto("about:blank")
    bench.go_back()
    assert showing() == example
    press(bench, "Undo")
    assert showing() == own
    bench.press("textarea", "ControlOrMeta+End")
    paste(bench, "\n1\n2")
    assert showing()[1] == [*OWN, 1, 2]
    bench.keyboard.press("ControlOrMeta+z")
    assert showing() == own


def test_a_long_record_is_folded_but_kept_whole(bench):
    days = pd.date_range("1990", "2003-12-31")
    record = pd.Series(
        np.random.default_rng(1).exponential(2, len(days)).round(1), days
    )
    text = record.to_csv(header=False, lineterminator="\n")
    paste(bench, text)
    bench.select_option("[name=period]", "July")
    bench.reload()
    assert_fits(shown(bench), rg.totals(record, 7))
    assert re.search(r"and [\d,]+ more lines$", bench.input_value("textarea"))
    for key in "ControlOrMeta+Home", "Enter":
        bench.press("textarea", key)
    assert bench.input_value("textarea") == f"\n{text}"


def test_files_are_dropped_or_opened(bench):
    text = "Précipitation (mm)\r\n12,5\r\n3,1\r\n8\r\n20,4\r\n5,5\r\n"
    transfer = bench.evaluate_handle(
        """bytes => { const transfer = new DataTransfer();
                      transfer.items.add(new File([new Uint8Array(bytes)], "a.csv"));
                      return transfer; }""",
        list(text.encode("cp1252")),
    )
    bench.dispatch_event(".workbench", "drop", {"dataTransfer": transfer})
    bench.wait_for_selector(".whose:has-text('a.csv')")
    assert bench.input_value("textarea") == text.replace("\r", "")
    assert_fits(shown(bench), OWN)
    assert shown(bench)["whose"] == "Showing your numbers, from “a.csv”."

    def choose(name, content):
        with bench.expect_file_chooser() as chooser:
            press(bench, "Open file")
        chooser.value.set_files({"name": name, "mimeType": "", "buffer": content})

    choose("b.txt", "1\n2\n3".encode("utf-16"))
    bench.wait_for_selector(".whose:has-text('b.txt')")
    assert bench.input_value("textarea") == "1\n2\n3"
    choose("c.xlsx", b"PK\x03\x04\x14\x00")
    bench.wait_for_selector(".messages:has-text('“c.xlsx” is not a text file')")
    assert shown(bench)["panel"] and not shown(bench)["amounts"]
    press(bench, "Undo")
    assert shown(bench)["amounts"] == [1, 2, 3]


def test_without_scripts_it_says_so(new_page, url):
    page = new_page(java_script_enabled=False)
    page.goto(url)
    assert page.locator("noscript p").is_visible()
    assert not page.locator("table").is_visible()


def test_a_kernel_shows_it_in_a_frame_that_cannot_keep_numbers(bench, monkeypatch):
    monkeypatch.delenv("ROBUSTGE_STATIC", raising=False)
    with mock.patch("robustge.book._workbench.display_html") as display:
        book.workbench(APRIL)
    bench.set_content(display.call_args[0][0])
    frame = bench.query_selector("iframe").content_frame()
    frame.wait_for_selector(".handle")
    assert_fits(shown(frame), APRIL)
    frame.fill("textarea", column(OWN))
    assert "could not keep your numbers" in shown(frame)["notes"]


def test_only_years_label_the_starting_text():
    def text(index):
        html = workbench_html(pd.Series([1.5, np.nan], index))
        return unescape(re.search(r"<textarea.*?>(.*?)</textarea>", html, re.S)[1])

    years = pd.period_range("1950", periods=2, freq="Y")
    assert text(years) == text([1950, 1951]) == "year  rain\n1950  1.5\n1951  M"
    months = pd.period_range("1950-01", periods=2, freq="M")
    assert text(months) == text(["a", "b"]) == text(None) == "rain\n1.5\nM"
