"""The option quotes on one underlying at one moment."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _convert, _describe
from ._convert import Array, Date, optional_vector, or_nan, vector
from ._handle import Handle
from ._library import enum_name, enum_value, lib, number
from ._typing import Unpack
from .errors import InputError, warn_of_notes
from .fit_options import FitOptions, FitOptionsHandle
from .pricer import Exercise
from .surface import Surface
from .table import Table

if TYPE_CHECKING:
    import pandas as pd


class Market(TypedDict, total=False):
    """What is known about a chain built from arrays. Put-call parity supplies what it can.

    forward, discount: the forward and the discount factor of each quote's expiry.
    underlying: a name for reports.
    quote_time: the moment of the quotes, which dates the expiries. Without a zone it is UTC.
    exercise: "european" (the default) or "american".
    futures: each expiry is on a future of its own, as for VIX and most commodities.
    """

    spot: float | None
    rate: float | None
    dividend_yield: float | None
    forward: ArrayLike | None
    discount: ArrayLike | None
    underlying: str | None
    quote_time: Date | None
    exercise: Exercise | None
    futures: bool


class Chain(Handle):
    """The option quotes on one underlying at one moment. Immutable.

    It comes from `read_chain`, `read_chains`, `Chain.from_prices` or `Chain.from_vols`.
    """

    _c_type = "vs_chain"
    _dropped_rows: Table | None = None

    @classmethod
    def from_prices(
        cls,
        kind: ArrayLike,
        strike: ArrayLike,
        time: ArrayLike,
        price: ArrayLike | None = None,
        *,
        bid: ArrayLike | None = None,
        ask: ArrayLike | None = None,
        **market: Unpack[Market],
    ) -> Chain:
        """A chain from either `price` (settlement or mid) or both `bid` and `ask`.

        Each is one value for every strike, or a scalar for all, and so are `kind` and `time` (in
        years). A NaN or zero bid or ask is an absent side. See `Market` for the keywords.

        The options are European unless `exercise` says otherwise, whatever the `underlying`.
        `read_chain` differs: it goes by the file.
        """
        strikes = vector(strike, "strike")
        kinds = _convert.kind_vector(kind, len(strikes))
        values, asks = _sides("price", price, bid, ask, len(strikes))
        chain = cls._empty(market)
        for years, rows in chain._expiries(vector(time, "time", len(strikes)), market):
            quotes = kinds[rows], strikes[rows], values[rows], None if asks is None else asks[rows]
            lib.vs_chain_add_prices(chain, years, len(rows), *quotes)
        return chain

    @classmethod
    def from_vols(
        cls,
        strike: ArrayLike,
        time: ArrayLike,
        vol: ArrayLike | None = None,
        *,
        bid: ArrayLike | None = None,
        ask: ArrayLike | None = None,
        **market: Unpack[Market],
    ) -> Chain:
        """As `from_prices`, for quotes given as volatilities. It needs a `forward` or a `spot`."""
        strikes = vector(strike, "strike")
        values, asks = _sides("vol", vol, bid, ask, len(strikes))
        chain = cls._empty(market)
        for years, rows in chain._expiries(vector(time, "time", len(strikes)), market):
            quotes = strikes[rows], values[rows], None if asks is None else asks[rows]
            lib.vs_chain_add_vols(chain, years, len(rows), *quotes)
        return chain

    @classmethod
    def _empty(cls, market: Market) -> Chain:
        if unknown := market.keys() - Market.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        chain = cls._create(lib.vs_chain_create, market.get("underlying"))
        lib.vs_chain_set_spot(chain, or_nan(market.get("spot")))
        lib.vs_chain_set_rate(chain, or_nan(market.get("rate")))
        lib.vs_chain_set_dividend_yield(chain, or_nan(market.get("dividend_yield")))
        lib.vs_chain_set_quote_time(chain, _convert.to_instant(market.get("quote_time")))
        lib.vs_chain_set_futures(chain, bool(market.get("futures")))
        if (exercise := market.get("exercise")) is not None:
            lib.vs_chain_set_exercise(chain, enum_value("vs_exercise", exercise))
        return chain

    def _expiries(self, times: Array, market: Market) -> Iterator[tuple[float, NDArray[np.intp]]]:
        """Each distinct time with its rows. Its forward and discount are stated on the way."""
        forwards = optional_vector(market.get("forward"), "forward", len(times))
        discounts = optional_vector(market.get("discount"), "discount", len(times))
        order = np.argsort(times, kind="stable")
        distinct, starts = np.unique(times[order], return_index=True)
        for time, rows in zip(distinct.tolist(), np.split(order, starts)[1:], strict=True):
            forward = _one_value(forwards, rows, f"forward at time {time:g}")
            discount = _one_value(discounts, rows, f"discount at time {time:g}")
            lib.vs_chain_set_forward(self, time, forward, discount)
            yield time, rows

    @property
    def underlying(self) -> str:
        """The underlying's name, or ""."""
        return str(lib.vs_chain_underlying(self))

    @property
    def quote_time(self) -> dt.datetime | None:
        """The moment of the quotes in UTC, if it is known."""
        return _convert.to_datetime(lib.vs_chain_quote_time(self))

    @property
    def spot(self) -> float | None:
        """The spot, if it is known."""
        return _convert.or_none(lib.vs_chain_spot(self))

    @property
    def exercise(self) -> str:
        """How the quotes are valued: "european" or "american"."""
        return enum_name("vs_exercise", lib.vs_chain_exercise(self))

    @property
    def exercise_source(self) -> str:
        """Why that style: "file", "known root", "default" or "user"."""
        return str(lib.vs_chain_exercise_source(self))

    @property
    def expiry_count(self) -> int:
        """The number of expiries."""
        return int(lib.vs_chain_expiry_count(self))

    @property
    def notes(self) -> list[str]:
        """What was derived or assumed when the chain was read."""
        return [lib.vs_chain_note(self, i) for i in range(lib.vs_chain_note_count(self))]

    def __len__(self) -> int:
        """The number of quotes."""
        return int(lib.vs_chain_quote_count(self))

    def fit(self, **options: Unpack[FitOptions]) -> Surface:
        """Find the forwards, invert and screen the quotes, and fit every expiry.

        The `options` are those of `FitOptions`. An expiry that cannot be fitted is skipped. That,
        and whatever the fit assumed, comes as one NoteWarning and stays on the surface.
        """
        surface = Surface._create(lib.vs_surface_fit, self, FitOptionsHandle(options))
        told = self.notes
        warn_of_notes(
            [note for note in surface.notes if note not in told] + surface._skipped_notes()
        )
        return surface

    def implied_vols(self, **options: Unpack[FitOptions]) -> Table:
        """`Surface.quotes()` straight from the chain. It works even if no expiry can be fitted."""
        return Table._create(lib.vs_chain_implied_vols, self, FitOptionsHandle(options))

    def vix(self, horizon: float = 30 / 365) -> float:
        """The Cboe VIX calculation on the raw quotes, in points, for a horizon in years."""
        return number(lib.vs_chain_vix, self, float(horizon))

    def vix_terms(self) -> Table:
        """That calculation for each expiry: its forward, strikes and variance, or the reason."""
        return Table._create(lib.vs_chain_vix_terms, self)

    def quotes(self) -> Table:
        """The quotes as they were given."""
        return Table._create(lib.vs_chain_quotes, self)

    def dropped_rows(self) -> Table:
        """The rows that gave `read_chain` no quote: source, line, reason.

        Rows that `read_chains` drops belong to no one chain: see `Reader.dropped_rows`.
        """
        if self._dropped_rows is None:
            raise InputError("only a chain from read_chain has dropped rows; ask the Reader")
        return self._dropped_rows

    def to_frame(self) -> pd.DataFrame:
        """`quotes()` as a pandas data frame."""
        return self.quotes().to_frame()

    def __repr__(self) -> str:
        parts = [
            _describe.snapshot(self.underlying, self.quote_time),
            _describe.count(len(self), "quote", "quotes"),
            _describe.count(self.expiry_count, "expiry", "expiries"),
            f"spot {self.spot:g}" if self.spot else "",
            f"{self.exercise.title()} exercise ({self.exercise_source})",
        ]
        return _describe.with_notes([f"<Chain {', '.join(filter(None, parts))}>"], self.notes)

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(
            "a Chain cannot be pickled: send the path, data frame or arrays that it came from, "
            "or the surface fitted to it"
        )


def _sides(
    name: str, middle: object, bid: object, ask: object, count: int
) -> tuple[Array, Array | None]:
    if middle is not None and bid is None and ask is None:
        return vector(middle, name, count), None
    if middle is None and bid is not None and ask is not None:
        return vector(bid, "bid", count), vector(ask, "ask", count)
    raise InputError(f"give either {name}, or both bid and ask")


def _one_value(values: Array | None, rows: NDArray[np.intp], name: str) -> float:
    if values is None:
        return np.nan
    distinct = np.unique(values[rows][~np.isnan(values[rows])])
    if len(distinct) > 1:
        raise InputError(f"the {name} is both {distinct[0]} and {distinct[-1]}")
    return float(distinct[0]) if len(distinct) else np.nan
