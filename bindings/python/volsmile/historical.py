"""Volatility from a history of prices: oldest first, and one period apart."""

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Array, or_nan, vector
from ._library import lib, number


def historical_vol(prices: ArrayLike, periods_per_year: float = 252) -> float:
    """The annualised sample standard deviation of the log returns."""
    values = vector(prices, "prices")
    return number(lib.vs_historical_vol, len(values), values, float(periods_per_year))


def ewma_vols(
    prices: ArrayLike,
    periods_per_year: float = 252,
    *,
    decay: float = 0.94,
    initial_vol: float | None = None,
) -> Array:
    """The exponentially weighted volatility after each price.

    Variance becomes decay * variance + (1 - decay) * return**2. The first value is `initial_vol`;
    without one it is NaN, and variance starts from the first return.
    """
    values = vector(prices, "prices")
    vols = np.empty(len(values))
    settings = float(periods_per_year), float(decay), or_nan(initial_vol)
    lib.vs_ewma_vols(len(values), values, *settings, vols)
    return vols
