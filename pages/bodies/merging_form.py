"""The owner's own merging of an attribute's values, in place of ours."""

import streamlit as st

from eprealize.release.kept.attributes import Choice, Values, parsed_choice, tried
from eprealize.release.kept.columns import value_name, value_numbers
from pages.state.session import Session
from pages.widgets.elements import literal


def ask_for_merging(session: Session) -> None:
    """Offer to merge values, for each kept attribute that is not in bands."""
    choices = (parsed_choice(session.graph, each) for each in session.setting.attributes)
    if mergeable := [choice for choice in choices if not choice.bands]:
        with st.expander("Choose which values to merge", key="merging"):
            st.caption("Values that are still too rare afterwards are merged for you.")
            for choice in mergeable:
                _merging(session, choice)


def _merging(session: Session, choice: Choice) -> None:
    taken = {text for each in choice.merges for text in each}
    values = map(value_name, value_numbers(session.graph.attributes[choice.name])[0])
    picked = st.multiselect(
        literal(f"Values of “{choice.name}” to count as one"),
        [text for text in values if text not in taken],
        key=f"merging_{choice}",
    )
    merged = choice._replace(merges=(*choice.merges, tuple(picked)))
    found = tried(session.graph, str(merged)) if picked[1:] else None
    if isinstance(found, str):
        st.warning(literal(found))
    with st.container(horizontal=True):
        st.button(
            "Merge these",
            f"merge_{choice.name}",
            on_click=_choose,
            args=[session, choice, merged],
            disabled=not isinstance(found, Values),
            help="Pick two values or more first." if found is None else None,
        )
        if choice.merges:
            plain = [session, choice, Choice(choice.name)]
            st.button("Undo my merging", f"unmerge_{choice.name}", on_click=_choose, args=plain)


def _choose(session: Session, old: Choice, new: Choice) -> None:
    attributes = session.choices.recipe.attributes
    session.choose(attributes=tuple(str(new) if each == str(old) else each for each in attributes))
