"""Ownership of the library's opaque handles."""

import ctypes
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeVar

from ._library import handle_type, lib

H = TypeVar("H", bound="Handle")


class Handle:
    """An object that stands for a C handle, and frees it when the last reference goes.

    Pass the object itself to `lib`, which keeps it alive during the call. Calls release the GIL, so
    a subclass either never changes its handle once users can see it, or locks around each call.
    """

    _c_type: ClassVar[str]
    """The struct's name, such as "vs_smile". Its destructor is that name with "_free"."""

    _as_parameter_: Any
    _release: Callable[..., Any] | None = None
    _owner: "Handle | None" = None

    def __init__(self, *_arguments: object, **_keywords: object) -> None:
        raise TypeError(f"a {type(self).__name__} is not made directly: see its help")

    def _open(self, constructor: Callable[..., Any], *arguments: object) -> None:
        """Take the handle that `constructor` delivers through its last parameter."""
        if hasattr(self, "_as_parameter_"):
            raise TypeError(f"this {type(self).__name__} is already made")
        # Held here, since `lib` may be gone by the time that the interpreter shuts down.
        self._as_parameter_ = handle_type(self._c_type)()
        self._release = getattr(lib, f"{self._c_type}_free")
        constructor(*arguments, self._as_parameter_)

    @classmethod
    def _create(cls: type[H], constructor: Callable[..., Any], *arguments: object) -> H:
        """A new object around the handle that `constructor` delivers."""
        created = cls.__new__(cls)
        created._open(constructor, *arguments)
        return created

    @classmethod
    def _borrow(cls: type[H], pointer: Any, owner: "Handle") -> H:
        """A new object around a handle that belongs to `owner`, which it keeps alive."""
        borrowed = cls.__new__(cls)
        borrowed._as_parameter_ = pointer
        borrowed._owner = owner
        return borrowed

    @classmethod
    def _pointers(cls: type[H], handles: Sequence[H]) -> Any:
        """A C array of handles. Keep `handles` alive while it is in use."""
        for each in handles:
            if not isinstance(each, cls):
                raise TypeError(f"expected a {cls.__name__}, not {type(each).__name__}")
        array: type[ctypes.Array[Any]] = handle_type(cls._c_type) * len(handles)
        return array(*(each._as_parameter_ for each in handles))

    def __del__(self) -> None:
        if self._release is not None:
            self._release(self._as_parameter_)

    def __copy__(self: H) -> H:
        return self

    def __deepcopy__(self: H, _memo: object) -> H:
        return self

    def __reduce__(self) -> str | tuple[Any, ...]:
        raise TypeError(f"a {type(self).__name__} cannot be pickled")
