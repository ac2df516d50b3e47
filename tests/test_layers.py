"""Imports point down the layers of docs/architecture.md, and form no circle."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import robustge

PACKAGE = Path(robustge.__file__).parent
LAYERS = [
    *["book.labs", "book.upload", "book._workbench", "book._explorer", "book._display"],
    *["rainfall", "_core", "_core.result", "_core.estimation", "_core.sample"],
    *["_core.distribution", "_core.numerics"],
]
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}


def imported(module):
    """Yield the modules named by every import, those inside functions included."""
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            base = resolve_name(relative, module.rpartition(".")[0])
            for alias in node.names:
                part = f"{base}.{alias.name}"
                options = [part, f"{part}.__init__", base, f"{base}.__init__"]
                yield from [name for name in options if name in FILES][:1]


GRAPH = {module: set(imported(module)) for module in FILES}


def depth(module):
    found = [i for i, x in enumerate(LAYERS) if module.startswith(f"robustge.{x}.")]
    return max(found, default=None)


def test_imports_point_down():
    assert {depth(module) for module in GRAPH} == {None, *range(len(LAYERS))}
    steps = [
        (module, other, depth(other) - depth(module))
        for module, others in GRAPH.items()
        for other in others
        if None not in (depth(module), depth(other))
    ]
    assert len(steps) > 100
    assert not [step for step in steps if step[2] < 0]


def test_the_package_never_imports_the_tools():
    for module, path in FILES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or a.name for a in node.names]
                assert "tools" not in {name.split(".")[0] for name in names}, module


def test_a_class_name_means_one_thing():
    names = Counter(
        node.name
        for path in [*FILES.values(), *(PACKAGE.parent / "tools").rglob("*.py")]
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert "Fit" in names
    assert not [name for name, count in names.items() if count > 1]


def test_there_is_no_circle():
    assert len(list(TopologicalSorter(GRAPH).static_order())) == len(FILES)


def test_shared_code_imports_no_single_family():
    families = ["ge", "gamma", "weibull", "lognormal", "exponential"]
    single = {f"robustge._core.distribution.{name}" for name in families}
    users = {m.split(".")[-1] for m in GRAPH if GRAPH[m] & single}
    assert users == {"families", "exponential", "frozen_ge", "classical", "theory"}
