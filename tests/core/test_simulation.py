import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import psutil
import pytest
from numpy.testing import assert_allclose

import robustge as rg

SMALL = {"n": 50, "replications": 450, "percents": (0, 10), "outliers": 14.22}
SMALL |= {"methods": ["ml", "lm", "mdpde"], "alphas": 0.5, "rng": 3, "progress": False}


@pytest.fixture(scope="module")
def small():
    return rg.simulate(**SMALL, workers=1)


def test_the_default_study_has_the_rows_of_tables_2_and_3():
    """Chapter 4's claims hold the full study to the published numbers."""
    keys = ["outlier", "percent", "method", "alpha", "parameter"]
    ours = rg.simulate(replications=2, rng=0, progress=False)
    pd.testing.assert_frame_equal(ours[keys], rg.datasets.published("simulation")[keys])


@pytest.mark.slow
def test_warwick_jones_halves_the_mse_of_cvm():
    table = rg.simulate(
        outliers=14.22,
        percents=10,
        methods="mdpde",
        alphas=["cvm", "wj"],
        replications=300,
        rng=1,
        progress=False,
    )
    cvm, wj = table.query("parameter == 'lam'").mse
    assert wj < cvm / 2


def test_table_summarises_the_fits_of_what_the_sampler_drew():
    class Recorder(ThreadPoolExecutor):
        def submit(self, function, samples):
            seen.append(samples)
            return super().submit(function, samples)

    def slipped(rng, size):
        return rng.uniform(100, 200, size)

    seen = []
    with Recorder(1) as executor:
        table = rg.simulate(
            lam=2,
            nu=3,
            n=40,
            replications=300,
            outliers=slipped,
            percents=5,
            methods="ml",
            executor=executor,
            rng=0,
            progress=False,
        )
    samples = np.concatenate(seen)
    assert samples.shape == (300, 40) and ((samples > 100).sum(axis=1) == 2).all()
    errors = rg.fit_many(samples, method="ml")[["lam", "nu"]] - [2, 3]
    expected = [errors.mean(), (errors**2).mean(), errors.sem(), (errors**2).sem()]
    assert_allclose(table[["bias", "mse", "bias_se", "mse_se"]].T, expected)
    assert set(table.outlier) == {"slipped"}


@pytest.mark.slow
def test_a_seed_gives_one_table_with_any_workers(small):
    for workers in 2, 3:
        pd.testing.assert_frame_equal(
            rg.simulate(**SMALL, workers=workers), small, check_exact=True
        )
    assert not rg.simulate(**SMALL | {"rng": 4}).equals(small)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
@pytest.mark.slow
def test_on_a_dask_cluster(small):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {
        "dashboard_address": "127.0.0.1:0",
        "dashboard": False,
    }
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        table = rg.simulate(**SMALL, executor=client.get_executor())
        assert client.submit(abs, -1).result() == 1  # it is left open
    pd.testing.assert_frame_equal(table, small, check_exact=True)


def test_failed_fits_are_counted():
    with pytest.warns(rg.FitWarning, match=r"of 100 fits failed"):
        table = rg.simulate(
            n=20,
            replications=50,
            outliers=1.0,
            percents=40,
            methods=["ml", "mdpde"],
            alphas=1,
            rng=0,
            progress=False,
        )
    ml, mdpde = table.query("parameter == 'lam'").n_failed
    assert ml == 0 and mdpde > 10


def test_default_percents_fit_any_n():
    table = rg.simulate(n=50, replications=5, methods="ml", progress=False)
    assert table.percent.unique().tolist() == [0, 2, 6, 10]


def test_progress_bar(capsys):
    rg.simulate(**SMALL | {"progress": True})
    assert "900/900" in capsys.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.slow
def test_an_interrupt_stops_the_workers_of_an_unguarded_script(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        "import signal, robustge as rg\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "rg.simulate(replications=100_000, workers=2)\n"
    )
    with subprocess.Popen([sys.executable, script], stderr=subprocess.PIPE) as study:
        try:
            output = b""
            while b"00/700000" not in output:
                output += (more := study.stderr.read1())
                assert more, output
            children = psutil.Process(study.pid).children(recursive=True)
            study.send_signal(signal.SIGINT)
            rest = study.communicate(timeout=120)[1]
        finally:
            study.kill()
    assert rest.strip().endswith(b"KeyboardInterrupt") and len(children) >= 2
    _, alive = psutil.wait_procs(children, timeout=5)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 30, "percents": 1}, "0.3 values, not a whole number"),
        ({"percents": 100}, "below 100"),
        ({"outliers": -1}, "outlier must be positive"),
        ({"outliers": lambda rng, size: [1.0]}, "must return shape"),
        ({"outliers": lambda rng, size: np.zeros(size)}, "outliers must be positive"),
        ({"methods": ["ml", "ML"]}, "no repeats"),
        ({"alphas": []}, "at least one"),
        ({"replications": 2.5}, "whole number"),
        ({"workers": 2, "executor": object()}, "not both"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(ValueError, match=message):
        rg.simulate(**SMALL | options)
