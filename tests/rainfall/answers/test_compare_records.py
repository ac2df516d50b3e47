import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import robustge as rg

APRILS = rg.totals(rg.datasets.colorado()[["053005", "058839", "344766"]], 4)
A, B = APRILS["053005"], APRILS["058839"]
IN_MM = 10 * B
IN_MM.attrs = {"unit": "mm"}
RECOMMENDED = {"method": "root", "family": "auto"}


def test_the_ratio_is_that_of_the_two_fits_and_swaps_with_them():
    p = [0.1, 0.5]
    table, swapped = rg.compare_records(A, B, p), rg.compare_records(B, A, p)
    a, b = (rg.fit(x, **RECOMMENDED).quantile(p) for x in (A, B))
    assert list(table) == ["ratio", "lower", "upper", "pvalue"]
    assert_allclose(table["ratio"], a / b, rtol=1e-6)
    assert_allclose(table["lower"], 1 / swapped["upper"])
    at_the_edge = rg.compare_records(A, B, 0.5, level=1 - table["pvalue"][0.5])
    assert at_the_edge["upper"].item() == pytest.approx(1)


def test_only_shared_years_are_paired_in_whatever_order():
    def width(a, b):
        return np.log(rg.compare_records(a, b).eval("upper / lower").item())

    paired, apart = width(A, B), width(A.to_numpy(), B.to_numpy())
    assert paired < 0.65 * apart
    assert width(A, B[::-1]) == pytest.approx(paired)
    dated = B.set_axis(pd.PeriodIndex([f"{y}-04" for y in B.index], freq="M"))
    assert width(A, dated) == pytest.approx(paired)
    assert width(A, B.set_axis(B.index + 200)) == pytest.approx(apart)
    ranked = (pd.Series(np.sort(x)) for x in (A, B))
    assert width(*ranked) == pytest.approx(apart)


@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
@pytest.mark.parametrize(("correlation", "dry"), [(0, 0), (0.9, 0), (0.9, 0.2)])
def test_false_alarms_are_rare_with_a_slipped_decimal(correlation, dry):
    u, v = np.random.default_rng(0).standard_normal((2, 40, 400))
    both = stats.norm.cdf([u, correlation * u + np.sqrt(1 - correlation**2) * v])
    a, b = rg.GE(0.3, 2).ppf(np.maximum(both - dry, 0) / (1 - dry))
    a[0] *= 10
    a, b = (pd.DataFrame(x.round(1), range(1951, 1991)) for x in (a, b))
    assert 0.01 < (rg.compare_records(a, b)["pvalue"] < 0.05).mean() < 0.08
    if correlation and not dry:
        assert (rg.compare_records(1.2 * a, b)["pvalue"] < 0.05).mean() > 0.6


@pytest.mark.filterwarnings("ignore:.*fewer than 20")
def test_a_frame_is_compared_gauge_by_gauge():
    frame = APRILS.assign(empty=np.nan)
    early, late = frame.loc[:1945], frame.loc[1946:, ::-1]
    table = rg.compare_records(early, late)
    single = rg.compare_records(early["058839"], late["058839"])
    assert_allclose(table.loc["058839"].drop(columns="status"), single, rtol=1e-5)
    assert table.loc["empty", "status"].item().startswith("a has no fit")
    against_one = rg.compare_records(frame, A).loc["053005"]
    assert_allclose(against_one[["ratio", "pvalue"]], [[1, 1]], atol=0.01)


def test_an_amount_of_zero_has_no_ratio():
    with pytest.warns(rg.FitWarning, match="At p=0.1 there is no ratio"):
        table = rg.compare_records((A - 2).clip(lower=0).round(1), B, [0.1, 0.9])
    assert table.loc[0.1].isna().all() and table.loc[0.9].notna().all()


@pytest.mark.parametrize(
    ("a", "b", "says"),
    [
        (rg.datasets.colorado()["053005"], B, "In a:.*rg.totals"),
        (A, pd.concat([B, B]), "b holds the year"),
        (A, [1, 2], "In b: A fit needs at least 5"),
        (A, IN_MM, "a is in cm and b in mm"),
        (A, [1, 2, -3], "position 2 is negative"),
        (APRILS, APRILS.iloc[:, :2], "'344766' is in only one"),
    ],
)
def test_refusals(a, b, says):
    with pytest.raises(ValueError, match=says):
        rg.compare_records(a, b)
