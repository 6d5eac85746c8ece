"""Columns that could be mistaken. A file gives its graph or a refusal, and never another graph."""

import csv
import io
import random
import zipfile
from datetime import datetime, timedelta

import networkx as nx
import pytest

import eprealize as ep
from eprealize.formats.doubt import DoubtError
from eprealize.formats.reading import import_graph
from eprealize.formats.report import ReadOptions
from eprealize.formats.writing import graph_bytes

ENDS = [
    ("from_account", "to_account"), ("sender", "recipient"), ("user_a", "user_b"), ("id1", "id2"),
    ("nameOrig", "nameDest"), ("payer", "payee"), ("p1", "p2"), ("source", "target"),
]  # fmt: skip
STOCKS = [
    str,
    lambda n: str(1400 + 7 * n),
    "C{:04}".format,
    lambda n: f"Ann {chr(65 + n % 26)}{chr(97 + n // 26)}x",
]


def random_log(rng):
    n, n_rows, name = rng.choice([12, 40, 150]), rng.choice([60, 400]), rng.choice(STOCKS)
    pairs = [rng.sample(range(1, n + 1), 2) for _ in range(n_rows)]
    start, ticks = datetime(2024, 5, 1), sorted(rng.randrange(5000) for _ in pairs)
    others = [
        {"": range(1, n_rows + 1)},
        {rng.choice(["time", "t", "time_step"]): [tick // 100 for tick in ticks]},
        {"timestamp": [1_700_000_000 + 20 * tick for tick in ticks]},
        {
            k: [f"{start + timedelta(days=t + d):%d/%m/%Y}" for t in ticks]
            for d, k in enumerate(["from", "to"])
        },
        {
            f"age{end + 1}": [
                f"{10 * (pair[end] % 6)}-{10 * (pair[end] % 6) + 9}" for pair in pairs
            ]
            for end in (0, 1)
        },
        {f"class_{'ij'[end]}": [f"{pair[end] % 5}B" for pair in pairs] for end in (0, 1)},
        {f"g{end + 1}": [pair[end] % 2 for pair in pairs] for end in (0, 1)},
        {rng.choice(["amount", "rssi", "seconds"]): [rng.randrange(1, 90) for _ in pairs]},
        {"type": [rng.choice(["WIRE", "CARD"]) for _ in pairs]},
    ]
    titles = rng.choice(ENDS)
    columns = [(title, [name(pair[end]) for pair in pairs]) for end, title in enumerate(titles)]
    columns += [item for group in rng.sample(others, rng.randint(1, 5)) for item in group.items()]
    rng.shuffle(columns)
    text = io.StringIO()
    csv.writer(text).writerows(zip(*([title, *cells] for title, cells in columns), strict=True))
    is_directed = not titles[0].endswith(("1", "_a"))
    edges = [tuple(map(name, pair)) for pair in pairs]
    return text.getvalue().encode(), is_directed, (nx.DiGraph if is_directed else nx.Graph)(edges)


@pytest.mark.full
def test_a_log_with_distracting_columns_gives_its_graph_or_a_refusal():
    n_refused = 0
    for seed in range(300):
        content, directed, expected = random_log(random.Random(seed))
        try:
            graph = import_graph(content, "log.csv", ReadOptions(directed=directed))[0]
        except DoubtError:
            n_refused += 1
            continue
        assert graph == ep.Graph.from_networkx(expected, directed=directed), content[:300].decode()
    assert n_refused <= 15


def read(text, nodes=None, **options):
    table = nodes and (nodes.encode(), "nodes.csv")
    return import_graph(text.encode(), "edges.csv", ReadOptions(**options), table)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.200,50 €", "20 €"], [1200.5, 20]),
        (["1,200.50 SEK", "20 SEK"], [1200.5, 20]),
        (["1 200", "3,5"], [1200, 3.5]),
        (["CHF 1'200.50", "CHF 3"], [1200.5, 3]),
        (["1.200.000", "1.500"], [1_200_000, 1500]),
        (["0,125", "1,200"], [0.125, 1.2]),
        (["1.250", "3.500"], [1.25, 3.5]),
        (["1,200", "3,450"], "thousands or for decimals"),
        (["1.200", "950"], "thousands or for decimals"),
        (["1,200.5", "1.200,5"], "marked one way"),
        (["$5", "€5"], "mixes currencies"),
        (["5", "NULL"], "missing at line 3"),
    ],
)
def test_amounts_are_read_one_way_for_the_whole_column(cells, expected):
    text = "from;to;amount\n" + "".join(f"a;b{at};{cell}\n" for at, cell in enumerate(cells))
    if isinstance(expected, str):
        with pytest.raises(ep.InputError, match=expected):
            read(text, weight="amount")
    else:
        assert read(text, weight="amount")[0].weights.tolist() == expected


def test_a_number_that_meets_everyone_is_a_question_and_survives_a_file():
    rows = [f"{n},{n + 1}\n{n},77777777" for n in range(10, 30)]
    with pytest.raises(DoubtError, match="77777777"):
        read("\n".join(["a,b", *rows]))
    assert read("\n".join(["a,b", *rows]), nobody=[77777777])[0].n_nodes == 21
    graph = read("\n".join(["a,b", *rows]), nobody=[])[0]
    assert read(graph_bytes(graph, "csv").decode())[0] == graph


@pytest.mark.parametrize("code", ["UNK", "none", "NA", "-", "0", "imported", "Not identified"])
def test_a_code_for_an_unknown_infector_is_a_question(code):
    with pytest.raises(DoubtError, match=f"'{code}' would meet"):
        read(f"infector,infectee\n{code},c11\nc11,c12\n{code},c13\nc13,c14\n{code},c15\n")


@pytest.mark.parametrize("name", ["0", "99", "None", "Other"])
def test_a_name_that_could_be_a_code_stays_among_its_like(name):
    others = ["1", "2", "98"] if name.isdigit() else ["Ann", "Bo", "Cy"]
    rows = [(name, others[0]), (name, others[1]), (others[0], others[2]), (others[1], others[2])]
    assert name in read("\n".join(map(",".join, [("from", "to"), *rows])))[0].labels


@pytest.mark.parametrize(
    "text",
    [
        "called_number,calling_number\nb,a\nc,b\na,d\n",
        "TOACCT,FROMACCT\nb,a\nc,b\na,d\n",
        "case,age,infected_by\nb,31,a\nc,45,b\na,27,d\n",
        "ego,alter,call_type\na,b,made\nc,b,received\nd,a,made\n",
        "owner,peer,event\na,b,outgoing call\nc,b,incoming call\nd,a,outgoing call\n",
        "from,to,patient,roommate\n1990,1992,a,b\n1991,1991,b,c\n1992,1995,d,a\n",
        "start,end,i,j\n0,2,a,b\n0,3,b,c\n2,3,d,a\n",
        "ego,alter,friend\na,b,1\nb,c,1\nc,d,0\nd,a,1\n",
        "ego,alter,knows\na,b,TRUE\nb,c,TRUE\nc,d,FALSE\nd,a,TRUE\n",
        "# alpha,beta\na,b\nb,c\nd,a\n",
        "from,to\nYour name,Whom do you ask?\na,b\nb,c\nd,a\n",
    ],
)
def test_other_words_for_the_same_meanings(text):
    edges = read(text, directed=True)[0].to_networkx().edges
    assert set(edges) == {("a", "b"), ("b", "c"), ("d", "a")}


@pytest.mark.parametrize(
    "table",
    [
        "rowid,tag,age\n1,3,NA\n2,1,30\n3,2,40\n",
        "tag,age\n1,3,.\n2,1,30\n3,2,40\n",
        "#,tag,age\n1,3,?\n2,1,30\n3,2,40\n",
        "# pid,age\n3,-\n1,30\n2,40\n",
        "id,age\nYour number,How old are you?\n3,\n1,30\n2,40\n",
    ],
)
def test_a_node_table_puts_each_value_on_its_person(table):
    graph = read("from,to\n1,2\n2,3\n", table)[0]
    assert (graph.labels, graph.attributes["age"]) == (("1", "2", "3"), ("30", "40", None))


def test_two_columns_that_could_be_the_key_are_named():
    report = read("from,to\n1,2\n2,3\n", "id,person_id\n1,3\n2,1\n3,2\n")[1]
    assert "node_key if 'person_id'" in report.assumptions[0]


def test_a_few_nodes_from_many_rows_are_a_question():
    rows = [f"w{n % 3},w{n % 4},x{n % 50},y{n % 61}" for n in range(600)]
    with pytest.raises(DoubtError, match="only 4 nodes"):
        read("\n".join(["from,to,who,whom", *rows]))


def test_one_reversed_row_makes_no_directions_and_a_badge_log_is_a_question():
    rows = [f"{n},{n + step}" for n in range(500) for step in (1, 2)]
    assert not read("\n".join(["from,to", *rows, "1,0"]))[1].has_directions
    log = [f"{n % 9},{(n % 9 + 1 + n % 2) % 9}" for n in range(99)] + ["1,0", "2,1"] * 3
    for header, expected in (("tag1,tag2", (False, True)), ("sender,recipient", (True, False))):
        report = read("\n".join([header, *log]))[1]
        assert (report.has_directions, report.has_either_order) == expected


def test_every_role_can_be_said():
    text = "h,m,hh,mm,way,ga,gb\nK,1,K,2,in,f,m\nK,2,T,1,out,m,f\n"
    graph = read(
        text,
        "house,member,age,secret\nK,1,30,x\nK,2,NA,y\nT,1,9,z\n",
        columns=[("h", "m"), ("hh", "mm")],
        directed=True,
        direction="way",
        source_attributes=["ga"],
        node_key=("house", "member"),
        node_ignore=["secret"],
    )[0]
    assert set(graph.to_networkx().edges) == {("K-2", "K-1"), ("K-2", "T-1")}
    assert dict(graph.attributes) == {
        "ga": ("f", "m", None),
        "house": ("K", "K", "T"),
        "age": ("30", None, "9"),
    }


def test_names_that_differ_in_case_are_matched_and_named():
    graph, report = read("from,to\nAnn,Bo\n", "id,job\nann,x\nBo,y\n")
    assert graph.attributes["job"] == ("x", "y") and "ann as Ann" in report.assumptions[0]
    assert read("from,to\nAnn,Bo\n", "id,job\nann,x\nBo,y\n", respell=False)[0].n_nodes == 3


def test_a_question_is_no_node():
    assert read("Pupil,Who do you play with?\nAnn,Bo\nCy,Di\n")[0].labels == (
        "Ann",
        "Bo",
        "Cy",
        "Di",
    )


def test_merged_rows_of_an_open_document_are_refused():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("content.xml", '<table:table-cell table:number-rows-spanned="2"/>')
    with pytest.raises(ep.InputError, match="merged across rows"):
        import_graph(content.getvalue(), "merged.ods")


def test_gml_has_no_long_integer_and_pajek_marks_its_accents():
    shape = nx.Graph([("é", "b", {"weight": 2**33})])
    shape.nodes["b"]["phone"] = 2**40
    graph = ep.Graph.from_networkx(shape, weight=True)
    assert (
        b"weight 8589934592.0" in (gml := graph_bytes(graph, "gml")) and b'"1099511627776"' in gml
    )
    assert (pajek := graph_bytes(graph, "net")).startswith(b"\xef\xbb\xbf")
    assert (
        set(nx.read_pajek(io.BytesIO(pajek)))
        == set(import_graph(pajek, "x.net")[0].labels)
        == {"é", "b"}
    )


PAID = "date,from_account,to_account,amount,reference\n"


def test_captions_above_the_names_of_both_ends_are_skipped():
    graph, _ = read(f"Details,,,Values,\n{PAID}2024-03-13,Al,Bo,5,X1\n2024-03-14,Bo,Cy,6,X2\n")
    assert graph.labels == ("Al", "Bo", "Cy")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAID, "no rows below it"),
        (f"{PAID}2024-03-13,,Bo,5,X1\n2024-03-14,,Cy,6,X2\n", "'from_account', which goes with"),
    ],
)
def test_nothing_stands_in_for_an_empty_end(text, cause):
    with pytest.raises(ep.InputError, match=cause):
        read(text)


def test_a_node_table_without_any_id_is_refused():
    with pytest.raises(ep.InputError, match="'id', which names the nodes, is empty"):
        read("source,target\nAl,Bo\n", "id,team\n,red\n,blue\n")
