"""Plots of a density."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _describe, _style
from ._convert import Array
from .pricing import binary_greeks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .density import Density
    from .table import Table

_POINTS, _TAIL = 1601, 4e-3
_REFERENCE: dict[str, Any] = {"color": _style.GREY, "linewidth": 1.1, "linestyle": (0, (4, 2))}


def _lognormal(density: Density, prices: Array) -> tuple[Array, Array, str]:
    """Its density, distribution function and label, read off the price of a binary put."""
    smile = density.smile
    put = binary_greeks("put", smile.forward, prices, smile.time, smile.atm_vol)
    return -put.delta * smile.forward / prices, put.price, f"Lognormal at {smile.atm_vol:.1%}"


def _grid(density: Density) -> Table:
    """Wide enough to show both the density and the lognormal, but not their long thin tails."""
    smile, grid = density.smile, density.grid(_POINTS, _TAIL / 1000)
    deviations = np.log(grid["price"] / smile.forward) / (smile.atm_vol * np.sqrt(smile.time))
    shown = np.flatnonzero((np.abs(grid["cdf"] - 0.5) < 0.5 - _TAIL) | (np.abs(deviations) < 2.7))
    return grid._take(np.arange(shown[0], shown[-1] + 1))


def _title(what: str, density: Density) -> str:
    return f"{what}, {_describe.horizon(density.smile.expiry, density.smile.time)}"


def density(density: Density, ax: Axes | None) -> Axes:
    """The density, shaded more lightly where it is an extrapolation, and red where negative."""
    ax = _style.axes(ax)
    grid = _grid(density)
    prices, heights = grid["price"], grid["density"]
    low, high = density.smile.strike_range or (0.0, np.inf)
    quoted = (prices >= low) & (prices <= high)
    ax.plot(prices, heights, color=_style.BLUE, linewidth=1.8, label="Implied")
    reference, _, reference_label = _lognormal(density, prices)
    ax.plot(prices, reference, label=reference_label, **_REFERENCE)
    ax.fill_between(prices, heights, where=quoted, color=_style.BLUE, alpha=0.15, linewidth=0)
    for part, colour, name in (
        (~quoted & (heights > 0), _style.ORANGE, "Beyond the quotes"),
        (heights < 0, _style.RED, "Negative"),
    ):
        if part.any():
            label = name if np.abs(heights[part]).max() > 0.01 * np.nanmax(heights) else None
            ax.fill_between(prices, heights, where=part, color=colour, alpha=0.4, lw=0, label=label)
    if (masses := np.abs(grid["point_mass"]) > 1e-6).any():
        label = f"Point masses ({density.mass('points'):.1%} in all)"
        ax.plot(prices[masses], heights[masses], "^", color=_style.INK, markersize=4, label=label)
    _style.mark_forward(ax, density.smile.forward)
    ax.set_xlim(prices[0], prices[-1])
    ax.set_ylim(None if (heights < 0).any() else 0, 1.12 * np.nanmax([heights, reference]))
    ax.locator_params(axis="x", nbins=6)
    _style.finish(ax, _title("Density", density), "Price at expiry", "Density", legend=False)
    peak_on_the_right = prices[np.nanargmax(heights)] > (prices[0] + prices[-1]) / 2
    _style.add_legend(ax, "upper left" if peak_on_the_right else "upper right")
    return ax


def distribution(density: Density, ax: Axes | None) -> Axes:
    """The distribution function."""
    ax = _style.axes(ax)
    grid = _grid(density)
    prices = grid["price"]
    ax.plot(prices, grid["cdf"], color=_style.BLUE, linewidth=1.8, label="Implied")
    _, reference, label = _lognormal(density, prices)
    ax.plot(prices, reference, label=label, **_REFERENCE)
    _style.mark_forward(ax, density.smile.forward)
    ax.set_xlim(prices[0], prices[-1])
    ax.locator_params(axis="x", nbins=6)
    _style.percent(ax.yaxis)
    title = _title("Distribution", density)
    return _style.finish(ax, title, "Price at expiry", "Probability of ending below")


def pp(density: Density, ax: Axes | None) -> Axes:
    """The P-P plot. A lognormal would lie on the diagonal."""
    ax = _style.axes(ax, (4.8, 4.8))
    points = density.pp_points(399)
    lognormal, implied = points["lognormal"], points["probability"]
    ax.plot(lognormal, implied, color=_style.BLUE, linewidth=1.8, label="Implied")
    ax.plot([0, 1], [0, 1], label="Lognormal of equal moments", **_REFERENCE)
    ax.fill_between(lognormal, lognormal, implied, color=_style.BLUE, alpha=0.15, linewidth=0)
    ax.set(xlim=(0, 1), ylim=(0, 1))
    _style.percent(ax.xaxis)
    _style.percent(ax.yaxis)
    title = _title("P-P", density)
    return _style.finish(ax, title, "Lognormal probability", "Implied probability")
