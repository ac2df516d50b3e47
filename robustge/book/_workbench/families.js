// The GE and the gamma, and the distribution of a fit.
//
// A family's `at(nu)` gives its member of rate 1, whose cdf near 0 is like exp(nu base(z)):
//   base(z)          log(1 - exp(-z)) or log z, which keeps its digits where z underflows
//   jet(z, base)     the jet of the log density
//   logCdf(z)        and its inverse, invert(logCdf), which gives [z, base]
// A jet is a value with its derivatives in a = log lam and b = log nu: [value, a, b, aa, ab, bb].
// A model is {family, lam, nu, limit}: that distribution, given that x > limit.

const GE = {
  name: "ge", label: "GE", logShapes: [-5, 660],
  // For a large shape, the valley of the objective curves along b = lam.
  curved: true,
  at: (nu) => ({
    base: logBase,
    jet(z, base) {
      const slope = z ? z / expm1(z) : 1, rise = (nu - 1) * slope;
      return [log(nu) - z + (nu - 1) * base, 1 + rise - z, 1 + nu * base, rise * (1 - z - slope) - z, nu * slope, nu * base];
    },
    logCdf: (z) => nu * logBase(z),
    invert: (logCdf) => [-logBase(-logCdf / nu), logCdf / nu],
  }),
  /** A guess from the standard deviation, and the likeliest shape at that rate. */
  start(x) {
    const y = x.map((value) => value / x.at(-1)), mean = sum(y) / y.length;
    const lam = min(1.1 / sqrt(sum(y.map((v) => (v - mean) ** 2)) / y.length) / x.at(-1), 600);
    return { a: log(lam), b: log(-x.length / sum(x.map((value) => logBase(lam * value)))) };
  },
};

const GAMMA = {
  name: "gamma", label: "gamma", logShapes: [-5, 25], curved: false,
  at(nu) {
    const [logGammaNu, digamma, trigamma] = logGammaJet(nu);
    return {
      base: log,
      jet(z, base) {
        const score = nu * (base - digamma);
        return [(nu - 1) * base - z - logGammaNu, nu - z, score, -z, nu, score - nu * nu * trigamma];
      },
      logCdf: (z) => logGammaCdf(log(z), nu, logGammaNu),
      /** The log of either tail is concave in log z, so Newton's method cannot fail. */
      invert(logCdf) {
        const upper = logCdf > -0.7, logTail = (below) => (upper ? log(-expm1(below)) : below), target = logTail(logCdf);
        let logZ = upper ? log(nu + sqrt(-2 * nu * target) - target) : log(nu) - sqrt((-2 * target) / nu);
        for (let i = 0, step = 1; abs(step) > 1e-9 && i < 100; i++) {
          const reached = logTail(logGammaCdf(logZ, nu, logGammaNu));
          step = (target - reached) / exp(nu * logZ - exp(logZ) - logGammaNu - reached);
          logZ += upper ? -step : step;
        }
        return [exp(logZ), logZ];
      },
    };
  },
  /** ML solves log nu - digamma(nu) = gap, which is near 1 / 2nu + 1 / 12nu². */
  start(x) {
    const logMean = log(sum(x) / x.length), gap = logMean - sum(x.map(log)) / x.length;
    const b = log((1 + sqrt(1 + (4 * gap) / 3)) / (4 * gap));
    return { a: b - logMean, b };
  },
};

/** The probability of more than x, before any truncation. */
const above = ({ family, lam, nu }, x) => (x ? -expm1(family.at(nu).logCdf(lam * x)) : 1);

function logDensity(model, x) {
  const { family, lam, nu, limit } = model, member = family.at(nu);
  return log(lam) + member.jet(lam * x, member.base(lam * x))[0] - log(above(model, limit));
}

const quantile = (model, p) => model.family.at(model.nu).invert(log1p(-above(model, model.limit) * (1 - p)))[0] / model.lam;

/** The amount that a share p of periods do not exceed, when a share `dry` of them are dry. */
const amountOf = (model, dry, p) => (p <= dry + 1e-12 ? 0 : quantile(model, (p - dry) / (1 - dry)));
