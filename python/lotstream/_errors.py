"""The one exception, the one warning, and the way in which the library's remarks reach the user."""

import logging
import os
import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any, NamedTuple


class Problem(NamedTuple):
    """One thing that is wrong. A field that does not apply is empty."""

    file: str
    """The file, or the name of the tables or the dictionary."""
    place: str
    """A cell such as `Routing!C7`, a `line:column`, or a path such as `products[0].due`."""
    cause: str
    """What is wrong."""
    remedy: str
    """How to mend it."""


class Error(ValueError):
    """Anything that lotstream refuses or cannot do. Its text is that of the command.

    Attributes:
        kind: `"input"` for bad input, `"infeasible"` for a deadlock, `"stopped"` if a progress callback ended
            work that had no result yet, and `"defect"` for a bug in lotstream.
        problems: Everything that was found wrong, and at least one thing.
        file, place, cause, remedy: Those of the first problem.
    """

    __module__ = "lotstream"

    def __init__(self, text: str, kind: str = "input", problems: Iterable[Problem] = ()) -> None:
        super().__init__(text)
        self.kind = kind
        self.problems = list(problems) or [Problem("", "", text, "")]
        self.file, self.place, self.cause, self.remedy = self.problems[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return Error, (str(self), self.kind, self.problems)


class PlanWarning(UserWarning):
    """A result that may not be what was wanted, such as a plan that breaks a limit."""

    __module__ = "lotstream"


# The library's messages name the flags of the command. Those that are not here are keywords of the same name.
_IN_PYTHON = {
    "--column": 'columns={"HEADER": "COLUMN"}',
    "--from": "format=…",
    "--now": "carry_on(now=…)",
    "--previous": "carry_on(previous=…)",
    "--progress": "carry_on(progress=…)",
    "`lotstream rules`": "Shop.rules with lotstream.variables()",
}
_KEYWORDS = (
    "by|crossover|encoding|evaluations|generation-gap|generations|inner-generations|inner-population|item"
    "|iterations|lots|margin|max-size|method|mutation|name|objective|population|replications|rule|threads|time-limit"
)


def _with_python_names(text: str) -> str:
    flags = dict.fromkeys(re.findall(rf"(?:{'|'.join(_IN_PYTHON)}|--(?:{_KEYWORDS}))(?![\w-])", text))
    hints = [f"{flag} is {_IN_PYTHON.get(flag) or flag[2:].replace('-', '_') + '=…'}" for flag in flags]
    return f"{text}\n   in Python, {', and '.join(hints)}" if hints else text


def from_library(text: str, kind: str, problems: list[tuple[str, str, str, str]]) -> Error:
    return Error(_with_python_names(text), kind, [Problem(*problem) for problem in problems])


def refusal(cause: str, remedy: str, file: str = "", place: str = "") -> Error:
    """Bad input that is found before the library sees it."""
    where = ":".join(part for part in (file, place) if part)
    text = f"{where}{': ' if where else ''}{cause}\n   help: {remedy}"
    return Error(text, "input", [Problem(file, place, cause, remedy)])


def note(text: str) -> None:
    # Python shows nothing below this level unless it is asked to, and what was assumed must be seen.
    logging.getLogger("lotstream").warning("note: %s", _with_python_names(text))


def warn(text: str) -> None:
    """Blames the first line outside this package."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(_with_python_names(text), PlanWarning, stacklevel=level)
