"""Robust fits of the generalized exponential (GE) distribution to rainfall.

The method is Hazra's minimum density power divergence estimator (MDPDE). The public
interface is what this module and its public submodules list in ``__all__``; anything
under a name with a leading underscore may change.

>>> fit = rg.fit(rg.datasets.load("fort_collins_april"))
>>> print(f"{fit.quantile(0.5):.1f} cm")
4.1 cm
"""

from typing import Any

from . import _moved, datasets, network
from ._core.distribution.frozen_ge import GE
from ._core.fitting import compare_methods, fit
from ._core.many import fit_many
from ._core.numerics.errors import FitError, FitWarning
from ._core.ranking import compare_families
from ._core.result.fit import Fit
from ._core.result.summary import Summary
from ._core.result.uncertainty import Uncertainty, WaldTest
from ._core.simulation import simulate
from ._core.theory import (
    asymptotic_cov,
    efficiency,
    estimating_equations,
    influence,
    j_matrix,
    k_matrix,
    objective,
    score,
    xi,
)
from ._core.tuning import AlphaSelection, cvm_distance, select_alpha
from .rainfall._answers.change import compare_records
from .rainfall._answers.climatology import Climatology, climatology
from .rainfall._answers.spi import spi
from .rainfall._checks.boxplot import AdjustedBoxplot, adjusted_boxplot
from .rainfall._checks.goodness import KSTest, ks_test
from .rainfall._checks.serial import TrendTest, autocorrelation, trend_test
from .rainfall._reader import ReadError, read_rainfall
from .rainfall._totals.totals import totals

__version__ = "0.2.0"

_moved.keep_old_addresses()

__all__ = [
    "GE",
    "AdjustedBoxplot",
    "AlphaSelection",
    "Climatology",
    "Fit",
    "FitError",
    "FitWarning",
    "KSTest",
    "ReadError",
    "Summary",
    "TrendTest",
    "Uncertainty",
    "WaldTest",
    "adjusted_boxplot",
    "asymptotic_cov",
    "autocorrelation",
    "climatology",
    "compare_families",
    "compare_methods",
    "compare_records",
    "cvm_distance",
    "datasets",
    "efficiency",
    "estimating_equations",
    "fit",
    "fit_many",
    "genexp",
    "influence",
    "j_matrix",
    "k_matrix",
    "ks_test",
    "network",
    "objective",
    "read_rainfall",
    "score",
    "select_alpha",
    "simulate",
    "spi",
    "totals",
    "trend_test",
    "xi",
]


def __getattr__(name: str) -> Any:
    # genexp needs scipy.stats, which takes as long to import as all the rest.
    if name == "genexp":
        from ._genexp import genexp

        return genexp
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
