"""J and K, from the data or from the model, for (log lam, log nu).

Their matrix axes come last. The covariance of a fit is J^-1 K J^-1 / n.
"""

import numpy as np

from ..numerics.blocks import BLOCK, slices
from ..numerics.quadrature import FINE
from ..numerics.types import Broadcast, Floats
from .divergence import Divergence


def _pulls(
    divergence: Divergence, x: Floats, log_lam: Floats, log_nu: Floats
) -> Floats:
    """Return each value's weighted score u f^alpha, less their mean: (m, 2, n)."""
    jet = divergence.log_density_jet(x, log_lam[:, None], log_nu[:, None])
    weight = np.exp(divergence.alpha[:, None] * jet[0])
    terms: Floats = np.stack(jet[1:3], axis=1) * weight[:, None]
    terms -= terms.mean(axis=2, keepdims=True)
    return terms


@np.errstate(all="ignore")
def from_data(
    divergence: Divergence, x: Floats, log_lam: Floats, log_nu: Floats
) -> tuple[Floats, Floats]:
    """Return H's Hessian over 1 + alpha, and the sample covariance of u f^alpha."""
    m, n = x.shape
    k = np.empty((m, 2, 2))
    for part in slices(m, BLOCK // n):
        terms = _pulls(divergence.take(part), x[part], log_lam[part], log_nu[part])
        k[part] = terms @ terms.mT / (n - 1)
    jet = divergence.jet(x, np.arange(m), log_lam, log_nu) / (1 + divergence.alpha)
    return jet[[3, 4, 4, 5]].T.reshape(m, 2, 2), k


@np.errstate(all="ignore")
def from_model(
    divergence: Divergence, log_lam: Floats, log_nu: Floats
) -> tuple[Floats, Floats]:
    """Return the paper's J and K. They need a shape above `least_shape(2)`."""

    def moments(alpha: Floats) -> tuple[Floats, Floats]:
        family, nu = divergence.family, np.exp(log_nu)
        if closed := divergence.is_plain and family.moments(nu, alpha):
            unit = np.exp(alpha * log_lam)[:, None]
            return closed[0] * unit, closed[1] * unit[..., None]
        weight, *rest = divergence._replace(alpha=alpha).nodes(log_lam, log_nu, FINE)
        scores = np.stack(rest[:2], axis=1)
        weighted = scores * weight[:, None]
        return weighted.sum(axis=2), weighted @ scores.mT

    xi, j = moments(divergence.alpha)
    return j, moments(2 * divergence.alpha)[1] - xi[:, :, None] * xi[:, None, :]


@np.errstate(all="ignore")
def inverse(divergence: Divergence, j: Floats) -> Broadcast:
    """Invert each J, with zeros for a shape that is held fixed."""
    (a, b), (_, d) = j.T
    if divergence.family.n_parameters == 1:
        return np.multiply.outer(1 / a, [[1, 0], [0, 0]])
    return (np.array([[d, -b], [-b, a]]) / (a * d - b * b)).T


@np.errstate(all="ignore")
def sandwich_cov(
    divergence: Divergence, x: Floats, *logs: Floats, model: bool = False
) -> Broadcast:
    """Return the covariance of the fit of each row of x."""
    j, k = from_model(divergence, *logs) if model else from_data(divergence, x, *logs)
    bread = inverse(divergence, j)
    return bread @ k @ bread / x.shape[1]


@np.errstate(all="ignore")
def influences(divergence: Divergence, x: Floats, *logs: Floats) -> Broadcast:
    """Return each value's share of its fit's error, by the model's J: (m, 2, n)."""
    bread = inverse(divergence, from_model(divergence, *logs)[0])
    return bread @ _pulls(divergence, x, *logs) / x.shape[1]
