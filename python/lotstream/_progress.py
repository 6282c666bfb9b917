"""How long work reports on itself."""

from collections.abc import Callable
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from . import _arguments as check

if TYPE_CHECKING:
    from ._native import _Terms


class Progress(NamedTuple):
    """How far the work has come. A `progress` callback gets one at most 20 times a second.

    The callback runs on the thread that asked for the work. If it raises `StopIteration`, a search ends with
    its best so far. Any other exception ends the work and comes back as it is.
    """

    spent: float
    """The share of the work that is done, from 0 to 1."""
    evaluations: int
    """The schedules that have been simulated or evaluated."""
    best: float | None
    """From `optimize`, the best value of the objective so far."""
    seconds: float
    """The time since the work began."""
    formula: str | None
    """From `evolve`, the formula that leads so far."""


Callback: TypeAlias = Callable[[Progress], object]


def terms(seed: int, threads: int | None, progress: Callback | None) -> "_Terms":
    began = monotonic()

    def report(spent: float, evaluations: int, best: float | None, formula: str | None) -> None:
        if progress is not None:
            progress(Progress(spent, evaluations, best, monotonic() - began, formula))

    if progress is not None and not callable(progress):
        remedy = "give a function that takes a Progress; what the floor reports goes to carry_on(progress=…)"
        raise check.wrong("progress", progress, remedy)
    return {
        "seed": check.whole("seed", seed),
        "threads": check.whole_or_none("threads", threads, 1, 1024),
        "progress": None if progress is None else report,
    }
