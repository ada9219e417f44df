"""The fixed-grid IQ agent written plainly in three languages.

Each function here takes values and probabilities, and gives the quantiles and the seconds taken.
"""

import ctypes
import functools
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from plain import iq

HERE = Path(__file__).parent


def timed(function, *arguments):
    start = time.perf_counter()
    return np.array(function(*arguments)), time.perf_counter() - start


def in_python(values, p):
    return timed(iq.quantiles, values.tolist(), p)


def in_r(values, p):
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder) / "values", Path(folder) / "p"
        for path, array in zip(paths, (values, p), strict=True):
            np.asarray(array, float).tofile(path)
        seconds, *found = map(
            float, subprocess.check_output(["Rscript", HERE / "iq.R", *paths]).split()
        )
    return np.array(found), seconds


@functools.cache
def compiled():
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-std=c++17", "-O3", "-ffp-contract=off", "-shared", "-fPIC"]
        library = Path(folder) / "iq.so"
        subprocess.run(
            [os.environ.get("CXX", "c++"), *flags, HERE / "iq.cpp", "-o", library], check=True
        )
        function = ctypes.CDLL(str(library)).plain_iq_quantiles
    function.argtypes = [np.ctypeslib.ndpointer(np.float64, flags="C"), ctypes.c_size_t] * 2
    function.restype = None
    return function


def in_cpp(values, p):
    found = np.array(p, float)
    _, seconds = timed(compiled(), values, len(values), found, len(found))
    return found, seconds
