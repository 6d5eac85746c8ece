"""Times, as people write them."""

from datetime import UTC, datetime, timedelta, timezone

import openpyxl
import pytest

import eprealize as ep
from eprealize.graph.log import weekday_of
from eprealize.graph.model import log_of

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
