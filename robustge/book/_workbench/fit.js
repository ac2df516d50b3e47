// One objective and one minimiser. They take the same steps as robustge.fit, and the tests
// hold them to the same answers.
//
// A method is {family, alpha, root, limit}. ML is alpha = 0, and the root fit is MDPDE on sqrt(x).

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

/** The jet of the log of the probability above z, with central differences in log nu. */
function logKeptJet(family, nu, z) {
  if (!z) return [0, 0, 0, 0, 0, 0];
  const [down, value, up] = [-1e-4, 0, 1e-4].map((nudge) => log(above({ family, lam: 1, nu: nu * exp(nudge) }, z)));
  const member = family.at(nu), [logF, byRate, byShape] = member.jet(z, member.base(z));
  const fall = -z * exp(logF - value), slope = (up - down) / 2e-4;
  return [value, fall, slope, fall * (byRate - fall), fall * (byShape - slope), (up - 2 * value + down) / 1e-8];
}

/** The density f that a method fits, at log lam = a and log nu = b. */
function densityOf(method, a, b) {
  const { family, root, limit } = method, lam = exp(a), nu = exp(b), member = family.at(nu);
  const kept = logKeptJet(family, nu, lam * limit);
  function logF(z, base) {
    const jet = member.jet(z, base);
    for (let i = 0; i < 6; i++) jet[i] -= kept[i];
    jet[0] += root ? a / 2 + (z > 1e-20 ? log(z) : base) / 2 : a;
    return jet;
  }
  return {
    /** The jet of log f at x. */
    at: (x) => logF(lam * x, member.base(lam * x)),
    /** For the model's mean of f^alpha: [f^alpha dp, the jet of log f] at its quantiles. */
    nodes(alpha) {
      // Taking them at p = node^k tames a pole at x = 0.
      const k = max(1, 1 / ((1 + alpha) * (1 - leastShape({ ...method, alpha }) / nu)));
      const lost = limit && exp(member.logCdf(lam * limit));
      return NODES.map(([logNode, logShare]) => {
        const logP = k * logNode, rest = -exp(kept[0]) * expm1(logP);
        const f = logF(...member.invert(!limit ? logP : rest < 0.5 ? log1p(-rest) : log(lost + exp(kept[0] + logP))));
        return [k * exp(logShare + logP - logNode + alpha * f[0]), f];
      });
    },
  };
}

/**
 * The jet of the density power divergence,
 *     H = the model's mean of f^alpha - (1 + alpha) the data's mean of (f^alpha - 1) / alpha.
 * As alpha goes to 0, (f^alpha - 1) / alpha becomes log f: that is maximum likelihood.
 */
function objective(x, method, a, b) {
  const { alpha, limit } = method, nu = exp(b);
  // With truncation H levels off as nu goes to 0, and rounding errors would fake a minimum.
  if (!(nu > leastShape(method) && nu <= 1e290) || (limit && b < -9)) return Array(6).fill(NaN);
  const density = densityOf(method, a, b), H = [0, 0, 0, 0, 0, 0];

  /** Add to H the derivatives of f^power / power, where `weight` stands for f^power. */
  function addSlopes(weight, power, f) {
    H[1] += weight * f[1];
    H[2] += weight * f[2];
    H[3] += weight * f[1] * f[1] * power + weight * f[3];
    H[4] += weight * f[1] * f[2] * power + weight * f[4];
    H[5] += weight * f[2] * f[2] * power + weight * f[5];
  }

  // Each value has the weight f^alpha, so an unlikely one has little say.
  const share = (1 + alpha) / x.length;
  for (const value of x) {
    const f = density.at(value), excess = expm1(alpha * f[0]);
    H[0] -= share * (alpha ? excess / alpha : f[0]);
    addSlopes(-share * (excess + 1), alpha, f);
  }
  for (const [weight, f] of alpha ? density.nodes(alpha) : []) {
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
 * Go downhill from {a, b} to the bottom of a bowl, or return null. The steps are taken in a and
 * c = b - bend(a), which straightens the valley.
 */
function minimise(x, method, start, tolerance = 1e-5) {
  const bend = (a) => (method.family.curved ? exp(a) : 0);
  function at(a, c) {
    const lam = bend(a), [H, Ha, Hb, Haa, Hab, Hbb] = objective(x, method, a, c + lam);
    const Hac = Hab + lam * Hbb;
    return { a, c, jet: [H, Ha + lam * Hb, Hb, Haa + lam * (Hab + Hac + Hb), Hac, Hbb] };
  }
  let here = at(start.a, start.b - bend(start.a)), reach = 1.5;
  for (let i = 0; i < 200 && reach > 1e-6; i++) {
    const { a, c, jet } = here, { da, dc, bowl } = newtonStep(jet), length = max(abs(da), abs(dc));
    if (!Number.isFinite(length + jet[0])) break;
    if (bowl && length < tolerance) return { a: a + da, b: c + dc + bend(a + da), H: jet[0] };
    const part = min(1, reach / length), next = at(a + part * da, c + part * dc);
    // Very near the bottom, rounding errors can hide a true fall.
    const better = next.jet[0] < jet[0] || (bowl && length < 1e-4);
    if (better && Number.isFinite(sum(next.jet))) [here, reach] = [next, min(2 * reach, 1.5)];
    else reach = (part * length) / 4;
  }
  return null;
}

// ---- Where to start

/** The member that passes through two of the sample's quantiles, and how narrow it is. */
function throughQuantiles(x, family, pair) {
  const [low, high] = pair.map((p) => {
    const rank = min(max(p * (x.length + 1) - 1, 0), x.length - 1), i = min(floor(rank), x.length - 2);
    return x[i] + (rank - i) * (x[i + 1] - x[i]);
  });
  const standard = (b, p) => quantile({ family, lam: 1, nu: exp(b), limit: 0 }, p);
  const tooWide = (b) => standard(b, pair[1]) / standard(b, pair[0]) >= high / low;
  const b = bisect(tooWide, ...family.logShapes, 1e-3), a = log(standard(b, pair[1]) / high);
  if (b > family.logShapes[1] - 0.01) return null;
  return { a, b, tightness: family.curved ? a : a - log(standard(b, 0.75) - standard(b, 0.25)) };
}

/** H can have one minimum on the bulk and another that covers the outliers too. Try both. */
function lowestMinimum(x, method) {
  const { family } = method, ml = { family, alpha: 0, root: false, limit: 0 };
  if (!method.alpha && !method.root) return minimise(x, method, family.start(x));
  const lowest = (starts) => starts.filter(Boolean)
    .map(({ a, b }) => minimise(x, method, { a, b: max(b, log(1.5 * leastShape(method))) }))
    .filter(Boolean).sort((p, q) => p.H - q.H)[0];
  // The quartiles describe the bulk, unless another pair gives a fit under half as wide.
  const matches = [[0.25, 0.75], [0.1, 0.5], [0.5, 0.9]].map((pair) => throughQuantiles(x, family, pair));
  const tightness = matches.map((match, i) => (match?.tightness ?? -Infinity) + (i ? 0 : log(2)));
  const starts = [matches[tightness.indexOf(max(...tightness))], minimise(x, ml, family.start(x), 0.1)];
  // A short sample can have a minimum on any few close values.
  return lowest(x.length < 25 ? [...starts, ...matches] : starts) ?? lowest(matches);
}

/** Fit sorted wet values, in units of their median. Return a model, or null if H has no minimum. */
function fit(wet, method) {
  const { family, limit } = method, median = wet[(wet.length - 1) >> 1] / 2 + wet[wet.length >> 1] / 2;
  const found = lowestMinimum(wet.map((x) => x / median), { ...method, limit: limit / median });
  return found ? { family, lam: exp(found.a) / median, nu: exp(found.b), limit } : null;
}
