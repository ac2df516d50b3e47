// The browser's half of test_site.py. A page has over ten thousand elements, and each of
// Playwright's own queries walks them all, so these do in one call what would take many.
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const seen = (element) => element.checkVisibility();
  const drawing = (explorer) => all("[data-mark]", explorer).map((p) => p.getAttribute("d")).join();
  const frame = () => new Promise(requestAnimationFrame);
  const excerpts = (elements) => elements.map((e) => e.textContent.slice(0, 200));
  const overflows = (box, slack = 1) => box.scrollWidth > box.clientWidth + slack;
  const KINDS = {
    question: "article .question",
    slider: ".explorer[data-states] input",
    handle: ".explorer[data-states] .handle",
    buttons: ".explorer[data-states] .buttons",
  };
  let outcome;

  // Scrolls to an element, and gives a place on it: by default its centre.
  function place(element, across = (width) => width / 2) {
    element.scrollIntoView({ block: "center", behavior: "instant" });
    const { x, y, width, height } = element.getBoundingClientRect();
    return [x + across(width), y + height / 2];
  }

  // A tap's click comes a moment after the finger lifts.
  async function soon(happened) {
    for (let i = 0; i < 300 && !happened(); i++) await frame();
    return happened();
  }

  // The drawing must differ in the first frame after the event.
  function watch(element, type) {
    const explorer = element.closest(".explorer"), before = drawing(explorer);
    let next;
    explorer.addEventListener(type, () => { next = frame().then(() => drawing(explorer)); });
    return async () => await soon(() => next !== undefined) && await next !== before;
  }

  // Each prepares one control, says where to press or drag, and sets `outcome`.
  const aim = {
    question(question, touch) {
      const open = () => all(".feedback", question).filter(seen).length;
      const answers = all(`.answer[data-question="${question.dataset.question}"] > :not(.cover)`);
      // The mouse has the first turn, at the first option, and the finger the second.
      const turn = touch ? 1 : 0;
      const waited = open() === turn && (touch || !answers.some(seen));
      outcome = async () =>
        waited && await soon(() => open() === turn + 1) && (!answers.length || answers.some(seen));
      return { from: place(all("button", question)[turn]) };
    },
    slider(slider) {
      const start = slider.value, right = start < slider.max / 2, moved = watch(slider, "input");
      outcome = async () => {
        const worked = await moved() && slider.value !== start && slider.labels[0].innerText !== "";
        slider.value = start;
        slider.dispatchEvent(new Event("input", { bubbles: true }));
        return worked;
      };
      slider.focus({ preventScroll: true });
      return { from: place(slider, (width) => (right ? width - 2 : 2)), key: right ? "End" : "Home" };
    },
    handle(handle) {  // to the corner of its axes that is furthest from it
      outcome = watch(handle, "handlemove");
      const from = place(handle);
      const [left, top, right, bottom] = handle.dataset.box.split(" ").map(Number);
      const { e, f } = handle.transform.baseVal.getItem(0).matrix;
      const far = new DOMPoint(2 * e < left + right ? right : left, 2 * f < top + bottom ? bottom : top);
      const { x, y } = far.matrixTransform(handle.ownerSVGElement.getScreenCTM());
      return { from, to: [x, y] };
    },
    buttons(row) {
      outcome = watch(row, "click");
      return { from: place(all("button:not([aria-pressed=true])", row).at(-1)) };
    },
  };

  // So that a formula keeps its width when it is emptied.
  function fixFormulas() {
    const widths = all("article mjx-math").map((e) => [e, e.offsetWidth]).filter(([, w]) => w);
    for (const [e, width] of widths) e.style.width = `${width}px`;
  }

  // Contrast is slow to measure, and text that looks alike fares alike. So this marks the
  // two longest texts of each colour and size, on each stack of backgrounds.
  function markEachLook() {
    const backdrops = new Map([[null, ""]]), looks = new Map();
    const ownText = (e) => [...e.childNodes].map((node) => node.data?.trim() ?? "").join("");
    function backdrop(element) {
      if (!backdrops.has(element)) {
        const { backgroundColor, backgroundImage, opacity, filter } = getComputedStyle(element);
        const layer = [backgroundColor, backgroundImage, opacity, filter].join();
        const clear = layer === "rgba(0, 0, 0, 0),none,1,none";
        backdrops.set(element, backdrop(element.parentElement) + (clear ? "" : layer));
      }
      return backdrops.get(element);
    }
    for (const element of all("[data-look]")) delete element.dataset.look;
    for (const element of all("article *").filter((e) => (ownText(e) || e.value) && seen(e))) {
      const { color, fill, fontSize, fontWeight } = getComputedStyle(element);
      const look = [element.tagName, element.disabled, color, fill, fontSize, fontWeight, backdrop(element)].join();
      looks.set(look, [...looks.get(look) ?? [], [ownText(element).length, element]]);
    }
    for (const alike of looks.values()) {
      for (const [, element] of alike.sort(([a], [b]) => b - a).slice(0, 2)) element.dataset.look = "";
    }
    axe.configure({ rules: [{ id: "color-contrast", selector: "[data-look]" }] });
  }

  addEventListener("DOMContentLoaded", () => {
    for (const dropdown of all("article details")) dropdown.open = true;
  });

  window.probe = {
    async ready() {
      await window.MathJax?.startup?.promise;
      await document.fonts.ready;
      while (document.querySelector(".explorer[data-states] :disabled")) await frame();
      return Object.entries(KINDS).flatMap(([kind, selector]) => all(selector).map((_, i) => [kind, i]));
    },

    async aim([kind, i, touch]) {
      const control = all(KINDS[kind])[i], aimed = aim[kind](control, touch);
      await frame();  // a finger lands on what was last painted
      return { ...aimed, name: control.closest(".control, .question, .explorer").textContent.slice(0, 80) };
    },

    worked: () => outcome(),

    // Puts the controls back, since at an extreme one of them may have no effect.
    reset() {
      for (const control of all(".explorer[data-states] .control")) {
        const { start } = control.dataset;
        all("[aria-pressed]", control)[start]?.click();
        for (const slider of all("input", control)) {
          slider.value = start;
          slider.dispatchEvent(new Event("input", { bubbles: true }));
        }
      }
    },

    prose() {
      const texts = [], walker = document.createTreeWalker(
        document.querySelector("article.bd-article"), NodeFilter.SHOW_ALL,
        (node) => (node.matches?.("pre, code, .sig, .math, svg, script, style")
          ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_ACCEPT));
      while (walker.nextNode()) if (walker.currentNode instanceof Text) texts.push(walker.currentNode.data);
      return texts.join("");
    },

    faultsOnADesktop: () => ({
      unset: excerpts(all("article :is(.math:not(:has(mjx-container)), mjx-merror)")),
      unknownMacros: excerpts(all("article mjx-mtext[style*='red']")),
      wrongForm: excerpts([...all(".if-narrow").filter(seen), ...all(".if-wide").filter((e) => !seen(e))]),
      overflowing: excerpts(all("article :is(pre, table)")
        .filter((e) => overflows(e) || overflows(e.parentElement))),
    }),

    faultsOnAPhone: () => ({
      cutOff: excerpts(all("article :is(p, li, h1, h2, figcaption, summary, .panels > *, .control > *)")
        .filter((e) => !e.closest("table") && e.getBoundingClientRect().left + e.scrollWidth > 391)),
      wrongForm: excerpts([...all(".if-wide").filter(seen), ...all(".if-narrow").filter((e) => !seen(e))]),
      // The slack is for other fonts; such a formula scrolls by itself.
      tooWide: excerpts(all("article div.math").filter((e) => overflows(e, 20))),
      cutWithNoSign: excerpts(all("article table").filter((table) =>
        table.getBoundingClientRect().right > 391 && !table.closest(".more"))),
    }),

    // Projects each slide, and lists those that are cut off, or smaller than on the page.
    async poorSlides() {
      const start = document.querySelector(".project-start"), cut = [];
      if (!start) return cut;
      document.documentElement.requestFullscreen = undefined;  // which would resize the page
      scrollTo({ top: 0, behavior: "instant" });
      const widthOf = (explorer) => Math.max(...all(".panels > svg", explorer)
        .map((svg) => svg.getScreenCTM().a * svg.viewBox.baseVal.width));
      const onThePage = new Map(all(".explorer").map((e) => [e, widthOf(e)]));
      start.click();
      await frame();
      const stage = document.querySelector(".stage"), [, next, close] = all(".remote button");
      for (let last = false; !last; next.click()) {
        const shrunk = widthOf(stage) < 0.99 * onThePage.get(stage.firstChild);
        if (shrunk || overflows(stage) || stage.scrollHeight > stage.clientHeight) {
          cut.push(...excerpts([stage]));
        }
        last = next.disabled;
      }
      close.click();
      while (stage.firstChild) await frame();
      return cut;
    },

    fixFormulas,

    // Drawings, formulas and highlighted code are most of a page, each kind styled alike.
    thinOut() {
      fixFormulas();
      for (const bar of all(".bd-sidebar-primary, .bd-sidebar-secondary")) bar.replaceChildren();
      for (const e of all("article :is(.panels > svg, mjx-math, mjx-assistive-mml)")) e.replaceChildren();
      for (const e of [...all("article pre"), ...all("article .sig").slice(20)]) e.replaceChildren(e.textContent);
    },

    async seriousFaults(options) {
      markEachLook();
      const { violations } = await axe.run(
        "article.bd-article", { ...options, resultTypes: ["violations"], preload: false });
      return violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ id, nodes }) => [id, nodes.slice(0, 2).map((n) => [n.html.slice(0, 120), n.failureSummary])]);
    },
  };
})();
