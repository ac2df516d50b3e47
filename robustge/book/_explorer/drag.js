// Turns the mouse and touch on an explorer's handle into "handlemove" events on the
// explorer, with the handle's name and the place wanted, in the drawing's own units.
// The site loads this file, and a kernel sends it to its notebook. There each move
// replaces the drawing, so nothing here holds on to a part of one.
(() => {
  "use strict";
  if (window.robustgeDrags) return;
  window.robustgeDrags = true;

  const within = (event, selector) => event.target.closest?.(selector);

  function pointIn(svg, { clientX, clientY }) {
    return new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
  }

  function send(root, name, event, offset = { x: 0, y: 0 }) {
    const handle = root.querySelector(`.handle[data-handle="${CSS.escape(name)}"]`);
    const { x, y } = pointIn(handle.ownerSVGElement, event);
    const detail = { name, x: x + offset.x, y: y + offset.y };
    root.dispatchEvent(new CustomEvent("handlemove", { detail, bubbles: true }));
  }

  // The only handle of the axes under the pointer, which a press there calls over.
  function summoned(event) {
    const svg = within(event, ".explorer svg");
    if (!svg) return null;
    const { x, y } = pointIn(svg, event);
    const found = [...svg.querySelectorAll(".handle")].filter((handle) => {
      const [left, top, right, bottom] = handle.dataset.box.split(" ").map(Number);
      return left <= x && x <= right && top <= y && y <= bottom;
    });
    return found.length === 1 ? found[0] : null;
  }

  document.addEventListener("pointerdown", (down) => {
    const held = within(down, ".explorer .handle");
    const handle = held ?? summoned(down);
    if (!handle || down.button !== 0) return;
    const root = handle.closest(".explorer"), name = handle.dataset.handle;
    const ended = new AbortController();
    const on = (type, act) => document.addEventListener(
      type, (event) => event.pointerId === down.pointerId && act(event),
      { signal: ended.signal, capture: true });

    if (!held && down.pointerType !== "mouse") {
      // A finger beside the handle may be scrolling, which cancels it. A tap is not.
      on("pointerup", () => send(root, name, down));
    } else {
      // A handle that is held off centre does not jump, unless it picks what is under it.
      let offset;
      if (held && !("pick" in handle.dataset)) {
        const { e, f } = handle.transform.baseVal.getItem(0).matrix;
        const { x, y } = pointIn(handle.ownerSVGElement, down);
        offset = { x: e - x, y: f - y };
      }
      down.preventDefault();
      handle.focus({ preventScroll: true, focusVisible: false });
      root.setPointerCapture(down.pointerId);
      root.style.cursor = "grabbing";
      on("pointermove", (event) => send(root, name, event, offset));
      if (!offset) send(root, name, down);
    }
    for (const type of ["pointerup", "pointercancel"]) {
      on(type, () => { ended.abort(); root.style.cursor = ""; });
    }
  }, true);

  // Not every browser heeds touch-action on a part of an SVG.
  document.addEventListener("touchstart", (event) => {
    if (within(event, ".explorer .handle") && event.cancelable) event.preventDefault();
  }, { passive: false, capture: true });
})();
