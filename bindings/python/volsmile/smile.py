"""One expiry's curve of implied volatility against strike."""

from __future__ import annotations

import ctypes
import datetime as dt
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _describe, _plot_smile
from ._convert import Array, or_nan, or_none
from ._desk import DeskMethods
from ._elementwise import Kernel
from ._library import enum_value, lib, number, saved
from ._typing import Unpack
from .density import Density
from .errors import InputError, NoteWarning, warn
from .fit_options import Axis, FitOptions, FitOptionsHandle, method_code
from .shape import Metric, Shape, WingConvention
from .table import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LISTED_OUTLIERS = 8
_PARAMETERS = {
    "svi": ("a", "b", "rho", "m", "sigma"),
    "sabr": ("alpha", "beta", "rho", "nu"),
    "lognormal_mixture": ("weight", "forward_ratio", "vol1", "vol2"),
}


class Smile(DeskMethods):
    """Implied volatility against strike, for one expiry. Immutable.

    It comes from `fit_smile`, `Smile.from_parameters` or a `Surface`. Methods that take strikes
    broadcast, and treat failures as `price` does.
    """

    _c_type = "vs_smile"

    @classmethod
    def from_parameters(
        cls,
        method: str,
        parameters: Mapping[str, float] | Sequence[float] | Array,
        *,
        forward: float,
        time: float,
        discount: float = 1.0,
        spot: float | None = None,
    ) -> Smile:
        """A parametric smile, from its parameters by name or in this order:

        "svi": a, b, rho, m, sigma (the raw form, in total variance)
        "sabr": alpha, beta, rho, nu
        "lognormal_mixture": weight, forward_ratio, vol1, vol2
        """
        code = method_code(method)
        if hasattr(parameters, "keys"):
            parameters = _in_order(lib.vs_method_name(code), dict(parameters))
        values = _convert.vector(parameters, "parameters")
        market = float(forward), float(time), float(discount), or_nan(spot)
        return cls._create(lib.vs_smile_from_parameters, code, len(values), values, *market)

    @classmethod
    def from_bytes(cls, data: bytes) -> Smile:
        """The smile that `to_bytes` saved."""
        buffer = _convert.byte_vector(data)
        return cls._create(lib.vs_smile_load, len(buffer), buffer)

    def to_bytes(self) -> bytes:
        """The smile in the library's saved format, which is the same on every platform."""
        return saved(lib.vs_smile_save, self)

    @property
    def method(self) -> str:
        """How it was fitted, such as "arbitrage_free"."""
        return str(lib.vs_method_name(lib.vs_smile_method(self)))

    @property
    def expiry(self) -> dt.datetime | None:
        """The moment of expiry in UTC, if it is known."""
        return _convert.to_datetime(lib.vs_smile_expiry(self))

    @property
    def time(self) -> float:
        """Years to expiry."""
        return float(lib.vs_smile_time(self))

    @property
    def forward(self) -> float:
        """The forward price at expiry."""
        return float(lib.vs_smile_forward(self))

    @property
    def discount(self) -> float:
        """The discount factor to expiry."""
        return float(lib.vs_smile_discount(self))

    @property
    def spot(self) -> float | None:
        """The spot, if it is known."""
        return or_none(lib.vs_smile_spot(self))

    @property
    def atm_vol(self) -> float:
        """The volatility at the forward."""
        return self.vol(self.forward)

    @property
    def strike_range(self) -> tuple[float, float] | None:
        """The lowest and highest strike fitted; beyond them it extrapolates. None if not fitted."""
        low, high = lib.vs_smile_min_strike(self), lib.vs_smile_max_strike(self)
        return None if np.isnan(low) else (low, high)

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of SVI, SABR, the mixture or the quadratic. Other methods have none."""
        indexes = range(lib.vs_smile_parameter_count(self))
        return {
            lib.vs_smile_parameter_name(self, i): lib.vs_smile_parameter(self, i) for i in indexes
        }

    @overload
    def vol(self, strikes: float) -> float: ...
    @overload
    def vol(self, strikes: ArrayLike, *, threads: int | None = 1) -> Array: ...
    def vol(self, strikes: ArrayLike, *, threads: int | None = 1) -> Any:
        """The implied volatility at these strikes."""
        kernel = Kernel.of(self, "volatility", lib.vs_smile_vol, lib.vs_smile_vol_array)
        return kernel(threads, strikes=strikes)

    @overload
    def price(self, kind: str | int, strikes: float) -> float: ...
    @overload
    def price(self, kind: ArrayLike, strikes: ArrayLike, *, threads: int | None = 1) -> Array: ...
    def price(self, kind: ArrayLike, strikes: ArrayLike, *, threads: int | None = 1) -> Any:
        """The discounted price of a European option."""
        kernel = Kernel.of(self, "price", lib.vs_smile_price, lib.vs_smile_price_array)
        return kernel(threads, kind=kind, strikes=strikes)

    @overload
    def moneyness(self, strikes: float, axis: Axis) -> float: ...
    @overload
    def moneyness(self, strikes: ArrayLike, axis: Axis) -> Array: ...
    def moneyness(self, strikes: ArrayLike, axis: Axis) -> Any:
        """Where these strikes lie on an axis, such as "log_moneyness" or "delta"."""
        function = partial(lib.vs_smile_moneyness, self, enum_value("vs_axis", axis))
        return Kernel("moneyness", function)(strikes=strikes)

    @overload
    def strike(self, moneyness: float, axis: Axis) -> float: ...
    @overload
    def strike(self, moneyness: ArrayLike, axis: Axis) -> Array: ...
    def strike(self, moneyness: ArrayLike, axis: Axis) -> Any:
        """The strikes at these places on an axis."""
        function = partial(lib.vs_smile_strike, self, enum_value("vs_axis", axis))
        return Kernel("strike", function)(moneyness=moneyness)

    def risk_reversal(self, delta: float = 0.25, *, convention: WingConvention = "market") -> float:
        """The call's volatility less the put's at this forward delta; the reverse if "textbook".

        It is forward delta for an FX smile too. For a broker's conventions, see `fx_quote`.
        """
        code = enum_value("vs_wing_convention", convention, "convention")
        return number(lib.vs_smile_risk_reversal, self, float(delta), code)

    def butterfly(self, delta: float = 0.25, *, convention: WingConvention = "market") -> float:
        """(call + put)/2 - atm in volatility, at this forward delta; twice that if "textbook".

        This is the smile butterfly about the forward, not a broker's market strangle. For that,
        see `fx_quote`.
        """
        code = enum_value("vs_wing_convention", convention, "convention")
        return number(lib.vs_smile_butterfly, self, float(delta), code)

    def metric(self, metric: Metric, width: float = 0.06) -> float:
        """A measure of Duque and Lopes, from the volatilities at F/K = 1 + width, 1 and 1 - width.

        With those as `in`, `at` and `out`: "u_in" is |in - at|, "u_out" is |out - at|, "u_at" is
        |(in + out)/2 - at|, and "u_g" is 100 (in - out)/in.

        `shape().metric(...)` gives other figures, as it reads at K/F = 0.95, 1 and 1.05. The shape
        that agrees with this is `shape(0.06, axis="forward_over_strike")`.
        """
        return number(lib.vs_smile_metric, self, enum_value("vs_metric", metric), float(width))

    def shape(
        self,
        width: float = 0.05,
        *,
        axis: Axis = "strike_over_forward",
        tolerance: float = 0.0,
        level_share: float = 0.0,
    ) -> Shape:
        """The shape at the money and `width` to either side. See `classify`.

        Its metrics differ from those of `metric`, whose axis is F/K and whose width is 0.06.
        """
        code, tolerances = enum_value("vs_axis", axis), (float(tolerance), float(level_share))
        shape = Shape._create(lib.vs_shape_from_smile, self, code, float(width), *tolerances)
        shape._tolerances = tolerances
        return shape

    def density(self, step: float | None = None) -> Density:
        """The risk-neutral distribution of the price at expiry.

        With a `step` of 0 it comes from the smile's derivatives, and with a positive one from
        butterflies of that width in price. The default is 0, but up to 1% of the forward for a
        linear smile, whose derivatives give point masses.
        """
        return Density(self, step)

    def arbitrage(self) -> Table:
        """Where the smile allows arbitrage and by how much: a row for each range at fault.

        The columns are kind, time, earlier_time, low_strike, high_strike, strike, margin, profit.
        """
        return Table._create(lib.vs_smile_arbitrage, self)

    def points(self) -> Table:
        """What was fitted, a row per strike: strike, vol, bid_vol, ask_vol, fitted_vol, outlier."""
        return Table._create(lib.vs_smile_points, self)

    def to_frame(self) -> pd.DataFrame:
        """`points()` as a pandas data frame."""
        return self.points().to_frame()

    def plot(self, ax: Axes | None = None, *, axis: Axis = "strike") -> Axes:
        """Plot the smile over its bid-ask bars, with dropped quotes marked."""
        quotes = getattr(self._owner, "quotes", None)
        return _plot_smile.smile(self, quotes() if quotes else None, ax, axis)

    def __eq__(self, other: object) -> bool:
        """Each look at `Surface.smiles` makes new objects, so compare what they stand for."""
        return isinstance(other, Smile) and self._address() == other._address()

    def __hash__(self) -> int:
        return self._address()

    def _address(self) -> int:
        return ctypes.addressof(self._as_parameter_.contents)

    def __repr__(self) -> str:
        parts = [_describe.horizon(self.expiry, self.time), f"forward {self.forward:.6g}"]
        parts += _describe.if_defined("at-the-money vol {:.2%}", lambda: self.atm_vol)
        if strikes := self.strike_range:
            parts.append(f"strikes {strikes[0]:g} to {strikes[1]:g}")
        parts += [f"{name} {value:.4g}" for name, value in self.parameters.items()]
        return f"<Smile ({self.method}) {', '.join(parts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Smile.from_bytes, (self.to_bytes(),)


def _in_order(method: str, parameters: dict[Any, float]) -> list[float]:
    names = _PARAMETERS.get(method, tuple(parameters))
    if set(names) != set(parameters):
        given = ", ".join(map(str, parameters))
        raise InputError(f"the parameters of {method} are {', '.join(names)}, not {given}")
    return [parameters[name] for name in names]


def fit_smile(
    strikes: ArrayLike,
    vols: ArrayLike,
    *,
    forward: float,
    time: float,
    discount: float = 1.0,
    spot: float | None = None,
    ask_vols: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    **options: Unpack[FitOptions],
) -> Smile:
    """Fit a smile to volatilities at strikes, given in any order.

    With `ask_vols`, `vols` are the bids, and a NaN or zero bid makes the ask an upper bound.
    `time` is in years and `discount` is the discount factor to expiry. Only an axis on the spot
    needs `spot`. The `options` are `method`, `axis` and the others of `FitOptions`.

    Volatilities are decimals, and a smile in percent is refused. A NaN volatility or ask leaves its
    point out. Points that the fit leaves out as outliers are named in a NoteWarning.
    """
    strikes = _convert.vector(strikes, "strikes")
    count = len(strikes)
    smile = Smile._create(
        lib.vs_smile_fit,
        count,
        strikes,
        _convert.vector(vols, "vols", count),
        _convert.optional_vector(ask_vols, "ask_vols", count),
        _convert.optional_vector(weights, "weights", count),
        float(forward),
        float(time),
        float(discount),
        or_nan(spot),
        FitOptionsHandle(options),
    )
    _warn_of_outliers(smile.points())
    return smile


def _warn_of_outliers(points: Table) -> None:
    outliers = points["strike"][points["outlier"].astype(bool)]
    if len(outliers):
        listed = ", ".join(f"{strike:g}" for strike in outliers[:_LISTED_OUTLIERS])
        more = ", ..." if len(outliers) > _LISTED_OUTLIERS else ""
        share = f"{len(outliers)} of {len(points)} points"
        warn(f"The fit leaves out {share} as outliers, at strike {listed}{more}.", NoteWarning)
