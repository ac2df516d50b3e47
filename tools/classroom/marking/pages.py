"""Write the marks: a table, an index, and a page for each file.

Whatever a student wrote or printed goes in as text, and their figures as pictures.
"""

import base64
import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape, unescape
from pathlib import Path
from typing import Any

from ...copies.copies import WRITE_HERE
from ..class_list import write_csv
from ..key import as_text, right_answer, right_values
from .counting import Mark
from .running import task_of

COLUMNS = ("file", "student", "passed", "total", "problem")
_LONGEST_TEXT = 20_000
_PICTURE = re.compile(r"data:image/(?:png|jpeg|gif);base64,[A-Za-z0-9+/=]+")
_LAB_RESUMES = re.compile(r"## (Part \d\.|Before you (go|hand in)\n|For the marker)")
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
.text, pre {{ white-space: pre-wrap }}
.text {{ border-left: 3px solid #0072b2; padding-left: 0.8rem }}
.problem {{ background: #fdeee4; border-left: 3px solid #b34700; padding: 0.5rem }}
.asked {{ color: #555; font-size: 0.9em; margin: 0.2rem 0 }}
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


def _row(mark: Mark) -> list[Any]:
    problem = " ".join(" ".join(mark.problems).split())
    return [mark.file, mark.student, mark.passed, len(mark.verdicts), problem]


def write_table(path: Path, marks: Sequence[Mark]) -> None:
    """Write marks.csv."""
    write_csv(path, [COLUMNS, *map(_row, marks)])


def write_index(
    path: Path, marks: Sequence[Mark], pages: Sequence[str], notes: Sequence[str]
) -> None:
    """Write the same table as a page, with links."""
    rows = "".join(
        f'<tr><td><a href="{page}">{escape(mark.file)}</a></td>{_cells(_row(mark)[1:])}'
        for mark, page in zip(marks, pages, strict=True)
    )
    body = f"{_problems(notes)}<table><tr>{_cells(COLUMNS, 'th')}{rows}</table>"
    _write(path, "Marks", body)


def work_of(mark: Mark, cells: Sequence[Any], rubric: Sequence[Sequence[str]]) -> str:
    """Return the HTML of a file's writing and figures, beside the right values."""
    return (
        f'<div class="beside"><section><h2>What they wrote</h2>{_writing(cells)}'
        f"</section><section><h2>The right values</h2>{_key(mark, rubric)}</section>"
        f"</div><h2>Checks</h2>{_checks(mark)}"
        "<details><summary>The whole notebook, as it ran here</summary>"
        f"{''.join(map(_whole_cell, cells))}</details>"
    )


def write_page(path: Path, mark: Mark, work: str) -> None:
    """Write one file's page."""
    lab = "" if mark.lab is None else repr(mark.lab).partition("\n")[0]
    score = f"{mark.passed} of {len(mark.verdicts)} checks passed."
    head = (
        f'<p><a href="index.html">All marks</a> · {escape(mark.file)}</p>'
        f"<p>{escape(lab)} <strong>{score}</strong></p>{_problems(mark.problems)}"
    )
    _write(path, mark.student or mark.file, head + work)


def _write(path: Path, title: str, body: str) -> None:
    page = _PAGE.format(title=escape(title), body=body)
    path.write_text(page, encoding="utf-8", errors="replace")


def _cells(values: Iterable[Any], tag: str = "td") -> str:
    return "".join(f"<{tag}>{escape(str(value))}</{tag}>" for value in values)


def _problems(problems: Sequence[str]) -> str:
    return "".join(f'<p class="problem">{escape(text)}</p>' for text in problems)


def _text(text: str, tag: str = "pre") -> str:
    if len(text) > _LONGEST_TEXT:
        text = f"{text[:_LONGEST_TEXT]}\n[cut short here; the notebook has more]"
    kind = ' class="text"' if tag == "p" else ""
    return f"<{tag}{kind}>{escape(text.strip())}</{tag}>" if text.strip() else ""


def _key(mark: Mark, rubric: Sequence[Sequence[str]]) -> str:
    if mark.lab is None:
        return "<p>None: the file does not say which lab it is.</p>"
    values = right_values(mark.lab, mark.answers)
    values["Computation"] = {"Checks passed": f"{mark.passed} of {len(mark.verdicts)}"}
    asked = {part: (f" ({marks} marks)", text) for part, marks, text in rubric}
    html = ""
    for part in asked | values:
        marks, text = asked.get(part, ("", ""))
        rows = "".join(f"<tr>{_cells(row)}" for row in values.get(part, {}).items())
        html += (
            f'<h3>{escape(part + marks)}</h3><p class="asked">{escape(text)}</p>'
            f'<table class="values">{rows}</table>'
        )
    return html


def _checks(mark: Mark) -> str:
    rows = f"<tr>{_cells(['', 'check', 'given', 'right', 'reply'], 'th')}"
    for name, verdict in mark.verdicts.items():
        right = "" if mark.lab is None else right_answer(mark.lab, name)
        given = as_text(mark.answers.get(name)) if right else ""
        rows += f"<tr>{_cells([_SIGNS[verdict.state], name, given, right, verdict[1]])}"
    return f"<table>{rows}</table>"


def _writing(cells: Sequence[Any]) -> str:
    """Show what stands under each lettered question and the report, and the figures."""
    parts: dict[str, list[Any]] = {}
    elsewhere: list[Any] = []
    task = None
    for cell in cells:
        prose = cell.cell_type == "markdown"
        if asked := task_of(cell):
            task = None if asked.startswith(("Task", "Problem")) else asked
            parts |= {task: []} if task and task not in parts else {}
        elif prose and (cell.metadata.tags or _LAB_RESUMES.match(cell.source)):
            task = task if "model-answer" in cell.metadata.tags else None
        if not asked:
            (parts[task] if task else elsewhere).append(cell)
    html = ""
    for task, under in parts.items():
        prose_cells = [cell for cell in under if cell.cell_type == "markdown"]
        text = "\n\n".join(cell.source for cell in prose_cells).replace(WRITE_HERE, "")
        words = len(text.replace("**Your answer:**", "").split())
        html += f"<h3>{escape(task)} ({words} words)</h3>{_text(text, 'p')}"
        html += "".join(map(_outputs, under))
    for cell in elsewhere:  # lab 3's rubric holds this code against its description
        if cell.cell_type == "code" and "def draw(" in cell.source:
            html += f"<h3>Their design</h3>{_text(cell.source)}"
    shown = "".join(_outputs(cell, figures_only=True) for cell in elsewhere)
    return html + (f"<h3>Other figures and tables</h3>{shown}" if shown else "")


def _whole_cell(cell: Any) -> str:
    code = cell.cell_type == "code"
    printed = "".join(_text(text) for text, _ in _contents(cell))
    return _text(cell.source, "pre" if code else "p") + printed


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
