"""Charts and tables about the roles of a release."""

import numpy as np
import pandas as pd

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees
from eprealize.partition.model import Partition, residuals_of
from eprealize.release.model import Release
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import ACCENT, role_colour

MAX_CHARTED = 40


def largest_roles(release: Release, most: int = MAX_CHARTED) -> list[int]:
    """Return the roles with the most members, largest first."""
    return np.argsort(-release.sizes, kind="stable")[:most].tolist()


def quotient_heat_map(release: Release) -> Figure:
    """Chart the average number of neighbours between the largest roles."""
    roles = sorted(largest_roles(release))
    names = list(map(str, roles))
    titles = (
        ("…to this role", "Edges from") if release.directed else ("…in this role", "Neighbours of")
    )
    figure = chart(titles[0], f"{titles[1]} a node of this role…")
    figure.add_heatmap(
        z=release.quotient[roles][:, roles].toarray(),
        x=names,
        y=names,
        zmin=0,
        xgap=1,
        ygap=1,
        colorscale=[[0, "#EEF6F7"], [1, ACCENT]],
        texttemplate="%{z:.2~f}" if len(roles) <= 10 else None,
        hovertemplate="Role %{y} to role %{x}: %{z:.3~f}<extra></extra>",
    )
    figure.update_xaxes(type="category", showgrid=False)
    return figure.update_yaxes(type="category", autorange="reversed", showgrid=False)


def size_chart(release: Release, looks: Array) -> Figure:
    """Chart the sizes of the largest roles."""
    roles = largest_roles(release)
    figure = chart("Role", "Nodes", 280)
    figure.add_bar(
        x=list(map(str, roles)),
        y=release.sizes[roles],
        marker_color=list(map(role_colour, looks[roles])),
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
        marker_color=ACCENT,
        hovertemplate="%{y:,} nodes from %{x:.2f}<extra></extra>",
    )
    figure.add_vline(partition.epsilon, line_dash="dash", line_color="gray")
    figure.add_annotation(
        x=partition.epsilon, y=1.09, yref="paper", text=f"ε = {partition.epsilon}", showarrow=False
    )
    return figure.update_xaxes(range=[-0.04 * top, 1.08 * top])


def node_table(graph: Graph, partition: Partition, role: int | None = None) -> pd.DataFrame:
    """Return the members of one role, or all nodes."""
    nodes = np.arange(graph.n_nodes) if role is None else np.flatnonzero(partition.blocks == role)
    return pd.DataFrame(
        {
            "Node": [str(graph.labels[node]) for node in nodes.tolist()],
            "Role": partition.blocks[nodes],
            "Neighbours": degrees(graph)[nodes],
            "Distance from the role's averages": residuals_of(partition)[nodes].round(3),
        }
    )
