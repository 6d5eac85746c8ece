"""The person who is picked on Overview or Partition. No link carries a name, so none has them."""

import numpy as np

from eprealize.views.held import Held, held_in, kinds_like
from pages.state.session import Session


def held_about(session: Session, node: int) -> list[Held]:
    """Return what each kind of release would hold about a node, at the current tolerance."""
    source, now, trial = session.source, session.recipe, session.trial
    recipes = kinds_like(now, session.with_wishes(now))
    if (asked := (node, now, *recipes)) not in source.held:
        cards = []
        for recipe in recipes:
            release = trial.release if recipe == now else session.runner.trial(recipe).release
            card = held_in(
                release, source.looks.by_role(recipe, release.blocks), node, recipe == now
            )
            is_drawn = np.array_equal(release.blocks, trial.release.blocks)
            cards.append(card if is_drawn else card._replace(by_role=()))  # marks of other roles
        session.runner.hold(trial)  # on a large graph, the others crowd it out
        source.held = {asked: cards}
    return source.held[asked]
