// From rows to a table: {rows, names, titles, skipped, dateColumn}. Its rows are the record's
// own, and each column has a name, which is "" if the text gives none.

const SUMMARY = /\b(totals?|sum|summe|mean|average|avg|median|max|maximum|min|minimum|std|sd|count|normals?)\b/i;
const RAIN = /(?<!\p{L})(rain(fall)?|prcp|ppt|prec|rr|pluie|lluvia|chuva|pioggia|neerslag)(?!\p{L})|precip|niederschlag/iu;

const isLabel = (text) => !isAmount(text) && !/^[-+.,]?\d/.test(text);
const isSummary = ({ cells }) => cells[0].search(SUMMARY) === 0;
const isIdentifiers = ({ cells }) => cells.length > 1 && cells.every((cell) => /^\d{5,}$/.test(cell));

/** Whether an undated row holds amounts. What starts with a digit is a mistyped one, unless it speaks of rain. */
const hasAmounts = (row) => !row.isComment && !isSummary(row) && !isIdentifiers(row) && (
  row.cells.every(isAmount) || (row.cells.length > 1 && most(row.cells, isAmount) && row.cells.some(isNumber)) ||
  (/^"?[-+.,]?\d/.test(row.text) && !RAIN.test(row.text)));

/** Stand a row of amounts on end, or rows of them that have the years across the top. */
function upright(rows) {
  const first = rows.findIndex(hasAmounts), lying = rows.slice(first, rows.findLastIndex(hasAmounts) + 1);
  const width = lying[0]?.cells.length, isHeaded = rows[first - 1]?.cells.length === width;
  const isRow = lying.length === 1 ? !isHeaded : width > 2 && lying[0].cells.slice(1, 4).every(yearOf) && areYears(lying[0].cells.slice(1));
  if (!isRow || width < 3) return rows;
  const columns = lying[0].cells.map((_, at) => {
    const cells = lying.map((row) => cellOf(row, at));
    return { text: cells.join(" "), raw: cells.join(" "), line: lying.at(-1).line, cells };
  });
  return [...rows.slice(0, first), ...columns.slice(0, columns.findLastIndex(({ text }) => text.trim()) + 1)];
}

/** Part the rows into those above the record, its own, and totals and footnotes. */
function partRows(rows, dateColumn) {
  const dateText = (row) => cellOf(row, dateColumn.at);
  const isData = !dateColumn ? hasAmounts : (row) =>
    !row.isComment && (yearOf(dateText(row)) || partsOf(dateText(row))) && row.cells.some((cell, at) => at !== dateColumn.at && isAmount(cell));
  // A mistyped date must not pass for a title or a footnote.
  const isMistyped = (row) => dateColumn && /^\d/.test(dateText(row)) && !row.isComment && !SUMMARY.test(row.text) &&
    !/^\d{4}-\d{4}$/.test(dateText(row)) && most(row.cells, (cell) => !isLabel(cell));
  const inRecord = (row) => isData(row) || isMistyped(row);
  let first = rows.findIndex(inRecord);
  if (first < 0) {
    const row = sampleOf(rows).findLast(({ text }) => /\d/.test(text)) ?? rows[0];
    throw new ForThePanel(`${where(row)} was not understood as an amount, or as a date with its amount.`);
  }
  // A lone word under the column's name is a bad value, unless it is a unit.
  const under = !dateColumn && first > 1 && RAIN.test(rows[first - 2].text) && rows[first - 1].text;
  if (under && /^\p{L}+$/u.test(under) && !RAIN.test(under) && !UNIT.test(under)) first--;
  const head = rows.slice(0, first), repeated = new Set(head.map(({ text }) => text)), last = rows.findLastIndex(inRecord);
  const isAside = (row, i) => {
    if (row.isComment || repeated.has(row.text)) return true;
    if (dateColumn) return !/^\d/.test(dateText(row)) ? !partsOf(dateText(row)) : i > last;
    return isSummary(row) || (i > last && /\p{L}.* |\s\p{L}/u.test(row.text));
  };
  const body = [], skipped = [];
  for (let i = first; i < rows.length; i++) (isAside(rows[i], i) ? skipped : body).push(rows[i]);
  return { head, body, skipped };
}

/** Name the columns from the last lines above them that have as many cells. The others are titles. */
function headerOf(head, width, delimiter) {
  // The months may be named although the years are not.
  const padded = (cells) => (cells.length === width - 1 && count(cells, monthNamed) > 2 ? ["", ...cells] : cells);
  const namesIn = (row) => (delimiter === " " ? [row.raw.trim().split(/\s{2,}/), row.cells] : [row.cells]).map(padded)
    .find((cells) => cells.length === width || (cells.length > width && !cells.slice(width).some(Boolean)));
  const isHeader = (row) => namesIn(row) && (width === 1 || count(namesIn(row), Boolean) >= min(width - 1, 2));
  const worded = head.filter(({ text }) => /[\p{L}\d]/u.test(text)), last = worded.findLast(isHeader);
  const above = worded[worded.indexOf(last) - 1];
  // A line of units leaves the names to the line above it.
  const lines = [above && isHeader(above) && namesIn(last).some((cell) => UNIT_ALONE.test(cell)) && above, last].filter(Boolean);
  const names = Array.from({ length: width }, (_, at) => {
    const [name = "", unit = ""] = lines.map((row) => namesIn(row)[at]);
    return UNIT_ALONE.test(unit) ? `${name} ${unit}`.trim() : name;
  });
  return { names, header: lines[0], titles: worded.filter((row) => !lines.includes(row)) };
}

function tableOf(text) {
  const { rows: all, delimiter } = gridOf(text);
  if (!all.length) throw new Unreadable("Paste or type at least five amounts, or open a file.");
  const standing = all.length > 50 ? all : upright(all), uncommented = standing.filter(({ isComment }) => !isComment);
  const dateColumn = uncommented.length && placesOf(sampleOf(uncommented)).length > 1 ? findDateColumn(uncommented) : null;
  const { head, body, skipped } = partRows(standing, dateColumn), width = placesOf(sampleOf(body)).length;
  const full = body.find(({ cells }) => cells.length === width), rows = [];
  for (const row of body) {
    if (row.cells.length > width && row.cells.slice(width).some(isNumber)) {
      throw new ForThePanel(`Line ${row.line} has more entries than the others: ${quoted(row.text)}.`);
    }
    const placed = delimiter === " " && row.cells.length < width ? alignedWith(row, full) : row;
    (placed ? rows : skipped).push(placed ?? row);
  }
  return { rows, skipped, dateColumn, ...headerOf(head, width, delimiter) };
}
