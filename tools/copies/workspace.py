"""Keep a folder of learner's copies up to date, without touching anyone's edits."""

import argparse
import hashlib
import json
import sys
from pathlib import Path

from .cells import Notebook, text_of
from .masters import (
    INSTRUCTORS_PAGE,
    learner_copies,
    learner_files,
    serialised,
    without_dead_links,
)

#: For each notebook, the fingerprint that it had when it was written.
_LEDGER = ".as-written.json"


def _fingerprint(notebook: Notebook) -> str:
    """Hash the cells' text, which running a notebook and saving it does not change."""
    texts = [text for cell in notebook["cells"] if (text := text_of(cell).strip())]
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()


def _is_as_written(path: Path, written: str | None) -> bool:
    try:
        return _fingerprint(json.loads(path.read_bytes())) == written
    except (ValueError, LookupError, TypeError):  # it is damaged, but may hold work
        return False


def refresh(root: Path, folder: Path) -> list[str]:
    """Write missing copies and renew unedited ones. Return those that stay behind."""
    copies = learner_copies(root)
    names = learner_files(root)
    try:
        ledger = dict(json.loads((folder / _LEDGER).read_bytes()))
    except (OSError, ValueError, TypeError):
        ledger = {}
    left = folder / INSTRUCTORS_PAGE  # by an earlier release
    if left.exists() and _is_as_written(left, ledger.get(INSTRUCTORS_PAGE)):
        left.unlink()
    behind = []
    for name in names:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if name not in copies:
            if not path.exists():
                path.write_bytes((root / name).read_bytes())
            continue
        copy = without_dead_links(copies[name], name, names)
        fresh = _fingerprint(copy)
        if path.exists() and ledger.get(name) == fresh:
            continue
        if not path.exists() or _is_as_written(path, ledger.get(name)):
            path.write_bytes(serialised(copy))
        elif not _is_as_written(path, fresh):
            behind.append(name)
            continue
        ledger[name] = fresh
    (folder / _LEDGER).write_text(json.dumps(ledger, indent=1), encoding="utf-8")
    return behind


def main(arguments: list[str] | None = None) -> None:
    """Make the learner's copies of the project in the current folder."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("folder", nargs="?", type=Path)
    where.add_argument(
        "--in-place", action="store_true", help="overwrite the masters, as Binder does"
    )
    folder, root = parser.parse_args(arguments).folder, Path.cwd()
    try:
        if folder is None:
            for name, copy in learner_copies(root).items():
                (root / name).write_bytes(serialised(copy))
            return
        behind = refresh(root, folder)
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    print(f"Your notebooks are in {folder}, and your edits there are kept.")
    for name in behind:
        print(f"The book has a newer {name}. Rename yours and start again to get it.")


if __name__ == "__main__":
    main()
