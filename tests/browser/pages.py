"""What the tests add to Playwright's pages."""

import re
from functools import partial

import numpy as np

# Without a GPU, Chromium would emulate one, which is slower than using none.
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
]
PATIENCE = 120_000  # ms; generous, since a busy machine is no failure
# With a pattern, unlike a function, Playwright need not ask Python about each request.
OUTSIDE = re.compile(r"^(?!file:|data:|blob:|about:|\w+://127\.0\.0\.1[:/])")


def watched(page, touch=False):
    """Make a page list, in `problems`, every error and blocked outside request.

    It also gets a method `drag`, which uses a finger if `touch` is true.
    """
    page.set_default_timeout(PATIENCE)
    page.problems = problems = []
    page.drag = partial(drag, page, touch)

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def note(message):
        if message.type == "error":
            problems.append(f"{message.text} {message.location['url']}")

    page.context.route(OUTSIDE, refuse)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", note)
    return page


def drag(page, touch, start, end, steps=4):
    """Drag from one place on the screen to another. With no steps, it is a press."""
    if not touch:
        page.mouse.move(*start)
        page.mouse.down()
        if steps:
            page.mouse.move(*end, steps=steps)
        page.mouse.up()
        return
    if not hasattr(page, "devtools"):
        page.devtools = page.context.new_cdp_session(page)
    send = partial(page.devtools.send, "Input.dispatchTouchEvent")
    for i, (x, y) in enumerate(np.linspace(start, end, steps + 1).tolist()):
        kind = "touchMove" if i else "touchStart"
        send({"type": kind, "touchPoints": [{"x": x, "y": y}]})
    send({"type": "touchEnd", "touchPoints": []})


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
