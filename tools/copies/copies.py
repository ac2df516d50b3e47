"""Make the copies of the masters that learners get, by every route.

A chapter's copy keeps each solution inside its dropdown, where Run All does not run
it. A lab, which has the metadata ``{"robustge": {"lab": true}}``, loses its solutions.
In a code cell of a lab, a solution stands between two comments. The first gives what
the student sees in its place, with ``; `` between lines::

    # BEGIN SOLUTION: lam = ...; nu = ...
    lam, nu = fit.lam, fit.nu
    # END SOLUTION

A Markdown cell tagged ``model-answer`` becomes a place to write, and a cell tagged
``solution`` or ``claims`` is dropped.
"""

import copy
import re

from .cells import Cell, Notebook, markdown_cell, tags_of, text_of

WRITE_HERE = "**Your answer:** *in the notebook, double-click here and write it.*"
RUN_CHAPTER = (
    "> **To begin, choose Run ▸ Run All Cells** (on Colab, Runtime ▸ Run all), and the "
    "figures and sliders appear. A grey line is folded code: click it to open it. "
    "Change any line, and press Shift+Enter to run that cell again."
)
RUN_LAB = (
    "> **To begin, click the first code cell and press Shift+Enter**, which runs it "
    "and moves on. Go down the page in that way, grey lines included: they are folded "
    "code. When you come back another day, choose Run ▸ Run All Cells (on Colab, "
    "Runtime ▸ Run all). Save with Ctrl+S, or ⌘S on a Mac."
)

_SOLUTION = re.compile(
    r"^(?P<indent> *)# BEGIN SOLUTION: (?P<stub>[^\n]+)\n"
    r"(?:(?!BEGIN SOLUTION).)*?^ *# END SOLUTION *$",
    re.MULTILINE | re.DOTALL,
)
_MARKER = re.compile(r"#\s*(BEGIN|END)\W*SOLUTION.*", re.IGNORECASE)
_CLOSE = "</details>"
_HOW_TO_RUN = "how-to-run"


def is_lab_master(notebook: Notebook) -> bool:
    """Say whether a notebook is a lab that still has its solutions."""
    return bool(notebook.get("metadata", {}).get("robustge", {}).get("lab"))


def learner_copy(master: Notebook) -> Notebook:
    """Return a chapter or a lab as a learner should open it.

    It says how to run it, has no claims, and shows no answer unasked.
    """
    lab = is_lab_master(master)
    notebook = student_copy(master) if lab else copy.deepcopy(master)
    if any(cell.get("id") == _HOW_TO_RUN for cell in notebook["cells"]):
        return notebook  # it is a copy already
    cells = [cell for cell in notebook["cells"] if "claims" not in tags_of(cell)]
    if not lab:
        cells = _with_room_to_work(_with_solutions_folded(cells))
    for cell in cells:
        if cell["metadata"].get("jupyter", {}).get("source_hidden"):
            cell["metadata"]["cellView"] = "form"  # Colab's word for the same
    if any(cell["cell_type"] == "code" for cell in cells):
        advice = markdown_cell(RUN_LAB if lab else RUN_CHAPTER, _HOW_TO_RUN)
        advice["metadata"]["tags"] = ["remove-cell"]
        cells.insert(1, advice)
    return notebook | {"cells": cells}


def _with_solutions_folded(cells: list[Cell]) -> list[Cell]:
    """Turn each solution's code into a listing inside the dropdown above it."""
    kept: list[Cell] = []
    for cell in cells:
        if cell["cell_type"] != "code" or "solution" not in tags_of(cell):
            kept.append(cell)
            continue
        before = text_of(kept[-1]).rstrip() if kept else ""
        if not before.endswith(_CLOSE):
            raise ValueError(
                "a cell tagged 'solution' must follow Markdown that ends with "
                f"{_CLOSE}; this one does not: {text_of(cell)[:60]!r}"
            )
        listing = f"```python\n{text_of(cell)}\n```"
        prose = before.removesuffix(_CLOSE).rstrip()
        kept[-1]["source"] = f"{prose}\n\n{listing}\n\n{_CLOSE}"
    return kept


def _with_room_to_work(cells: list[Cell]) -> list[Cell]:
    """Put an empty code cell under each exercise that has no code cell there."""
    spaced: list[Cell] = []
    for cell, after in zip(cells, [*cells[1:], {}], strict=False):
        spaced.append(cell)
        if "exercise" in tags_of(cell) and after.get("cell_type") != "code":
            empty = markdown_cell("", f"work-{len(spaced)}")
            spaced.append(
                empty | {"cell_type": "code", "outputs": [], "execution_count": None}
            )
    return spaced


def student_copy(notebook: Notebook) -> Notebook:
    """Return a lab without its solutions, model answers, claims and outputs.

    Raises
    ------
    ValueError
        If a solution's markers are mistyped or unpaired, so that it would be left in.

    Examples
    --------
    >>> code = ["# BEGIN SOLUTION: x = ...\\n", "x = 6 * 7\\n", "# END SOLUTION"]
    >>> cell = {"cell_type": "code", "metadata": {}, "source": code}
    >>> student_copy({"metadata": {}, "cells": [cell]})["cells"][0]["source"]
    'x = ...'
    """
    notebook = copy.deepcopy(notebook)
    notebook["metadata"].get("robustge", {}).pop("lab", None)
    notebook["metadata"].pop("widgets", None)  # saved widget state is output too
    notebook["cells"] = [
        cell
        for cell in notebook["cells"]
        if not {"solution", "claims"} & set(tags_of(cell))
    ]
    for cell in notebook["cells"]:
        text = _SOLUTION.sub(_stub, text_of(cell))
        if "model-answer" in tags_of(cell):
            text = WRITE_HERE
            cell.update(cell_type="markdown", metadata={})
            for key in ("attachments", "outputs", "execution_count"):
                cell.pop(key, None)
        if stray := _MARKER.search(text):
            raise ValueError(
                f"{stray[0]!r} is mistyped or has no partner. A solution begins with "
                "'# BEGIN SOLUTION: what students see' and ends with '# END SOLUTION'."
            )
        cell["source"] = text
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return notebook


def _stub(solution: re.Match[str]) -> str:
    return "\n".join(solution["indent"] + line for line in solution["stub"].split("; "))
