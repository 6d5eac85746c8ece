"""Release a private network as counts per role, and build synthetic graphs from that release.

The names in `__all__` are the public interface. Submodules are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.4.0"

if TYPE_CHECKING:
    from eprealize.advice.advising import Advice as Advice
    from eprealize.advice.advising import advise as advise
    from eprealize.datasets.bundled import load_dataset as load_dataset
    from eprealize.differential.making import private_release as private_release
    from eprealize.errors import EprealizeError as EprealizeError
    from eprealize.errors import InputError as InputError
    from eprealize.errors import NotRealizableError as NotRealizableError
    from eprealize.experiments.sweeping import sweep as sweep
    from eprealize.formats.reading import read_graph as read_graph
    from eprealize.formats.writing import write_graph as write_graph
    from eprealize.graph.model import Graph as Graph
    from eprealize.partition.finding import find_partition as find_partition
    from eprealize.partition.model import Partition as Partition
    from eprealize.privacy.overlap import edge_overlap as edge_overlap
    from eprealize.privacy.predicted_risk import Risk as Risk
    from eprealize.privacy.predicted_risk import assess_risk as assess_risk
    from eprealize.privacy.scoring import run_attacks as run_attacks
    from eprealize.publishing.scripting import publish as publish
    from eprealize.realization.enumeration import enumerate_realizations as enumerate_realizations
    from eprealize.realization.sampling import realize as realize
    from eprealize.realization.sampling import sample as sample
    from eprealize.release.loading import load_release as load_release
    from eprealize.release.making import make_release as make_release
    from eprealize.release.model import Release as Release
    from eprealize.trial.baselines import baseline as baseline
    from eprealize.utility.behaviour import compare_behaviour as compare_behaviour
    from eprealize.utility.diffusion import diffusion_error as diffusion_error
    from eprealize.utility.score import Utility as Utility
    from eprealize.utility.score import compare as compare

# Names load on first use: numba, SciPy and pandas together take over a second to import.
_HOMES = {
    "Advice": "advice.advising",
    "EprealizeError": "errors",
    "Graph": "graph.model",
    "InputError": "errors",
    "NotRealizableError": "errors",
    "Partition": "partition.model",
    "Release": "release.model",
    "Risk": "privacy.predicted_risk",
    "Utility": "utility.score",
    "advise": "advice.advising",
    "assess_risk": "privacy.predicted_risk",
    "baseline": "trial.baselines",
    "compare": "utility.score",
    "compare_behaviour": "utility.behaviour",
    "diffusion_error": "utility.diffusion",
    "edge_overlap": "privacy.overlap",
    "enumerate_realizations": "realization.enumeration",
    "find_partition": "partition.finding",
    "load_dataset": "datasets.bundled",
    "load_release": "release.loading",
    "make_release": "release.making",
    "private_release": "differential.making",
    "publish": "publishing.scripting",
    "read_graph": "formats.reading",
    "realize": "realization.sampling",
    "run_attacks": "privacy.scoring",
    "sample": "realization.sampling",
    "sweep": "experiments.sweeping",
    "write_graph": "formats.writing",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'eprealize' has no attribute {name!r}")
        return getattr(import_module(f"eprealize.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
