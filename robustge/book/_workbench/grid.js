// From text to rows of cells. A row is {text, line, raw, cells}, and its cells are strings.

const MOST_CHARACTERS = 4e6;
const UNIT_ALONE = /^[([]?(in )?(mm|cm|in|inch|inches)[)\]]?$/i;

/** At most 400 of the items, evenly spaced: enough to tell what a column holds. */
const sampleOf = (items) => (items.length <= 400 ? items :
  Array.from({ length: 400 }, (_, i) => items[floor((i * items.length) / 400)]));
const cellOf = (row, at) => row.cells[at] ?? "";

/** The positions of the cells in a row of the commonest length. */
function placesOf(rows) {
  const times = [];
  for (const { cells } of rows) times[cells.length] = (times[cells.length] ?? 0) + 1;
  return [...Array(times.lastIndexOf(max(...times.flat()))).keys()];
}

function unquoted(raw) {
  const text = raw.trim(), inner = "=\"'".includes(text[0]) && /^=?"([^"]*)"$|^'([^']*)'?$/.exec(text);
  return inner ? (inner[1] ?? inner[2]).trim() : text;
}

/** The lines that hold something. Typographic signs become ASCII. */
function linesOf(text) {
  const plain = text.replace(/[\xa0\xad\u2007\u2009\u200b-\u200f\u202f\u2060\u3000\ufeff]/g, " ")
    .replace(/[\u2010-\u2014\u2212]/g, "-").replace(/[\uff01-\uff5e]/g, (c) => c.normalize("NFKC"));
  return plain.split(/\r\n?|\n/).map((whole, i) => {
    // A list from Python may keep its brackets, and a header may be written as a comment.
    const bare = whole.trim(), isComment = bare[0] === "#" && !isAmount(bare);
    const raw = isComment ? whole.replace("#", " ") : bare[0] === "[" ? bare.replace(/^\[(.*)\]$/, "$1") : whole;
    const text = unquoted(",;".includes(bare.at(-1)) ? raw.replace(/(?<![\s,;])[\s,;]+$/, "") : raw);
    return { text, line: i + 1, raw, isComment, cells: null };
  }).filter(({ text }) => /[^\s,;|]/.test(text));
}

// Between spaces, a unit or a time stays with what comes before it.
const SPACED = /"[^"]*"|\S+(?: (?:mm|cm|inch|inches|in|e)\b(?! +\S)| \d\d?:\d\d\S*| \([^)]*\))?/gi;

function cellsOf({ text, raw }, delimiter) {
  if (!delimiter) return [text];
  if (delimiter === " ") return raw.match(SPACED).map(unquoted);
  // A delimiter between quotes is part of its cell.
  const cells = [];
  let start = 0, isQuoted = false;
  for (let i = 0; i < raw.length; i++) {
    if (raw[i] === '"' && (isQuoted || !raw.slice(start, i).trim())) isQuoted = !isQuoted;
    else if (!isQuoted && raw[i] === delimiter[0] && raw.startsWith(delimiter, i)) {
      cells.push(unquoted(raw.slice(start, i)));
      start = i + delimiter.length;
    }
  }
  cells.push(unquoted(raw.slice(start)));
  return cells;
}

/** Whether lines such as 1950,12 or 67,92 have two cells, rather than one decimal comma. */
function isTwoColumns(data, header) {
  const pairs = data.filter(({ raw }) => /^[^,"]+,[^,"]+$/.test(raw)).map(({ text }) => text.split(","));
  if (2 * pairs.length <= data.length) return false;
  const [firsts, seconds] = [0, 1].map((at) => pairs.map((pair) => pair[at] ?? ""));
  if (areYears(firsts) || areYears(seconds) || most(firsts, partsOf) || isCounter(firsts)) return true;
  const names = header ? cellsOf(header, ",").filter(Boolean) : [];
  if (names.length !== 2 || UNIT_ALONE.test(names[1])) return false;
  // Under a title such as "Holly, Colorado", the digits after the comma show what it is.
  const tenths = seconds.every((digits) => digits.length === 1) && most(firsts, (digits) => digits.length > 1);
  return names.some(isDateWord) || !/, /.test(header.text) || !(tenths || seconds.some((digits) => /^0\d/.test(digits)));
}

const isCounter = (texts) => texts.length > 3 && texts.every((text, i) => text - texts[0] === i) && texts[0] <= 1;

/** What parts the cells, or "" in a single column. */
function delimiterOf(lines) {
  const withDigits = sampleOf(lines).filter(({ text }) => /\d/.test(text));
  const numbered = withDigits.filter(({ text }) => /^["']*[-+.,<]?\d/.test(text));
  const data = 3 * numbered.length >= withDigits.length ? numbered : withDigits;
  if (most(data, ({ text }) => isAmount(text))) {
    return isTwoColumns(lines.filter(({ text }) => isNumber(text)), lines[lines.findIndex(({ text }) => isNumber(text)) - 1]) ? "," : "";
  }
  const parts = (delimiter) => most(data, (line) => cellsOf(line, delimiter).length > 1);
  // In "1,5, 2,5" only the commas before a space part cells, and in "1,5 2,5" none does.
  const leftOver = (delimiter) => sum(data.flatMap((line) => cellsOf(line, delimiter))
    .map((cell) => (isAmount(cell) || partsOf(cell) ? 0 : cell.replace(/\D/g, "").length)));
  const isHeaded = (delimiter) => {
    const [width, ...others] = [lines[0], ...data].map((line) => cellsOf(line, delimiter).length);
    return !data.includes(lines[0]) && most(others, (other) => other === width);
  };
  const plain = [...(data.length === 1 ? [", "] : []), ",", " "].filter(parts);
  return ["\t", ";", "|"].find(parts) ?? plain.find(isHeaded) ?? plain.sort((p, q) => leftOver(p) - leftOver(q))[0] ?? "";
}

/** Put the cells of a short row under those of a full one. Between spaces, only their places tell. */
function alignedWith(row, full) {
  const spans = ({ raw }) => [...raw.matchAll(SPACED)].map((match) => [match.index, match.index + match[0].length]);
  const columns = spans(full), cells = columns.map(() => "");
  const places = spans(row).map(([start, end]) => columns.findIndex(([from, to]) => start === from || end === to));
  if (!places.every((at, i) => at > (places[i - 1] ?? -1))) return null;
  places.forEach((at, i) => { cells[at] = row.cells[i]; });
  return { ...row, cells };
}

/** The rows of a text, and what parts their cells. */
function gridOf(text) {
  const lines = linesOf(text), delimiter = delimiterOf(lines.filter(({ isComment }) => !isComment));
  for (const line of lines) line.cells = cellsOf(line, delimiter);
  return { rows: lines, delimiter };
}

/** The text of a dropped file, in whichever of the usual encodings it has. */
async function readFile(file) {
  if (file.size > MOST_CHARACTERS) throw new ForThePanel(`${quoted(file.name)} is too large for this page.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const wide = bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "";
  let text = new TextDecoder(wide || "utf-8").decode(bytes);
  if (!wide && text.includes("\ufffd")) text = new TextDecoder("windows-1252").decode(bytes);
  if (/[\0-\x08]/.test(text)) throw new ForThePanel(`${quoted(file.name)} is not a text file.`);
  return text;
}
