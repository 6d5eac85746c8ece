"""The person who is picked on Overview or Partition. No link carries a name, so none has them."""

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
            looks = source.looks.by_role(recipe, release.blocks)
            cards.append(held_in(release, looks, node, recipe == now))
        session.runner.hold(trial)  # on a large graph, the others crowd it out
        source.held = {asked: cards}
    return source.held[asked]
