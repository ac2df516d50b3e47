"""The paper's simulation study (its section 4), with every setting an argument."""

import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from .contamination import (
    CLEAN,
    Outlier,
    Scenario,
    default_percents,
    draw_samples,
    name_outliers,
    outlier_count,
    task_rows,
)
from .distribution.frozen import Member
from .estimation.estimators import Estimator
from .estimation.methods import PAPERS_METHODS, TUNED
from .estimation.settings import checked_estimator, named_family, usable_methods
from .numerics import arguments
from .numerics.errors import warn
from .numerics.parallel import local_processes, run_tasks
from .numerics.types import Floats, Seed
from .sample.collection import collect
from .sample.series import MIN_WET

_COLUMNS = [
    *("outlier", "percent", "method", "alpha", "parameter"),
    *("bias", "mse", "bias_se", "mse_se", "n_failed"),
]


def simulate(
    *,
    lam: float = 1.0,
    nu: float = 1.5,
    n: int = 100,
    replications: int = 1000,
    outliers: Outlier | Iterable[Outlier] | Mapping[Any, Outlier] = (7.31, 14.22),
    percents: float | Iterable[float] | None = None,
    methods: str | Iterable[str] = PAPERS_METHODS,
    alphas: float | str | Iterable[float | str] = (0.1, 0.2, 0.5, 1, "cvm"),
    family: str = "ge",
    dry_below: float | str | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Measure the bias and MSE of estimators on contaminated samples.

    The defaults are the study behind the paper's Tables 2 and 3. Interrupting the
    call stops its workers.

    Parameters
    ----------
    lam, nu : float
        The true parameters. The exponential's `nu` is always 1.
    n, replications : int
        The size of a sample, and the number of samples in each scenario.
    outliers : float, callable, or a list or mapping of them
        What replaces values of a sample: a point, or a function ``sampler(rng,
        size)`` that returns an array of shape `size`. A mapping's keys, or else the
        points and the functions' names, label the rows.
    percents : float or list of float, optional
        The percentages replaced, each a whole number of the `n` values. The default
        is 0, 1, 5 and 10, each raised to the next that `n` allows.
    methods : str or list of str
        The estimators, named as in `fit`. The default is those of the paper's seven
        that exist for `family` and `dry_below`.
    alphas : float, str or a list of them
        The tuning parameters, or rules, with which ``"mdpde"`` and ``"root"`` are run.
    family, dry_below
        As in `fit`. The samples are drawn from `family`, and are not rounded.
    rng : int or Generator, optional
        A seed gives the same table with any number of workers and any executor.
    workers : int, optional
        The number of processes; by default, as many cores as the job can use.
    executor : concurrent.futures.Executor, optional
        Runs the tasks instead, for example Dask's ``client.get_executor()``. Its
        workers need ``robustge`` installed. It is left open.
    progress : bool
        Show a progress bar.

    Returns
    -------
    DataFrame
        One row for each ``outlier``, ``percent``, ``method``, ``alpha`` and
        ``parameter``. ``alpha`` is text (``"0.5"``, ``"cvm"``), and missing for the
        other methods. ``bias`` and ``mse`` have the Monte Carlo standard errors
        ``bias_se`` and ``mse_se``. They leave out the ``n_failed`` samples without
        an estimate, and a warning says if there were any.

    Examples
    --------
    >>> table = rg.simulate(replications=100, outliers=14.22, percents=5, alphas=0.5,
    ...                     methods=["ml", "mdpde"], rng=0, progress=False)
    >>> table.query("parameter == 'lam'")[["method", "mse"]].round(2)
      method   mse
    0     ml  0.25
    2  mdpde  0.02
    """
    from tqdm import tqdm

    estimators = _estimators(methods, arguments.as_list(alphas), family, dry_below)
    model = estimators[0].model
    lam = arguments.single("lam", arguments.positive("lam", lam))
    nu = arguments.single("nu", arguments.positive("nu", nu))
    truth = Member(model, lam, nu if model.n_parameters == 2 else 1.0)
    n = arguments.count("n", n, MIN_WET)
    replications = arguments.count("replications", replications, 2)
    if workers is not None:
        workers = arguments.count("workers", workers)
        if executor is not None:
            raise ValueError("Give workers or executor, not both.")
    if percents is None:
        percents = default_percents(n)
    sources, shares = name_outliers(outliers), arguments.as_list(percents)
    arguments.require_distinct("percents", shares)
    counts = {percent: outlier_count(percent, n) for percent in shares}
    cells = {
        (label, percent): Scenario(label, count) if count else CLEAN
        for label, (percent, count) in product(sources, counts.items())
    }
    estimates = {
        s: np.empty((len(estimators), 2, replications)) for s in cells.values()
    }

    tasks = len(estimates) * len(task_rows(replications, n))
    total = len(estimates) * replications
    with (
        tqdm(
            total=total, unit=" samples", disable=not progress, file=sys.stderr
        ) as bar,
        nullcontext(executor) if executor else local_processes(workers, tasks) as pool,
    ):

        def store(key: tuple[Scenario, slice], result: Floats) -> None:
            estimates[key[0]][..., key[1]] = result
            bar.update(result.shape[-1])

        samples = draw_samples(truth, n, replications, sources, list(estimates), rng)
        work = partial(_estimate_all, estimators)
        run_tasks(work, samples, pool, store, cancel=executor is not None)

    if failed := sum(int(np.isnan(e[:, 0]).sum()) for e in estimates.values()):
        warn(
            f"{failed} of {total * len(estimators)} fits failed. Bias and MSE leave "
            "them out; the column n_failed says where they are."
        )
    rows = [
        (
            *(label, percent, estimator.method, _alpha_label(estimator), name),
            *_accuracy(estimates[cells[label, percent]][i, j] - getattr(truth, name)),
        )
        for label, (i, estimator), (j, name), percent in product(
            sources, enumerate(estimators), enumerate(("lam", "nu")), shares
        )
    ]
    return (
        pd.DataFrame(rows, columns=_COLUMNS).astype({"alpha": "object"}).infer_objects()
    )


def _estimators(
    methods: str | Iterable[str],
    alphas: list[float | str],
    family: str,
    dry_below: float | str | None,
) -> list[Estimator]:
    estimators, family = [], named_family(family)
    for method in usable_methods(methods, family, dry_below):
        if method in TUNED:
            arguments.require_distinct("alphas", alphas)
        for alpha in alphas if method in TUNED else [None]:
            estimators.append(checked_estimator(method, alpha, family, dry_below))
    arguments.require_distinct("methods", estimators)
    return estimators


def _estimate_all(estimators: list[Estimator], samples: Floats) -> Floats:
    results = np.full((len(estimators), 2, len(samples)), np.nan)
    for result, estimator in zip(results, estimators, strict=True):
        # Samples that are not rounded have no step for "auto" to find.
        if estimator.dry_below in (0, "auto"):
            result[:] = estimator.estimate(samples)[:2]
        else:
            for rows, wet, limit in collect(samples, estimator.dry_below).groups:
                result[:, rows] = estimator.estimate(wet, limit)[:2]
    return results


def _alpha_label(estimator: Estimator) -> str | float:
    if estimator.method not in TUNED:
        return np.nan
    alpha = estimator.alpha
    return alpha if isinstance(alpha, str) else f"{alpha:.12g}"


def _accuracy(errors: Floats) -> tuple[float, ...]:
    """Return bias, MSE, their standard errors and the number of failed fits."""
    kept = errors[~np.isnan(errors)]
    failed = len(errors) - len(kept)
    if len(kept) < 2:
        return (np.nan, np.nan, np.nan, np.nan, failed)
    with np.errstate(over="ignore", invalid="ignore"):
        moments = np.array([kept, kept**2])
        spread = moments.std(axis=1, ddof=1) / np.sqrt(len(kept))
    return (*moments.mean(axis=1), *spread, failed)
