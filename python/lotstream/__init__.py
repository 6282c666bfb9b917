"""Lot streaming and scheduling for assembly job shops.

    import lotstream

    shop = lotstream.load("plant.xlsx")
    plan = shop.optimize(objective="tardiness", time_limit=5)
    plan.to_pandas()                      # one row for each operation
    plan.save("plan.html")
    shop.run(rule=lambda c: c.run_time)   # a name, a formula, or a function
    shop.compare(replications=20).to_pandas()

Start at `load`, `from_tables` or `from_dict`, which give a `Shop`. Its methods are the commands of `lotstream`,
with the same names, defaults and results.
"""

from ._errors import Error, PlanWarning, Problem
from ._load import from_dict, from_tables, load, parse
from ._native import Candidate, __version__
from ._plan import Plan, Promise
from ._progress import Progress
from ._results import Changes, Comparison, Discovery, Gain, Result, Verdict, Violation
from ._rules import Rule, variables
from ._shop import Shop

__all__ = [
    "Candidate",
    "Changes",
    "Comparison",
    "Discovery",
    "Error",
    "Gain",
    "Plan",
    "PlanWarning",
    "Problem",
    "Progress",
    "Promise",
    "Result",
    "Rule",
    "Shop",
    "Verdict",
    "Violation",
    "__version__",
    "from_dict",
    "from_tables",
    "load",
    "parse",
    "variables",
]
