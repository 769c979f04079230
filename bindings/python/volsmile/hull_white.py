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
    market = _market(spot, strike, time, rate, dividend_yield)
    kernel = Kernel("bias", lib.vs_hull_white_bias)
    return kernel(**market, variance=variance, a=a, b=b, xi=xi, rho=rho)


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
    market = _market(spot, strike, time, rate, dividend_yield)
    kernel = Kernel("implied vol", lib.vs_hull_white_implied_vol)
    return kernel(**market, variance=variance, a=a, b=b, xi=xi, rho=rho)


def _market(*values: ArrayLike) -> dict[str, ArrayLike]:
    return dict(zip(("spot", "strike", "time", "rate", "dividend_yield"), values, strict=True))
