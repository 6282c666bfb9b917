"""A schedule with its report, and the answer of `promise`, which has one."""

import copy
import datetime
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _arguments as check
from . import _native, _notebook
from ._dicts import Dump
from ._results import Result, Tabular, Verdict

if TYPE_CHECKING:
    from ._native import _File


class Plan(Tabular):
    """A schedule, from `Shop.optimize` or `Shop.run`. A notebook shows it as its interactive chart.

    Its default table, `Operations`, has a row for each operation. `Products` has one for each product or order,
    and `tables` lists the others. It can be saved as .html, .svg, .json, .csv, .tsv, .xlsx and .snap, and as .ron,
    which is the scenario with these splits. Times are numbers in the scenario's unit, except in tables.
    """

    # The report is left until it is needed, as it costs more than a simulation.
    def __init__(self, plan: _native.Plan, inputs: tuple[str, ...]) -> None:
        self._plan = plan
        self._inputs = inputs

    @cached_property
    def _document(self) -> _native.Document:  # type: ignore[override]
        return self._plan.document()

    @property
    def makespan(self) -> float:
        """When the last product is complete."""
        return self._plan.makespan

    @property
    def metrics(self) -> dict[str, float]:
        """The makespan, mean flow time, tardiness and the other metrics by which rules are compared."""
        return dict(self._plan.metrics())

    @property
    def objective(self) -> str:
        """What was minimized. For a run under a rule, it is the scenario's."""
        return str(self._fields["objective"])

    @property
    def lower_bound(self) -> float:
        """No makespan can be less, with any split that this plan was free to choose."""
        return float(self._fields["lower_bound"])

    @property
    def optimal(self) -> bool:
        """Whether its objective reaches the lower bound, which proves that nothing is better."""
        return bool(self._fields["optimal"])

    @property
    def optimization(self) -> dict[str, Any] | None:
        """The `value` of the objective, its `bound`, the reason to `stop` and so on. `None` after a rule's run."""
        found: dict[str, Any] | None = copy.deepcopy(self._fields.get("optimization"))
        return found

    @property
    def splits(self) -> dict[tuple[str, str], list[int]]:
        """The sizes of the sublots, by product and part."""
        return {(row["product"], row["part"]): list(row["sizes"]) for row in self._fields["splits"]}

    @property
    def broken_limits(self) -> list[str]:
        """A sentence for each `max_wait` or pin that it does not keep."""
        return [row["message"] for row in self._fields.get("broken_limits", [])]

    def to_svg(self) -> str:
        """The Gantt chart as a picture."""
        return self._file("svg")

    def verify(self) -> Verdict:
        """Checks it against every constraint of its shop, with code that the simulator does not share."""
        return Verdict(self._plan.verify(), self._inputs)

    def snapshot(self) -> str:
        """The schedule as text that reads well in a diff."""
        return self._file("snap")

    def check_snapshot(self, path: check.Path, *, update: bool = False) -> None:
        """Raises `AssertionError`, with the lines that differ, unless the schedule is the one in this file.

        With `update` it writes the file instead.
        """
        __tracebackhide__ = True
        path = check.path("path", path)
        lines = self._plan.check_snapshot(path, bool(update), list(self._inputs))
        if lines == "":
            raise AssertionError(f"There is no snapshot {path} yet. Pass update=True to write it.")
        if lines is not None:
            raise AssertionError(f"The schedule differs from {path}. Pass update=True to accept it.\n{lines}")

    def __repr__(self) -> str:
        makespan = f"{self.makespan:.6f}".rstrip("0").rstrip(".")
        return f"<Plan of {self._plan.operation_count} operations with makespan {makespan}>"

    def _repr_html_(self) -> str | None:
        return _notebook.frame(self.to_html(), repr(self), at_the_chart=True)


SavedPlan: TypeAlias = Plan | check.Path | Mapping[str, Any]
"""A plan, or a JSON result as a file or a dictionary."""


def as_file(name: str, plan: SavedPlan) -> "_File":
    """`name` is that of the argument, after which messages call it unless it is a file."""
    title = "the plan" if name == "plan" else f"the {name} plan"
    if isinstance(plan, Plan):
        return title, plan.to_json().encode()
    if isinstance(plan, Mapping):
        return title, Dump(title, plan).content()
    if not check.is_path(plan):
        raise check.wrong(name, plan, "give a Plan, or a JSON result as a path or a dictionary")
    return check.path(name, plan)


class Promise(Result):
    """The earliest date that was found for a new order. It can be saved as .json.

    Attributes:
        plan: The plan that keeps the date, to go on from once the order is in the scenario.
    """

    def __init__(self, document: _native.Document, plan: Plan, inputs: tuple[str, ...]) -> None:
        super().__init__(document, inputs)
        self.plan = plan

    @property
    def completed(self) -> float:
        """When the order is complete, in the scenario's unit."""
        return float(self._fields["completed"])

    @property
    def date(self) -> datetime.datetime | None:
        """The same as a date, if the scenario has a `start`."""
        date = self._fields.get("date")
        return None if date is None else datetime.datetime.fromisoformat(date)

    def __repr__(self) -> str:
        return f"<Promise of {self._fields['quantity']} × {self._fields['item']} for {self.date or self.completed}>"
