"""Releasing a sample again gives the counts that it was built from."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import eprealize as ep
from eprealize.release.counts import COUNTS
from eprealize.release.kept import SUMMARIES
from eprealize.release.model import counts_of, release_bytes
from tests.support import block_degrees, graphs


@pytest.mark.full
@pytest.mark.parametrize("kind", COUNTS)
@given(graphs(20), st.integers(0, 6), st.integers(1, 4), st.sets(st.sampled_from(list(SUMMARIES))))
def test_a_sample_has_the_counts_of_its_release(kind, graph, epsilon, least, keep):
    partition = ep.find_partition(graph, epsilon, min_block=least)
    keep = [name for name in keep if SUMMARIES[name].applies(graph)]
    release = ep.make_release(graph, partition, kind, keep=keep, crowd=min(graph.n_nodes, 3))
    profile = block_degrees(next(ep.sample(release, 1, seed=1)).edges, release.blocks)
    again = COUNTS[kind].of(
        release.blocks, ep.Release.from_profile(release.blocks, profile).profile, release.crowds
    )
    assert (again.matrix != counts_of(release).matrix).nnz == 0


@given(graphs(), st.integers(0, 6))
def test_one_sample_gives_away_the_whole_profile_release(graph, epsilon):
    release = ep.make_release(graph, ep.find_partition(graph, epsilon))
    synthetic = next(ep.sample(release, 1, seed=1))
    again = ep.make_release(synthetic, ep.find_partition(synthetic, epsilon))
    assert release_bytes(again) == release_bytes(release)
