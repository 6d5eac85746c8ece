"""One visitor's graph, with results kept and sampling done in the background."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, repeat
from typing import NamedTuple, TypeVar

from eprealize.compiled import INTERPRETING
from eprealize.graph.model import Graph
from eprealize.progress import reporting_to, steps
from eprealize.realization.sampling import draw
from eprealize.release.blurring import new_secret
from eprealize.release.model import Release
from eprealize.trial.model import Measure, Row, Trial
from eprealize.trial.recipe import Recipe

Value = TypeVar("Value")

_ROOM = 2_000_000  # nodes and edges, summed over the trials or the samples that are kept
_MAX_RESULTS = 500
_PATIENCE = 30.0  # seconds without a look at the progress, after which work pauses


class Job(NamedTuple):
    """Apply `measure` to the first `count` samples of a setting. With no seed, to the original."""

    measure: Measure
    recipe: Recipe
    seed: int | None
    count: int  # type: ignore[assignment]


class _UnwantedError(Exception):
    """Ends a job that nobody waits for."""


class JobRunner:
    """All that has been measured on one graph, and the work that is still to do.

    It keeps recent trials, samples and results within bounded memory. A script asks for a job to
    be `finished`, and waits. A page says which jobs it `want`s, and a thread works on those for as
    long as the page keeps asking for the `progress`.
    """

    def __init__(self, source: Graph | Release) -> None:
        self.received = source if isinstance(source, Release) else None
        self.graph = graph = source if isinstance(source, Graph) else next(draw(source, 1, 1))
        self._capacity = min(max(_ROOM // (graph.n_nodes + graph.n_edges), 3), 48)
        self._trials: OrderedDict[Hashable, Trial] = OrderedDict()
        self._samples: OrderedDict[Hashable, Graph] = OrderedDict()
        self._results: OrderedDict[Hashable, list[Row]] = OrderedDict()
        self._secret = new_secret()  # so that a setting keeps its blur, even if it is made again
        self._lock = threading.RLock()
        self._wanted: list[Job] = []
        self._working = False
        self._watched = 0.0
        self._failure: Exception | None = None
        self._step: tuple[Job, float, str] | None = None

    def trial(self, recipe: Recipe) -> Trial:
        """Return the trial of a setting."""
        make = partial(Trial, self.graph, recipe, self._secret)
        return self._kept(self._trials, recipe, make, self._capacity)

    def hold(self, trial: Trial) -> None:
        """Take back a trial that others may have crowded out, with all that it has worked out."""
        with self._lock:
            self._trials.pop(trial.recipe, None)
            self._kept(self._trials, trial.recipe, lambda: trial, self._capacity)

    def sample(self, recipe: Recipe, seed: int, index: int = 0) -> Graph:
        """Return one of the samples that jobs with this setting and seed measure."""

        def make() -> Graph:
            return next(islice(self.trial(recipe).samples(index + 1, seed), index, None))

        return self._kept(self._samples, (recipe, seed, index), make, self._capacity)

    def samples(
        self, recipe: Recipe, seed: int, count: int, threads: int | None = None
    ) -> Iterator[Graph]:
        """Yield a setting's samples, without drawing them again if they are all still here."""
        with self._lock:
            kept = [self._samples.get((recipe, seed, index)) for index in range(count)]
        drawn = (
            filter(None, kept) if all(kept) else self.trial(recipe).samples(count, seed, threads)
        )
        for index, synthetic in enumerate(drawn):
            # A sweep must not crowd out the samples of the setting that is shown.
            is_swept = any(j.recipe != recipe and j.seed is not None for j in self._wanted[:1])
            if 2 * index < self._capacity and not is_swept:
                self._kept(
                    self._samples, (recipe, seed, index), repeat(synthetic).__next__, self._capacity
                )
            yield synthetic

    def finished(self, job: Job, threads: int | None = None) -> list[Row]:
        """Return all of a job's rows, measuring on this thread those that are missing."""
        if len(self.rows(job)) < job.count:
            for _ in steps(self._measured(job, threads), job.count, "Measuring synthetic graphs"):
                pass
        return self.rows(job)

    def under_way(self, job: Job) -> tuple[float, str]:
        """Return how far a long step within a job has got, and its name, or (0, "")."""
        step = self._step
        return step[1:] if step and step[0] == job else (0.0, "")

    def rows(self, job: Job) -> list[Row]:
        """Return what has been measured so far, one row per sample."""
        return self._all_rows(job)[: job.count]

    def has_done(self, jobs: Iterable[Job]) -> bool:
        """Tell whether all rows of some jobs are there."""
        return all(len(self.rows(job)) == job.count for job in jobs)

    def want(self, jobs: Iterable[Job]) -> None:
        """Work on these jobs, first to last, and drop any other after its current sample."""
        with self._lock:
            self._wanted = list(dict.fromkeys(jobs))
            self._failure = None
        self.progress()

    def progress(self) -> float:
        """Return the share of the wanted work that is done, and keep the work going."""
        with self._lock:
            if self._failure:
                raise self._failure
            self._watched = time.monotonic()
            if not self._working and self._next_job():
                self._working = True
                threading.Thread(target=self._work, daemon=True).start()
            total = sum(job.count for job in self._wanted)
            return sum(len(self.rows(job)) for job in self._wanted) / total if total else 1.0

    def _all_rows(self, job: Job) -> list[Row]:
        with self._lock:
            return self._kept(self._results, job._replace(count=0), list, _MAX_RESULTS)

    def _kept(
        self,
        store: OrderedDict[Hashable, Value],
        key: Hashable,
        make: Callable[[], Value],
        most: int,
    ) -> Value:
        with self._lock:
            if key in store:
                store.move_to_end(key)
                return store[key]
        value = make()
        with self._lock:
            value = store.setdefault(key, value)
            while len(store) > most:
                store.popitem(last=False)
            return value

    def _next_job(self) -> Job | None:
        with self._lock:
            # As plain Python, jobs would hold the interpreter lock against the page.
            is_paused = INTERPRETING.is_set() or time.monotonic() - self._watched > _PATIENCE
            if self._failure or is_paused:
                return None
            return next((job for job in self._wanted if len(self.rows(job)) < job.count), None)

    def _work(self) -> None:
        while True:
            with self._lock:
                job = self._next_job()
                self._working = job is not None
            if job is None:
                return
            try:
                self._advance(job)
            except Exception as error:  # shown by the page that waits for it
                self._failure = error

    def _advance(self, job: Job) -> None:
        def check(share: float = 0.0, task: str = "") -> None:
            self._step = (job, share % 1, task)
            if self._next_job() != job:
                raise _UnwantedError

        # One thread, so that a core stays free for the slider.
        with suppress(_UnwantedError), reporting_to(check):
            for _ in self._measured(job, 1):
                check()

    def _measured(self, job: Job, threads: int | None) -> Iterator[None]:
        """Add the missing rows of a job, and pause after each."""
        rows, trial, seed = self._all_rows(job), self.trial(job.recipe), job.seed
        graphs = (
            [self.graph] if seed is None else self.samples(job.recipe, seed, job.count, threads)
        )
        for index, graph in enumerate(graphs):
            if index == len(rows):
                row = job.measure(trial, graph)
                with self._lock:  # another thread may have been faster
                    rows[index:] = rows[index:] or [row]
            yield
