"""Gets the kernels ready in the background, so that no slider waits for the compiler.

On a first start a process of its own compiles them, while this one runs them as plain Python.
`python -m eprealize.hosting.warmup` is that process, and prints a line for each function and
each stage that it finishes.
"""

import os
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from eprealize.compiled import INTERPRETING, on_compiling
from eprealize.compiled.cache import entry_path, save_entry
from eprealize.datasets.bundled import load_dataset
from eprealize.graph.model import Graph
from eprealize.privacy.attack import odds_attack
from eprealize.privacy.audit import audit
from eprealize.privacy.features import Features
from eprealize.privacy.solving import solving_attacks
from eprealize.release.kept import usual_summaries
from eprealize.trial.methods import varied
from eprealize.trial.model import Trial, scored
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import time_errors, topic_errors
from eprealize.views.layout import scene_of
from eprealize.wording import counted

_HERE = Path(__file__)
_ALL_STAGES = "all stages"
_HOUSED = Recipe("crowds", 99, attributes=("age",), blur=True, households="household")


def _sample(graph: Graph, recipe: Recipe) -> Graph:
    return next(Trial(graph, recipe).samples(1, 0))


def _timed(log: Graph) -> object:
    recipe = Recipe(epsilon=99, keep=("weights", "times"))
    return time_errors(Trial(log, recipe), _sample(log, recipe))


def _solved(graph: Graph) -> object:
    recipe = Recipe("crowds", 99, attributes=tuple(graph.attributes)[:1], blur=True)
    return solving_attacks(graph, [Trial(graph, recipe).release])


_STAGES: list[tuple[str, int, Callable[[Trial], object]]] = [  # with their shares of the time
    ("finding roles", 30, lambda trial: trial.partition.residual),
    ("assessing risk", 17, lambda trial: odds_attack(trial.graph, trial.release)),
    ("hiding names", 3, lambda trial: (trial.risk, trial.release.pseudonymized())),
    ("sampling", 8, lambda trial: (next(trial.samples(1, 0)), scene_of(trial.graph))),
    ("measuring utility", 15, lambda trial: scored(trial, next(trial.samples(1, 0)))),
    ("measuring behaviour", 6, lambda t: (topic_errors(t, t.graph), audit(t.attack_input))),
    (
        "steering",
        19,
        lambda t: _sample(load_dataset("davis"), Recipe(epsilon=99, keep=usual_summaries(t.graph))),
    ),
    ("forming crowds", 3, lambda t: _sample(load_dataset("davis"), Recipe("crowds", 99))),
    ("blurring", 2, lambda _: _solved(load_dataset("made-up-contacts"))),
    ("forming households", 4, lambda _: _sample(load_dataset("made-up-village"), _HOUSED)),
    ("keeping times", 6, lambda _: _timed(load_dataset("made-up-week"))),
    ("learning", 2, lambda t: Features(t.graph, [], 0).at(t.graph.edges)),
    ("the block model", 2, lambda t: _sample(t.graph, varied(t.recipe, "sbm", 1))),
]


class WarmUp:
    """How far the compiler has got. `done` is set at once where an earlier start did the work."""

    def __init__(self) -> None:
        self.done = threading.Event()
        self._finished = Counter[bytes]()
        if is_compiled():
            self.done.set()
        else:
            INTERPRETING.set()
        threading.Thread(target=self._work, daemon=True).start()

    @property
    def progress(self) -> tuple[float, str]:
        """The share of the work that is done, and what is under way."""
        at = min(self._finished[b"stage"], len(_STAGES) - 1)
        share = sum(stage[1] for stage in _STAGES[:at]) / sum(stage[1] for stage in _STAGES)
        functions = counted(self._finished[b"function"], "function")
        return share, f"step {at + 1} of {len(_STAGES)}, {_STAGES[at][0]}; {functions} done"

    def _work(self) -> None:
        try:
            if not self.done.is_set():
                self._compile_elsewhere()
                INTERPRETING.clear()
            _run_stages(lambda: None)  # loads the code, or compiles what could not be kept
        finally:
            self.done.set()

    def _compile_elsewhere(self) -> None:
        paths = filter(None, [str(_HERE.parents[2]), os.environ.get("PYTHONPATH")])
        with (
            suppress(OSError),
            subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,  # any fault shows again when this process takes over
            ) as compiler,
        ):
            for line in compiler.stdout or ():
                self._finished[line.strip()] += 1


def is_compiled() -> bool:
    """Tell whether all stages have been compiled from today's source, and kept."""
    return entry_path(_HERE, _ALL_STAGES).exists()


@cache
def warm_up() -> WarmUp:
    """Return this process's warm-up, which starts when first asked for."""
    return WarmUp()


def _run_stages(after_each: Callable[[], object]) -> None:
    pairs = [(2, 6), (2, 7), (3, 6), (3, 7), (4, 5), (4, 6), (4, 7), (5, 6), (5, 7), (6, 7)]
    trial = Trial(Graph.from_edges(pairs), Recipe(epsilon=1))
    for _, _, run in _STAGES:
        run(trial)
        after_each()


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # the first page comes first
    on_compiling(lambda: print("function", flush=True))  # fails, and ends this, without a server
    _run_stages(lambda: print("stage", flush=True))
    save_entry(_HERE, _ALL_STAGES, b"")
