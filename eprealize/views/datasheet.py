"""The data sheet. Of the original it gives verdicts, and no figure that the release lacks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from eprealize import __version__
from eprealize.errors import quoted
from eprealize.graph.model import Graph, has_log, log_of
from eprealize.realization.lifting import ASSUMPTION
from eprealize.realization.steering.samples import MIXING_REACHED
from eprealize.realization.weighing import MATRIX_REACHED
from eprealize.release.kept import numbers_like
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.grouping import Grouping
from eprealize.release.kept.placing import merged_nodes
from eprealize.release.kept.spread import Spread
from eprealize.release.kept.times import Times
from eprealize.release.model import (
    Release,
    counts_of,
    exactness_of,
    groupings_of,
    part_of,
    sides_of,
)
from eprealize.release.pseudonyms import pseudonyms
from eprealize.trial.topics import topics_in
from eprealize.utility.epidemics import mean_weight
from eprealize.views import guarantee
from eprealize.views.summaries import release_sentence
from eprealize.views.templating import filled
from eprealize.views.time_words import first_moment, span
from eprealize.views.verdict import topics_with
from eprealize.views.words import TERMS, number
from eprealize.wording import counted, duration, listed, noted

FEWEST_JUDGED = 30  # nodes; on a smaller graph the verdicts alone could prove edges
_MIXING, _MATRIX = "mixing missed", "matrix missed"
_USES = {
    "Yes": "They are good for",
    "Roughly": "They are roughly right for",
    "No": "Do not use them for",
}
_DROPPED = {
    "weights": "weights",
    "directions": "directions",
    "repeats": "repeats of an edge",
    "times": "times",
}


class Targets:
    """How near the samples that pass through come to what a release keeps."""

    def __init__(self, release: Release) -> None:
        self.release, self.count = release, 0
        self.rate = 1.0  # of infection, at which a case in the latest sample causes a few more
        self._gaps = dict.fromkeys(release.kept, 0.0)
        self._misses = Counter[tuple[str, str | None]]()

    def watch(self, samples: Iterable[Graph]) -> Iterator[Graph]:
        """Yield the samples, and take note of each."""
        kept = self.release.kept
        for synthetic in samples:
            self.count += 1
            contact = 2 * mean_weight(synthetic) * synthetic.n_edges / synthetic.n_nodes
            self.rate = float(f"{3 / (contact or 1):.0e}")
            for code in (_MIXING, _MATRIX):
                self._misses.update(
                    (code, n.values["attribute"]) for n in noted(synthetic.notes, code)
                )
            for name, value in numbers_like(synthetic, kept).items():
                self._gaps[name] = max(self._gaps[name], abs(value - kept[name]))
            yield synthetic

    def lines(self) -> list[str]:
        """Return each target, and whether it was reached."""
        groupings = (line for kept in groupings_of(self.release) for line in self._grouping(kept))
        return [*map(self._number, self._gaps), *groupings]

    def _number(self, name: str) -> str:
        gap = self._gaps[name]
        result = (
            f"missed by up to {f'{gap:,.0f}' if gap >= 1 else f'{gap:.2g}'}" if gap else "reached"
        )
        return f"{TERMS[name].name} {number(self.release.kept[name])}: {result}"

    def _grouping(self, kept: Grouping) -> Iterator[str]:
        def result(code: str) -> str:
            misses = self._misses[code, kept.attribute]
            return f"missed in {misses} of {self.count}" if misses else "reached"

        if kept.attribute is None:
            yield f"The sizes and the sharpness of the communities: {result(_MIXING)}"
            return
        between = f"within and between values of {quoted(kept.attribute)}"
        yield f"The edges {between}, to {MIXING_REACHED:.0%} in all: {result(_MIXING)}"
        if self.release.weighted:
            yield f"The weight {between}, to {MATRIX_REACHED:.0%} in all: {result(_MATRIX)}"


def data_sheet(
    targets: Targets, errors: Mapping[str, float], original: Graph, **facts: Any
) -> bytes:
    """Return the sheet, given the errors by topic. That of a private release uses neither."""
    release, facts["uses"] = targets.release, {}
    if (exactness := exactness_of(release)).has_guarantee:
        facts |= {
            "meaning": " ".join(exactness.promises),
            "not_covered": exactness.not_covered[:3],
            "steps": guarantee.steps_table(release).to_numpy().tolist(),
        }
    else:
        topics = topics_in(errors).items() if release.n_nodes >= FEWEST_JUDGED else ()
        facts |= {
            "dropped": _dropped(original, release),
            "topics": {topic: topic.verdict(errors[name]) for name, topic in topics},
            "on_values": list(_on_values(original, release)),
        }
        for verdict, opening in _USES.items():
            if facts["topics"] and (names := topics_with(verdict, errors)):
                facts["uses"][opening] = listed(names)
    if times := part_of(release, Times):
        facts |= {"times": times, "start": first_moment(times), "slot": duration(times.scales[0])}
        facts |= {"span": span(times), "is_utc": bool((log := log_of(original)) and log.is_utc)}
    else:
        facts["times"] = None
    return filled(
        "datasheet.txt",
        summary=release_sentence(release),
        promise=counts_of(release).promise,
        targets=targets.lines(),
        has_attributes=bool(release.attributes),
        release=release,
        unit=counts_of(release).unit,
        size=f"{counted(release.n_nodes, 'node')} and {counted(release.n_edges, 'link')}",
        first_pseudonym=pseudonyms(release.n_nodes)[0],
        count=targets.count,
        rate=targets.rate,
        assumption=ASSUMPTION,
        has_sides=sides_of(release) is not None,
        version=__version__,
        **facts,
    ).encode()


def _on_values(original: Graph, release: Release) -> Iterator[str]:
    """Yield what is and is not kept of the attributes."""
    combinations = part_of(release, Combinations)
    if combinations and release.blurred:
        yield "How each two attributes go together is kept, with noise of a node or two."
    elif combinations and len(combinations.counts):
        yield "Common combinations of values have their real numbers, and rare ones do not."
    elif release.attributes[1:]:
        yield "How two attributes go together is not kept, so study one at a time."
    if part_of(release, Spread):
        yield "How much the nodes of each value differ in their contacts is kept, with noise."
    elif release.attributes:
        yield "How much the nodes of each value differ is not kept: a group can get false hubs."
    for kept in groupings_of(release):
        if kept.attribute is not None and merged_nodes(original, kept).any():
            yield (
                f"Values of {quoted(kept.attribute)} that would set a few nodes apart are merged. "
                'A name says which values it holds, and "other" stands for any that are not named.'
            )


def _dropped(original: Graph, release: Release) -> str:
    dropped = {note.values["what"] for note in noted(original.notes, "dropped")}
    if original.weights is not None:  # repeats went into the weights
        dropped -= {"weights", "repeats"}
        if not release.weighted:
            dropped.add("weights")
    if has_log(original) and not part_of(release, Times):
        dropped.add("times")
    kinds = [words for what, words in _DROPPED.items() if what in dropped]
    if original.attributes.keys() - {*release.attributes, release.households}:
        kinds.append("other attributes of nodes" if release.attributes else "attributes of nodes")
    return listed(kinds)
