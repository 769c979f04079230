"""The plot of a smile over its quotes."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _describe, _style
from ._convert import Array
from ._elementwise import Kernel
from ._library import enum_value, lib

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .fit_options import Axis
    from .smile import Smile
    from .table import Table

AXIS_LABELS = {
    "strike": "Strike",
    "strike_over_forward": "Strike / forward",
    "log_moneyness": "ln(strike / forward)",
    "forward_over_strike": "Forward / strike",
    "strike_over_spot": "Strike / spot",
    "spot_over_strike": "Spot / strike",
    "discounted_strike_over_spot": "Discounted strike / spot",
    "standardised": "Standard deviations from the forward",
    "delta": "Forward delta of a call",
}

# Nearly every strike has such a quote, which is left out by design and not for a fault.
_OTHER_HALF = ("in_the_money", "other_side")


class _Quotes(NamedTuple):
    strike: Array
    bid: Array
    middle: Array
    ask: Array
    dropped: NDArray[Any]

    def where(self, chosen: NDArray[np.bool_]) -> _Quotes:
        return _Quotes(*(column[chosen] for column in self))


def vols_or_nan(smile: Smile, strikes: Array) -> Array:
    """The curve, with a gap where it is not defined."""
    return Kernel.of(smile, "volatility", None, lib.vs_smile_vol_array).or_nan(strikes=strikes)


def places(smile: Smile, strikes: Array, axis: Axis) -> Array:
    """Strikes on an axis, with NaN where they have no place."""
    code = enum_value("vs_axis", axis)
    smile.moneyness(smile.forward, axis)  # Raises for an axis that this smile cannot have.
    kernel = Kernel("moneyness", lambda *rest: lib.vs_smile_moneyness(smile, code, *rest))
    return kernel.or_nan(strikes=strikes)


def _quotes(smile: Smile, chain_quotes: Table | None) -> _Quotes:
    if chain_quotes is not None and (rows := chain_quotes["time"] == smile.time).any():
        names = ("strike", "bid_vol", "mid_vol", "ask_vol", "dropped")
        table = chain_quotes[[*names, "kind"]]._take(rows)
        quotes = _Quotes(*(table[name] for name in names))
        out_of_the_money = table["kind"] != np.where(quotes.strike < smile.forward, "call", "put")
        at_fault = out_of_the_money & ~np.isin(quotes.dropped, _OTHER_HALF)
        return quotes.where((quotes.dropped == "") | at_fault)
    points = smile.points()
    dropped = np.where(points["outlier"] == 1, "outlier", "")
    return _Quotes(points["strike"], points["bid_vol"], points["vol"], points["ask_vol"], dropped)


def _span(smile: Smile, used: _Quotes) -> tuple[float, float]:
    """The strikes to show. Far asks without a bid would squeeze the rest into a corner."""
    strikes = used.strike[np.isfinite(used.middle) & ~(np.isnan(used.bid) & (used.ask > 0))]
    if len(np.unique(strikes)) < 2:
        deviation = smile.atm_vol * np.sqrt(smile.time)
        return smile.forward * np.exp(-3 * deviation), smile.forward * np.exp(3 * deviation)
    margin = 0.04 * np.ptp(strikes)
    return max(strikes.min() - margin, 0.5 * strikes.min()), strikes.max() + margin


def _draw_used(ax: Axes, x: Array, quotes: _Quotes) -> None:
    bars = (quotes.bid > 0) & (quotes.ask >= quotes.bid)
    if bars.any():
        style: dict[str, Any] = {"color": _style.INK, "alpha": 0.6, "zorder": 3}
        ax.vlines(x[bars], quotes.bid[bars], quotes.ask[bars], linewidth=0.8, **style)
        ends = np.r_[x[bars], x[bars]], np.r_[quotes.bid[bars], quotes.ask[bars]]
        ax.plot(*ends, "_", markersize=3, markeredgewidth=0.7, **style)
        ax.plot([], [], "|", markersize=8, label="Bid to ask", **style)
    asks = ~bars & (quotes.ask > 0)
    if asks.any():
        ax.plot(x[asks], quotes.ask[asks], "v", ms=3, color=_style.GREY, label="Ask without a bid")
    dots = ~bars & ~asks & np.isfinite(quotes.middle)
    if dots.any():
        ax.plot(x[dots], quotes.middle[dots], "o", ms=3, color=_style.INK, zorder=3, label="Quote")


def _draw_dropped(ax: Axes, x: Array, quotes: _Quotes) -> None:
    """One without a volatility, or off the scale, sits on the edge of the plot."""
    if len(x) == 0:
        return
    low, high = ax.get_ylim()
    vols = np.where(np.isfinite(quotes.middle), quotes.middle, np.fmax(quotes.ask, quotes.bid))
    heights = np.clip(np.nan_to_num(vols, nan=low), low, high)
    reasons = Counter(str(reason).replace("_", " ") for reason in quotes.dropped)
    label = "Dropped: " + ", ".join(f"{n} {reason}" for reason, n in reasons.most_common())
    ax.plot(x, heights, "x", color=_style.RED, ms=4, mew=1, zorder=4, label=label, clip_on=False)
    ax.set_ylim(low, high)


def smile(smile: Smile, chain_quotes: Table | None, ax: Axes | None, axis: Axis) -> Axes:
    """The curve over its quotes, dashed where it is an extrapolation."""
    quotes = _quotes(smile, chain_quotes)
    low, high = _span(smile, quotes.where(quotes.dropped == ""))
    quotes = quotes.where((quotes.strike >= low) & (quotes.strike <= high))
    used, dropped = quotes.where(quotes.dropped == ""), quotes.where(quotes.dropped != "")
    first, last = np.clip(smile.strike_range or (low, high), low, high)
    strikes = np.union1d(np.geomspace(low, high, 400), [first, last])
    x, vols = places(smile, strikes, axis), vols_or_nan(smile, strikes)

    ax = _style.axes(ax)
    fitted = np.where((strikes >= first) & (strikes <= last), vols, np.nan)
    label = f"Fit ({smile.method.replace('_', ' ')})"
    ax.plot(x, fitted, color=_style.BLUE, linewidth=1.6, label=label)
    ax.plot(x, vols, color=_style.BLUE, linewidth=1.0, linestyle="--")
    _draw_used(ax, places(smile, used.strike, axis), used)
    _style.mark_forward(ax, smile.moneyness(smile.forward, axis))
    _draw_dropped(ax, places(smile, dropped.strike, axis), dropped)
    ax.locator_params(axis="x", nbins=7)
    _style.percent(ax.yaxis)
    title = f"Smile, {_describe.horizon(smile.expiry, smile.time)}"
    return _style.finish(ax, title, AXIS_LABELS.get(axis, axis), "Implied volatility")
