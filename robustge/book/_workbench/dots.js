// The dots, which a mouse, a finger or the keyboard can move.

/** More amounts than this are drawn as one shape, which is quick but cannot be dragged. */
const MOST_DOTS = 1000;

/** Whether a pointer has gone sideways. A finger that goes up or down is scrolling. */
function isSideways(start, event) {
  const [across, down] = [abs(event.clientX - start.clientX), abs(event.clientY - start.clientY)];
  return event.pointerType === "mouse" ? across > 2 : across > max(down, 6);
}

class Dots {
  /** Call `moved(i, amount)` when a dot moves, and `holding(true or false)` around a drag. */
  constructor(view, moved, holding) {
    Object.assign(this, { view, moved, holding, svg: view.querySelector("svg"), width: view.clientWidth });
    this.find = (selector) => view.querySelector(selector);
    this.reset();
    this.listenToPointer();
    this.listenToKeys();
    new ResizeObserver(([{ contentRect: { width } }]) => {
      if (!width || abs(width - this.width) < 1) return;
      [this.width, this.frame] = [width, null];
      requestAnimationFrame(() => this.record && this.draw(this.record, this.analysis));
    }).observe(view);
  }

  get handles() { return [...this.find(".dots").children]; }

  /** Forget the record: the next has its own axis. */
  reset() {
    this.record = this.frame = this.chosen = this.step = null;
    this.dots = [];
  }

  clear() {
    this.reset();
    fill(this.find(".dots"), []);
  }

  draw(record, analysis) {
    const { cells } = record;
    Object.assign(this, { record, analysis, cells });
    this.chosen ??= cells.reduce((best, { value }, i) => (value > cells[best].value ? i : best), 0);
    this.frame ??= new Frame(analysis.wet, analysis.step, max(this.width, 280));
    const places = drawFits(this.svg, this.frame, record, analysis), isCrowd = cells.length > MOST_DOTS;
    setAll(this.find(".crowd"), { d: isCrowd ? dotsOf(places.map(({ x, y }) => [x, y])) : "" });
    this.stacked = isCrowd ? [] : places;
    this.place();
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
  place() {
    const { cells, frame, chosen } = this;
    this.dots = this.stacked.map((dot, i) =>
      (i === chosen ? { ...dot, x: dot.dry ? DRY : frame.place(cells[i].value), y: frame.base } : dot));
    fill(this.find(".dots"), this.dots.map(({ x, y, r, dry }, i) => drawn("circle", {
      class: dry ? "handle dry" : "handle", cx: x, cy: y, r, role: "slider", tabindex: i === chosen ? 0 : -1,
      "aria-label": this.nameOf(i), "aria-valuenow": cells[i].value, "aria-valuemin": 0,
      "aria-valuemax": max(frame.high, cells[i].value), "aria-valuetext": this.describe(cells[i]).join(" "),
    })));
    const x = this.dots[chosen]?.x ?? -99, isHinted = this.dots.length && !this.touched;
    setAll(this.find(".ring"), { transform: `translate(${x} ${frame.base})` });
    setAll(this.find(".ring text"), { x: clamp(x, 50, frame.width - 50) - x, visibility: isHinted ? "visible" : "hidden" });
    this.point(chosen);
  }

  /** Read out one dot, and mark its weights. */
  point(i) {
    const cell = this.dots[i] && this.cells[i], x = cell && !this.dots[i].dry ? this.frame.place(cell.value) : -99;
    setAll(this.find(".guide"), { d: `M${x} ${this.frame.base + 72}v${WEIGHTS}` });
    const [amount, weights] = cell ? this.describe(cell) : [];
    setText(this.find(".chosen b"), cell ? `${this.nameOf(i)}: ${amount}` : "");
    setText(this.find(".chosen span"), weights ?? "");
  }

  choose(i) {
    [this.chosen, this.touched] = [i, true];
    this.place();
  }

  /** The step on which a moved amount stays: the gauge's, or else about a pixel. */
  get grid() { return (this.step ??= Number(this.analysis.step.toPrecision(10)) || 10 ** floor(log10(1 / this.frame.scale))); }

  move(amount) {
    const value = Number((max(round(amount / this.grid), 0) * this.grid).toPrecision(12));
    if (value !== this.cells[this.chosen].value) this.moved(this.chosen, value);
  }

  /** Make room if a dot has reached the end of the axis. */
  settle() {
    const frame = new Frame(this.analysis.wet, this.analysis.step, this.frame.width, this.frame);
    if (frame.high === this.frame.high) return;
    this.frame = frame;
    this.draw(this.record, this.analysis);
  }

  listenToPointer() {
    const { svg } = this;
    const local = ({ clientX, clientY }) => new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    const nearest = (event, reach) => {
      const { x, y } = local(event), distances = this.dots.map((dot) => Math.hypot(dot.x - x, dot.y - y));
      return min(...distances) <= reach ? distances.indexOf(min(...distances)) : -1;
    };
    let held = null;
    const takeUp = () => {
      this.choose(held.i);
      this.handles[held.i].focus({ preventScroll: true, focusVisible: false });
      held.x = this.dots[held.i].x;
    };
    const isHolder = (event) => event.pointerId === held?.start.pointerId;

    svg.addEventListener("pointerdown", (event) => {
      const i = nearest(event, event.pointerType === "mouse" ? 14 : 24);
      if (i < 0 || event.button || held) return;
      event.preventDefault();
      held = { i, start: event, from: local(event).x };
      if (event.pointerType === "mouse") takeUp();
      svg.setPointerCapture(event.pointerId);
      this.holding(true);
    });
    svg.addEventListener("pointermove", (event) => {
      if (!this.record) return;
      if (isHolder(event)) {
        if (!(held.moving ||= isSideways(held.start, event))) return;
        if (held.x === undefined) takeUp();
        this.move(this.frame.amountAt(held.x + local(event).x - held.from));
      } else if (!held) {
        const i = nearest(event, 14);
        svg.classList.toggle("near", i >= 0);
        this.point(i < 0 ? this.chosen : i);
      }
    });
    // Once a finger drags a dot, it does not scroll the page too.
    svg.addEventListener("touchmove", (event) => held?.moving && event.cancelable && event.preventDefault(), { passive: false });
    for (const type of ["pointerup", "pointercancel"]) {
      svg.addEventListener(type, (event) => {
        if (!isHolder(event)) return;
        if (this.record && type === "pointerup" && held.x === undefined) takeUp();
        held = null;
        this.holding(false);
        if (this.record) this.settle();
      });
    }
  }

  listenToKeys() {
    // A focus listener on a part of the drawing would make that part a tab stop.
    this.view.addEventListener("focusin", ({ target }) => {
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
      this.move(cells[chosen].value + moves * this.grid * max(1, round(2 / this.frame.scale / this.grid)));
      this.settle();
    });
  }
}
