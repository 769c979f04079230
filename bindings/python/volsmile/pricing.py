"""Prices, Greeks and implied volatilities, for one option or for millions."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import Array, numeric, quick_kind
from ._elementwise import Kernel, quick_call
from ._library import enum_value, lib
from ._typing import Unpack
from .pricer import GREEK_COUNT, Greeks, Model, ModelSettings, Payoff, Pricer, invert


def instruction_set() -> str:
    """The vector instructions in use: "avx512", "avx2", "neon" or "baseline"."""
    return str(lib.vs_instruction_set())


@overload
def price(
    kind: str | int,
    underlying: float,
    strike: float,
    time: float,
    vol: float,
    *,
    rate: float = 0.0,
    dividend_yield: float = 0.0,
    model: Model = "black_scholes",
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> float: ...
@overload
def price(
    kind: ArrayLike,
    underlying: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    vol: ArrayLike,
    *,
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
    model: Model = "black_scholes",
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> Array: ...
def price(
    kind: ArrayLike,
    underlying: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    vol: ArrayLike,
    *,
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
    model: Model = "black_scholes",
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> Any:
    """The price of an option. The arguments broadcast, and scalars give a scalar.

    kind: "call", "put", "c" or "p" in any case, +1 or -1, or an array of these.
    underlying: the spot, or the futures price.
    time: years to expiry. `vol`, `rate` and `dividend_yield` are decimals, and the last two are
        continuously compounded.
    model: "black_scholes" or "black76" for European options; "baw", "binomial" or the accurate
        "american" for American ones.
    threads: how many threads share a large array; None for one on each core.
    settings: futures, exercise, steps and dividends. See `ModelSettings`.

    NaN in gives NaN out. Any other invalid input raises InputError if all arguments are scalars.
    In an array it gives NaN there, and one NoResultWarning.
    """
    if model == "black_scholes" and not settings:
        function, code = lib.vs_black_scholes_price, quick_kind(kind)
        result = quick_call(function, code, underlying, strike, time, vol, rate, dividend_yield)
        if result is not None:
            return result
        kernel = Kernel("price", function, lib.vs_black_scholes_price_array, strided=True)
    elif _is_plain_black76(model, dividend_yield, settings):
        kernel = Kernel("price", lib.vs_black76_price, lib.vs_black76_price_array, strided=True)
        return kernel(threads, **_option(kind, underlying, strike, time, vol, rate))
    else:
        kernel = _any_market(model, settings)._price_kernel()
    option = _option(kind, underlying, strike, time, vol, rate)
    return kernel(threads, **option, dividend_yield=dividend_yield)


def greeks(
    kind: ArrayLike,
    underlying: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    vol: ArrayLike,
    *,
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
    model: Model = "black_scholes",
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> Greeks:
    """The price with delta, gamma, vega, theta, rho, vanna and volga. Arguments as for `price`."""
    option = _option(kind, underlying, strike, time, vol, rate)
    if _is_plain_black76(model, dividend_yield, settings):
        kernel = _with_greeks(lib.vs_black76_greeks, lib.vs_black76_greeks_array)
        return Greeks(*kernel(threads, **option))
    if model == "black_scholes" and not settings:
        kernel = _with_greeks(lib.vs_black_scholes_greeks, lib.vs_black_scholes_greeks_array)
    else:
        kernel = _any_market(model, settings)._greeks_kernel()
    return Greeks(*kernel(threads, **option, dividend_yield=dividend_yield))


@overload
def implied_vol(
    kind: str | int,
    price: float,
    underlying: float,
    strike: float,
    time: float,
    *,
    rate: float = 0.0,
    dividend_yield: float = 0.0,
    model: Model = "black_scholes",
    return_status: Literal[False] = False,
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> float: ...
@overload
def implied_vol(
    kind: str | int,
    price: float,
    underlying: float,
    strike: float,
    time: float,
    *,
    rate: float = 0.0,
    dividend_yield: float = 0.0,
    model: Model = "black_scholes",
    return_status: Literal[True],
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> tuple[float, str]: ...
@overload
def implied_vol(
    kind: ArrayLike,
    price: ArrayLike,
    underlying: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    *,
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
    model: Model = "black_scholes",
    return_status: Literal[False] = False,
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> Array: ...
@overload
def implied_vol(
    kind: ArrayLike,
    price: ArrayLike,
    underlying: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    *,
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
    model: Model = "black_scholes",
    return_status: Literal[True],
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> tuple[Array, NDArray[np.object_]]: ...
def implied_vol(
    kind: ArrayLike,
    price: ArrayLike,
    underlying: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    *,
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
    model: Model = "black_scholes",
    return_status: bool = False,
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> Any:
    """The volatility at which the model gives this price. Arguments as for `price`.

    Where there is none the result is NaN, and one NoResultWarning counts the reasons. With
    `return_status` there is no warning, and the result is (vols, reasons). A reason is "ok",
    "below_intrinsic", "above_upper_bound", "exercise_boundary" or "invalid_input".
    """
    if model == "black_scholes" and not settings:
        function, code = lib.vs_black_scholes_implied_vol, quick_kind(kind)
        vol = quick_call(function, code, price, underlying, strike, time, rate, dividend_yield)
        if vol is not None:
            return (vol, "ok") if return_status else vol
    quote: dict[str, object] = {"kind": kind, "price": price, "underlying": underlying}
    quote.update(strike=strike, time=time, rate=rate)
    if _is_plain_black76(model, dividend_yield, settings):
        functions = lib.vs_black76_implied_vol, lib.vs_black76_implied_vol_array
        kernel = Kernel("implied volatility", *functions, strided=True)
        return invert(kernel, quote, return_status, threads)
    if model == "black_scholes" and not settings:
        functions = lib.vs_black_scholes_implied_vol, lib.vs_black_scholes_implied_vol_array
        kernel = Kernel("implied volatility", *functions, strided=True)
    else:
        kernel = _any_market(model, settings)._implied_vol_kernel()
    return invert(kernel, quote | {"dividend_yield": dividend_yield}, return_status, threads)


def binary_greeks(
    kind: ArrayLike,
    underlying: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    vol: ArrayLike,
    *,
    payoff: Payoff = "cash_or_nothing",
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
    model: Literal["black_scholes", "black76"] = "black_scholes",
    threads: int | None = 1,
    **settings: Unpack[ModelSettings],
) -> Greeks:
    """The price and Greeks of a European binary option, which pays 1 or the underlying."""
    code = enum_value("vs_binary", payoff, "payoff")
    option = _option(kind, underlying, strike, time, vol, rate)
    if _is_plain_black76(model, dividend_yield, settings):
        kernel = _with_greeks(
            lib.vs_black76_binary_greeks, lib.vs_black76_binary_greeks_array, code
        )
        return Greeks(*kernel(threads, **option))
    if model == "black_scholes" and not settings:
        kernel = _with_greeks(
            lib.vs_black_scholes_binary_greeks, lib.vs_black_scholes_binary_greeks_array, code
        )
    else:
        kernel = _any_market(model, settings)._binary_kernel(payoff)
    return Greeks(*kernel(threads, **option, dividend_yield=dividend_yield))


def _option(*values: object) -> dict[str, Any]:
    return dict(zip(("kind", "underlying", "strike", "time", "vol", "rate"), values, strict=True))


def _with_greeks(scalar: Any, array: Any, *leading: int) -> Kernel:
    functions = partial(scalar, *leading), partial(array, *leading)
    return Kernel("Greeks", *functions, strided=True, width=GREEK_COUNT)


def _is_plain_black76(model: str, dividend_yield: object, settings: ModelSettings) -> bool:
    """Whether the call has nothing that only a pricer could judge."""
    if model != "black76" or settings:
        return False
    value = numeric(dividend_yield, "dividend_yield")
    return value.ndim == 0 and value.item() == 0


def _any_market(model: Model, settings: ModelSettings) -> Pricer:
    """A pricer for calls that bring their own underlying, rate and yield."""
    return Pricer(1.0, model=model, **settings)
