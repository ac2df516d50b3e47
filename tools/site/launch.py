"""Where a reader can run a notebook: the repository's address, and links from it."""

import os
import re
from dataclasses import dataclass
from urllib.parse import quote

from sphinx.config import Config

from ..copies.cells import Notebook, text_of

#: Colab opens notebooks from GitHub as they are, so the publishing workflow pushes
#: the readers' copies, with their set-up cell and no lab solutions, to this branch.
COLAB_BRANCH = "notebooks"
SET_UP_ID = "colab-set-up"

_SET_UP = """\
# Set-up for Google Colab. It does nothing anywhere else.
import subprocess
import sys

if "google.colab" in sys.modules:
    package = "robustge[notebook] @ git+{url}@{branch}"
    subprocess.run([sys.executable, "-m", "pip", "install", package], check=True)"""


@dataclass(frozen=True)
class Repository:
    """The public home of a copy of the project."""

    url: str
    branch: str

    @classmethod
    def of(cls, config: Config) -> "Repository | None":
        """Find the repository of the book that Sphinx is building."""
        options = config.html_theme_options
        branch = options.get("repository_branch") or "main"
        return cls.find(options.get("repository_url", ""), branch)

    @classmethod
    def find(cls, url: str, branch: str) -> "Repository | None":
        """Use the configured address, else that of a GitHub workflow, else none."""
        if not url and (name := os.environ.get("GITHUB_REPOSITORY")):
            url = f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}"
            branch = os.environ.get("GITHUB_REF_NAME", branch)
        if not url:
            return None
        if not re.fullmatch(r"https://[\w.:-]+(/[\w.~-]+)+/?", url):
            raise ValueError(
                f"repository.url must be a repository's https address; got {url!r}."
            )
        return cls(url.rstrip("/").removesuffix(".git"), branch)

    def links(self, path: str) -> dict[str, str]:
        """Map each service that can open the notebook at `path` to its address."""
        name = self.url.removeprefix("https://github.com/")
        on_github = name != self.url
        source = f"gh/{name}" if on_github else f"git/{quote(self.url, safe='')}"
        ref, page = quote(self.branch, safe=""), quote(path)
        links = {
            "Binder": f"https://mybinder.org/v2/{source}/{ref}?urlpath=lab/tree/{page}"
        }
        if on_github:
            colab = "https://colab.research.google.com/github"
            links["Colab"] = f"{colab}/{name}/blob/{COLAB_BRANCH}/{page}"
        return links

    def add_set_up(self, notebook: Notebook) -> None:
        """Put a cell under the title that installs the package on Colab.

        Colab shows a folded cell as its ``@title``, so the first comment becomes that.
        """
        for folded in notebook["cells"]:
            if folded.get("metadata", {}).get("cellView") == "form":
                folded["source"] = re.sub(r"\A# ", "# @title ", text_of(folded))
        source = _SET_UP.format(url=self.url, branch=quote(self.branch))
        cell = {"cell_type": "code", "id": SET_UP_ID, "metadata": {}}
        notebook["cells"].insert(
            1, cell | {"source": source, "outputs": [], "execution_count": None}
        )
