// What a cell means, and the amounts in a column of cells. The rules are those of
// robustge.read_rainfall. A cell is {text, line}; once read, it has a value too.

const MISSING = /^(|m|-+|\.+|\*+|\?+|\/+|x+|n\.?\/?[ad]\.?|<na>|nan|null|none|missing|no ?data|s\/d|#(n\/a|value!|div\/0!|ref!|num!))$/i;
const TRACE = /^((0[.,]?0* ?)?(t|tr\.?|trace|ip)|< ?0?[.,]\d+)[* ]*$/i;
const NUMBER = new RegExp(
  String.raw`^([-+]?(?:\d+(?:[.,]\d*)?|1?\d[., ']\d{3}(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d+)?)` +
  String.raw` ?(mm|cm|in|inch|inches|")?\s*(?:[*#]*\s*\(?(?:provisional|estimated)\)?|[*#]+|e)?$`, "i");
const FORMS = {
  ".": /^[-+]?(\d*|[1-9]\d{0,2}[, ']\d{3})(\.\d*)?(e[-+]?\d+)?$/i,
  ",": /^[-+]?(\d*|[1-9]\d{0,2}[. ']\d{3})(,\d*)?(e[-+]?\d+)?$/i,
};
const NEGATIVE_CODE = /^-(9+|9+\.9+|777+(\.7+)?|888+(\.8+)?|3276[78])$/;
const POSITIVE_CODE = /^(999+(\.9+)?|99\.99+|3276[67])$/;
const UNIT = /(?:(0[.,]1|1\/10|tenths?)|(0[.,]01|1\/100|hundredths?))?(?: of)?(?: an?)?[ _]?(?<!\p{L})(mm(?![-/.]?(?:m|dd|yy))|millimet|cm|centimet|inch|in(?=[)\]"]|\s*$))/iu;

/** What is wrong with the text, in words for the reader. */
class Unreadable extends Error {}
/** The text may be sound, but it takes the upload panel to read it. */
class ForThePanel extends Unreadable {}
/** The reader has a choice to make. */
class Undecided extends Unreadable {}

const quoted = (text) => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;
const where = (cell) => `${quoted(cell.text)} on line ${cell.line}`;
const some = (cells) => where(cells[0]) + (cells.length > 1 ? `, and ${cells.length - 1} more` : "");
const most = (items, test) => 2 * count(items, test) > items.length;
// 054076,254440 is a header of two stations' numbers.
const isNumber = (text) => text.length <= 60 && NUMBER.test(text) && !/^\d{5,},\d{5,}$/.test(text);
const isAmount = (text) => isNumber(text) || TRACE.test(text) || MISSING.test(text);
const isNegativeCode = ({ number }) => NEGATIVE_CODE.test(number.replace(",", "."));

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
  const fill = max(1e15, 1e9 * min(...[...times.keys()].filter((value) => value > 0)));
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
  // A century of days has only a few hundred different texts, so each is read once.
  const firsts = new Map();
  for (const cell of cells) if (!firsts.has(cell.text)) firsts.set(cell.text, cell);
  const numbers = [...firsts.values()].filter(({ text }) => isNumber(text));
  for (const cell of numbers) [, cell.number, cell.unit] = NUMBER.exec(cell.text);
  const mark = decimalMark(numbers);
  for (const cell of numbers) {
    const digits = cell.number.replace(mark === "." ? /[, ']/g : /[. ']/g, "").replace(",", ".");
    if (isNegativeCode(cell)) cell.value = Number(cell.number.replace(",", "."));
    else if (FORMS[mark].test(cell.number)) cell.value = Number(digits);
  }
  const valueOf = ({ text }) => firsts.get(text).value;
  const codes = codesAmong(cells.map(valueOf).filter((value) => value !== undefined));
  const coded = cells.filter((cell) => codes.has(valueOf(cell)));
  if (coded.length) notes.push(`Taken as a code for a missing value: ${some(coded)}.`);
  for (const cell of firsts.values()) {
    if (TRACE.test(cell.text)) cell.value = 0;
    else if (codes.has(cell.value) || MISSING.test(cell.text)) cell.value = NaN;
    else if (cell.value >= -1e-9) cell.value = max(cell.value, 0);
    else {
      const Refusal = cells.length > 200 ? ForThePanel : Unreadable;
      throw new Refusal(`${where(cell)} is ${cell.value < 0 ? "negative" : "not an amount"}. ` +
                        "Correct it, or write M if it is missing and T if it is a trace.");
    }
  }
  for (const cell of cells) cell.value = valueOf(cell);
}

/**
 * The unit that the amounts state, or else the column's name, or else all the titles that
 * state one. `per` of the text's numbers make one unit.
 */
function unitOf(cells, name, titles) {
  const unit = (text) => (/^m/i.test(text) ? "mm" : /^c/i.test(text) ? "cm" : "inches");
  const own = cells.filter((cell) => cell.unit), odd = own.find((cell) => unit(cell.unit) !== unit(own[0].unit));
  if (odd) throw new Unreadable(`${where(own[0])} and ${where(odd)} are in different units. Convert them to one.`);
  if (own.length) return { unit: unit(own[0].unit), per: 1 };
  const stated = (UNIT.test(name) ? [name] : titles).flatMap((text) => [...text.matchAll(new RegExp(UNIT, "giu"))])
    .map((match) => ({ unit: unit(match[3]), per: match[1] ? 10 : match[2] ? 100 : 1 }));
  const agreed = stated.every(({ unit, per }) => unit === stated[0].unit && per === stated[0].per);
  return (agreed && stated[0]) || { unit: "", per: 1 };
}
