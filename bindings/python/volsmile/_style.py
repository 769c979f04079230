"""The look that all plots share. It is set on each Axes, and leaves matplotlib's settings alone."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._optional import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From the palette of Okabe and Ito, which stays distinct under colour blindness.
BLUE = "#0072b2"
ORANGE = "#e69f00"
RED = "#d55e00"
GREEN = "#009e73"
GREY = "#6b7280"
INK = "#1f2933"
GRID = "#e5e7eb"


def pyplot() -> Any:
    """matplotlib.pyplot, imported on first use."""
    return require("matplotlib.pyplot", "plotting")


def axes(ax: Axes | None, size: tuple[float, float] = (7.0, 4.2)) -> Axes:
    """The caller's Axes, or those of a new figure."""
    if ax is not None:
        return ax
    created: Axes = pyplot().subplots(figsize=size, layout="constrained")[1]
    return created


def finish(ax: Axes, title: str, xlabel: str, ylabel: str, *, legend: bool = True) -> Axes:
    """Label and style the Axes, with a legend if anything drawn has a label."""
    # A name from a file may hold dollar signs, which matplotlib would read as a formula.
    ax.set_title(title, loc="left", fontsize=11, fontweight="bold", parse_math=False)
    ax.set_xlabel(xlabel, fontsize=9.5)
    ax.set_ylabel(ylabel, fontsize=9.5)
    ax.tick_params(labelsize=9, color=GREY)
    ax.grid(color=GRID, linewidth=0.7)
    ax.set_axisbelow(True)
    for side, spine in ax.spines.items():
        spine.set(color=GREY, visible=side not in ("top", "right"))
    if legend and ax.get_legend_handles_labels()[0]:
        add_legend(ax)
    return ax


def add_legend(ax: Axes, place: Any = "best") -> None:
    """A small legend without a frame."""
    ax.legend(frameon=False, fontsize=8.5, handlelength=1.6, loc=place)


def percent(axis: Any) -> None:
    """Show the decimals on `ax.xaxis` or `ax.yaxis` as percentages."""
    axis.set_major_formatter(lambda value, _position: f"{100 * value:.6g}%")


def mark_forward(ax: Axes, position: float) -> None:
    """A thin vertical line at the forward."""
    ax.axvline(position, color=GREY, linewidth=0.8, linestyle=":", zorder=1, label="Forward")
