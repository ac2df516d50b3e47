// Which amounts are wet, and the step to which the gauge was read.
// The rules, and the reasons for their constants, are in robustge/_core/sample.

const ascending = (values) => [...values].sort((p, q) => p - q);
const count = (values, test) => values.filter(test).length;

/** The values above a limit, whichever way a change of unit rounded the two. */
const wetAbove = (x, limit) => x.filter((value) => value > limit * (1 + 1e-7));

/** Sort the positive amounts into wet ones and the round-off around zero. */
function wetAmounts(amounts) {
  const positive = ascending(amounts.filter((value) => value > 0)), sizes = [...new Set(positive)];
  const typical = sizes.at(-min(5, (sizes.length + 3) >> 2));
  // A sample with a tiny shape really has tiny values, but it has the ones in between too.
  const real = count(sizes, (size) => size > 1e-11 * typical && size < 1e-4 * typical) > 1;
  const wet = positive.filter((value) => real || value > 1e-11 * typical);
  return { wet, roundOff: positive.slice(0, positive.length - wet.length) };
}

/** The largest amount of which nearly all the sorted values are whole multiples, or 0. */
function readingStep(x) {
  let step = largestStep(x, guessSteps(x, [1]));
  if (!step) {
    const sparse = guessSteps(x, [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
    const decimal = [0, 1, 2].map((i) => 10 ** (floor(log10(sparse[0])) - i));
    const repeated = x.filter((value, i) => value === x[i - 1]);
    step = largestStep(x, [...sparse, ...decimal, ...guessSteps(repeated, [1])]);
  }
  return step && step * conversion(x.map((value) => value / step));
}

/** Cut a few of the gaps between neighbours into equal parts. */
function guessSteps(x, parts) {
  const gaps = x.map((upper, i) => ({ upper, gap: upper - x[i - 1] }))
    .filter(({ upper, gap }) => gap > 1e-6 * upper).sort((p, q) => p.gap - q.gap);
  return [0, 0.1, 0.2, 0.35, 0.5].flatMap((share) => gaps[floor(gaps.length * share)] ?? [])
    .flatMap(({ upper, gap }) => parts.map((part) => upper / round((upper / gap) * part)));
}

function isMultiple(value, step) {
  const times = value / step;
  return abs(times - round(times)) < 3e-3 + 3e-7 * times && times > 0.5 && times < 1e5;
}

function largestStep(x, guesses) {
  const probes = [3, 5, 7].map((tenths) => x[floor((tenths * x.length) / 10)]);
  const likely = guesses.filter((step) => probes.some((value) => isMultiple(value, step)));
  let tried = Infinity;
  for (const step of ascending(likely).reverse()) {
    if (step > 0.999 * tried) continue;
    tried = step;
    const on = count(x, (value) => isMultiple(value, step));
    const off = count(x, (value) => !isMultiple(value, step) && value > 0.49 * step);
    const distinct = 1 + count(x, (value, i) => isMultiple(value, step) && value - x[i - 1] > step / 2);
    const sure = !off || (on - off > 3.3 * sqrt(on + off) && on >= 4 * off);
    if (sure && distinct >= 3 && 2 * on > x.length) return step;
  }
  return 0;
}

/** How many steps make one of the step before a conversion between inches and mm. */
function conversion(steps) {
  const distinct = 1 + count(steps, (y, i) => y - steps[i - 1] > 0.5);
  const probes = steps.filter((_, i) => i % max(floor(steps.length / 6), 1) === 0);
  const ratios = [1000, 100, 10, 1].flatMap((power) => [(power * 10) / 2.54, power * 2.54]);
  return ratios.find((ratio) => {
    const misses = (y) => abs(y - round(y / ratio) * ratio) > 0.501 && y > 0.49;
    return count(probes, misses) <= 1 && (distinct - 4 * count(steps, misses)) * log(ratio) > 9;
  }) ?? 1;
}
