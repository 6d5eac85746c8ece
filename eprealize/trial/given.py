"""The recipe for a release that is handed to us, and not made from a recipe."""

from eprealize.release.kept.households import Households
from eprealize.release.making import asked_of
from eprealize.release.model import Release, part_of
from eprealize.release.summarizing import summaries_in
from eprealize.trial.recipe import Recipe


def recipe_for(release: Release, made_as: Release | None = None) -> Recipe:
    """Return the recipe that uses a release as it is, and says no more of it than is known.

    `made_as` is the same release as `make_release` returned it, perhaps in another order.
    """
    if asked := asked_of(made_as or release):
        crowd = 0 if release.crowds is None else asked.crowd
        return Recipe(release.kind, **asked._replace(crowd=crowd)._asdict(), given=release)
    # Pooling widens the tolerance that a file gives, and crowds give none.
    tells_tolerance = release.crowds is None and "pooled" not in release.origin
    return Recipe(
        release.kind,
        int(release.epsilon) if tells_tolerance else None,
        keep=summaries_in(release),
        attributes=release.attributes,
        crowd=0 if release.crowds is None else release.crowd,
        blur=release.blurred,
        households=homes.column if (homes := part_of(release, Households)) else "",
        given=release,
    )
