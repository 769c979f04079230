"""The bias of Black-Scholes when variance is stochastic: Hull and White (1988)."""

from numpy.typing import ArrayLike

from ._convert import Array
from ._elementwise import Kernel
from ._library import lib


def hull_white_bias(
    spot: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    variance: ArrayLike,
    *,
    a: ArrayLike,
    b: ArrayLike,
    xi: ArrayLike,
    rho: ArrayLike,
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
) -> Array | float:
    """The European price less the Black-Scholes price at `variance`. Arguments broadcast.

    Variance follows dV = (a + b V) dt + xi sqrt(V) dw, and dw has correlation `rho` with the spot.
    The result is of first order in `xi`, or of second order where `rho` is 0.
    """
    kernel = Kernel("bias", lib.vs_hull_white_bias)
    return _call(kernel, spot, strike, time, variance, rate, dividend_yield, a, b, xi, rho)


def hull_white_implied_vol(
    spot: ArrayLike,
    strike: ArrayLike,
    time: ArrayLike,
    variance: ArrayLike,
    *,
    a: ArrayLike,
    b: ArrayLike,
    xi: ArrayLike,
    rho: ArrayLike,
    rate: ArrayLike = 0.0,
    dividend_yield: ArrayLike = 0.0,
) -> Array | float:
    """The Black-Scholes volatility of the price that `hull_white_bias` gives."""
    kernel = Kernel("implied vol", lib.vs_hull_white_implied_vol)
    return _call(kernel, spot, strike, time, variance, rate, dividend_yield, a, b, xi, rho)


def _call(kernel: Kernel, *values: ArrayLike) -> Array | float:
    names = "spot", "strike", "time", "variance", "rate", "dividend_yield", "a", "b", "xi", "rho"
    result: Array | float = kernel(1, **dict(zip(names, values, strict=True)))
    return result
