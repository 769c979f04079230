"""Columns between the library's tables and NumPy, pandas and Polars."""

import datetime as dt
import decimal
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._convert import is_missing, iso_date, numeric, to_datetime, to_instant
from .errors import InputError

_DATES = (dt.date, np.datetime64)


class Column(NamedTuple):
    """A column as the library stores it: str objects for "text", and doubles for other types."""

    name: str
    type: str
    values: NDArray[Any]


def is_frame(source: object) -> bool:
    """Whether this is a pandas or Polars frame. Neither library is imported to find out."""
    return any(
        each.__name__ in ("DataFrame", "LazyFrame")
        and each.__module__.partition(".")[0] in ("pandas", "polars")
        for each in type(source).__mro__
    )


def columns_of(source: Any, local_times: bool = False) -> list[Column]:
    """The columns of a mapping, records or a frame. Named levels of a pandas index count too.

    A time without a zone is UTC. With `local_times` it stays text, for the reader to place.
    """
    if is_frame(source) and hasattr(source, "lazy") and not hasattr(source, "iloc"):
        pairs = [(series.name, series) for series in source.lazy().collect().get_columns()]
    elif is_records(source):
        names = dict.fromkeys(name for row in source for name in row)
        pairs = [(name, [row.get(name) for row in source]) for name in names]
    elif hasattr(source, "items"):
        pairs = list(source.items())
    else:
        raise TypeError(
            f"expected a data frame or a mapping of columns, not {type(source).__name__}"
        )
    if is_frame(source) and hasattr(source, "iloc"):
        levels = enumerate(source.index.names)
        pairs += [
            (name, source.index.get_level_values(level))
            for level, name in levels
            if name is not None and name not in list(source.columns)
        ]
    return [_column(_name(name), values, local_times) for name, values in pairs]


def _name(name: object) -> str:
    """The levels of a heading such as ("call", "bid") are joined."""
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def _without_zone_if_dates(values: Any) -> Any:
    """Midnights in a zone are days. As instants they would cut the last day off each expiry."""
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "tz", None) is not None:
        local = getattr(values, "dt", values).tz_localize(None)
    elif getattr(dtype, "time_zone", None) is not None:
        local = values.dt.replace_time_zone(None)
    else:
        return values
    times = np.asarray(local)
    return times if (np.isnat(times) | (times == times.astype("datetime64[D]"))).all() else values


def is_records(source: object) -> bool:
    """Whether this is a list with a mapping for each row, as JSON services give."""
    if not (isinstance(source, list) and source and all(isinstance(x, Mapping) for x in source)):
        return False
    return any(isinstance(cell, (str, int, float)) for cell in source[0].values())


def _column(name: str, values: Any, local_times: bool) -> Column:
    if local_times:
        values = _without_zone_if_dates(values)
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "tz", None) is not None:
        values, local_times = values.to_numpy(dtype="datetime64[us]"), False
    elif getattr(dtype, "time_zone", None) is not None:
        local_times = False
    array = np.asarray(values, object if isinstance(values, (list, tuple)) else None)
    if array.ndim != 1:
        raise InputError(f"column {name!r} must have one dimension, not the shape {array.shape}")
    if array.dtype.kind == "M" and local_times:
        distinct, where = np.unique(array, return_inverse=True)
        texts = ["" if np.isnat(each) else iso_date(each) for each in distinct]
        return Column(name, "text", np.array(texts, object)[where])
    if array.dtype.kind == "M":
        microseconds = array.astype("datetime64[us]") - np.datetime64(0, "us")
        return Column(name, "instant", microseconds / np.timedelta64(1, "s"))
    if array.dtype.kind == "m":
        return Column(name, "number", array.astype("timedelta64[us]") / np.timedelta64(1, "D"))
    if array.dtype.kind in "fiub":
        column_type = {"f": "number", "b": "boolean"}.get(array.dtype.kind, "integer")
        return Column(name, column_type, numeric(values, name).astype(np.float64))
    return _object_column(name, array.astype(object), local_times)


def _object_column(name: str, cells: NDArray[Any], local_times: bool) -> Column:
    if set(map(type, cells)) == {str}:
        return Column(name, "text", cells)
    present = {type(cell) for cell in cells if not is_missing(cell)}
    if present and not local_times and all(issubclass(each, _DATES) for each in present):
        return Column(name, "instant", np.array([to_instant(cell) for cell in cells]))
    for column_type, types in (
        ("number", ()),
        ("boolean", (bool, np.bool_)),
        ("integer", (int, np.integer)),
        ("number", (int, float, np.number, decimal.Decimal)),
    ):
        if all(issubclass(each, types) for each in present):
            return Column(name, column_type, numeric(cells, name))
    return Column(name, "text", np.array([_cell_text(cell) for cell in cells], object))


def _cell_text(cell: object) -> str:
    if isinstance(cell, bytes):
        return cell.decode("utf-8", "replace")
    if is_missing(cell):
        return ""
    return iso_date(cell) if isinstance(cell, _DATES) else str(cell)


def to_numpy(column: Column) -> NDArray[Any]:
    """The column in its natural dtype, or as floats where that has no missing value."""
    if column.type in ("text", "number"):
        return column.values
    if column.type == "instant":
        return np.asarray(np.round(column.values * 1e6)).astype("datetime64[us]")
    if np.isnan(column.values).any():
        return column.values
    return column.values.astype(bool if column.type == "boolean" else np.int64)


def to_python(column: Column) -> list[Any]:
    """The cells as plain values, with None for a missing one."""
    if column.type == "text":
        return [cell or None for cell in column.values]
    converters: dict[str, Any] = {"integer": int, "boolean": bool, "instant": to_datetime}
    convert = converters.get(column.type, float)
    return [None if is_missing(cell) else convert(cell) for cell in column.values.tolist()]


def to_pandas(column: Column, pandas: Any) -> Any:
    """The column for a pandas frame. Integers and booleans are nullable only where they must be."""
    if column.type == "text":
        return pandas.Series(to_python(column), dtype=None if len(column.values) else object)
    values = to_numpy(column)
    if column.type == "instant":
        return pandas.Series(values).dt.tz_localize("UTC")
    if column.type != "number" and values.dtype == np.float64:
        return pandas.array(to_python(column), "boolean" if column.type == "boolean" else "Int64")
    return values


def to_polars(column: Column, polars: Any) -> Any:
    """The column for a Polars frame, with null for a missing cell."""
    if column.type == "number":
        return polars.Series(column.values, nan_to_null=True)
    dtypes = {
        "text": polars.String,
        "integer": polars.Int64,
        "boolean": polars.Boolean,
        "instant": polars.Datetime("us", "UTC"),
    }
    return polars.Series(to_python(column), dtype=dtypes[column.type])
