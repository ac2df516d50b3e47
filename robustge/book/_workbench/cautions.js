// A fit, with the refusals and warnings that robustge.fit would give.
// The rules are those of robustge/_core: sample/doubts.py, estimation/dry_end.py and
// result/cautions.py. Each function named about... returns "" if it has nothing to say.

const NAMES = { ml: "ML", mdpde: "MDPDE", root: "root fit" };

/** A number to so many digits, with an exponent only if it is very large or small. */
function show(value, digits = 3) {
  if (value && (value >= 1e6 || value < 1e-4)) return value.toExponential(digits - 1).replace("+", "");
  return value >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits);
}
const exactly = (value) => String(Number(value.toPrecision(6)));

/** Observed amounts in their given order, with the wet ones sorted and the step to which they were read. */
function sampleFrom(amounts) {
  const { wet, roundOff } = wetAmounts(amounts);
  return { amounts, wet, roundOff, step: readingStep(wet), fitted: new Map() };
}

/** Fit a sample by one method, unless that was done. A fit that is refused has no model. */
function checkedFit({ amounts, wet, roundOff, fitted }, method) {
  const key = [method.family.name, method.alpha, method.root].join();
  if (fitted.has(key)) return fitted.get(key);
  const x = wetAbove(wet, method.limit), tooFew = aboutTooFew(wet, 0) || aboutTooFew(x, method.limit);
  const model = tooFew ? null : fit(x, method), total = amounts.length, dryCount = total - x.length;
  const warnings = [aboutRoundOff(roundOff, amounts)];
  if (!tooFew) warnings.push(aboutLength(x), aboutOverlap(amounts.filter((value) => value >= x[0])), aboutTies(x));
  if (model) for (const about of [aboutSpecks, aboutVariance, aboutStep, aboutZeros]) warnings.push(about(x, method, model, dryCount));
  const heaviest = model && max(...x.map((value) => logWeight(model, method, value)));
  fitted.set(key, {
    x, method, model, total, dryCount, dry: dryCount / total, warnings: warnings.filter(Boolean),
    refusal: model ? "" : tooFew || aboutFailure(x, method),
    isWet: (value) => value >= x[0],
    weight: (value) => exp(logWeight(model, method, value) - heaviest),
  });
  return fitted.get(key);
}

function threeFits(sample, alpha) {
  const methods = {
    ml: { alpha: 0, root: false, limit: 0 },
    mdpde: { alpha, root: false, limit: 0 },
    root: { alpha, root: true, limit: sample.step / 2 },
  };
  return Object.entries(methods).map(([name, method]) => ({ name, ...checkedFit(sample, { ...method, family: GE }) }));
}

function aboutTooFew(x, limit) {
  const distinct = new Set(x).size;
  return x.length >= 5 && distinct >= 3 ? "" :
    `A fit needs at least 5 wet values${limit ? ` above ${exactly(limit)}` : ""}, of which at least 3 ` +
    `are distinct; there are ${x.length} wet, ${distinct} distinct.`;
}

const aboutRoundOff = (roundOff, amounts) =>
  roundOff.length <= count(amounts, (value) => value > roundOff.at(-1)) ? "" :
    `${roundOff.length} positive values, up to ${show(roundOff.at(-1))}, were taken for round-off ` +
    "and treated as dry. If they are the real readings, remove the huge values.";

const aboutLength = (x) =>
  x.length >= 20 ? "" : `Only ${x.length} wet values: with fewer than 20, the estimates are rough.`;

function aboutTies(x) {
  let run = 0, longest = 0, common;
  x.forEach((value, i) => {
    run = value === x[i - 1] ? run + 1 : 1;
    if (run > longest) [longest, common] = [run, value];
  });
  if (longest < max(ceil(0.2 * x.length - 1e-9), 3)) return "";
  const step = readingStep(x), isTrace = common <= max(x[0], 3 * step) && common < x.at(-1);
  return `${longest} of ${x.length} wet values are tied at ${exactly(common)}. A continuous distribution fits such ties poorly. ` +
    (isTrace ? `If they stand for a trace, ${dryBelow(common + step / 2)}` : "If they stand for a gap, write M.");
}

/** Writing small amounts as 0 would bias the fit, so the remedy is Python's. */
const dryBelow = (limit) => `add dry_below=${exactly(limit)} to rg.fit in the lines of Python below.`;

/** Say if each value, in the order given, is nearly the one before it. */
function aboutOverlap(x) {
  const n = x.length, mean = sum(x) / n, changes = x.slice(1).map((value, i) => value - x[i]);
  if (n < 48 || 0.6 * sum(x.map((value) => abs(value - mean))) < sum(changes.map(abs))) return "";
  const ranks = [];
  [...x.keys()].sort((i, j) => x[i] - x[j]).forEach((i, rank) => { ranks[i] = rank; });
  const [later, earlier] = [ranks.slice(1), ranks.slice(0, -1)].map((part) => {
    const middle = sum(part) / part.length;
    return part.map((rank) => rank - middle);
  });
  const dot = (u, v) => sum(u.map((value, i) => value * v[i]));
  const memory = dot(later, earlier) / sqrt(dot(later, later) * dot(earlier, earlier));
  const turns = min(count(changes, (change) => change < 0), count(changes, (change) => change > 0));
  return memory < 0.8 || turns < 0.25 * (n - 1) ? "" :
    "Each value is nearly the one before it, as in sums that overlap, so they are not independent totals. " +
    "Paste the dated amounts from which they were made.";
}

/** The amount under which readings seem to have been written as 0, or else 0. */
function hiddenThreshold(x, method, dryCount) {
  if (dryCount < 3 || x[4] >= 2.01 * x[0] || x[0] <= 2.5 * method.limit) return 0;
  const step = readingStep(x), start = max(step / 2, method.limit), edge = (1 - 1e-6) * x[0] - step / 2;
  const refit = edge - start > step / 2 && fit(x, { ...method, limit: edge });
  return refit && x.length * (above(refit, start) / above(refit, edge) - 1) > 4 ? Number(edge.toPrecision(4)) : 0;
}

/** Say if the dry periods look like gaps, or like readings under a threshold. */
function aboutZeros(x, method, model, dryCount) {
  if (!dryCount) return "";
  const n = x.length, smallest = x[0], { limit } = method, edge = hiddenThreshold(x, method, dryCount);
  const counted = `${dryCount} value${dryCount === 1 ? " is" : "s are"} dry`;
  const remedy = `If they are gaps, write M in their place.${edge ? ` If they are small readings, ${dryBelow(edge)}` : ""}`;
  const isClear = n >= 12 && smallest > x[n >> 1] * (0.15 + 0.15 / dryCount) && smallest > 10 * limit;
  if (isClear && n * (1 - above(model, smallest / 8) / above(model, limit)) < 0.01) {
    return `${counted}, but no other is under ${exactly(smallest)}, so the zeros look like gaps. They lower the dry amount, perhaps to 0. ${remedy}`;
  }
  return !edge ? "" : `${counted}, and the wet values begin abruptly at ${exactly(smallest)}. ` +
    `Smaller readings seem to have been written as 0, which biases the fit. ${remedy}`;
}

function aboutFailure(x, { alpha, root, limit }) {
  const [low, middle, high] = [0.1, 0.5, 0.9].map((p) => x[round(p * (x.length - 1))]);
  const advice = alpha ? " Try a smaller α." : "";
  let cause = `the likely cause is a tight cluster, on which the fit collapses to a spike.${advice}`;
  if ((high > low && high - low < 0.02 * middle) || x.at(-1) - x[0] < 0.02 * middle) {
    cause = `the values vary too little around ${exactly(middle)}. If they share a baseline, subtract it.`;
  } else if (aboutTies(x)) {
    cause = `the fit collapses to a spike on the tied values.${advice}`;
  } else if (alpha && low < 1e-3 * middle) {
    cause = `values as small as ${show(x[0])} call for a small shape, but the method needs ` +
            `ν > α / ${root ? "(2 + 2α)" : "(1 + α)"}.${advice}`;
  } else if (x.at(-1) > 1e6 * middle) {
    cause = `the largest value, ${show(x.at(-1))}, dwarfs the rest. If it stands for a gap, write M.`;
  } else if (limit) {
    cause = "the amounts may fall off too steeply for this family.";
  }
  return `There is no regular solution: ${cause}`;
}

const aboutVariance = (x, method, { nu }) =>
  nu > leastShape({ ...method, alpha: 2 * method.alpha }) ? "" :
    `At ν = ${show(nu)} the smallest values dominate the fit, and its variance is infinite. ` +
    "Use a smaller α, or make the traces dry with dry_below= in Python.";

function aboutStep(x, { limit }, model) {
  const step = limit && readingStep(x), whole = { ...model, limit: 0 };
  return step <= 0.25 * (quantile(whole, 0.75) - quantile(whole, 0.25)) ? "" :
    `The readings' step of ${exactly(step)} is too coarse for amounts this small, so the shape ` +
    "is biased. Use finer readings, or totals over a longer period.";
}

/** The chance of k or more successes in n trials. */
function atLeast(k, n, p) {
  if (p >= 1) return 1;
  let logTerm = n * log1p(-p), chance = 0;
  for (let i = 1; i <= n; i++) {
    logTerm += log(((n + 1 - i) / i) * (p / (1 - p)));
    if (i >= k) chance += exp(logTerm);
  }
  return chance;
}

/** Count the smallest values that are oddly small, or else under half the gauge's step. */
function suspects(x) {
  const n = x.length, low = x[n >> 2], middle = x[n >> 1];
  const near = x.slice(0, floor(n / 3)).filter((value) => value < 0.02 * middle);
  if (near.some((value, i) => x[i + 1] > 8 * value)) {
    const gaps = ascending(x.slice(1).map((value, i) => value - x[i]));
    const half = gaps.some((gap, i) => gap <= 1.0001 * gaps[i - 1]) ? readingStep(x) / 2 : 0;
    const k = count(near, (value) => value < half);
    if (k) return { k, offGrid: true };
  }
  const chances = near.map((value, i) => atLeast(i + 1, n, 0.25 * (value / low) ** (0.85 / log(middle / low))));
  const least = min(...chances);
  return { k: least < 0.02 ? chances.indexOf(least) + 1 : 0, offGrid: false };
}

/** Refit without the suspects, and name them if that moves the fit. */
function aboutSpecks(x, method, model) {
  if (method.root && model.nu >= 0.7) return ""; // it gives way only as nu comes down to 1/2
  const { k, offGrid } = suspects(x), n = x.length, limit = x[k - 1];
  const refit = k && fit(wetAbove(x, limit), { ...method, limit });
  if (!refit) return "";
  const [before, after] = [refit, model].map((m) => quantile({ ...m, limit: 0 }, 0.99));
  const moved = abs(log(refit.nu / model.nu)) > log(1.25) || abs(log(before / after)) > log(1.15);
  const rare = exp((refit.nu * logBase(refit.lam * limit)) / (1 + 6 / sqrt(n)));
  if (!moved || !(offGrid || atLeast(k, n, rare) < 0.08 * refit.nu ** 2)) return "";
  const listed = x.slice(0, min(k, 5)).map(exactly).join(", ") + (k > 5 ? ", …" : "");
  return `${k} value${k > 1 ? "s" : ""} near zero (${listed}) moved this fit: ν from ${show(refit.nu)} to ` +
         `${show(model.nu)}. ${method.root ? `If they are traces, ${dryBelow(limit)}` : "The root fit resists such values."}`;
}
