"""The plot of a view against the market."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from . import _describe, _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .density import Density
    from .table import Table
    from .trading import Position

_LIKELY = 0.02  # of the view's peak; rarer prices do not set the scale of the payoff


def _split(ax: Axes | None) -> tuple[Axes, Axes]:
    """The upper and lower part of the space that `ax` takes."""
    upper = _style.axes(ax, (7.0, 6.0))
    place = upper.get_subplotspec()
    if place is None:
        return upper, upper.twinx()
    rows = place.subgridspec(2, 1)
    upper.set_subplotspec(rows[0])
    upper.tick_params(labelbottom=False)
    return upper, upper.figure.add_subplot(rows[1], sharex=upper)


def _payoffs(ax: Axes, table: Table, market: Density, position: Position | None) -> None:
    prices, payoff, view = table["price"], table["payoff"], table["view_density"]
    ax.axhline(0, color=_style.GREY, linewidth=0.8)
    ax.plot(prices, payoff, color=_style.GREEN, linewidth=1.8, label="Optimal payoff")
    guarded = table["guarded"] == 1
    if guarded.any():
        span = ax.get_xaxis_transform()
        label = "Guarded: no market density"
        ax.fill_between(prices, 0, 1, guarded, transform=span, color=_style.GRID, label=label)
    if position is not None:
        profit = position.payoff(prices) - position.value(market).market / market.smile.discount
        label = f"Profit of {_describe.count(len(position), 'leg', 'legs')}"
        ax.plot(prices, profit, color=_style.INK, linewidth=1.2, linestyle="--", label=label)
    shown = payoff[np.isfinite(payoff) & (view >= _LIKELY * view.max())]
    low, high = np.nanmin(payoff, initial=0), shown.max(initial=0)
    if high > low:
        ax.set_ylim(low - 0.15 * (high - low), high + 0.15 * (high - low))


def bet(table: Table, market: Density, position: Position | None, ax: Axes | None) -> Axes:
    """The densities, shaded by which is higher, above the payoffs."""
    upper, lower = _split(ax)
    prices, implied, view = table["price"], table["market_density"], table["view_density"]
    upper.plot(prices, implied, color=_style.BLUE, linewidth=1.8, label="Market")
    upper.plot(prices, view, color=_style.ORANGE, linewidth=1.8, label="Your view")
    for part, colour in ((view > implied, _style.ORANGE), (view <= implied, _style.BLUE)):
        upper.fill_between(prices, implied, view, part, color=colour, alpha=0.15, linewidth=0)
    _style.mark_forward(upper, market.smile.forward)
    upper.set_xlim(prices[0], prices[-1])
    _payoffs(lower, table, market, position)
    _style.finish(lower, "", "Price at expiry", "Payoff")
    title = f"View and market, {_describe.horizon(market.smile.expiry, market.smile.time)}"
    return _style.finish(upper, title, "", "Density")
