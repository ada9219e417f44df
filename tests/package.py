"""Install ogive in each way that users do, and run its main job from outside the checkout.

The sdist is built, and the wheel from that. The wheel also runs the tests with the oldest NumPy and
SciPy that it declares. A git install takes what is committed. Another package embeds the core.
"""

import argparse
import re
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = {"ogive/py.typed", "ogive/_core.pyi"}
JOB = """
import sys, numpy as np, ogive as og
assert "scipy" not in sys.modules and "site-packages" in og.__file__
agent = og.IQAgent()
agent.add(np.random.default_rng(0).normal(50, 20, 10**6))
agent.save("agent.ogive")
low, high = og.IQAgent.load("agent.ogive").interval(0.5, confidence_level=0.999).confidence_interval
assert low < 50 < high
"""


def run(*command, folder):
    subprocess.run(command, cwd=folder, check=True)


def installed(folder, *requirements, python=sys.executable):
    """Make an environment, and give its interpreter once the main job and the command have run."""
    folder.mkdir()
    run(python, "-m", "venv", "env", folder=folder)
    tools = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    run(tools / "python", "-m", "pip", "install", "--quiet", *requirements, folder=folder)
    run(tools / "python", "-c", JOB, folder=folder)
    run(tools / "ogive", "show", "agent.ogive", "-p", "0.5", folder=folder)
    return tools / "python"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default=sys.executable, help="for the sdist's own install")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        base = Path(name)
        python = installed(base / "git", "build", f"git+{ROOT.as_uri()}")
        run(python, "-m", "build", "--outdir", base, ROOT, folder=base)
        (sdist,), (wheel,) = base.glob("*.tar.gz"), base.glob("*.whl")
        with zipfile.ZipFile(wheel) as archive, tarfile.open(sdist) as source:
            assert set(archive.namelist()) >= SHIPPED
            assert not any("/.venv/" in member for member in source.getnames())
        run(python, "-m", "pip", "install", "--quiet", ROOT / "tests/cpp/embedded", folder=base)
        installed(base / "sdist", sdist, python=arguments.python)

        declared = re.findall(r'"(numpy|scipy)>=([\d.]+)"', (ROOT / "pyproject.toml").read_text())
        oldest = [f"{package}=={version}.*" for package, version in declared]
        python = installed(base / "oldest", f"{wheel}[test]", "pyarrow<21", *oldest)
        options = "-n", "auto", "--dist", "loadgroup", "--ignore", ROOT / "tests" / "test_cpp.py"
        run(python, "-m", "pytest", "-q", *options, ROOT / "tests", folder=base)


if __name__ == "__main__":
    main()
