"""The tests of the kernels once more, compiled with a check on every index."""

import os
import subprocess
import sys

import pytest

from eprealize.compiled import kernel

pytestmark = pytest.mark.slow


@kernel
def entry(values, index):
    return values[index]


@pytest.mark.full
def test_no_kernel_leaves_its_arrays(pytestconfig):
    options = {"cwd": pytestconfig.rootpath, "capture_output": True, "text": True}
    options["env"] = os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    canary = f"import numpy, {__name__} as t; t.entry(numpy.zeros(2), 2)"
    assert "IndexError" in subprocess.run([sys.executable, "-c", canary], **options).stderr
    paths = [
        f"tests/{name}" for name in ("partition", "release", "privacy", "realization", "utility")
    ]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-m", "not slow and not full", *paths], **options
    )
    assert result.returncode == 0, result.stdout
