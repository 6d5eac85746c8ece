"""Times, as people write them."""

import re
from datetime import UTC, datetime, timedelta, timezone
from itertools import count, islice
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eprealize as ep
from eprealize.formats.writing import graph_bytes
from eprealize.graph.log import weekday_of
from eprealize.graph.model import log_of
from eprealize.graph.windows import Contacts
from eprealize.utility.epidemics import curve_error
from eprealize.utility.timing import Frame
from eprealize.views.time_words import as_read

START = datetime(2024, 3, 12, 23, 58)  # a Tuesday
ROWS = [(180, "cy", "bo"), (0, "al", "bo"), (60, "al", "bo"), (86_460, "al", "cy")]
EXPECTED = [[0, "al", "bo"], [60, "al", "bo"], [180, "bo", "cy"], [86_460, "al", "cy"]]
EAST = timezone(timedelta(hours=2))


def unix(when):
    return int(when.replace(tzinfo=UTC).timestamp())


SPELLINGS = {
    "seconds": ("ts", unix),
    "milliseconds": ("timestamp", lambda when: 1000 * unix(when)),
    "iso": ("sent", lambda when: when.isoformat()),
    "zone": ("x", lambda when: when.replace(tzinfo=EAST).isoformat()),
    "zulu": ("x", lambda when: f"{when.isoformat()}.000Z"),
    "day first": ("x", lambda when: f"{when:%d/%m/%Y %H:%M}"),
    "points": ("x", lambda when: f"{when:%d.%m.%y %H:%M:%S}"),
    "month first": ("x", lambda when: f"{when:%m/%d/%Y %I:%M %p}"),
    "words": ("x", lambda when: f'"{when:%a, %d %b %Y %H:%M:%S} +0200"'),
    "sheet": ("date", lambda when: (when - datetime(1899, 12, 30)) / timedelta(days=1)),
    "compact": ("time", lambda when: f"{when:%Y%m%d%H%M%S}"),
    "two columns": ("day,hour", lambda when: f"{when:%Y-%m-%d,%H:%M}"),
}


def read(folder, header, rows, **options):
    (folder / "log.csv").write_text("\n".join([header, *rows, ""]), encoding="utf-8")
    return ep.read_graph(folder / "log.csv", **{"time": True, **options})


@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_gives_the_same_log(name, tmp_path):
    title, spell = SPELLINGS[name]
    rows = [f"{spell(START + timedelta(seconds=t))},{u},{v}" for t, u, v in ROWS]
    graph = read(tmp_path, f"{title},source,target", rows)
    assert graph.to_log().to_numpy().tolist() == EXPECTED
    assert graph.weights.tolist() == [2, 1, 1]
    log = log_of(graph)
    assert (log.origin, log.step, weekday_of(log.origin)) == (unix(START), 60, 1)


def test_a_workbook_and_plain_steps(tmp_path):
    book = openpyxl.Workbook()
    for row in [("When", "From", "To"), *((START + timedelta(seconds=t), *e) for t, *e in ROWS)]:
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert (
        ep.read_graph(tmp_path / "log.xlsx", time="When").to_log().to_numpy().tolist() == EXPECTED
    )
    graph = read(tmp_path, "step,source,target", [f"{t + 7},{u},{v}" for t, u, v in ROWS])
    assert (graph.to_log().to_numpy().tolist(), log_of(graph).has_dates) == (EXPECTED, False)


@pytest.mark.parametrize(
    ("header", "rows", "time"),
    [
        ("start,end", ["0,120", "180,240"], True),
        ("a,b", ["0,120", "180,240"], ("a", "b")),
        ("time,duration", ["0,120", "180,60"], True),
        ("time,duration_ms", ['0,"120,000"', '180,"60,000.0"'], True),
        ("begin,minutes", ["2024-01-01 10:00,2", "2024-01-01 10:03,1"], ("begin", "minutes")),
        ("date,start,end", ["2024-01-01,23:59,00:01", "2024-01-02,00:02,00:03"], True),
    ],
)
def test_a_row_with_a_duration_covers_several_steps(header, rows, time, tmp_path):
    graph = read(tmp_path, f"source,target,{header}", [f"al,bo,{row}" for row in rows], time=time)
    assert graph.to_log()["time"].tolist() == [0, 60, 180]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["03/04/2024", "05/04/2024"], "day or the month first.* Set day_first"),
        (["13/04/2024", "04/14/2024"], "has both"),
        (["2024-01-01", "", "2024-01-02"], "line 3 is missing"),
        (["2024-01-01", "2024-01-02", "2024-02-31"], "line 4 is .2024-02-31., which cannot"),
        (["10", "20", "soon"], "line 4 is .soon."),
    ],
)
def test_doubt_and_faults_are_refused_with_their_cause(cells, cause, tmp_path):
    rows = [f"al,bo,{cell}" for cell in cells]
    with pytest.raises(ep.InputError, match=cause):
        read(tmp_path, "source,target,time", rows, time="time")
    assert read(tmp_path, "source,target,time", rows, time=None).weights is None


def test_those_who_are_left_out_lose_their_rows(tmp_path):
    graph = read(tmp_path, "t,from,to", [f"{t},{u},{v}" for t, u, v in ROWS], without=["bo"])
    assert graph.to_log().to_numpy()[:, 1:].tolist() == [["al", "cy"]]
    with pytest.raises(ep.InputError, match="cannot hold times"):
        ep.private_release(graph, 1)


DAYS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%y", "%d%b%Y", "%B %d, %Y", "%Y%m%d"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%H.%M", "%H%M", "%H:%M:%S.%f"]


@settings(max_examples=120)
@given(
    start=st.datetimes(datetime(1990, 1, 1), datetime(2040, 1, 1)),
    day=st.sampled_from(DAYS),
    clock=st.sampled_from(CLOCKS),
    zone=st.sampled_from(["", "", " CEST", " GMT+0200", " +01:00", " UTC"]),
    is_split=st.booleans(),
)
def test_any_spelling_is_read_or_names_the_option(
    tmp_path_factory, start, day, clock, zone, is_split
):
    folder, start = tmp_path_factory.mktemp("log"), start.replace(second=0, microsecond=0)
    format = f"{day} {clock}{'' if is_split else zone}"
    written = format.replace(f" {clock}", f'","{clock}') if is_split else format
    rows = [f'{u},{v},"{start + timedelta(seconds=t):{written}}"' for t, u, v in ROWS]
    header, time = ("from,to,date,time", ("date", "time")) if is_split else ("from,to,time", "time")
    try:
        graph = read(folder, header, rows, time=time)
    except ep.InputError as error:
        assert re.search("time_format|time_unit|day_first", str(error))
        graph = read(folder, header, rows, time=time, time_format=format)
    assert graph.to_log().to_numpy().tolist() == EXPECTED
    assert log_of(graph).origin == unix(start)


def test_a_zone_keeps_nine_at_nine_when_summer_time_begins(tmp_path):
    sydney = ZoneInfo("Australia/Sydney")
    mondays = [datetime(2023, 9, 25, 9, tzinfo=sydney), datetime(2023, 10, 2, 9, tzinfo=sydney)]
    rows = [f"{when.timestamp():.0f},al,bo" for when in mondays]
    log = log_of(read(tmp_path, "ts,from,to", rows, time_zone="Australia/Sydney"))
    assert [(weekday_of(t), t % 86_400) for t in log.seconds] == [(0, 9 * 3600)] * 2
    assert "clock is UTC" in as_read(log_of(read(tmp_path, "ts,from,to", rows)))
    assert "UTC" not in as_read(log)


@pytest.mark.parametrize(
    ("header", "cells", "options", "cause"),
    [
        ("time", ["10:00 EST", "11:00 PST"], {"time_zone": "Mars"}, "time_zone must"),
        ("time", ["2024-01-01 10:00 EST", "2024-01-01 11:00 PST"], {}, "several zones"),
        ("time", ["0.25", "0.5", "0.75", "1.25"], {}, "time_unit"),
        ("time", ["1", "2"], {"time_unit": "moons"}, "time_unit"),
        ("time", ["1", "2"], {"time_format": "%Q"}, "time_format"),
        ("date,time", ["2024-01-01,90500", "2024-01-01,101500"], {}, "time_format"),
        ("time,duration", ["0,5", "10,about 5"], {}, "line 3 is .about 5."),
        ("time,duration", ["0,5", "10,-1"], {}, "line 3 ends before it starts. Mend or empty"),
    ],
)
def test_what_cannot_be_known_is_asked_for(header, cells, options, cause, tmp_path):
    with pytest.raises(ep.InputError, match=cause):
        read(tmp_path, f"from,to,{header}", [f"al,bo,{cell}" for cell in cells], **options)


def test_jitter_does_not_cut_contacts_short(tmp_path):
    random = np.random.default_rng(0)
    rows = [
        f"{1000 * n + 20 * step + random.integers(-1, 2)},p{n},q{n % 3}"
        for n in range(1, 21)
        for step in range(8)
    ]
    log = log_of(read(tmp_path, "t,from,to", rows))
    assert log.step == 20 and log.episodes(False).length.tolist() == [8] * 20
    assert log_of(read(tmp_path, "t,from,to", rows, time_step=1)).step == 1


@pytest.mark.parametrize(
    ("name", "times"),
    [("t", range(45)), ("day", range(1, 11)), ("wave", range(1, 4)), ("year", range(2010, 2016))],
)
def test_a_short_log_comes_back_as_short(name, times, tmp_path):
    random = np.random.default_rng(0)
    pairs = (random.choice(30, 2, replace=False) for _ in count())
    rows = [f"{time},p{u},p{v}" for time in times for u, v in islice(pairs, 25)]
    graph = read(tmp_path, f"{name},from,to", rows)
    release = ep.make_release(graph, ep.find_partition(graph, 99), "crowds", keep=["times"])
    synthetic = next(ep.sample(release, 1, seed=1))
    assert set(synthetic.to_log()["time"]) == set(graph.to_log()["time"])


def test_whole_contacts_read_back_as_the_same_log(tmp_path):
    week = ep.load_dataset("made-up-week")
    (tmp_path / "calls.csv").write_bytes(spells := graph_bytes(week, "spells.csv"))
    assert (
        spells.startswith(b"start,end,source,target") and spells.count(b"\n") < week.weights.sum()
    )
    assert ep.read_graph(tmp_path / "calls.csv", time=True).to_log().equals(week.to_log())


def test_a_row_of_units_is_heeded(tmp_path):
    graph = read(tmp_path, "from,to,time", ["-,-,min", "al,bo,0", "al,bo,1", "bo,cy,5"])
    assert sorted(log_of(graph).seconds) == [0, 60, 300]


def test_the_rhythm_of_a_short_log_can_be_wrong():
    frame, pair = Frame(20, 30, 2), np.array([[0, 1]] * 5)
    early, late = (frame.course(Contacts.of(np.arange(5) + start, pair)) for start in (0, 25))
    assert curve_error(early.activity, late.activity) > 1
