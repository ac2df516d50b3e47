"""The paper's two Texas stations, cut from NCAR's archive on disk or by download.

The archive has one file a year and one line a station: the id in 8 columns, twelve
totals in mm of 5 columns each, two blanks and twelve flags. Flag 1 marks a
statistical infill, which is not an observation.
"""

import hashlib
import os
import random
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from platformdirs import user_cache_dir

from .bundled import data_file

STATIONS = ("410204", "412463")
URL = (
    "https://raw.githubusercontent.com/dnychka/NCARData/"
    "c1a3f2d2fbe631e7e762015c73a505d8cc17fac3/"
)
#: Of the two stations' lines. It guards the cache and a user's own copy alike.
EXTRACT_SHA256 = "c86217bd81506c6e56bbfbd7b57a7bc1025a5ebf6aa37d34b9d90e66b21bf652"
#: Seconds to wait for a connection, and for each piece of a file.
TIMEOUT = (5, 15)
#: Seconds to pause before each new try at a file that the server is too busy to send.
PAUSES = (1, 2, 4, 8)
#: A server that asks for a longer pause than this, in seconds, is not waited for.
LONGEST_PAUSE = 120
#: The extract's name in the cache, and among the data of a handout's package.
EXTRACT = "texas.txt"

_OFFLINE_ADVICE = (
    "To work offline, set ROBUSTGE_DATA to a folder that holds NCAR_pinfill/ from "
    "github.com/dnychka/NCARData, or use a bundled series such as 'fort_collins_april'."
)


class DataError(OSError):
    """A data set could not be fetched or read, or failed its checksum."""


def registry() -> dict[str, str]:
    """Map each of the archive's files to its SHA-256."""
    lines = data_file("ncar_sha256.txt").read_text(encoding="ascii").splitlines()
    return dict(line.split() for line in lines)


def at_hand() -> bool:
    """Say whether the stations would be read without a download."""
    return bool(os.environ.get("ROBUSTGE_DATA")) or _cached() is not None


def lines() -> bytes:
    """Return the extract: the two stations' lines, each behind its year."""
    folder = os.environ.get("ROBUSTGE_DATA")
    return _read(Path(folder).expanduser()) if folder else _cached() or _download()


def monthly() -> pd.DataFrame:
    """Return the observed monthly totals in cm, one column a station."""
    columns: dict[str, dict[pd.Period, float]] = {station: {} for station in STATIONS}
    for entry in lines().decode("ascii").splitlines():
        year, line = entry[:4], entry[4:]
        for month, flag in enumerate(line[70:82], start=1):
            total = int(line[3 + 5 * month : 8 + 5 * month]) / 10
            period = pd.Period(f"{year}-{month:02}", "M")
            columns[line[:8].strip()][period] = total if flag == "0" else np.nan
    return pd.DataFrame(columns)


def _cut(name: str, data: bytes) -> bytes:
    """Return one file's part of the extract."""
    wanted = tuple(station.encode() for station in STATIONS)
    year = 1894 + int(name[-3:])
    ours = (line for line in data.splitlines() if line.startswith(wanted))
    return b"".join(b"%d%s\n" % (year, line.rstrip()) for line in ours)


def _intact(data: bytes, checksum: str) -> bool:
    return hashlib.sha256(data).hexdigest() == checksum


def _read(folder: Path) -> bytes:
    try:
        extract = b"".join(_cut(n, (folder / n).read_bytes()) for n in registry())
    except OSError as error:
        raise DataError(
            f"ROBUSTGE_DATA is {folder}, but {error.filename} cannot be read "
            f"({error.strerror}). It must name the folder that holds NCAR_pinfill/. "
            "Unset it to download the data instead."
        ) from error
    if not _intact(extract, EXTRACT_SHA256):
        raise DataError(
            f"The Texas records in {folder} (ROBUSTGE_DATA) fail their checksum. "
            "Copy the archive again, or unset ROBUSTGE_DATA to download it."
        )
    return extract


def _cache_folder() -> Path:
    folder = os.environ.get("ROBUSTGE_CACHE") or user_cache_dir("robustge")
    return Path(folder).expanduser()


def _cached() -> bytes | None:
    for path in data_file(EXTRACT), _cache_folder() / EXTRACT:
        with suppress(OSError):
            if _intact(extract := path.read_bytes(), EXTRACT_SHA256):
                return extract
    return None


def _download() -> bytes:
    """Fetch the archive and keep its extract. Checked files survive a failure."""
    from tqdm import tqdm

    cache = _cache_folder()
    raw, extract = cache / "ncar-download", b""
    try:
        with tqdm(registry().items(), desc="NCAR archive", unit=" files") as bar:
            for name, checksum in bar:
                data = path.read_bytes() if (path := raw / name).exists() else b""
                if not _intact(data, checksum):
                    data = _fetch(name, checksum, bar.set_postfix_str)
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(data)
                extract += _cut(name, data)  # another kernel may change the file
        (cache / EXTRACT).write_bytes(extract)
    except DataError:
        raise
    except OSError as error:
        raise DataError(
            f"Cannot write to the cache folder {cache} ({error.strerror}). "
            "Set ROBUSTGE_CACHE to a folder that you can write to."
        ) from error
    shutil.rmtree(raw, ignore_errors=True)
    return extract


def _fetch(name: str, checksum: str, tell: Callable[[str], object]) -> bytes:
    """Return one file, asking again after a pause while the server is busy."""
    import requests

    def failure(reason: str) -> DataError:
        return DataError(f"Could not download {URL}{name}: {reason} {_OFFLINE_ADVICE}")

    for pause in (*PAUSES, None):
        try:
            response = requests.get(URL + name, timeout=TIMEOUT)
        except requests.RequestException as error:
            what = "the server could not be reached or stopped answering"
            if isinstance(error, requests.exceptions.ChunkedEncodingError):
                what = "the transfer was cut off"
            raise failure(f"{what}. Check the connection and try again.") from error
        if response.ok:
            break
        asked = _pause_asked(response)
        if pause is None or not _busy(response) or asked > LONGEST_PAUSE:
            raise failure(_refusal(response))
        # The random part keeps a class from asking again all at once.
        seconds = max(asked, pause) + random.uniform(0, pause / 2)
        tell(f"the server is busy; waiting {seconds:.0f} s")
        time.sleep(seconds)
        tell("")
    if not _intact(response.content, checksum):
        raise failure("it failed its checksum, so it was altered. Try again.")
    return bytes(response.content)


def _rate_limited(response: Any) -> bool:
    # GitHub answers 403 as well as 429.
    return bool(
        response.status_code == 429
        or (response.status_code == 403 and "Retry-After" in response.headers)
    )


def _busy(response: Any) -> bool:
    return _rate_limited(response) or response.status_code in (408, 500, 502, 503, 504)


def _pause_asked(response: Any) -> float:
    """Return the seconds of Retry-After, which may be a date; 0 if there are none."""
    from urllib3.exceptions import InvalidHeader
    from urllib3.util import Retry

    try:
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except (InvalidHeader, ValueError, OverflowError):
        return 0


def _refusal(response: Any) -> str:
    """Say why the server sent no file, and what to do about it."""
    answer = f"the server answered {response.status_code}"
    if not _busy(response):
        return f"{answer}."
    if _rate_limited(response):
        answer += (
            ", a rate limit: it has had too many requests from your address, which a "
            f"whole class may share. One of you can pass round {EXTRACT} from "
            f"{_cache_folder()}, for the others to put in their own such folder"
        )
    else:
        answer += ", so it is busy or down"
    minutes = _pause_asked(response) / 60
    wait = f"{minutes:.0f} minutes" if minutes >= 2 else "a few minutes"
    return f"{answer}. Try again in {wait}; the files that arrived are kept."
