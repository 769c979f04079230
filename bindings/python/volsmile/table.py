"""Tables: the results that have many rows."""

from __future__ import annotations

import ctypes
import html
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _columns, _convert
from ._handle import Handle
from ._library import encode, enum_name, enum_value, lib, text
from ._optional import require
from .errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

_ROWS_SHOWN = 60


class Table(Handle):
    """Named columns of equal length. Immutable.

    `table["strike"]` is a column as a NumPy array, `table[["strike", "bid"]]` a narrower table, and
    `to_frame()` a data frame. Build one from a mapping of columns, or a pandas or Polars frame.
    """

    _c_type = "vs_table"

    def __init__(self, columns: Mapping[str, ArrayLike] | pd.DataFrame | pl.DataFrame) -> None:
        self._fill(_columns.columns_of(columns))

    def _fill(self, columns: list[_columns.Column]) -> None:
        rows = len(columns[0].values) if columns else 0
        self._open(lib.vs_table_create, rows)
        for name, column_type, values in columns:
            if len(values) != rows:
                raise InputError(f"column {name!r} has {len(values)} rows, and the first {rows}")
            if column_type == "text":
                lib.vs_table_add_texts(self, encode(name), _c_strings(values.tolist()))
            else:
                code = enum_value("vs_column_type", column_type)
                lib.vs_table_add_numbers(self, encode(name), code, _convert.vector(values, name))

    @classmethod
    def _from_columns(cls, columns: list[_columns.Column]) -> Table:
        table = cls.__new__(cls)
        table._fill(columns)
        return table

    @classmethod
    def concat(cls, tables: Iterable[Table]) -> Table:
        """The rows of several tables that have the same columns."""
        joined = cls({})
        for table in tables:
            lib.vs_table_append(joined, table if isinstance(table, Table) else cls(table))
        return joined

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return [lib.vs_table_column_name(self, i) for i in range(lib.vs_table_column_count(self))]

    def __len__(self) -> int:
        return int(lib.vs_table_row_count(self))

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: list[str]) -> Table: ...
    def __getitem__(self, key: str | list[str]) -> NDArray[Any] | Table:
        """A copy of a column. Integers or booleans with a missing cell come as floats with NaN."""
        if isinstance(key, list):
            for name in key:
                self._find(name)
            return Table._create(lib.vs_table_select, self, len(key), _c_strings(key))
        return _columns.to_numpy(self._column(self._find(key)))

    def with_columns(self, **columns: object) -> Table:
        """A table with these columns in front, each a value for every row or one value for all."""
        filled = {
            name: values if np.ndim(np.asarray(values, object)) else [values] * len(self)
            for name, values in columns.items()
        }
        return Table._from_columns(_columns.columns_of(filled) + self._all_columns())

    def _find(self, name: str) -> int:
        index = ctypes.c_size_t()
        try:
            lib.vs_table_find_column(self, encode(name), index)
        except (InputError, TypeError):
            raise KeyError(f"no column {name!r}; there are {', '.join(self.columns)}") from None
        return index.value

    def _column(self, index: int) -> _columns.Column:
        rows = len(self)
        column_type = enum_name("vs_column_type", lib.vs_table_column_type(self, index))
        if column_type == "text":
            values = np.array([lib.vs_table_text(self, index, row) for row in range(rows)], object)
        elif rows:
            values = np.ctypeslib.as_array(lib.vs_table_numbers(self, index), (rows,)).copy()
        else:
            values = np.empty(0)
        return _columns.Column(lib.vs_table_column_name(self, index), column_type, values)

    def _all_columns(self) -> list[_columns.Column]:
        return [self._column(i) for i in range(lib.vs_table_column_count(self))]

    def _take(self, rows: NDArray[Any]) -> Table:
        """The rows at these indexes, or where this mask is true."""
        return Table._from_columns(
            [column._replace(values=column.values[rows]) for column in self._all_columns()]
        )

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Every column by name. Instants are datetime64 in UTC, and missing text is ""."""
        return {column.name: _columns.to_numpy(column) for column in self._all_columns()}

    def to_records(self) -> list[dict[str, Any]]:
        """A dictionary of plain Python values for each row, with None for a missing cell."""
        cells = [_columns.to_python(column) for column in self._all_columns()]
        names = self.columns
        return [dict(zip(names, row, strict=True)) for row in zip(*cells, strict=True)]

    @overload
    def to_frame(self, library: Literal["pandas"] = "pandas") -> pd.DataFrame: ...
    @overload
    def to_frame(self, library: Literal["polars"]) -> pl.DataFrame: ...
    def to_frame(self, library: str = "pandas") -> pd.DataFrame | pl.DataFrame:
        """The table as a pandas or Polars data frame."""
        if library not in ("pandas", "polars"):
            raise InputError(f"library must be 'pandas' or 'polars', not {library!r}")
        module = require(library, "to_frame()")
        convert = _columns.to_pandas if library == "pandas" else _columns.to_polars
        frame: pd.DataFrame | pl.DataFrame = module.DataFrame(
            {column.name: convert(column, module) for column in self._all_columns()}
        )
        return frame

    def to_csv(self) -> str:
        """CSV with every digit. Text cannot act as a spreadsheet formula."""
        return self._format("csv")

    def to_json(self) -> str:
        """A JSON array with an object for each row."""
        return self._format("json")

    def to_text(self) -> str:
        """Every row, aligned and rounded."""
        return self._format("text")

    def _format(self, style: str) -> str:
        return text(lib.vs_table_format, self, enum_value("vs_table_style", style))

    def __repr__(self) -> str:
        if len(self) <= _ROWS_SHOWN:
            return self.to_text().rstrip() or "Table({})"
        lines = self._take(np.r_[0:5, -5:0]).to_text().splitlines()
        return "\n".join([*lines[:-5], "...", *lines[-5:], f"[{len(self)} rows]"])

    def _repr_html_(self) -> str:
        """Keeps a notebook from wrapping wide rows."""
        return f'<pre style="white-space: pre; overflow-x: auto">{html.escape(repr(self))}</pre>'

    def __reduce__(self) -> tuple[Any, ...]:
        return Table._from_columns, (self._all_columns(),)


def _c_strings(texts: list[str]) -> ctypes.Array[ctypes.c_char_p]:
    return (ctypes.c_char_p * len(texts))(*map(encode, texts))
