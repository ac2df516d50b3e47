"""The bundled data, and the download against a made-up archive on 127.0.0.1."""

import hashlib
import os
import shutil
import socket
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import robustge as rg
from robustge.datasets import DataError
from robustge.rainfall._datasets import texas as _texas

ARCHIVE = os.environ.get("ROBUSTGE_DATA")


def test_bundled_series():
    for name, facts in (
        ("fort_collins_april", (103, 1900, 26.8)),
        ("kenton_annual", (98, 1941, 120)),
    ):
        x = rg.datasets.load(name)
        assert (len(x), x.idxmax(), x.max()) == facts and x.attrs["unit"] == "cm"
    with pytest.raises(ValueError, match="'kenton_annual'"):
        rg.datasets.load("kenton")


def test_network_is_whole_and_safe_to_change():
    network = rg.datasets.colorado()
    assert network.shape == (103 * 12, 376)
    assert network.columns.equals(rg.datasets.colorado_stations().index)
    assert (network.groupby(network.index.month).count() >= 30).sum().sum() == 2730
    network.iloc[:] = 0
    assert rg.datasets.colorado().max().max() > 0


@pytest.mark.skipif(not ARCHIVE, reason="needs the NCAR archive; set ROBUSTGE_DATA")
@pytest.mark.slow
def test_network_is_the_archive_in_cm():
    network = rg.datasets.colorado()
    years = network.to_numpy().reshape(103, 12, -1)
    column = {station: i for i, station in enumerate(network.columns)}
    compared = 0
    for name, checksum in _texas.registry().items():
        content = (Path(ARCHIVE) / name).read_bytes()
        assert hashlib.sha256(content).hexdigest() == checksum
        for line in content.decode().splitlines():
            if (station := line[:8].strip()) in column:
                ours = years[int(name[-3:]) - 1, :, column[station]]
                theirs = np.array([int(line[i : i + 5]) for i in range(8, 68, 5)]) / 10
                both = ~np.isnan(ours)
                assert (ours[both] == theirs[both]).all()
                compared += both.sum()
    assert compared == 171_788


def line(station, july, flags="0" * 12):
    return (
        f"{station:8}"
        + "".join(f"{july if m == 7 else 10:5}" for m in range(1, 13))
        + f"  {flags}\n"
    )


FILES = {
    f"NCAR_pinfill/ppt.complete.Y{number:03}": (
        line("010008", 1)
        + line("410204", 100 + number, flags)
        + line("412463", number, flags)
    ).encode()
    for number, flags in [(37, "0" * 12), (38, "000000100000"), (39, "100000000000")]
}
JULY = {1931: 13.7, 1933: 13.9}


class Archive(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        body = FILES[self.path[1:]]
        fault = self.server.fault if self.path.endswith("038") else None
        if isinstance(fault, list) and fault:  # refusals, each given once
            status, headers = fault.pop(0)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            return
        fault = fault or None
        if fault == "stall":
            self.server.released.wait(30)
            return
        self.send_response(404 if fault == "gone" else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write({"cut": body[:50], "altered": body[::-1]}.get(fault, body))

    def log_message(self, *args):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    extract = b"".join(
        str(1894 + int(name[-3:])).encode() + row
        for name, body in FILES.items()
        for row in body.splitlines(keepends=True)[1:]
    )
    sums = {name: hashlib.sha256(body).hexdigest() for name, body in FILES.items()}
    monkeypatch.setattr(_texas, "registry", lambda: sums)
    monkeypatch.setattr(_texas, "EXTRACT_SHA256", hashlib.sha256(extract).hexdigest())
    monkeypatch.delenv("ROBUSTGE_DATA", raising=False)
    monkeypatch.setenv("ROBUSTGE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Archive) as httpd:
        httpd.asked, httpd.fault, httpd.released = [], None, threading.Event()
        monkeypatch.setattr(_texas, "URL", f"http://127.0.0.1:{httpd.server_port}/")
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield httpd
        httpd.released.set()
        httpd.shutdown()


def cached(tmp_path):
    return sorted(p.name for p in (tmp_path / "cache").rglob("*") if p.is_file())


def test_download_once_and_keep_the_extract(server, tmp_path, capsys):
    assert not rg.datasets.available("brazoria_july")
    assert rg.datasets.load("brazoria_july").to_dict() == JULY
    assert rg.datasets.load("castro_annual").to_dict() == {1931: 14.7}
    assert len(server.asked) == 3 and cached(tmp_path) == ["texas.txt"]
    assert rg.datasets.available("castro_annual") and "3/3" in capsys.readouterr().err


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("cut", "cut off"),
        ("altered", "checksum"),
        ("gone", "404"),
        pytest.param("stall", "stopped answering", marks=pytest.mark.slow),
    ],
)
def test_a_failed_download_keeps_only_checked_files(
    server, tmp_path, monkeypatch, fault, message
):
    server.fault = fault
    with monkeypatch.context() as patch:
        if fault == "stall":
            patch.setattr(_texas, "TIMEOUT", (5, 2))
        with pytest.raises(DataError, match=f"Y038.*{message}.*ROBUSTGE_DATA"):
            rg.datasets.load("brazoria_july")
    assert cached(tmp_path) == ["ppt.complete.Y037"]
    assert not rg.datasets.available("brazoria_july")
    server.fault = None
    assert rg.datasets.load("brazoria_july").to_dict() == JULY
    assert len(server.asked) == 4


@pytest.mark.parametrize("other", ["is rewriting a file", "has tidied up"])
def test_two_kernels_may_download_into_one_cache(server, tmp_path, monkeypatch, other):
    fetch, raw = _texas._fetch, tmp_path / "cache" / "ncar-download"

    def fetch_beside_the_other(name, *arguments):
        if name.endswith("039") and other == "has tidied up":
            shutil.rmtree(raw)
        elif name.endswith("039"):
            next(raw.rglob("*Y037")).write_bytes(b"")
        return fetch(name, *arguments)

    monkeypatch.setattr(_texas, "_fetch", fetch_beside_the_other)
    assert rg.datasets.load("brazoria_july").to_dict() == JULY
    assert rg.datasets.available("brazoria_july")


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(_texas, "time", SimpleNamespace(sleep=taken.append))
    return taken


@pytest.mark.parametrize(
    ("status", "retry_after", "least", "most"),
    [
        (503, None, 1, 1.5),
        (502, "soon", 1, 1.5),
        (429, "30", 30, 30.5),
        (403, "7", 7, 7.5),
        (429, "a date", 50, 61),
    ],
)
def test_a_busy_server_is_asked_again(server, pauses, status, retry_after, least, most):
    if retry_after == "a date":
        retry_after = formatdate(time.time() + 60, usegmt=True)
    server.fault = [(status, {"Retry-After": retry_after} if retry_after else {})]
    assert rg.datasets.load("brazoria_july").to_dict() == JULY
    assert len(server.asked) == 4 and len(pauses) == 1 and least <= pauses[0] <= most


@pytest.mark.parametrize(
    ("refusal", "tries", "message"),
    [
        ((429, {}), 5, "429, a rate limit.*a few minutes"),
        ((429, {"Retry-After": "3600"}), 1, "rate limit.*60 minutes"),
        ((503, {}), 5, "503, so it is busy"),
        ((403, {}), 1, r"answered 403\. "),
    ],
)
def test_a_lasting_refusal_is_named(server, pauses, tmp_path, refusal, tries, message):
    server.fault = [refusal] * 9
    with pytest.raises(DataError, match=message) as failure:
        rg.datasets.load("brazoria_july")
    assert "connection" not in str(failure.value)
    assert len(server.asked) == 1 + tries and len(pauses) == tries - 1
    assert pauses == sorted(pauses) and cached(tmp_path) == ["ppt.complete.Y037"]


def test_no_network(server, tmp_path, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setattr(
            _texas, "URL", f"http://127.0.0.1:{closed.getsockname()[1]}/"
        )
        with pytest.raises(DataError, match="could not be reached"):
            rg.datasets.load("castro_annual")
    assert cached(tmp_path) == []


def test_a_damaged_cache_is_replaced(server, tmp_path):
    rg.datasets.load("brazoria_july")
    path = tmp_path / "cache" / "texas.txt"
    path.write_bytes(path.read_bytes().replace(b"137", b"999"))
    assert rg.datasets.load("brazoria_july").to_dict() == JULY


def test_an_unwritable_cache(server, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    with pytest.raises(DataError, match="Set ROBUSTGE_CACHE"):
        rg.datasets.load("brazoria_july")


def test_a_local_copy_is_read_and_checked(server, tmp_path, monkeypatch):
    monkeypatch.setenv("ROBUSTGE_DATA", str(tmp_path))
    with pytest.raises(DataError, match="Y037 cannot be read"):
        rg.datasets.load("brazoria_july")
    (tmp_path / "NCAR_pinfill").mkdir()
    for name, body in FILES.items():
        (tmp_path / name).write_bytes(body.replace(b"\n", b"\r\n"))
    assert rg.datasets.load("brazoria_july").to_dict() == JULY
    (tmp_path / name).write_bytes(body[:100])
    with pytest.raises(DataError, match="checksum"):
        rg.datasets.load("brazoria_july")
    assert server.asked == []
