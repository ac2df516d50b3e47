"""Settings shared by the tests, the doctests and the notebooks."""

import gc
import json
import os
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import robustge as rg

os.environ.setdefault("MPLBACKEND", "Agg")
_BROWSER_TESTS = Path(__file__).parent / "tests" / "browser"


@pytest.fixture(autouse=True)
def _doctest_names(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace.update(np=np, pd=pd, rg=rg)


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Mark and skip tests, and arrange them so that no worker waits for another."""
    for item in items:
        if item.path.suffix == ".ipynb" or _BROWSER_TESTS in item.path.parents:
            item.add_marker(pytest.mark.slow)
        if item.path.suffix == ".ipynb" and not _has_its_data(item.path):
            reason = "the NCAR archive is not at hand; set ROBUSTGE_DATA"
            item.add_marker(pytest.mark.skip(reason=reason))
        # A file stays on one worker, with its kernel or its fixtures.
        if item.path.parent == _BROWSER_TESTS and not _reads_the_site(item):
            item.add_marker(pytest.mark.xdist_group("the sample book and JupyterLab"))
        elif not _reads_the_site(item):
            item.add_marker(pytest.mark.xdist_group(item.nodeid.partition("::")[0]))

    slow_files = {item.path for item in items if item.get_closest_marker("slow")}

    def turn(item: pytest.Item) -> int:
        if _reads_the_site(item):  # it is built first, and read when it must be ready
            return 0 if item.name == "test_the_book_builds" else 4
        if _BROWSER_TESTS in item.path.parents:
            return 1
        return 2 if item.path in slow_files else 3

    items.sort(key=turn)
    gc.freeze()  # or each collection would walk all the libraries that were imported


def _reads_the_site(item: pytest.Item) -> bool:
    return "site" in getattr(item, "fixturenames", ())


@cache
def _has_its_data(notebook: Path) -> bool:
    metadata = json.loads(notebook.read_bytes())["metadata"]
    return all(
        map(rg.datasets.available, metadata.get("robustge", {}).get("needs", []))
    )
