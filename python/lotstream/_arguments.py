"""Checks arguments, so that a wrong one is an `Error` with a remedy, like any other bad input."""

import datetime
import numbers
import operator
import os
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ._errors import Error, refusal

Path: TypeAlias = str | os.PathLike[str]
Moment: TypeAlias = str | float | datetime.datetime | datetime.date
Span: TypeAlias = str | float | datetime.timedelta

MOST_32_BITS = 2**32 - 1
MOST_64_BITS = 2**64 - 1
MOST_REPLICATIONS = 1_000_000


def wrong(name: str, value: object, remedy: str) -> Error:
    return refusal(f"`{name}` cannot be {reprlib.repr(value)}", remedy)


def whole(name: str, value: Any, least: int = 0, most: int = MOST_64_BITS) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        number = least - 1
    if isinstance(value, bool) or not least <= number <= most:
        raise wrong(name, value, f"give a whole number from {least} to {most}")
    return number


def whole_or_none(name: str, value: Any, least: int = 0, most: int = MOST_64_BITS) -> int | None:
    return None if value is None else whole(name, value, least, most)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def share_or_none(name: str, value: Any) -> float | None:
    if value is not None and not (_is_number(value) and 0 <= value <= 1):
        raise wrong(name, value, "give a number from 0 to 1")
    return None if value is None else float(value)


def seconds_or_none(name: str, value: Any) -> float | None:
    seconds = value.total_seconds() if isinstance(value, datetime.timedelta) else value
    if seconds is not None and not (_is_number(seconds) and 0 < seconds < 2**40):
        raise wrong(name, value, "give a number of seconds above 0, such as 10 or 0.5")
    return None if seconds is None else float(seconds)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong(name, value, "give a text")
    if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        raise wrong(name, value, "it has bytes that were not decoded: read it in its own encoding")
    return value


def text_or_none(name: str, value: object) -> str | None:
    return None if value is None else text(name, value)


def texts(name: str, value: object) -> list[str]:
    """One text, or several."""
    if value is None:
        return []
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [text(name, value)]
    return [text(name, each) for each in value]


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def absolute_paths(*values: Any) -> tuple[str, ...]:
    """Those that are paths, in a form that outlasts a change of the working folder."""
    return tuple(os.path.abspath(os.fsdecode(value)) for value in values if is_path(value))


def path(name: str, value: Any) -> str:
    if not is_path(value):
        raise wrong(name, value, "give a path")
    return os.fsdecode(value)


def _decimal(number: Any) -> str:
    """Without an exponent, whose `e` would pass for a unit."""
    return str(number) if isinstance(number, numbers.Integral) else f"{float(number):.6f}"


def span_or_none(name: str, value: object) -> str | None:
    if isinstance(value, datetime.timedelta):
        return f"{_decimal(value.total_seconds())}s"
    if value is None or isinstance(value, str):
        return text_or_none(name, value)
    if not _is_number(value):
        raise wrong(name, value, 'give a timedelta, a text such as "8h", or a number in the scenario\'s time unit')
    return _decimal(value)


def date_text(date: datetime.date) -> str:
    """As a scenario has it: to the second, and as the clocks of its own time zone show it."""
    if isinstance(date, datetime.datetime):
        return date.replace(tzinfo=None).isoformat(" ", "seconds")
    return date.isoformat()


def moment_or_none(name: str, value: object) -> str | None:
    if isinstance(value, datetime.date):
        return date_text(value)
    if value is None or isinstance(value, str):
        return text_or_none(name, value)
    if not _is_number(value):
        raise wrong(name, value, 'give a datetime, a text such as "2027-01-05 06:00", or a number')
    return _decimal(value)


def columns(value: object) -> list[str]:
    """As `--column` takes them."""
    if value is None:
        return []
    if not isinstance(value, Mapping):
        raise wrong("columns", value, 'give a dictionary, such as {"Arbeitsplatz": "machine"}')
    return [f"{text('columns', header)}={text('columns', column)}" for header, column in value.items()]
