"""Chromium, a web server and a JupyterLab, all on this machine alone."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from pages import FLAGS, PATIENCE, watched
from playwright.sync_api import expect, sync_playwright
from sample_book import write_sources

LAB_SETTINGS = {
    # Keep cells that are scrolled out of view in the page, where tests can find them.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def chromium():
    # The headless shell does the same work as the whole browser in a third less time.
    names = [os.environ.get("ROBUSTGE_CHROMIUM"), "chromium-headless-shell", "chromium"]
    for name in [*names, "chromium-browser", "google-chrome"]:
        if name and (path := shutil.which(name)):
            return path
    reason = "Chromium is not on PATH; install it or set ROBUSTGE_CHROMIUM"
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def sample_site(chromium, build_once):
    return build_once("sample", write_sources)


@pytest.fixture(scope="module")
def browser(chromium):
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        instance = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        yield instance
        instance.close()


@pytest.fixture
def new_page(browser):
    """Open pages, each in a window of its own; `pages.watched` says what they add."""
    with ExitStack() as stack:

        def make(**options):
            options.setdefault("viewport", {"width": 1280, "height": 720})
            context = stack.enter_context(browser.new_context(**options))
            return watched(context.new_page(), options.get("has_touch"))

        yield make


@pytest.fixture
def page(new_page):
    return new_page()


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@pytest.fixture(scope="module")
def serve():
    """Serve a folder from a sub-path, as a project's Pages site is served."""
    with ExitStack() as stack:

        def start(folder):
            handler = partial(QuietHandler, directory=folder.parent)
            server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), handler))
            threading.Thread(target=server.serve_forever, daemon=True).start()
            stack.callback(server.shutdown)
            return f"http://127.0.0.1:{server.server_port}/{folder.name}/"

        yield start


class Lab:
    def __init__(self, url, token, folder):
        self.url, self.token, self.folder = url, token, folder

    def open(self, page, notebook, run=True):
        """Open a copy of the notebook, and run all its cells to the end."""
        name = f"{secrets.token_hex(4)}.ipynb"
        shutil.copy(notebook, self.folder / name)
        page.goto(f"{self.url}doc/workspaces/{name[:8]}/tree/{name}?token={self.token}")
        page.wait_for_function(
            """() => window.jupyterapp?.shell.currentWidget?.sessionContext
                     ?.session?.kernel?.status === "idle" """
        )
        if run:
            page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


@pytest.fixture(scope="session")
def lab(chromium, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    folder, runtime = home / "notebooks", home / "runtime"
    folder.mkdir()
    for name, setting in LAB_SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(setting))
    token = secrets.token_hex(16)
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"),
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    env = {
        **os.environ,
        "JUPYTER_RUNTIME_DIR": str(runtime),
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
    }
    log = home / "log.txt"
    with (
        log.open("w") as stream,
        subprocess.Popen(
            command, cwd=folder, env=env, stdout=stream, stderr=stream
        ) as server,
    ):
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not any(runtime.glob("jpserver-*-open.html")):
                assert server.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            info = json.loads(next(runtime.glob("jpserver-*.json")).read_text())
            yield Lab(info["url"], token, folder)
        finally:
            server.terminate()
