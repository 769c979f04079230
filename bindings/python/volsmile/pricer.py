"""A model with its market inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypedDict, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _convert
from ._convert import Array
from ._elementwise import BLOCK, Job, Kernel
from ._handle import Handle
from ._library import enum_name, enum_value, lib, whole
from ._typing import Unpack
from .errors import InputError
from .table import Table

if TYPE_CHECKING:
    import pandas as pd

Model: TypeAlias = Literal["black_scholes", "black76", "baw", "binomial", "american"]
Exercise: TypeAlias = Literal["european", "american"]
Payoff: TypeAlias = Literal["cash_or_nothing", "asset_or_nothing"]
Dividends: TypeAlias = Mapping[float, float] | Iterable[tuple[float, float]]

# Slower models go in smaller blocks, so that Ctrl-C and threads work on arrays of any length.
_BLOCKS = {"baw": 1 << 12, "american": 1 << 8, "binomial": 1 << 4}


class ModelSettings(TypedDict, total=False):
    """Keywords that refine a model. The library refuses a combination that it does not cover.

    futures: the underlying is a futures price.
    exercise: "european" or "american", for the tree.
    steps: the number of steps of the tree.
    dividends: cash dividends, as (years to the ex-date, amount) pairs or a mapping of those.
    """

    futures: bool | None
    exercise: Exercise | None
    steps: int | None
    dividends: Dividends | None


class Greeks(NamedTuple):
    """A price and its plain derivatives: per 1.00 of volatility or rate, and per year.

    Each is a float where the inputs were scalars, and otherwise an array.
    """

    price: Any
    delta: Any
    gamma: Any
    vega: Any
    theta: Any
    rho: Any
    vanna: Any
    volga: Any

    def to_frame(self) -> pd.DataFrame:
        """A pandas data frame with a row for each option."""
        return Table({name: np.ravel(each) for name, each in self._asdict().items()}).to_frame()


GREEK_COUNT = len(Greeks._fields)


class Pricer(Handle):
    """A model with its market inputs, for many options on one underlying. Immutable.

    `underlying` is the spot or the futures price. The arguments are those of `price`, and so are
    the rules for broadcasting and for failures in the methods.
    """

    _c_type = "vs_pricer"

    def __init__(
        self,
        underlying: float,
        *,
        rate: float = 0.0,
        dividend_yield: float = 0.0,
        model: Model = "black_scholes",
        **settings: Unpack[ModelSettings],
    ) -> None:
        if unknown := settings.keys() - ModelSettings.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        code = enum_value("vs_model", model)
        self._market = (float(underlying), float(rate), float(dividend_yield))
        self._open(lib.vs_pricer_create, code, *self._market)
        self._model = enum_name("vs_model", code)
        self._settings: dict[str, Any] = {k: v for k, v in settings.items() if v is not None}
        if (futures := settings.get("futures")) is not None:
            lib.vs_pricer_set_futures(self, bool(futures))
        if (exercise := settings.get("exercise")) is not None:
            lib.vs_pricer_set_exercise(self, enum_value("vs_exercise", exercise))
        if (steps := settings.get("steps")) is not None:
            lib.vs_pricer_set_steps(self, _convert.size(steps, "steps"))
        if (dividends := settings.get("dividends")) is not None:
            times, amounts = _schedule(dividends)
            lib.vs_pricer_set_dividends(self, len(times), times, amounts)
            self._settings["dividends"] = list(zip(times.tolist(), amounts.tolist(), strict=True))

    @overload
    def price(self, kind: str | int, strike: float, time: float, vol: float) -> float: ...
    @overload
    def price(
        self,
        kind: ArrayLike,
        strike: ArrayLike,
        time: ArrayLike,
        vol: ArrayLike,
        *,
        threads: int | None = 1,
    ) -> Any: ...
    def price(
        self,
        kind: ArrayLike,
        strike: ArrayLike,
        time: ArrayLike,
        vol: ArrayLike,
        *,
        threads: int | None = 1,
    ) -> Any:
        """The option's price."""
        kernel = self._price_kernel()
        return kernel(threads, kind=kind, **self._inputs(strike=strike, time=time, vol=vol))

    def greeks(
        self,
        kind: ArrayLike,
        strike: ArrayLike,
        time: ArrayLike,
        vol: ArrayLike,
        *,
        threads: int | None = 1,
    ) -> Greeks:
        """The price and its derivatives."""
        inputs = self._inputs(strike=strike, time=time, vol=vol)
        return Greeks(*self._greeks_kernel()(threads, kind=kind, **inputs))

    def implied_vol(
        self,
        kind: ArrayLike,
        price: ArrayLike,
        strike: ArrayLike,
        time: ArrayLike,
        *,
        return_status: bool = False,
        threads: int | None = 1,
    ) -> Any:
        """The volatility that gives this price, or (vols, reasons) with `return_status`."""
        inputs = {"kind": kind, "price": price, **self._inputs(strike=strike, time=time)}
        return invert(self._implied_vol_kernel(), inputs, return_status, threads)

    def binary_greeks(
        self,
        kind: ArrayLike,
        strike: ArrayLike,
        time: ArrayLike,
        vol: ArrayLike,
        *,
        payoff: Payoff = "cash_or_nothing",
        threads: int | None = 1,
    ) -> Greeks:
        """The price and Greeks of a binary option, under a European model."""
        inputs = self._inputs(strike=strike, time=time, vol=vol)
        return Greeks(*self._binary_kernel(payoff)(threads, kind=kind, **inputs))

    def early_exercise_possible(self, kind: ArrayLike, strike: ArrayLike, time: ArrayLike) -> Any:
        """Black's test: False where early exercise cannot be optimal at any spot or volatility."""
        test = np.vectorize(partial(whole, lib.vs_pricer_early_exercise_possible, self), [bool])
        numbers = _convert.numeric(strike, "strike"), _convert.numeric(time, "time")
        possible = test(_convert.safe_kinds(_convert.kinds(kind)), *numbers)
        return possible if possible.ndim else bool(possible)

    def _inputs(self, **option: object) -> dict[str, Any]:
        underlying, rate, dividend_yield = self._market
        return {"underlying": underlying, **option, "rate": rate, "dividend_yield": dividend_yield}

    def _at(self, *market: float) -> Pricer:
        """The same model on other market inputs."""
        return self if market == self._market else _rebuild(market, self._model, self._settings)

    def _kernel(
        self,
        figure: str,
        scalar: Callable[..., None],
        array: Callable[..., None],
        width: int | None = None,
    ) -> Kernel:
        block = _BLOCKS.get(self._model, BLOCK)
        return Kernel(figure, scalar, partial(array, self), strided=True, width=width, block=block)

    def _forward_call(self, function: Callable[..., None]) -> Callable[..., None]:
        """A scalar call that takes the inputs of the array call."""

        def call(kind: int, spot: float, *rest: Any) -> None:
            strike, time, vol, rate, dividend_yield, *outputs = rest
            function(self._at(spot, rate, dividend_yield), kind, strike, time, vol, *outputs)

        return call

    def _price_kernel(self) -> Kernel:
        scalar = self._forward_call(lib.vs_pricer_price)
        return self._kernel("price", scalar, lib.vs_pricer_price_array)

    def _greeks_kernel(self) -> Kernel:
        scalar = self._forward_call(lib.vs_pricer_greeks)
        return self._kernel("Greeks", scalar, lib.vs_pricer_greeks_array, GREEK_COUNT)

    def _binary_kernel(self, payoff: Payoff) -> Kernel:
        code = enum_value("vs_binary", payoff, "payoff")

        def after_payoff(function: Callable[..., None]) -> Callable[..., None]:
            return lambda pricer, *rest: function(pricer, code, *rest)

        scalar = self._forward_call(after_payoff(lib.vs_pricer_binary_greeks))
        return self._kernel(
            "Greeks", scalar, after_payoff(lib.vs_pricer_binary_greeks_array), GREEK_COUNT
        )

    def _implied_vol_kernel(self) -> Kernel:
        def scalar(kind: int, price: float, spot: float, *rest: Any) -> None:
            strike, time, rate, dividend_yield, vol = rest
            pricer = self._at(spot, rate, dividend_yield)
            lib.vs_pricer_implied_vol(pricer, kind, price, strike, time, vol)

        return self._kernel("implied volatility", scalar, lib.vs_pricer_implied_vol_array)

    def __repr__(self) -> str:
        underlying, rate, dividend_yield = self._market
        named = {"rate": rate, "dividend_yield": dividend_yield, "model": self._model}
        keywords = ", ".join(f"{k}={v!r}" for k, v in (named | self._settings).items())
        return f"Pricer({underlying!r}, {keywords})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._market, self._model, self._settings)


def _rebuild(market: tuple[float, ...], model: Any, settings: dict[str, Any]) -> Pricer:
    return Pricer(market[0], rate=market[1], dividend_yield=market[2], model=model, **settings)


def _schedule(dividends: Any) -> tuple[Array, Array]:
    if hasattr(dividends, "columns"):
        dividends = dividends.to_numpy()
    pairs = list(dividends.items() if hasattr(dividends, "items") else dividends)
    schedule = _convert.numeric(pairs or np.empty((0, 2)), "dividends")
    if schedule.ndim != 2 or schedule.shape[1] != 2:
        raise InputError("dividends must be pairs of (years to the ex-date, amount)")
    return _convert.vector(schedule[:, 0], "dividends"), _convert.vector(
        schedule[:, 1], "dividends"
    )


def invert(
    kernel: Kernel, inputs: dict[str, object], return_status: bool, threads: int | None
) -> float | Array | tuple[float | Array, str | NDArray[np.object_]]:
    """Implied volatilities. A quote without one is common, so it never raises."""
    if isinstance(vol := kernel.quickly(inputs), float):
        return (vol, "ok") if return_status else vol
    job = Job(kernel, inputs)
    job.run(threads)
    vols: float | Array = job.values()
    if return_status:
        return vols, job.reasons()
    job.warn_of(job.failures())
    return vols
