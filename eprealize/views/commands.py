"""The command lines that do what a page shows."""

import re
import shlex
import sys
from collections.abc import Container, Sequence
from dataclasses import replace

from eprealize.formats.doubt import shown
from eprealize.formats.source import Source
from eprealize.release.kept import usable
from eprealize.trial.methods import method_of
from eprealize.trial.recipe import Recipe, flag_of

_TYPED = (
    *("encoding", "delimiter", "columns", "sheet", "weight", "time", "decimal", "direction"),
    *("nobody", "source_attributes", "target_attributes", "node_ignore"),
    *("time_format", "time_unit", "time_zone", "time_step"),
)


def options(**values: object) -> list[str]:
    """Return an option for each value that is set."""
    return [f"--{name.replace('_', '-')}={v}" for name, v in values.items() if v is not None]


def command_line(words: Sequence[str], platform: str = sys.platform) -> str:
    """Return a command as it is typed. Windows' shells agree on double quotes, and on no others."""
    if platform != "win32":
        return shlex.join(words)
    return " ".join(
        word if re.fullmatch(r"[\w=./\\:-]+", word) else '"' + word.replace('"', '""') + '"'
        for word in words
    )


def reading_arguments(source: Source) -> tuple[str, ...]:
    """Return the arguments that open a graph, its name last."""
    given = source.options
    typed = {name: getattr(given, name) for name in _TYPED}
    typed = {name: value for name, value in typed.items() if not isinstance(value, bool | None)}
    overrides = options(
        input_format=given.format,
        nodes=source.nodes and source.nodes.name,
        without="left-out.txt" if given.without else None,
        node_key=given.node_key if given.node_key is None else shown((given.node_key,)),
        **{name: shown(value) for name, value in typed.items() if value != () or name == "nobody"},
    )
    switches = {"--header": given.header, "--no-header": given.header is False}
    switches |= {"--directed": given.directed, "--weighted": given.weight is True}
    switches |= {"--two-sided": given.two_sided, "--timed": given.time is True}
    switches |= {"--day-first": given.day_first, "--month-first": given.day_first is False}
    switches |= {"--direction=none": given.direction is False, "--no-respell": not given.respell}
    return *overrides, *(flag for flag, is_on in switches.items() if is_on), source.name


def recipe_options(recipe: Recipe, but: Container[str] = ()) -> list[str]:
    """Return the options that give a recipe."""
    texts = {flag_of(n): text for n, text in recipe.as_texts().items() if n not in but}
    switch = ["--blur"] if texts.pop("blur", None) else []
    return options(**texts) + switch


def sweep_command(source: Sequence[str], recipes: Sequence[Recipe], count: int, seed: int) -> str:
    """Return a sweep whose table holds the rows of these settings. No sweep has noise."""
    recipes = [recipe for recipe in recipes if not recipe.budget]
    epsilons = sorted({recipe.epsilon for recipe in recipes if recipe.epsilon is not None})
    methods = dict.fromkeys(method_of(recipe) for recipe in recipes)
    chosen = options(epsilons=",".join(map(str, epsilons)), methods=",".join(methods))
    first = replace(recipes[0], crowd=max(recipe.crowd for recipe in recipes))
    first = replace(first, keep=usable(first.keep, len(first.attributes), is_blurred=False))
    shared = recipe_options(
        first, ("kind", "epsilon", "blur", "households", "roles_from")
    ) + options(count=count, seed=seed)
    graph = re.sub("^-", "./-", source[-1])  # or it would be taken for an option
    return command_line(
        ["eprealize", "sweep", graph, *source[:-1], *chosen, *shared, "-o", "sweep.csv"]
    )
