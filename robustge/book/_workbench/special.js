// Special functions that JavaScript lacks. The formulas are those of the NIST Digital
// Library of Mathematical Functions (DLMF), where numbers are given.

const { abs, ceil, exp, expm1, floor, log, log10, log1p, max, min, round, sqrt } = Math;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const clamp = (value, low, high) => min(max(value, low), high);

/** log(1 - exp(-z)), accurate for small z and for large. */
const logBase = (z) => -log1p(1 / expm1(z));

/** log Gamma(x) and its first two derivatives, by recurrence up to where 5.11.1 holds. */
function logGammaJet(x) {
  if (x < 15) {
    const [value, slope, bend] = logGammaJet(x + 1);
    return [value - log(x), slope - 1 / x, bend + 1 / (x * x)];
  }
  const r = 1 / (x * x);
  return [(x - 0.5) * log(x) - x + log(2 * Math.PI) / 2 + (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / x,
          log(x) - 0.5 / x - r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r / 240))),
          (1 + 0.5 / x + r * (1 / 6 - r * (1 / 30 - r * (1 / 42 - r / 30)))) / x];
}
const logGamma = (x) => logGammaJet(x)[0];

/** b(0) + a(1) / (b(1) + a(2) / (b(2) + ...)), by Lentz's method. */
function continuedFraction(a, b) {
  let value = b(0), c = value, d = 0;
  for (let i = 1, change = 0; abs(change - 1) > 1e-15 && i < 1e4; i++) {
    d = 1 / (b(i) + a(i) * d);
    c = b(i) + a(i) / c;
    value *= change = c * d;
  }
  return value;
}

/** The log of the gamma distribution's cdf at exp(logZ), given log Gamma(nu). It keeps the digits of both tails. */
function logGammaCdf(logZ, nu, logGammaNu) {
  const z = exp(logZ), logFront = nu * logZ - z - logGammaNu;
  if (nu > 1e5) return logNormalCdf(3 * sqrt(nu) * (expm1((logZ - log(nu)) / 3) + 1 / (9 * nu))); // Wilson and Hilferty
  if (z > nu + 1) return log1p(-exp(logFront) / continuedFraction((i) => i * (nu - i), (i) => z + 2 * i + 1 - nu)); // 8.9.2
  let series = 1 / nu; // 8.7.1
  for (let i = 1, term = series; term > 1e-17 * series; i++) series += term *= z / (nu + i);
  return logFront + log(series);
}

function logNormalCdf(score) {
  const tail = -expm1(logGammaCdf(log((score * score) / 2), 0.5, logGamma(0.5))) / 2;
  return score < 0 ? log(tail) : log1p(-tail);
}

/** The beta distribution's cdf, given log B(a, b): 8.17.22. */
function betaCdf(x, a, b, logBeta) {
  if (x > (a + 1) / (a + b + 2)) return 1 - betaCdf(1 - x, b, a, logBeta);
  const numerator = (i, m = i >> 1) => (x * (i % 2 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + i - 1) * (a + i));
  return exp(a * log(x) + b * log1p(-x) - logBeta) / a / continuedFraction(numerator, () => 1);
}

/** The last point from `low` to `high` at which `holds` is true, by bisection. */
function bisect(holds, low, high, tolerance) {
  for (let step = (high - low) / 2; step > tolerance; step /= 2) if (holds(low + step)) low += step;
  return low;
}

function betaQuantile(p, a, b) {
  const logBeta = logGamma(a) + logGamma(b) - logGamma(a + b);
  return bisect((x) => betaCdf(x, a, b, logBeta) < p, 0, 1, 1e-9);
}

/** The quantile of Student's t, for p over a half. */
const studentQuantile = (p, df) => sqrt(df / betaQuantile(2 * (1 - p), df / 2, 0.5) - df);
