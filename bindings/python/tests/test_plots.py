"""The plots draw the right numbers, on the Axes that they are given."""

import numpy as np
import pandas as pd
import pytest

import volsmile as vs


def drawn(ax, label):
    (line,) = (line for line in ax.lines if line.get_label().startswith(label))
    x, y = line.get_xydata().T
    return x[np.isfinite(y)], y[np.isfinite(y)]


@pytest.fixture
def ax(pyplot):
    return pyplot.subplots()[1]


def test_a_smile_over_its_bars_with_dropped_quotes_marked(sample_path, ax):
    frame = pd.read_csv(sample_path).query("expiry == '2024-06-21'").copy()
    frame.loc[(frame["strike"] == 4500) & (frame["type"] == "put"), "ask"] = 0.05
    surface = vs.read_chain(frame).fit()
    smile = surface.smiles[0]
    assert smile.plot(ax) is ax
    strikes, vols = drawn(ax, "Fit")
    assert vols == pytest.approx(smile.vol(strikes))
    assert drawn(ax, "Dropped")[0].min() == 4500
    assert "1 crossed" in ax.get_legend().get_texts()[-1].get_text()
    quote = surface.quotes().to_frame().query("strike == 4800 and kind == 'put'").iloc[0]
    bars = [each.tolist() for each in ax.collections[0].get_segments()]
    assert [[4800, quote["bid_vol"]], [4800, quote["ask_vol"]]] in bars


def test_a_smile_without_quotes_on_another_axis(pyplot):
    smile = vs.Smile.from_parameters("sabr", [0.2, 1, -0.5, 0.6], forward=100, time=1)
    x, vols = drawn(smile.plot(axis="log_moneyness"), "Fit")
    assert vols == pytest.approx(smile.vol(100 * np.exp(x)))


def test_a_flat_smile_lies_on_the_lognormal(pyplot):
    density = vs.fit_smile([50, 100, 200], 0.2, forward=100, time=1, method="quadratic").density()
    for plot in (density.plot, density.plot_cdf):
        ax = plot()
        assert drawn(ax, "Implied")[1] == pytest.approx(drawn(ax, "Lognormal at 20.0%")[1])
    lognormal, implied = drawn(density.plot_pp(), "Implied")
    assert implied == pytest.approx(lognormal)


def test_the_term_structure(surface, ax):
    times, vols = drawn(surface.plot_term_structure(ax), "25-delta put")
    smile = surface.smiles[2]
    assert (times[2], vols[2]) == pytest.approx(
        (smile.time, smile.vol(smile.strike(0.75, "delta")))
    )


def test_the_surface_in_relief_and_as_a_map(surface, ax):
    assert surface.plot().name == "3d"
    low, high = surface.plot(ax).get_xlim()
    assert (low, high) == pytest.approx((surface.smiles[0].time, surface.smiles[-1].time))


def test_the_summary_stays_within_given_axes(surface, ax, pyplot):
    settings = dict(pyplot.rcParams)
    assert surface.plot_summary(ax, expiry="2024-09-20") is ax.figure
    assert len(ax.child_axes) == 6 and "2024-09-20" in ax.child_axes[0].get_title("left")
    assert len(pyplot.get_fignums()) == 1 and dict(pyplot.rcParams) == settings


def test_a_summary_of_one_expiry_renders_with_any_name(pyplot):
    name = r"$\frac$"
    chain = vs.Chain.from_vols([90, 95, 100, 110], 0.1, 0.2, forward=100, underlying=name)
    figure = chain.fit(method="linear", extrapolation="none").plot_summary()
    figure.canvas.draw()
    assert name in figure.texts[0].get_text()
