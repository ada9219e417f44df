"""Build the core in several ways, run its tests in each, and fuzz its readers.

On Debian 12 this needs clang, libclang-rt-dev, clang-16, libc++-16-dev, libc++abi-16-dev,
g++-aarch64-linux-gnu, qemu-user, g++-mingw-w64-x86-64-posix, wine and wine64. Every build and CPU
level must print the same digest of results. The first build also runs Python's tests of the core,
and so checks the bindings.
"""

import argparse
import contextlib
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
MINGW = "x86_64-w64-mingw32-g++-posix"
# libc++ has the algorithms on ranges from version 16, which is Xcode 15's.
CLANG_16 = "clang++-16" if shutil.which("clang++-16") else "clang++"
BOUND = "streams", "dependence", "exact", "resampling", "random", "integrations", "command"

# For each build: the programs that it needs, and its settings.
BUILDS = {
    "address": (
        ("g++",),
        {
            "CMAKE_CXX_COMPILER": "g++",
            "OGIVE_SANITIZE": "address,undefined,float-cast-overflow",
            "SKBUILD": "ON",
            "Python_EXECUTABLE": sys.executable,
            "CMAKE_PREFIX_PATH": sysconfig.get_path("purelib"),  # for pybind11
        },
    ),
    "thread": ((), {"OGIVE_SANITIZE": "thread"}),
    "portable": (("clang++",), {"CMAKE_CXX_COMPILER": "clang++", "OGIVE_PORTABLE": "ON"}),
    "libc++": (
        (CLANG_16,),
        {"CMAKE_CXX_COMPILER": CLANG_16, "CMAKE_CXX_FLAGS": "-stdlib=libc++"},
    ),
    "mingw": (
        (MINGW, "wine", "wineserver"),
        {
            "CMAKE_SYSTEM_NAME": "Windows",
            "CMAKE_CXX_COMPILER": MINGW,
            "CMAKE_EXE_LINKER_FLAGS": "-static",
            "CMAKE_CROSSCOMPILING_EMULATOR": "wine",
        },
    ),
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


def run(*command, folder=None, **variables):
    options = {"cwd": folder, "env": os.environ | variables, "text": True, "errors": "replace"}
    done = subprocess.run(command, capture_output=True, **options)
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


@contextlib.contextmanager
def wine_running(prefix):
    """Left alone, Wine's server stops between tests, and one that starts just then fails."""
    prefix.mkdir(exist_ok=True)
    os.environ |= {"WINEPREFIX": str(prefix), "WINEDEBUG": "-all"}
    for command in ("wineserver", "--persistent"), ("wine", "wineboot"):
        subprocess.run(command, stderr=subprocess.DEVNULL, check=True)
    try:
        yield
    finally:
        subprocess.run(["wineserver", "--kill"], check=True)


def try_bindings(folder):
    """Python itself is not built with the sanitizers, so their library must be loaded first."""
    package = shutil.copytree(ROOT / "python/ogive", folder / "python/ogive", dirs_exist_ok=True)
    shutil.copy(*(folder / "cpp").glob("_core*.so"), package)
    libraries = (run("g++", f"-print-file-name={x}.so").strip() for x in ("libasan", "libstdc++"))
    output = run(
        *(sys.executable, "-m", "pytest", "-q", "-n", "auto", "-m", "not unsanitized"),
        *(ROOT / "tests" / name for name in BOUND),
        PYTHONPATH=str(package.parent),
        LD_PRELOAD=" ".join(libraries),
        ASAN_OPTIONS=f"detect_leaks=0:allocator_may_return_null=1:log_path={folder}/finding",
    )
    print(f"  Python: {output.splitlines()[-1]}", flush=True)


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
    base, digests = (arguments.folder or Path(tempfile.mkdtemp())).resolve(), set()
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
        with wine_running(base / "wine") if name == "mingw" else contextlib.nullcontext():
            output = run("ctest", "--verbose", folder=base / name)
        digests |= set(re.findall(r"digest \w+", output))
        print(
            f"  passed in {time.monotonic() - start:.0f} s, with {', '.join(digests)}", flush=True
        )
        if name == "address":
            try_bindings(base / name)
    if len(digests) > 1:
        sys.exit("The builds disagree.")
    if arguments.folder is None:
        shutil.rmtree(base)


if __name__ == "__main__":
    main()
