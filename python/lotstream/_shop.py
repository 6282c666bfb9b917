"""A shop, with a method for each command."""

import datetime
import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _arguments as check
from . import _native, _progress, _rules, _tables
from ._errors import refusal
from ._plan import Plan, Promise, SavedPlan, as_file
from ._progress import Callback
from ._results import Changes, Comparison, Discovery, Verdict
from ._rules import Rule, Rules
from ._tables import Table

if TYPE_CHECKING:
    from ._native import _Evolve, _File, _Optimize, _Promise


def _reports(progress: check.Path | Table | None) -> "_File | None":
    if progress is None:
        return None
    if check.is_path(progress):
        return check.path("progress", progress)
    return "progress", _tables.as_csv("progress", progress)


class Shop:
    """A checked scenario, from `load`, `parse`, `from_tables` or `from_dict`.

    It never changes, and threads may share it. Its methods work without the GIL and answer to Ctrl-C. Where they
    take them, `seed` seeds every random draw, `threads` is one for each core unless a rule is a Python function,
    and `progress` is called with a `Progress` as the work goes on.
    """

    def __init__(
        self,
        source: _native.Source,
        files: tuple[str, ...] = (),
        now: check.Moment | None = None,
        previous: SavedPlan | None = None,
        freeze: check.Span | None = None,
        progress: check.Path | Table | None = None,
    ) -> None:
        if not isinstance(source, _native.Source):
            raise refusal("a Shop is not made by calling its class", "use lotstream.load, from_tables or from_dict")
        if freeze is not None and previous is None:
            raise refusal("there is no plan to freeze", "give `previous` too")
        self._source = source
        self._files = files
        self._inputs = files + check.absolute_paths(previous, progress)
        self._shop = _native.Shop(
            source,
            {
                "now": check.moment_or_none("now", now),
                "previous": None if previous is None else as_file("previous", previous),
                "freeze": check.span_or_none("freeze", freeze),
                "progress": _reports(progress),
            },
        )

    @property
    def name(self) -> str:
        """As every result shows it."""
        return self._shop.name

    @property
    def machines(self) -> list[str]:
        """Their names, in file order."""
        return self._shop.machines

    @property
    def products(self) -> list[str]:
        """The names of its products or orders, in file order."""
        return self._shop.products

    @property
    def objective(self) -> str:
        """What `optimize` minimizes unless it is told otherwise."""
        return self._shop.objective

    @property
    def notes(self) -> list[str]:
        """What the reader assumed or left aside. Each has also gone to the logger `lotstream`."""
        return self._shop.notes

    @property
    def rules(self) -> dict[str, str]:
        """The name and summary of each dispatch rule, the scenario's own formulas included."""
        return dict(self._shop.rules)

    @property
    def routings(self) -> dict[str, str]:
        """The name and summary of each way in which a step with alternatives may choose its machine."""
        return dict(self._shop.routings)

    def run(
        self, rule: Rule = "twkr", *, split: str = "given", routing: str = "earliest-finish", seed: int = 0
    ) -> Plan:
        """Simulates the shop under a dispatch rule.

        Args:
            rule: A name from `rules`, a formula such as `"2*run_time + winq"`, or a function from a `Candidate`
                to a number or a tuple of numbers. The lowest goes first. An exception in it comes back as it is.
            split: `"whole"`, `"equal:N"` or `"size:N"` for every part, or `"given"` for the scenario's own.
            routing: A name from `routings`.

        Raises:
            Error: Of the kind `"infeasible"` if the shop ends in a deadlock. A broken limit is only a warning.
        """
        label = rule if isinstance(rule, str) else _rules.label(rule)
        try:
            return Plan(self._shop.run(rule, label, split, routing, seed), self._inputs)
        except (TypeError, OverflowError, UnicodeError):
            # A run may take only microseconds, so its arguments are checked once one has been refused.
            check.text("rule", label)
            check.text("split", split)
            check.text("routing", routing)
            check.whole("seed", seed)
            raise

    def optimize(
        self,
        objective: str | Iterable[str] | None = None,
        *,
        time_limit: float | datetime.timedelta | None = None,
        iterations: int | None = None,
        evaluations: int | None = None,
        lots: str = "variable",
        margin: check.Span | None = None,
        start: str = "early",
        method: str = "search",
        rule: Rule | None = None,
        routing: str = "earliest-finish",
        population: int | None = None,
        crossover: float | None = None,
        mutation: float | None = None,
        generation_gap: float | None = None,
        inner_population: int | None = None,
        inner_generations: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: Callback | None = None,
    ) -> Plan:
        """Finds the best splits, order and machines. The plan has passed the checker.

        Args:
            objective: `"makespan"`, `"tardiness"`, `"late"`, `"max-lateness"`, `"flow-time"` or
                `"weighted-flow-time"`. In a list, each settles the ties of those before it.
            time_limit: In seconds. Without any limit the search takes up to 10, and less where more is unlikely
                to help.
            iterations: So many moves, or generations of a GA, which gives the same plan every time.
            evaluations: So many schedules.
            lots: Which splits it may choose: `"variable"`, `"equal"`, `"none"` or `"given"`.
            margin: Aim to finish this long before each due date: a `timedelta`, a text such as `"4h"`, or a number.
            start: `"early"`, or `"late"` to start work as late as no order suffers from.
            method: `"search"`, or one of the GAs `"hybrid"`, `"bilevel"` and `"integrated"`.
            rule: The one that `"hybrid"` simulates under, or one more for the search to start from.
            routing: As for `run`.
            population, crossover, mutation, generation_gap, inner_population, inner_generations: For the GAs.

        Raises:
            KeyboardInterrupt: On Ctrl-C. Its attribute `plan` is the best so far, or `None`.
            Error: Of the kind `"infeasible"` if every plan ends in a deadlock. A broken limit is only a warning.
        """
        arguments: _Optimize = {
            "objective": [name.strip() for names in check.texts("objective", objective) for name in names.split(",")],
            "time_limit": check.seconds_or_none("time_limit", time_limit),
            "iterations": check.whole_or_none("iterations", iterations),
            "evaluations": check.whole_or_none("evaluations", evaluations, 1),
            "lots": check.text("lots", lots),
            "margin": check.span_or_none("margin", margin),
            "start": check.text("start", start),
            "method": check.text("method", method),
            "routing": check.text("routing", routing),
            "population": check.whole_or_none("population", population, 0, check.MOST_32_BITS),
            "crossover": check.share_or_none("crossover", crossover),
            "mutation": check.share_or_none("mutation", mutation),
            "generation_gap": check.share_or_none("generation_gap", generation_gap),
            "inner_population": check.whole_or_none("inner_population", inner_population, 0, check.MOST_32_BITS),
            "inner_generations": check.whole_or_none("inner_generations", inner_generations),
        }
        labelled = None if rule is None else (_rules.label(rule), rule)
        kept: list[_native.Plan] = []
        try:
            found = self._shop.optimize(arguments, labelled, _progress.terms(seed, threads, progress), kept.append)
        except KeyboardInterrupt as interrupt:
            vars(interrupt)["plan"] = Plan(kept[0], self._inputs) if kept else None
            raise
        return Plan(found, self._inputs)

    def compare(
        self,
        rules: Rules | None = None,
        *,
        splits: str | Iterable[str] = "given",
        routing: str = "earliest-finish",
        replications: int | None = None,
        by: str | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: Callback | None = None,
    ) -> Comparison:
        """Ranks dispatch rules and splits. All of them meet the same draws.

        Args:
            rules: Names, formulas and functions, or a dictionary that names them. By default all of `rules`.
            splits: Each is tried with each rule, and is as for `run`.
            routing: As for `run`.
            replications: How often to simulate each. By default once, or 10 times if anything is left to chance.
            by: `"makespan"`, `"flow-time"`, `"tardiness"`, `"late"`, `"setup-time"` or `"kit-wait"`. By default
                the shop's `objective`, but flow time in place of the makespan where products keep arriving.
        """
        document = self._shop.compare(
            {
                "splits": check.texts("splits", splits),
                "routing": check.text("routing", routing),
                "replications": check.whole_or_none("replications", replications, 1, check.MOST_REPLICATIONS),
                "by": check.text_or_none("by", by),
            },
            [] if rules is None else _rules.labelled(rules),
            _progress.terms(seed, threads, progress),
        )
        return Comparison(document, self._inputs)

    def replay(
        self,
        plan: SavedPlan,
        rules: Rules = "twkr",
        *,
        routing: str = "earliest-finish",
        replications: int = 200,
        now: check.Moment | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: Callback | None = None,
    ) -> Comparison:
        """Tries a plan under chance, beside dispatch rules that use its splits and meet the same draws.

        Each machine keeps the plan's order. `plan` and `now` are as for `verify`, and the rest as for `compare`.
        """
        document = self._shop.replay(
            as_file("plan", plan),
            check.moment_or_none("now", now),
            _rules.labelled(rules),
            check.text("routing", routing),
            check.whole("replications", replications, 1, check.MOST_REPLICATIONS),
            _progress.terms(seed, threads, progress),
        )
        return Comparison(document, self._inputs + check.absolute_paths(plan))

    def evolve(
        self,
        by: str | None = None,
        *,
        others: Iterable["Shop"] = (),
        time_limit: float | datetime.timedelta | None = None,
        iterations: int | None = None,
        max_size: int | None = None,
        routing: str = "earliest-finish",
        seed: int = 0,
        threads: int | None = None,
        progress: Callback | None = None,
    ) -> Discovery:
        """Invents a formula rule for this shop, and tests it against the best other rule on draws that it never saw.

        Args:
            by: The metric to minimize, as for `compare`.
            others: Further shops or order books that the same formula is to suit.
            time_limit: In seconds, the test included, and by default 60.
            iterations: So many generations, which gives the same formula every time.
            max_size: The most variables, numbers, operators and functions in the formula, and by default 40.
            routing: As for `run`.

        Raises:
            KeyboardInterrupt: On Ctrl-C. Its attribute `discovery` is the best so far, or `None`.
        """
        shops = [self, *others] if isinstance(others, Iterable) else [self, others]
        if not all(isinstance(shop, Shop) for shop in shops):
            raise check.wrong("others", others, "give a list of shops")
        arguments: _Evolve = {
            "by": check.text_or_none("by", by),
            "time_limit": check.seconds_or_none("time_limit", time_limit),
            "iterations": check.whole_or_none("iterations", iterations, 1),
            "max_size": check.whole_or_none("max_size", max_size, 0, check.MOST_32_BITS),
            "routing": check.text("routing", routing),
        }
        inputs = tuple(path for shop in shops for path in shop._inputs)
        terms = _progress.terms(seed, threads, progress)
        kept: list[_native.Document] = []
        try:
            found = _native.Shop.evolve([shop._shop for shop in shops], arguments, terms, kept.append)
        except KeyboardInterrupt as interrupt:
            vars(interrupt)["discovery"] = Discovery(kept[0], inputs) if kept else None
            raise
        return Discovery(found, inputs)

    def carry_on(
        self,
        previous: SavedPlan | None = None,
        *,
        now: check.Moment | None = None,
        freeze: check.Span | None = None,
        progress: check.Path | Table | None = None,
    ) -> "Shop":
        """The same shop at a later moment, to plan again with `optimize`, `run`, `compare` or `promise`.

        It starts from the scenario as it was read, also if this shop has been carried on itself.

        Args:
            previous: A `Plan`, or a JSON result as a path or a dictionary. Work with no reported progress is
                taken to have gone as it planned.
            now: Nothing new starts before then. By default the scenario's `now`, or else the previous plan's.
            freeze: What the previous plan starts within this time of `now` keeps its machine, size and order.
            progress: The previous plan's workbook with its `done` columns filled in, or a table of progress as a
                file or a frame.
        """
        return Shop(self._source, self._files, now, previous, freeze, progress)

    def promise(
        self,
        item: str,
        quantity: int,
        *,
        name: str = "new order",
        time_limit: float | datetime.timedelta | None = None,
        iterations: int | None = None,
        seed: int = 0,
        threads: int | None = None,
    ) -> Promise:
        """Finds the earliest date for a new order that harms no other, in a shop that is carried on from a plan.

        Args:
            item: An item, or else a product or part to make once more.
            quantity: How many pieces.
            name: The new order's.
            time_limit: In seconds, and by default 1.5.
            iterations: So many moves of the search, which gives the same date every time.
        """
        if not self._shop.has_previous:
            raise refusal("there is no plan to fit the order into", "use shop.carry_on(plan).promise(…)")
        arguments: _Promise = {
            "item": check.text("item", item),
            "quantity": check.whole("quantity", quantity, 1, check.MOST_32_BITS),
            "name": check.text("name", name),
            "time_limit": check.seconds_or_none("time_limit", time_limit),
            "iterations": check.whole_or_none("iterations", iterations),
        }
        document, plan = self._shop.promise(arguments, _progress.terms(seed, threads, None))
        return Promise(document, Plan(plan, self._inputs), self._inputs)

    def diff(self, old: SavedPlan, new: SavedPlan) -> Changes:
        """Shows which orders and operations differ between two plans. Each is as for `verify`."""
        document = self._source.diff(as_file("old", old), as_file("new", new))
        return Changes(document, self._inputs + check.absolute_paths(old, new))

    def verify(self, plan: SavedPlan, *, now: check.Moment | None = None) -> Verdict:
        """Checks a schedule, ours or anyone's, against every constraint of the scenario as it was read.

        Args:
            plan: A `Plan`, or a JSON result as a path or a dictionary. One that has a `now` or `progress` is
                checked from there.
            now: In place of that.
        """
        document = self._source.verify(as_file("plan", plan), check.moment_or_none("now", now))
        return Verdict(document, self._inputs + check.absolute_paths(plan))

    def to_dict(self) -> dict[str, Any]:
        """The fields of its JSON scenario, which `from_dict` takes back."""
        fields: dict[str, Any] = json.loads(self._shop.file("json"))
        return fields

    def to_ron(self) -> str:
        """As a scenario file."""
        return self._shop.file("ron").decode()

    def save(self, path: check.Path, *, expand: bool = False) -> None:
        """Writes the scenario as `lotstream convert` does, and warns of what the format cannot hold.

        Args:
            path: A .ron, .json, .xlsx, .csv, .tsv, .jsp, .fjs or .yfjs file, or a folder for CSV files, which must
                exist or end in a slash.
            expand: Write the products and parts that the orders expand to, in place of orders, items and stock.
        """
        self._shop.save(check.path("path", path), bool(expand), list(self._inputs))

    def __repr__(self) -> str:
        return f"<Shop {self.name!r} with {len(self.machines)} machines and {len(self.products)} products>"
