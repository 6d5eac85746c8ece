"""A made-up firm and a village, to try every feature without a file. Nobody in them exists."""

import math
import random
from dataclasses import replace
from itertools import combinations

import numpy as np

from eprealize.graph.log import Log, on_weekday
from eprealize.graph.model import Graph, with_log

_TEAMS = ("Design", "Sales", "Support", "Workshop")
_JOBS = {"manager": 2, "specialist": 9, "assistant": 4}  # in each team
_AT_HOME, _AWAY = 0.42, 0.018  # the chance of a tie, within a team and across two
_AWAY_ALIKE = {"manager": 0.5, "assistant": 0.08}
_DESK_HOURS, _LUNCH_HOURS = (8, 9, 9, 9, 10, 10, 11, 12, 13, 14, 14, 15, 16), (10, 12, 12, 12, 15)
_N_HOMES = 70
_COUPLE = "adult", "adult"
_FAMILIES = (
    ("senior",),
    ("adult",),
    ("senior", "senior"),
    _COUPLE,
    ("adult", "child"),
    (*_COUPLE, "child"),
    (*_COUPLE, "child", "child"),
    (*_COUPLE, "child", "child"),
    (*_COUPLE, "child", "child", "child"),
    (*_COUPLE, "child", "child", "senior"),
)
_PLACES = {"child": 5, "adult": 14, "senior": 4}  # classes, workplaces and clubs
_SEED = 7


def made_up_firm(directed: bool = False, weighted: bool = False) -> Graph:
    """Return 60 people with a team and a job, and their ties.

    Only `random()` is used, whose sequence Python keeps the same in every version.
    """
    import networkx as nx

    chance, firm = random.Random(_SEED).random, nx.DiGraph()
    staff = [(team, job) for team in _TEAMS for job, count in _JOBS.items() for _ in range(count)]
    outgoing = {}
    for number, (team, job) in enumerate(staff, 1):
        firm.add_node(name := f"P{number:02}", team=team, job=job)
        outgoing[name] = (0.55 + 0.9 * chance()) * (1.4 if job == "manager" else 1)
    for (u, one), (v, other) in combinations(firm.nodes(data=True), 2):
        is_home = one["team"] == other["team"]
        away = _AWAY_ALIKE.get(one["job"], _AWAY) if one["job"] == other["job"] else _AWAY
        if chance() < (_AT_HOME if is_home else away) * outgoing[u] * outgoing[v]:
            weight = math.ceil(-math.log(1 - chance()) * (12 if is_home else 3))
            u_first, is_returned = chance() < 0.5, chance() < 0.6
            firm.add_edge(*((u, v) if u_first else (v, u)), weight=weight)
            if directed and is_returned:
                firm.add_edge(*((v, u) if u_first else (u, v)), weight=-(-weight // 2))
    ties = firm if directed else firm.to_undirected()
    return Graph.from_networkx(ties, directed=directed, weight="weight" if weighted else None)


def made_up_week() -> Graph:
    """Return the same firm's contacts minute by minute, from Monday to Friday."""
    firm, chance = made_up_firm(), random.Random(_SEED).random
    team, rows = firm.attributes["team"], set()
    for u, v in firm.edges.tolist():
        hours = _DESK_HOURS if team[u] == team[v] else _LUNCH_HOURS
        for _ in range(math.ceil(-math.log(1 - chance()) * (30 if team[u] == team[v] else 6))):
            first = int(5 * chance()) * 24 * 60 + int(
                (hours[int(len(hours) * chance())] + chance()) * 60
            )
            rows |= {
                (u, v, first + minute) for minute in range(int(1 / (0.03 + chance()) ** 0.8) or 1)
            }
    table = np.array(sorted(rows))
    start = int(table[:, 2].min())
    log = Log(
        table[:, :2].astype(np.int32), table[:, 2] - start, 60, on_weekday(0) + 60 * start, True
    )
    weights = np.unique(table[:, :2], axis=0, return_counts=True)[1].astype(float)
    return with_log(replace(firm, weights=weights, notes=()), lambda: log)


def made_up_village() -> Graph:
    """Return 70 households, with minutes of contact at home, at school, at work and next door."""
    import networkx as nx

    chance, village, whereabouts = random.Random(_SEED).random, nx.Graph(), {}
    for home in range(_N_HOMES):
        for age in _FAMILIES[int(len(_FAMILIES) * chance())]:
            sex, place = "female" if chance() < 0.5 else "male", int(_PLACES[age] * chance())
            name = f"V{len(village) + 1:03}"
            village.add_node(name, household=f"No. {home + 1}", age=age, sex=sex)
            whereabouts[name] = home, (age, place)
    closeness = [0.4 + 1.2 * chance() for _ in range(_N_HOMES)]
    for u, v in combinations(village, 2):
        (home, spot), (other_home, other_spot) = whereabouts[u], whereabouts[v]
        if home == other_home:
            likelihood, minutes = 0.95, 150 * closeness[home]
        elif spot == other_spot:
            likelihood, minutes = 0.3, 40
        else:
            likelihood, minutes = 0.12 if abs(home - other_home) == 1 else 0.002, 15
        if chance() < likelihood:
            village.add_edge(u, v, weight=math.ceil(-math.log(1 - chance()) * minutes))
    return Graph.from_networkx(village, weight="weight")
