"""A small file that asks for great work."""

from dataclasses import replace

import pytest

import eprealize as ep
from eprealize.realization.steering import rounds
from eprealize.release import work

HUGE = ep.Release.from_quotient([25_000], [[19_920]], 0)


@pytest.mark.parametrize("build", [ep.realize, ep.sample])
def test_what_cannot_fit_is_refused_before_any_work(monkeypatch, build):
    monkeypatch.setattr(work, "memory_size", lambda: 16e9)
    with pytest.raises(ep.InputError, match=r"249,000,000 edges.* GB .* minutes.* has 16\.0 GB"):
        build(HUGE)


def test_long_work_is_announced(monkeypatch):
    monkeypatch.setattr(work, "memory_size", lambda: 1e12)
    with pytest.warns(UserWarning, match="One sample takes about"):
        work.announce_work(HUGE)


def test_steering_gives_up_early_on_more_triangles_than_the_degrees_allow(monkeypatch):
    graph = ep.load_dataset("karate")
    release = ep.make_release(graph, ep.find_partition(graph, 17), keep=["triangles"])
    done, one_round = [], rounds._Run._round
    monkeypatch.setattr(rounds._Run, "_round", lambda *given: done.append(one_round(*given)))
    synthetic = next(
        ep.sample(replace(release, kept={**release.kept, "triangles": 900}), 1, seed=1)
    )
    assert len(done) == 1
    assert "missed triangles" in synthetic.notes[0]
