import pickle
import re

import numpy as np
import pandas as pd
import pytest

import volsmile as vs


def stored(text, name):
    """The numbers of one array in the C tests' references."""
    array = re.search(rf"{name}\[[^=]*=([^;]*);", text).group(1)
    return np.array(re.findall(r"[-+.e\d]+", array), float)


@pytest.mark.parametrize("kind", ["ORDINARY", "WEIGHTED"])
def test_every_figure_agrees_with_statsmodels(root, kind):
    i = np.arange(600)
    x = np.column_stack([np.sin(i), 5 + np.cos(0.3 * i), i / 100])
    y = 2 + 0.5 * x[:, 0] - 0.1 * x[:, 1] + np.sin(i * i) * (1.5 + x[:, 0])
    fit = vs.ols(y, x, weights=1 + i % 7 if kind == "WEIGHTED" else None)
    text = (root / "tests" / "study" / "references.h").read_text()
    terms = [fit.coefficients, fit.std_error, fit.t, fit.p]
    terms += [fit.white_std_error, fit.white_t, fit.white_p]
    np.testing.assert_allclose(np.ravel(terms), stored(text, f"{kind}_TERMS"), rtol=1e-10)
    whole = [fit.r_squared, fit.adjusted_r_squared, fit.f, fit.f_p]
    whole += [fit.durbin_watson, fit.residual_std]
    np.testing.assert_allclose(whole, stored(text, f"{kind}_FIT")[3:], rtol=1e-10)


def test_one_column_and_a_missing_row():
    fit = vs.ols([1, 3, None, 4, 8], [0, 1, 5, 2, 3])
    assert fit.coefficients == pytest.approx([0.7, 2.2])
    assert (fit.names, fit.observations) == (["intercept", "x1"], 4)
    assert fit.predict(10) == pytest.approx(22.7)
    assert fit.predict([0, 1]) == pytest.approx([0.7, 2.9])
    assert "durbin_watson" in repr(fit)


def test_residuals_and_fitted_values_keep_their_rows_when_the_inputs_change():
    y, x = np.array([1, 3, np.nan, 4, 8, 9]), np.array([0, 1, 5, 2, 3, np.nan])
    fit = vs.ols(y, x)
    y[:], x[:] = 0, 0
    np.testing.assert_allclose(fit.fitted_values, [0.7, 2.9, 11.7, 5.1, 7.3, np.nan])
    np.testing.assert_allclose(fit.residuals, [0.3, 0.1, np.nan, -1.1, 0.7, np.nan])


@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickled_regression_is_the_same(protocol):
    rng = np.random.default_rng(3)
    x = {"a": rng.normal(size=50), "b": rng.normal(size=50)}
    settings = {"weights": rng.uniform(1, 2, 50), "stepwise": 0.001, "null_intercept": 1}
    fit = vs.ols(3 * x["b"] + rng.normal(size=50), x, **settings)
    twin = pickle.loads(pickle.dumps(fit, protocol))
    assert twin.dropped == {"a": "not_selected"}
    assert twin.terms().to_csv() == fit.terms().to_csv()
    assert twin.residuals.tolist() == fit.residuals.tolist()


def test_a_frame_names_the_columns_that_are_dropped():
    frame = pd.DataFrame({"a": [0.0, 1, 2, 3, 5], "one": 1, "b": [0, 2, 4, 6, 10]})
    with pytest.warns(vs.NoteWarning, match="'one' is constant"):
        fit = vs.ols(1 + 2 * frame["a"], frame)
    assert fit.dropped == {"one": "constant", "b": "collinear"}
    assert fit.predict(frame[["b", "one", "a"]]) == pytest.approx([1, 3, 5, 7, 11])
    assert fit.predict([4, 1, 8]) == pytest.approx(9)
    with pytest.raises(vs.InputError, match="no column 'one'"):
        fit.predict({"a": [1]})


@pytest.mark.parametrize(("switch", "dropped"), [(np.True_, ["noise"]), (np.False_, [])])
def test_numpy_booleans_switch_stepwise(switch, dropped):
    x = pd.DataFrame({"signal": np.arange(8.0), "noise": [1, -1, -1, 1, 1, -1, -1, 1]})
    y = x["signal"] + 0.1 * np.array([1, 1, -1, -1, -1, -1, 1, 1])
    assert list(vs.ols(y, x, stepwise=switch).dropped) == dropped


def test_stepwise_takes_the_strongest_column_first():
    rng = np.random.default_rng(1)
    x = rng.normal(size=(200, 3))
    fit = vs.ols(x[:, 0] + 5 * x[:, 2] + rng.normal(size=200), x, stepwise=0.001)
    np.testing.assert_equal(fit.terms()["step"], [0, 2, np.nan, 1])


@pytest.mark.parametrize(
    ("y", "x", "words"),
    [
        ([1, 2, 3], [1, 2], "3 values"),
        ([1, 2], [1, 2], "too few"),
        ([1, 2, np.inf], [1, 2, 3], "infinite"),
        ([1], np.ones((1, 1, 1)), "dimensions"),
    ],
)
def test_bad_data(y, x, words):
    with pytest.raises(vs.InputError, match=words):
        vs.ols(y, x)


def test_historical_vols_agree_with_pandas():
    prices = pd.Series(100 * np.exp(np.random.default_rng(2).normal(0, 0.01, 300).cumsum()))
    returns = np.log(prices).diff()
    assert vs.historical_vol(prices) == pytest.approx(returns.std() * 252**0.5, rel=1e-12)
    expected = np.sqrt(365 * (returns**2).ewm(alpha=0.1, adjust=False).mean())
    np.testing.assert_allclose(vs.ewma_vols(prices, 365, decay=0.9), expected, rtol=1e-10)


def test_hull_white_gives_the_papers_half_year_rows():
    spots = [70, 94, 100, 106, 130]
    process = {"a": 0.5, "b": -5, "xi": 0.1, "rho": -0.5, "rate": 0.04}
    bias = vs.hull_white_bias(spots, 100, 0.5, 0.1, **process)
    assert bias == pytest.approx([-0.0541, -0.0354, -0.0028, 0.0287, 0.0734], abs=5e-5)
    assert vs.hull_white_implied_vol(70, 100, 0.5, 0.1, **process) == pytest.approx(
        0.3088, abs=5e-5
    )
