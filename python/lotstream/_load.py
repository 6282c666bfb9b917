"""The ways to a `Shop`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _arguments as check
from . import _native, _tables
from ._dicts import Dump
from ._errors import Error, refusal
from ._plan import SavedPlan
from ._shop import Shop
from ._tables import Table

if TYPE_CHECKING:
    from ._native import _Reading


def _reading(format: str | None, encoding: str | None, columns: Mapping[str, str] | None) -> "_Reading":
    return {
        "format": check.text_or_none("format", format),
        "encoding": check.text_or_none("encoding", encoding),
        "columns": check.columns(columns),
    }


def load(
    path: check.Path,
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    now: check.Moment | None = None,
    previous: SavedPlan | None = None,
    freeze: check.Span | None = None,
    progress: check.Path | Table | None = None,
) -> Shop:
    """Reads a scenario, a spreadsheet, a folder of CSV files or a benchmark file.

    Args:
        format: Such as `"csv"` or `"jsp"`. By default it is told from the content.
        encoding: Such as `"gbk"`. By default it is told from the content.
        columns: What headers mean, as in `{"Arbeitsplatz": "machine", "Gewicht": "ignore"}`.
        now, previous, freeze, progress: As for `Shop.carry_on`. Give them here if the file's own progress or
            pins make no sense without them.

    Raises:
        Error: With every problem in the file.
    """
    source = _native.Source.read(check.path("path", path), _reading(format, encoding, columns))
    return Shop(source, check.absolute_paths(path), now, previous, freeze, progress)


def parse(
    content: str | bytes,
    *,
    name: str = "shop",
    format: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Shop:
    """As `load`, for what a file would hold, such as an upload. `name` stands for the file."""
    if isinstance(content, str):
        content = check.text("content", content).encode()
        encoding = "utf-8"
    if not isinstance(content, bytes):
        raise check.wrong("content", content, "give a text or bytes")
    return Shop(_native.Source.parse(check.text("name", name), content, _reading(format, encoding, columns)))


def from_dict(scenario: Mapping[str, Any]) -> Shop:
    """Makes a shop from the fields of a JSON scenario, as `Shop.to_dict` gives them.

    Dates may be `datetime`s, and numbers those of NumPy.

        from_dict({
            "machines": [{"name": "lathe"}],
            "products": [{"name": "pump", "parts": [
                {"name": "shaft", "quantity": 4, "route": [{"machine": "lathe", "setup": 3, "per_unit": 2}]},
            ]}],
        })

    Raises:
        Error: With a path such as `products[0].parts[0].quantity` as the place of each problem.
    """
    if not isinstance(scenario, Mapping):
        raise check.wrong("scenario", scenario, "give a dictionary with `machines` and `products` or `orders`")
    dump = Dump("scenario", scenario)
    try:
        return Shop(_native.Source.parse(dump.name, dump.content(), _reading("json", "utf-8", None)))
    except Error as error:
        raise dump.relocated(error) from None


def from_tables(*, name: str = "shop", columns: Mapping[str, str] | None = None, **tables: Table) -> Shop:
    """Makes a shop from tables, each of which is read as the sheet of a workbook that has its keyword as its name.

    They are `orders`, `routing`, `bom`, `items`, `stock`, `machines`, `calendars`, `settings` and so on. A table is a
    frame of pandas or polars, a list of dictionaries, or a dictionary of columns. For one with a single row,
    as in `settings={"start": "2027-03-01 06:00"}`, a dictionary of values will do.

    Args:
        name: What to call the shop unless `settings` has a name.
        columns: As for `load`.

    Raises:
        Error: With a cell such as `routing!C7` as the place of each problem. Row 1 has the headers, so the first
            row of a frame is row 2.
    """
    sheets = [(sheet, _tables.cells(sheet, table)) for sheet, table in tables.items() if table is not None]
    if not sheets:
        raise refusal("there is no table", "give at least a routing, as in from_tables(orders=…, routing=…)")
    return Shop(_native.Source.of_tables(check.text("name", name), sheets, _reading(None, None, columns)))
