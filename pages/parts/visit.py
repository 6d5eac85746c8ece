"""All that one visitor has loaded and chosen. It lives in their session and in no shared cache."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from eprealize.datasets import DATASETS, load_dataset
from eprealize.formats.report import ImportReport
from eprealize.graph import Graph
from eprealize.partition.finding import epsilon_at
from eprealize.study.families import FAMILIES, random_graph
from eprealize.study.groups import groupings
from eprealize.study.trial import Measure, Setting, Trial, scored
from eprealize.study.workbench import Job, Workbench
from pages.parts.choices import OWN_FILE, PARAMETERS, Choices

TITLES = {name: dataset.title for name, dataset in DATASETS.items()} | FAMILIES
_MAX_OPEN = 3


@dataclass
class Source:
    """An open graph. For a file, `title` is the user's text."""

    title: str
    bench: Workbench
    report: ImportReport | None = None


@dataclass
class Visit:
    """`notices` are shown once, on the next page that opens."""

    choices: Choices
    notices: list[str]
    own: Source | None = None
    public: dict[Any, Source] = field(default_factory=dict)

    def choose(self, **changes: Any) -> None:
        """Change some choices, and stop the work on any graph that is no longer shown."""
        before, self.choices = self.choices, replace(self.choices, **changes)
        if self.choices.graph_key != before.graph_key:
            for source in filter(None, [self.own, *self.public.values()]):
                source.bench.want([])

    def adopt(self, setting: Setting) -> None:
        """Make a setting the current one."""
        self.choose(
            kind=setting.method, epsilon=setting.epsilon, percentile=None, keep=setting.keep
        )

    def open_own(self, source: Source) -> None:
        """Show a graph from the user's file."""
        if self.own:
            self.own.bench.want([])
        self.own = source
        self.choose(graph=OWN_FILE)

    @property
    def source(self) -> Source:
        """The graph that is shown."""
        name, n, seed = key = self.choices.graph_key
        if name == OWN_FILE and self.own:
            return self.own
        if key not in self.public:
            opened = Source(TITLES[name], Workbench(_public_graph(name, n, seed)))
            self.public = dict([*self.public.items(), (key, opened)][-_MAX_OPEN:])
        return self.public[key]

    @property
    def bench(self) -> Workbench:
        """The results for the graph that is shown."""
        return self.source.bench

    @property
    def graph(self) -> Graph:
        """The original graph."""
        return self.bench.graph

    @property
    def setting(self) -> Setting:
        """The setting in the sidebar."""
        chosen = self.choices
        by_percentile = chosen.percentile is not None
        epsilon = (
            epsilon_at(self.graph, chosen.percentile or 0) if by_percentile else chosen.epsilon
        )
        groups = chosen.groups if chosen.groups in groupings(self.graph) else ""
        return Setting(chosen.kind, epsilon, chosen.selector, chosen.keep, groups)

    @property
    def trial(self) -> Trial:
        """The setting in the sidebar, on the graph that is shown."""
        return self.bench.trial(self.setting)

    def sample(self, index: int = 0) -> Graph:
        """Return a synthetic graph at the current setting."""
        return self.bench.sample(self.setting, self.choices.seed, index)

    def jobs(
        self, methods: Sequence[str], epsilons: Iterable[int | None], measure: Measure = scored
    ) -> list[Job]:
        """Return the job of the current setting, then those of other tolerances and methods."""
        current = self.setting
        others = [current.varied(method, epsilon) for epsilon in epsilons for method in methods]
        return [self.job(setting, measure) for setting in dict.fromkeys([current, *others])]

    def job(self, setting: Setting, measure: Measure = scored) -> Job:
        """Return the job that measures a setting, with the chosen seed and number of samples."""
        return Job(measure, setting, self.choices.seed, self.choices.samples)


def current_visit() -> Visit:
    """Return this session's visit. A new one takes its choices from the URL."""
    if "visit" not in st.session_state:
        choices, unusable = Choices.from_query(st.query_params.to_dict())
        notices = [
            f"The link's value for “{name}” makes no sense and was ignored." for name in unusable
        ]
        if choices.graph == OWN_FILE:
            choices = replace(choices, graph=Choices.graph)
            notices.append(
                "This view was of a private file, which is never stored. Its settings are kept: "
                "open the file again on the Load page. Until then you see the Karate club."
            )
        st.session_state["visit"] = Visit(choices, notices)
    return st.session_state["visit"]


def write_url(choices: Choices) -> None:
    """Put the choices into the URL, beside any parameters of the page's own."""
    present = st.query_params.to_dict()
    query = choices.to_query() | {k: v for k, v in present.items() if k not in PARAMETERS}
    if query != present:
        st.query_params.from_dict(query)


@st.cache_resource(show_spinner="Opening the graph…", max_entries=8)
def _public_graph(name: str, n: int, seed: int) -> Graph:
    return random_graph(name, n, seed) if name in FAMILIES else load_dataset(name)
