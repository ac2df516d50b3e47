"""Install what a job needs into a private environment, .venv, then do the job.

  python run.py lab          open your own copy of the chapters in JupyterLab
      --masters              open the authors' notebooks instead, with every answer
  python run.py book         execute the notebooks and build the site
  python run.py test         run the tests, the doctests and every notebook
  python run.py handouts     write the students' labs, a zip, and the teaching notes
  python run.py mark FOLDER  run and mark the notebooks that were handed in

Further arguments go to JupyterLab, jupyter-book or pytest. The last two jobs list
their options with --help.
"""

# An old Python must get as far as the message about its version. So this file has no
# syntax newer than 3.6, and quotes the annotations that 3.8 cannot evaluate.

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")
WORKSPACE = ROOT / "my_notebooks"
SITE = ROOT / "_build" / "html"
#: What the site is made from, and the file that holds their hash after a sound build.
SOURCES = (
    *("chapters", "data", "robustge", "tools", "_config.yml", "_toc.yml"),
    *("README.md", "LICENSE"),  # which go into the site's zip
)
BUILT_FROM = ROOT / "_build" / "sources.txt"
#: The Pythons for which every version in requirements.txt has a wheel.
OLDEST, NEWEST = (3, 11), (3, 15)
#: Windows stops at 260 characters, of which a file in .venv takes over 160.
LONGEST_WINDOWS_FOLDER = 90
#: Jupyter's own limit on a message, and so on an upload, is 10 MB.
SERVER_SETTINGS = {"websocket_max_message_size": 200 * 2**20}

PIP_INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
JOBS = {
    "book": [
        # Jupyter Book 1 has no __main__, and a script's #! line can be too long.
        *("-c", "from jupyter_book.cli.main import main; main()"),
        *("build", ".", "--all", "--warningiserror", "--keep-going"),
    ],
    "test": ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"],
    "lab": [
        *("-m", "jupyterlab", "--LabApp.default_url=/lab/tree/chapters/index.ipynb"),
        f"--ServerApp.tornado_settings={SERVER_SETTINGS}",
    ],
    # -P: a handed-in numpy.py or tools/ in the current folder must not be imported.
    "handouts": ["-P", "-m", "tools.classroom.handouts", f"--project={ROOT}"],
    "mark": ["-P", "-m", "tools.classroom.marking", f"--project={ROOT}"],
}
#: The extras of pyproject.toml that each job needs. The tests' take in all the others.
EXTRAS = {
    "book": "book",
    "test": "test,lint",
    "lab": "lab",
    "handouts": "notebook",
    "mark": "mark",
}


def python(*arguments: str, folder: Path = ROOT) -> int:
    """Run the environment's Python in `folder`, and return its exit status."""
    path = os.pathsep.join([str(BIN), os.environ.get("PATH", "")])
    env = {
        **os.environ,
        "PATH": path,
        "JUPYTER_PREFER_ENV_PATH": "1",
        "PYTHONUTF8": "1",
        "PYTHONDONTWRITEBYTECODE": "",  # or each kernel would compile what it imports
    }
    # Ctrl-C reaches the job too, and is the job's to answer: JupyterLab asks first.
    # The job would inherit SIG_IGN, but does not inherit a handler that does nothing.
    handler = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        status = subprocess.call([str(PYTHON), *arguments], cwd=folder, env=env)
    finally:
        signal.signal(signal.SIGINT, handler)
    return status if status >= 0 else 128 - status


def run(*arguments: str, folder: Path = ROOT) -> None:
    """Run the environment's Python, and stop if it fails."""
    status = python(*arguments, folder=folder)
    if status:
        sys.exit(status)


def check_version() -> None:
    """Stop unless the tested libraries can be installed on this Python."""
    this = ".".join(map(str, sys.version_info[:3]))
    oldest, newest = (".".join(map(str, version)) for version in (OLDEST, NEWEST))
    if sys.version_info[:2] < OLDEST:
        sys.exit(f"Python {oldest} or newer is needed; this is {this}.")
    if sys.version_info[:2] > NEWEST:
        sys.exit(
            f"This is Python {this}, for which the tested NumPy and SciPy have no "
            f"wheels. Use Python {oldest} to {newest}."
        )


def set_up(job: str) -> None:
    """Install what the job needs at the tested versions, unless that is done."""
    pins, project = (
        (ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")
    )
    wanted = hashlib.sha256(bytes(ROOT) + pins + project).hexdigest()
    stamp = VENV / "installed.txt"  # the hash, then the jobs that are ready
    ready = stamp.read_text().split() if PYTHON.exists() and stamp.exists() else []
    if ready[:1] != [wanted]:
        ready = [wanted]
    if job in ready or "test" in ready:
        return
    print(f"Installing into {VENV}. The first time takes a few minutes.", flush=True)
    if not PYTHON.exists() or not any(BIN.glob("pip*")):
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
        python(*PIP_INSTALL, "pip>=25")  # an older one works, but takes twice as long
    versions = VENV / "constraints.txt"
    versions.write_bytes(b"\n".join(p for p in pins.splitlines() if b"==" in p))
    status = python(
        *PIP_INSTALL,
        "--only-binary=:all:",  # compiling SciPy takes an hour, if it works at all
        "--no-compile",  # most of the modules are never imported
        *("--constraint", str(versions.relative_to(ROOT))),
        *("--editable", f".[{EXTRAS[job]}]"),
    )
    if status:
        print(why_an_install_fails(), file=sys.stderr)
        sys.exit(status)
    stamp.write_text("\n".join([*ready, job]))


def why_an_install_fails() -> str:
    """Name the causes that pip's own message does not."""
    if os.name == "nt" and len(str(ROOT)) > LONGEST_WINDOWS_FOLDER:
        return (
            "The install failed, probably because Windows limits the length of a path. "
            f"Move this folder to a path of under {LONGEST_WINDOWS_FOLDER} characters."
        )
    return (
        "The install failed. If pip found no matching distribution, then either there "
        "is no connection, or that library has no wheel for this Python on this kind "
        "of computer. Nothing is compiled: delete .venv and try another Python."
    )


def open_lab(options: "list[str]") -> None:
    """Start JupyterLab on the learner's own copies, or on the masters."""
    if "--masters" in options:
        run(*JOBS["lab"], *(option for option in options if option != "--masters"))
        return
    run("-m", "tools.copies.workspace", str(WORKSPACE))
    # A path from the project's folder still works, and means the copy if there is one.
    options = [
        option
        if option.startswith("-")
        or (WORKSPACE / option).exists()
        or not (ROOT / option).exists()
        else str(ROOT / option)
        for option in options
    ]
    run(*JOBS["lab"], *options, folder=WORKSPACE)


def sources_hash() -> str:
    """Sum up all that decides what the site holds."""
    digest = hashlib.sha256((VENV / "installed.txt").read_bytes()[:64])
    digest.update(os.environ.get("ROBUSTGE_DATA", "").encode())
    for source in (ROOT / name for name in SOURCES):
        for path in sorted([source, *source.rglob("*")]):
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(bytes(path) + path.read_bytes())
    return digest.hexdigest()


def build(options: "list[str]") -> None:
    """Build the site, and note from what, unless the options make it another site."""
    if BUILT_FROM.exists():
        BUILT_FROM.unlink()
    sources = sources_hash()
    run(*JOBS["book"], *options)
    if SITE.is_dir() and set(options) <= {"-q", "--quiet"}:
        BUILT_FROM.write_text(sources)
    print(f"Open {(SITE / 'index.html').as_uri()}")


def test(options: "list[str]") -> None:
    """Run the tests. They build a site of their own only if there is no current one."""
    built = SITE.is_dir() and BUILT_FROM.exists()
    if built and BUILT_FROM.read_text() == sources_hash():
        os.environ.setdefault("ROBUSTGE_SITE", str(SITE))
    run(*JOBS["test"], *options)


def main(arguments: "list[str]") -> None:
    """Do the job that the first argument names."""
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return
    check_version()
    if not arguments or arguments[0] not in JOBS:
        sys.exit(__doc__)
    job, *options = arguments
    set_up(job)
    if job == "lab":
        open_lab(options)
    elif job in ("handouts", "mark"):  # their arguments are paths from where you are
        run(*JOBS[job], *options, folder=Path.cwd())
    else:
        (build if job == "book" else test)(options)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
