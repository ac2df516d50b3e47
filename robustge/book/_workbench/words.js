// What the workbench says of its results, in the words of the upload panel.

const KINDS = { 0.1: "A dry", 0.5: "An ordinary", 0.9: "A wet" };
const plural = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const showAmount = (value) => (value ? show(value) : "0");

function paragraph(text, className) {
  return Object.assign(document.createElement("p"), { textContent: text, className });
}

/** One amount of the answer, as a headline and its meaning. */
function answerInWords({ p, estimate, lower, upper }, { dryCount, total }, { noun, unit }) {
  const meanings = { 0.1: `One ${noun} in ten brings less.`, 0.5: "Half bring less, and half more.", 0.9: `One ${noun} in ten brings more.` };
  const size = estimate ? `${show(estimate)} ${unit}`.trim() : "no measurable rain";
  const meaning = estimate ? meanings[p] : `That was so in ${dryCount} of the ${total}.`;
  const interval = upper ? ` The 95% interval is ${showAmount(lower)} to ${show(upper)}.` : "";
  return [`${KINDS[p]} ${noun}: ${size}.`, meaning + interval];
}

const aboutFamily = ({ family }) => `Report these. They come from the recommended fit: the root fit of the ${family.label}, ` +
  (family === GE ? `whose shape is under ${LARGE_SHAPE} here.` : `since a GE would need a shape of ${LARGE_SHAPE} or more, and would make droughts seem too rare.`);

/** How many totals there are, and which years were left out. */
function aboutCounts({ cells, gaps, isSummed, unit }, { wet, step }) {
  const years = gaps.map(({ year }) => year).filter(Boolean), listed = years.slice(0, 6).join(", ") + (years[6] ? ", …" : "");
  return `${plural(cells.length, "total")}${cells.length > wet.length ? `, of which ${cells.length - wet.length} had no rain` : ""}` +
    (step ? `, read to a step of ${`${Number(step.toPrecision(4))} ${unit}`.trim()}. ` : ". ") +
    (gaps.length ? `Left out as ${isSummed ? "incomplete" : "missing"}: ${gaps.length}${listed && ` (${listed})`}. ` : "") +
    (unit ? "" : "The text states no unit, so the answer is in that of its numbers.");
}

/** The data and the calls that make the same fits in Python. One that it would refuse is a comment. */
function pythonFor(cells, isDragged, alpha, answer, fits) {
  const calls = { ml: 'method="ml"', mdpde: `alpha=${alpha}`, root: `method="root", alpha=${alpha}` };
  const line = (works, code) => `${works ? "" : "# no fit: "}${code}`;
  return [
    `${isDragged ? "# with the dots that you moved\n" : ""}x = [${cells.map(({ value }) => value).join(", ")}]\n`,
    [line(answer.model, 'fit = rg.fit(x, method="root", family="auto")'),
     line(answer.model, `print(fit.uncertainty().quantiles([${PROBABILITIES.join(", ")}]))`),
     ...fits.map(({ name, model }) => line(model, `${name} = rg.fit(x, ${calls[name]})`))].join("\n"),
  ];
}

/** Each refusal and warning once, headed by the fits that it concerns unless that is all three. */
function remarksOn(fits, said) {
  const about = ({ refusal, warnings }) => [refusal, ...warnings];
  return [...new Set(fits.flatMap(about))].filter(Boolean).map((text) => {
    const concerned = fits.filter((each) => about(each).includes(text)).map(({ name }) => name);
    const head = concerned.length < 3 ? `${concerned.map((name) => NAMES[name]).join(" and ")}: ` : "";
    const kind = fits.some(({ refusal }) => refusal === text) ? "refusal" : "warning";
    const message = paragraph(head.charAt(0).toUpperCase() + head.slice(1) + text, `message ${kind}`);
    message.dataset.fits = concerned.join(" ");
    message.hidden = said.includes(text);
    return message;
  });
}
