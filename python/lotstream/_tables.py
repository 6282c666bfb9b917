"""Frames of pandas and polars, and plain Python tables, as rows of cells. Neither library is imported for it."""

import csv
import datetime
import decimal
import io
import math
import numbers
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _arguments as check
from ._errors import note, refusal

if TYPE_CHECKING:
    from ._native import _Cell

Table: TypeAlias = Any
"""A frame of pandas or polars, a list of dictionaries, or a dictionary of columns or of single values."""

# A float holds no longer whole number exactly, and such a number is a name anyway.
_MOST_EXACT = 2**53
_REMEDY = "give a frame of pandas or polars, a list of dictionaries, or a dictionary of columns"


def _is_column(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _of_pandas(frame: Any) -> list[Sequence[Any]]:
    # An index with a name holds data, such as the order numbers.
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if levels:
        frame = frame.reset_index(level=levels)
    values = frame.astype(object).where(frame.notna(), None)
    return [list(frame.columns), *values.itertuples(index=False, name=None)]


def _of_columns(name: str, table: Mapping[Any, Any]) -> list[Sequence[Any]]:
    columns = [list(values) if _is_column(values) else [values] for values in table.values()]
    if len({len(column) for column in columns}) > 1:
        lengths = ", ".join(f"`{header}` has {len(column)}" for header, column in zip(table, columns, strict=True))
        raise refusal(f"the columns differ in length: {lengths}", "fill the shorter ones with None", place=name)
    return [list(table), *zip(*columns, strict=True)]


def _raw_rows(name: str, table: Table) -> list[Sequence[Any]]:
    """The headers, and then the values."""
    if hasattr(table, "itertuples"):
        return _of_pandas(table)
    if hasattr(table, "iter_rows"):
        return [table.columns, *table.iter_rows()]
    if hasattr(table, "collect_schema"):
        return _raw_rows(name, table.collect())
    if isinstance(table, Mapping):
        return _of_columns(name, table)
    records: list[Any] = list(table) if _is_column(table) else [None]
    if not all(isinstance(record, Mapping) for record in records):
        raise check.wrong(name, table, _REMEDY)
    headers = list(dict.fromkeys(header for record in records for header in record))
    return [headers, *([record.get(header) for header in headers] for record in records)]


def plain(value: Any) -> Any:
    """A single value of NumPy or pandas as one of Python, and a missing one as `None`."""
    kind = type(value).__name__
    if kind in ("NAType", "NaTType"):
        return None
    if kind in ("datetime64", "timedelta64"):
        # In nanoseconds they would turn into plain numbers.
        value = value.astype(f"{kind}[us]") if "ns" in str(value.dtype) else value
    if kind == "float32":
        # The number that it shows, without the digits that widening it adds.
        value = float(str(value))
    if type(value).__module__ == "numpy" and not _is_column(value):
        value = value.item()
    if isinstance(value, decimal.Decimal):
        value = float(value)
    return None if isinstance(value, float) and math.isnan(value) else value


def _cell(value: Any) -> "_Cell":
    """Raises `TypeError` for what no cell can hold."""
    if value is None:
        return None
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, numbers.Integral) and abs(int(value)) > _MOST_EXACT:
        return str(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, datetime.datetime):
        return (value.year, value.month, value.day, value.hour, value.minute, value.second)
    if isinstance(value, datetime.date):
        return (value.year, value.month, value.day, 0, 0, 0)
    if isinstance(value, datetime.time):
        return (value.hour * 3600.0 + value.minute * 60 + value.second,)
    if isinstance(value, datetime.timedelta):
        return (value.total_seconds(),)
    raise TypeError


def _address(sheet: str, row: int, column: int) -> str:
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{sheet}!{letters}{row}"


def cells(name: str, table: Table) -> "list[list[_Cell]]":
    """As a sheet would have it, with the headers in row 1."""
    rows: list[list[_Cell]] = []
    has_time_zones = False
    for number, values in enumerate(_raw_rows(name, table), 1):
        row: list[_Cell] = []
        for value in map(plain, values):
            has_time_zones = has_time_zones or getattr(value, "tzinfo", None) is not None
            try:
                row.append(_cell(value))
            except TypeError:
                cause = f"a cell cannot hold {reprlib.repr(value)}"
                remedy = "give it a text, a number, a date or a duration, or drop the column"
                raise refusal(cause, remedy, place=_address(name, number, len(row) + 1)) from None
        rows.append(row)
    if has_time_zones:
        note(f"{name}: time zones are not modelled, so each date counts as the clocks of its own zone show it")
    return rows


def _field(cell: "_Cell") -> str:
    if isinstance(cell, float):
        return f"{cell:.6f}".rstrip("0").rstrip(".")
    if cell is None or isinstance(cell, str):
        return cell or ""
    if len(cell) == 1:
        return f"{cell[0]} s"
    return check.date_text(datetime.datetime(*cell))


def as_csv(name: str, table: Table) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_field, row) for row in cells(name, table))
    return text.getvalue().encode("utf-8-sig", "replace")
