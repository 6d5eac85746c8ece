"""A record must open on another machine, so nothing that is saved may go by the processor."""

import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from eprealize.compiled.portable import geometric, powers

SAVED = """
import hashlib
import eprealize as ep
from eprealize.release.model import release_bytes
graph = ep.load_dataset("made-up-mail")
for kind in ("profile", "quotient"):
    keep = ("weights", "reciprocity", "communities", "triangles")
    roles = ep.find_partition(graph, 9)
    release = ep.make_release(graph, roles, kind, keep=keep, attributes=("job",))
    drawn = next(ep.sample(release, 1, seed=1))
    parts = release_bytes(release), drawn.edges.tobytes(), drawn.weights.tobytes()
    print(hashlib.sha256(b"".join(parts)).hexdigest(), list(drawn.attributes["job"]))
"""


def test_powers_are_the_nearest_floats():
    exponents = np.array([3.0, -200, 0, 3, 77, 1000])
    exact = [float(Fraction(5, 4) ** int(power)) for power in exponents]
    assert powers(1.25, exponents).tolist() == exact
    assert geometric(3, 192, 7).tolist() == [3, 6, 12, 24, 48, 96, 192]
    assert geometric(5, 9, 1).tolist() == [5]


@pytest.mark.slow
def test_releases_and_samples_are_the_same_without_vector_instructions():
    found = np.show_config("dicts")["SIMD Extensions"].get("found", [])

    def saved(disabled):
        env = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(disabled)}
        return subprocess.check_output([sys.executable, "-c", SAVED], env=env)

    assert saved(found) == saved([])
