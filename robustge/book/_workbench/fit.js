// The statistics of the workbench: the GE distribution, one objective and one minimiser.
// It takes the same steps as robustge.fit, and the tests hold it to the same answers.
//
// A model is {lam, nu, limit}: F(x) = (1 - exp(-lam x))^nu, given that x > limit.
// A method is {alpha, root, limit}. ML is alpha = 0, and the root fit is MDPDE on sqrt(x).
// A jet is a value with its derivatives in a = log lam and b = log nu:
// [value, a, b, aa, ab, bb].

const { abs, ceil, exp, expm1, floor, log, log10, log1p, max, min, round, sqrt } = Math;
const sum = (values) => values.reduce((total, value) => total + value, 0);

// ---- The distribution

/** log(1 - exp(-z)), accurate for small z and for large. */
const logBase = (z) => -log1p(1 / expm1(z));

/** The probability of more than x, before any truncation. */
const above = ({ lam, nu }, x) => -expm1(nu * logBase(lam * x));

function logDensity(model, x) {
  const { lam, nu, limit } = model;
  return log(lam) + log(nu) - lam * x + (nu - 1) * logBase(lam * x) - log(above(model, limit));
}

function quantile(model, p) {
  const logCdf = log1p(-above(model, model.limit) * (1 - p));
  return -logBase(-logCdf / model.nu) / model.lam;
}

/** The logarithm of a value's say in the fit, f^alpha. The density of sqrt(X) is 2 f sqrt(x). */
const logWeight = (model, { alpha, root }, x) =>
  alpha * (logDensity(model, x) + (root ? log(x) / 2 : 0));

// ---- The objective

/** Tanh-sinh quadrature on (0, 1): the logarithms of each node and of its share. */
const NODES = Array.from({ length: 31 }, (_, i) => {
  const t = 0.22 * (i - 17), s = Math.PI * Math.sinh(t);
  return [-log1p(exp(-s)), log((0.11 * Math.PI * Math.cosh(t)) / (1 + Math.cosh(s)))];
});

/** At this shape and below, the density is so steep at 0 that H is infinite. */
const leastShape = ({ alpha, root, limit }) => (limit ? 0 : alpha / (1 + alpha) / (root ? 2 : 1));

/** The jet of the log of the probability above the limit, where lam limit = z. */
function logKeptJet(nu, z) {
  if (!z) return [0, 0, 0, 0, 0, 0];
  const slope = z / expm1(z), A = nu * slope, B = nu * logBase(z); // the slopes of log F
  const g = -1 / expm1(-B), h = g - g * g;
  return [log(-expm1(B)), g * A, g * B,
          g * A * (1 - z - slope) + h * A * A, g * A + h * A * B, g * B + h * B * B];
}

/**
 * The jet of the density power divergence,
 *     H = the model's mean of f^alpha - (1 + alpha) the data's mean of (f^alpha - 1) / alpha.
 * As alpha goes to 0, (f^alpha - 1) / alpha becomes log f: that is maximum likelihood.
 */
function objective(x, method, a, b) {
  const { alpha, root, limit } = method, lam = exp(a), nu = exp(b);
  // With truncation H levels off as nu goes to 0, and rounding errors would fake a minimum.
  if (nu <= leastShape(method) || nu > 1e290 || (limit && b < -9)) return Array(6).fill(NaN);
  const kept = logKeptJet(nu, lam * limit), H = [0, 0, 0, 0, 0, 0];

  /** The jet of log f where lam x = z and logBase(z) = base. Near 0, base is log z. */
  function logF(z, base) {
    const slope = z ? z / expm1(z) : 1, rise = (nu - 1) * slope;
    const logRoot = root ? ((z > 1e-20 ? log(z) : base) - a) / 2 : 0;
    return [a + b - z + (nu - 1) * base + logRoot - kept[0],
            1 + rise - z - kept[1], 1 + nu * base - kept[2],
            rise * (1 - z - slope) - z - kept[3], nu * slope - kept[4], nu * base - kept[5]];
  }

  /** Add to H the derivatives of f^power / power, where `weight` stands for f^power. */
  function addSlopes(weight, power, f) {
    H[1] += weight * f[1];
    H[2] += weight * f[2];
    H[3] += weight * f[1] * f[1] * power + weight * f[3];
    H[4] += weight * f[1] * f[2] * power + weight * f[4];
    H[5] += weight * f[2] * f[2] * power + weight * f[5];
  }

  // The data's mean. Each value has the weight f^alpha, so an unlikely one has little say.
  const share = (1 + alpha) / x.length;
  for (const value of x) {
    const f = logF(lam * value, logBase(lam * value)), excess = expm1(alpha * f[0]);
    H[0] -= share * (alpha ? excess / alpha : f[0]);
    addSlopes(-share * (excess + 1), alpha, f);
  }
  if (!alpha) return H;

  // The model's mean, over its quantiles. Taking them at p = node^k tames a pole at x = 0.
  const k = max(1, 1 / ((1 + alpha) * (1 - leastShape(method) / nu)));
  const lost = exp(nu * logBase(lam * limit));
  for (const [logNode, logShare] of NODES) {
    const logP = k * logNode, rest = -exp(kept[0]) * expm1(logP);
    const logCdf = !limit ? logP : rest < 0.5 ? log1p(-rest) : log(lost + exp(kept[0] + logP));
    const f = logF(-logBase(-logCdf / nu), logCdf / nu);
    const weight = k * exp(logShare + logP - logNode + alpha * f[0]);
    H[0] += weight;
    addSlopes((1 + alpha) * weight, 1 + alpha, f);
  }
  return H;
}

// ---- The minimiser

/** Newton's step. Where H is not a bowl, its curvatures are made positive first. */
function newtonStep([, g1, g2, h11, h12, h22]) {
  const signed = h11 * h22 - h12 * h12, bowl = signed > 0 && h11 > 0, det = abs(signed);
  if (!bowl) {
    const s11 = h11 * h11 + h12 * h12 + det, s22 = h22 * h22 + h12 * h12 + det;
    [h11, h12, h22] = [s11, h12 * (h11 + h22), s22].map((s) => s / sqrt(s11 + s22));
  }
  return { da: (h12 * g2 - h22 * g1) / det, dc: (h12 * g1 - h11 * g2) / det, bowl };
}

/**
 * Go downhill from {a, b} to the bottom of a bowl, or return null. For a large shape the
 * valley curves along b = lam, so the steps are taken in a and c = b - lam.
 */
function minimise(x, method, start, tolerance = 1e-5) {
  function at(a, c) {
    const lam = exp(a), [H, Ha, Hb, Haa, Hab, Hbb] = objective(x, method, a, c + lam);
    const Hac = Hab + lam * Hbb;
    return { a, c, jet: [H, Ha + lam * Hb, Hb, Haa + lam * (Hab + Hac + Hb), Hac, Hbb] };
  }
  let here = at(start.a, start.b - exp(start.a)), reach = 1.5;
  for (let i = 0; i < 200 && reach > 1e-6; i++) {
    const { a, c, jet } = here, { da, dc, bowl } = newtonStep(jet), length = max(abs(da), abs(dc));
    if (!Number.isFinite(length + jet[0])) break;
    if (bowl && length < tolerance) return { a: a + da, b: c + dc + exp(a + da), H: jet[0] };
    const part = min(1, reach / length), next = at(a + part * da, c + part * dc);
    // Very near the bottom, rounding errors can hide a true fall.
    const better = next.jet[0] < jet[0] || (bowl && length < 1e-4);
    if (better && Number.isFinite(sum(next.jet))) [here, reach] = [next, min(2 * reach, 1.5)];
    else reach = (part * length) / 4;
  }
  return null;
}

// ---- Where to start

/** The GE that passes through two of the sample's quantiles, found by bisection. */
function throughQuantiles(x, pair) {
  const [low, high] = pair.map((p) => {
    const rank = min(max(p * (x.length + 1) - 1, 0), x.length - 1), i = min(floor(rank), x.length - 2);
    return x[i] + (rank - i) * (x[i + 1] - x[i]);
  });
  const standard = (b, p) => quantile({ lam: 1, nu: exp(b), limit: 0 }, p);
  const tooWide = (b) => standard(b, pair[1]) / standard(b, pair[0]) >= high / low;
  let b = -5;
  for (let step = 665 / 2; step > 1e-4; step /= 2) if (tooWide(b + step)) b += step;
  return tooWide(660) ? null : { a: log(standard(b, pair[1]) / high), b };
}

/** A guess from the standard deviation, and the likeliest shape at that rate. */
function fromSpread(x) {
  const y = x.map((value) => value / x.at(-1)), mean = sum(y) / y.length;
  const lam = min(1.1 / sqrt(sum(y.map((v) => (v - mean) ** 2)) / y.length) / x.at(-1), 600);
  return { a: log(lam), b: log(-x.length / sum(x.map((value) => logBase(lam * value)))) };
}

/** H can have one minimum on the bulk and another that covers the outliers too. Try both. */
function lowestMinimum(x, method) {
  const ml = { alpha: 0, root: false, limit: 0 };
  if (!method.alpha && !method.root) return minimise(x, method, fromSpread(x));
  const lowest = (starts) => starts.filter(Boolean)
    .map(({ a, b }) => minimise(x, method, { a, b: max(b, log(1.5 * leastShape(method))) }))
    .filter(Boolean).sort((p, q) => p.H - q.H)[0];
  // The quartiles describe the bulk, unless another pair gives a fit under half as wide.
  const matches = [[0.25, 0.75], [0.1, 0.5], [0.5, 0.9]].map((pair) => throughQuantiles(x, pair));
  const tightness = matches.map((match, i) => (match?.a ?? -Infinity) + (i ? 0 : log(2)));
  const starts = [matches[tightness.indexOf(max(...tightness))], minimise(x, ml, fromSpread(x), 0.1)];
  // A short sample can have a minimum on any few close values.
  return lowest(x.length < 25 ? [...starts, ...matches] : starts) ?? lowest(matches);
}

/** Fit sorted wet values, in units of their median. Return a model, or null if H has no minimum. */
function fit(wet, method) {
  const median = wet[(wet.length - 1) >> 1] / 2 + wet[wet.length >> 1] / 2;
  const found = lowestMinimum(wet.map((x) => x / median), { ...method, limit: method.limit / median });
  return found ? { lam: exp(found.a) / median, nu: exp(found.b), limit: method.limit } : null;
}
