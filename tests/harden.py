"""Build the core in several ways, run its tests in each, and fuzz its readers.

On Debian this needs clang, libclang-rt-dev, g++-aarch64-linux-gnu and qemu-user. Every build and
CPU level must print the same digest of results.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ARM = "aarch64-linux-gnu"

# For each build: the programs that it needs, and its settings.
BUILDS = {
    "address": ((), {"OGIVE_SANITIZE": "address,undefined,float-cast-overflow"}),
    "thread": ((), {"OGIVE_SANITIZE": "thread"}),
    "portable": (("clang++",), {"CMAKE_CXX_COMPILER": "clang++", "OGIVE_PORTABLE": "ON"}),
    "aarch64": (
        (f"{ARM}-g++", "qemu-aarch64"),
        {
            "CMAKE_SYSTEM_NAME": "Linux",
            "CMAKE_SYSTEM_PROCESSOR": "aarch64",
            "CMAKE_CXX_COMPILER": f"{ARM}-g++",
            "CMAKE_CROSSCOMPILING_EMULATOR": f"qemu-aarch64;-L;/usr/{ARM}",
        },
    ),
    "fuzz": (
        ("clang++",),
        {
            "CMAKE_CXX_COMPILER": "clang++",
            "OGIVE_SANITIZE": "address,undefined",
            "OGIVE_LIBFUZZER": "ON",
        },
    ),
}


def run(*command, folder=None):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        sys.exit(f"{done.stdout[-6000:]}{done.stderr[-6000:]}\nFailed in {folder}: {command}")
    return done.stdout + done.stderr


def build(folder, settings, *targets):
    settings = settings | {
        "OGIVE_TESTS": "ON",
        "OGIVE_WERROR": "ON",
        "CMAKE_CXX_FLAGS_RELEASE": "-O1",
    }
    run(
        "cmake",
        "-S",
        ROOT,
        "-B",
        folder,
        "-G",
        "Ninja",
        *(f"-D{k}={v}" for k, v in settings.items()),
    )
    run("ninja", "-j", str(os.cpu_count()), *targets, folder=folder)


def fuzz(folder, seconds):
    """A finding is left in the build's folder. Once it is mended, keep it in tests/cpp/seeds."""
    seeds = {
        "fuzz_bytes": [*(ROOT / "tests/fixtures").iterdir(), ROOT / "tests/cpp/seeds"],
        "fuzz_json": [ROOT / "tests/cpp/json_seeds"],
        "fuzz_numbers": [],
        "fuzz_rows": [],
    }
    for name, folders in seeds.items():
        (corpus := folder / f"{name}_corpus").mkdir(exist_ok=True)
        options = f"-max_total_time={seconds}", "-max_len=4096", "-timeout=20"
        output = run(folder / "tests" / "cpp" / name, corpus, *folders, *options, folder=folder)
        print(f"  {name}: {re.findall(r'Done .*', output)[-1]}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builds", nargs="*", default=list(BUILDS), help=", ".join(BUILDS))
    parser.add_argument("--seconds", type=int, default=120, help="for each fuzzer")
    parser.add_argument("--folder", type=Path, help="keep the builds here, to run again sooner")
    arguments = parser.parse_args()
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    os.environ["UBSAN_OPTIONS"] = "halt_on_error=1"
    if missing := [x for name in arguments.builds for x in BUILDS[name][0] if not shutil.which(x)]:
        sys.exit(f"Not found: {', '.join(missing)}")
    base, digests = arguments.folder or Path(tempfile.mkdtemp()), set()
    for name in arguments.builds:
        print(name, flush=True)
        build(
            base / name,
            BUILDS[name][1],
            *["fuzz_bytes", "fuzz_json", "fuzz_numbers", "fuzz_rows"] * (name == "fuzz"),
        )
        if name == "fuzz":
            fuzz(base / name, arguments.seconds)
            continue
        start = time.monotonic()
        digests |= set(re.findall(r"digest \w+", run("ctest", "--verbose", folder=base / name)))
        print(
            f"  passed in {time.monotonic() - start:.0f} s, with {', '.join(digests)}", flush=True
        )
    if len(digests) > 1:
        sys.exit("The builds disagree.")
    if arguments.folder is None:
        shutil.rmtree(base)


if __name__ == "__main__":
    main()
