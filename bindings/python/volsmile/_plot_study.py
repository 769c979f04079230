"""Plots of the studies."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _style
from .errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .regression import Regression
    from .study import Tompkins
    from .table import Table

_LABELS = {
    "days": "Days to maturity",
    "atm_vol": "At-the-money volatility",
    "u_in": "U in",
    "u_out": "U out",
    "u_at": "U at",
    "u_g": "U G",
}
_GROUPS = ("period", "kind", "width")
_COLOURS = (_style.BLUE, _style.ORANGE, _style.GREEN, _style.RED, _style.GREY, _style.INK)


def regression(rows: Table, fit: Regression, ax: Axes | None) -> Axes:
    """The second column of `rows` against the first, and the fitted line."""
    ax = _style.axes(ax)
    against, metric = rows.columns
    known = ~np.isnan(rows[against] + rows[metric])
    x, y = rows[against][known], rows[metric][known]
    ax.plot(
        x, y, "o", color=_style.BLUE, markersize=3, alpha=0.4, mew=0, label=f"{len(x):,} smiles"
    )
    ends = np.array([x.min(), x.max()])
    label = f"Slope {fit.coefficients[1]:.3g}, White t {fit.white_t[1]:.1f}, R² {fit.r_squared:.2f}"
    ax.plot(ends, fit.predict(ends), color=_style.RED, linewidth=1.8, label=label)
    if against == "atm_vol":
        _style.percent(ax.xaxis)
    if metric != "u_g":
        _style.percent(ax.yaxis)
    title = f"{_LABELS[metric]} against {_LABELS[against].lower()}"
    return _style.finish(ax, title, _LABELS[against], _LABELS[metric])


def frequencies(percentages: Table, by: str, ax: Axes | None) -> Axes:
    """Bars for the shapes that occur, commonest first."""
    ax = _style.axes(ax)
    overall, *rows = percentages.to_records()
    shapes = [name for name in percentages.columns[len(_GROUPS) + 1 :] if overall[name] > 0]
    shapes.sort(key=lambda name: -overall[name])
    groups = [
        row
        for row in rows
        if row["smiles"] and all((row[each] == "all") == (each != by) for each in _GROUPS)
    ] or [overall]
    width = 0.8 / len(groups)
    for i, row in enumerate(groups):
        places = np.arange(len(shapes)) + (i + 0.5) * width - 0.4
        label = f"{row[by]} ({row['smiles']:,})".replace("$", r"\$")
        heights = [row[name] / 100 for name in shapes]
        ax.bar(places, heights, width, color=_COLOURS[i % len(_COLOURS)], label=label)
    ax.set_xticks(range(len(shapes)), shapes)
    _style.percent(ax.yaxis)
    _style.finish(ax, f"Shapes by {by}", "Shape", "Share of smiles")
    ax.grid(False, axis="x")
    return ax


def standardised_surface(study: Tompkins, ax: Any) -> Axes:
    """The quadratic of each maturity, over the middle 98% of the observed strikes."""
    quadratics = study.tables["quadratics"]
    if len(quadratics) == 0:
        raise InputError("no maturity has a quadratic to plot", "insufficient_data")
    if ax is None:
        ax = _style.pyplot().figure(figsize=(7.0, 5.4)).add_subplot(projection="3d")
    elif ax.name != "3d":
        raise InputError('ax must have projection="3d"')
    observed = study.observations["standardised_strike"]
    strikes = np.linspace(np.nanquantile(observed, 0.01), np.nanquantile(observed, 0.99), 37)
    powers = np.column_stack([strikes, strikes**2])
    days, fits = quadratics["days"], study.regressions
    vsi = np.array([fits[f"quadratic {each}"].predict(powers) for each in days])
    if len(days) > 1:
        ax.plot_surface(*np.meshgrid(strikes, days), vsi, cmap="viridis", alpha=0.85, linewidth=0)
    for each, smile in zip(days, vsi, strict=True):
        ax.plot(strikes, np.full_like(strikes, each), smile, color=_style.INK, lw=0.5, zorder=3)
    ax.view_init(elev=22, azim=-58)
    ax.set_zlabel("100 vol / at-the-money vol", fontsize=9.5)
    ax.set_box_aspect(None, zoom=0.95)
    return _style.finish(ax, "Standardised surface", "Standardised strike", "Days to maturity")
