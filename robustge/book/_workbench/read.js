// From a table to the records of its gauges. Three shapes are read: a column of totals, with
// or without years; years down and months across; and dates beside amounts. Anything else
// is for the upload panel.
//
// A gauge is {label, name, cells()}. A record is {cells, step, unit, notes, caution}, and its
// step is "day", "month", "year", or "" if it has no dates.

const MOST_UNDATED = 5000;
/** Few gauges have been read for so many years, and ten years of months are as many. */
const LONG = 120;
const NOT_RAIN = /temp(er|s?\b)|\bt_?(max|min|avg|mean)\b|\bsnow(fall)?\b|humid|pressure|\bevap|\bwind\b|discharge|°\s*[cf]\b/i;
const ABOUT_RAIN = /days|flag|attrib|quality|code|count|max|anom|%/i;
const STATION = /station|gauge|\bsite|name|\bstn|\bid\b|location/i;
const RATE = /(mm|cm|in|inch|inches) ?(\/|per ) ?(day|d|h|hr|hour|s)\b|mm ?d(ay)?-1|kg ?m-2 ?s-1/i;
const ADD_DATES = "Paste the dates beside the amounts, and choose a month, a season or the year.";

const keyOf = ({ year, month, day }) => 10000 * year + 100 * month + day;

/** The columns of January to December, as a Map from a month to its place; empty if there are none. */
function monthColumns({ names, rows, titles }, free) {
  // A name such as Jun-Sep is a season's.
  const monthsIn = (at) => names[at].split(/\P{L}+/u).map(monthNamed).filter(Boolean);
  const named = free.filter((at) => monthsIn(at).length === 1), months = named.flatMap(monthsIn);
  if (months.length >= 3 && months.slice(1).every((month, i) => month === (months[i] % 12) + 1)) {
    if (months.at(-1) < months[0]) throw new ForThePanel("The rows of this table run across New Year.");
    return new Map(months.map((month, i) => [month, named[i]]));
  }
  if (new Set(months).size === 12) throw new ForThePanel("The months of this table are out of order, or come more than once.");
  const twelve = free.slice(0, 12), heads = twelve.map((at) => names[at].replace(/^(m|month|prcp|rain)?[ _]?0*(?=\d+$)/i, "")).join(" ");
  const numbered = heads === "1 2 3 4 5 6 7 8 9 10 11 12";
  // Without names they start in January, unless a header that did not fit starts elsewhere.
  const firstNamed = titles.map(({ cells }) => cells.map(monthNamed).filter(Boolean)).find((each) => each.length > 2)?.[0] ?? 1;
  const isBare = !heads.trim() && firstNamed === 1 && [12, 13].includes(free.length) && most(rows, (row) => isYear(cellOf(row, twelve[0] - 1)));
  const found = free.length < 20 && (numbered || isBare || /^J F M A M J J A S O N D$/i.test(heads));
  return new Map(found ? twelve.map((at, i) => [i + 1, at]) : []);
}

/** The rows' positions for each station, as a Map from its name. With one station, that is "". */
function stationsOf({ rows, names }, dates, free) {
  const repeats = rows.length - new Set(dates.map(keyOf)).size;
  const places = free.filter((at) => STATION.test(names[at]) ||
    (2 * repeats > rows.length / 2 && most(sampleOf(rows), (row) => /^\p{L}{2}/u.test(cellOf(row, at)) && isLabel(cellOf(row, at)))));
  for (const at of places.sort((i, j) => /name/i.test(names[j]) - /name/i.test(names[i]))) {
    const stations = new Map();
    rows.forEach((row, i) => (stations.get(cellOf(row, at)) ?? stations.set(cellOf(row, at), []).get(cellOf(row, at))).push(i));
    // A column of amounts may be headed "Station 1". A column of stations keeps each value for many rows.
    const isKey = repeats ? 5 * stations.size <= rows.length && [...stations.values()].every((own) =>
      new Set(own.map((i) => keyOf(dates[i]))).size > 0.9 * own.length) : [...stations.keys()].every(isLabel);
    if (stations.size > 1 && isKey) return { stations, at };
  }
  return { stations: new Map([["", [...rows.keys()]]]) };
}

/** The places of the columns that could hold amounts. */
function amountColumns({ rows, names }, free) {
  const sample = sampleOf(rows), column = (at) => sample.map((row) => cellOf(row, at));
  const numeric = free.filter((at) => most(column(at), isAmount) && column(at).some(isNumber) && !isDateWord(names[at]) &&
    !most(column(at), partsOf) && !(free.length > 1 && isCounter(rows.map((row) => cellOf(row, at)))));
  // A constant column is a station's number or place, unless it is called rain or stands alone.
  const varied = numeric.filter((at) => new Set(column(at)).size > 1 || RAIN.test(names[at]));
  return varied.length ? varied : numeric;
}

function datedGauges(table) {
  const { rows, names, header } = table, { dates, used } = readDates(table, table.dateColumn);
  const others = [...names.keys()].filter((at) => !used.includes(at));
  const { stations, at: stationAt } = stationsOf(table, dates, others), free = others.filter((at) => at !== stationAt);
  const months = dates[0].month ? new Map() : monthColumns(table, free.filter((at) => at > used[0]));
  const cellAt = (i, at, month = dates[i].month) =>
    ({ text: cellOf(rows[i], at), line: rows[i].line, year: dates[i].year, month, day: dates[i].day });
  if (months.size) {
    const note = header ? "" : "The twelve columns after the year were taken as January to December.";
    return [...stations].map(([label, own]) =>
      ({ label, name: "", note, cells: () => own.flatMap((i) => [...months].map(([month, at]) => cellAt(i, at, month))) }));
  }
  const columns = amountColumns(table, free), numbered = count(columns, (at) => /^(\D{0,6}\d\d?)?$/.test(names[at]));
  if (numbered >= 12) throw new ForThePanel("This table seems to have days or hours across the page.");
  if (!header && free.length > 1 && table.titles.some(({ cells }) => cells.some(isDateWord))) {
    throw new ForThePanel(`${where(rows[0])} does not have the same number of entries as the header.`);
  }
  return [...stations].flatMap(([station, own]) => columns.map((at) => ({
    label: [station, (columns.length > 1 || !station) && (names[at] || `Column ${at + 1}`)].filter(Boolean).join(": "),
    name: names[at], cells: () => own.map((i) => cellAt(i, at)),
  })));
}

function undatedGauges(table) {
  const { rows, names } = table, places = [...names.keys()];
  const columns = places.length > 1 ? amountColumns(table, places) : places;
  // Beside a date that was not understood, the amounts are those of days or months.
  const isWords = (at) => !columns.includes(at) && most(rows, (row) => !isAmount(cellOf(row, at)));
  const marches = (at) => {
    const steps = changesIn(rows.map((row) => cellOf(row, at))).map((step) => step.toFixed(6));
    return !names[at] && columns.includes(at) && rows.length > 4 && steps[0] > 0 && most(steps, (step) => step === steps[0]);
  };
  const isUnread = (at) => isDateWord(names[at]) || isWords(at) || marches(at);
  const isCalendar = count(names, monthNamed) > 2 || count(rows[0].cells, yearOf) > 2 || (!table.header && places.length > 3);
  if (places.length > 1 && (places.some(isUnread) || isCalendar)) {
    throw new ForThePanel(`No year or date was recognised in ${where(rows[0])}.`);
  }
  return columns.map((at) => ({
    label: names[at] || `Column ${at + 1}`, name: names[at],
    cells: () => rows.map((row) => ({ text: cellOf(row, at), line: row.line })),
  }));
}

/** Read a text as far as its gauges, and propose one if there is no doubt. It throws Unreadable. */
function readText(text) {
  if (text.length > MOST_CHARACTERS) throw new ForThePanel("That is too much text for this page.");
  const table = tableOf(text), gauges = table.dateColumn ? datedGauges(table) : undatedGauges(table);
  if (!gauges.length) throw new ForThePanel(`No column of amounts was found in ${where(table.rows[0])}.`);
  const rain = gauges.filter(({ name }) => RAIN.test(name) && !ABOUT_RAIN.test(name));
  // Beside a column called rain, one that is called temperature is not worth offering.
  const offered = rain.length ? gauges.filter((gauge) => rain.includes(gauge) || !NOT_RAIN.test(gauge.name)) : gauges;
  return { table, gauges: offered, proposed: offered.length === 1 ? offered[0] : rain.length === 1 ? rain[0] : null };
}

/** A date that is listed again counts once, and must have the same amount. */
function oncePerDate(cells, skipped) {
  const seen = new Map();
  for (const cell of cells) {
    const earlier = seen.get(keyOf(cell));
    if (!earlier) seen.set(keyOf(cell), cell);
    else if (Object.is(earlier.value, cell.value)) skipped.push(cell);
    else {
      const date = [cell.day, MONTHS[cell.month - 1], cell.year].filter(Boolean).join(" ");
      throw new ForThePanel(`${date} on line ${cell.line} has another amount on line ${earlier.line}. ` +
                            "The workbench takes one amount for each day, month or year.");
    }
  }
  return [...seen.values()].sort((p, q) => keyOf(p) - keyOf(q));
}

/** What each amount covers: a month's total is often dated to one of its days, and a year's to one month. */
function stepOf(cells, { dateColumn }) {
  const isOneIn = (key) => new Set(cells.map(key)).size === cells.length;
  if (!cells[0].month || (dateColumn.whole && isOneIn(({ year }) => year))) return "year";
  return isOneIn(({ year, month }) => 100 * year + month) ? "month" : "day";
}

/** Refuse undated numbers that cannot be one total a year, and return a caution if they may not be. */
function cautionForUndated(cells, words) {
  const values = cells.map(({ value }) => value), n = cells.length;
  if (n > 4 && cells.every(({ text }, i) => isYear(text) && abs(text - cells[0].text) === i)) {
    throw new Unreadable(`From ${where(cells[0])} on, these are years. Put each year's amount beside it.`);
  }
  const year = n <= 16 && cells.slice(0, 3).find(({ text }) => isYear(text) && most(values, (value) => !(5 * value > text)));
  if (year) {
    throw new Unreadable(`${where(year)} looks like a year, followed by its months. Paste the whole table, with ` +
                         `all its years, and choose a month. If it is an amount, write ${year.text}.0.`);
  }
  const doubt = "A fit needs one total a year: days or months in a row are neither independent nor alike.";
  if (n > MOST_UNDATED) throw new ForThePanel(`${n.toLocaleString("en")} amounts with no dates must be days or months. ${doubt} ${ADD_DATES}`);
  const isFine = n >= LONG || (n >= 60 && most(values, (value) => value === 0)) || /\b(daily|monthly)\b/i.test(words);
  return isFine ? `These ${n.toLocaleString("en")} amounts have no dates, and may be days or months. If so, this is not the answer. ${doubt} ${ADD_DATES}` : "";
}

/** Refuse dated amounts whose sum is not the period's rain. */
function requireAddable(cells, step, words) {
  const [rate, , , time] = RATE.exec(words) ?? [];
  if (rate && !(step === "day" && /^d/i.test(time ?? rate.slice(2).trim()))) {
    throw new ForThePanel(`${quoted(rate)} says that these are rates, not amounts.`);
  }
  const changes = cells.slice(1).map(({ value }, i) => value - cells[i].value);
  if (step !== "year" && count(changes, (change) => change > 0) > 4 * count(changes, (change) => change < 0) + 20) {
    throw new Unreadable("These amounts hardly ever fall, so they look like a running sum. Paste the amount of each day or month.");
  }
}

/** Return a caution if days or months add up to more than the wettest place on Earth gets. */
function cautionForSize(cells, step, unit) {
  const values = cells.map(({ value }) => value).filter((value) => value >= 0).sort((p, q) => p - q);
  // The largest few are left out, so that one slipped decimal does not count.
  const usual = values.slice(0, ceil(0.99 * values.length));
  const year = ((step === "day" ? 365 : 12) * sum(usual)) / usual.length;
  return !(year * ({ cm: 10, inches: 25.4 }[unit] ?? 1) > 15000) ? "" :
    `These amounts add up to over ${show(year, 2)} ${unit || "mm, if that is their unit,"} a year, more than any gauge ` +
    "receives. Check the column and its unit. If the numbers are tenths, say so above them, as in “rain (0.1 mm)”.";
}

/** Read one gauge's amounts. It throws Unreadable. */
function readGauge({ table, gauges }, { name, note, cells: listed }) {
  const titles = table.titles.map(({ text }) => text), words = [name, ...titles].join("\n");
  // A column that the reader chose is not questioned.
  const said = [...table.titles, { ...table.header, text: gauges.length > 1 && !RAIN.test(name) ? "" : name }]
    .findLast(({ text }) => RAIN.test(text) || NOT_RAIN.test(text));
  if (said && !RAIN.test(said.text)) {
    throw new Unreadable(`${where(said)} suggests that these amounts are not rainfall. If they are, delete those words.`);
  }
  const notes = note ? [note] : [], skipped = table.skipped.filter(({ isComment }) => !isComment);
  const unread = table.names.length > 1 || RAIN.test(name) || UNIT.test(name) || !name ? [] : [table.header];
  if (unread.length) notes.push(`Taken as a header: ${some(unread)}.`);
  let cells = listed(), step = "", caution = "";
  readValues(cells, notes);
  const { unit, per } = unitOf(cells, name, titles);
  if (table.dateColumn) {
    cells = oncePerDate(cells, skipped);
    step = stepOf(cells, table);
    requireAddable(cells, step, UNIT.test(name) ? name : words);
  } else {
    caution = cautionForUndated(cells, words);
    const comma = table.names.length === 1 && !cells.some(({ text }) => /^\d+,(\d$|0)|\.\d/.test(text)) && cells.find(({ text }) => /^\d+,\d\d$/.test(text));
    if (comma) notes.push(`${where(comma)} was read as ${comma.value}. If the comma parts two gauges, put their names above them, as in A,B.`);
  }
  if (skipped.length) notes.push(`Skipped: ${some(skipped)}.`);
  if (per > 1) notes.push(`The numbers were divided by ${per}, as the header says.`);
  for (const cell of cells) cell.value /= per;
  if (step === "day" || step === "month") caution = cautionForSize(cells, step, unit);
  return { cells, step, unit, notes, caution };
}
