"""Launch buttons, the Colab set-up cell, and Binder's configuration."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import nbformat
import pytest
import yaml

from tools.site.downloads import for_download, write_package
from tools.site.launch import COLAB_BRANCH, Repository

ROOT = Path(__file__).parents[3]
URL = "https://github.com/owner/book"


@pytest.fixture(autouse=True)
def _outside_a_workflow(monkeypatch):
    for name in "REPOSITORY", "SERVER_URL", "REF_NAME":
        monkeypatch.delenv(f"GITHUB_{name}", raising=False)


def test_the_setting_comes_before_the_workflow(monkeypatch):
    assert Repository.find("", "main") is None
    monkeypatch.setenv("GITHUB_REPOSITORY", "fork/book")
    monkeypatch.setenv("GITHUB_REF_NAME", "spring")
    assert Repository.find("", "main") == Repository(
        "https://github.com/fork/book", "spring"
    )
    assert Repository.find(f"{URL}.git/", "main") == Repository(URL, "main")
    with pytest.raises(ValueError, match="https address"):
        Repository.find("owner/book", "main")


def test_colab_is_offered_for_github_alone():
    links = Repository("https://git.example/a/b", "v/1").links("x.ipynb")
    source = "git/https%3A%2F%2Fgit.example%2Fa%2Fb/v%2F1"
    assert links == {
        "Binder": f"https://mybinder.org/v2/{source}?urlpath=lab/tree/x.ipynb"
    }


def test_the_set_up_cell_acts_on_colab_alone(monkeypatch):
    notebook, commands = {"cells": [{}]}, []
    Repository(URL, "main").add_set_up(notebook)
    monkeypatch.setattr(
        subprocess, "run", lambda command, check: commands.append(command)
    )
    exec(notebook["cells"][1]["source"], {})
    assert commands == []
    monkeypatch.setitem(sys.modules, "google.colab", object())
    exec(notebook["cells"][1]["source"], {})
    assert commands[0][-1] == f"robustge[notebook] @ git+{URL}@main"


def test_colab_gets_a_title_for_each_folded_cell():
    cells = [
        {"metadata": m, "source": "# Draw\n# it"} for m in ({}, {"cellView": "form"})
    ]
    Repository(URL, "main").add_set_up({"cells": cells})
    assert [c["source"] for c in cells[::2]] == ["# Draw\n# it", "# @title Draw\n# it"]


@pytest.mark.parametrize("repository", [None, Repository(URL, "main")])
def test_a_download_says_how_to_get_the_package(repository):
    master = json.loads((ROOT / "chapters" / "1_introduction.ipynb").read_bytes())
    notebook = for_download(master, repository)
    nbformat.validate(notebook)
    (advice,) = (c["source"] for c in notebook["cells"][:3] if "%pip" in c["source"])
    assert '%pip install "./robustge.zip[notebook]"' in advice
    assert re.findall(r"https?://[^>]*", advice) == ([URL] if repository else [])


@pytest.mark.slow
def test_the_offered_package_works_away_from_the_project(tmp_path):
    write_package(tmp_path / "robustge.zip")
    with zipfile.ZipFile(tmp_path / "robustge.zip") as archive:
        archive.extractall(tmp_path)
    folder = tmp_path / "robustge"
    settings = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))
    for name in settings["project"]["readme"], *settings["project"]["license-files"]:
        assert (folder / name).is_file()
    script = "import robustge as rg; print(len(rg.datasets.load('kenton_annual')), rg)"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=folder)
    assert printed.startswith(b"98 ") and tmp_path.name.encode() in printed


def test_the_workflow_that_publishes_has_no_schedule():
    for path in (ROOT / ".github" / "workflows").iterdir():
        text = path.read_text(encoding="utf-8")
        assert ("schedule:" in text) != ("deploy-pages" in text)


@pytest.mark.slow
def test_buttons_appear_only_with_an_address(tmp_path, build_book):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Page")])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    notebook.metadata.mystnb = {"execution_mode": "off"}
    nbformat.write(notebook, tmp_path / "page.ipynb")
    shutil.copy(ROOT / "_config.yml", tmp_path)
    config = (tmp_path / "_config.yml").read_text(encoding="utf-8")
    (tmp_path / "_config.yml").write_text(
        re.sub(r"(?m)^  url: .*", '  url: ""', config)
    )
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: page\n")

    def build(name, **environment):
        html = build_book(tmp_path, tmp_path / name, **environment)
        page = (html / "page.html").read_text(encoding="utf-8")
        download = json.loads((html / "_sources" / "page.ipynb").read_bytes())
        nbformat.validate(download)
        return re.findall(r'href="(https?://[^"]*)', page), len(download["cells"])

    assert build("unknown") == ([], 1)
    # Earlier releases' settings name the extension robustge.book, and must still serve.
    settings = yaml.safe_load((tmp_path / "_config.yml").read_bytes())
    del settings["sphinx"]["local_extensions"]
    settings["sphinx"]["extra_extensions"].insert(0, "robustge.book")
    (tmp_path / "_config.yml").write_text(yaml.safe_dump(settings))
    assert build("known", GITHUB_REPOSITORY="owner/book") == (
        [
            "https://mybinder.org/v2/gh/owner/book/main?urlpath=lab/tree/page.ipynb",
            "https://colab.research.google.com/github/owner/book/blob/notebooks/page.ipynb",
        ],
        2,
    )


def test_the_workflow_pushes_the_branch_that_colab_opens():
    workflow = (ROOT / ".github" / "workflows" / "book.yml").read_text(encoding="utf-8")
    assert re.search(rf"git push .* {COLAB_BRANCH}\n", workflow)


def test_binder_has_the_tested_versions():
    tested, binder = (
        set(re.findall(r"(?m)^[^#\n]+", (folder / "requirements.txt").read_text()))
        for folder in (ROOT, ROOT / ".binder")
    )
    assert binder and binder <= {line for line in tested if "==" in line}
