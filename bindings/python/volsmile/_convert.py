"""Users' values as the library takes them, and back."""

import datetime as dt
import math
import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Array: TypeAlias = NDArray[np.float64]
Date: TypeAlias = str | dt.date | dt.datetime | np.datetime64

EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.timezone.utc)

_KIND_NAMES = {"call": 1, "c": 1, "1": 1, "+1": 1, "put": -1, "p": -1, "-1": -1}
_QUICK_KINDS: dict[object, int] = {"call": 1, "c": 1, 1: 1, "put": -1, "p": -1, -1: -1}
_KIND_CHOICES = "kind must be 'call', 'put', 'c', 'p', +1 or -1"


def is_missing(value: object) -> bool:
    """True for None, NaN, and the NA and NaT of pandas."""
    if isinstance(value, (float, np.floating)):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def numeric(values: object, name: str) -> NDArray[Any]:
    """An array of real numbers in its own type and layout, with NaN for what is missing."""
    array = np.asarray(values)
    if array.dtype.kind == "O" and values is not None:
        try:
            flat = [math.nan if is_missing(each) else float(each) for each in array.flat]
        except (TypeError, ValueError) as error:
            raise TypeError(f"{name} must hold numbers: {error}") from None
        array = np.array(flat).reshape(array.shape)
    if array.dtype.kind in "mM":
        raise TypeError(f"{name} must hold numbers, not {array.dtype}: give a time in years")
    if array.dtype.kind not in "fiub":
        found = repr(values) if array.ndim == 0 else f"an array of {array.dtype}"
        raise TypeError(f"{name} must hold numbers, not {found}")
    if type(values) is not np.ndarray and isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, array)
    return array


def vector(values: object, name: str, length: int | None = None) -> Array:
    """A contiguous row of doubles. With a `length`, it has that many, and a scalar is repeated."""
    return np.require(_row(numeric(values, name), name, length), np.float64, ["C", "A"])


def optional_vector(values: object, name: str, length: int | None = None) -> Array | None:
    """As `vector`, but None stays None, which the library sees as NULL."""
    return None if values is None else vector(values, name, length)


def _row(array: NDArray[Any], name: str, length: int | None) -> NDArray[Any]:
    if array.ndim == 0:
        return np.full(1 if length is None else length, array)
    if array.ndim > 1:
        raise InputError(f"{name} must have one dimension, not the shape {array.shape}")
    if length is not None and len(array) != length:
        raise InputError(f"{name} has {len(array)} values, where {length} are needed")
    return array


def or_nan(value: float | None) -> float:
    """An optional number for the library, to which NaN means "not known"."""
    return math.nan if value is None else float(value)


def or_none(value: float) -> float | None:
    """An optional number from the library."""
    return None if math.isnan(value) else value


def size(value: int, name: str) -> int:
    """A count for a `size_t` parameter, which ctypes would otherwise wrap around."""
    if not 0 <= operator.index(value) < 2**63:
        raise InputError(f"{name} must be a count from 0 up, not {value}")
    return operator.index(value)


def quick_kind(kind: object) -> int | None:
    """+1 or -1 for the commonest spellings, and None for anything else."""
    return _QUICK_KINDS.get(kind) if type(kind) in (str, int) else None


def kind_code(kind: object) -> float:
    """+1 for a call, -1 for a put, and NaN for a missing value."""
    if isinstance(kind, bytes):
        kind = kind.decode("latin-1")
    if isinstance(kind, str):
        if code := _KIND_NAMES.get(kind.strip().lower()):
            return code
        raise InputError(f"{_KIND_CHOICES}, not {str(kind)!r}")
    if is_missing(kind):
        return math.nan
    if isinstance(kind, (bool, np.bool_)) or not isinstance(kind, (int, float, np.number)):
        raise InputError(f"{_KIND_CHOICES}, not {kind!r}")
    if kind in (1, -1):
        return 1 if kind == 1 else -1
    raise InputError(f"{_KIND_CHOICES}, not {kind}")


class _KindCodes(dict[object, float]):
    """Works out each spelling once, so that looking up a million stays inside the interpreter."""

    def __missing__(self, kind: object) -> float:
        code = self[kind] = kind_code(kind)
        return code


def _text_kinds(texts: NDArray[Any]) -> NDArray[np.int32]:
    """One comparison of whole arrays for each spelling that occurs."""
    codes = np.zeros(texts.size, np.int32)
    flat = texts.ravel()
    pending = np.ones(texts.size, bool)
    while pending.any():
        spelling = flat[pending.argmax()]
        same = flat == spelling
        codes += same * np.int32(kind_code(spelling))
        pending &= ~same
    return codes.reshape(texts.shape)


def kinds(values: object) -> NDArray[Any]:
    """Kinds as numbers. Those given as numbers are left for `safe_kinds` to check."""
    has_text = isinstance(values, (list, tuple)) and values and isinstance(values[0], str)
    array = np.asarray(values, object if has_text else None)
    if array.ndim == 0:
        return np.array(kind_code(array.item()))
    if array.dtype.kind in "SU":
        return _text_kinds(array)
    if array.dtype.kind in "OT":
        codes = map(_KindCodes().__getitem__, array.ravel().tolist())
        return np.fromiter(codes, np.float32, array.size).reshape(array.shape)
    if array.dtype.kind == "b":
        raise InputError(f"{_KIND_CHOICES}, not booleans: use numpy.where(is_call, 1, -1)")
    return numeric(values, "kind")


def safe_kinds(values: NDArray[Any]) -> NDArray[Any]:
    """Numeric kinds that can be cast to int32 without 1.5 or 2**32 + 1 becoming a call."""
    if values.dtype.kind == "i" and values.itemsize <= 4:
        return values
    return np.asarray((values == 1).view(np.int8) - (values == -1).view(np.int8))


def kind_vector(values: ArrayLike, length: int | None = None) -> NDArray[np.int32]:
    """As `vector`, for kinds."""
    return np.require(safe_kinds(_row(kinds(values), "kind", length)), np.int32, ["C", "A"])


def byte_vector(data: bytes | bytearray | memoryview) -> NDArray[np.uint8]:
    """Bytes for a `const uint8_t *` parameter, without a copy."""
    return np.frombuffer(data, np.uint8)


def to_datetime(instant: float) -> dt.datetime | None:
    """The library's instant as an aware datetime in UTC; None if it is not known."""
    return None if math.isnan(instant) else EPOCH + dt.timedelta(seconds=instant)


def to_instant(when: Date | None) -> float:
    """The reverse of `to_datetime`. Without a zone it is UTC, and a date alone is its midnight."""
    if is_missing(when):
        return math.nan
    if isinstance(when, np.datetime64):
        return float((when - np.datetime64(0, "s")) / np.timedelta64(1, "s"))
    if isinstance(when, str):
        try:
            when = dt.datetime.fromisoformat(when.replace("Z", "+00:00"))
        except ValueError:
            raise InputError(f"{when!r} is not an ISO 8601 date, such as 2024-06-21") from None
    if not isinstance(when, dt.date):
        raise TypeError(f"expected a date, not {when!r}")
    if not isinstance(when, dt.datetime):
        when = dt.datetime(when.year, when.month, when.day)
    return when.replace(tzinfo=when.tzinfo or dt.timezone.utc).timestamp()


def iso_date(when: Date) -> str:
    """A date as the reader takes it. Midnight without a zone is the day, not a time of that day."""
    if isinstance(when, str):
        return when
    if isinstance(when, np.datetime64):
        return str(when.astype("datetime64[s]")).removesuffix("T00:00:00")
    if isinstance(when, dt.datetime):
        return when.isoformat(timespec="seconds").removesuffix("T00:00:00")
    if isinstance(when, dt.date):
        return when.isoformat()
    raise TypeError(f"expected a date, not {when!r}")
