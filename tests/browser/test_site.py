"""Every page of the built book, as a reader meets it.

ROBUSTGE_SITE names a site that is already built. Without it, one is built here.
"""

import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from pages import centre, drag, watched
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
PAGES = re.findall(
    r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8")
)
DESKTOP, NARROW = {"width": 1200, "height": 720}, {"width": 390, "height": 800}
PHONE = {"viewport": NARROW, "has_touch": True, "color_scheme": "dark"}
PROBE = Path(__file__).with_name("probe.js")
AXE = Axe().axe_script
EXPLORER = ".explorer[data-states]"
every_page = pytest.mark.parametrize("name", PAGES)


@pytest.fixture(scope="module")
def base(site, serve):
    return serve(site)


@pytest.fixture(scope="module")
def reader(browser):
    """One tab for all the pages, since a new window costs as much as a short page."""
    with browser.new_context(viewport=DESKTOP, reduced_motion="reduce") as context:
        context.add_init_script(path=PROBE)
        page = watched(context.new_page())
        page.devtools = context.new_cdp_session(page)
        yield page


@cache
def text_at(path):
    return path.read_text(encoding="utf-8")


def hold(page, phone):
    """Turn the window into a phone in the dark, or into a desktop in the light."""
    page.set_viewport_size(NARROW if phone else DESKTOP)
    page.emulate_media(color_scheme="dark" if phone else "light")
    page.devtools.send("Emulation.setTouchEmulationEnabled", {"enabled": phone})


def has_theme(page, theme):
    page.wait_for_function(f"document.documentElement.dataset.theme === '{theme}'")


def use(page, control, hand):
    """Use a control by "key", "mouse" or "finger", and require that it answers."""
    aim = page.evaluate("x => probe.aim(x)", [*control, hand == "finger"])
    if hand == "key":
        page.keyboard.press(aim["key"])
    else:
        end, steps = (aim["to"], 2) if "to" in aim else (aim["from"], 0)
        drag(page, hand == "finger", aim["from"], end, steps)
    assert page.evaluate("probe.worked()"), (hand, control, aim["name"])


def faults(page, kind):
    return {name: found for name, found in page.evaluate(kind).items() if found}


@every_page
def test_on_a_desktop_and_on_a_phone_in_the_dark(reader, site, name):
    page = reader
    page.goto("about:blank")
    page.problems.clear()
    hold(page, phone=False)
    page.goto((site / f"{name}.html").as_uri())
    controls = page.evaluate("probe.ready()")
    for control in controls:  # the questions come first, and lift the covers
        use(page, control, "mouse")
        if control[0] == "slider":
            use(page, control, "key")
    assert faults(page, "probe.faultsOnADesktop()") == {}
    raw_markup = r"\$\S|\\[a-z(]+|\*\*\w[^*\n]*\*\*|:::|\{cite"
    assert not re.findall(rf"(?:{raw_markup}).{{0,60}}", page.evaluate("probe.prose()"))
    assert page.evaluate("probe.poorSlides()") == []
    page.evaluate("probe.fixFormulas(); probe.reset()")

    hold(page, phone=True)
    has_theme(page, "dark")
    for control in controls:
        use(page, control, "finger")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert faults(page, "probe.faultsOnAPhone()") == {}

    if "5_rainfall" not in name:  # the insides of drawings are examined on one page
        page.evaluate("probe.thinOut()")
    page.evaluate(AXE)
    # The theme makes scrolling boxes focusable 300 ms after a resize or a change.
    page.wait_for_function(
        """[...document.querySelectorAll("pre, .cell_output > .output")].every(
            box => box.scrollWidth <= box.clientWidth || box.tabIndex === 0)"""
    )
    rules = {"runOnly": ["color-contrast", "scrollable-region-focusable"]}
    assert page.evaluate("rules => probe.seriousFaults(rules)", rules) == []
    hold(page, phone=False)
    has_theme(page, "light")
    rules = {"rules": {"region": {"enabled": False}}}  # slow, and never serious
    assert page.evaluate("rules => probe.seriousFaults(rules)", rules) == []
    assert page.problems == []


def test_one_pale_word_among_many_is_found(reader, site):
    reader.goto((site / "chapters/paper_map.html").as_uri())
    reader.evaluate(AXE)
    reader.locator("article td").nth(7).evaluate(
        "cell => cell.innerHTML = '<span style=\"opacity: 0.2\">pale</span>'"
    )
    rules = {"runOnly": ["color-contrast"]}
    assert "pale" in str(reader.evaluate("rules => probe.seriousFaults(rules)", rules))


@every_page
def test_the_html_as_it_is_served(site, name):
    path = site / f"{name}.html"
    assert path.stat().st_size < 1_500_000
    # Most elements are a drawing's letters or the colours of code, and slow to parse.
    plain = re.sub(
        r'<use [^>]*>|<span class="[a-z]\w?">([^<]*)</span>', r"\1", text_at(path)
    )
    soup = BeautifulSoup(plain, "html.parser")
    assert all(image.get("alt") for image in soup.select("article img"))
    for explorer in soup.select(EXPLORER):
        # With no script run, the first state is there already.
        assert any(mark["d"] for mark in explorer.select("[data-mark]"))
        assert explorer.select_one(".panels")["aria-label"] and explorer.figcaption.text
    assert "Checks of what this" not in soup.text
    for cell in soup.select(".tag_hide-input:has(+ .tag_hide-input)"):
        assert cell.select(".cell_output"), 'two "Show the code" lines in a row'
    for formula in soup.select("article :not(.unbroken) > span.math"):
        assert not str(formula.next_sibling).startswith((",", ".")), formula
    for link in {a["href"] for a in soup.select("a[href]")}:
        parts = urlsplit(link)
        if not parts.scheme:
            target = path.parent / unquote(parts.path) if parts.path else path
            assert target.is_file() and not link.startswith("/"), link
            if parts.fragment:
                anchor = f'id="{unquote(parts.fragment)}"'
                assert anchor in text_at(target), link


def results(page):
    expect(page.locator(".search-summary")).to_contain_text("finished")
    return page.eval_on_selector_all(
        "#search-results li",
        "all => all.map(li => [li.firstChild.getAttribute('href'), li.innerText])",
    )


def test_search_from_the_landing_page(page, base):
    page.goto(base)
    page.wait_for_url("**/chapters/index.html")
    for part in "input", ".panels", ".readout":  # they are on the first screen
        expect(
            page.locator(f".explorer > {part}, .control > {part}")
        ).to_be_in_viewport(ratio=1)
    page.locator(".search-button-field:visible").click()
    page.keyboard.type("medcouple\n")
    assert "5_rainfall.html#" in results(page)[0][0]
    page.locator("#search-results a").first.click()
    expect(page.locator("article h1")).to_contain_text("Texas")
    assert page.problems == []


def test_search_finds_prose_and_teaching_first(page, site):
    def search(words):
        page.goto(f"{(site / 'search.html').as_uri()}?q={words}")
        return results(page)

    found = search("Return levels")
    (first, _), (second, _), *_ = found
    assert first.startswith("chapters/6_conclusions.html#") and "#glossary" in second
    for link, text in found:
        assert re.search(r"(?i)return.level", text_at(site / link.partition("#")[0]))
        assert not re.search(r"\\\w|\bax\.|Right\.|No\. ", text), text
    assert search("rg.fit_many")[0][0] == "chapters/api.html#robustge.fit_many"
    assert search("medcou")
    assert search("ylim") == []
    assert page.problems == []


def test_the_index_quotes_no_answer_and_each_term_is_taught(site):
    index = text_at(site / "sections.js")
    entries = json.loads(index[index.index("[") : -1])
    quoted = " ".join(text for entry in entries for text in entry["text"])
    chapter = BeautifulSoup(text_at(site / "chapters/2_3_mdpde.html"), "html.parser")
    secrets = chapter.select(":is(.feedback, .answer) > p:not(:has(.math), .cover)")
    assert secrets and not [p.text for p in secrets if p.text in quoted]
    links = {entry["url"] for entry in entries}
    taught = {entry["taught"] for entry in entries if "taught" in entry}
    assert taught and taught <= links


def test_a_wide_table_shows_that_it_goes_on_and_keeps_its_row_names(new_page, base):
    page = new_page(**PHONE)
    page.goto(f"{base}chapters/4_simulation.html")
    box = page.locator("[id^=table-2] .book-table > div").first
    expect(page.locator("[id^=table-2] .more-columns").first).to_be_visible()
    box.evaluate("e => e.scrollIntoView({block: 'start', behavior: 'instant'})")
    row = box.locator("tbody tr").nth(4)
    name, last = row.locator("th").last, row.locator("td").last
    before = centre(name)
    assert centre(last)[0] > 390
    page.drag((350, before[1]), (20, before[1]))
    expect(last).to_be_in_viewport(ratio=0.9)
    assert centre(name) == pytest.approx(before, abs=2)
    # Going up the page is what brought the theme's "Back to top" over the figures.
    page.drag((200, 300), (200, 500))
    expect(page.get_by_text("Back to top")).to_be_hidden()


def test_the_menu_and_stacked_panels_on_a_phone(new_page, base):
    page = new_page(**PHONE)
    page.goto(f"{base}chapters/references.html")
    assert page.locator("html").get_attribute("data-theme") == "dark"
    page.locator(".primary-toggle:visible").first.tap()
    page.locator(".bd-sidebar-primary a[href='beyond_network.html']").tap()
    page.wait_for_url("**/beyond_network.html")
    page.evaluate("document.querySelectorAll('.cover button').forEach(b => b.click())")
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")

    # The sliders stay in reach above the last panel.
    explorer = page.locator(f"{EXPLORER}:has(input):has(svg + svg)").first
    last, slider = (
        explorer.locator(".panels > svg").last,
        explorer.locator("input").first,
    )
    expect(slider).to_be_enabled()
    last.evaluate("e => e.scrollIntoView({block: 'start', behavior: 'instant'})")
    expect(last).to_be_in_viewport()
    before, box = explorer.locator(".panels").inner_html(), slider.bounding_box()
    page.touchscreen.tap(box["x"] + box["width"] - 2, box["y"] + box["height"] / 2)
    expect(slider).to_have_value(slider.get_attribute("max"))
    assert explorer.locator(".panels").inner_html() != before
    assert page.problems == []


def test_a_printed_page_is_light_and_includes_the_proofs(new_page, base):
    page = new_page(color_scheme="dark")
    page.goto(f"{base}chapters/3_1_asymptotics.html")
    proofs = page.locator("article details:not([class])", has_text="Proof")
    inside = proofs.first.locator("p").first

    def palest():
        color = inside.evaluate("p => getComputedStyle(p).color")
        return max(map(int, re.findall(r"\d+", color)))

    assert not inside.is_visible() and palest() > 200
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert inside.is_visible() and palest() < 80
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert not inside.is_visible() and palest() > 200
    assert page.problems == []


def test_the_site_offers_no_lab_solution(site):
    labs = [name for name in PAGES if "/labs/" in name]
    assert len(labs) == 5  # with the problem set
    for name in labs:
        assert "BEGIN SOLUTION" in (ROOT / f"{name}.ipynb").read_text(encoding="utf-8")
        download = (site / "_sources" / f"{name}.ipynb").read_text(encoding="utf-8")
        assert json.loads(download)["cells"]
        assert "SOLUTION" not in download + (site / f"{name}.html").read_text(
            encoding="utf-8"
        )
