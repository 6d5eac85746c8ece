"""Opening a private record: it asks for its data files, and checks them by their content."""

import streamlit as st

from eprealize.errors import EprealizeError
from eprealize.formats.source import DataFile
from eprealize.views.decision import decision_lines
from pages.state.opening import Opening, short_name
from pages.state.session import Session
from pages.widgets.elements import literal, uploader
from pages.widgets.first_start import wait_for_compiler


def record_form(session: Session) -> None:
    """Ask for the files, and restore the decision as soon as they are there and fit."""
    opening: Opening = st.session_state["opening"]
    st.markdown("**This is a record.** It holds your decision, but not your data.")
    given = {}
    if not opening.source.public:
        label = "Give the files that it was made from"
        files = uploader(label, key="data_files", accept_multiple_files=True) or []
        given = {DataFile.of(file.getvalue(), file.name): file.getvalue() for file in files}
    for filed, file in zip(opening.source.files, opening.found(given), strict=False):
        state = ":material/check: Here" if file else ":material/upload_file: Still needed"
        st.markdown(f"{state}: {literal(short_name(filed))}")
    st.button("Leave the record", on_click=st.session_state.pop, args=["opening", None])
    if not (ways := list(opening.ways(given))):
        return
    wait_for_compiler()
    try:
        with st.spinner("Checking the files against the record…"):
            upload = opening.restore(session, ways)
    except EprealizeError as error:
        st.error(literal(f"{error} Nothing was restored."))
        return
    if upload:
        st.session_state["upload"] = upload
    del st.session_state["opening"]
    st.rerun()


def show_record() -> bool:
    """Describe the record that is being opened. Tell whether there is one."""
    if not (opening := st.session_state.get("opening")):
        return False
    title, *lines = decision_lines(opening.record.filed)
    st.subheader("Your record", anchor=False)
    st.markdown("\n".join([literal(title), *(f"- {literal(line)}" for line in lines)]))
    return True
