"""Write the marks: a table, an index, and a page for each file.

A student's prose is rendered, but their HTML and all that they printed go in as text,
and their figures as pictures.
"""

import base64
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape, unescape
from pathlib import Path
from typing import Any

from ..key import as_text, right_answer, right_values
from ..results import as_csv
from .authorship import Part
from .counting import Marked
from .prose import render

COLUMNS = ("file", "student", "passed", "total", "problem", "lab", "name")
_LONGEST_TEXT = 20_000
_PICTURE = re.compile(r"data:image/(?:png|jpeg|gif);base64,[A-Za-z0-9+/=]+")
_SIGNS = {"right": "✓", "wrong": "✗", "blank": "○"}
_PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.45 system-ui, sans-serif; max-width: 84rem; margin: 1rem auto;
  padding: 0 1rem; overflow-wrap: break-word }}
.beside {{ display: grid; gap: 0 2.5rem;
  grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)) }}
.beside > section {{ min-width: 0 }}
pre {{ white-space: pre-wrap }}
.text {{ border-left: 3px solid #0072b2; padding-left: 0.8rem; overflow-x: auto }}
.text :is(h1, h2, h3) {{ font-size: 1em }}
math {{ font-family: "Cambria Math", "STIX Two Math", "DejaVu Math TeX Gyre", math }}
.wide {{ overflow-x: auto }}
math[display="block"] {{ margin: 0.5rem 0 }}
mtd {{ padding: 0.2em 0.15em }}
mtd[columnalign="right"] {{ text-align: right; text-align: -webkit-right }}
mtd[columnalign="left"] {{ text-align: left; text-align: -webkit-left }}
.code {{ border-left: 3px solid #0072b2 }}
.problem {{ background: #fdeee4; border-left: 3px solid #b34700; padding: 0.5rem }}
.asked p {{ color: #555; font-size: 0.9em; margin: 0.2rem 0 }}
pre {{ background: #f5f5f5; padding: 0.5rem; font-size: 0.85em }}
img {{ max-width: 50%; vertical-align: top }}
img:only-child {{ max-width: min(100%, 32rem) }}
h3 {{ margin-bottom: 0.2rem }}
table {{ border-collapse: collapse; width: 100% }}
td, th {{ border-top: 1px solid #ddd; padding: 0.2rem 0.6rem 0.2rem 0; text-align: left;
  vertical-align: top }}
.values td:first-child {{ width: 36% }}
</style>
<h1>{title}</h1>
{body}
</html>
"""


def _row(mark: Marked) -> list[Any]:
    problem = " ".join(" ".join(mark.problems).split())
    total, name = len(mark.judgements), mark.owner.student and mark.owner.student.name
    released = [mark.file, mark.owner.label, mark.passed, total, problem]
    return [*released, mark.number or "", name or ""]


def write_table(path: Path, rows: Sequence[Marked]) -> None:
    """Write marks.csv."""
    path.write_bytes(as_csv([COLUMNS, *map(_row, rows)]))


def _link(file: str, pages: Mapping[str, str]) -> str:
    return (
        f'<a href="{pages[file]}">{escape(file)}</a>' if file in pages else escape(file)
    )


def write_index(
    path: Path, rows: Sequence[Marked], pages: Mapping[str, str], notes: Sequence[str]
) -> None:
    """Write the same table as a page. `pages` maps each notebook to its own page."""
    table = "".join(
        f"<tr><td>{_link(row.file, pages)}</td>{_cells(_row(row)[1:])}" for row in rows
    )
    said = "".join(f"<p>{escape(note)}</p>" for note in notes)
    _write(path, "Marks", f"{said}<table><tr>{_cells(COLUMNS, 'th')}{table}</table>")


def work_of(
    mark: Marked,
    parts: Sequence[Part],
    cells: Sequence[Any],
    rubric: Sequence[Sequence[str]],
) -> str:
    """Return the HTML of a file's writing and working, beside the right values."""
    writing = "".join(_part(part) for part in parts if part.written)
    working = "".join(_part(part) for part in parts if not part.written)
    return (
        f'<div class="beside"><section><h2>What they wrote</h2>{writing}'
        f"<h2>Their working</h2>{working}</section>"
        f"<section><h2>The right values</h2>{_key(mark, rubric)}</section>"
        f"</div><h2>Checks</h2>{_checks(mark)}"
        "<details><summary>The whole notebook, as it ran here</summary>"
        f"{''.join(map(_whole_cell, cells))}</details>"
    )


def write_page(path: Path, mark: Marked, work: str, pages: Mapping[str, str]) -> None:
    """Write one file's page."""
    lab = "" if mark.lab is None else repr(mark.lab).partition("\n")[0]
    head = (
        f'<p><a href="index.html">All marks</a> · {escape(mark.file)}</p>'
        f"<p>{escape(lab)} <strong>{mark.score} checks passed.</strong></p>"
        + _problems(mark.problems)
        + "".join(f"<p>With it: {_link(m.file, pages)}</p>" for m in mark.beside)
    )
    _write(path, str(mark.owner.student or mark.owner.given or mark.file), head + work)


def _write(path: Path, title: str, body: str) -> None:
    page = _PAGE.format(title=escape(title), body=body)
    path.write_text(page, encoding="utf-8", errors="replace")


def _cells(values: Iterable[Any], tag: str = "td") -> str:
    return "".join(f"<{tag}>{escape(str(value))}</{tag}>" for value in values)


def _problems(problems: Sequence[str]) -> str:
    return "".join(f'<p class="problem">{escape(text)}</p>' for text in problems)


def _text(text: str, kind: str = "output") -> str:
    """Show prose rendered, and code or output as it is."""
    if not text.strip():
        return ""
    if len(text) > _LONGEST_TEXT:
        text = f"{text[:_LONGEST_TEXT]}\n[cut short here; the notebook has more]"
    if kind == "markdown":
        return f'<div class="text">{render(text)}</div>'
    return f'<pre class="{kind}">{escape(text.strip())}</pre>'


def _key(mark: Marked, rubric: Sequence[Sequence[str]]) -> str:
    if mark.lab is None:
        return "<p>None: the file does not say which lab it is.</p>"
    values = right_values(mark.lab, mark.answers)
    values["Computation"] = {"Checks passed": mark.score} | values.get(
        "Computation", {}
    )
    asked = {part: (f" ({marks} marks)", text) for part, marks, text in rubric}
    html = ""
    for part in asked | values:
        marks, text = asked.get(part, ("", ""))
        rows = "".join(f"<tr>{_cells(row)}" for row in values.get(part, {}).items())
        html += (
            f'<h3>{escape(part + marks)}</h3><div class="asked">{render(text)}</div>'
            f'<table class="values">{rows}</table>'
        )
    return html


def _checks(mark: Marked) -> str:
    rows = f"<tr>{_cells(['', 'check', 'given', 'right', 'reply'], 'th')}"
    for name, verdict in mark.judgements.items():
        right = "" if mark.lab is None else right_answer(mark.lab, name)
        given = as_text(mark.answers.get(name)) if right else ""
        rows += f"<tr>{_cells([_SIGNS[verdict.state], name, given, right, verdict[1]])}"
    return f'<div class="wide"><table>{rows}</table></div>'


def _part(part: Part) -> str:
    """Show all that the student wrote or changed there, and every figure and table."""
    html = "".join(
        _text(own, cell.cell_type) + _outputs(cell, figures_only=not own)
        for cell, own in part.cells
    )
    if not part.written:
        return f"<h3>{escape(part.title)}</h3>{html}" if html else ""
    size = f"{part.words} words"
    if not part.words:
        size = "no prose here; see if it is among their working"
    return f"<h3>{escape(part.title)} ({size})</h3>{html}"


def _whole_cell(cell: Any) -> str:
    printed = "".join(_text(text) for text, _ in _contents(cell))
    return _text(cell.source, cell.cell_type) + printed


def _outputs(cell: Any, figures_only: bool = False) -> str:
    html = ""
    for text, pictures in _contents(cell):
        images = "".join(f'<img src="{p}" alt="A figure">' for p in pictures)
        html += f"<div>{images}</div>" if images else ""
        if pictures or "\t" in text or not figures_only:
            html += _text(text)
    return html


def _contents(cell: Any) -> Iterator[tuple[str, list[str]]]:
    """Yield the text and the pictures of each output, and of each pasted picture."""
    for attachment in cell.attachments.values():
        yield "", _pictures(attachment if isinstance(attachment, dict) else {})
    for output in cell.outputs:
        data = output.get("data", {})
        if output.output_type == "error":
            yield f"{output.ename}: {output.evalue}", []
        elif "<table" in (html := str(data.get("text/html", ""))):
            yield _table_as_text(html), _pictures(data)
        elif "application/vnd.jupyter.widget-view+json" not in data:
            text = str(output.get("text") or data.get("text/plain", ""))
            yield "" if text.startswith(("<Figure", "<IPy")) else text, _pictures(data)


def _pictures(data: dict[str, Any]) -> list[str]:
    """Return each picture as a data address, from which a browser runs nothing."""
    found = _PICTURE.findall(str(data.get("text/html", "")))
    for kind in "image/png", "image/jpeg", "image/gif":
        content = data.get(kind, "")
        packed = "".join(
            map(str, content) if isinstance(content, list) else str(content)
        )
        found += _PICTURE.findall(f"data:{kind};base64,{''.join(packed.split())}")[:1]
    if not found and (drawing := data.get("image/svg+xml")):
        packed = base64.b64encode(str(drawing).encode(errors="replace")).decode()
        found.append(f"data:image/svg+xml;base64,{packed}")
    return found


def _table_as_text(html: str) -> str:
    html = " ".join(html[:200_000].rpartition("</style>")[2].split())
    html = re.sub(r" ?</t[dh]> ?", "\t", html).replace("</tr>", "\n")
    rows = unescape(re.sub(r"<[^<>]*>", "", html)).splitlines()
    return "\n".join(
        "\t".join(entry.strip().ljust(7) for entry in row.split("\t")) for row in rows
    )
