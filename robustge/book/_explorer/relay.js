// In a notebook, passes to the kernel what ipywidgets does not: a handle's moves, and
// what is typed into a slider's box. Each goes through a hidden text widget.
(() => {
  "use strict";
  if (window.robustgeRelay) return;
  window.robustgeRelay = true;

  function send(explorer, channel, ...message) {
    const input = explorer.querySelector(`.${channel} input`);
    // The time makes the same message twice a change too.
    input.value = JSON.stringify([...message, performance.now()]);
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  document.addEventListener("handlemove", ({ target, detail: { name, x, y } }) =>
    send(target, "pointer", name, x, y));

  const onBox = (type, act) => document.addEventListener(type, (event) => {
    if (event.target.matches?.(".explorer .widget-readout")) act(event.target, event);
  }, true);
  let edit = null;  // the box's text before the typing, and after it

  onBox("beforeinput", (box) => {
    if (edit?.typed !== box.textContent) edit = { before: box.textContent };
  });
  onBox("input", (box) => { edit.typed = box.textContent; });
  onBox("keydown", (box, event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    box.blur();
  });
  // The box gets its old text back, and the slider rewrites it if the kernel moves it.
  onBox("focusout", (box) => {
    if (edit?.typed === box.textContent) {
      const explorer = box.closest(".explorer");
      const row = [...explorer.children].findIndex((child) => child.contains(box));
      box.textContent = edit.before;
      send(explorer, "typed", row, edit.typed);
    }
    edit = null;
  });
})();
