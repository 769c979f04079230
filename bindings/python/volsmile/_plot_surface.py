"""Plots of a surface, and the one-page summary."""

from __future__ import annotations

from functools import partial
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _describe, _plot_smile, _style
from ._convert import Array
from ._elementwise import Kernel
from ._library import enum_value, lib
from ._optional import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .smile import Smile
    from .surface import Surface

_TICKS = {"1h": 1 / 24, "1d": 1, "1w": 7, "1m": 30, "3m": 91, "6m": 182, "1y": 365}
_TICKS |= {f"{years}y": 365 * years for years in (2, 3, 5, 10, 20, 30)}
_TICK_GAP = 0.1  # of the length of the axis
_DEVIATIONS = np.linspace(-3.0, 2.0, 61)
_DELTAS = {"5 put": 0.95, "25 put": 0.75, "50": 0.5, "25 call": 0.25, "5 call": 0.05}
_COLOURS = "viridis"


def _times(surface: Surface, count: int) -> Array:
    """Even in the root of time, as the plots are: expiries crowd at the short end."""
    smiles = surface.smiles
    first, last = smiles[0].time, smiles[-1].time
    if len(smiles) == 1:
        first, last = 0.5 * first, 1.5 * last
    return np.linspace(np.sqrt(first), np.sqrt(last), count) ** 2


def _time_ticks(times: Array) -> tuple[list[float], list[str]]:
    """Round tenors, in years, that do not crowd each other on an axis of root time."""
    low, high = np.sqrt(times[[0, -1]])
    ticks: dict[float, str] = {}
    for label, days in reversed(_TICKS.items()):
        root = np.sqrt(days / 365)
        if low <= root <= high and np.sqrt(min(ticks, default=np.inf)) - root > _TICK_GAP * (
            high - low
        ):
            ticks[days / 365] = label
    if len(ticks) < 3:
        locator = require("matplotlib.ticker", "plotting").MaxNLocator(5)
        even = locator.tick_values(365 * times[0], 365 * times[-1])
        ticks = {day / 365: f"{day:g}d" for day in even if times[0] <= day / 365 <= times[-1]}
    return list(ticks), list(ticks.values())


def _root_time_axis(ax: Axes, times: Array) -> None:
    ax.set_xscale("function", functions=(lambda t: np.sqrt(np.maximum(t, 0)), np.square))
    ax.set_xticks(*_time_ticks(times))


def _mesh(surface: Surface) -> tuple[Array, Array, Array]:
    """Times, and for each a row of K/F and of volatilities. The rows widen as the quotes do."""
    times = _times(surface, 48)
    terms = surface.term_structure(times)
    deviations = np.nan_to_num(terms["atm_vol"] * np.sqrt(times))
    ratios = np.exp(np.minimum(np.outer(deviations, _DEVIATIONS), np.log(2.0)))
    strikes = ratios * terms["forward"][:, None]
    return times, ratios, surface._kernel("vol").or_nan(strike=strikes, time=times[:, None])


def _title(what: str, surface: Surface) -> str:
    snapshot = _describe.snapshot(surface.underlying, surface.quote_time)
    return f"{what}, {snapshot}" if snapshot else what


def surface(surface: Surface, ax: Axes | None, title: str | None = None) -> Axes:
    """In three dimensions, or as a map if the Axes have two."""
    if ax is None:
        figure = _style.pyplot().figure(figsize=(7.0, 5.8), layout="constrained")
        with _style.pyplot().rc_context({"grid.color": _style.GRID}):  # Fixed on creation in 3D.
            ax = figure.add_subplot(projection="3d")
    title = title or _title("Implied volatility", surface)
    return (_relief if ax.name == "3d" else _map)(surface, ax, title)


def _vols_by_delta(smile: Smile, call_deltas: Array) -> Array:
    strike_at = partial(lib.vs_smile_strike, smile, enum_value("vs_axis", "delta"))
    return _plot_smile.vols_or_nan(smile, Kernel("strike", strike_at).or_nan(delta=call_deltas))


def _relief(surface: Surface, ax: Any, title: str) -> Axes:
    """Against delta, on which every expiry has the same width."""
    times, normal = _times(surface, 45), NormalDist()
    scores = np.linspace(-1.0, 1.0, 41) * normal.inv_cdf(0.98)
    deltas = np.array([normal.cdf(-score) for score in scores])
    vols = np.array([_vols_by_delta(surface.smile_at(time), deltas) for time in times])
    lines = {"edgecolor": (1, 1, 1, 0.3), "linewidth": 0.3}
    grid = np.meshgrid(scores, np.sqrt(times))
    ax.plot_surface(*grid, vols, cmap=_COLOURS, rstride=1, cstride=1, **lines)
    ax.set_xticks([-normal.inv_cdf(delta) for delta in _DELTAS.values()], list(_DELTAS))
    ticks, labels = _time_ticks(times)
    ax.set_yticks(np.sqrt(ticks), labels)
    _style.percent(ax.zaxis)
    ax.view_init(elev=26, azim=-48)
    ax.set_box_aspect((1.25, 1.25, 0.95), zoom=0.96)
    for each in (ax.xaxis, ax.yaxis, ax.zaxis):
        each.pane.set_facecolor("#fafafa")
    ax.xaxis.labelpad = ax.yaxis.labelpad = 9
    ax.set_zlabel("Implied volatility", fontsize=9.5)
    return _style.finish(ax, title, "Forward delta", "Time to expiry")


def _map(surface: Surface, ax: Axes, title: str) -> Axes:
    times, ratios, vols = _mesh(surface)
    grid = np.broadcast_to(times[:, None], ratios.shape)
    filled = ax.contourf(grid, ratios, vols, levels=14, cmap=_COLOURS)
    bar = ax.figure.colorbar(filled, cax=ax.inset_axes((1.02, 0.0, 0.03, 1.0)))
    bar.ax.tick_params(labelsize=8.5, color=_style.GREY)
    bar.ax.spines["outline"].set_visible(False)
    _style.percent(bar.ax.yaxis)
    _root_time_axis(ax, times)
    return _style.finish(ax, title, "Time to expiry", "Strike / forward")


def term_structure(surface: Surface, ax: Axes | None, title: str | None = None) -> Axes:
    """At-the-money volatility, between the 25-delta put and call."""
    ax = _style.axes(ax)
    summary, times = surface.summary(), _times(surface, 200)
    expiries, atm = summary["time"], summary["atm_vol"]
    times = np.union1d(times, expiries)
    ax.plot(times, surface.term_structure(times)["atm_vol"], color=_style.BLUE, linewidth=1.6)
    middle, half_skew = atm + summary["bf25"], summary["rr25"] / 2
    wing: dict[str, Any] = {"marker": "o", "markersize": 2.5, "linewidth": 0.9}
    ax.plot(expiries, middle - half_skew, color=_style.RED, label="25-delta put", **wing)
    ax.plot(expiries, atm, "o", color=_style.BLUE, markersize=4, label="At the money")
    ax.plot(expiries, middle + half_skew, color=_style.GREEN, label="25-delta call", **wing)
    _root_time_axis(ax, times)
    _style.percent(ax.yaxis)
    title = title or _title("Term structure", surface)
    return _style.finish(ax, title, "Time to expiry", "Implied volatility")


def _spread_of_smiles(surface: Surface, ax: Axes) -> None:
    smiles = surface.smiles
    roots = np.sqrt([smile.time for smile in smiles])
    chosen = np.unique([np.abs(roots - at).argmin() for at in np.linspace(roots[0], roots[-1], 6)])
    colours = _style.pyplot().get_cmap(_COLOURS)(np.linspace(0.0, 0.85, len(chosen)))
    for index, colour in zip(chosen, colours, strict=True):
        smile = smiles[index]
        low, high = smile.strike_range or (0.0, np.inf)
        low, high = max(low, 0.6 * smile.forward), min(high, 1.4 * smile.forward)
        strikes = np.linspace(low, high, 200)
        vols, label = _plot_smile.vols_or_nan(smile, strikes), _describe.duration(smile.time)
        ax.plot(strikes / smile.forward, vols, color=colour, linewidth=1.5, label=label)
    _style.percent(ax.yaxis)
    _style.finish(ax, "Smiles", "Strike / forward", "Implied volatility")


def _panels(ax: Axes | None) -> tuple[Any, list[Axes]]:
    """A figure or a part of one, and six Axes on it."""
    if ax is None:
        page = _style.pyplot().figure(figsize=(14.0, 8.0), layout="constrained")
        page.get_layout_engine().set(w_pad=0.12, h_pad=0.1)
        return page, list(page.subplots(2, 3).flat)
    ax.set_axis_off()
    corners = [(0.04 + column / 3, 0.56 - row / 2) for row in range(2) for column in range(3)]
    return None, [ax.inset_axes((x, y, 0.26, 0.36)) for x, y in corners]


def summary(fitted: Surface, smile: Smile, ax: Axes | None) -> Figure:
    """One expiry in the top row, and all of them below."""
    page, panels = _panels(ax)
    density = smile.density()
    smile.plot(panels[0])
    density.plot(panels[1])
    density.plot_pp(panels[2])
    _spread_of_smiles(fitted, panels[3])
    term_structure(fitted, panels[4], "Term structure")
    surface(fitted, panels[5], "Surface")
    heading = {"fontsize": 13, "fontweight": "bold", "color": _style.INK, "parse_math": False}
    if ax is None:
        page.suptitle(fitted._headline(), x=0.01, ha="left", **heading)
    else:
        ax.set_title(fitted._headline(), heading, loc="left")
    figure: Figure = panels[0].figure.figure
    return figure
