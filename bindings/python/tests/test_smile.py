import math
import pickle
import warnings
from statistics import NormalDist

import numpy as np
import pytest

import volsmile as vs

STRIKES = np.linspace(70, 140, 15)
VOLS = 0.2 - 0.1 * np.log(STRIKES / 100) + 0.2 * np.log(STRIKES / 100) ** 2
METHODS = ["arbitrage_free", "svi", "sabr", "linear", "quadratic", "bspline", "cubic_spline"]


def fit(vols=VOLS, **options):
    return vs.fit_smile(STRIKES, vols, forward=100, time=0.5, **options)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_fits_prints_and_pickles(method):
    smile = fit(method=method, discount=0.98)
    assert (smile.method, smile.forward, smile.time, smile.discount) == (method, 100, 0.5, 0.98)
    assert smile.expiry is None and smile.spot is None
    assert smile.vol(STRIKES[2:-2]) == pytest.approx(VOLS[2:-2], abs=5e-3)
    assert method in repr(smile)
    assert pickle.loads(pickle.dumps(smile)).vol(STRIKES).tolist() == smile.vol(STRIKES).tolist()


def test_forte_example_of_duque_and_lopes():
    moneyness = np.array([1.26, 1.15, 1.05, 0.97, 0.90, 0.84, 0.76])
    vols = [0.3033, 0.2236, 0.2557, 0.2688, 0.2944, 0.2978, 0.4301]
    options = {"method": "bspline", "axis": "forward_over_strike"}
    smile = vs.fit_smile(100 / moneyness, vols, forward=100, time=0.25, **options)
    strikes = smile.strike([1.06, 1, 0.94], "forward_over_strike")
    assert smile.vol(strikes) == pytest.approx([0.250830, 0.264353, 0.280003], abs=1e-6)
    assert smile.moneyness(strikes, "strike_over_forward") == pytest.approx(strikes / 100)
    shape = smile.shape(0.06, axis="forward_over_strike")
    for metric, value in {
        "u_in": 0.013523,
        "u_out": 0.015650,
        "u_at": 0.001064,
        "u_g": -11.6308,
    }.items():
        assert smile.metric(metric) == shape.metric(metric) == pytest.approx(value, rel=1e-3)


def test_wings_in_both_conventions():
    smile = fit()
    call, put = smile.vol(smile.strike([0.25, 0.75], "delta"))
    quotes = call - put, (call + put) / 2 - smile.atm_vol
    assert (smile.risk_reversal(0.25), smile.butterfly(0.25)) == pytest.approx(quotes)
    assert smile.risk_reversal(convention="textbook") == pytest.approx(put - call)
    assert vs.wings_to_quotes(put, smile.atm_vol, call) == pytest.approx(quotes)
    assert vs.wings_from_quotes(smile.atm_vol, *quotes) == pytest.approx((put, call))


def test_shapes():
    shape = vs.classify(0.25, 0.2, 0.18)
    assert (shape.abbreviation, shape.name, shape.number) == ("LK", "Left Smirk", 10)
    assert (shape.left, shape.atm, shape.right) == (0.25, 0.2, 0.18)
    tolerant = vs.classify(0.25, 0.2, 0.249, level_share=0.1)
    assert pickle.loads(pickle.dumps(tolerant)).abbreviation == "FS"


def test_prices_are_black76():
    smile, kinds = fit(discount=0.98), ["c", "p"]
    expected = 0.98 * vs.price(kinds, 100, 90, 0.5, smile.vol(90), model="black76")
    assert smile.price(kinds, 90) == pytest.approx(expected)
    assert smile.price("put", 90) == pytest.approx(expected[1])


def test_beyond_a_smile_that_does_not_extrapolate():
    smile = fit(method="linear", extrapolation="none")
    assert smile.strike_range == (70, 140)
    with pytest.raises(vs.InputError, match="200") as caught:
        smile.vol(200)
    assert pickle.loads(pickle.dumps(caught.value)).status == "out_of_range"
    with pytest.warns(vs.NoResultWarning, match="1 out_of_range"):
        assert np.isnan(smile.vol([100, 200])).tolist() == [False, True]


def test_asks_and_weights_reach_the_fit():
    points = fit(VOLS - 0.01, ask_vols=VOLS + 0.01).to_frame()
    assert points["ask_vol"].to_numpy() == pytest.approx(VOLS + 0.01)
    smile = fit(np.r_[0.9, np.full(14, 0.2)], method="quadratic", weights=np.r_[0, np.ones(14)])
    assert smile.atm_vol == pytest.approx(0.2)


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="vols has 14 values, where 15"):
        fit(VOLS[1:])
    with pytest.raises(ValueError, match="spline9"):
        fit(method="spline9")
    with pytest.raises(TypeError, match="'metod'"):
        fit(metod="svi")
    with pytest.raises(TypeError, match="not made directly"):
        vs.Smile()
    with pytest.raises(vs.InputError) as caught:
        vs.Smile.from_bytes(fit().to_bytes()[:-1])
    assert caught.value.status == "format"


def test_parameters_by_name_and_the_arbitrage_in_vogts_smile():
    vogt = {"sigma": 0.4153, "m": 0.3586, "rho": 0.3060, "b": 0.1331, "a": -0.0410}
    smile = vs.Smile.from_parameters("svi", vogt, forward=1, time=1)
    assert smile.parameters == vogt
    assert "butterfly" in smile.arbitrage()["kind"]
    assert smile.density().mass("negative") > 0
    assert len(fit().arbitrage()) == 0
    with pytest.raises(ValueError, match="alpha, beta, rho, nu"):
        vs.Smile.from_parameters("sabr", vogt, forward=1, time=1)


def test_a_flat_smile_gives_the_lognormal():
    density = fit(np.full(15, 0.2), method="quadratic").density()
    s = 0.2 * math.sqrt(0.5)
    log_price = NormalDist(math.log(100) - s * s / 2, s)
    for price in (80, 115):
        assert density.pdf(price) == pytest.approx(log_price.pdf(math.log(price)) / price)
        assert density.cdf([price]) == pytest.approx(log_price.cdf(math.log(price)))
    assert density.quantile([0.05]) == pytest.approx(math.exp(log_price.inv_cdf(0.05)))
    assert density.probability(80, [90, 115])[1] == pytest.approx(
        np.diff(density.cdf([80, 115]))[0]
    )
    w = math.exp(s * s)
    assert (density.mean, density.std) == pytest.approx((100, 100 * math.sqrt(w - 1)))
    assert density.skewness == pytest.approx((w + 2) * math.sqrt(w - 1))
    assert density.kurtosis == pytest.approx(w**4 + 2 * w**3 + 3 * w**2 - 3)
    assert density.moment("std", "log_return") == pytest.approx(s)
    assert density.mass("below_quotes") == pytest.approx(log_price.cdf(math.log(70)))
    assert density.modes()["price"] == pytest.approx([100 * w**-1.5], rel=1e-4)
    call = density.expectation([0, 100, 200], [0, 0, 100])
    assert call == pytest.approx(100 * math.erf(s / 2 / math.sqrt(2)))
    points = density.pp_points(9)
    assert points["lognormal"] == pytest.approx(points["probability"])
    assert density.to_frame()["cdf"].is_monotonic_increasing
    assert "mean 100" in repr(density)


def test_a_linear_smile_takes_butterflies_by_default():
    smile = fit(method="linear")
    density = pickle.loads(pickle.dumps(smile.density()))
    assert density.step == 1
    assert density.pdf(100) == pytest.approx(smile.price("c", [99, 100, 101]) @ [1, -2, 1])
    assert smile.density(0).mass("points") > 0


def test_percent_is_refused():
    with pytest.raises(vs.InputError, match="give decimals, not percent"):
        fit(100 * VOLS)
    with pytest.raises(vs.InputError, match="give decimals, not percent"):
        vs.Chain.from_vols(STRIKES, 0.5, 100 * VOLS, forward=100)
    meme = vs.fit_smile([50, 100, 150], [8.5, 8, 8.4], forward=100, time=1 / 365)
    assert meme.atm_vol == pytest.approx(8, abs=1e-3)


def test_a_missing_vol_is_skipped_and_an_outlier_is_named():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        smile = fit(np.where(STRIKES == 90, np.nan, VOLS))
    assert smile.points()["strike"].tolist() == STRIKES[STRIKES != 90].tolist()
    with pytest.raises(vs.InputError) as caught:
        fit(np.nan)
    assert caught.value.status == "insufficient_data"
    with pytest.warns(vs.NoteWarning, match=r"1 of 15 points as outliers, at strike 90\.$"):
        fit(np.where(STRIKES == 90, 45.0, VOLS))


def test_a_shape_on_the_papers_axis_has_the_smiles_metrics():
    smile = fit()
    shape = smile.shape(0.06, axis="forward_over_strike")
    assert shape.metric("u_in") == pytest.approx(smile.metric("u_in"))
    assert smile.shape().metric("u_in") != pytest.approx(smile.metric("u_in"))
