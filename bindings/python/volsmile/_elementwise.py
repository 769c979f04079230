"""Broadcasting the library's element-by-element calls over NumPy arrays.

Work goes to the library in blocks. So a conversion needs only a block of memory, Ctrl-C is heard
between blocks, and threads can share the work.
"""

import ctypes
import math
import operator
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _convert
from ._convert import Array
from ._library import lib
from ._signatures import ENUMS
from .errors import InputError, NoResultWarning, VolsmileError, error_for, warn

_PLAIN_NUMBERS = frozenset({float, int, np.float64})
BLOCK = 1 << 17
_HUGE_PAGE = 1 << 21
_RECYCLED_BYTES = 1 << 25  # Above this, glibc takes every allocation fresh from the kernel.

_STATUSES = ENUMS["vs_status"]
_Statuses = NDArray[np.int32]


def quick_call(function: Callable[..., Any], *inputs: object) -> float | None:
    """A scalar call without NumPy. None if an input is not a plain number, or if the call fails."""
    if not _PLAIN_NUMBERS.issuperset(map(type, inputs)):
        return None
    result = ctypes.c_double()
    try:
        function(*inputs, result)
    except VolsmileError:
        return None
    return result.value


@dataclass
class Kernel:
    """The C functions for one figure, with any leading arguments bound by functools.partial.

    `scalar` takes (*inputs, result), and `array` takes (count, *inputs, results, statuses), with
    `strides` after the inputs if it is `strided`. One of the two may be None. A kernel with a
    `width` gives that many results for each element, and takes the width before them.
    """

    figure: str
    scalar: Callable[..., Any] | None = None
    array: Callable[..., Any] | None = None
    strided: bool = False
    width: int | None = None
    block: int = BLOCK

    @classmethod
    def of(
        cls,
        handle: object,
        figure: str,
        scalar: Callable[..., Any] | None,
        array: Callable[..., Any] | None = None,
    ) -> "Kernel":
        """The kernel of functions that take a handle first."""
        return cls(figure, scalar and partial(scalar, handle), array and partial(array, handle))

    def __call__(self, threads: int | None = 1, **inputs: object) -> Any:
        """Broadcast over `inputs`, which come in the C order. The first may be `kind`.

        NaN in gives NaN out. Any other failure raises if all inputs are scalars, and otherwise
        gives NaN and one warning.
        """
        if (result := self.quickly(inputs)) is not None:
            return result
        job = Job(self, inputs)
        job.run(threads)
        failed = job.failures(ignore_nan=True)
        if len(failed) and job.shape == ():
            raise job.error_at(0)
        job.warn_of(failed)
        return job.values()

    def quickly(self, inputs: dict[str, object]) -> float | list[float] | None:
        """As `quick_call`."""
        values = list(inputs.values())
        if "kind" in inputs:
            values[0] = _convert.quick_kind(values[0])
        if self.scalar is None:
            return None
        if self.width is None:
            return quick_call(self.scalar, *values)
        results = (ctypes.c_double * self.width)()
        plain = _PLAIN_NUMBERS.issuperset(map(type, values))
        return (
            results[:]
            if plain and not _status_of(self.scalar, *values, self.width, results)
            else None
        )

    def or_nan(self, **inputs: object) -> Array:
        """Broadcast over arrays, with NaN for each failure and no warning."""
        job = Job(self, inputs)
        job.run(1)
        values: Array = job.values()
        return values


class Job:
    """One broadcast call of a kernel."""

    def __init__(self, kernel: Kernel, inputs: dict[str, object]) -> None:
        self._kernel = kernel
        self._inputs = {
            name: _convert.kinds(values) if name == "kind" else _convert.numeric(values, name)
            for name, values in inputs.items()
        }
        self.shape = _common_shape(self._inputs)
        self._size = math.prod(self.shape)
        self._varying = {name: each for name, each in self._inputs.items() if each.size != 1}
        self._repeated = {
            name: _single(name, each) for name, each in self._inputs.items() if each.size == 1
        }
        self._results = _new_results(kernel.width or 1, self._size)
        self._failed_blocks: list[tuple[int, _Statuses]] = []

    def run(self, threads: int | None) -> None:
        """Compute every element, on this many threads, or on one for each core if None."""
        block = self._kernel.block
        workers = min(_thread_count(threads), -(-self._size // block))
        if workers == 1:
            self._run_range(0, self._size, _Scratch())
        elif workers > 1:
            # Every worker gets as many parts, so that none idles at the end.
            parts = workers * -(-self._size // (workers * block))
            self._share(workers, -(-self._size // parts))

    def values(self) -> Any:
        """A float for scalar inputs, or else an array; with a width, a list of those."""
        rows = [row.reshape(self.shape) if self.shape else float(row[0]) for row in self._results]
        return rows if self._kernel.width else rows[0]

    def reasons(self) -> Any:
        """The name of each element's status."""
        names = np.array([lib.vs_status_name(each) for each in range(len(_STATUSES))], object)
        reasons = names[self._statuses()]
        return reasons.reshape(self.shape) if self.shape else reasons[0]

    def failures(self, ignore_nan: bool = False) -> NDArray[np.intp]:
        """The flat indexes of the elements that failed."""
        if not self._failed_blocks:
            return np.empty(0, np.intp)
        failed = (self._statuses() != 0).reshape(self.shape)
        if ignore_nan:
            for values in self._inputs.values():
                failed = failed & ~np.isnan(values)
        return np.flatnonzero(failed)

    def error_at(self, index: int) -> VolsmileError:
        """Why one element failed. Only a scalar call leaves a message, so that one is repeated."""
        if self._kernel.scalar:
            where = np.unravel_index(index, self.shape) if self.shape else ()
            element = [
                _single(name, np.broadcast_to(values, self.shape)[where]).item()
                for name, values in self._inputs.items()
            ]
            try:
                self._kernel.scalar(*element, *self._outputs(np.empty(len(self._results))))
            except VolsmileError as error:
                return error
        status = lib.vs_status_name(int(self._statuses()[index]))
        return error_for(status, f"no {self._kernel.figure}: {status.replace('_', ' ')}")

    def warn_of(self, failed: NDArray[np.intp]) -> None:
        """One warning that counts the failures by reason, and explains the first."""
        if len(failed) == 0:
            return
        figure, first = self._kernel.figure, self.error_at(failed[0])
        if self.shape == ():
            warn(f"no {figure} ({first.status}): {first}", NoResultWarning)
            return
        counts = np.bincount(self._statuses()[failed]).tolist()
        reasons = ", ".join(f"{n} {lib.vs_status_name(code)}" for code, n in enumerate(counts) if n)
        where = ", ".join(map(str, np.unravel_index(failed[0], self.shape)))
        message = f"no {figure} for {len(failed)} of {self._size} ({reasons})"
        warn(f"{message}. The first is at [{where}]: {first}", NoResultWarning)

    def _share(self, workers: int, part: int) -> None:
        """This thread works too, as waking it for each part would cost a tenth of the time."""
        starts = deque(range(0, self._size, part))

        def work() -> None:
            scratch = _Scratch()
            try:
                while (start := _take(starts)) is not None:
                    self._run_range(start, min(start + part, self._size), scratch)
            finally:
                starts.clear()  # An error or Ctrl-C stops the others too.

        with ThreadPoolExecutor(workers - 1) as pool:
            others = [pool.submit(work) for _ in range(workers - 1)]
            work()
        for other in others:
            other.result()

    def _statuses(self) -> _Statuses:
        statuses = np.zeros(self._size, np.int32)
        for start, block in self._failed_blocks:
            statuses[start : start + len(block)] = block
        return statuses

    def _outputs(self, results: Array) -> tuple[object, ...]:
        return (self._kernel.width, results) if self._kernel.width else (results,)

    def _blocks(self, start: int, stop: int) -> Iterator[Sequence[NDArray[Any]]]:
        """Rows of equal length from the inputs that vary, in the order of the results."""
        operands, block = list(self._varying.values()), self._kernel.block
        if all(_is_flat(each, self._size) for each in operands):
            if self._kernel.width and block == BLOCK:
                block = stop - start  # Only a single call can write several rows in place.
            for at in range(start, stop, block):
                yield [each.reshape(-1)[at : min(at + block, stop)] for each in operands]
            return
        parts = np.nditer(
            operands, ["external_loop", "buffered", "ranged"], order="C", buffersize=block
        )
        parts.iterrange = (start, stop)  # type: ignore[misc]
        for part in parts:
            yield part if len(operands) > 1 else [np.asarray(part)]

    def _run_range(self, start: int, stop: int, scratch: "_Scratch") -> None:
        rows = self._inputs | self._repeated
        for block in self._blocks(start, stop):
            count = len(block[0]) if block else 1
            for name, row in zip(self._varying, block, strict=True):
                rows[name] = scratch.exact(name, row)
            target = self._results[:, start : start + count]
            results = target if target.flags.c_contiguous else np.empty(target.shape)
            statuses = scratch.take("statuses", count, np.int32)
            self._call(count, list(rows.values()), results, statuses)
            if results is not target:
                target[...] = results
            if statuses.max():
                self._failed_blocks.append((start, statuses.copy()))
            start += count

    def _call(self, count: int, rows: list[NDArray[Any]], out: Array, statuses: _Statuses) -> None:
        kernel = self._kernel
        if kernel.array and kernel.strided:
            strides = (ctypes.c_size_t * len(rows))(*[len(row) > 1 for row in rows])
            kernel.array(count, *rows, strides, *self._outputs(out), statuses)
            return
        rows = [row if len(row) == count else row.repeat(count) for row in rows]
        if kernel.array:
            kernel.array(count, *rows, *self._outputs(out), statuses)
        elif kernel.scalar:
            result = np.empty(len(out))
            for i, element in enumerate(zip(*(row.tolist() for row in rows), strict=True)):
                statuses[i] = _status_of(kernel.scalar, *element, *self._outputs(result))
                out[:, i] = result


def _take(queue: deque[int]) -> int | None:
    try:
        return queue.popleft()
    except IndexError:
        return None


def _new_results(rows: int, count: int) -> Array:
    """Room for results. A large one lies on whole huge pages, as ragged ends fault 4 KiB a time."""
    size = 8 * rows * count
    if size <= _RECYCLED_BYTES:
        return np.empty((rows, count))
    memory = np.empty(size + 2 * _HUGE_PAGE, np.uint8)
    start = -memory.ctypes.data % _HUGE_PAGE
    return memory[start : start + size].view(np.float64).reshape(rows, count)


def _status_of(function: Callable[..., Any], *arguments: object) -> int:
    try:
        function(*arguments)
    except VolsmileError as error:
        if isinstance(error, MemoryError):
            raise
        return _STATUSES[f"error_{error.status}"]
    return 0


def _is_flat(array: NDArray[Any], size: int) -> bool:
    """Whether a one-dimensional view of the array runs over the whole broadcast shape."""
    return array.size == size and (array.ndim == 1 or array.flags.c_contiguous)


def _single(name: str, value: NDArray[Any]) -> NDArray[Any]:
    """One value, as an array of the type that C reads."""
    if name == "kind":
        return np.array([value.item() if value.item() in (1, -1) else 0], np.int32)
    return np.array(value, np.float64).reshape(1)


class _Scratch:
    """Buffers that block after block reuses: fresh memory would cost more than the pricing."""

    def __init__(self) -> None:
        self._buffers: dict[str, NDArray[Any]] = {}

    def take(self, name: str, count: int, dtype: type) -> NDArray[Any]:
        if len(self._buffers.get(name, ())) < count:
            self._buffers[name] = np.empty(count, dtype)
        return self._buffers[name][:count]

    def exact(self, name: str, row: NDArray[Any]) -> NDArray[Any]:
        """A block in the type and layout that C reads. One that has them is not copied."""
        dtype = np.int32 if name == "kind" else np.float64
        if row.dtype == dtype and row.flags.c_contiguous and row.flags.aligned:
            return row
        copy = self.take(name, len(row), dtype)
        copy[...] = _convert.safe_kinds(row) if name == "kind" else row
        return copy


def _common_shape(inputs: dict[str, NDArray[Any]]) -> tuple[int, ...]:
    try:
        return np.broadcast(*inputs.values()).shape
    except ValueError:
        shapes = ", ".join(f"{name} {each.shape}" for name, each in inputs.items() if each.ndim)
        raise InputError(f"the shapes do not broadcast together: {shapes}") from None


def _thread_count(threads: int | None) -> int:
    if threads is None or threads == -1:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if operator.index(threads) < 1:
        raise InputError(f"threads must be at least 1, or None for every core, not {threads}")
    return threads
