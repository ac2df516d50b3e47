"""A panel that takes a rainfall file to a robust fit and a report.

Like the explorers, it uses ``observe`` and plain widgets, never ``Output``.
"""

import base64
import calendar
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from ..._core.distribution.families import FAMILIES
from ..._core.result.fit import Fit
from ...rainfall._reader import ReadError, read_rainfall
from ...rainfall._reader.errors import ReadWarning
from .._display.cautions import heard
from .._display.figures import display_html
from .._display.mode import is_static
from ._analysis import analyse
from ._period import GAPS, WHOLE_YEAR
from ._questions import AnswerControl, combined, look, topic_of
from ._report import document, notice, paragraph, results_html
from ._spreadsheet import as_csv
from ._wording import without_code

_NOTE = (
    "The upload panel needs a running Python. Open this page as a notebook, on Binder "
    "or in JupyterLab on your own computer, and run its cells: the panel appears here."
)
# Jupyter drops a larger upload before the kernel hears of it, so this is always shown.
_LIMITS = (
    "CSV, text, .xlsx or .dly. A large file may not arrive: most Jupyter servers stop "
    "at 10 MB (python run.py lab, the labs' zip and Binder take 200 MB). If the button "
    "stops responding, anything below is still from the file before. Run this cell "
    "again, then zip the file, or put it beside the notebook and run "
    'UploadPanel("its name").'
)
_PERIODS = [("Not stated", -1), ("Whole year", 0)]
_PERIODS += [(calendar.month_name[month], month) for month in WHOLE_YEAR]


class UploadPanel:
    """Choose a file, see what was read, pick a period, and get an answer.

    End a cell with one to show it. If the file can be read in more than one way, the
    panel asks which. The answer is the dry, ordinary and wet amount of the recommended
    fit, ``fit(x, method="root", family="auto")``, with the `climatology` of a daily or
    monthly record. In the book build the panel gives way to a note on how to run it.

    Parameters
    ----------
    source : path or bytes, optional
        A file to begin with.
    **options
        Arguments of `read_rainfall` for that file.

    Attributes
    ----------
    widget : ipywidgets.Widget or None
        The live panel; None in the book build.
    record : Series or None
        The record now shown, as `read_rainfall` returned it.
    fit : Fit or None
        The fit that gives the answer now shown. Its ``family`` need not be the GE, and
        its ``method`` is ``"root"``, or ``"ml"`` if that failed.

    Examples
    --------
    >>> from robustge.book.upload import UploadPanel
    >>> file = rg.datasets.load("kenton_annual").head(25).rename("rain").to_csv()
    >>> UploadPanel(file.encode()).fit.n
    25
    """

    def __init__(
        self, source: str | os.PathLike[str] | bytes | None = None, **options: Any
    ) -> None:
        self.record: pd.Series | None = None
        self.fit: Fit | None = None
        self.widget: Any = None
        if is_static():
            return
        self._lay_out()
        if source is not None:
            name = "rainfall" if isinstance(source, bytes) else Path(source).name
            self._open(name, source, options)

    def _ipython_display_(self) -> None:
        if self.widget is None:
            display_html(f'<div class="box"><p>{_NOTE}</p></div>', _NOTE)
        else:
            display(self.widget)  # type: ignore[no-untyped-call]

    def _lay_out(self) -> None:
        import ipywidgets as w

        self._upload = w.FileUpload(
            description="Choose a file", layout={"width": "12em"}
        )
        self._understood, self._questions = w.HTML(), w.VBox()
        lengths = [(f"{k} month{'s' * (k > 1)}", k) for k in range(1, 13)]
        families = [(family.label, name) for name, family in FAMILIES.items()]
        self._month = w.Dropdown(**look("Period"))
        self._length = w.Dropdown(options=lengths, **look("Lasting"))
        self._gaps = w.BoundedIntText(0, min=0, max=365, **look("Gaps allowed"))
        self._family = w.Dropdown(
            options=[("Recommended: GE or gamma", "auto"), *families], **look("Family")
        )
        self._choices = w.VBox([self._month, self._length, self._gaps, self._family])
        self._choices.layout.display = "none"
        self._message, self._downloads, self._results = w.HTML(), w.HTML(), w.HTML()
        self._upload.observe(self._uploaded, "value")
        for control in self._choices.children:
            control.observe(self._chosen, "value")
        self.widget = w.VBox(
            [
                *(self._upload, w.HTML(f"<small>{paragraph(_LIMITS)}</small>")),
                *(self._understood, self._questions, self._choices),
                *(self._message, self._downloads, self._results),
            ]
        )
        self.widget.add_class("upload-panel")

    def _uploaded(self, change: Any) -> None:
        files = change["new"]
        if isinstance(files, dict):  # ipywidgets 7, which Colab has
            files = [{"name": name, **file} for name, file in files.items()]
        if files:
            self._open(files[0]["name"], bytes(files[0]["content"]), {})

    def _chosen(self, _: Any) -> None:
        if self.record is not None:
            self._attempt(self._analyse)

    def _open(self, name: str, source: Any, options: dict[str, Any]) -> None:
        """Start on a file, with no answer or choice left from the one before."""
        self._name, self._source, self._options = name, source, options
        self._asked: dict[str | None, AnswerControl] = {}
        self._step: str | None = "unknown"
        self._attempt(self._read)

    def _attempt(self, work: Callable[[], None]) -> None:
        """Clear the old results, and show any failure as a sentence."""
        self.fit = None
        self._downloads.value = self._results.value = ""
        self._message.value = '<p role="status">Working…</p>'
        try:
            work()
            self._message.value = ""
        except Exception as error:  # from a callback, it would reach only the log
            text = without_code(getattr(error, "cause", str(error)))
            if not isinstance(error, ValueError | OSError):
                text = f"The analysis stopped. {type(error).__name__}: {error}"
            self._message.value = notice(text, "alert")

    def _read(self) -> None:
        self.record, self._choices.layout.display = None, "none"
        self._understood.value = paragraph(f"File: {self._name}")
        self._asked = {k: q for k, q in self._asked.items() if q.text.strip()}
        answers = [question.answer for question in self._asked.values()]
        self._given = combined([self._options, *answers, {"quiet": True}])
        try:
            with heard() as said:
                record = read_rainfall(self._source, **self._given)
        except ReadError as error:
            if error.argument is None:
                raise
            self._ask(error, "alert")
            return
        finally:
            self._questions.children = [q.widget for q in self._asked.values()]
        doubts = [w.question for w in said if isinstance(w, ReadWarning)]
        self._ask_about(record, doubts)
        about, self._doubts = record.attrs, [doubt.cause for doubt in doubts]
        lines = [s for s in about["summary"].splitlines() if s not in map(str, doubts)]
        self._account = "\n".join([f"File: {self._name}", *lines])
        self._understood.value = paragraph(self._account)
        if about["step"] != self._step:
            self._reset_choices(about["step"])
        self.record, self._choices.layout.display = record, None
        self._analyse()

    def _ask_about(self, record: pd.Series, doubts: list[ReadError]) -> None:
        """Ask what the user may wish to correct in a file that could be read."""
        for doubt in doubts:
            if doubt.argument:
                self._ask(doubt, "note")
        columns = record.attrs["columns"]
        if columns[1:] and record.name in columns and "value" not in self._asked:
            self._ask(ReadError("You may pick another column.", "value", columns))
        if not record.attrs["unit"] and "unit" not in self._asked:
            self._ask(ReadError("The file states no unit.", "unit"))

    def _ask(self, error: ReadError, role: str | None = None) -> None:
        if (topic := topic_of(error)) not in self._asked:
            self._asked[topic] = AnswerControl(error, lambda: self._attempt(self._read))
        self._asked[topic].ask(error, self._given, role)
        self._questions.children = [q.widget for q in self._asked.values()]

    def _reset_choices(self, step: str | None) -> None:
        """Suit the controls to a step. For a file of totals, a period is a name."""
        self._step, added = step, step in GAPS
        self._month.description = "Period" if added else "Each total covers"
        self._month.options = _PERIODS[1:] if added else _PERIODS
        self._gaps.description = f"Missing {GAPS.get(str(step), 'values')} allowed"
        self._gaps.layout.display = None if added else "none"
        self._month.index = self._length.index = self._family.index = 0
        self._gaps.value = 0

    def _analyse(self) -> None:
        first, length = self._month.value, self._length.value
        self._length.layout.display = None if first > 0 else "none"
        season = [(first + k - 1) % 12 + 1 for k in range(length)]
        months = {-1: [], 0: WHOLE_YEAR}.get(first, season)
        analysis = analyse(
            self._name, self.record, months, self._gaps.value, self._family.value
        )
        with heard():  # these repeat the fit's warnings, or give them as a status
            results, numbers = results_html(analysis, self._doubts), as_csv(analysis)
        report = document(self._name, self._account, results)
        stem = re.sub(r"\W+", "_", f"{Path(self._name).stem[:60]} {analysis.period}")
        links = (
            _link("the report (HTML)", f"{stem}.html", "html", report),
            # The byte-order mark makes Excel read the file as UTF-8.
            _link("the numbers (CSV)", f"{stem}.csv", "csv", f"\ufeff{numbers}"),
        )
        self._downloads.value = f"<p>Download {' or '.join(links)}.</p>"
        self._results.value, self.fit = results, analysis.fit


def _link(words: str, name: str, kind: str, text: str) -> str:
    data = base64.b64encode(text.encode(errors="replace")).decode()
    return (
        f'<a download="{name}" href="data:text/{kind};charset=utf-8;base64,{data}" '
        f'style="font-weight:bold;text-decoration:underline">{words}</a>'
    )
