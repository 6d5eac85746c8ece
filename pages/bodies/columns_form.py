"""A file's first rows, with a role above each column that the user may change."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from eprealize.errors import InputError
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.views import column_roles as roles
from eprealize.views.column_roles import Roles
from eprealize.wording import counted, people
from pages.state.session import Session
from pages.state.upload import Upload
from pages.widgets.elements import literal
from pages.widgets.mirroring import mirror

_COLUMNS, _ROWS, _LETTERS = 60, 4, 17
_HELP = (
    "Each row links **From** with **To**, and with any column marked **Also to**. **Part of** "
    "joins columns into one id, such as household and member. **About** is an attribute of that "
    "person, such as their job. **Direction** says which rows are incoming."
)


def columns_form(session: Session) -> bool:
    """Show the roles of the columns of a table and of its node table. Tell whether there is one."""
    upload: Upload | None = st.session_state.get("upload")
    if not (upload and upload.is_network and (table := upload.table)):
        return False
    report, options = table
    if not (has_ends := len(report.id_columns) > 1) and not report.node_table:
        return False
    is_open = not upload.error and session.own is not None
    st.subheader("What does each column mean?", anchor=False, help=_HELP)
    if is_open and session.own:
        graph = session.own.runner.graph
        st.markdown(
            f"Read this way: **{people(graph.n_nodes)}** and **{counted(graph.n_edges, 'link')}**."
        )
    if has_ends:
        found = roles.edge_roles(report, options)
        asked = partial(roles.edge_options, report=report, options=options)
        _table(upload, "edges", report, roles.EDGE_ROLES, found, asked)
    if (nodes := report.node_table) and nodes.id_columns:
        st.markdown("**The node table**")
        found = roles.node_roles(nodes, options)
        _table(upload, "nodes", nodes, roles.NODE_ROLES, found, partial(_of_nodes, upload))
    guessed = replace(roles.without_edge_roles(upload.options), node_key=None, node_ignore=())
    if upload.drafts or upload.options.columns or upload.options.node_key is not None:
        st.button("Guess again", type="tertiary", on_click=upload.ask_for, args=[guessed])
    return has_ends


def _of_nodes(upload: Upload, chosen: Roles) -> ReadOptions:
    return roles.node_options(chosen, upload.options)


def _table(
    upload: Upload,
    name: str,
    report: ImportReport,
    offered: Sequence[str],
    found: Roles,
    options_for: Callable[[Roles], ReadOptions],
) -> None:
    shown, fault = upload.drafts.get(name, (found, ""))

    def changed(column: int, role: str) -> None:
        chosen = roles.with_role(shown, column, role)
        try:
            upload.ask_for(options_for(chosen))
            upload.drafts[name] = chosen, ""  # stays if the file cannot be read so
        except InputError as error:
            upload.drafts[name] = chosen, str(error)

    with st.container(horizontal=True, key=f"columns_of_{name}"):
        for column, title in enumerate(report.column_names[:_COLUMNS]):
            is_found = title in report.described_columns  # and is read whatever the options
            cells = (row[column] for row in report.first_rows[:_ROWS] if row[column:])
            with st.container(width=150, gap="xsmall"):
                st.selectbox(
                    f"**{literal(_short(title))}**",
                    [role for role in offered if not (is_found and role == roles.IGNORE)],
                    **mirror(f"role_{name}_{column}", shown[column], partial(changed, column)),
                )
                st.text("\n".join(_short(cell) or "–" for cell in cells))
    if more := len(report.column_names[_COLUMNS:]):
        st.caption(f"And {counted(more, 'more column')}, which the command line can name.")
    if fault:
        st.warning(f"{fault} Until then, the last reading stays.")


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LETTERS else text[: _LETTERS - 1] + "…"
