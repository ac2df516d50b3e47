// One total a year from a record of days or months, as robustge.totals makes them.
// A period is {name, noun, first, length}, in months.

function periodOf(first, length) {
  const ends = [MONTHS[first - 1], MONTHS[(first + length - 2) % 12]];
  if (length === 12) return { name: "Whole year", noun: "year", first, length };
  return length === 1 ? { name: ends[0], noun: ends[0], first, length } : { name: ends.join(" to "), noun: "season", first, length };
}

/** The year, each month, each run of three months, the Asian monsoon and the usual half-years. */
const PERIODS = [
  periodOf(1, 12), ...[1, 3].flatMap((length) => MONTHS.map((_, i) => periodOf(i + 1, length))),
  periodOf(6, 4), ...[4, 5, 10, 11].map((first) => periodOf(first, 6)),
];

/** The total of each month that is listed, by 12 year + month - 1. It is NaN if any part is missing. */
function monthsOf({ cells, step }) {
  const months = new Map();
  for (const { year, month, value } of cells) {
    const key = 12 * year + month - 1;
    if (!months.has(key)) months.set(key, { total: 0, unlisted: step === "day" ? daysIn(year, month) : 1 });
    months.get(key).total += value;
    months.get(key).unlisted--;
  }
  return new Map([...months].map(([key, { total, unlisted }]) => [key, unlisted ? NaN : total]));
}

/** A cell for each year from the first listed to the last. A period across New Year belongs to the year in which it ends. */
function totalsOf(months, { first, length }) {
  const keys = [...months.keys()], cells = [];
  for (let year = floor(keys[0] / 12) - 1; 12 * year <= keys.at(-1); year++) {
    const parts = Array.from({ length }, (_, i) => months.get(12 * year + first - 1 + i));
    // Twelve digits drop the noise of the sum, so that equal totals are equal.
    cells.push({ year: first + length > 13 ? year + 1 : year, value: Number(sum(parts).toPrecision(12)),
                 isListed: parts.some((part) => part !== undefined) });
  }
  return cells.slice(cells.findIndex(({ isListed }) => isListed), cells.findLastIndex(({ isListed }) => isListed) + 1);
}

/** The whole year, unless it is hardly ever complete and another period is, as in a table of the monsoon. */
function usualPeriod(months) {
  const complete = (period) => count(totalsOf(months, period), ({ value }) => value >= 0);
  const longestFirst = PERIODS.toSorted((p, q) => q.length - p.length);
  return longestFirst.find((period) => complete(period) >= 5) ?? PERIODS[0];
}

/** Refuse a record with too few complete periods, and say what to do about it. */
function requireComplete({ cells, step }, totals, { noun }) {
  const complete = count(totals, ({ value }) => value >= 0);
  if (complete >= 5) return;
  const found = `A fit needs at least 5 years in which the ${noun === "year" ? "record" : noun} is complete, and there ${complete === 1 ? "is" : "are"} ${complete}.`;
  if (totals.length < 5) throw new Unreadable(`${found} Paste a longer record.`);
  if (step === "day" && !cells.some(({ value }) => value === 0)) {
    throw new ForThePanel(`${found} No day is dry, and a day that is blank or not listed counts as missing. If those days were dry, list them with a 0.`);
  }
  throw new ForThePanel(`${found} A ${step} that is blank or not listed counts as missing. Choose a shorter period, or let the panel allow for gaps.`);
}
