"""What a fit needs to know of a family of distributions."""

from abc import ABC, abstractmethod

import numpy as np

from ..numerics.types import Floats

Terms = tuple[Floats, ...]


class Family(ABC):
    """Densities lam g(lam x; nu) on x > 0, with a rate lam and a shape nu.

    Arguments broadcast, z is lam x, and derivatives are with respect to
    (log lam, log nu). Throughout, p is 1 + alpha.
    """

    #: The family's name in a sentence.
    label: str
    #: The range of log nu in which starts are sought, the narrowest density first.
    log_shapes: tuple[float, float]
    #: With 1, the shape is held at 1.
    n_parameters = 2
    #: Whether g is like z^(nu - 1) near 0, so that nu = 1 is the exponential.
    power_at_zero = True
    #: No member has a smaller L-skewness.
    least_l_skew = 0.0
    #: What goes wrong when the values hardly vary.
    too_narrow = "the shape cannot be computed"

    @abstractmethod
    def log_density_jet(self, x: Floats, log_lam: Floats, log_nu: Floats) -> Terms:
        """Return log f, the two scores and the three second derivatives of log f."""

    @abstractmethod
    def cdf(self, z: Floats, nu: Floats) -> Floats:
        """Return the probability at or below z."""

    @abstractmethod
    def sf(self, z: Floats, nu: Floats) -> Floats:
        """Return the probability above z."""

    @abstractmethod
    def quantile(self, below: Floats, above: Floats, nu: Floats) -> Floats:
        """Return the z with these two tails; the smaller has the exact digits."""

    @abstractmethod
    def start(self, x: Floats) -> Terms:
        """Return (log lam, log nu) near the ML fit of each sorted row."""

    # A family may leave the rest as it is.

    def log_density(self, x: Floats, log_lam: Floats, log_nu: Floats) -> Floats:
        """Return log f alone."""
        return self.log_density_jet(x, log_lam, log_nu)[0]

    def log_integral(self, log_nu: Floats, alpha: Floats) -> Terms | None:
        """Return the log of the integral of g^p, and two derivatives in log nu.

        None says that there is no closed form, and leaves it to quadrature.
        """
        return None

    def log_integral_alone(self, log_nu: Floats, alpha: Floats) -> Floats | None:
        """Return `log_integral` without derivatives, if that is quicker; or None."""
        return None

    def powered(self, log_nu: Floats, alpha: Floats, tilt: Floats) -> Terms | None:
        """Return `log_integral` for g^p z^tilt, and then a shape s; or None.

        It is for a family in which that product is a multiple of the member with rate
        p and shape s = p nu + a constant. Root and truncated fits then need no
        quadrature.
        """
        return None

    def moments(self, nu: Floats, alpha: Floats) -> Terms | None:
        """Return xi and J at rate 1, with their own axes last; or None, as above."""
        return None

    def tightness(self, log_lam: Floats, log_nu: Floats) -> Floats:
        """Return minus the logarithm of the density's width."""
        tails = np.array([[[0.25]], [[0.75]]])
        low, high = self.quantile(tails, 1 - tails, np.exp(log_nu))
        tightness: Floats = log_lam - np.log(high - low)
        return tightness

    def to_theta(self, log_lam: Floats, log_nu: Floats) -> Floats:
        """Convert to the coordinates in which the solver moves."""
        return np.array([log_lam, log_nu])

    def from_theta(self, theta: Floats | Terms) -> Terms:
        """Convert the solver's coordinates to (log lam, log nu)."""
        return theta[0], theta[1]

    def to_theta_jet(self, jet: Floats, log_lam: Floats, log_nu: Floats) -> Floats:
        """Apply the chain rule, in place, to a jet in (log lam, log nu)."""
        return jet
