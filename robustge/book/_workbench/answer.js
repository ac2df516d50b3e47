// The answer: the recommended fit, rg.fit(x, method="root", family="auto"), and the intervals
// of its uncertainty().quantiles(). The reasons for the constants are in robustge/_core:
// estimation/fits.py, estimation/sandwich.py and result/amounts.py.
//
// A symmetric matrix over (log lam, log nu) is [aa, ab, bb].

const PROBABILITIES = [0.1, 0.5, 0.9];
/** From this shape on, the GE's dry tail is too thin for rain, and the gamma takes over. */
const LARGE_SHAPE = 4;

const determinant = ([aa, ab, bb]) => aa * bb - ab * ab;
const between = ([u1, u2], [aa, ab, bb], [v1, v2]) => u1 * v1 * aa + (u1 * v2 + u2 * v1) * ab + u2 * v2 * bb;

/** The weighted sums of the scores u, and of u u', over pairs [weight, the jet of log f]. */
function momentsOf(pairs) {
  const total = (term) => sum(pairs.map(([weight, f]) => (weight ? term(weight, f[1], f[2]) : 0)));
  return { first: [total((w, u) => w * u), total((w, u, v) => w * v)],
           second: [total((w, u) => w * u * u), total((w, u, v) => w * u * v), total((w, u, v) => w * v * v)] };
}

/** J^-1 K J^-1 / n, where K is a second moment less the square of a mean. */
function sandwich(J, second, [u, v], n) {
  const K = [second[0] - u * u, second[1] - u * v, second[2] - v * v];
  const rows = [[J[2], -J[1]], [-J[1], J[0]]];
  return [[0, 0], [0, 1], [1, 1]].map(([i, j]) => between(rows[i], K, rows[j]) / determinant(J) ** 2 / n);
}

/** The covariance of the fit, from the data but held within reach of the model's. */
function covarianceOf(wet, method, model) {
  const { alpha } = method, n = wet.length, unit = wet[n >> 1], x = wet.map((value) => value / unit);
  const scaled = { ...method, limit: method.limit / unit }, [a, b] = [log(model.lam * unit), log(model.nu)];
  const density = densityOf(scaled, a, b), jets = x.map(density.at);
  const ofData = (power) => momentsOf(jets.map((f) => [exp(power * f[0]) / n, f]));
  const hessian = objective(x, scaled, a, b).slice(3).map((bend) => bend / (1 + alpha));
  const fromData = sandwich(hessian, ofData(2 * alpha).second, ofData(alpha).first, n - 1);
  if (model.nu <= leastShape({ ...method, alpha: 2 * alpha })) return fromData;
  const [once, twice] = [alpha, 2 * alpha].map((power) => momentsOf(density.nodes(power)));
  return steadied(fromData, sandwich(once.second, twice.second, once.first, n), n);
}

/** With up to 30 values, hold the variance in every direction between 1 and 1.4 times the model's. */
function steadied(S, M, n) {
  const reach = max(1, n / 30) ** 2;
  // The extreme ratios of the two variances solve det(S - r M) = 0.
  const middle = (S[0] * M[2] + S[2] * M[0] - 2 * S[1] * M[1]) / (2 * determinant(M));
  const half = sqrt(max(middle ** 2 - determinant(S) / determinant(M), 1e-12));
  const [low, high] = [middle - half, middle + half].map((ratio) => clamp(ratio, 1 / reach, 1.4 * reach));
  const weight = (high - low) / (2 * half), held = S.map((s, i) => weight * s + (low - weight * (middle - half)) * M[i]);
  return held.every(Number.isFinite) ? held : S;
}

/** Jeffreys' bounds for the dry share, the upper first. With no dry period, it fades out as the wet values keep clear of 0. */
function dryShares(x, model, dryCount) {
  const [high, low] = [0.975, 0.025].map((p) => betaQuantile(p, dryCount + 0.5, x.length + 0.5));
  const clearance = max(quantile(model, 0.02), x[0]) / quantile(model, 0.5);
  return dryCount ? [high, low] : [high * clamp((0.4 - clearance) / 0.15, 0, 1), 0];
}

/** The estimate and the 95% bounds of each amount, by the delta method on the log scale. */
function amountsOf({ x, method, model, dry, dryCount }) {
  const covariance = covarianceOf(x, method, model), shares = dryShares(x, model, dryCount);
  const t = studentQuantile(0.975, x.length / 3);
  function logVariance(share, p) {
    const nudged = (name, by) => amountOf({ ...model, [name]: model[name] * exp(by) }, share, p);
    const slope = ["lam", "nu"].map((name) => log(nudged(name, 1e-5) / nudged(name, -1e-5)) / 2e-5 || 0);
    return max(between(slope, covariance, slope), 0);
  }
  return PROBABILITIES.map((p) => {
    const estimate = amountOf(model, dry, p), ends = shares.map((share) => amountOf(model, share, p));
    // An estimate of 0 has no error of its own, so that of the upper end stands in.
    if (!estimate) return { p, estimate, lower: ends[0], upper: ends[1] * exp((t * sqrt(logVariance(shares[1], p))) / 2) };
    const [down, up] = ends.map((end) => sqrt(t * t * logVariance(dry, p) + log(end / estimate) ** 2));
    return { p, estimate, lower: estimate * exp(-down), upper: estimate * exp(up) };
  });
}

/** The recommended fit, with a row for each amount unless it is refused. */
function answerFor(sample) {
  const method = { family: GE, alpha: 0.5, root: true, limit: sample.step / 2 }, ge = checkedFit(sample, method);
  const chosen = ge.model?.nu < LARGE_SHAPE ? ge : checkedFit(sample, { ...method, family: GAMMA });
  return { ...chosen, rows: chosen.model && amountsOf(chosen) };
}
