// The controls. The text is the only state: a drag rewrites it, and all else follows from it.

const PROBABILITIES = [0.2, 0.5, 0.9];

function paragraph(text, className) {
  return Object.assign(document.createElement("p"), { textContent: text, className });
}

/** The data and the calls that make the same fits in Python. One that it would refuse is a comment. */
function pythonFor(cells, alpha, fits) {
  const calls = { ml: 'method="ml"', mdpde: `alpha=${alpha}`, root: `method="root", alpha=${alpha}` };
  const solved = fits.filter(({ model }) => model).map(({ name }) => name);
  return [
    `x = [${cells.map(({ value }) => value).join(", ")}]\n`,
    fits.map(({ name, model }) => `${model ? "" : "# no fit: "}${name} = rg.fit(x, ${calls[name]})\n`).join("") +
    `for fit in [${solved.join(", ")}]:\n    print(fit.lam, fit.nu, fit.p_dry)\n` +
    `    print(fit.quantile([${PROBABILITIES.join(", ")}]))`,
  ];
}

/** Each refusal and warning once, headed by the fits that it concerns unless that is all three. */
function messagesOf(fits) {
  const about = ({ refusal, warnings }) => [refusal, ...warnings];
  return [...new Set(fits.flatMap(about))].filter(Boolean).map((text) => {
    const concerned = fits.filter((each) => about(each).includes(text)).map(({ name }) => name);
    const head = concerned.length < 3 ? `${concerned.map((name) => NAMES[name]).join(" and ")}: ` : "";
    const kind = fits.some(({ refusal }) => refusal === text) ? "refusal" : "warning";
    const message = paragraph(head.charAt(0).toUpperCase() + head.slice(1) + text, `message ${kind}`);
    message.dataset.fits = concerned.join(" ");
    return message;
  });
}

class Workbench {
  constructor(root) {
    this.root = root;
    this.find = (selector) => root.querySelector(selector);
    [this.box, this.slider, this.svg] = ["textarea", "[type=range]", "svg"].map(this.find);
    root.classList.add("ready");
    this.width = this.find(".view").clientWidth;
    this.listenToText();
    this.listenToDots();
    this.slider.addEventListener("input", () => this.refit());
    new ResizeObserver(([{ contentRect: { width } }]) => {
      if (!width || abs(width - this.width) < 1) return;
      [this.width, this.frame] = [width, null];
      requestAnimationFrame(() => this.refit());
    }).observe(this.find(".view"));
    this.load();
  }

  get handles() { return [...this.find(".dots").children]; }

  /** Start afresh from the text, or from new text. */
  load(text) {
    if (text !== undefined) this.box.value = text;
    this.typed = this.box.value;
    this.record = this.frame = this.chosen = this.grid = null;
    try {
      this.record = readText(this.typed);
    } catch (error) {
      return this.refuse(error);
    }
    this.refit();
  }

  refuse(error) {
    if (!(error instanceof Unreadable)) throw error;
    this.record = null;
    this.root.classList.add("unread");
    this.say([paragraph(error.message, `message ${this.box.value.trim() ? "refusal" : ""}`)]);
    this.tabulate(Object.keys(NAMES).map((name) => ({ name })));
    fill(this.find(".dots"), []);
  }

  /** A screen reader speaks every change of the messages, so make none in vain. */
  say(messages) {
    const place = this.find(".messages");
    if (place.textContent !== messages.map((p) => p.textContent).join("")) place.replaceChildren(...messages);
  }

  refit() {
    const alpha = Number(Number(this.slider.value).toFixed(4));
    setText(this.find(".alpha"), alpha.toFixed(2));
    if (!this.record) return;
    const { unit, notes } = this.record, cells = this.record.cells.filter(({ value }) => value >= 0);
    const { wet, step, fits } = (this.analysis = analyse(cells.map(({ value }) => value), alpha));
    this.cells = cells;
    this.chosen ??= cells.reduce((best, { value }, i) => (value > cells[best].value ? i : best), 0);
    this.frame ??= new Frame(wet, step, max(this.width, 280));
    this.root.classList.remove("unread");
    this.say([...messagesOf(fits), ...notes.map((note) => paragraph(note, "message"))]);
    setText(this.find(".counts"),
      `${wet.length} wet, ${cells.length - wet.length} dry, ${this.record.cells.length - cells.length} missing` +
      (step ? `; read to a step of ${`${Number(step.toPrecision(4))} ${unit}`.trim()}.` : "."));
    setText(this.find(".unit"), unit && ` (${unit})`);
    this.tabulate(fits);
    pythonFor(cells, alpha, fits).forEach((text, i) => setText(this.find("pre").children[i], text));
    setText(this.find(".copy"), "Copy");
    this.find(".back").disabled = this.box.value === this.typed;
    this.stacked = drawFits(this.svg, this.frame, { cells, unit }, this.analysis);
    this.placeDots();
  }

  tabulate(fits) {
    for (const { name, model, dry, amount } of fits) {
      const row = this.find(`[data-fit="${name}"]`);
      for (const key of ["lam", "nu"]) model ? (row.dataset[key] = model[key]) : delete row.dataset[key];
      const texts = !model ? Array(6).fill("–") :
        [show(model.lam), show(model.nu), `${Number((100 * dry).toFixed(1))}%`, ...PROBABILITIES.map((p) => (amount(p) ? show(amount(p)) : "0"))];
      texts.forEach((text, i) => setText(row.cells[i + 1] ?? row.insertCell(), text));
    }
  }

  /** An amount and its weights, in words. */
  describe({ value }) {
    const weights = this.analysis.fits.filter((each) => each.model && each.isWet(value))
      .map((each) => `${NAMES[each.name]} ${each.name === "ml" ? 1 : each.weight(value).toFixed(2)}`);
    const amount = `${exactly(value)} ${this.record.unit}`.trim();
    return [`${amount}.`, weights.length ? `Weight: ${weights.join(", ")}` : value >= this.analysis.wet[0] ? "" : "Dry"];
  }

  nameOf(i) { return this.cells[i].year ?? `Value ${i + 1}`; }

  /** The chosen dot leaves its stack, and stands on the axis at its exact amount. */
  placeDots() {
    const { cells, frame, chosen } = this;
    this.dots = this.stacked.map((dot, i) =>
      (i === chosen ? { ...dot, x: dot.dry ? DRY : frame.place(cells[i].value), y: frame.base } : dot));
    fill(this.find(".dots"), this.dots.map(({ x, y, r, dry }, i) => drawn("circle", {
      class: dry ? "handle dry" : "handle", cx: x, cy: y, r, role: "slider", tabindex: i === chosen ? 0 : -1,
      "aria-label": this.nameOf(i), "aria-valuenow": cells[i].value, "aria-valuemin": 0,
      "aria-valuemax": max(frame.high, cells[i].value), "aria-valuetext": this.describe(cells[i]).join(" "),
    })));
    const x = this.dots[chosen]?.x ?? -99;
    setAll(this.find(".ring"), { transform: `translate(${x} ${frame.base})` });
    setAll(this.find(".ring text"), { x: clamp(x, 50, frame.width - 50) - x, visibility: this.touched ? "hidden" : "visible" });
    this.point(chosen);
  }

  /** Read out one dot, and mark its weights. */
  point(i) {
    const cell = this.cells[i], x = cell && !this.dots[i].dry ? this.frame.place(cell.value) : -99;
    setAll(this.find(".guide"), { d: `M${x} ${this.frame.base + 72}v${WEIGHTS}` });
    const [amount, weights] = cell ? this.describe(cell) : [];
    setText(this.find(".chosen b"), cell ? `${this.nameOf(i)}: ${amount}` : "");
    setText(this.find(".chosen span"), weights ?? "");
  }

  choose(i) {
    [this.chosen, this.touched] = [i, true];
    this.placeDots();
    const line = parseFloat(getComputedStyle(this.box).lineHeight);
    this.box.scrollTop = (this.cells[i].line - 0.5) * line - this.box.clientHeight / 2;
  }

  /** The step on which a moved amount stays, and the decimals in which the text has it. */
  gridOf() {
    const { per } = this.record, numbers = this.cells.map(({ value }) => Number((value * per).toPrecision(15)));
    const decimals = [0, 1, 2, 3, 4, 5, 6].find((d) => numbers.every((number) => Number(number.toFixed(d)) === number));
    const fine = max(10 ** floor(log10(1 / this.frame.scale)), decimals === undefined ? 0 : 10 ** -decimals / per);
    return (this.grid ??= { step: this.analysis.step || fine, decimals });
  }

  /** Write a new amount for the chosen dot into the text. */
  move(amount) {
    const { step, decimals } = this.gridOf(), { start, text, number, value } = this.cells[this.chosen];
    const wanted = max(round(amount / step), 0) * step * this.record.per;
    const digits = decimals === undefined ? String(Number(wanted.toPrecision(12))) : wanted.toFixed(decimals);
    if (Number(digits) / this.record.per === value) return;
    const { value: old, scrollTop } = this.box;
    const edited = old.slice(0, start) + digits.replace(".", this.record.mark) + old.slice(start + (number ?? text).length);
    try {
      const record = readText(edited);
      // Pass over an amount such as 999 that would be read as a gap, or make another one.
      if (count(record.cells, (cell) => cell.value >= 0) !== this.cells.length) return;
      Object.assign(this.box, { value: edited, scrollTop });
      [this.record, this.touched] = [record, true];
    } catch (error) {
      if (error instanceof Unreadable) return;
      throw error;
    }
    this.refit();
  }

  /** Make room if a dot has reached the end of the axis. */
  settle() {
    if (!this.record) return;
    const frame = new Frame(this.analysis.wet, this.analysis.step, this.frame.width, this.frame);
    if (frame.high !== this.frame.high) this.frame = frame;
    this.refit();
  }

  listenToDots() {
    const { svg } = this;
    const local = ({ clientX, clientY }) => new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    const nearest = (event, reach) => {
      const { x, y } = local(event), distances = this.dots.map((dot) => Math.hypot(dot.x - x, dot.y - y));
      return min(...distances) <= reach ? distances.indexOf(min(...distances)) : -1;
    };
    let held = null;

    svg.addEventListener("pointerdown", (event) => {
      const i = nearest(event, event.pointerType === "mouse" ? 14 : 24);
      if (i < 0 || event.button || held) return;
      event.preventDefault();
      this.choose(i);
      this.handles[i].focus({ preventScroll: true, focusVisible: false });
      held = { pointer: event.pointerId, from: local(event).x, x: this.dots[i].x };
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("pointermove", (event) => {
      if (!this.record) return;
      if (event.pointerId === held?.pointer) {
        const shift = local(event).x - held.from;
        if ((held.moving ||= abs(shift) > 2)) this.move(this.frame.amountAt(held.x + shift));
      } else if (!held) {
        const i = nearest(event, 14);
        svg.classList.toggle("near", i >= 0);
        this.point(i < 0 ? this.chosen : i);
      }
    });
    svg.addEventListener("lostpointercapture", (event) => {
      if (event.pointerId !== held?.pointer) return;
      held = null;
      this.settle();
    });
    // A finger on a dot drags it. Anywhere else it scrolls the page.
    svg.addEventListener("touchstart", (event) => held && event.cancelable && event.preventDefault(), { passive: false });

    // A focus listener on a part of the drawing would make that part a tab stop.
    this.root.addEventListener("focusin", ({ target }) => {
      if (this.handles.includes(target)) this.choose(this.handles.indexOf(target));
    });
    this.find(".dots").addEventListener("keydown", (event) => {
      const moves = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10 }[event.key];
      const picks = { ArrowDown: -1, ArrowUp: 1, Home: -Infinity, End: Infinity }[event.key];
      if (!(moves || picks) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation(); // the theme turns the page on an arrow key
      const { cells, chosen } = this;
      if (picks) {
        const order = cells.map((_, i) => i).sort((i, j) => cells[i].value - cells[j].value);
        return this.handles[order[clamp(order.indexOf(chosen) + picks, 0, order.length - 1)]].focus({ preventScroll: true });
      }
      const { step } = this.gridOf(), stride = step * max(1, round(2 / this.frame.scale / step));
      // If that amount is passed over, go one further.
      for (const further of [0, Math.sign(moves)]) if (this.cells === cells) this.move(cells[chosen].value + (moves + further) * stride);
      this.settle();
    });
  }

  listenToText() {
    const { root, box } = this, picker = this.find("[type=file]");
    const on = (name, act) => this.find(name).addEventListener("click", act);
    const open = (file) => file && readFile(file).then((text) => this.load(text), (error) =>
      this.refuse(error instanceof Unreadable ? error : new Unreadable(`${quoted(file.name)} could not be opened.`)));
    box.addEventListener("input", () => this.load());
    on(".clear", () => { this.load(""); box.focus(); });
    on(".example", () => this.load(box.defaultValue));
    on(".back", () => this.load(this.typed));
    on(".open", () => picker.click());
    on(".copy", ({ target }) => {
      getSelection().selectAllChildren(this.find("pre"));
      // Unlike navigator.clipboard, this works in a frame and from a file.
      if (document.execCommand("copy")) target.textContent = "Copied";
    });
    picker.addEventListener("change", () => { open(picker.files[0]); picker.value = ""; });
    for (const type of ["dragover", "dragleave", "drop"]) {
      root.addEventListener(type, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        root.classList.toggle("dropping", type === "dragover");
        if (type === "drop") open(event.dataTransfer.files[0]);
      });
    }
  }
}

for (const root of document.querySelectorAll(".workbench:not(.ready)")) new Workbench(root);
