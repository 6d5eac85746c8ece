"""Who is with whom in each slot: a hash table of counts, and a list of partners for each node."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide

MAX_NODES = 2**24 - 1
_LIST = MAX_NODES  # in place of a second node: the entry holds the head of a list


class Presence(NamedTuple):
    """`table` has a key and its value in each row. `links` has a partner and the next link."""

    table: Array
    links: Array  # row 0 is none, and leads to the free ones


def empty_presence(touched: int, n_scales: int, most_nodes: int) -> Presence:
    """Return room for episodes that touch so many of the finest slots, in all."""
    entries = n_scales * touched + 2 * min((n_scales + 1) * touched, most_nodes)
    links = np.zeros((2 * touched + 2, 2), np.int32)
    links[:-1, 1] = np.arange(1, len(links))
    return Presence(np.zeros((entries * 5 // 4 + 2, 2), np.int64), links)


@inline_kernel
def key_of(cell: int, u: int, v: int) -> int:
    """Return a number above 0 for a slot and two nodes in either order."""
    return (cell << 48 | min(u, v) << 24 | max(u, v)) + 1


@inline_kernel
def _home(table: Array, key: int) -> int:
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return wide(((mixed >> np.uint64(32)) * np.uint64(len(table))) >> np.uint64(32))


@inline_kernel
def count_of(presence: Presence, key: int, by: int) -> int:
    """Return a key's value, and then add to it. An entry that comes to 0 is removed."""
    table = presence.table
    at = _home(table, key)
    while table[at, 0] and table[at, 0] != key:
        at = at + 1 if at + 1 < len(table) else 0
    value = table[at, 1]
    if by:
        table[at, 0], table[at, 1] = key, value + by
        if not value + by:
            _remove(table, at)
    return value


@inline_kernel
def _remove(table: Array, hole: int) -> None:
    """Move later entries back, so that every search still finds its key before a gap."""
    at = hole
    while True:
        at = at + 1 if at + 1 < len(table) else 0
        if not table[at, 0]:
            break
        home = _home(table, table[at, 0])
        if (home <= hole) + (hole < at) + (at < home) == 2:
            table[hole, 0], table[hole, 1], hole = table[at, 0], table[at, 1], at
    table[hole, 0] = table[hole, 1] = 0


@inline_kernel
def present(presence: Presence, cell: int, node: int, by: int) -> int:
    """Return how many partners a node has in a slot, and then add to that."""
    return count_of(presence, key_of(cell, node, node), by)


@inline_kernel
def is_met(presence: Presence, cell: int, u: int, v: int) -> bool:
    """Tell whether two different nodes meet in a slot."""
    return u != v and count_of(presence, key_of(cell, u, v), 0) > 0


@inline_kernel
def closed_by(presence: Presence, cell: int, u: int, v: int) -> int:
    """Return how many partners two nodes share in a finest slot."""
    link, shared = count_of(presence, key_of(cell, u, _LIST), 0), 0
    while link:
        shared += is_met(presence, cell, v, wide(presence.links[link, 0]))
        link = wide(presence.links[link, 1])
    return shared


@inline_kernel
def join(presence: Presence, cell: int, u: int, v: int, by: int) -> None:
    """Put each of two nodes on the other's list if `by` is 1, or take it off if that is -1."""
    links = presence.links
    for side in range(2 if by else 0):
        key, partner = key_of(cell, v if side else u, _LIST), u if side else v
        head = link = count_of(presence, key, 0)
        if by > 0:
            link = wide(links[0, 1])
            links[0, 1], links[link, 0], links[link, 1] = links[link, 1], partner, head
            count_of(presence, key, link - head)
            continue
        while links[link, 0] != partner:
            link = wide(links[link, 1])
        links[link, 0] = links[head, 0]  # the head's partner takes its place, and the head goes
        count_of(presence, key, wide(links[head, 1]) - head)
        links[head, 1], links[0, 1] = links[0, 1], head
