"""The Sphinx extension, apart from what the browser tests see."""

import re
import shutil
import sys
from pathlib import Path

import loky
import nbformat
import pytest

from tools.site.formulas import narrow_form

ROOT = Path(__file__).parents[3]


def test_a_formula_breaks_where_its_source_does():
    assert narrow_form("\na = b - c +\nd, \\qquad\ne \\tag{3}\n") == (
        r"\begin{aligned} & a = b - c \\[2pt] & \quad {} + d, \\[2pt] & e \end{aligned}"
        r" \tag{3}"
    )


@pytest.mark.parametrize(
    "tex", ["a + b \\tag{1}", "a\n+ b", "\\begin{aligned}a +\nb\\end{aligned}"]
)
def test_other_formulas_are_left_alone(tex):
    assert narrow_form(tex) is None


@pytest.mark.slow
def test_a_failing_notebook_stops_a_build_that_runs_in_parallel(tmp_path, build_book):
    cells = [
        nbformat.v4.new_markdown_cell("# Page"),
        nbformat.v4.new_code_cell("assert 1 > 2, 'claim ' + 'refuted'"),
    ]
    notebook = nbformat.v4.new_notebook(cells=cells)
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "page.ipynb")
    toc = "format: jb-book\nroot: page\nchapters:\n"
    for name in "abcdef":  # Sphinx reads fewer pages in one process
        (tmp_path / f"{name}.md").write_text(f"# {name}\n")
        toc += f"  - file: {name}\n"
    (tmp_path / "_toc.yml").write_text(toc)
    shutil.copy(ROOT / "_config.yml", tmp_path)
    with pytest.raises(
        AssertionError, match=r"(?s)claim refuted.*A cell failed in page;"
    ) as failure:
        build_book(tmp_path, tmp_path)
    several_cores = sys.platform == "linux" and loky.cpu_count() > 1
    in_chunks = re.search(r"reading sources.*a \.\. ", str(failure.value))
    assert bool(in_chunks) == several_cores
