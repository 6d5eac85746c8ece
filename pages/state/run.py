"""What one run of a page gathers, and the files that are on their way to the browser."""

import secrets
import time
from dataclasses import dataclass, field

from eprealize.trial.jobs import Job
from eprealize.trial.recipe import Recipe


@dataclass
class Run:
    """A page that `is_waiting` runs again by itself, and that run `is_tick`."""

    is_tick: bool = False
    began: float = field(default_factory=time.monotonic)
    jobs: list[Job] = field(default_factory=list)
    is_waiting: bool = False
    shows_verdict: bool = False
    holds_request: bool = False
    leads_on: bool = True  # to the next page


@dataclass
class Request:
    """A click on a download. It outlives a run that is cut short, but not a change of setting."""

    name: str
    setting: Recipe | None = None


@dataclass
class OutgoingFile:
    """A file that has been made, for the browser to fetch once."""

    name: str
    content: bytes
    key: str = field(default_factory=lambda: f"file_{secrets.token_hex(6)}")
    made: float = field(default_factory=time.monotonic)
