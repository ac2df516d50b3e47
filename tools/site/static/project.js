// For a lecture: shows a page's explorers and questions full screen, one at a time.
// Each is moved into a dialog and back, so it keeps its state and its listeners.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const article = document.querySelector(".bd-article");
  const bar = document.querySelector(".article-header-buttons");
  const slides = [...(article?.querySelectorAll(".explorer, .question") ?? [])]
    .filter((slide) => !slide.closest("details:not([open])"));
  if (!bar || !slides.length) return;

  const start = document.createElement("button");
  start.type = "button";
  start.className = "project-start";
  start.textContent = "Project";
  start.title = "Show the explorers and questions full screen, one at a time";
  bar.prepend(start);

  const dialog = document.createElement("dialog");
  dialog.className = "projector";
  dialog.setAttribute("aria-label", "Explorers and questions, one at a time");
  dialog.innerHTML = `
    <div class="stage" tabindex="0"></div>
    <div class="remote">
      <span class="where" aria-live="polite"></span>
      <button type="button">Back</button>
      <button type="button">Next</button>
      <button type="button">Close</button>
    </div>`;
  article.append(dialog);
  const stage = dialog.querySelector(".stage");
  const [back, next, close] = dialog.querySelectorAll("button");
  const home = document.createElement("div");  // holds the slide's place in the page
  const titles = slides.map((slide) =>
    slide.closest("section")?.querySelector("h1, h2, h3")?.textContent.replace(/#$/, ""));
  let current = 0;

  function putBack() {
    if (home.isConnected) home.replaceWith(slides[current]);
    stage.replaceChildren();
  }

  const coverOf = (slide) => slide.closest(".answer:not(.shown)")?.querySelector(".cover");

  function uncover() {
    coverOf(slides[current]).querySelector("button").click();
    show(current);
  }

  // Going forward from a covered slide shows it, so that a clicker is enough.
  function step(by) {
    if (by > 0 && coverOf(slides[current])) uncover();
    else show(current + by);
  }

  // The largest panel of a slide, and how much it is magnified.
  const areaOf = ({ viewBox: { baseVal: box } }) => box.width * box.height;
  const panelsOf = (slide) =>
    [...slide.querySelectorAll(".panels > svg")].sort((a, b) => areaOf(b) - areaOf(a));
  const scaleOf = (slide) => panelsOf(slide)[0]?.getScreenCTM().a ?? 0;
  let onThePage = 0;

  // The type shrinks until the slide is whole, with whatever feedback is open, and its
  // drawing is no smaller than on the page.
  function fit() {
    for (let size = 100; size >= 50; size -= 5) {
      stage.style.fontSize = `max(0.8rem, ${size}%)`;
      if (stage.scrollHeight <= stage.clientHeight && scaleOf(stage) >= onThePage) return;
    }
  }

  function show(index) {
    if (index < 0 || index >= slides.length) return;
    putBack();
    current = index;
    const cover = coverOf(slides[index]);
    onThePage = cover ? 0 : scaleOf(slides[index]);
    const [largest, second] = panelsOf(slides[index]);
    largest?.classList.toggle("main", second !== undefined && areaOf(largest) > 2 * areaOf(second));
    if (cover) {
      stage.append(cover.cloneNode(true));
      stage.querySelector("button").addEventListener("click", uncover);
    } else {
      home.style.height = `${slides[index].offsetHeight}px`;
      slides[index].replaceWith(home);
      stage.append(slides[index]);
    }
    dialog.querySelector(".where").textContent =
      `${index + 1} of ${slides.length} · ${titles[index] ?? ""}`;
    back.disabled = index === 0;
    next.disabled = index === slides.length - 1 && !cover;
    fit();
    stage.focus();
  }

  start.addEventListener("click", async () => {
    const first = slides.findIndex((slide) =>
      (coverOf(slide) ?? slide).getBoundingClientRect().bottom > 0);
    // The dialog must open second, to lie on top. Without full screen it fills the window.
    await document.documentElement.requestFullscreen?.().catch(() => {});
    dialog.showModal();
    show(Math.max(first, 0));
  });
  back.addEventListener("click", () => step(-1));
  next.addEventListener("click", () => step(1));
  stage.addEventListener("click", ({ target }) => target.closest(".option") && fit());
  addEventListener("resize", () => dialog.open && fit());
  close.addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => {
    putBack();
    if (document.fullscreenElement) document.exitFullscreen();
    (coverOf(slides[current]) ?? slides[current]).scrollIntoView({ block: "center", behavior: "instant" });
  });
  document.addEventListener("fullscreenchange", () => {
    if (!document.fullscreenElement) dialog.close();  // Esc goes to the browser first
  });

  // A clicker sends Page Down and Page Up. The arrows are a slider's, once it has the focus.
  dialog.addEventListener("keydown", (event) => {
    const steering = event.target.closest("input, .handle");
    const arrows = steering ? {} : { ArrowRight: 1, ArrowLeft: -1 };
    const by = { PageDown: 1, PageUp: -1, ...arrows }[event.key];
    if (!by || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    step(by);
  }, true);
  // Otherwise the theme would take an arrow for "go to the next chapter".
  dialog.addEventListener("keydown", (event) => event.stopPropagation());
});
