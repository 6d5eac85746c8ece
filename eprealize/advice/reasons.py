"""Why the adviser chose a setting, or why none fits."""

from eprealize.advice.candidates import Candidate
from eprealize.advice.remedies import Remedy
from eprealize.advice.searching import Search
from eprealize.privacy.limits import LIMITS, blind_guess, broken
from eprealize.release.counts import COUNTS
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import LEAST_SCORE
from eprealize.wording import counted


def reason(search: Search, best: Candidate) -> str:
    """Return the outcome of a search in plain sentences."""
    tried = f"{counted(len(search.screened), 'setting')} were screened"
    if best.broken:
        causes = (_cause(search, best, name) for name in best.broken)
        return " ".join([f"{tried}, and none stays within the limits.", *causes])
    score = "mean of utility and behaviour" if "behaviour" in best.sampled else "utility"
    sentences = [
        f"{tried}, and {len(search.candidates)} sampled. Of those found within the limits, this "
        f"one has the best {score}: {best.score:.3f}."
    ]
    better = [other for other in search.candidates if other.score > best.score]
    if failed := sum(bool(other.broken) for other in better):
        sentences.append(f"Another {failed} scored higher, but broke a limit when measured.")
    if len(better) > failed:
        sentences.append("Settings with more roles scored about the same, and tell more.")
    if best.recipe.roles_from:
        sentences.append("It has the roles and crowds of an earlier release, and so adds least.")
    if not best.is_useful:
        sentences.append(
            f"Under {LEAST_SCORE}, samples are of little use. {_in_the_way(search)}".strip()
        )
    sentences.append("The risk figures are what our attacks find; a cleverer one may find more.")
    return " ".join(sentences)


def remedy_sentence(remedy: Remedy | None) -> str:
    """Return what would help, to follow the reason."""
    if remedy is None:
        return " No single change of a limit or of what is kept was found to help."
    change = remedy.words[0].lower() + remedy.words[1:]
    return f" The one change that helps most: {change}. That scores about {remedy.score:.2f}."


def _cause(search: Search, best: Candidate, name: str) -> str:
    limit, bound = LIMITS[name], best.limits[name]
    value = limit.value(best.figures)
    verb = "needed" if limit.is_least else "allowed"
    figures = f"{limit.text(value)} where {limit.text(bound)} is {verb}"
    binding = f"The limit on {limit.term.name.lower()} binds"
    sentence = f"{binding}: the nearest setting has {figures}. {limit.cause}"
    if search.spec.base.earlier:
        sentence += " That is with the earlier releases, which cannot be taken back."
    if name in ("max_guess", "max_overlap"):
        sentence += f" Here a blind guess finds {blind_guess(search.graph):.1%}."
    return sentence


def _in_the_way(search: Search) -> str:
    """Name the limits that the least telling per-node counts break."""
    screened = [item.figures for item in search.screened if _is_per_node(item.recipe)]
    sampled = [each.figures for each in search.candidates if _is_per_node(each.recipe)]
    if not screened:
        return ""
    failed = broken(search.spec.limits, min(sampled or screened, key=lambda each: each.overlap))
    names = [LIMITS[name].term.name.lower() for name in failed]
    return f"Per-node counts are ruled out by the limit on {' and '.join(names)}." if names else ""


def _is_per_node(recipe: Recipe) -> bool:
    return COUNTS[recipe.kind].has_degrees
