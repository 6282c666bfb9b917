"""What all results can do, and those other than a plan."""

import importlib
import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _arguments as check
from . import _native, _notebook

if TYPE_CHECKING:
    import pandas
    import polars

Columns = dict[str, list[Any]]


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        error.msg = f"this needs {name}: `pip install {name}`, or use to_columns(), which needs nothing"
        raise


class Result:
    """Anything that a command would print or write. `print` shows it as the command does."""

    def __init__(self, document: _native.Document, inputs: tuple[str, ...]) -> None:
        self._document = document
        self._inputs = inputs

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    def _file(self, suffix: str) -> str:
        return self._document.file(suffix).decode()

    def to_text(self, columns: int = 100) -> str:
        """What the command prints on a terminal of this width. Its wording may change between releases."""
        return self._document.text(check.whole("columns", columns, 20, 10_000))

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._file("json")

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, parsed. Its times are numbers in the scenario's unit."""
        fields: dict[str, Any] = json.loads(self.to_json())
        return fields

    def save(self, path: check.Path) -> None:
        """Writes it in the format of the path's suffix, as `-o` does: whole or not at all, and never over an input."""
        self._document.save(check.path("path", path), list(self._inputs))

    def __str__(self) -> str:
        return self.to_text().rstrip("\n")

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self)}


class Tabular(Result):
    """A result that has tables and a page."""

    @property
    def tables(self) -> list[str]:
        """The names of its tables, which are sheets of its workbook. The first is the default."""
        return self._document.table_names()

    def _table(self, name: str) -> Columns:
        return self._document.table(name) or {}

    def to_columns(self, table: str | None = None) -> Columns:
        """One of its `tables` as a list for each column. Moments are dates if the scenario has a `start`."""
        names = self.tables
        wanted = names[0] if table is None else check.text("table", table)
        for name in names:
            if name.casefold() == wanted.casefold().replace("_", " "):
                return self._table(name)
        raise check.wrong("table", table, f"this result has: {', '.join(names)}")

    def to_pandas(self, table: str | None = None) -> "pandas.DataFrame":
        """As `to_columns`, in a frame of pandas."""
        frame: pandas.DataFrame = _library("pandas").DataFrame(self.to_columns(table))
        return frame

    def to_polars(self, table: str | None = None) -> "polars.DataFrame":
        """As `to_columns`, in a frame of polars."""
        frame: polars.DataFrame = _library("polars").DataFrame(self.to_columns(table), strict=False)
        return frame

    def to_html(self) -> str:
        """One page that works offline."""
        return self._file("html")

    def _repr_html_(self) -> str | None:
        return _notebook.frame(self.to_html(), repr(self))


class Comparison(Tabular):
    """A ranking of rules, from `Shop.compare` or `Shop.replay`.

    Its table `Ranking` has a row for each rule and split, the best first, with the mean of each metric.
    `low`, `high` and `tied_with_best` are those of the metric that it is `ranked_by`. The table `Comparison`
    has them for every metric. It can be saved as .html, .svg, .json, .csv, .tsv and .xlsx.
    """

    @property
    def ranked_by(self) -> str:
        """The name of the metric."""
        return str(self._fields["ranked_by"])

    @property
    def best(self) -> str:
        """The rule in first place."""
        return str(self._fields["results"][0]["rule"])

    @property
    def deadlocked(self) -> list[dict[str, Any]]:
        """The rules that met a deadlock, and so have no rank, as the JSON result lists them."""
        return [dict(row) for row in self._fields.get("deadlocked", [])]

    @property
    def tables(self) -> list[str]:
        """`Ranking`, which is the default, and `Comparison`."""
        return ["Ranking", *super().tables]

    def _table(self, name: str) -> Columns:
        if name != "Ranking":
            return super()._table(name)
        rows = self._fields["results"]
        columns = {key: [row[key] for row in rows] for key in ("rank", "rule", "split")}
        for metric in dict.fromkeys([self.ranked_by, *rows[0]["metrics"]]):
            columns[metric] = [float(row["metrics"][metric]["mean"]) for row in rows]
            if metric == self.ranked_by:
                for key, kind in (("low", float), ("high", float), ("tied_with_best", bool)):
                    columns[key] = [kind(row["metrics"][metric][key]) for row in rows]
        if "broken_limits" in rows[0]:
            columns["broken_limits"] = [float(row["broken_limits"]) for row in rows]
        return columns

    def to_svg(self) -> str:
        """The ranking as a picture."""
        return self._file("svg")

    def __repr__(self) -> str:
        return f"<Comparison of {len(self._fields['results'])} by {self.ranked_by}: {self.best} is first>"


class Changes(Tabular):
    """The orders and operations that differ between two plans. It can be saved as .html, .json and .xlsx."""

    def __repr__(self) -> str:
        changes = self._fields["changes"]
        return f"<Changes to {len(changes['orders'])} orders and {len(changes['operations'])} operations>"


class Gain(NamedTuple):
    """The share of its rival's value that a formula saves. It is negative for a loss."""

    mean: float
    """Over the draws of the test."""
    low: float
    """The lower end of its 95% interval."""
    high: float
    """The upper end."""
    is_real: bool
    """Whether the test shows a gain that luck does not explain."""


class Discovery(Result):
    """A formula from `Shop.evolve`, and how it did on draws that it never saw. It can be saved as .json."""

    @property
    def formula(self) -> str:
        """To give as a `rule`."""
        return str(self._fields["formula"])

    @property
    def rival(self) -> str:
        """The best of the rules that there were."""
        return str(self._fields["rival"])

    @property
    def gain(self) -> Gain | None:
        """Over that rival. `None` if either ended in a deadlock in the test."""
        gain = self._fields["gain"]
        return None if gain is None else Gain(gain["mean"], gain["low"], gain["high"], self._fields["real_gain"])

    def __repr__(self) -> str:
        return f"<Discovery of {self.formula!r}>"


class Violation(NamedTuple):
    """A constraint that a schedule breaks."""

    kind: str
    """Such as `overlap`."""
    operation: int | None
    """An index into the result's operations."""
    message: str
    """What is wrong, in words."""


class Verdict(Result):
    """The checker's word on a schedule. It is true if the schedule is valid."""

    @property
    def valid(self) -> bool:
        """Whether the schedule keeps every constraint."""
        return bool(self._fields["valid"])

    @property
    def makespan(self) -> float | None:
        """That of a valid schedule."""
        return float(self._fields["makespan"]) if self.valid else None

    @property
    def violations(self) -> list[Violation]:
        """All that is wrong with it."""
        return [Violation(row["kind"], row["operation"], row["message"]) for row in self._fields["violations"]]

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        return "<Verdict: valid>" if self.valid else f"<Verdict: not valid, first {self.violations[0].message}>"
