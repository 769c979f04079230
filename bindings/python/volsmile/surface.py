"""Smiles across expiries."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _convert, _describe, _plot_surface
from ._convert import Array, Date
from ._elementwise import Kernel, quick_call
from ._handle import Handle
from ._library import enum_name, enum_value, lib, saved
from .errors import InputError
from .smile import Smile
from .table import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PRINTED = ["expiry", "time", "forward", "rate", "atm_vol", "rr25", "bf25", "shape", "quotes"]


class Surface(Handle):
    """Implied volatility at any strike and time. Immutable.

    It comes from `Chain.fit` or `Surface.from_smiles`. Times are in years. Methods that take
    strikes and times broadcast, and treat failures as `price` does.
    """

    _c_type = "vs_surface"

    @classmethod
    def from_smiles(cls, smiles: Iterable[Smile]) -> Surface:
        """A surface through your own smiles, which have different times."""
        held = list(smiles)
        return cls._create(lib.vs_surface_from_smiles, len(held), Smile._pointers(held))

    @classmethod
    def from_bytes(cls, data: bytes) -> Surface:
        """The surface that `to_bytes` saved."""
        buffer = _convert.byte_vector(data)
        return cls._create(lib.vs_surface_load, len(buffer), buffer)

    def to_bytes(self) -> bytes:
        """The surface in the library's saved format, which is the same on every platform."""
        return saved(lib.vs_surface_save, self)

    @property
    def underlying(self) -> str:
        """The underlying's name, or ""."""
        return str(lib.vs_surface_underlying(self))

    @property
    def quote_time(self) -> dt.datetime | None:
        """The moment of the quotes in UTC, if it is known."""
        return _convert.to_datetime(lib.vs_surface_quote_time(self))

    @property
    def exercise(self) -> str:
        """How the quotes were valued: "european" or "american". Its own prices are European."""
        return enum_name("vs_exercise", lib.vs_surface_exercise(self))

    @property
    def exercise_source(self) -> str:
        """Why that style: "file", "known root", "default" or "user"."""
        return str(lib.vs_surface_exercise_source(self))

    @property
    def inside_spread(self) -> float | None:
        """The share of all two-sided out-of-the-money quotes that it prices within bid and ask."""
        return _convert.or_none(lib.vs_surface_inside_spread(self))

    @property
    def notes(self) -> list[str]:
        """What the fit assumed or fell back to."""
        return [lib.vs_surface_note(self, i) for i in range(lib.vs_surface_note_count(self))]

    @property
    def smiles(self) -> list[Smile]:
        """The fitted smiles in order of time. Each keeps the surface alive."""
        # Not cached: that would be a cycle, and free the surface only when the collector runs.
        indexes = range(lib.vs_surface_smile_count(self))
        return [Smile._borrow(lib.vs_surface_smile(self, i), self) for i in indexes]

    def smile(self, expiry: Date) -> Smile:
        """The fitted smile that expires on this day in UTC. If two do, give the time as well."""
        instant = _convert.to_instant(expiry)
        wanted = _convert.to_datetime(instant)
        dated = {smile.expiry: smile for smile in self.smiles if smile.expiry}
        if wanted in dated:
            return dated[wanted]
        same_day = [each for each in dated if wanted and each.date() == wanted.date()]
        if len(same_day) == 1 and instant % 86400 == 0:
            return dated[same_day[0]]
        listed = [each.isoformat() for each in same_day] or [f"{each:%Y-%m-%d}" for each in dated]
        raise InputError(f"{expiry} is not one expiry; choose from {', '.join(listed) or 'none'}")

    def smile_at(self, time: float) -> Smile:
        """The smile at any time, such as a constant 30 / 365."""
        return Smile._create(lib.vs_surface_smile_at, self, float(time))

    def _kernel(self, quantity: str) -> Kernel:
        code = enum_value("vs_quantity", quantity)
        scalar = partial(lib.vs_surface_evaluate, self, code)
        array = partial(lib.vs_surface_evaluate_array, self, code)
        return Kernel(quantity.replace("_", " "), scalar, array, strided=True, block=1 << 14)

    @overload
    def vol(self, strike: float, time: float) -> float: ...
    @overload
    def vol(self, strike: ArrayLike, time: ArrayLike, *, threads: int | None = 1) -> Array: ...
    def vol(self, strike: ArrayLike, time: ArrayLike, *, threads: int | None = 1) -> Any:
        """The implied volatility."""
        if (vol := quick_call(partial(lib.vs_surface_vol, self), strike, time)) is not None:
            return vol
        return self._kernel("vol")(threads, strike=strike, time=time)

    def total_variance(self, strike: ArrayLike, time: ArrayLike, *, threads: int | None = 1) -> Any:
        """The implied volatility squared, times the time."""
        return self._kernel("total_variance")(threads, strike=strike, time=time)

    def local_vol(self, strike: ArrayLike, time: ArrayLike, *, threads: int | None = 1) -> Any:
        """Dupire's local volatility. At an expiry it is that of the period which ends there."""
        return self._kernel("local_vol")(threads, strike=strike, time=time)

    def price(
        self, kind: ArrayLike, strike: ArrayLike, time: ArrayLike, *, threads: int | None = 1
    ) -> Any:
        """The discounted price of a European option."""
        scalar, array = partial(_price, self), partial(_price_array, self)
        return Kernel("price", scalar, array)(threads, kind=kind, strike=strike, time=time)

    def forward(self, time: ArrayLike) -> Any:
        """The forward price."""
        return self._kernel("forward")(strike=1.0, time=time)

    def discount(self, time: ArrayLike) -> Any:
        """The discount factor."""
        return self._kernel("discount")(strike=1.0, time=time)

    def forward_vol(self, start: ArrayLike, end: ArrayLike) -> Any:
        """The at-the-money volatility between two times."""
        kernel = Kernel.of(self, "forward volatility", lib.vs_surface_forward_vol)
        return kernel(start=start, end=end)

    def term_structure(self, times: ArrayLike | None = None) -> Table:
        """time, forward, discount and atm_vol at these times, or else at the fitted expiries."""
        if times is None:
            times = [smile.time for smile in self.smiles]
        times = _convert.vector(times, "times")
        return Table._create(lib.vs_surface_term_structure, self, len(times), times)

    def summary(self) -> Table:
        """A row per smile: forward, rate, volatility, wings, shape, fit quality and moments."""
        return Table._create(lib.vs_surface_summary, self)

    def quotes(self) -> Table:
        """A row per quote: its volatilities and Greeks, the fit there, and why it was dropped."""
        return Table._create(lib.vs_surface_quotes, self)

    def skipped(self) -> Table:
        """The expiries that could not be fitted, each with its reason."""
        return Table._create(lib.vs_surface_skipped, self)

    def arbitrage(self) -> Table:
        """As `Smile.arbitrage` for every expiry, with calendar arbitrage between them."""
        return Table._create(lib.vs_surface_arbitrage, self)

    def to_frame(self) -> pd.DataFrame:
        """`summary()` as a pandas data frame."""
        return self.summary().to_frame()

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the surface in relief, or as a map if `ax` has two dimensions."""
        return _plot_surface.surface(self, ax)

    def plot_term_structure(self, ax: Axes | None = None) -> Axes:
        """Plot the at-the-money and 25-delta volatilities against time."""
        return _plot_surface.term_structure(self, ax)

    def plot_summary(self, ax: Axes | None = None, *, expiry: Date | None = None) -> Figure:
        """Plot the chain on one page, or within `ax`.

        The top row shows one expiry: by default, the one nearest to 30 days.
        """
        nearest = min(self.smiles, key=lambda smile: abs(smile.time - 30 / 365))
        return _plot_surface.summary(self, nearest if expiry is None else self.smile(expiry), ax)

    def _skipped_notes(self) -> list[str]:
        notes = []
        for row in self.skipped().to_records():
            when = f"{row['expiry']:%Y-%m-%d}" if row["expiry"] else f"at time {row['time']:g}"
            notes.append(f"The expiry {when} is skipped: {row['reason']}")
        return notes

    def _headline(self) -> str:
        parts = [
            _describe.snapshot(self.underlying, self.quote_time),
            _describe.count(lib.vs_surface_smile_count(self), "expiry", "expiries"),
            f"{self.exercise.title()} exercise ({self.exercise_source})",
        ]
        if self.inside_spread is not None:
            parts.append(f"{self.inside_spread:.2%} of quotes inside the spread")
        return ", ".join(filter(None, parts))

    def __repr__(self) -> str:
        lines = [f"<Surface {self._headline()}>", repr(self.summary()[_PRINTED])]
        return _describe.with_notes(lines, self.notes + self._skipped_notes())

    def __reduce__(self) -> tuple[Any, ...]:
        return Surface.from_bytes, (self.to_bytes(),)


_PRICES = {1: enum_value("vs_quantity", "call_price"), -1: enum_value("vs_quantity", "put_price")}


def _price(surface: Surface, kind: int, *rest: object) -> None:
    if kind not in _PRICES:
        raise InputError("kind must be 1 (call) or -1 (put)")
    lib.vs_surface_evaluate(surface, _PRICES[kind], *rest)


def _price_array(surface: Surface, _count: int, kinds: Array, *rest: NDArray[Any]) -> None:
    """The library evaluates one kind at a time."""
    strikes, times, prices, statuses = rest
    prices[...], statuses[...] = np.nan, enum_value("vs_status", "error_invalid_input")
    for kind, quantity in _PRICES.items():
        chosen = kinds == kind
        count = int(chosen.sum())
        part = np.empty(count), np.empty(count, np.int32)
        lib.vs_surface_evaluate_array(
            surface, quantity, count, strikes[chosen], times[chosen], None, *part
        )
        prices[0, chosen], statuses[chosen] = part
