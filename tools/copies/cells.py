"""Read and make the cells of a notebook that is held as plain JSON."""

from typing import Any

Notebook = dict[str, Any]
Cell = dict[str, Any]


def text_of(cell: Cell) -> str:
    """Return a cell's source, which a file may hold as a list of lines."""
    return "".join(cell["source"])


def tags_of(cell: Cell) -> list[str]:
    """Return a cell's tags."""
    return list(cell["metadata"].get("tags", []))


def markdown_cell(text: str, cell_id: str) -> Cell:
    """Make a Markdown cell."""
    return {"cell_type": "markdown", "id": cell_id, "metadata": {}, "source": text}
