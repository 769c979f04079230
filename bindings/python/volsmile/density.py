"""The risk-neutral distribution of the price at expiry."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, Literal, overload

from numpy.typing import ArrayLike

from . import _convert, _describe, _plot_density
from ._convert import Array
from ._elementwise import Kernel
from ._handle import Handle
from ._library import enum_value, lib, number
from .table import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from .smile import Smile


class Density(Handle):
    """The distribution that a smile's prices imply (Breeden and Litzenberger). Immutable.

    See `Smile.density`. It is never clipped or rescaled: a smile with arbitrage gives negative
    density, which `mass("negative")` measures. Methods that take prices or probabilities broadcast.
    """

    _c_type = "vs_density"

    def __init__(self, smile: Smile, step: float | None = None) -> None:
        if step is None:
            step = lib.vs_density_default_step(smile)
        self._open(lib.vs_density_create, smile, float(step))
        self._smile, self._step = smile, float(step)

    @property
    def smile(self) -> Smile:
        """The smile that it comes from."""
        return self._smile

    @property
    def step(self) -> float:
        """The step of the butterfly difference, or 0 if it comes from the smile's derivatives."""
        return self._step

    @overload
    def pdf(self, x: float) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Array: ...
    def pdf(self, x: ArrayLike) -> Any:
        """The density at these prices, per unit of price."""
        return Kernel.of(self, "density", lib.vs_density_pdf, lib.vs_density_pdf_array)(x=x)

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Array: ...
    def cdf(self, x: ArrayLike) -> Any:
        """The probability of ending at or below these prices."""
        return Kernel.of(self, "probability", lib.vs_density_cdf, lib.vs_density_cdf_array)(x=x)

    @overload
    def quantile(self, p: float) -> float: ...
    @overload
    def quantile(self, p: ArrayLike) -> Array: ...
    def quantile(self, p: ArrayLike) -> Any:
        """The price at which the distribution function reaches `p`, searching from the forward."""
        functions = lib.vs_density_quantile, lib.vs_density_quantile_array
        return Kernel.of(self, "quantile", *functions)(p=p)

    def probability(self, lower: ArrayLike = 0.0, upper: ArrayLike = math.inf) -> Any:
        """The probability of ending above `lower` and at or below `upper`."""
        return Kernel.of(self, "probability", lib.vs_density_probability)(lower=lower, upper=upper)

    def moment(
        self,
        moment: Literal["mean", "std", "skewness", "kurtosis"],
        of: Literal["price", "log_return"] = "price",
        *,
        lower: float = 0.0,
        upper: float = math.inf,
    ) -> float:
        """A moment of the price or of ln(price/forward), given that it ends between two prices.

        One that is infinite raises InputError with the status "undefined". Between two prices,
        such as those of `Smile.strike_range`, every moment is finite.
        """
        codes = enum_value("vs_variable", of, "of"), enum_value("vs_moment", moment)
        return number(lib.vs_density_moment, self, *codes, float(lower), float(upper))

    @property
    def mean(self) -> float:
        """The mean of the price: the forward, if the smile is free of arbitrage."""
        return self.moment("mean")

    @property
    def std(self) -> float:
        """The standard deviation of the price."""
        return self.moment("std")

    @property
    def skewness(self) -> float:
        """The skewness of the price."""
        return self.moment("skewness")

    @property
    def kurtosis(self) -> float:
        """The kurtosis of the price; 3 for a normal distribution."""
        return self.moment("kurtosis")

    def mass(
        self, part: Literal["total", "negative", "points", "below_quotes", "above_quotes"] = "total"
    ) -> float:
        """The probability in all, below zero, in point masses, or beyond the quotes."""
        return float(lib.vs_density_mass(self, enum_value("vs_mass", part, "part")))

    def expectation(self, prices: ArrayLike, payoffs: ArrayLike) -> float:
        """The undiscounted expectation of the payoff that runs straight through these points.

        `prices` ascend, and one given twice makes a jump. The payoff runs on beyond both ends.
        """
        prices = _convert.vector(prices, "prices")
        payoffs = _convert.vector(payoffs, "payoffs", len(prices))
        return number(lib.vs_density_expectation, self, len(prices), prices, payoffs)

    def grid(self, count: int = 2001, tail: float = 1e-7) -> Table:
        """price, density, cdf and point_mass, leaving out the probability `tail` at each end."""
        return Table._create(lib.vs_density_grid, self, _convert.size(count, "count"), float(tail))

    def modes(self, prominence: float = 0.01) -> Table:
        """The peaks that stand out by this share of the highest: price, density."""
        return Table._create(lib.vs_density_modes, self, float(prominence))

    def pp_points(self, count: int = 99) -> Table:
        """P-P points: price, probability, and that of the normal and lognormal of equal moments."""
        return Table._create(lib.vs_density_pp_points, self, _convert.size(count, "count"))

    def to_frame(self) -> pd.DataFrame:
        """`grid()` as a pandas data frame."""
        return self.grid().to_frame()

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the density, against the lognormal at the at-the-money volatility."""
        return _plot_density.density(self, ax)

    def plot_cdf(self, ax: Axes | None = None) -> Axes:
        """Plot the distribution function, against the same lognormal."""
        return _plot_density.distribution(self, ax)

    def plot_pp(self, ax: Axes | None = None) -> Axes:
        """Plot the probabilities against those of the lognormal of equal moments."""
        return _plot_density.pp(self, ax)

    def __repr__(self) -> str:
        parts = [_describe.horizon(self.smile.expiry, self.smile.time)]
        parts += _describe.if_defined("mean {:.6g}", lambda: self.mean)
        parts += _describe.if_defined("std {:.6g}", lambda: self.std)
        parts += _describe.if_defined("skewness {:.3g}", lambda: self.skewness)
        if (negative := self.mass("negative")) > 1e-9:
            parts.append(f"negative mass {negative:.3g}")
        return f"<Density {', '.join(parts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Density, (self.smile, self.step)
