"""One Chromium and one loaded page for all of the workbench's tests."""

import json

import pytest
from pages import FLAGS
from playwright.sync_api import sync_playwright

from .page import ENTER, page_html


@pytest.fixture(scope="package")
def browser(chromium):
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=FLAGS) as made,
    ):
        yield made


@pytest.fixture(scope="package")
def url(tmp_path_factory):
    path = tmp_path_factory.mktemp("workbench") / "page.html"
    path.write_text(page_html(), encoding="utf-8")
    return path.as_uri()


@pytest.fixture(scope="package")
def tab(browser):
    permissions = ["clipboard-read", "clipboard-write"]
    with browser.new_context(offline=True, permissions=permissions) as context:
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.errors = []
        page.on("pageerror", lambda error: page.errors.append(error.stack))
        yield page


@pytest.fixture(scope="module")
def run(tab):
    """Give a function that calls a script in a page that nobody looks at."""
    tab.goto("about:blank")
    tab.set_content(
        page_html().replace("<!doctype html>", "<!doctype html><html hidden>")
    )

    def run(script, argument):
        # As one string each way, which is far quicker than Playwright's own format.
        wrapped = f"text => JSON.stringify(({script})(JSON.parse(text)))"
        result = json.loads(tab.evaluate(wrapped, json.dumps(argument)))
        assert tab.errors == []
        return result

    return run


@pytest.fixture
def enter(run):
    """Give a function that enters each case, and returns what the page then shows.

    A case is a text, or a dictionary of `text`, `alpha`, `station` and `period`.
    """

    def enter(*cases):
        shown = run(ENTER, [{"text": c} if isinstance(c, str) else c for c in cases])
        assert not any(each["broken"] for each in shown)
        return shown

    return enter
