"""What to release, as one value. Flags, the URL, the adviser and the record all go by its fields.

This module imports nothing heavy until a recipe is made, since `--help` needs it.
"""

import csv
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from eprealize.errors import InputError, one_of, quoted, whole_number

if TYPE_CHECKING:
    from eprealize.privacy.earlier import Earlier
    from eprealize.release.exactness import Exactness
    from eprealize.release.model import Release


def _option(default: object, meaning: str, flag: str = "") -> Any:
    return field(default=default, metadata={"help": meaning, "flag": flag})


@dataclass(frozen=True)
class Recipe:
    """How a release and its samples come about.

    With a `baseline`, that method draws the samples. One with roles of its own has no tolerance.
    A `given` release is used as it is, so a private one is never drawn by trying a recipe. The
    options then say how it was made; its tolerance is None where that is not known.
    Its risk is that together with the `earlier` releases.
    """

    kind: str = _option(
        "profile", "profile (per-node counts), crowds (their totals) or quotient (role averages)."
    )
    epsilon: int | None = _option(0, "The tolerance.")
    min_block: int = _option(1, "Pool roles with fewer nodes than this.")
    keep: tuple[str, ...] = _option(
        (),
        "Summaries to keep, such as triangles, components, communities, assortativity, "
        "reciprocity, weights, combinations, spread and times.",
    )
    attributes: tuple[str, ...] = _option(
        (),
        "Node attributes that samples get, dealt at random. age:4 makes four bands, and "
        "job:A|B;C|D merges A with B and C with D.",
    )
    groups: str = _option(
        "", "Start from groups: a node attribute, or components. The release shows them.", "initial"
    )
    selector: str = _option("balanced", "How averages become counts: balanced or canonical.")
    crowd: int = _option(0, "For crowds, their least size. By default 5, or the audience's.")
    blur: bool = _option(
        False, "For crowds, give every number a small random change, so that none is exact."
    )
    households: str = _option(
        "", "An attribute of small closed groups, or components. They are described and blurred."
    )
    roles_from: int = _option(0, "Take the roles and crowds of this earlier release, from 1.")
    baseline: str = ""
    given: "Release | None" = None
    earlier: "tuple[Earlier, ...]" = ()

    def __post_init__(self) -> None:
        from eprealize.release.counts import COUNTS
        from eprealize.release.counts.selectors import SELECTORS
        from eprealize.release.kept import chosen_keep

        one_of("kind", self.kind, COUNTS)
        one_of("selector", self.selector, SELECTORS)
        whole_number("min_block", self.min_block, 1)
        whole_number("crowd", self.crowd)
        whole_number("roles_from", self.roles_from)
        whole_number("epsilon", self.epsilon or 0)
        object.__setattr__(self, "keep", chosen_keep(self.keep))
        object.__setattr__(self, "attributes", tuple(self.attributes))

    @property
    def budget(self) -> float | None:
        """That of the given release, if it is private."""
        return self.given.budget if self.given else None

    @property
    def exactness(self) -> "Exactness":
        """The sort of release that it gives."""
        from eprealize.release.exactness import Blurred, Exact
        from eprealize.release.model import exactness_of

        if self.given:
            return exactness_of(self.given)
        return Blurred() if self.blur else Exact()

    @property
    def has_crowds(self) -> bool:
        """Whether its kind of counts has crowds."""
        from eprealize.release.counts import COUNTS

        return COUNTS[self.kind].has_crowds

    @property
    def deals_values(self) -> bool:
        """Whether samples get made-up attributes."""
        return bool(self.attributes or self.households)

    def with_crowd(self, default: int) -> "Recipe":
        """Return it with a size of crowds, or `default`. Other kinds lose all that needs crowds."""
        if self.has_crowds:
            blur = self.blur or bool(self.households)
            return replace(self, crowd=self.crowd or default, blur=blur)
        return replace(self, crowd=0, blur=False, households="")

    def as_texts(self) -> dict[str, str]:
        """Return each option as it is typed. One that holds nothing is left out."""
        values = {name: getattr(self, name) for name in OPTIONS}
        values |= {name: values[name] or None for name in ("crowd", "blur", "roles_from")}
        texts = {n: _joined(v) if isinstance(v, tuple) else str(v) for n, v in values.items()}
        return {name: text for name, text in texts.items() if text and values[name] is not None}

    def with_texts(self, texts: Mapping[str, str]) -> "Recipe":
        """Return this recipe with some options as they were typed, or raise `InputError`."""
        readers: dict[type, Callable[[str], Any]] = {
            str: str,
            tuple: comma_separated,
            int: _whole,
            bool: lambda text: one_of("A switch", text, ("True", "False")) == "True",
        }
        return replace(self, **{n: readers[type(OPTIONS[n].default)](t) for n, t in texts.items()})


OPTIONS = {option.name: option for option in fields(Recipe) if option.metadata}
"""The fields that a user sets."""


def flag_of(name: str) -> str:
    """Return an option's name on the command line, with underscores."""
    return OPTIONS[name].metadata["flag"] or name


def comma_separated(*texts: str) -> list[str]:
    """Return the items of comma-separated lists. One that holds a comma stands in quotes."""
    rows = csv.reader(texts, skipinitialspace=True)
    return [item.strip() for row in rows for item in row if item.strip()]


def _joined(items: tuple[str, ...]) -> str:
    plain = set(',"').isdisjoint
    return ",".join(item if plain(item) else '"' + item.replace('"', '""') + '"' for item in items)


def _whole(text: str) -> int:
    if not text.isdecimal() or len(text) > 11:
        raise InputError(f"Expected a whole number, not {quoted(text)}.")
    return int(text)
