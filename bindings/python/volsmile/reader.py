"""Reading chains from files and data frames, as people download them."""

from __future__ import annotations

import errno
import itertools
import os
import threading
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _columns, _convert, _describe
from ._convert import Date
from ._handle import Handle
from ._library import encode, enum_value, lib
from ._typing import Unpack
from .chain import Chain
from .errors import InputError, MissingFileError, warn_of_notes
from .pricer import Exercise
from .table import Table

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

    Frame: TypeAlias = pd.DataFrame | pl.DataFrame | pl.LazyFrame | Table | Mapping[str, ArrayLike]
    Source: TypeAlias = str | os.PathLike[str] | bytes | IO[str] | IO[bytes] | Frame


class ReadOptions(TypedDict, total=False):
    """Keywords that supply what a file lacks, or settle what it leaves ambiguous.

    expiry, underlying, kind: supplied if the file lacks them, and selected if it has them.
    exercise: overrides the file and what is known of the underlying.
    columns: meanings with each one's column, by name or by position from 1, such as
        {"strike": "K", "call_bid": 2}; or the meanings of the columns in order.
    time, forward: years to expiry and the forward, for a file of one expiry.
    futures: whether each expiry is on a future of its own.
    quotes: what the quotes are; "coin" is a premium in units of the underlying.
    snapshot: in a file with several sets of quotes, the one to read: "1545" or "eod".
    strike_scale: what the file's strikes are divided by.
    market: whose clock and calendar apply, such as "us", "europe", "india" or "crypto".
    """

    dividend_yield: float | None
    expiry: Date | None
    underlying: str | None
    exercise: Exercise | None
    columns: Mapping[str, str | int | None] | Sequence[str | None] | None
    time: float | None
    forward: float | None
    kind: Literal["call", "put"] | None
    futures: bool | None
    quotes: Literal["prices", "vols", "coin"] | None
    snapshot: str | None
    vol_unit: Literal["percent", "decimal"] | None
    rate_unit: Literal["percent", "decimal"] | None
    strike_scale: float | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    decimal: Literal[".", ","] | None
    delimiter: str | None
    encoding: str | None
    market: str | None


class _OptionsHandle(Handle):
    _c_type = "vs_read_options"

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._open(lib.vs_read_options_create)
        typed: dict[str, tuple[Any, Any]] = {
            "spot": (lib.vs_read_options_set_spot, float),
            "rate": (lib.vs_read_options_set_rate, float),
            "dividend_yield": (lib.vs_read_options_set_dividend_yield, float),
            "date": (lib.vs_read_options_set_date, lambda day: encode(_convert.iso_date(day))),
            "expiry": (lib.vs_read_options_set_expiry, lambda day: encode(_convert.iso_date(day))),
            "underlying": (lib.vs_read_options_set_underlying, encode),
            "exercise": (lib.vs_read_options_set_exercise, lambda x: enum_value("vs_exercise", x)),
        }
        for name, value in options.items():
            if name not in typed and name not in ReadOptions.__annotations__:
                known = ", ".join(typed | ReadOptions.__annotations__)
                raise TypeError(f"unexpected keyword argument {name!r}; a reader takes {known}")
            if value is None:
                continue
            if name in typed:
                setter, convert = typed[name]
                setter(self, convert(value))
            else:
                lib.vs_read_options_set(self, encode(name), encode(_option_text(value)))


def _option_text(value: object) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return ",".join(f"{meaning}={_option_text(each)}" for meaning, each in value.items())
    if isinstance(value, (list, tuple)):
        return ",".join(map(_option_text, value))
    return "" if value is None else str(value)


class Reader(Handle):
    """An iterator over the chains in some sources, from `read_chains`. Threads may share it."""

    _c_type = "vs_reader"
    _lock: threading.RLock

    @classmethod
    def _of(cls, sources: Any, options: Mapping[str, Any]) -> Reader:
        reader = cls._create(lib.vs_reader_create, _OptionsHandle(options))
        reader._lock = threading.RLock()
        for source in [sources] if _is_one_source(sources) else sources:
            reader._add(source)
        return reader

    def _add(self, source: Any) -> None:
        if isinstance(source, (str, os.PathLike)):
            lib.vs_reader_add_file(self, encode(_existing_path(source)))
        elif isinstance(source, Table):
            lib.vs_reader_add_table(self, source)
        elif _is_table(source):
            columns = _columns.columns_of(source, local_times=True)
            lib.vs_reader_add_table(self, Table._from_columns(_with_distinct_names(columns)))
        elif isinstance(source, (bytes, bytearray, memoryview)):
            self._add_bytes(None, source)
        elif hasattr(source, "read"):
            name, content = getattr(source, "name", None), source.read()
            if isinstance(content, str):
                content = content.encode("utf-8", "surrogateescape")
            self._add_bytes(encode(name) if isinstance(name, str) else None, content)
        else:
            raise TypeError(f"expected a path, a file or a data frame, not {type(source).__name__}")

    def _add_bytes(self, name: bytes | None, content: bytes | bytearray | memoryview) -> None:
        buffer = _convert.byte_vector(content)
        lib.vs_reader_add_bytes(self, name, len(buffer), buffer)

    def _next(self) -> Chain | None:
        with self._lock:
            chain = Chain._create(lib.vs_reader_next, self)
        return chain if chain._as_parameter_ else None

    def __iter__(self) -> Reader:
        return self

    def __next__(self) -> Chain:
        chain = self._next()
        if chain is None:
            raise StopIteration
        warn_of_notes(chain.notes)
        return chain

    @property
    def rows_read(self) -> int:
        """Rows so far, without titles and headers. It equals the rows used plus those dropped."""
        with self._lock:
            return int(lib.vs_reader_rows_read(self))

    @property
    def rows_used(self) -> int:
        """The rows so far that gave a quote."""
        with self._lock:
            return int(lib.vs_reader_rows_used(self))

    def dropped_rows(self) -> Table:
        """The rows so far that gave no quote: source, line, reason."""
        with self._lock:
            return Table._create(lib.vs_reader_dropped_rows, self)

    def __repr__(self) -> str:
        return f"<Reader {self.rows_read:,} rows read, {self.rows_used:,} used>"


def _is_table(source: object) -> bool:
    return isinstance(source, Mapping) or _columns.is_frame(source) or _columns.is_records(source)


def _is_one_source(source: object) -> bool:
    if isinstance(source, (str, bytes, bytearray, memoryview, Table)) or _is_table(source):
        return True
    return hasattr(source, "read") or not isinstance(source, Iterable)


def _existing_path(source: str | os.PathLike[str]) -> str:
    """Absolute, since the file is opened later and the working directory may change by then."""
    path = os.path.expanduser(os.fsdecode(source))
    if not os.path.exists(path):
        if "\n" in path:
            raise MissingFileError("a str is a path: wrap a file's content in io.StringIO", "io")
        raise MissingFileError(f"cannot open {path!r}: {os.strerror(errno.ENOENT)}", "io")
    return os.path.join(os.getcwd(), path)


def _with_distinct_names(columns: list[_columns.Column]) -> list[_columns.Column]:
    """Empty and repeated names become what pandas.read_csv makes of them: Unnamed: 0, Bid.1."""
    renamed: dict[str, _columns.Column] = {}
    for position, column in enumerate(columns):
        name = given = column.name or f"Unnamed: {position}"
        repeats = itertools.count(1)
        while name in renamed:
            name = f"{given}.{next(repeats)}"
        renamed[name] = column._replace(name=name)
    return list(renamed.values())


def read_chains(
    source: Source | Iterable[Source],
    spot: float | None = None,
    rate: float | None = None,
    date: Date | None = None,
    **options: Unpack[ReadOptions],
) -> Reader:
    """One chain at a time, for each underlying and quote time. Arguments as for `read_chain`.

    A path is streamed, in memory bounded by the largest chain when each chain's rows are together.
    """
    return Reader._of(source, {"spot": spot, "rate": rate, "date": date, **options})


def read_chain(
    source: Source | Iterable[Source],
    spot: float | None = None,
    rate: float | None = None,
    date: Date | None = None,
    **options: Unpack[ReadOptions],
) -> Chain:
    """Read the one chain in a path, a file object, bytes, or a pandas or Polars data frame.

    Columns are recognised by their meaning. Several sources, such as a file of calls and one of
    puts, are read together. `spot`, `rate` and `date` supply or override what the source says, and
    `date` selects among several days. A time without a zone is the exchange's own. See
    `ReadOptions` for the other keywords.

    What was derived or assumed comes as one NoteWarning, and stays in `Chain.notes`.
    """
    reader = read_chains(source, spot, rate, date, **options)
    chain, second = reader._next(), reader._next()
    assert chain is not None, "the library refuses sources that give no chain"
    if second is not None:
        found = (_describe.snapshot(each.underlying, each.quote_time) for each in (chain, second))
        raise InputError(
            f"there is more than one chain ({' and '.join(found)}, at least): choose one with "
            "underlying= or date=, or use read_chains",
            "missing_input",
        )
    chain._dropped_rows = reader.dropped_rows()
    warn_of_notes(chain.notes)
    return chain
