"""Probability trading (Shimko): your own view of the price at expiry against the market's."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _convert, _describe, _plot_trading
from ._convert import Array, vector
from ._handle import Handle
from ._library import enum_name, enum_value, lib, number, numbers
from .density import Density
from .errors import InputError
from .table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Instrument: TypeAlias = Literal["call", "put", "forward", "binary_call", "binary_put"]


class Leg(NamedTuple):
    """One holding. A short one has a negative quantity, and a binary pays 1."""

    instrument: str
    strike: float
    quantity: float


class PositionValue(NamedTuple):
    """Discounted expected payoffs. Without a view the last two are NaN."""

    market: float
    view: float
    expected_profit: float


def _codes(instruments: Iterable[str]) -> NDArray[np.int32]:
    return np.array([enum_value("vs_instrument", each) for each in instruments], np.int32)


class Position:
    """Legs of one expiry, each an instrument, a strike and a quantity. Immutable.

        straddle = Position([("call", 100, 1), ("put", 100, 1)])

    The instruments are "call", "put", "forward", "binary_call" and "binary_put".
    """

    def __init__(self, legs: Iterable[tuple[str, float, float]]) -> None:
        self._legs = tuple(
            Leg(enum_name("vs_instrument", enum_value("vs_instrument", name)), float(k), float(n))
            for name, k, n in legs
        )
        self._explained: float | None = None

    @property
    def explained(self) -> float | None:
        """From `View.closest_position`: the share of the optimal payoff's variance it captures."""
        return self._explained

    def __iter__(self) -> Iterator[Leg]:
        return iter(self._legs)

    def __len__(self) -> int:
        return len(self._legs)

    def _arguments(self) -> tuple[int, NDArray[np.int32], Array, Array]:
        return (
            len(self),
            _codes(leg.instrument for leg in self),
            np.array([leg.strike for leg in self], np.float64),
            np.array([leg.quantity for leg in self], np.float64),
        )

    def payoff(self, prices: ArrayLike) -> Any:
        """What it pays at these prices at expiry, before its cost."""
        given = _convert.numeric(prices, "prices")
        flat = vector(given.ravel(), "prices")
        payoffs = np.empty(len(flat))
        lib.vs_position_payoff(*self._arguments(), len(flat), flat, payoffs)
        return payoffs.reshape(given.shape) if given.ndim else float(payoffs[0])

    def value(self, market: Density, view: View | None = None) -> PositionValue:
        """Its cost at the smile's prices, its worth under your view, and the difference."""
        cost, worth = numbers(2, lib.vs_position_value, *self._arguments(), market, view)
        return PositionValue(cost, worth, worth - cost)

    def __repr__(self) -> str:
        lines = [f"  {leg.quantity:+.4g} {leg.instrument} at {leg.strike:g}" for leg in self]
        return "\n".join([f"<Position of {_describe.count(len(self), 'leg', 'legs')}>", *lines])


class View(Handle):
    """Your own density of the price at expiry, from `from_points` or `from_mixture`. Immutable.

    Its methods take the market's `Density` of the same expiry, and a risk aversion that divides the
    size of the bet. Where the market's density falls below the share `guard` of its peak, the
    payoff is divided by that floor instead.
    """

    _c_type = "vs_view"
    _recipe: Callable[[], View]
    _description: str

    @classmethod
    def from_points(cls, prices: ArrayLike, densities: ArrayLike) -> View:
        """The density that runs straight through these points, scaled to a mass of 1."""
        prices = vector(prices, "prices").copy()
        densities = vector(densities, "densities", len(prices)).copy()
        view = cls._create(lib.vs_view_from_points, len(prices), prices, densities)
        view._recipe = partial(cls.from_points, prices, densities)
        view._description = f"{len(prices)} points from {prices.min():g} to {prices.max():g}"
        return view

    @classmethod
    def from_mixture(
        cls, weights: ArrayLike, means: ArrayLike, vols: ArrayLike, *, time: float
    ) -> View:
        """Lognormals, each with a weight, a mean price and a volatility over `time` years."""
        weights = vector(weights, "weights").copy()
        means = vector(means, "means", len(weights)).copy()
        vols = vector(vols, "vols", len(weights)).copy()
        view = cls._create(lib.vs_view_from_mixture, len(means), weights, means, vols, float(time))
        view._recipe = partial(cls.from_mixture, weights, means, vols, time=time)
        view._description = _describe.count(len(weights), "lognormal", "lognormals")
        return view

    def optimal_payoff(
        self,
        market: Density,
        risk_aversion: float = 1.0,
        prices: ArrayLike | None = None,
        *,
        guard: float = 1e-4,
    ) -> Table:
        """(view - market) / (market x risk_aversion), at `prices` or on a grid over both densities.

        The columns are price, market_density, view_density, payoff and guarded.
        """
        grid = _convert.optional_vector(prices, "prices")
        if grid is not None and len(grid) == 0:
            raise InputError("prices is empty")
        bet = self, market, float(risk_aversion), float(guard)
        return Table._create(
            lib.vs_view_optimal_payoff, *bet, 0 if grid is None else len(grid), grid
        )

    def closest_position(
        self,
        market: Density,
        risk_aversion: float = 1.0,
        *,
        strikes: ArrayLike | None = None,
        instruments: Instrument | Iterable[Instrument] | None = None,
        max_legs: int | None = None,
        guard: float = 1e-4,
    ) -> Position:
        """The position whose profit comes closest to the optimal payoff, in at most `max_legs`.

        It chooses among `instruments`, one for each of `strikes`. By default the strikes are those
        that the smile was fitted to, and the instruments their out-of-the-money options and the
        forward.
        """
        if strikes is None:
            strikes = market.smile.points()["strike"]
            if len(strikes) == 0:
                raise InputError("this smile was not fitted to quotes: give the listed strikes")
        listed = vector(strikes, "strikes")
        if instruments is None:
            forward = market.smile.forward
            names = ["forward", *np.where(listed < forward, "put", "call").tolist()]
            listed = np.append(forward, listed)
        else:
            names = [instruments] * len(listed) if isinstance(instruments, str) else [*instruments]
        if len(names) != len(listed):
            raise InputError(f"there are {len(names)} instruments for {len(listed)} strikes")
        if max_legs is not None and max_legs < 1:
            raise InputError(f"max_legs must be at least 1, or None, not {max_legs}")
        bet = self, market, float(risk_aversion), float(guard)
        quantities = np.empty(len(listed))
        choice = _convert.size(max_legs or 0, "max_legs"), len(listed), _codes(names), listed
        explained = number(lib.vs_view_closest_position, *bet, *choice, quantities)
        held = [i for i in np.argsort(listed, kind="stable") if quantities[i] != 0]
        position = Position((names[i], listed[i], quantities[i]) for i in held)
        position._explained = explained
        return position

    def plot(
        self,
        market: Density,
        risk_aversion: float = 1.0,
        position: Position | None = None,
        ax: Axes | None = None,
        *,
        guard: float = 1e-4,
    ) -> Axes:
        """Plot the two densities, and below them the optimal payoff and a position's profit.

        It returns the Axes of the densities. The payoff has the last Axes of the same figure.
        """
        table = self.optimal_payoff(market, risk_aversion, guard=guard)
        return _plot_trading.bet(table, market, position, ax)

    def __repr__(self) -> str:
        return f"<View of {self._description}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe, ()
