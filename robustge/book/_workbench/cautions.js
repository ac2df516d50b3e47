// The three fits, with the refusals and warnings that robustge.fit would give.
// The rules are those of robustge/_core: sample/series.py, estimation/dry_end.py and
// result/cautions.py. Each function named about... returns "" if it has nothing to say.

const NAMES = { ml: "ML", mdpde: "MDPDE", root: "root fit" };

/** A number to so many digits, with an exponent only if it is very large or small. */
function show(value, digits = 3) {
  if (value && (value >= 1e6 || value < 1e-4)) return value.toExponential(digits - 1).replace("+", "");
  return value >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits);
}
const exactly = (value) => String(Number(value.toPrecision(6)));

/** Fit the observed amounts three ways. A fit that is refused has no model. */
function analyse(amounts, alpha) {
  const { wet, roundOff } = wetAmounts(amounts), step = readingStep(wet);
  const methods = {
    ml: { alpha: 0, root: false, limit: 0 },
    mdpde: { alpha, root: false, limit: 0 },
    root: { alpha, root: true, limit: step / 2 },
  };
  const fits = Object.entries(methods).map(([name, method]) => {
    const x = wetAbove(wet, method.limit), tooFew = aboutTooFew(wet, 0) || aboutTooFew(x, method.limit);
    const model = tooFew ? null : fit(x, method);
    const warnings = [aboutRoundOff(roundOff, amounts)];
    if (!tooFew) warnings.push(aboutLength(x), aboutTies(x));
    if (model) for (const about of [aboutSpecks, aboutVariance, aboutStep]) warnings.push(about(x, method, model));
    const heaviest = model && max(...x.map((value) => logWeight(model, method, value)));
    const dry = 1 - x.length / amounts.length;
    return {
      name, model, dry, warnings: warnings.filter(Boolean),
      refusal: model ? "" : tooFew || aboutFailure(x, method),
      isWet: (value) => value >= x[0],
      weight: (value) => exp(logWeight(model, method, value) - heaviest),
      amount: (p) => (p <= dry + 1e-12 ? 0 : quantile(model, (p - dry) / (1 - dry))),
    };
  });
  return { wet, step, fits };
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
  return longest < max(ceil(0.2 * x.length - 1e-9), 3) ? "" :
    `${longest} of ${x.length} wet values are tied at ${exactly(common)}. A continuous distribution ` +
    "fits such ties poorly. If they stand for a trace, write T or 0.";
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
    cause = "the amounts may fall off too steeply for a GE.";
  }
  return `There is no regular solution: ${cause}`;
}

const aboutVariance = (x, method, { nu }) =>
  nu > leastShape({ ...method, alpha: 2 * method.alpha }) ? "" :
    `At ν = ${show(nu)} the smallest values dominate the fit, and its variance is infinite. ` +
    "Use a smaller α, and write traces as T.";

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
         `${show(model.nu)}. ${method.root ? "If they are traces, write T." : "The root fit resists such values."}`;
}
