"""A dictionary as the JSON that the library reads, and the library's complaints as places in that dictionary."""

import datetime
import json
import numbers
import re
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

from . import _arguments as check
from ._errors import Error, Problem, refusal
from ._tables import plain

# Far more than any scenario needs. Only a dictionary that contains itself is deeper.
_DEEPEST = 200


class Dump:
    """JSON with one value to a line, so that the number of a line tells its path."""

    def __init__(self, name: str, data: Mapping[str, Any]) -> None:
        self.name = name
        self._lines: list[str] = []
        self._paths: list[str] = []
        self._add("", "", data, 0)

    def content(self) -> bytes:
        return "\n".join(self._lines).encode("utf-8", "replace")

    def relocated(self, error: Error) -> Error:
        """The same error, with paths in place of lines and columns."""
        problems = [self._relocate(problem) for problem in error.problems]
        if problems == error.problems:
            return error
        texts = [str(refusal(each.cause, each.remedy, each.file, each.place)) for each in problems]
        return Error("\n\n".join(texts), error.kind, problems)

    def _relocate(self, problem: Problem) -> Problem:
        line = re.fullmatch(r"(\d+):\d+", problem.place)
        if line is None or problem.file != self.name or int(line[1]) > len(self._paths):
            return problem
        return problem._replace(place=self._paths[int(line[1]) - 1])

    def _line(self, path: str, text: str) -> None:
        self._lines.append(text)
        self._paths.append(path)

    def _add(self, path: str, lead: str, value: Any, depth: int) -> None:
        value = plain(value)
        if depth > _DEEPEST:
            raise refusal(
                "this is nested without end", "let no list or dictionary contain itself", self.name, path[:60]
            )
        if isinstance(value, Mapping):
            brackets = "{}"
            members = [
                (f"{path}.{key}".lstrip("."), f"{json.dumps(str(key), ensure_ascii=False)}: ", member)
                for key, member in value.items()
            ]
        elif isinstance(value, Iterable) and not isinstance(value, str | bytes):
            brackets = "[]"
            members = [(f"{path}[{index}]", "", member) for index, member in enumerate(value)]
        else:
            self._line(path, lead + self._single(path, value))
            return
        self._line(path, lead + brackets[0])
        for index, (member_path, member_lead, member) in enumerate(members):
            self._lines[-1] += "," if index else ""
            self._add(member_path, member_lead, member, depth + 1)
        self._line(path, brackets[1])

    def _single(self, path: str, value: Any) -> str:
        if isinstance(value, datetime.date):
            value = check.date_text(value)
        elif isinstance(value, datetime.time):
            value = value.isoformat("seconds")
        if value is None or isinstance(value, str | bool):
            return json.dumps(value, ensure_ascii=False)
        if isinstance(value, numbers.Integral):
            return str(value)
        if isinstance(value, numbers.Real) and abs(float(value)) != float("inf"):
            # pandas turns whole numbers into floats wherever one is missing.
            return repr(float(value)).removesuffix(".0")
        remedy = "give a text, a date, or a number, which for a time is in the scenario's unit"
        raise refusal(f"a scenario cannot hold {reprlib.repr(value)}", remedy, self.name, path)
