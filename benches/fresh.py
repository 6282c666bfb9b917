"""Seeded shops that no setting of the search was chosen on."""

import random
from collections.abc import Callable
from dataclasses import dataclass

COLOURS = ["white", "grey", "blue", "red"]
SHIFTS = """{
        "two": (shifts: [(days: [Mon, Tue, Wed, Thu, Fri], from: "06:00", to: "22:00")], holidays: ["2027-01-06"]),
        "one": (shifts: [(days: [Mon, Tue, Wed, Thu, Fri, Sat], from: "07:00", to: "19:00")]),
    }"""


def job_shop(jobs: int, machines: int, seed: int) -> str:
    """Drawn as Taillard drew his: every job visits every machine once, for 1 to 99."""
    draw = random.Random(seed)
    routes = [draw.sample(range(machines), machines) for _ in range(jobs)]
    rows = [" ".join(f"{machine} {draw.randint(1, 99)}" for machine in route) for route in routes]
    return "\n".join([f"{jobs} {machines}", *rows]) + "\n"


def flexible_job_shop(jobs: int, machines: int, seed: int) -> str:
    """Each step has one to three machines, with times from 5 to 40."""
    draw = random.Random(seed)

    def step() -> str:
        choices = draw.sample(range(1, machines + 1), draw.randint(1, 3))
        return " ".join([str(len(choices)), *(f"{machine} {draw.randint(5, 40)}" for machine in choices)])

    rows = [" ".join([str(machines), *(step() for _ in range(machines))]) for _ in range(jobs)]
    return "\n".join([f"{jobs} {machines} 2", *rows]) + "\n"


def dynamic_shop(products: int, machines: int, seed: int) -> str:
    """Each product arrives 100 times at random, run times vary, and every third machine breaks down."""
    draw = random.Random(seed)
    steps, mean_time, utilisation = 5, 25, 0.8
    every = products * steps * mean_time / machines / utilisation

    def machine(index: int) -> str:
        breakdowns = ", breakdowns: (between: Exponential(900), repair: Uniform(10, 50))" if index % 3 == 0 else ""
        return f'(name: "M{index}"{breakdowns})'

    def product(index: int) -> str:
        visited = draw.sample(range(machines), steps)
        route = ", ".join(f'(machine: "M{at}", per_unit: {draw.randrange(1, 2 * mean_time)})' for at in visited)
        arrivals = f"arrivals: (every: Exponential({every}), count: 100)"
        return f'(name: "P{index}", due: 500, {arrivals}, parts: [(name: "a", quantity: 1, route: [{route}])])'

    all_machines = ", ".join(machine(index) for index in range(machines))
    all_products = ",\n".join(product(index) for index in range(products))
    return f"Scenario(vary: Triangular(0.7, 1, 1.3), machines: [{all_machines}], products: [\n{all_products}])\n"


@dataclass(frozen=True)
class RealShop:
    """A lot-streaming shop with some features of a real one, and what to minimize in it."""

    name: str
    objective: str
    products: int
    machines: int
    calendars: bool = False
    changeovers: bool = False
    nested: bool = False

    def text(self, seed: int) -> str:
        draw = random.Random(f"{self.name} {seed}")
        machines = ",\n        ".join(self.machine(index, draw) for index in range(self.machines))
        products = ",\n        ".join(self.product(index, draw) for index in range(self.products))
        clock = f'start: "2027-01-04 06:00",\n    calendars: {SHIFTS},\n    ' if self.calendars else ""
        return f"Scenario(\n    {clock}machines: [\n        {machines}],\n    products: [\n        {products}],\n)\n"

    def machine(self, index: int, draw: random.Random) -> str:
        fields = [f'name: "M{index}"']
        if self.calendars:
            fields.append(f'calendar: "{"one" if index % 4 == 3 else "two"}"')
        if self.nested and index == 0:
            fields.append("count: 2")
        if self.changeovers:
            pairs = [(a, b) for a in COLOURS for b in COLOURS if a != b]
            table = ", ".join(f'(from: "{a}", to: "{b}", time: {draw.randint(10, 120)})' for a, b in pairs)
            fields.append(f"changeovers: [{table}]")
        return f"({', '.join(fields)})"

    def step(self, machine: int, family: str, draw: random.Random) -> str:
        fields = [f'machine: "M{machine}", setup: {draw.randint(15, 60)}, per_unit: {draw.randint(1, 9)}']
        if self.changeovers:
            fields.append(f'family: "{family}"')
        if self.nested:
            fields.append(f"per_sublot: {draw.randint(0, 10)}, transfer: {draw.randint(0, 20)}")
            if draw.random() < 0.3:
                other = (machine + draw.randrange(1, self.machines)) % self.machines
                fields.append(f'alternatives: [(machine: "M{other}", setup: 40, per_unit: {draw.randint(3, 12)})]')
        return f"({', '.join(fields)})"

    def product(self, index: int, draw: random.Random) -> str:
        def part(number: int, extra: str = "") -> str:
            visited = draw.sample(range(self.machines), draw.randint(3, min(7, self.machines)))
            route = ", ".join(self.step(machine, COLOURS[(index + number) % 4], draw) for machine in visited)
            return f'(name: "part{number}", quantity: {draw.randint(20, 80)}, max_sublots: 4, {extra}route: [{route}])'

        parts = [part(number) for number in range(3)]
        if self.nested:
            parts = [part(3, f"kitting: PerSublot, parts: [{parts[0]}, {parts[1]}], "), parts[2]]
        # About when the shop could be done, if its machines were never idle.
        horizon = self.products * (4 if self.nested else 3) * 5 * 290 / self.machines * (2.2 if self.calendars else 1)
        due = f"due: {round(horizon * draw.uniform(0.3, 1.1))}, weight: {draw.randint(1, 3)}"
        return f'(name: "P{index}", assembly: {draw.randint(30, 120)}, {due}, parts: [{", ".join(parts)}])'


REAL_SHOPS = [
    RealShop("calendars-small", "makespan", 4, 8, calendars=True),
    RealShop("calendars-large", "makespan", 12, 15, calendars=True),
    RealShop("changeovers", "makespan", 8, 10, changeovers=True),
    RealShop("tardiness-small", "tardiness", 5, 6),
    RealShop("tardiness-large", "tardiness", 15, 12, changeovers=True),
    RealShop("late", "late", 12, 10),
    RealShop("flow-time", "flow-time", 8, 10),
    RealShop("everything-makespan", "makespan", 6, 12, calendars=True, changeovers=True, nested=True),
    RealShop("everything-tardiness", "tardiness", 8, 12, calendars=True, changeovers=True, nested=True),
]

CLASSIC: dict[str, Callable[[int], str]] = {
    "jsp-20x20.txt": lambda seed: job_shop(20, 20, seed),
    "jsp-30x15.txt": lambda seed: job_shop(30, 15, seed),
    "jsp-40x20.txt": lambda seed: job_shop(40, 20, seed),
    "fjsp-15x10.fjs": lambda seed: flexible_job_shop(15, 10, seed),
    "fjsp-25x15.fjs": lambda seed: flexible_job_shop(25, 15, seed),
}
