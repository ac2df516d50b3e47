"""Run one handed-in notebook afresh, within limits on time, memory and output.

The limits are against accidents. The code runs with the marker's own rights.
"""

import asyncio
import json
import logging
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import psutil
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from robustge.book._display.mode import STATIC_VARIABLE

from .authorship import task_of
from .handed_in import NotReadable

#: In bytes. A lab shows about 1 MB.
_MOST_OUTPUT = 20 * 2**20
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@dataclass(frozen=True)
class Limits:
    """What one notebook may take. Setting `cancelled` stops all that are running."""

    seconds: float
    megabytes: float
    cancelled: threading.Event = field(default_factory=threading.Event)


@dataclass
class Run:
    """What came of a file: its cells with fresh outputs, and the witness's events."""

    text: str = ""
    cells: list[Any] = field(default_factory=list)
    events: list[dict[str, Any]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def run_notebook(read: Callable[[], bytes], limits: Limits) -> Run:
    """Run the notebook that `read` returns. Any failure becomes a problem."""
    run = Run()
    try:
        content = read()
        run.text = content.decode("utf-8", "replace")
        run.cells = [_fresh(cell) for cell in json.loads(content)["cells"]]
    except NotReadable as error:
        run.problems.append(str(error))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        run.problems.append("The file is cut off, damaged or not a notebook.")
    else:
        for _ in range(2):  # a kernel can lose a race for its port; then try again
            if _execute(run, limits):
                break
        else:
            run.problems.append("Python could not be started for it: mark it again.")
    return run


def _fresh(cell: dict[str, Any]) -> Any:
    """Keep a cell's text, tags and pasted pictures; drop its stored outputs."""
    tags = [str(tag) for tag in cell.get("metadata", {}).get("tags", [])]
    code = cell["cell_type"] == "code"
    return nbformat.from_dict(  # type: ignore[no-untyped-call]
        {
            "cell_type": "code" if code else "markdown",
            "source": "".join(cell["source"]).encode(errors="replace").decode(),
            "metadata": {"tags": tags},
            "outputs": [],
            "attachments": dict(cell.get("attachments") or {}),
        }
    )


class _NoHeartbeat(AsyncKernelClient):
    """The heartbeat's thread would make a default loop, which on Windows warns."""

    def start_channels(self, *channels: bool, **named: bool) -> None:
        super().start_channels(hb=False)  # nbclient watches the process instead


class _Client(NotebookClient):
    """Uses this Python, whatever the notebook asks for, and enforces the limits."""

    def __init__(self, cells: list[Any], limits: Limits) -> None:
        super().__init__(
            nbformat.from_dict({"metadata": {}}),  # type: ignore[no-untyped-call]
            timeout=None,  # nbclient's is for one cell; ours is for the notebook
            allow_errors=True,
            skip_cells_with_tag="claims",
            store_widget_state=False,
            record_timing=False,
            coalesce_streams=True,
            shutdown_kernel="immediate",
            log=logging.Logger("marking", logging.CRITICAL),
        )
        self.nb.cells = cells
        self.limits, self.shown, self.position = limits, 0, 0
        self.broken_limit = ""
        self.finished = threading.Event()
        self.on_cell_execute = self._note_position

    def create_kernel_manager(self) -> AsyncKernelManager:
        own_python = KernelSpecManager(kernel_dirs=[])
        self.km = AsyncKernelManager(kernel_spec_manager=own_python, log=self.log)
        self.km.client_factory = _NoHeartbeat
        return self.km

    def output(self, outs: Any, msg: dict[str, Any], *rest: Any, **named: Any) -> Any:
        self.shown += len(str(msg["content"])) + 1000  # a message itself has a cost
        if self.shown > _MOST_OUTPUT:
            return None
        return super().output(outs, msg, *rest, **named)

    def _note_position(self, cell: Any, cell_index: int) -> None:
        if cell_index == 0:
            kernel = psutil.Process(self.km.provisioner.pid)  # type: ignore[union-attr]
            threading.Thread(target=self._guard, args=[kernel], daemon=True).start()
        self.position = cell_index

    def _guard(self, kernel: Any) -> None:
        """Kill the kernel, and all that it started, once it breaks a limit."""
        limits, start = self.limits, time.monotonic()
        while not self.broken_limit and not self.finished.wait(0.1):
            family, memory = [kernel], 0
            with suppress(psutil.Error):
                family += kernel.children(recursive=True)
            for process in family:
                with suppress(psutil.Error):
                    memory += process.memory_info().rss
            if not self.position:  # our own cell's imports are not the student's time
                start = time.monotonic()
            if limits.cancelled.is_set():
                self.broken_limit = "The marking was interrupted"
            elif time.monotonic() - start > limits.seconds:
                self.broken_limit = (
                    f"It ran past the time limit of {limits.seconds:g} s"
                )
            elif memory > limits.megabytes * 2**20:
                self.broken_limit = f"It took over {limits.megabytes:g} MB of memory"
            elif self.shown > _MOST_OUTPUT:
                self.broken_limit = "It printed or drew without end"
            for process in family if self.broken_limit else ():
                with suppress(psutil.Error):
                    process.kill()


def _environment(scratch: Path) -> dict[str, str]:
    """Return that of a reader's kernel, on one core, with no start-up files."""
    unwanted = STATIC_VARIABLE, "MPLBACKEND", "PYTHONSTARTUP"
    kept = {name: value for name, value in os.environ.items() if name not in unwanted}
    own = {"IPYTHONDIR": str(scratch / "ipython")}
    return kept | dict.fromkeys(_THREAD_LIMITS, "1") | own


def _execute(run: Run, limits: Limits) -> bool:
    """Fill in the run's outputs, events and problems. Say whether it began at all."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        log, folder = Path(name, "events.jsonl"), Path(name, "work")
        log.touch()
        folder.mkdir()
        watch = (
            f"__import__('importlib').import_module('{__package__}.witness')"
            f".watch({str(log)!r}, get_ipython())"
        )
        first = _fresh({"cell_type": "code", "source": watch})
        client, stopped = _Client([first, *run.cells], limits), False
        quiet: dict[str, Any] = {
            "stdout": subprocess.DEVNULL,
            "stderr": subprocess.DEVNULL,
        }
        try:
            # Windows's default loop cannot watch pyzmq's sockets, and pyzmq warns.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as loop:
                environment = _environment(Path(name))
                loop.run(
                    client.async_execute(cwd=str(folder), env=environment, **quiet)
                )
        except Exception:  # whatever it was, it is this notebook's alone
            stopped = True
        finally:
            client.finished.set()
        if not client.position and stopped and not client.broken_limit:
            return False
        with suppress(OSError), log.open(encoding="utf-8", errors="replace") as lines:
            for line in lines:
                with suppress(ValueError):  # a kill can cut the last line short
                    run.events.append(json.loads(line))
    if stopped or client.broken_limit:
        cause = client.broken_limit or "Python crashed or quit"
        run.problems.append(f"{cause} {_place(run.cells, client.position - 1)}.")
    run.problems += _first_error(run.cells)
    return True


def _place(cells: list[Any], index: int) -> str:
    tasks = [task for cell in cells[: max(index, 0)] if (task := task_of(cell))]
    return f"in cell {index + 1}" + (f", after {tasks[-1]}" if tasks else "")


def _first_error(cells: list[Any]) -> list[str]:
    errors = [
        f"{output.ename} {_place(cells, i)}: {output.evalue[:150]}"
        for i, cell in enumerate(cells)
        for output in cell.outputs
        if output.output_type == "error"
    ]
    more = f" ({len(errors)} errors in all)" if len(errors) > 1 else ""
    return [f"{error.rstrip('.: ')}{more}." for error in errors[:1]]
