"""NCAR's archive of US monthly rainfall, read in place from ROBUSTGE_DATA."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd


def folder() -> Path:
    """Return the folder of yearly files, or stop with a message."""
    found = Path(os.environ.get("ROBUSTGE_DATA", ""), "NCAR_pinfill")
    if not found.is_dir():
        raise SystemExit("Set ROBUSTGE_DATA to the NCAR archive; see data/README.md.")
    return found


@cache
def monthly() -> pd.DataFrame:
    """Return the observed totals of 1931 to 1997 in mm, a column for each gauge."""
    years = []
    for year in range(1931, 1998):
        file = folder() / f"ppt.complete.Y{year - 1894:03}"
        lines = file.read_bytes().splitlines()
        totals = np.frombuffer(b"".join(line[8:68] for line in lines), "S5")
        flags = np.frombuffer(b"".join(line[70:82] for line in lines), "S1")
        observed = np.where(flags == b"0", totals.astype(float), np.nan)
        years.append(observed.reshape(-1, 12).T)
    months = pd.period_range("1931-01", "1997-12", freq="M")
    return pd.DataFrame(
        np.vstack(years), months, [x[:8].strip().decode() for x in lines]
    )
