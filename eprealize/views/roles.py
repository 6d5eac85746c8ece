"""Charts and tables about the roles and the crowds of a release."""

import html
from string import ascii_uppercase

import numpy as np
import pandas as pd

from eprealize.compiled import Array
from eprealize.partition.model import Partition, counts_in, residuals_of
from eprealize.release.model import Release, counts_of
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import GUIDE, ORIGINAL, RELEASED, SHAPES, role_mark, shades_of

MAX_CHARTED, MAX_CROWDS = 40, 12


def largest_roles(release: Release, most: int = MAX_CHARTED) -> list[int]:
    """Return the roles with the most members, largest first."""
    return np.argsort(-release.sizes, kind="stable")[:most].tolist()


def crowd_name(crowd: int) -> str:
    """Return A to Z, and then A2 and so on. Roles have the numbers."""
    turn, letter = divmod(int(crowd), len(ascii_uppercase))
    return ascii_uppercase[letter] + (str(turn + 1) if turn else "")


def pooling_sentence(release: Release, roles: Partition | None = None) -> str:
    """Return that roles were pooled, if they were, and what that does to their residual."""
    if "pooled" not in release.origin:
        return ""
    why = ", so that each can hold a crowd" if release.crowds is not None else ""
    sentence = f"Small roles were pooled{why}."
    if roles and roles.residual > roles.epsilon:
        sentence += (
            " A pooled role mixes people who link differently. That is why the residual of "
            f"{roles.residual:.3g} passes ε = {roles.epsilon}."
        )
    return sentence


def counts_heat_map(release: Release) -> Figure:
    """Chart the release's own table, for the busiest of its rows and the largest roles."""
    counts, roles = counts_of(release), sorted(largest_roles(release))
    sizes, unit = np.bincount(counts.rows), counts.unit
    busiest = np.argsort(-counts.matrix.sum(axis=1) / sizes, kind="stable")[:MAX_CHARTED]
    table = counts.matrix[busiest][:, roles].toarray()
    if counts.has_degrees:
        names = [html.escape(str(release.labels[node])[:20], quote=False) for node in busiest]
    elif counts.has_crowds:
        names = list(map(crowd_name, busiest))
    else:
        names, table = list(map(str, busiest)), table / sizes[busiest, None]
    way = "Links out to role" if release.directed else "Links to role"
    figure = chart(way, unit.capitalize(), max(120 + 17 * len(names), 300))
    figure.add_heatmap(
        z=table,
        x=list(map(str, roles)),
        zmin=0,
        xgap=1,
        ygap=1,
        colorscale=shades_of(RELEASED),
        showscale=len(roles) > 10,
        texttemplate="%{z:.2~f}" if len(roles) <= 10 else None,
        hovertemplate="%{y} to role %{x}: %{z:.3~f}<extra></extra>",
    )
    figure.update_xaxes(type="category", showgrid=False, side="top")
    rows = {"tickvals": list(range(len(names))), "ticktext": names}
    return figure.update_yaxes(**rows, autorange="reversed", showgrid=False)


def crowd_chart(release: Release, looks: Array, height: int, picked: int | None = None) -> Figure:
    """Draw the busiest crowds as rings around their members. That of a `picked` node is bold."""
    counts = counts_of(release)
    sizes = np.bincount(counts.rows)
    means = counts.matrix.sum(axis=1) / sizes
    shown = np.argsort(-means, kind="stable")[:MAX_CROWDS]
    n_columns = min(len(shown), 3 if len(shown) <= 6 else 4)
    figure = chart("", "", height)
    for at, crowd in enumerate(shown):
        x, y = 3.4 * (at % n_columns), -3.3 * (at // n_columns)
        mark = role_mark(looks[release.blocks[np.argmax(counts.rows == crowd)]])
        turn = np.arange(min(sizes[crowd], 60))  # as the seeds of a sunflower lie
        radius, angle = 0.8 * np.sqrt((turn + 0.5) / len(turn)), 2.4 * turn
        marker = {
            "color": mark.colour,
            "symbol": SHAPES[mark.shape][0],
            "size": 22 / len(turn) ** 0.5,
        }
        places = {"x": x + radius * np.cos(angle), "y": y + radius * np.sin(angle)}
        figure.add_scatter(**places, mode="markers", marker=marker, hoverinfo="skip")
        is_picked = picked is not None and counts.rows[picked] == crowd
        ring = {"color": GUIDE, "width": 5 if is_picked else 1.5}
        figure.add_shape(type="circle", x0=x - 1, x1=x + 1, y0=y - 1, y1=y + 1, line=ring)
        text = f"<b>{crowd_name(crowd)}:</b> {means[crowd]:.3g} links"
        figure.add_annotation(x=x, y=y - 1, text=text, yanchor="top", showarrow=False)
    figure.update_xaxes(visible=False, range=[-1.7, 3.4 * n_columns - 1.7])
    figure.update_yaxes(visible=False, scaleanchor="x", range=[y - 2.1, 1.2])
    return figure.update_layout(showlegend=False, dragmode=False, margin={"t": 0, "b": 0})


def size_chart(release: Release, looks: Array) -> Figure:
    """Chart the sizes of the largest roles."""
    roles = largest_roles(release)
    figure = chart("Role", "Nodes", 280)
    figure.add_bar(
        x=list(map(str, roles)),
        y=release.sizes[roles],
        marker_color=[role_mark(look).colour for look in looks[roles]],
        hovertemplate="Role %{x}: %{y:,} nodes<extra></extra>",
    )
    return figure.update_xaxes(type="category")


def residual_chart(partition: Partition) -> Figure:
    """Chart how far nodes are from their role's averages."""
    top = max(partition.residual, partition.epsilon, 1)
    counts, edges = np.histogram(residuals_of(partition), 20, (0, top))
    figure = chart("Largest distance from the role's averages", "Nodes", 280)
    figure.add_bar(
        x=edges[:-1],
        y=counts,
        offset=0,
        width=0.92 * top / 20,
        marker_color=ORIGINAL,
        hovertemplate="%{y:,} nodes from %{x:.2f}<extra></extra>",
    )
    figure.add_vline(partition.epsilon, line_dash="dash", line_color=GUIDE)
    figure.add_annotation(
        x=partition.epsilon, y=1.09, yref="paper", text=f"ε = {partition.epsilon}", showarrow=False
    )
    return figure.update_xaxes(range=[-0.04 * top, 1.08 * top])


def node_table(partition: Partition, release: Release, knows_counts: bool) -> pd.DataFrame:
    """Return each node's role and crowd, and its real counts if those are known."""
    table = pd.DataFrame({"Node": list(map(str, release.labels)), "Role": release.blocks})
    if release.crowds is not None:
        table["Crowd"] = list(map(crowd_name, release.crowds))
    if knows_counts:
        counts, k = counts_in(partition), release.n_blocks
        for at, name in enumerate(["Links out", "Links in"] if release.directed else ["Links"]):
            table[name] = counts[:, at * k : (at + 1) * k].sum(axis=1)
        table["Distance from the role's averages"] = residuals_of(partition).round(3)
    return table


def not_counted(release: Release) -> str:
    """Return a sentence if some links are in no crowd's total."""
    return "Links at home are not counted here." if release.households else ""
