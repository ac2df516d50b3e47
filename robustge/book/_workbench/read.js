// From pasted text to amounts. A cell means what it means to robustge.read_rainfall
// (robustge/rainfall/_reader), but the layout must be a column or a row, with or without years.

const MOST_VALUES = 5000;
const USE_PYTHON = "Use Python: rg.read_rainfall reads the file, and rg.fit fits it.";

const MISSING = /^(|m|-+|\.+|\*+|\?+|\/+|x+|n\.?\/?[ad]\.?|<na>|nan|null|none|missing|no ?data|s\/d|#(n\/a|value!|div\/0!|ref!|num!))$/i;
const TRACE = /^((0[.,]?0* ?)?(t|tr\.?|trace|ip)|< ?0?[.,]\d+)[* ]*$/i;
const NUMBER = new RegExp(
  String.raw`^([-+]?(?:\d+(?:[.,]\d+)*\.?|\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d+)?)` +
  String.raw` ?(mm|cm|in|inch|inches|")?\s*(?:[*#]*\s*\(?(?:provisional|estimated)\)?|[*#]+|e)?$`, "i");
const FORMS = {
  ".": /^[-+]?(\d*|[1-9]\d{0,2}([, ']\d{3})+)(\.\d*)?(e[-+]?\d+)?$/i,
  ",": /^[-+]?(\d*|[1-9]\d{0,2}([. ']\d{3})+)(,\d*)?(e[-+]?\d+)?$/i,
};
const NEGATIVE_CODE = /^-(9+|9+\.9+|777+(\.7+)?|888+(\.8+)?|3276[78])$/;
const POSITIVE_CODE = /^(999+(\.9+)?|99\.99+|3276[67])$/;
const YEAR = /^(1[6-9]|2[01])\d\d$/;
const SUMMARY = /^(totals?|sum|summe|mean|average|avg|median|max|maximum|min|minimum|std|sd|count)\b/i;
const RAIN = /rain|precip|prcp|ppt|niederschl|pluie|lluvia|chuva|pioggia|neerslag/i;
const NOT_RAIN = /temp(er|s?\b)|\bt_?(max|min|avg|mean)\b|snow(?!don|y)|humid|pressure|evap|\bwind\b|discharge|°\s*[cf]\b/i;
const UNIT = /(?:(0[.,]1|1\/10|tenths?)|(0[.,]01|1\/100|hundredths?))?(?: of)?(?: an?)?[ _]?(?<!\p{L})(mm|millimet|cm|centimet|inch|in(?=[)\]"]|\s*$))/iu;

/** What is wrong with the text, in words for the reader. */
class Unreadable extends Error {}

const quoted = (text) => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;
const where = (cell) => `${quoted(cell.text)} on line ${cell.line}`;
const some = (cells) => where(cells[0]) + (cells.length > 1 ? `, and ${cells.length - 1} more` : "");
const isAmount = ({ text }) => text.length <= 60 && [NUMBER, TRACE, MISSING].some((kind) => kind.test(text));
const isNegativeCode = ({ number }) => NEGATIVE_CODE.test(number.replace(",", "."));
const isYear = (cell) => YEAR.test(cell?.text);
const isName = ({ text }) => RAIN.test(text) || UNIT.test(text) || /^(year|value|amount|data)s?$/i.test(text);
const most = (items, test) => 2 * count(items, test) > items.length;

/** A piece of the text without its spaces and quotes. It knows its place, so a drag can rewrite it. */
function cellAt(raw, start, line) {
  let text = raw.trim();
  const inner = /^=?"([^"]*)"$|^'([^']*)'?$/.exec(text);
  if (inner) text = (inner[1] ?? inner[2]).trim();
  return { text, line, start: start + (text ? raw.indexOf(text) : 0) };
}

/** The lines that hold something. Typographic signs become ASCII, one for one. */
function linesOf(text) {
  const plain = text.replace(/[\xa0\xad\u2007\u2009\u200b-\u200f\u202f\u2060\u3000\ufeff]/g, " ")
    .replace(/[\u2010-\u2014\u2212]/g, "-").replace(/[\uff01-\uff5e]/g, (c) => c.normalize("NFKC"));
  let start = 0;
  return plain.split("\n").map((raw, i) => {
    const line = { ...cellAt(raw.replace(/(?<![\s,;])[\s,;]+$/, ""), start, i + 1), raw, rawStart: start };
    start += raw.length + 1;
    return line;
  }).filter((line) => /[^\s,;|]/.test(line.text) && (line.text[0] !== "#" || isAmount(line)));
}

function cellsOf(line, delimiter) {
  if (!delimiter) return [line];
  const pattern = delimiter === " " ? /"[^"]*"|\S+(?: (?:mm|cm|inch|inches|in|e)\b)?/gi
    : new RegExp(`(?<=^|${delimiter})(?: *"[^"]*" *|(?:(?!${delimiter}).)*)`, "g");
  // A list from Python may keep its brackets.
  const raw = line.raw.replace(/^(\s*)\[(.*)\](\s*)$/, "$1 $2 $3");
  return [...raw.matchAll(pattern)].map((match) => cellAt(match[0], line.rawStart + match.index, line.line));
}

/** Say whether lines such as 1950,12 or 7,12 are a year or a row number, and an amount. */
function isTwoColumns(data, header = "") {
  const pairs = data.map(({ text }) => text.split(",")).filter((parts) => parts.length === 2);
  const counts = (column) => {
    const rises = column.slice(1).map((number, i) => number - column[i]);
    return column.every((number) => YEAR.test(number)) ? most(rises, (rise) => rise && abs(rise) <= 5)
      : rises.length > 3 && rises.every((rise) => rise === 1);
  };
  const [firsts, seconds] = [0, 1].map((j) => pairs.map((parts) => parts[j]));
  const named = /\p{L}\)?"?,"?\p{L}/u.test(header) || (header.includes(",") && /year/i.test(header));
  return 2 * pairs.length > data.length && !most(data, ({ raw }) => raw.includes('"')) &&
         (named || counts(firsts) || (YEAR.test(seconds[0]) && counts(seconds)));
}

/** The pattern that parts cells, or "" in a single column, where 12,5 is one amount. */
function delimiterOf(lines) {
  const numbered = lines.filter(({ text }) => /^[["']*[-+.,<]?\d/.test(text));
  const data = numbered.length ? numbered : lines.filter(({ text }) => /\d/.test(text));
  const isRow = data.length === 1 && /(,.*){2}|( .*){3}/.test(data[0].text);
  if (most(data, isAmount) && !isRow) return isTwoColumns(data, lines[lines.indexOf(data[0]) - 1]?.raw) ? "," : "";
  const parts = (delimiter) => most(data, ({ text }) => new RegExp(`${delimiter}\\s*\\S`).test(text));
  // In "1,5, 2,5" only the commas before a space part cells, and in "1,5 2,5" none does.
  const bareCommas = data.some(({ text }) => /\.\d*,\S|,\S*,\S/.test(text));
  const spaces = parts(String.raw`[^,\s]\s+(?=[-+.<"\d])`);
  return ["\t", ";", "\\|", ...(bareCommas ? [] : [",\\s"]), ...(spaces ? [" "] : []), ",", " "].find(parts) ?? "";
}

/** Part the lines into the header, the rows of the record, and totals and footnotes. */
function recordOf(lines) {
  const delimiter = delimiterOf(lines), skipped = [];
  const rows = lines.map((line) => ({ line, cells: cellsOf(line, delimiter) }));
  const isData = ({ line: { text }, cells }) => {
    if (SUMMARY.test(text)) return false;
    const named = cells.length > 2 && most(cells, isAmount) && cells.some((cell) => NUMBER.test(cell.text));
    // What starts with a digit is a mistyped amount rather than a title, unless it speaks of rain.
    const numeric = /^["[]?[-+.,]?\d/.test(text) && !RAIN.test(text);
    return cells.every(isAmount) || named || numeric;
  };
  let first = rows.findIndex(isData);
  if (first < 0) throw new Unreadable(`There is no amount in ${where(lines[0])}, nor below it.`);
  // A lone word under the column's name is a bad value, unless it is a unit.
  const under = !delimiter && first > 1 && RAIN.test(lines[first - 2].text) && lines[first - 1];
  if (under && !under.text.includes(" ") && !isName(under)) first--;
  const head = lines.slice(0, first), last = rows.findLastIndex(isData);
  const body = rows.slice(first).filter(({ line }, i) => {
    const footnote = first + i > last && /\p{L}.* |\s\p{L}/u.test(line.text);
    const aside = footnote || SUMMARY.test(line.text) || head.some(({ text }) => text === line.text);
    if (aside) skipped.push(line);
    return !aside;
  });
  return { head, skipped, rows: body.map(({ cells }) => cells) };
}

/** The cell of each amount, with its year if it has one. A row's name joins the header. */
function amountCells(rows, head) {
  const trimmed = (row) => row.slice(0, max(row.findLastIndex((cell) => cell.text), 0) + 1);
  function unnamed(row) {
    if (isAmount(row[0]) || /^[-+.,]?\d/.test(row[0].text)) return row;
    head.push(row[0]);
    return row.slice(1);
  }
  rows = rows.map(trimmed);
  if (rows.length === 1 && rows[0].length > 2) return unnamed(rows[0]);
  if (rows.length === 2 && rows[0].length > 2 && rows[0].slice(1).every(isYear)) {
    const [years, amounts] = rows.map(unnamed);
    if (amounts.length <= years.length) return amounts.map((cell, i) => ({ ...cell, year: years[i].text }));
  }
  const side = [0, 1].find((j) => most(rows, (row) => isYear(row[j])) && most(rows, (row) => row.length > 1));
  return rows.map((row) => {
    if (row.length > (side === undefined ? 1 : 2)) {
      const text = quoted(row.map((cell) => cell.text).join(" "));
      throw new Unreadable(`Line ${row[0].line} has ${row.length} entries: ${text}. Paste one column, ` +
                           `one row, or years beside amounts. For dates or a wider table, use Python's rg.read_rainfall.`);
    }
    if (side === undefined) return row[0];
    if (!isYear(row[side])) throw new Unreadable(`${where(row[side] ?? row[0])} is not a year with its amount.`);
    return { ...(row[1 - side] ?? { ...row[0], text: "" }), year: row[side].text };
  });
}

/** A year that is listed again counts once, and must have the same amount. */
function oncePerYear(cells, skipped) {
  const seen = new Map();
  return cells.filter((cell) => {
    const earlier = cell.year && seen.get(cell.year);
    if (!earlier) seen.set(cell.year, cell);
    else if (Object.is(earlier.value, cell.value)) skipped.push(cell);
    else throw new Unreadable(`The year ${cell.year} on line ${cell.line} has another amount on line ${earlier.line}. Give one total a year.`);
    return !earlier;
  });
}

/** Decide from all the numbers whether 1,234 is near one or a thousand. */
function decimalMark(cells) {
  const fits = (cell, mark) => FORMS[mark].test(cell.number);
  const only = (mark, other) => cells.find((cell) =>
    fits(cell, mark) && !fits(cell, other) && !isNegativeCode(cell));
  const point = only(".", ","), comma = only(",", ".");
  if (point && comma) {
    throw new Unreadable(`${where(point)} has a decimal point, but ${where(comma)} has a decimal comma. Write them all in one way.`);
  }
  if (point || comma) return point ? "." : ",";
  const either = cells.filter((cell) => fits(cell, ".") && fits(cell, ",") && /[.,]/.test(cell.number));
  if (!either.length) return cells.some(({ number }) => number.includes(",")) ? "," : ".";
  if (either.every(({ number }) => number.includes(".")) && !cells.some(({ number }) => /^\d{3}$/.test(number))) return ".";
  throw new Unreadable(`${where(either[0])} could be a decimal or have a thousands separator. ` +
                       "Remove the separators, or add a last 0 to one decimal.");
}

/** The numbers that stand for a gap. A positive one could be rain, so it must stand out. */
function codesAmong(values) {
  const times = new Map();
  for (const value of values) times.set(value, (times.get(value) ?? 0) + 1);
  // A fill value starts at 1e15, unless the whole record is that large.
  const fill = max(1e15, 1e9 * min(...values.filter((value) => value > 0)));
  const sure = [...times.keys()].filter((value) => abs(value) >= fill || NEGATIVE_CODE.test(value));
  const rest = [...times.keys()].filter((value) => value > 0 && value < fill), varied = rest.length > 12;
  const oneDigit = (value) => value === 9.99 || (value >= 88 && /^(([5-9])\2*(\2\2|\.\2+)|99)$/.test(value));
  const isRepeated = (value) => varied && times.get(value) > 2 && Number(value.toFixed(3)) === value;
  const besideNines = (value) => value > 500 && times.has(Number(String(value).replace(/\d/g, "9")));
  const isSuspect = (value) => value >= 88 && value !== 99 && (POSITIVE_CODE.test(value) ||
    (value >= 200 && isRepeated(value)) || (oneDigit(value) && (times.get(value) > 1 || besideNines(value))));
  const largest = max(0, ...rest.filter((value) => !isSuspect(value)));
  // Beside a code such as -999, a lone 999 is more likely 99.9 mm in tenths.
  const towers = (value) => value > (sure.length && value === 999 && times.get(value) < 3 ? 5 : 2) * largest;
  const crowds = (value) => oneDigit(value) && isRepeated(value) && rest.every((other) =>
    other <= value / 2 || other >= 2 * value || [value, 888, 999, 888.8, 999.9, 88.8, 99.9].includes(other) ||
    times.get(value) > 3 * times.get(other));
  return new Set([...sure, ...rest.filter((value) => (isSuspect(value) && towers(value)) || crowds(value))]);
}

/** Give each cell its value: 0 for a trace, and NaN for a gap. */
function readValues(cells, notes) {
  for (const cell of cells) [, cell.number, cell.unit] = (isAmount(cell) && NUMBER.exec(cell.text)) || [];
  const numbers = cells.filter((cell) => cell.number), mark = decimalMark(numbers);
  for (const cell of numbers) {
    const digits = cell.number.replace(mark === "." ? /[, ']/g : /[. ']/g, "").replace(",", ".");
    if (isNegativeCode(cell)) cell.value = Number(cell.number.replace(",", "."));
    else if (FORMS[mark].test(cell.number)) cell.value = Number(digits);
  }
  const codes = codesAmong(numbers.map(({ value }) => value));
  const coded = new Set(numbers.filter(({ value }) => codes.has(value)));
  if (coded.size) notes.push(`Taken as a code for a missing value: ${some([...coded])}.`);
  for (const cell of cells) {
    if (TRACE.test(cell.text)) cell.value = 0;
    else if (coded.has(cell) || MISSING.test(cell.text)) cell.value = NaN;
    else if (cell.value >= -1e-9) cell.value = max(cell.value, 0);
    else throw new Unreadable(`${where(cell)} is ${cell.value < 0 ? "negative" : "not an amount"}. Correct it, or write M if it is missing.`);
  }
  return mark;
}

/** The unit that the header or the amounts state, and what makes whole units of the numbers. */
function unitOf(head, cells) {
  const name = (text) => (/^m/i.test(text) ? "mm" : /^c/i.test(text) ? "cm" : "inch");
  const own = cells.filter((cell) => cell.unit), odd = own.find((cell) => name(cell.unit) !== name(own[0].unit));
  if (odd) throw new Unreadable(`${where(own[0])} and ${where(odd)} are in different units. Convert them to one.`);
  if (own.length) return { unit: name(own[0].unit), per: 1 };
  const stated = head.map(({ text }) => UNIT.exec(text)).findLast(Boolean);
  return { unit: stated ? name(stated[3]) : "", per: stated?.[1] ? 10 : stated?.[2] ? 100 : 1 };
}

/** Return {cells, unit, per, mark, notes}, or throw Unreadable. A cell's value is NaN if it is missing. */
function readText(text) {
  const tooMany = new Unreadable(`That is over ${MOST_VALUES.toLocaleString("en")} values, too many for this page. ${USE_PYTHON}`);
  if (text.length > 100 * MOST_VALUES) throw tooMany;
  const lines = linesOf(text), notes = [];
  if (!lines.length) throw new Unreadable("Paste or type at least five amounts, one to a line or all in a row.");
  const { head, rows, skipped } = recordOf(lines);
  if (rows.length > MOST_VALUES) throw tooMany;
  const listed = amountCells(rows, head);
  if (listed.length > MOST_VALUES) throw tooMany;
  const other = head.findLast(({ text }) => RAIN.test(text) || NOT_RAIN.test(text));
  if (other && NOT_RAIN.test(other.text)) {
    throw new Unreadable(`${where(other)} suggests that these amounts are not rainfall. If they are, delete it.`);
  }
  if (!head.every(isName)) notes.push(`Taken as a header: ${some(head.filter((line) => !isName(line)))}.`);
  if (listed.length > 4 && listed.every((cell, i) => isYear(cell) && abs(cell.text - listed[0].text) === i)) {
    throw new Unreadable(`From ${where(listed[0])} on, these are years. Put each year's amount beside it.`);
  }
  const mark = readValues(listed, notes), cells = oncePerYear(listed, skipped), { unit, per } = unitOf(head, cells);
  if (skipped.length) notes.push(`Skipped: ${some(skipped)}.`);
  if (per > 1) notes.push(`The numbers were divided by ${per}, as the header says.`);
  for (const cell of cells) cell.value /= per;
  return { cells, unit, per, mark, notes };
}

/** The text of a dropped file, in whichever of the usual encodings it has. */
async function readFile(file) {
  if (file.size > 200 * MOST_VALUES) throw new Unreadable(`${quoted(file.name)} is too large for this page. ${USE_PYTHON}`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const wide = bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "";
  let text = new TextDecoder(wide || "utf-8").decode(bytes);
  if (!wide && text.includes("\ufffd")) text = new TextDecoder("windows-1252").decode(bytes);
  if (/[\0-\x08]/.test(text)) {
    throw new Unreadable(`${quoted(file.name)} is not a text file. Copy its column of amounts and paste that, or use Python's rg.read_rainfall.`);
  }
  return text;
}
