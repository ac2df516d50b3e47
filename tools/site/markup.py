"""Dress a notebook for the site.

The notebooks hold plain Markdown, which JupyterLab, Colab and GitHub all render.
What only the site can show is asked for with cell tags, and added here.
"""

from robustge.book._display.mode import STORED_EXPLORER

from ..copies.cells import Cell, Notebook, markdown_cell, tags_of, text_of
from .answers import covered
from .questions import check_answers, read_question

#: A Markdown cell with one of these tags is set in a box.
BOXES = ("aims", "try", "caution", "theorem", "exercise")
_CLOSE = "</details>"


def dress(notebook: Notebook) -> None:
    """Set questions, covers and boxes, and put solutions' code in their dropdowns."""
    _dress_questions(notebook)
    cells: list[Cell] = []
    for cell in notebook["cells"]:
        tags = tags_of(cell)
        if cell["cell_type"] == "markdown":
            for tag in set(tags) & set(BOXES):
                cell["source"] = (
                    f'<div class="box box-{tag}">\n\n{text_of(cell)}\n\n</div>'
                )
        elif "solution" in tags:
            before = text_of(cells[-1]).rstrip() if cells else ""
            if not before.endswith(_CLOSE):
                raise ValueError(
                    "A cell tagged 'solution' must follow Markdown that ends with "
                    f"{_CLOSE}; this one does not: {text_of(cell)[:60]!r}"
                )
            cells[-1]["source"] = before.removesuffix(_CLOSE)
            end = markdown_cell(_CLOSE, f"{cell['id']}-end")
            if "answer" in tags_of(cells[-1]):  # a dropdown is covered whole
                cell["metadata"]["tags"] = sorted({*tags, "answer"})
                end["metadata"]["tags"] = ["answer"]
            cells.append(cell)
            cell = end
        cells.append(cell)
    notebook["cells"] = covered(cells)


def _dress_questions(notebook: Notebook) -> None:
    def tagged(tag: str) -> list[Cell]:
        return [cell for cell in notebook["cells"] if tag in tags_of(cell)]

    questions = [read_question(text_of(cell)) for cell in tagged("question")]
    if tagged("claims"):  # a student's copy of a lab has none
        check_answers(questions, "\n".join(map(text_of, tagged("claims"))))
    for i, cell in enumerate(tagged("question")):
        cell["source"] = questions[i].for_the_site(number=i + 1)


def use_stored_outputs(notebook: Notebook) -> None:
    """Show the outputs that a notebook was saved with, and say so under its title."""
    notebook["metadata"]["mystnb"] = {"execution_mode": "off"}
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if STORED_EXPLORER in (data := output.get("data", {})):
                data["text/html"] = data.pop(STORED_EXPLORER)
    note = (
        "*This page shows stored results: its data were not at hand when it was built.*"
    )
    title, _, rest = text_of(notebook["cells"][0]).partition("\n")
    notebook["cells"][0]["source"] = f"{title}\n\n{note}\n{rest}"
