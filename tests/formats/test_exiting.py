"""Python ends cleanly right after a read, though Arrow's threads may still be tidying up."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

# Forks spare each run the imports, and eight at a time keep the threads waiting for a core.
SCRIPT = """
import gc, os, sys
import pyarrow.compute, pyarrow.csv
from eprealize import read_graph

gc.freeze()
ends = []
for run in range(2000):
    if not os.fork():
        sys.exit(read_graph("edges.csv", nodes="nodes.csv").n_nodes != 300)
    if run >= 8:
        ends.append(os.wait()[1])
ends += [os.wait()[1] for _ in range(8)]
print(ends.count(0))
"""


@pytest.mark.full
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_2000_runs_under_load_exit_cleanly(tmp_path):
    edges = "".join(f"n{i},n{(7 * i + 1) % 300}\n" for i in range(300))
    nodes = "".join(f"n{i},j{i % 3}\n" for i in range(300))
    (tmp_path / "edges.csv").write_text(f"source,target\n{edges}", encoding="utf-8")
    (tmp_path / "nodes.csv").write_text(f"id,job\n{nodes}", encoding="utf-8")
    result = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.stdout == "2000\n", result.stderr
