"""The compiled part of lotstream. Only `Candidate` is for users."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypedDict, final, type_check_only

from typing_extensions import Self

__all__ = ["Candidate", "Document", "Plan", "Shop", "Source", "__version__", "command_line", "variables"]
__version__: str

# A path, or a name and what such a file would hold.
_File: TypeAlias = str | tuple[str, bytes]
# The tuples are a duration in seconds, and a date from its year to its second.
_Cell: TypeAlias = str | float | tuple[float] | tuple[int, int, int, int, int, int] | None
_Rule: TypeAlias = str | Callable[[Candidate], object]
_Labelled: TypeAlias = tuple[str, _Rule]

@type_check_only
class _Terms(TypedDict):
    seed: int
    threads: int | None
    progress: Callable[[float, int, float | None, str | None], None] | None

@type_check_only
class _Reading(TypedDict):
    format: str | None
    encoding: str | None
    columns: list[str]

@type_check_only
class _State(TypedDict):
    now: str | None
    previous: _File | None
    freeze: str | None
    progress: _File | None

@type_check_only
class _Optimize(TypedDict):
    method: str
    lots: str
    objective: list[str]
    margin: str | None
    start: str
    time_limit: float | None
    iterations: int | None
    evaluations: int | None
    routing: str
    population: int | None
    crossover: float | None
    mutation: float | None
    generation_gap: float | None
    inner_population: int | None
    inner_generations: int | None

@type_check_only
class _Compare(TypedDict):
    splits: list[str]
    routing: str
    replications: int | None
    by: str | None

@type_check_only
class _Evolve(TypedDict):
    by: str | None
    time_limit: float | None
    iterations: int | None
    max_size: int | None
    routing: str

@type_check_only
class _Promise(TypedDict):
    name: str
    item: str
    quantity: int
    time_limit: float | None
    iterations: int | None

def command_line(arguments: list[str]) -> int: ...
def variables() -> list[tuple[str, str]]: ...

@final
class Candidate:
    """An operation in a machine's queue, as a dispatch rule sees it.

    It has every variable of a formula under the same name, and says which operation it is. It is a copy, so it
    may be kept, and goes on showing the moment at which the rule was asked. Times are planned times in the
    scenario's unit, and work is run time without setups.
    """

    @property
    def product(self) -> str:
        """The name of its product or order."""
    @property
    def part(self) -> str:
        """The name of its part."""
    @property
    def sublot(self) -> int:
        """The number of its sublot, from 1."""
    @property
    def step(self) -> int:
        """Its place in the part's route, from 1."""
    @property
    def machine(self) -> str:
        """The name of the machine that it waits for."""
    @property
    def family(self) -> str | None:
        """Its step's setup family, if it has one."""
    @property
    def run_time(self) -> float:
        """Its run time on this machine."""
    @property
    def setup(self) -> float:
        """The setup that it would need if it started now."""
    @property
    def quantity(self) -> int:
        """The pieces in its sublot."""
    @property
    def work_left(self) -> float:
        """The work left in its sublot, this step included."""
    @property
    def route_work(self) -> float:
        """The work of its sublot's whole route."""
    @property
    def path_left(self) -> float:
        """`work_left`, the routes of the subassemblies above it, and the assembly."""
    @property
    def product_work_left(self) -> float:
        """The work not yet started in its product, the assembly included."""
    @property
    def product_path_left(self) -> float:
        """The longest `path_left` in its product."""
    @property
    def steps_left(self) -> int:
        """The steps that its sublot has left, this one included."""
    @property
    def next_run_time(self) -> float:
        """The work of its next step, or 0 after the last."""
    @property
    def winq(self) -> float:
        """The run time that waits at its next step's machine, or 0 after the last."""
    @property
    def queue_length(self) -> int:
        """The number of operations in this queue, itself included."""
    @property
    def queue_work(self) -> float:
        """The run time of the operations in this queue, its own included."""
    @property
    def now(self) -> float:
        """The time of the decision."""
    @property
    def arrived(self) -> float:
        """When it joined this queue."""
    @property
    def waited(self) -> float:
        """`now - arrived`."""
    @property
    def release(self) -> float:
        """When its product was released, or arrived."""
    @property
    def due(self) -> float:
        """When its product is due. Infinite without a due date."""
    @property
    def slack(self) -> float:
        """`due - now - path_left`."""
    @property
    def has_due(self) -> bool:
        """Whether its product has a due date."""
    @property
    def weight(self) -> float:
        """Its product's weight."""
    @property
    def assembly(self) -> float:
        """Its product's assembly time."""
    @property
    def kit_size(self) -> int:
        """The number of parts in the kit that its part goes into."""
    @property
    def parts_missing(self) -> int:
        """How many of those the kit still lacks, its own included."""
    @property
    def free_resources(self) -> float:
        """What is free of the scarcest resource that it needs. Infinite if it needs none."""
    @property
    def buffer_room(self) -> float:
        """The free places in the buffer that it goes into next. Infinite without a limit."""
    @property
    def load_fill(self) -> float:
        """The share of a load that it and its like in the queue could fill. 1 except on a batch machine."""
    @property
    def wait_left(self) -> float:
        """The time until a `max_wait` before it runs out. Infinite without one."""
    @property
    def draw(self) -> float:
        """A number from 0 to 1 that depends only on the seed and the operation."""
    @property
    def work_in_next_queue(self) -> float:
        """`winq`, by its name in Rust."""
    @property
    def random(self) -> float:
        """`draw`, by its name in Rust."""

@final
class Document:
    def text(self, columns: int) -> str: ...
    def file(self, suffix: str) -> bytes: ...
    def save(self, path: str, inputs: list[str]) -> None: ...
    def table_names(self) -> list[str]: ...
    def table(self, name: str) -> dict[str, list[Any]] | None: ...

@final
class Plan:
    @property
    def makespan(self) -> float: ...
    @property
    def operation_count(self) -> int: ...
    def metrics(self) -> list[tuple[str, float]]: ...
    def document(self) -> Document: ...
    def verify(self) -> Document: ...
    def check_snapshot(self, path: str, update: bool, inputs: list[str]) -> str | None: ...

@final
class Source:
    @staticmethod
    def read(path: str, reading: _Reading) -> Source: ...
    @staticmethod
    def parse(name: str, content: bytes, reading: _Reading) -> Source: ...
    @staticmethod
    def of_tables(name: str, tables: list[tuple[str, list[list[_Cell]]]], reading: _Reading) -> Source: ...
    def verify(self, result: _File, now: str | None) -> Document: ...
    def diff(self, old: _File, new: _File) -> Document: ...

@final
class Shop:
    def __new__(cls, source: Source, state: _State) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def machines(self) -> list[str]: ...
    @property
    def products(self) -> list[str]: ...
    @property
    def objective(self) -> str: ...
    @property
    def notes(self) -> list[str]: ...
    @property
    def has_previous(self) -> bool: ...
    @property
    def rules(self) -> list[tuple[str, str]]: ...
    @property
    def routings(self) -> list[tuple[str, str]]: ...
    def file(self, format: str) -> bytes: ...
    def save(self, path: str, expand: bool, inputs: list[str]) -> None: ...
    def run(self, rule: _Rule, label: str, split: str, routing: str, seed: int) -> Plan: ...
    def optimize(
        self, arguments: _Optimize, rule: _Labelled | None, terms: _Terms, keep: Callable[[Plan], object]
    ) -> Plan: ...
    @staticmethod
    def evolve(
        shops: list[Shop], arguments: _Evolve, terms: _Terms, keep: Callable[[Document], object]
    ) -> Document: ...
    def compare(self, arguments: _Compare, rules: Sequence[_Labelled], terms: _Terms) -> Document: ...
    def replay(
        self, result: _File, now: str | None, rules: Sequence[_Labelled], routing: str, replications: int, terms: _Terms
    ) -> Document: ...
    def promise(self, arguments: _Promise, terms: _Terms) -> tuple[Document, Plan]: ...
