"""Synthetic logs, judged with pandas and NetworkX."""

import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import eprealize as ep
from eprealize.release.kept.weights import BASE
from eprealize.release.model import release_bytes
from eprealize.trial.timed import courses_of
from eprealize.utility.timing import timing_errors


def released(graph, kind="crowds", **options):
    return ep.make_release(graph, ep.find_partition(graph, 9999), kind, keep=["times"], **options)


def rewritten(log, folder, **options):
    log.to_csv(folder / "log.csv", index=False)
    return ep.read_graph(folder / "log.csv", time=True, **options)


@pytest.fixture(scope="module")
def week():
    return ep.load_dataset("made-up-week")


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", ["profile", "crowds", "quotient"])
def test_a_log_adds_up_to_its_weights_and_repeats_no_row(week, kind, directed, tmp_path):
    graph = rewritten(week.to_log().iloc[::3], tmp_path, directed=directed)
    released(graph, kind).pseudonymized()[0].save(tmp_path / "r.json")
    synthetic = next(ep.sample(ep.load_release(tmp_path / "r.json"), 1, seed=1))
    log = synthetic.to_log()
    rows = log.groupby(["source", "target"]).size().to_dict()
    assert rows == nx.get_edge_attributes(synthetic.to_networkx(), "weight")
    assert not log.duplicated().any() and log["time"].is_monotonic_increasing
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(synthetic)).to_log(), log)


def test_two_who_meet_alone_at_night_leave_no_time(week, tmp_path):
    files = []
    for hour in (-6, -5, 18, 19):  # before the first row, and in the first night
        night = pd.DataFrame(
            {"time": 3600 * hour + 60 * np.arange(3), "source": "P01", "target": "P02"}
        )
        log = pd.concat([week.to_log(), night]).assign(time=lambda t: t["time"] + 1_704_096_000)
        files.append(release_bytes(released(rewritten(log, tmp_path))))
    assert len(set(files)) == 1 and b"17040" not in files[0]


@pytest.mark.parametrize("crowd", [5, 10])
def test_no_slot_tells_of_fewer_than_k(week, crowd):
    times = json.loads(release_bytes(released(week, crowd=crowd, attributes=["team"])))["times"]
    finest, log = times["slots"][0], week.to_log()
    seconds = log["time"] + week._log().origin % 86_400 - times["time_of_day"]
    by_slot = log.groupby(seconds // finest["seconds"])
    nodes = by_slot.apply(lambda rows: len({*rows["source"], *rows["target"]}))
    told = np.array(finest["nodes"])
    assert np.flatnonzero(told).tolist() == nodes.index[nodes >= crowd].tolist()
    assert np.allclose(BASE ** (told[told > 0] - 1), nodes[nodes >= crowd], rtol=0.12)
    assert all(min(each["counts"]) >= crowd for each in times["episodes"])


def test_files_hold_the_log(week, tmp_path):
    for name in ("log.csv", "log.gexf"):
        ep.write_graph(week, tmp_path / name)
    pd.testing.assert_frame_equal(
        ep.read_graph(tmp_path / "log.csv", time=True).to_log(), week.to_log()
    )
    for *_, data in nx.read_gexf(tmp_path / "log.gexf").edges(data=True):
        assert sum(end - start for start, end in data["spells"]) == 60 * data["weight"]
    assert ep.read_graph(tmp_path / "log.gexf", weight=True) == week


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"step":60', '"step":0'),
        ('"inside":[', '"inside":[1,'),
        ('"weight":1,', '"weight":2,'),
        ('"whole":true', '"whole":false'),
    ],
)
def test_damaged_times_are_refused(week, old, new, tmp_path):
    text = release_bytes(released(week)).decode()
    (tmp_path / "r.json").write_text(text.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(ep.InputError, match='In "times"'):
        ep.load_release(tmp_path / "r.json")


def in_windows(graph, start):
    log = graph.to_log()
    log = log.assign(time=(log["time"] + start) // 300).drop_duplicates()
    pause = log.sort_values("time").groupby(["source", "target"])["time"].diff() - 1
    run = (pause != 0).reindex(log.sort_values(["source", "target", "time"]).index).cumsum()
    ends = log[["source", "target"]].apply(lambda names: names + "@" + log["time"].astype(str))
    together = nx.transitivity(nx.Graph(ends.to_numpy().tolist()))
    return run.value_counts(), pause[pause > 0], together


@pytest.mark.full
@pytest.mark.parametrize(
    ("name", "attribute"),
    [("hospital", "status"), ("workplace", "department"), ("school", "class")],
)
def test_real_logs_keep_their_course(logs, name, attribute):
    graph = logs(name, time=True)
    release = released(graph, attributes=[attribute])
    synthetic = next(ep.sample(release, 1, seed=1))
    errors = timing_errors(*courses_of(graph, synthetic, release)[1:])
    assert errors.pop("outbreak") <= 0.2 and max(map(abs, errors.values())) <= 0.15
    real, found = in_windows(graph, graph._log().origin), in_windows(synthetic, 0)
    for at, measure in enumerate(("durations", "gaps")):
        assert stats.ks_2samp(real[at], found[at]).statistic == pytest.approx(
            errors[measure], abs=0.01
        )
    assert found[2] - real[2] == pytest.approx(errors["gatherings"], abs=0.005)
