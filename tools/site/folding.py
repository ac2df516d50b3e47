"""Give folded code cells in a row one "Show the code" line."""

from docutils import nodes
from sphinx.application import Sphinx

from .answers import OPENING


def register(app: Sphinx) -> None:
    """Connect the hook."""
    app.connect("doctree-read", _join_folded_cells)


def _join_folded_cells(app: Sphinx, doctree: nodes.document) -> None:
    """Move the code of a folded cell that shows nothing into a folded next one."""
    for cell in list(doctree.findall(_is_folded)):
        if any(part.get("nb_element") == "cell_code_output" for part in cell):
            continue
        after = cell.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.raw) and after.astext().startswith(OPENING):
            after = after.next_node(descend=False, siblings=True)
        if _is_folded(after):
            after[0][:0] = cell[0].children
            cell.parent.remove(cell)


def _is_folded(node: nodes.Node | None) -> bool:
    return isinstance(node, nodes.container) and node.get("hide_mode") == "input"
