"""Why the adviser chose a setting, or why none fits."""

from collections.abc import Iterable, Iterator

from eprealize.advice.audience import AudienceSearch
from eprealize.advice.candidates import Candidate
from eprealize.advice.remedies import Remedy
from eprealize.advice.searching import Search
from eprealize.privacy.limits import LIMITS, blind_guess, broken
from eprealize.release.counts import COUNTS
from eprealize.release.kept.merging import LEAST
from eprealize.release.kept.placing import merged_nodes
from eprealize.release.model import groupings_of
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import LEAST_SCORE, TOPICS, merged_share
from eprealize.wording import counted, listed, people

_AS_BEFORE = "It has the roles and crowds of an earlier release, and so adds least."
_OUR_ATTACKS = "The risk figures are what our attacks find; a cleverer one may find more."


def reason(search: Search | AudienceSearch, best: Candidate) -> str:
    """Return the outcome of a search in plain sentences."""
    if isinstance(search, AudienceSearch):
        return " ".join(_for_an_audience(search, best))
    return _by_score(search, best)


def _for_an_audience(search: AudienceSearch, best: Candidate) -> Iterator[str]:
    if best.broken:
        yield "None of the settings that were tried stays within the limits."
        yield from (_cause(search, best, name) for name in best.broken)
        return
    yield from missed_sentences(best)
    if search.failed:
        names = [LIMITS[name].term.name.lower() for name in search.failed[0].broken]
        yield f"The first choice broke the limit on {listed(names)}, so this one tells less."
    if best.recipe.roles_from:
        yield _AS_BEFORE
    elif search.bought:
        yield (
            f"This setting tells more than the plainest, and that buys a recipient a better "
            f"answer on {_topics(search.bought)}."
        )
    elif not search.failed:
        yield "This is the plainest setting, with no roles, and it stays within the limits."
    if search.hoped_for and not search.bought:
        yield (
            f"Settings that tell more were tried for the sake of {_topics(search.hoped_for)}. "
            "None was better within the limits."
        )
    if not best.is_useful:
        yield f"Its samples score {best.score:.2f}. Under {LEAST_SCORE}, they are of little use."
    yield _OUR_ATTACKS


def missed_sentences(candidate: Candidate) -> list[str]:
    """Return what was asked for and is not kept, and what is in the way."""
    if not (missed := candidate.missed):
        return []
    graph, release = candidate.trial.graph, candidate.trial.release
    sentences = [f"It does not keep what you asked for: {_topics(missed)}."]
    for kept in groupings_of(release) if {"mixing", "matrix"} & set(missed) else ():
        if kept.attribute is not None and merged_share(graph, kept) > TOPICS["mixing"].good:
            merged = int(merged_nodes(graph, kept).sum())
            also = "" if release.blurred else ", or if it differs from a crowd by fewer"
            sentences.append(
                f"The “{kept.attribute}” of {merged:,} of {people(graph.n_nodes)} is merged with "
                f"other values. A value is merged if fewer than {max(release.crowd, LEAST)} "
                f"people have it{also}."
            )
    if not sentences[1:]:
        sentences.append("The release tells too little of that for the samples to come near.")
    return sentences


def untried_sentence(search: Search | AudienceSearch) -> str:
    """Return what a search had no work left for, to follow the reason."""
    if isinstance(search, AudienceSearch) and (untried := search.allowance.untried):
        return f" To keep the search short, it did not try {listed(list(dict.fromkeys(untried)))}."
    return ""


def _topics(names: Iterable[str]) -> str:
    return listed([TOPICS[name].name.lower() for name in names])


def _by_score(search: Search, best: Candidate) -> str:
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
        sentences.append(_AS_BEFORE)
    if not best.is_useful:
        sentences.append(
            f"Under {LEAST_SCORE}, samples are of little use. {_in_the_way(search)}".strip()
        )
    sentences.append(_OUR_ATTACKS)
    return " ".join(sentences)


def remedy_sentence(remedy: Remedy | None) -> str:
    """Return what would help, to follow the reason."""
    if remedy is None:
        return " No single change of a limit or of what is kept was found to help."
    change = remedy.words[0].lower() + remedy.words[1:]
    return f" The one change that helps most: {change}. That scores about {remedy.score:.2f}."


def _cause(search: Search | AudienceSearch, best: Candidate, name: str) -> str:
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
