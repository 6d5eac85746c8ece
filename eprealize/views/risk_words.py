"""What a release gives away, in sentences and tables."""

import numpy as np
import pandas as pd

from eprealize.graph.model import Graph
from eprealize.graph.structure import adjacency
from eprealize.privacy.exposure import chances_at, exposed_counts, look_alikes, top_chances
from eprealize.privacy.joint import Joint
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.release.kept.weights import BASE, Weights
from eprealize.release.model import Release, counts_of, exactness_of, part_of, parts_of
from eprealize.views.summaries import UNKNOWN, risk_texts
from eprealize.views.words import number, percent
from eprealize.wording import counted

ATTACKER = (
    "Certain edges and best guess are for an outsider, who has the release and has worked out who "
    "each node is, which pseudonyms may not prevent."
)
_OF_CROWDS = (
    "A crowd does not hide what holds for all of its members, such as having many links. Tables of "
    "edges between groups can have small counts and zeros."
)
_NO_CHANCES = "Noisy counts tell no chance of any one pair, so none is shown."
_EXPOSURE = (
    "Certain edges can be proved. Likely ones have a chance of ½ or more, and top chance is that "
    "of the node's likeliest edge. Look-alikes are other nodes that the release describes in the "
    "same way: a node with none may be recognised."
)
_LISTED = 200


def not_covered(release: Release) -> tuple[str, ...]:
    """Return what the figures, or the guarantee, leave out."""
    of_crowds = () if release.crowds is None else (_OF_CROWDS,)
    of_parts = (caveat for part in parts_of(release) for caveat in part.caveats)
    return *exactness_of(release).not_covered, *of_crowds, *of_parts


def degrees_only_note(release: Release) -> str:
    """Return what the yardstick for risk and utility is."""
    homes = " Its attacker does not know who lives with whom." if release.households else ""
    return f"“Degrees only” would release just each node's degree: its number of neighbours.{homes}"


def exposure_key(release: Release) -> str:
    """Return how to read `exposure_table`."""
    return _EXPOSURE if exactness_of(release).has_real_roles else _NO_CHANCES


def pseudonym_promise(release: Release) -> str:
    """Return what pseudonyms do and do not hide."""
    if release.crowds is not None:
        return (
            "Nodes carry pseudonyms. Matching one to a person tells no more than their crowd does."
        )
    return (
        "Nodes carry pseudonyms. That is not anonymity: a unique node may be recognised, and nodes "
        "that look alike are numbered in the order of their names."
    )


def findings(
    release: Release, scored_guess: float = 0.0, joint: Joint | None = None
) -> dict[str, str]:
    """Return a plain sentence on each risk figure, by its name in `TERMS`."""
    texts, edges = risk_texts(release, scored_guess), counted(release.n_edges, "edge")
    risk, nodes = assess_risk(release), counted(release.n_nodes, "node")
    is_exact = exactness_of(release).has_real_roles
    likeliest = counted(release.n_edges, "likeliest pair") if is_exact else "likeliest pairs"
    are = "are real edges." if scored_guess else "can be expected to be real edges."
    if scored_guess and is_exact and risk.best_guess > scored_guess + 0.0005:
        are = f"can be expected to be real edges. The attack scored {percent(scored_guess)}."
    proof = f"Anyone can prove {texts['certain_edges']} of the {edges}."
    if risk.is_lower_bound and not len(risk.certain_edges):
        proof = f"Our check proves none of the {edges}, but a cleverer one might prove some."
    unique = (
        f"The release describes {texts['unique_nodes']} of the {nodes} like no other, so they may "
        "be recognised."
        if len(risk.unique_nodes)
        else f"Each of the {nodes} has the same role and counts as some other."
    )
    if release.crowds is not None and release.crowd > 1:
        unique = f"No node is described alone: every number describes {release.crowd:,} or more."
        are += " That takes someone who can tell each node's crowd, and so knows its degree."
    if release.households:
        are += " They also know who lives with whom, and so find every link at home."
    if release.blurred:
        proof = "The numbers are blurred, so they prove no edge."
    if not is_exact:
        proof = "The counts are noisy, so they prove no edge."
        unique = "No node's counts are exact. One with very many edges may still be recognised."
    elif joint and joint.others:
        unique = (
            f"With the earlier releases, {joint.n_unique:,} of the {nodes} are described like no "
            f"other, and some numbers are about just {joint.crowd:,}."
        )
    guess = f"Of the {likeliest}, {texts['best_guess']} {are}"
    if texts["best_guess"] == UNKNOWN:
        guess = "Noisy counts do not tell how well edges can be guessed. That takes the original."
    return {
        "certain_edges": proof,
        "best_guess": guess,
        "unique_nodes": unique,
    }


def exposure_table(release: Release, joint: Joint | None = None) -> pd.DataFrame:
    """Return one row per node, most exposed first. The index is the node's position."""
    nodes = {"Node": list(map(str, release.labels)), "Role": release.blocks}
    if not exactness_of(release).has_real_roles:  # chances would take the noise for truth
        return pd.DataFrame(nodes)
    certain, likely = exposed_counts(release)
    top = top_chances(release)
    bound = " (at least)" if assess_risk(release).is_lower_bound else ""
    table = pd.DataFrame(
        {
            **nodes,
            "Certain" + bound: certain,
            "Likely" + bound: likely,
            "Top chance": np.where(top < 1, np.minimum(top.round(2), 0.99), 1),
            "Look-alikes": joint.look_alikes if joint else look_alikes(release),
        }
    )
    is_hidden = table["Look-alikes"] > 0 if release.crowds is not None else 0 * certain
    return table.iloc[np.lexsort((table["Look-alikes"], -top, -likely, is_hidden, -certain))]


def node_story(release: Release, node: int) -> str:
    """Return what the release says about one node."""
    role, sizes, counts = int(release.blocks[node]), release.sizes, counts_of(release)
    rows, k = counts.rows_at(np.arange(release.n_nodes)), release.n_blocks
    row = counts.matrix[[rows[node]]] / np.count_nonzero(rows == rows[node])
    subject = "It" if counts.has_degrees else f"On average, a node of its {counts.unit}"
    if not exactness_of(release).has_real_roles:
        subject = "By the noisy counts, it"
    elif release.blurred:
        subject = "By the blurred totals, an average node of its crowd"
    sentences, where = [], " away from home" if release.households else ""
    verbs = ("leads to", "is reached by") if release.directed else ("links to",)
    for half, who in enumerate(verbs):
        part = row[:, half * k : (half + 1) * k]
        top = np.argsort(-part.data, kind="stable")[:8]
        parts = [
            f"{part.data[i]:.3g} of the {sizes[part.indices[i]]:,} in role {part.indices[i]}"
            for i in top
        ]
        if part.nnz > len(top):
            parts.append(f"and some in {counted(part.nnz - len(top), 'other role')}")
        sentences.append(f"{subject} {who} {', '.join(parts) or 'no other node'}{where}.")
    if counts.has_degrees and (told := part_of(release, Weights)):
        powers = told.tallies[0].powers.reshape(release.n_nodes, -1)[node]
        ways = (" out", " in") if release.directed else ("",)
        weights = [
            f"about {number(BASE**p)}{way}"
            for p, way in zip(powers, ways, strict=True)
            if not np.isnan(p)
        ]
        if weights:
            sentences.append(f"Its edges weigh {' and '.join(weights)}, in all.")
    others = int(look_alikes(release)[node])
    alike = (
        f"The same is said of {counted(others, 'other node')}."
        if others
        else "No other node is described so."
    )
    return " ".join(
        [f"It is in role {role}, of {counted(int(sizes[role]), 'node')}.", *sentences, alike]
    )


def suspects_table(release: Release, node: int, original: Graph | None) -> pd.DataFrame:
    """Return a node's likeliest neighbours, with the reason for each certain one."""
    if not exactness_of(release).has_real_roles:
        return pd.DataFrame()
    chances, sizes, own = chances_at(release, node), release.sizes, release.blocks[node]
    others = np.argsort(-chances, kind="stable")[: min(np.count_nonzero(chances), _LISTED)]
    certain_in = np.bincount(release.blocks[chances == 1], minlength=release.n_blocks)

    def reason(other: int) -> str:
        role = release.blocks[other]
        if chances[other] < 1:
            return ""
        if sizes[role] == 1:
            return f"Role {role} has no other member"
        if sizes[own] == 1:
            return f"It links to role {own}, which is just this node"
        if not release.directed and certain_in[role] == sizes[role] - (role == own):
            return f"This node links to all of role {role}"
        return "No graph without this edge fits the release"

    table = pd.DataFrame(
        {
            "Possible neighbour": [str(release.labels[other]) for other in others],
            "Chance": ["certain" if p == 1 else percent(min(p, 0.999)) for p in chances[others]],
            "Why it is certain": list(map(reason, others)),
        }
    )
    if not table["Why it is certain"].any():
        del table["Why it is certain"]
    if original is not None:
        start, neighbour = adjacency(original)
        is_real = np.isin(others, neighbour[start[node] : start[node + 1]])
        table.insert(2, "Real", np.where(is_real, "yes", "no"))
    return table
