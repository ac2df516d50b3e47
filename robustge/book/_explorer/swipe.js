// A finger that lands on a slider may be about to scroll, yet a browser moves the slider
// at once. So the move is held back until the finger goes sideways or lifts, and is
// dropped if the page scrolls.
document.addEventListener("pointerdown", (down) => {
  "use strict";
  const slider = down.target;
  if (down.pointerType === "mouse" || !slider.matches?.("input[type=range]")) return;
  const SLACK = 8;  // pixels that a finger wanders in a tap
  const before = slider.value, decided = new AbortController();
  const on = (type, act) =>
    document.addEventListener(type, act, { signal: decided.signal, capture: true });
  let wanted = before, scrolling = false;

  function hold(event) {
    if (event.target !== slider) return;
    event.stopPropagation();
    if (slider.value !== before) wanted = slider.value;
    slider.value = before;
  }

  function letGo() {
    decided.abort();
    if (scrolling || wanted === before) return;
    slider.value = wanted;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  }

  on("input", hold);
  on("change", hold);
  on("pointermove", ({ clientX, clientY }) => {
    const across = Math.abs(clientX - down.clientX), up = Math.abs(clientY - down.clientY);
    if (scrolling || Math.max(across, up) < SLACK) return;
    if (across > up) letGo();
    else scrolling = true;
  });
  on("pointercancel", () => { scrolling = true; });
  // After a cancelled pointer the finger is still down, and only its touch tells the end.
  for (const type of ["pointerup", "touchend", "touchcancel"]) on(type, letGo);
}, true);
