"""Record what a release offers and writes, for test_promises.py to hold us to.

Run it with the release's own package on the path, from that release's top folder:

    PYTHONPATH=. python PATH/TO/tests/promises/release.py
"""

import base64
import importlib
import inspect
import json
import pickle
import re
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

import robustge as rg
from robustge.book import labs
from robustge.book.upload import UploadPanel

STUDENTS = [*range(20260101, 20260161), "Row 3, seat 5", "Ångström"]
METHODS = ["ml", "mm", "pt", "ls", "wls", "lm", "mdpde"]
FAMILIES = ["ge", "gamma", "weibull", "lognormal", "exponential"]


def resolve(name):
    """Return what a dotted name stands for; None for a dataclass's field."""
    module, _, member = name.partition(":")
    found = importlib.import_module(module)
    for part in member.split("."):
        if part in getattr(found, "__dataclass_fields__", ()):
            return None
        found = getattr(found, part)
    return found


def parameters(thing):
    if not callable(thing) or (
        isinstance(thing, type) and issubclass(thing, Exception)
    ):
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(thing).parameters.values()
    ]


def signatures(api):
    found = {}
    for module, name, hidden in re.findall(r":: (robustge\S*)\.(\w+)(\(\))?", api):
        thing = resolve(f"{module}:{name}")
        found[f"{module}:{name}"] = [] if hidden else parameters(thing)
        if isinstance(thing, type):
            for member in [*vars(thing), *getattr(thing, "__dataclass_fields__", ())]:
                if not member.startswith("_"):
                    key = f"{module}:{name}.{member}"
                    found[key] = parameters(resolve(key))
    return found


def april():
    return rg.datasets.load("fort_collins_april")


def january():
    """A record with dry years and gaps."""
    rain = rg.datasets.colorado()
    return rain.loc[rain.index.month == 1, "344766"]


def aprils():
    rain = rg.datasets.colorado()
    return rain[rain.index.month == 4].T.dropna(thresh=90)


def surface(**options):
    fits = rg.network.fit_stations(aprils(), **options)
    return rg.network.smooth(fits, rg.datasets.colorado_stations())


def _fit(fit):
    amounts = fit.quantile([0.2, 0.5]), fit.return_level(50), fit.weights[:5]
    return fit.lam, fit.nu, fit.ks, fit.p_dry, fit.n, fit.dist.mean(), *amounts


# The bounds of quantiles are left out: the release's covered too seldom.
_EXACT = ["estimate", "se"]


def _uncertainty(u):
    return u.parameters(), u.log_cov, u.quantiles([0.5, 0.9])["estimate"]


def _truncated(fit):
    chances = fit.cdf([0, 1, 5]), fit.sf(5), fit.return_period(5)
    return *_fit(fit), fit.dry_below, fit.step, *chances


def _surface(surface):
    return surface.predict(_sites())[["lam", "nu"]], surface.smoothed["lam"].head(2)


def _sites():
    return rg.datasets.colorado_stations().head(3)


#: For each kind of result: how to make one, and the numbers to read from it.
STORED = {
    "fit": (lambda: rg.fit(january()), _fit),
    "fit_of_array": (lambda: rg.fit(april().to_numpy(), method="lm"), _fit),
    "ge": (lambda: rg.GE([1, 2], 1.5), lambda d: d.ppf(0.3)),
    "sandwich": (lambda: rg.fit(april(), alpha=0.5).uncertainty(), _uncertainty),
    "bootstrap": (
        lambda: rg.fit(april(), method="ml").uncertainty(n_resamples=99),
        lambda u: (*_uncertainty(u), u.quantiles(0.5), u.wald_test()),
    ),
    "cvm": (lambda: rg.select_alpha(april()), lambda s: (s.alpha, s.curve([0, 1]))),
    "wj": (lambda: rg.select_alpha(april(), "wj"), lambda s: (s.alpha, s.curve(0.2))),
    "summary": (
        lambda: rg.fit(april(), alpha=0.5).summary(),
        lambda s: (s.table[:2], s.table[_EXACT]),
    ),
    "boxplot": (lambda: rg.adjusted_boxplot(april()), lambda b: (b.fences, b.outliers)),
    "wald": (lambda: rg.fit(april(), alpha=0.5).wald_test(), tuple),
    "trend": (lambda: rg.trend_test(april()), tuple),
    "ks": (lambda: rg.ks_test(april(), method="ml", n_resamples=9), lambda t: t[0]),
    "surface": (surface, lambda s: (s.predict(_sites()), s.smoothed.head(2))),
    **{
        f"root_{f}": (
            lambda f=f: rg.fit(january(), method="root", family=f),
            _truncated,
        )
        for f in FAMILIES
    },
    "truncated": (lambda: rg.fit(january(), alpha=0.3, dry_below=0.15), _truncated),
    "truncated_dist": (
        lambda: rg.fit(january(), method="ml", family="gamma", dry_below="auto").dist,
        lambda d: (d.ppf(0.3), d.mean()),
    ),
    "root_sandwich": (
        lambda: rg.fit(april(), method="root", family="weibull").uncertainty(),
        lambda u: (*_uncertainty(u), u.quantiles([0.1, 0.5, 0.9]), u.wald_test(2)),
    ),
    "root_bootstrap": (
        lambda: rg.fit(january(), method="root").uncertainty(n_resamples=99),
        lambda u: (*_uncertainty(u), u.quantiles(0.5)),
    ),
    "root_alpha": (
        lambda: rg.select_alpha(april(), "wj", method="root", family="gamma"),
        lambda s: (s.alpha, s.curve(0.2)),
    ),
    "root_surface": (lambda: surface(method="root", family="gamma"), _surface),
}
_THEORY = ["xi", "j_matrix", "k_matrix", "asymptotic_cov"]
COMPUTED = {
    **{m: lambda m=m: _fit(rg.fit(january(), method=m)) for m in METHODS},
    **{r: lambda r=r: rg.fit(april(), alpha=r).nu for r in ["wj", "iwj", "hk"]},
    **{f: lambda f=f: getattr(rg, f)(2, 1.5, 0.5) for f in _THEORY},
    "efficiency": lambda: rg.efficiency(2.5, 0.5),
    "influence": lambda: rg.influence([0.1, 9], 2, 1.5, 0.5),
    "objective": lambda: rg.objective(april(), 0.4, 3, 0.5),
    "model": lambda: (
        rg.fit(april(), alpha=0.5).uncertainty("model").quantiles(0.9)[_EXACT]
    ),
    "fit_many": lambda: rg.fit_many(aprils().head(8), alpha=0.3).drop(columns="status"),
    "stations": lambda: rg.network.fit_stations(aprils().head(3))[["lam", "corr"]],
    "families": lambda: rg.compare_families(april()).sort_index()[
        ["shape", "scale", "objective", "ks"]
    ],
    "simulate": lambda: rg.simulate(
        replications=10, percents=5, outliers=7.31, rng=0, progress=False
    )[["bias", "mse"]],
    "totals": lambda: rg.totals(rg.datasets.colorado()["053005"]).head(9),
    "autocorrelation": lambda: rg.autocorrelation(april(), 3),
    "root_by_cvm": lambda: rg.fit(april(), method="root", alpha="cvm").alpha,
    "root_many": lambda: rg.fit_many(aprils().head(8), method="root").drop(
        columns="status"
    ),
    "root_families": lambda: rg.compare_families(april(), method="root").sort_index()[
        ["shape", "scale", "ric", "rank"]
    ],
    "root_methods": lambda: rg.compare_methods(april(), methods=["ml", "root"]).drop(
        columns="status"
    ),
    "kendall": lambda: tuple(rg.trend_test(april(), method="kendall")),
    "season": lambda: rg.totals(
        rg.datasets.colorado()["344766"], month=[12, 1, 2], max_missing=1
    ),
}


def flat(value):
    parts = value if isinstance(value, tuple) else [value]
    return np.concatenate([np.asarray(p, float).ravel() for p in parts]).tolist()


def lab_data():
    """Describe each lab's record and each student's by its name and exact sums."""
    records = {f"lab {k}": labs.Lab(k).record for k in range(1, 5)}
    records |= {f"student {s}": labs.Lab(4, s).record for s in STUDENTS}
    return {
        who: [x.name, len(x), int(x.index.to_series().mul(x.mul(10).round()).sum())]
        for who, x in records.items()
    }


def panel_csv():
    file = rg.datasets.load("fort_collins_april").rename("rain").to_csv().encode()
    widgets, pages = [UploadPanel(file).widget], []
    while widgets:
        widget = widgets.pop()
        widgets += getattr(widget, "children", ())
        pages.append(str(getattr(widget, "value", "")))
    packed = re.search(r'data:text/csv[^,]*base64,([^"]+)', "".join(pages))[1]
    return base64.b64decode(packed)


def main():
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], text=True)[:7]
    made = {name: make() for name, (make, _) in STORED.items()}
    record = {
        "signatures": signatures(Path("chapters/api.rst").read_text("utf-8")),
        "stored": {name: flat(STORED[name][1](made[name])) for name in made},
        "computed": {name: flat(call()) for name, call in COMPUTED.items()},
        "labs": lab_data(),
        "pandas": pd.__version__,
    }
    target = Path(__file__).with_name(f"{commit}.zip")
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("record.json", json.dumps(record, indent=1))
        archive.writestr("panel.csv", panel_csv())
        for name, result in made.items():
            archive.writestr(f"{name}.pickle", pickle.dumps(result))


if __name__ == "__main__":
    main()
