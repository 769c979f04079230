"""The shared library: finding it, and giving each function its ctypes signature.

`lib.vs_name(...)` raises where the C function returns a status other than VS_OK. Its arguments:

    handle          a Handle, or None
    enum            an int, from `enum_value`
    const char *    a str, bytes or None
    double * etc.   a NumPy array of that exact type, a ctypes value to write to, or None
"""

import ctypes
import functools
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ._signatures import ENUMS, FUNCTIONS
from .errors import InputError, error_for

_NUMBERS: dict[str, Any] = {
    "double": ctypes.c_double,
    "int32_t": ctypes.c_int32,
    "int64_t": ctypes.c_int64,
    "size_t": ctypes.c_size_t,
    "uint8_t": ctypes.c_uint8,
    "uint32_t": ctypes.c_uint32,
    "uint64_t": ctypes.c_uint64,
    **dict.fromkeys(ENUMS, ctypes.c_int32),
}


def encode(text: str) -> bytes:
    """Text as the library takes it. A NUL would cut it short, so it is refused."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {text!r}")
    if "\0" in text:
        raise InputError(f"{text!r} holds a NUL character")
    return text.encode("utf-8", "surrogateescape")


class _Text(ctypes.c_char_p):
    """A `const char *` parameter."""

    @classmethod
    def from_param(cls, value: Any) -> Any:
        return ctypes.c_char_p(encode(value) if isinstance(value, str) else value)


class _Numbers:
    """A parameter that points to numbers. It refuses memory of any other type."""

    def __init__(self, element: Any) -> None:
        self.element = element
        self._dtype = np.dtype(element)
        self._convert = ctypes.POINTER(element).from_param

    def from_param(self, value: Any) -> Any:
        if type(value) is self.element:
            return ctypes.byref(value)
        if not isinstance(value, np.ndarray):
            return self._convert(value)
        flags = value.flags
        if value.dtype != self._dtype or not (flags.c_contiguous and flags.aligned):
            raise TypeError(f"expected a contiguous array of {self._dtype}")
        if flags.writeable and value.size:
            return ctypes.byref(self.element.from_buffer(value))  # Quicker, where it is allowed.
        return ctypes.c_void_p(value.ctypes.data)


@functools.cache
def handle_type(name: str) -> Any:
    """The pointer type of an opaque struct. Each is distinct, so ctypes refuses a wrong handle."""
    return ctypes.POINTER(type(name, (ctypes.Structure,), {}))


@functools.cache
def _ctypes_type(c_type: str, is_result: bool) -> Any:
    base = c_type.replace("const", "").replace("*", "").strip()
    depth = c_type.count("*")
    if base == "void":
        return ctypes.c_void_p if depth else None
    if depth == 0:
        return _NUMBERS[base]
    if c_type == "const char *":
        return ctypes.c_char_p if is_result else _Text
    if c_type == "const char *const *":
        return ctypes.POINTER(ctypes.c_char_p)
    if base == "char":
        pointer = ctypes.POINTER(ctypes.c_char)
    elif base not in _NUMBERS:
        pointer = handle_type(base)
    elif depth == 1 and not is_result:
        return _Numbers(_NUMBERS[base])
    else:
        pointer = ctypes.POINTER(_NUMBERS[base])
    return pointer if depth == 1 else ctypes.POINTER(pointer)


def _raise_on_failure(status: Any, _function: Any, _arguments: Any) -> Any:
    if status:
        message = lib.vs_last_error()
        raise error_for(lib.vs_status_name(status), message)


def _decode(text: Any, _function: Any, _arguments: Any) -> Any:
    return text.decode("utf-8", "replace") if text else ""


def _open() -> ctypes.CDLL:
    name = "libvolsmile.dylib" if sys.platform == "darwin" else "libvolsmile.so"
    # An editable install spreads the package over two folders.
    places = [Path(folder, name) for folder in sys.modules["volsmile"].__path__]
    path = os.environ.get("VOLSMILE_LIBRARY") or str(max(places, key=Path.exists))
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(
            f"volsmile cannot load its C library: {error}. It needs GSL and zlib (on Debian or "
            "Ubuntu: apt install libgsl-dev zlib1g-dev). In a source tree, run `pip install .` or "
            f"set VOLSMILE_LIBRARY to the path of a built {name}."
        ) from error


class _Library:
    """The C functions as attributes, each bound on first use."""

    def __init__(self) -> None:
        self.shared = _open()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in FUNCTIONS:
            raise AttributeError(f"{name} is not in _signatures.py")
        result, *parameters = FUNCTIONS[name]
        function = self.shared[name]
        function.restype = _ctypes_type(result, True)
        function.argtypes = [_ctypes_type(each, False) for each in parameters]
        if result == "vs_status":
            function.errcheck = _raise_on_failure
        elif result == "const char *":
            function.errcheck = _decode
        setattr(self, name, function)
        return function


lib = _Library()


def enum_value(enum: str, name: str, argument: str | None = None) -> int:
    """The constant of a C enum by its name in lower case: ("vs_axis", "delta")."""
    values = ENUMS[enum]
    if values.get("none") == -1:  # What an accessor gives for NULL, and no setting.
        values = {key: value for key, value in values.items() if key != "none"}
    if isinstance(name, str) and (key := name.lower().replace("-", "_")) in values:
        return values[key]
    choices = ", ".join(map(repr, values))
    raise InputError(f"{argument or enum[3:]} must be one of {choices}, not {name!r}")


def enum_name(enum: str, value: int) -> str:
    """The reverse of `enum_value`."""
    return next((name for name, each in ENUMS[enum].items() if each == value), "unknown")


def number(function: Callable[..., Any], *arguments: object) -> float:
    """The result of a function whose last parameter is a `double *`."""
    result = ctypes.c_double()
    function(*arguments, result)
    return result.value


def numbers(count: int, function: Callable[..., Any], *arguments: object) -> tuple[float, ...]:
    """The results of a function whose last `count` parameters are each a `double *`."""
    results = [ctypes.c_double() for _ in range(count)]
    function(*arguments, *results)
    return tuple(result.value for result in results)


def whole(function: Callable[..., Any], *arguments: object) -> int:
    """The result of a function whose last parameter points to an enum or an int32_t."""
    result = ctypes.c_int32()
    function(*arguments, result)
    return result.value


def text(function: Callable[..., Any], *arguments: object) -> str:
    """The result of a function whose last parameter is a `char **`."""
    buffer = ctypes.POINTER(ctypes.c_char)()
    try:
        function(*arguments, buffer)
        return ctypes.string_at(buffer).decode("utf-8", "replace")
    finally:
        lib.vs_buffer_free(buffer)


def saved(function: Callable[..., Any], handle: object) -> bytes:
    """The result of one of the _save functions."""
    size, buffer = ctypes.c_size_t(), ctypes.POINTER(ctypes.c_uint8)()
    try:
        function(handle, size, buffer)
        return ctypes.string_at(buffer, size.value)
    finally:
        lib.vs_buffer_free(buffer)
