"""Files with the additions to version 2 open whole."""

from pathlib import Path

import eprealize as ep
from eprealize.release.model import release_bytes

SAVED = Path(__file__).with_name("saved")


def opened(name):
    path = SAVED / f"version-2-{name}.json"
    release = ep.load_release(path)
    assert release_bytes(release) == path.read_bytes()
    return next(ep.sample(release, 1, seed=1))


def test_times_and_combinations():
    synthetic = opened("times-combinations")
    assert len(synthetic.to_log()) == synthetic.weights.sum()
    assert set(synthetic.attributes) == {"job", "team"}


def test_sides():
    synthetic = opened("sides")
    assert (synthetic.sides[synthetic.edges].sum(axis=1) == 1).all()


def test_households():
    synthetic = opened("households")
    assert set(synthetic.attributes) == {"age", "sex", "household"}
    assert 0 < synthetic.at_home.mean() < 1
