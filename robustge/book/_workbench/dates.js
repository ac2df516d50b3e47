// Dates: what a cell says of one, and which columns hold them.
// A date is {year, month, day}, with 0 for a part that it lacks.

const MONTHS = ["January", "February", "March", "April", "May", "June", "July", "August",
                "September", "October", "November", "December"];
// How the months begin in the languages of western Europe.
const MONTH_NAMES = ["jan|ene|gen", "f[eé][bv]", "m[aä]r|mrz|mrt", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu",
                     "jul|juil|lug", "aug|ago|ao[uû]", "se[pt]", "o[cktu]t", "nov", "d[eéi][czs]"]
  .map((start) => new RegExp(`^(${start})\\p{L}{0,7}\\.?$`, "iu"));
const YEAR = /^(1[6-9]|2[01])\d\d$/;
const DATE_WORDS = {
  year: /^(years?|yyyy|yr|jahr|a[nñ]o|ann[oé]e?|jaar)$/i,
  month: /^(months?|mon?|mnth|monat|m[eê]se?|mois|maand)$/i,
  day: /^(days?|dd|dy|tag|d[ií]a|jour|giorno|dag)$/i,
  date: /^(date|time|datum|fecha)/i,
};

const isYear = (text) => YEAR.test(text);
const isDateWord = (name) => Object.values(DATE_WORDS).some((word) => word.test(name));
const monthNamed = (text) => 1 + MONTH_NAMES.findIndex((name) => name.test(text));
const partOf = (text) => (/^\d\d?$/.test(text) ? Number(text) : monthNamed(text));
const daysIn = (year, month) => new Date(Date.UTC(year, month, 0)).getUTCDate();

/** A date's year and its other one or two parts in the order written, or null. A time is dropped. */
function partsOf(text) {
  if (text.length > 40) return null;
  const bare = text.replace(/[T ]\d\d?:\d\d.*|(?<=\d{8}) \d\d$/, "");
  const parts = /^(\d{4})-?(\d\d)-?(\d\d)$/.exec(bare)?.slice(1) ?? /^(\d{4})(\d\d)$/.exec(bare)?.slice(1) ?? bare.split(/[-/. ]+|, /);
  const yearFirst = isYear(parts[0]), year = yearFirst ? parts.shift() : parts.pop(), rest = parts.map(partOf);
  const valid = isYear(year) && [1, 2].includes(rest.length) && rest.every((part) => part && part <= 31);
  if (!valid || min(...rest) > 12 || /^\d+[. ]\d+$/.test(bare)) return null;
  return { year: Number(year), rest, monthAt: yearFirst ? 0 : parts.findIndex(monthNamed) };
}

/** The dates of a column of texts; null where a text is not one. */
function datesOf(texts) {
  const all = texts.map(partsOf), open = all.filter((parts) => parts?.monthAt < 0 && parts.rest.length === 2);
  // In 01/02/1990, the day is the part that passes 12, or else the one that never changes.
  const passes = [0, 1].map((i) => count(open, ({ rest }) => rest[i] > 12));
  const changes = [0, 1].map((i) => open.some(({ rest }) => rest[i] !== open[0].rest[i]));
  if (!max(...passes) && changes[0] && changes[1]) {
    throw new ForThePanel("These dates could have the day first or the month first.");
  }
  const dayFirst = max(...passes) ? passes[0] > passes[1] : changes[1];
  return all.map((parts) => {
    if (!parts) return null;
    const { year, rest, monthAt } = parts, i = monthAt >= 0 ? monthAt : dayFirst ? rest.length - 1 : 0;
    return { year, month: rest[i], day: rest[1 - i] ?? 0 };
  });
}

/** The year in which a text such as 1950, or 1950/51 for a wet season, ends; or 0. */
function yearOf(text) {
  const [, first, last] = /^(\d{4})(?:[-/](\d\d|\d{4}))?$/.exec(text) ?? [];
  if (!isYear(first)) return 0;
  return !last ? Number(first) : String(Number(first) + 1).endsWith(last) ? Number(first) + 1 : 0;
}

const changesIn = (years) => years.slice(1).map((year, i) => abs(year - years[i]));

/** Whether these texts are years in order, rather than totals near 2,000 mm. */
const areYears = (texts) => most(texts, yearOf) && most(changesIn(texts.map(yearOf).filter(Boolean)), (change) => change <= 5);

/** The column that dates each row, as {at, whole}: it has whole dates, or only years. Or null. */
function findDateColumn(rows) {
  const sample = sampleOf(rows).filter(({ cells }) => cells.some((cell) => isNumber(cell) || partsOf(cell)));
  const places = sample.length ? placesOf(sample) : [], column = (at) => sample.map((row) => cellOf(row, at));
  const whole = places.find((at) => most(column(at), partsOf));
  if (whole !== undefined) return { at: whole, whole: true };
  const named = (at) => rows.slice(0, 50).some((row) => DATE_WORDS.year.test(cellOf(row, at)));
  const years = places.filter((at) => areYears(column(at)) || (named(at) && most(column(at), yearOf)));
  // A station's number can look like a year, but it does not change.
  const at = years.find(named) ?? years.find((each) => new Set(column(each).filter(yearOf)).size > 1) ?? years[0];
  return at === undefined ? null : { at, whole: false };
}

/** Find the month's and the day's columns to go with the years. Return the dates, and the columns used. */
function datesFromParts({ rows, names }, at) {
  const dates = rows.map((row) => ({ year: yearOf(cellOf(row, at)), month: 0, day: 0 })), used = [at];
  const nearest = [...names.keys()].sort((i, j) => abs(i - at) - abs(j - at));
  for (const [part, largest, least] of [["month", 12, 12], ["day", 31, 28]]) {
    // An unnamed column must be needed to tell the rows apart, and run through its whole range.
    const needed = new Set(dates.map(({ year, month }) => 100 * year + month)).size < rows.length / 2;
    const suits = (j) => !used.includes(j) && most(sampleOf(rows), (row) => partOf(cellOf(row, j)));
    const runsThrough = (j) => {
      const seen = [...new Set(rows.map((row) => cellOf(row, j)))].map(partOf).filter(Boolean);
      return seen.length >= least && count(seen, (value) => value > largest) < 3;
    };
    const found = nearest.find((j) => DATE_WORDS[part].test(names[j]) && suits(j)) ??
                  nearest.find((j) => needed && suits(j) && runsThrough(j));
    if (found === undefined) break;
    rows.forEach((row, i) => { dates[i][part] = partOf(cellOf(row, found)) || NaN; });
    used.push(found);
  }
  return { dates, used };
}

/** The date of each row, and the columns that gave them. */
function readDates(table, { at, whole }) {
  const found = whole ? { dates: datesOf(table.rows.map((row) => cellOf(row, at))), used: [at] } : datesFromParts(table, at);
  const exists = ({ year, month, day }) => year && month <= 12 && (day <= 28 || day <= daysIn(year, month));
  const wrong = found.dates.findIndex((date) => !date || !exists(date));
  if (wrong < 0) return found;
  const row = table.rows[wrong], text = found.used.map((j) => cellOf(row, j)).join(" ");
  throw new ForThePanel(`${where({ ...row, text })} is not a ${whole || found.used[1] ? "date" : "year"}. Correct it, or delete the line.`);
}
