// The picture: a dot for each amount under the fitted densities, and the weights below.
// Lengths are in CSS pixels, so that text keeps its size at any width.

const LEFT = 46, DRY = 20, TOP = 24, MARGIN = 20, WEIGHTS = 84;

/** A part of the drawing, not yet on the page. */
const drawn = (tag, attributes, text) => ({ tag, attributes, text });
const lastSet = new WeakMap();

/** Set only the attributes that differ from last time: the page is slower than the fits. */
function setAll(element, attributes) {
  const old = lastSet.get(element) ?? {};
  for (const name in attributes) if (attributes[name] !== old[name]) element.setAttribute(name, attributes[name]);
  for (const name in old) if (!(name in attributes)) element.removeAttribute(name);
  lastSet.set(element, attributes);
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Make a group's children into these parts, keeping the elements that are there. */
function fill(group, parts) {
  const old = [...group.children];
  parts.forEach(({ tag, attributes, text }, i) => {
    const element = old[i]?.tagName === tag ? old[i] : document.createElementNS(group.namespaceURI, tag);
    setAll(element, attributes);
    if (text) setText(element, text);
    if (!old[i]) group.append(element);
    else if (element !== old[i]) old[i].replaceWith(element);
  });
  for (const element of old.slice(parts.length)) element.remove();
}

/** The first of 1, 2, 5, 10, 20, ... that is at least `least`. */
const roundNumber = (least) =>
  [1, 2, 5, 10].map((digit) => digit * 10 ** floor(log10(least))).find((value) => value >= least);

/** The axis for sorted wet values. It stays as it is during a drag. */
class Frame {
  constructor(wet, step, width, earlier) {
    const [least, q1, q3, q90, largest] = [0, 0.25, 0.75, 0.9, 1].map((p) => wet[floor(p * (wet.length - 1))] ?? 1);
    // A slipped decimal must not squeeze the rest into a corner: it waits at the edge.
    const reach = min(largest, 15 * q90), range = reach - least;
    this.low = range && least > 3 * range ? least - 0.4 * range : 0;
    this.high = reach + 0.2 * (reach - this.low);
    if (earlier && largest < earlier.amountAt(earlier.right - 12)) [this.low, this.high] = [earlier.low, earlier.high];
    [this.width, this.right, this.base] = [width, width - MARGIN, width < 480 ? 205 : 235];
    this.scale = (this.right - LEFT) / (this.high - this.low);
    // Bins in which the dots come out about round, and that hold a whole number of steps.
    const bin = clamp(sqrt((this.scale * (this.base - TOP) * (q3 - q1)) / 0.62 / (wet.length || 1)), 3, 16) / this.scale;
    this.bin = step ? max(1, round(bin / step)) * step : bin;
    this.edge = step / 2;
    this.peak = 0;
  }

  place(amount) { return amount ? clamp(LEFT + (amount - this.low) * this.scale, LEFT, this.right) : DRY; }
  amountAt(x) { return x < LEFT - 4 ? 0 : this.low + (clamp(x, LEFT, this.right) - LEFT) / this.scale; }
}

const tenths = (length) => round(10 * length) / 10;
const pathOf = (points) => `M${points.map(([x, y]) => `${tenths(x)} ${tenths(y)}`).join("L")}`;
const dotsOf = (points) => points.map(([x, y]) => `M${tenths(x)} ${tenths(y)}h0`).join("");

function axes(frame, unit, floorY) {
  const { base, right, low, high } = frame, parts = [];
  const gap = roundNumber((high - low) / (frame.width / (high > 1e4 || high < 1e-2 ? 90 : 55)));
  for (let i = ceil(low / gap); i * gap <= high; i++) {
    const x = i ? frame.place(i * gap) : LEFT, tick = Number((i * gap).toPrecision(10));
    parts.push(drawn("path", { class: "axis", d: `M${x} ${base}v5` }),
               drawn("text", { x, y: base + 24, class: "middle" }, tick >= 1e6 || (tick && tick < 1e-3) ? tick.toExponential() : `${tick}`));
  }
  return [
    drawn("path", { class: "axis", d: `M${DRY - 12} ${base}h24M${LEFT} ${base}H${right}M${LEFT} ${floorY - WEIGHTS}V${floorY}H${right}` }),
    drawn("text", { x: DRY, y: base + 24, class: "middle" }, "none"),
    drawn("text", { x: right, y: base + 42, class: "end" }, unit ? `amount (${unit})` : "amount"),
    drawn("text", { x: 6, y: 15, class: "title" }, "The totals, and three fits of the GE"),
    drawn("text", { x: 6, y: floorY - WEIGHTS - 14, class: "title" }, "Each total’s weight in the fit"),
    ...[0, 1].map((w) => drawn("text", { x: LEFT - 7, y: floorY - w * WEIGHTS + 4, class: "end" }, `${w}`)),
    ...parts,
  ];
}

/** Name each curve beside its falling side, clear of the others, with a line to it. */
function labels(curves, levels, frame, floorY) {
  let previous = 0;
  return curves.toReversed().flatMap(({ name, points }) => {
    const lastAbove = (line, y) => line.findLast((point) => point[1] <= y);
    const top = max(min(...points.map((point) => point[1])), TOP);
    const y = (previous = min(max(floorY - levels[name] * (floorY - top), previous + 17), floorY - 8));
    const [fromX, fromY] = lastAbove(points, y + 4) ?? points.find((point) => point[1] <= top);
    const x = min(max(fromX, ...curves.map((curve) => lastAbove(curve.points, y + 10)?.[0] ?? 0)) + 18, frame.right - 48);
    return [drawn("path", { class: `leader ${name}`, d: fromX < x ? `M${fromX} ${max(fromY, y)}L${x - 3} ${y}` : "" }),
            drawn("text", { class: `label ${name}`, x, y: y + 4 }, NAMES[name])];
  });
}

/** Group the amounts' positions in the record by bin. The dry ones are under -Infinity. */
function stacksOf(cells, wet, frame) {
  const stacks = new Map();
  cells.forEach(({ value }, i) => {
    const bin = value >= wet[0] ? floor((min(value, frame.high) - frame.edge) / frame.bin) : -Infinity;
    if (!stacks.has(bin)) stacks.set(bin, []);
    stacks.get(bin).push(i);
  });
  return stacks;
}

/** Redraw all but the dots, and return where those go: {x, y, r} for each cell. */
function drawFits(svg, frame, { cells, unit }, { wet, fits }) {
  const { base, right } = frame, floorY = base + 72 + WEIGHTS, stacks = stacksOf(cells, wet, frame);
  const solved = fits.filter(({ model }) => model);
  // The curves bend most on the left, so their points are closest there.
  const grid = Array.from({ length: 111 }, (_, i) => LEFT + 0.5 + (right - LEFT - 0.5) * (i / 110) ** (frame.low ? 1 : 1.6));
  const trace = (of) => solved.map((each) => ({
    name: each.name,
    points: grid.map((x) => [x, frame.amountAt(x)]).filter(([, amount]) => amount > each.model.limit)
      .map(([x, amount]) => [x, of(each, amount)]),
  })).filter(({ points }) => points.length);
  const densities = trace(({ model }, amount) => exp(logDensity(model, amount)));

  // A dot has the area 1 / n, so that the dots fill the curves. A pole at zero may leave the picture.
  const dot = 1 / (max(wet.length, 1) * frame.bin);
  const tallest = dot * max(1, ...[...stacks].map(([bin, stack]) => (bin > -Infinity ? stack.length : 0)));
  const highest = max(0, ...densities.flatMap(({ points }) => points.map(([x, density]) => (x > LEFT + 4 ? density : 0))));
  frame.peak = max(frame.peak, highest ? clamp(tallest, highest, 2 * highest) : tallest);
  const rise = (base - TOP - 8) / frame.peak;
  for (const { points } of densities) for (const point of points) point[1] = max(base - point[1] * rise, -9);

  const weightY = (each, amount) => floorY - WEIGHTS * min(each.weight(amount), 1.05), weights = trace(weightY);
  const distinct = [...new Set(wet)];
  setAll(svg, { viewBox: `0 0 ${frame.width} ${floorY + 10}`, height: floorY + 10 });
  const shaded = densities.find(({ name }) => name === "mdpde"), beyond = count(wet, (amount) => amount > frame.high);
  fill(svg.querySelector(".under"), [
    drawn("path", { class: "area", d: shaded ? `${pathOf(shaded.points)}V${base}H${LEFT}Z` : "" }),
    ...axes(frame, unit, floorY),
  ]);
  fill(svg.querySelector(".over"), [
    ...[...densities, ...weights].map(({ name, points }, i) =>
      drawn("path", { class: `curve ${name}${i < densities.length ? "" : " thin"}`, d: pathOf(points) })),
    ...solved.filter(({ name }) => name !== "ml").map((each) => drawn("path", {
      class: `weights ${each.name}`, d: dotsOf(distinct.filter(each.isWet).map((x) => [frame.place(x), weightY(each, x)])),
    })),
    ...labels(densities, { root: 0.88, mdpde: 0.66, ml: 0.42 }, frame, base),
    ...labels(weights.filter(({ name }) => name !== "ml"), { root: 0.72, mdpde: 0.42 }, frame, floorY),
    ...solved.filter(({ name }) => name === "ml").map(() =>
      drawn("text", { class: "label ml end", x: right, y: floorY - WEIGHTS + 16 }, "ML")),
    ...(beyond ? [drawn("text", { x: right + 12, y: base - 44, class: "end" }, `${beyond} off the scale →`)] : []),
  ]);

  const dots = [], r = clamp(min(frame.bin * frame.scale, 1.15 * dot * rise) / 2 - 0.3, 2, 7);
  for (const [bin, stack] of stacks) {
    const pitch = min(bin > -Infinity ? min(dot * rise, 2.4 * r + 4) : 2 * r + 1, (base - TOP - r) / stack.length);
    const middle = sum(stack.map((i) => min(cells[i].value, frame.high))) / stack.length;
    const x = bin === -Infinity ? DRY : frame.place(stack.length > 1 && middle < frame.high ? max(frame.edge + (bin + 0.5) * frame.bin, wet[0]) : middle);
    stack.forEach((i, level) => { dots[i] = { x: tenths(x), y: tenths(base - r - 1 - level * pitch), r: tenths(r), dry: bin === -Infinity }; });
  }
  return dots;
}
