"""Answer a page's questions, and project them with its explorers."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

RESULTS = ("2 cm", "It poured.", "It drizzled.", "It flooded.")


@pytest.fixture(scope="module")
def pages(sample_site, serve):
    return serve(sample_site)


def in_sight(page):
    text = page.locator("article.bd-article").inner_text()
    return tuple(result for result in RESULTS if result in text)


def test_an_answer_is_covered_until_its_own_question_is_tried(page, pages):
    page.goto(f"{pages}rain.html")
    assert in_sight(page) == ()
    assert "drizzled" not in page.locator("article.bd-article").aria_snapshot()
    assert page.get_by_text("Between the two.").is_visible()
    assert page.get_by_role("heading", name="Later").is_visible()
    page.emulate_media(media="print")
    assert in_sight(page) == RESULTS and page.locator(".cover:visible").count() == 0
    page.emulate_media(media="screen")

    page.locator(".question").last.get_by_role("button", name="No").click()
    assert in_sight(page) == RESULTS[3:]
    page.get_by_role("button", name="Just show me").last.press("Enter")
    assert in_sight(page) == RESULTS
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="drizzled")).to_be_focused()
    assert page.locator(".cover:visible").count() == 0

    folded = page.locator("details.hide")  # three cells in a row
    assert folded.count() == 1
    lines = [pre.split()[0] for pre in folded.locator("pre").all_text_contents()]
    assert lines == ["from", "def", "book.Explorer("]
    assert page.problems == []


def test_a_link_lifts_a_cover_and_without_scripts_there_is_none(new_page, pages):
    page = new_page()
    page.goto(f"{pages}rain.html#flood")
    expect(page.get_by_text("It flooded.")).to_be_in_viewport()
    assert in_sight(page) == RESULTS[3:]
    page = new_page(java_script_enabled=False)
    page.goto(f"{pages}rain.html")
    assert in_sight(page) == RESULTS and page.locator(".cover:visible").count() == 0


def test_a_projected_answer_waits_for_one_more_press(page, pages):
    page.goto(f"{pages}rain.html")
    page.get_by_role("button", name="Project").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("1 of 3")
    page.keyboard.press("PageDown")
    expect(dialog.get_by_role("button", name="Just show me")).to_be_visible()
    assert in_sight(page) == ()
    page.keyboard.press("PageDown")
    expect(dialog.locator(".readout")).to_have_text("2 cm")
    expect(dialog).to_contain_text("2 of 3")


def test_one_at_a_time_and_back_to_the_page(page, pages):
    start = page.get_by_role("button", name="Project")
    page.goto(f"{pages}plain.html")
    expect(start).to_have_count(0)

    page.goto(f"{pages}rain.html")
    start.click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("1 of 3")
    assert page.evaluate("document.fullscreenElement !== null")
    expect(dialog.locator(".explorer")).to_have_count(0)
    expect(dialog.get_by_text("Wait longer")).to_be_hidden()
    expect(dialog.locator(".question")).to_be_in_viewport(ratio=1)  # long as it is
    dialog.get_by_role("button", name="No", exact=True).click()
    expect(dialog.get_by_text("Wait longer")).to_be_visible()
    expect(dialog.locator(".question")).to_be_in_viewport(ratio=1)
    small = page.locator(".ring").bounding_box()["width"]

    for _ in range(3):  # the third is past the end, and must not leave the chapter
        page.keyboard.press("ArrowRight")
    expect(dialog).to_contain_text("3 of 3")
    page.keyboard.press("ArrowLeft")
    expect(dialog.locator(".question")).to_have_count(0)
    assert dialog.locator(".ring").bounding_box()["width"] > 1.25 * small
    assert dialog.locator(".stage").evaluate("s => s.scrollHeight <= s.clientHeight")
    dialog.locator("input").press("ArrowRight")
    expect(dialog.locator(".readout")).to_have_text("3 cm")
    dialog.locator(".handle").hover()
    page.mouse.down()
    page.mouse.move(1270, 300, steps=3)
    page.mouse.up()
    expect(dialog.locator(".readout")).to_have_text("9 cm")
    dialog.locator("input").press("PageUp")
    expect(dialog).to_contain_text("1 of 3")
    found = Axe().run(page, ".projector", {"preload": False}).response["violations"]
    assert [v["id"] for v in found if v["impact"] in ("serious", "critical")] == []

    page.keyboard.press("Escape")
    expect(dialog).to_be_hidden()
    page.wait_for_function("document.fullscreenElement === null")
    expect(page.locator("section .question:visible")).to_have_count(2)
    expect(page.locator(".cell_output .readout")).to_have_text("9 cm")
    assert page.problems == []
