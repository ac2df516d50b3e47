// The box of text and its buttons. Only the reader changes the text, and the tab keeps it.
// An entry is {text, file, station, period}: the last three are names, or "".

const BLANK = { text: "", file: "", station: "", period: "" };
/** A browser takes seconds to lay out a century of days, so the box shows only the start of a longer text. */
const MOST_SHOWN = 6e4;

class EntryBox {
  /** Call `changed` whenever there is a new entry, and `failed` with the error if a file cannot be opened. */
  constructor(root, changed, failed) {
    Object.assign(this, { root, changed, failed, box: root.querySelector("textarea") });
    this.key = `robustge workbench ${location.pathname}`;
    this.example = { ...BLANK, text: this.box.defaultValue };
    this.exampleLines = this.example.text.split("\n");
    [this.entry, this.previous] = this.recall() ?? [this.example, null];
    this.display(this.entry.text);
    this.root.querySelector(".undo").disabled = !this.previous;
    this.listenToTyping();
    this.listenToButtons();
    this.listenToFiles();
  }

  /** "example", "edited" while most of the example's lines remain, or "own". */
  get origin() {
    const { text } = this.entry;
    if (text === this.example.text) return "example";
    const lines = new Set(text.length < 2 * this.example.text.length ? text.split("\n") : []);
    return most(this.exampleLines, (line) => lines.has(line)) ? "edited" : "own";
  }

  recall() {
    try {
      const [entry, previous] = JSON.parse(sessionStorage.getItem(this.key));
      return [entry ? { ...BLANK, ...entry } : this.example, previous];
    } catch {
      return null; // nothing was kept, or the browser forbids storage
    }
  }

  /** Keep the entry and the one that Undo brings back, or as much of that as there is room for. */
  keep() {
    const entry = this.origin === "example" ? null : this.entry;
    const stores = (state) => {
      try {
        sessionStorage.setItem(this.key, JSON.stringify(state));
        return true;
      } catch {
        return false;
      }
    };
    this.isLost = !stores([entry, this.previous]) && !stores([entry, null]) && Boolean(entry);
    if (this.isLost) stores([null, null]); // or a reload would bring back older numbers
  }

  /** The whole text, even while the box shows only its start. */
  get text() { return this.box.value === this.folded ? this.whole : this.box.value; }

  display(text) {
    const start = text.slice(0, text.lastIndexOf("\n", 3000) + 1), rest = text.slice(start.length).trimEnd().split("\n").length;
    this.whole = text;
    this.folded = text.length > MOST_SHOWN && start ? `${start}… and ${plural(rest, "more line")}` : null;
    this.box.value = this.folded ?? text;
    this.root.querySelector(".unfold").hidden = !this.folded;
  }

  /** Show the whole text, and keep the selection: one in the last line moves to the end. */
  unfold() {
    const { box } = this, [end, scrollTop] = [box.value.lastIndexOf("\n"), box.scrollTop];
    const selection = [box.selectionStart, box.selectionEnd].map((at) => (at > end ? this.whole.length : at));
    [box.value, this.folded] = [this.whole, null];
    box.setSelectionRange(...selection);
    box.scrollTop = scrollTop;
    this.root.querySelector(".unfold").hidden = true;
  }

  amend(changes) {
    this.entry = { ...this.entry, ...changes };
    this.keep();
    this.root.querySelector(".undo").disabled = !this.previous;
    this.changed();
  }

  /** Put another entry in the box. Undo brings back the reader's last own one. */
  replace(entry) {
    const old = { ...this.entry, text: this.text };
    const isWorthKeeping = old.text.trim() && ![this.example.text, entry.text].includes(old.text);
    if (isWorthKeeping && !(this.origin === "edited" && this.previous)) this.previous = old;
    this.display(entry.text.replace(/\r\n?/g, "\n"));
    this.isReplaced = true;
    this.amend({ ...BLANK, ...entry, text: this.text });
  }

  undo() {
    const { previous } = this;
    this.previous = null;
    this.replace(previous);
  }

  /** Take over a paste of many lines, which the browser may insert and announce one by one. */
  receive(event, pasted) {
    const { value, selectionStart, selectionEnd } = this.box, text = pasted.replace(/\r\n?/g, "\n");
    // Several amounts replace the example or a folded text. One amount edits it.
    const isRecord = /\S[\s;,]+\S/.test(text) && !isAmount(text.trim());
    const isWhole = selectionEnd - selectionStart === value.length || (isRecord && (this.origin !== "own" || this.folded));
    if (!isWhole && !(isRecord && text.includes("\n"))) return;
    event.preventDefault();
    if (text.length > MOST_CHARACTERS) return this.failed(new ForThePanel("That is too much text for this page."));
    if (isWhole) return this.replace({ text });
    this.replace({ ...this.entry, text: value.slice(0, selectionStart) + text + value.slice(selectionEnd) });
    this.box.setSelectionRange(selectionStart + text.length, selectionStart + text.length);
  }

  listenToTyping() {
    const { box } = this;
    let waiting;
    const read = () => this.amend({ text: this.text, file: "" });
    box.addEventListener("input", ({ isTrusted }) => {
      this.isReplaced = false;
      if (box.value !== this.folded) this.folded = null;
      this.root.querySelector(".unfold").hidden = !this.folded;
      clearTimeout(waiting);
      // In a long record, wait for a pause in the typing.
      if (isTrusted && box.textLength > MOST_SHOWN) waiting = setTimeout(() => this.text === this.entry.text || read(), 300);
      else read();
    });
    box.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (text) this.receive(event, text);
    });
    // A phone's keyboard pastes as if it typed.
    box.addEventListener("beforeinput", (event) => {
      const isPaste = event.inputType === "insertText" || (event.inputType === "insertFromDrop" && this.origin !== "own");
      if (isPaste && event.data?.length > 1) this.receive(event, event.data);
      if (!this.folded || event.defaultPrevented) return;
      if (box.selectionEnd - box.selectionStart < box.textLength) return this.unfold();
      event.preventDefault();
      this.replace({ text: event.data ?? "" });
    });
    for (const type of ["copy", "cut"]) box.addEventListener(type, () => this.folded && box.selectionEnd > this.folded.lastIndexOf("\n") && this.unfold());
    // The browser's own history knows nothing of a replacement.
    box.addEventListener("keydown", (event) => {
      if (!(event.key === "z" && (event.ctrlKey || event.metaKey) && this.isReplaced && this.previous)) return;
      event.preventDefault();
      this.undo();
    });
  }

  listenToButtons() {
    const on = (name, act) => this.root.querySelector(name).addEventListener("click", act);
    on(".clear", () => { this.replace(BLANK); this.box.focus(); });
    on(".example", () => this.replace(this.example));
    on(".undo", () => { this.undo(); if (!this.previous) this.root.querySelector(".example").focus(); });
    on(".unfold", () => { this.unfold(); this.box.focus(); });
    on(".open", () => this.root.querySelector("[type=file]").click());
  }

  listenToFiles() {
    const { root } = this, picker = root.querySelector("[type=file]");
    const open = (file) => file && readFile(file).then((text) => this.replace({ text, file: file.name }), (error) =>
      this.failed(error instanceof Unreadable ? error : new Unreadable(`${quoted(file.name)} could not be opened.`)));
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
