"""Install ogive into `.venv` beside this file, then run one of the project's jobs.

python3 run.py demo [FILE]       summarise a stream, generated or read from a file
python3 run.py test [ARGS]       run the tests; ARGS go to pytest
python3 run.py lint              run ruff, mypy and clang-format
python3 run.py docs              build the manual's site in build/site; any warning fails it
python3 run.py harden [ARGS]     run the core's tests under sanitizers, fuzzers, qemu and Wine
python3 run.py package           try the sdist, the wheel, git and the oldest dependencies
python3 run.py speed [ARGS]      print speed ratios beside the peers, at each CPU level
python3 run.py accuracy          print the accuracy panel beside the peers
python3 run.py sizes [PART ...]  print and draw accuracy for the saved bytes; --help names the parts
python3 run.py command_speed     time the command beside Polars and DuckDB
python3 run.py memory            print the peak memory of groups and of the command
python3 run.py coverage_study [PART ...]
                                 print intervals' coverage and width; --help names the parts
python3 run.py languages         time the fixed-grid agent in Python, R and C++
python3 run.py buffer_study      print the least buffer and size that pass a chi-square test
python3 run.py chart             draw the chart of speed against accuracy
python3 run.py figures           draw the README's chart of coverage, and the guides' pictures
"""

import hashlib
import json
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = TOOLS / "python"
STUDIES = (
    "speed",
    "accuracy",
    "sizes",
    "command_speed",
    "memory",
    "coverage_study",
    "languages",
    "buffer_study",
    "chart",
    "figures",
)
TRIALS = ("harden", "package")
EXTRAS = {"demo": None, "lint": "lint", "docs": "docs"}
EXTRAS |= dict.fromkeys(("test", *TRIALS), "test") | dict.fromkeys(STUDIES, "bench")


def call(*command: str | Path, folder: Path | None = ROOT) -> None:
    status = subprocess.call(command, cwd=folder)
    if status != 0:
        sys.exit(status)


def files(folder: str, *suffixes: str) -> list[Path]:
    return sorted(path for path in (ROOT / folder).rglob("*") if path.suffix in suffixes)


def fingerprint() -> str:
    """Hash all that the installed package is built from."""
    paths = [ROOT / "pyproject.toml", ROOT / "CMakeLists.txt"]
    paths += files("cpp", ".cpp", ".hpp", ".inl", ".txt") + files("python", ".py", ".pyi")
    parts = (bytes(path.relative_to(ROOT)) + path.read_bytes() for path in paths)
    return hashlib.sha256(b"".join(parts)).hexdigest()


def build_tools() -> list[str]:
    requires = re.search(r"^requires = (.*)", (ROOT / "pyproject.toml").read_text(), re.MULTILINE)
    assert requires is not None
    return [*json.loads(requires[1]), "cmake", "ninja"]


def install(extra: str | None) -> None:
    """Build the package if its source changed, and install an extra if it is not there yet."""
    stamp = ENVIRONMENT / "ogive-installed"
    if not stamp.exists():
        venv.create(ENVIRONMENT, with_pip=True)
        stamp.touch()
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    source = fingerprint()
    done = stamp.read_text().split()
    if source not in done:
        # With the tools and the build's folder kept, only the C++ files that changed are compiled.
        folder = ENVIRONMENT / "build"
        if not folder.exists():
            print("Building ogive, which takes a few minutes.", file=sys.stderr, flush=True)
        call(*pip, *build_tools())
        call(*pip, "--no-build-isolation", f"--config-settings=build-dir={folder}", ".")
        done = [source]
    if extra is not None and extra not in done:
        # Asking pip for ".[extra]" would build the package again.
        query = "import importlib.metadata as m; print(*m.requires('ogive'), sep='\\n')"
        lines = subprocess.check_output([PYTHON, "-c", query], text=True).splitlines()
        call(*pip, *(line.split(";")[0] for line in lines if line.endswith(f'"{extra}"')))
        done.append(extra)
    stamp.write_text(" ".join(done))


def lint() -> None:
    call(PYTHON, "-m", "ruff", "check")
    call(PYTHON, "-m", "ruff", "format", "--check")
    call(PYTHON, "-m", "mypy")
    sources = [
        p
        for folder in ("cpp", "bench", "tests", "examples")
        for p in files(folder, ".cpp", ".hpp", ".inl")
    ]
    call(TOOLS / "clang-format", "--dry-run", "--Werror", *sources)


def main() -> None:
    job, *arguments = sys.argv[1:] or [""]
    if job not in EXTRAS:
        sys.exit(__doc__)
    install(EXTRAS[job])
    if job == "demo":
        call(PYTHON, ROOT / "examples" / "stream.py", *arguments, folder=None)
    elif job == "test":
        call(PYTHON, "-m", "pytest", "-n", "auto", "--dist", "loadgroup", *arguments)
    elif job == "lint":
        lint()
    elif job == "docs":
        call(PYTHON, "-m", "mkdocs", "build", *arguments)
    else:
        call(PYTHON, ROOT / ("tests" if job in TRIALS else "bench") / f"{job}.py", *arguments)


if __name__ == "__main__":
    main()
