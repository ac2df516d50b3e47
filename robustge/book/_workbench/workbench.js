// The workbench. All that it shows follows from the entry, the slider and the drags. A drag
// is laid over the totals and never enters the text, so it is gone with the next entry.

/** Make a menu offer these names, and show it if there is a choice. */
function offer(select, names, chosen, prompt) {
  const all = chosen || !prompt ? names : ["", ...names];
  if ([...select.options].map(({ value }) => value).join("\n") !== all.join("\n")) {
    select.replaceChildren(...all.map((name) => new Option(name || prompt, name)));
  }
  select.value = chosen ?? "";
  select.parentElement.hidden = names.length < 2;
}

function setData(element, names, values) {
  for (const name of names) {
    if (values) element.dataset[name] = values[name];
    else delete element.dataset[name];
  }
}

class Workbench {
  constructor(root) {
    this.root = root;
    this.find = (selector) => root.querySelector(selector);
    [this.slider, this.stations, this.periods] = ["[type=range]", "[name=station]", "[name=period]"].map(this.find);
    root.classList.add("ready");
    this.box = new EntryBox(root, () => this.load(), (error) => this.refuseFile(error));
    this.dots = new Dots(this.find(".view"), (i, value) => this.drag(i, value), (isHeld) => this.hold(isHeld));
    this.slider.addEventListener("input", () => this.compare());
    for (const select of [this.stations, this.periods]) {
      select.addEventListener("change", () => this.box.amend({ [select.name]: select.value }));
    }
    this.find(".back").addEventListener("click", () => { this.load(); this.slider.focus({ preventScroll: true }); });
    this.find(".copy").addEventListener("click", ({ target }) => {
      getSelection().selectAllChildren(this.find("pre"));
      // Unlike navigator.clipboard, this works in a frame and from a file.
      if (document.execCommand("copy")) target.textContent = "Copied";
    });
    this.load();
  }

  /** Start afresh from the entry. */
  load() {
    this.drags = new Map();
    this.chosen = [];
    this.totals = null;
    this.dots.reset();
    try {
      this.totals = this.totalsOf(this.recordOf(this.box.entry), this.box.entry);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      return this.refuse(error);
    }
    this.refit();
  }

  /** The record of the chosen gauge. A new gauge or period does not read the text again. */
  recordOf({ text, station }) {
    if (this.reading?.text !== text) {
      this.reading = null;
      this.reading = { ...readText(text), text };
    }
    const { gauges, proposed } = this.reading, gauge = gauges.find(({ label }) => label === station) ?? proposed;
    offer(this.stations, gauges.map(({ label }) => label), gauge?.label, "Choose one");
    if (!gauge) throw new Undecided(`Which gauge or column do you mean? The text has ${gauges.length}. Choose one above.`);
    if (gauges.length > 1) this.chosen.push(gauge.label);
    return (gauge.record ??= readGauge(this.reading, gauge));
  }

  /** One total a year from a record: the complete ones, and the gaps. */
  totalsOf(record, entry) {
    const isSummed = ["day", "month"].includes(record.step);
    let { cells } = record, noun = this.box.origin === "own" ? "period" : this.root.dataset.noun;
    if (isSummed) {
      const months = monthsOf(record), period = PERIODS.find(({ name }) => name === entry.period) ?? usualPeriod(months);
      offer(this.periods, PERIODS.map(({ name }) => name), period.name);
      this.chosen.push(period.noun === "year" ? "whole years" : period.name);
      [cells, noun] = [totalsOf(months, period), period.noun];
      requireComplete(record, cells, period);
    } else {
      offer(this.periods, []);
    }
    const complete = cells.filter(({ value }) => value >= 0);
    if (complete[0]?.year) this.chosen.push(`${complete[0].year} to ${complete.at(-1).year}`);
    return { ...record, noun, isSummed, cells: complete, gaps: cells.filter(({ value }) => !(value >= 0)) };
  }

  sayWhose() {
    const { origin, entry: { text, file } } = this.box, name = this.root.dataset.example;
    const example = `the example${origin === "edited" ? ", with your edits" : ""}${name && `: ${name}`}`;
    const own = `your numbers${file && `, from ${quoted(file)}`}`;
    const details = this.chosen.length ? `${origin !== "own" && name ? "," : ":"} ${this.chosen.join(", ")}` : "";
    const moved = this.drags.size ? ` What if? You have moved ${plural(this.drags.size, "dot")}, so this is not the record’s answer.` : "";
    setText(this.find(".whose"), text.trim() ? `Showing ${origin === "own" ? own : example}${details}.${moved}` : "No numbers yet.");
    this.root.classList.toggle("dragged", this.drags.size > 0);
  }

  /** A screen reader speaks every change of the messages, so make none in vain. */
  say(selector, messages) {
    const place = this.find(selector);
    if (place.innerHTML !== messages.map((p) => p.outerHTML).join("")) place.replaceChildren(...messages);
  }

  refuse(error) {
    if (!this.reading) offer(this.stations, []);
    if (!this.reading?.gauges.some(({ record }) => record) || error instanceof Undecided) offer(this.periods, []);
    this.root.classList.add("unread");
    this.sayWhose();
    const kind = error instanceof Undecided || !this.box.entry.text.trim() ? "" : "refusal";
    this.say(".messages", [paragraph(error.message, `message ${kind}`)]);
    this.find(".panel").hidden = !(error instanceof ForThePanel);
    for (const place of [".notes", ".remarks"]) this.say(place, []);
    setText(this.find(".counts"), "");
    this.showAnswer({});
    this.tabulate(Object.keys(NAMES).map((name) => ({ name })));
    this.dots.clear();
  }

  /** No answer may stand beside a file that was not read. Undo brings back the text that it pushed out. */
  refuseFile(error) {
    this.box.replace(BLANK);
    this.say(".messages", [paragraph(error.message, "message refusal")]);
    this.find(".panel").hidden = !(error instanceof ForThePanel);
  }

  drag(i, value) {
    if (value === this.totals.cells[i].value) this.drags.delete(i);
    else this.drags.set(i, value);
    this.refit();
  }

  /** While a dot is held, the words above it keep their height, so that it stays under the pointer. */
  hold(isHeld) {
    const desk = this.find(".desk"), [before] = desk.getClientRects();
    Object.assign(desk.style, isHeld ? { height: `${before.height}px`, overflow: "clip" } : { height: "", overflow: "" });
  }

  refit() {
    const { totals, drags } = this, cells = totals.cells.map((cell, i) => ({ ...cell, value: drags.get(i) ?? cell.value }));
    this.shown = { ...totals, cells };
    this.sample = sampleFrom(cells.map(({ value }) => value));
    this.answer = answerFor(this.sample);
    const { refusal, warnings } = this.answer, lost = "This tab could not keep your numbers, so a reload will bring back the example.";
    this.root.classList.remove("unread");
    this.sayWhose();
    this.say(".messages", [[totals.caution, "warning"], [refusal, "refusal"]].filter(([text]) => text)
      .map(([text, kind]) => paragraph(text, `message ${kind}`)));
    this.find(".panel").hidden = true;
    this.showAnswer(this.answer);
    setText(this.find(".counts"), aboutCounts(this.shown, this.sample));
    this.say(".notes", [...warnings.map((text) => paragraph(text, "message warning")),
                        ...[...totals.notes, ...(this.box.isLost ? [lost] : [])].map((text) => paragraph(text, "message"))]);
    this.find(".back").disabled = !drags.size;
    this.compare();
  }

  showAnswer(answer) {
    this.find(".amounts").hidden = !answer.model;
    PROBABILITIES.forEach((p, i) => {
      const line = this.find(`[data-p="${p}"]`), row = answer.rows?.[i];
      setData(line, ["estimate", "lower", "upper"], row);
      (row ? answerInWords(row, answer, this.shown) : ["", ""]).forEach((text, j) => setText(line.children[j], text));
    });
    setText(this.find(".basis"), answer.model && !this.drags.size && !this.shown.caution ? aboutFamily(answer.model) : "");
  }

  /** Make and show the three GE fits. */
  compare() {
    const alpha = Number(Number(this.slider.value).toFixed(4)), { answer, shown, sample } = this;
    setText(this.find(".alpha"), alpha.toFixed(2));
    if (!this.totals) return;
    const fits = threeFits(sample, alpha);
    this.say(".remarks", remarksOn(fits, [answer.refusal, ...answer.warnings]));
    this.tabulate(fits);
    pythonFor(shown.cells, this.drags.size, alpha, answer, fits).forEach((text, i) => setText(this.find("pre").children[i], text));
    setText(this.find(".copy"), "Copy");
    this.dots.draw(shown, { ...sample, fits });
  }

  tabulate(fits) {
    for (const { name, model, dry } of fits) {
      const row = this.find(`[data-fit="${name}"]`);
      setData(row, ["lam", "nu"], model);
      const texts = !model ? Array(6).fill("–") :
        [show(model.lam), show(model.nu), `${Number((100 * dry).toFixed(1))}%`, ...PROBABILITIES.map((p) => showAmount(amountOf(model, dry, p)))];
      texts.forEach((text, i) => setText(row.cells[i + 1] ?? row.insertCell(), text));
    }
  }
}

for (const root of document.querySelectorAll(".workbench:not(.ready)")) new Workbench(root);
