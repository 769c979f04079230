"""Each model and setting reaches the library with its arguments in the right order."""

import math
import pickle
from statistics import NormalDist

import numpy as np
import pytest

import volsmile as vs

N = NormalDist().cdf
MODELS = ["black_scholes", "black76", "baw", "binomial", "american"]


def closed_form(sign, spot, strike, time, vol, rate, dividend_yield):
    forward, deviation = spot * math.exp((rate - dividend_yield) * time), vol * math.sqrt(time)
    d1 = math.log(forward / strike) / deviation + deviation / 2
    value = forward * N(sign * d1) - strike * N(sign * (d1 - deviation))
    return sign * math.exp(-rate * time) * value


@pytest.mark.parametrize("strike", [95, [95]])
def test_european_prices(strike):
    option = ("put", 100, strike, 0.7, 0.3)
    expected = closed_form(-1, 100, 95, 0.7, 0.3, 0.05, 0.02)
    assert vs.price(*option, rate=0.05, dividend_yield=0.02) == pytest.approx(expected)
    pricer = vs.Pricer(100, rate=0.05, dividend_yield=0.02)
    assert pricer.price("put", strike, 0.7, 0.3) == pytest.approx(expected)
    assert pricer.implied_vol("put", expected, strike, 0.7) == pytest.approx(0.3)
    on_future = closed_form(-1, 100, 95, 0.7, 0.3, 0.05, 0.05)
    assert vs.price(*option, rate=0.05, model="black76") == pytest.approx(on_future)
    assert vs.price(*option, rate=0.05, futures=True) == pytest.approx(on_future)


def test_textbook_implied_vols():
    kinds, prices, strikes = (
        ["put", "put", "call", "call"],
        [0.45, 5, 6.1, 0.55],
        [550, 585, 590, 610],
    )
    vols = vs.implied_vol(kinds, prices, 589.14, strikes, 8 / 365, rate=0.0198)
    assert vols == pytest.approx([0.278164, 0.201297, 0.183769, 0.166580], abs=1e-6)


def test_american_values():
    option = ("call", 100, 100, 1, 0.2)
    for model, value, error in (
        ("american", 7.111, 1e-3),
        ("baw", 7.098, 1e-3),
        ("binomial", 7.111, 1e-2),
    ):
        assert vs.price(*option, dividend_yield=0.02, model=model) == pytest.approx(
            value, abs=error
        )


@pytest.mark.parametrize("model", MODELS)
def test_arrays_agree_with_scalars_and_invert(model):
    spots, rates = [98.0, 103.0], [0.01, 0.04]
    prices = vs.price("put", spots, 100, 0.5, 0.25, rate=rates, model=model)
    greeks = vs.greeks("put", spots, 100, 0.5, 0.25, rate=rates, model=model)
    assert greeks.price == pytest.approx(prices, rel=1e-4)
    assert vs.implied_vol("p", prices, spots, 100, 0.5, rate=rates, model=model) == pytest.approx(
        0.25
    )
    for i, (spot, rate) in enumerate(zip(spots, rates, strict=True)):
        assert vs.price("put", spot, 100, 0.5, 0.25, rate=rate, model=model) == prices[i]
        one = vs.Pricer(spot, rate=rate, model=model).greeks("put", 100, 0.5, 0.25)
        assert one == pytest.approx([each[i] for each in greeks])


def test_greeks_carry_the_right_names():
    base = {"spot": 100, "time": 0.7, "vol": 0.3, "rate": 0.05}

    def value(**inputs):
        return closed_form(1, strike=95, dividend_yield=0.02, **inputs)

    def slope(function, name, h=1e-4):
        return lambda **at: (
            (function(**at | {name: at[name] + h}) - function(**at | {name: at[name] - h}))
            / (2 * h)
        )

    delta, vega = slope(value, "spot", 1e-2), slope(value, "vol")
    expected = {
        "price": value(**base),
        "delta": delta(**base),
        "gamma": slope(delta, "spot", 1e-2)(**base),
        "vega": vega(**base),
        "theta": -slope(value, "time")(**base),
        "rho": slope(value, "rate")(**base),
        "vanna": slope(delta, "vol")(**base),
        "volga": slope(vega, "vol")(**base),
    }
    greeks = vs.greeks("call", 100, 95, 0.7, 0.3, rate=0.05, dividend_yield=0.02)
    assert greeks._asdict() == pytest.approx(expected, rel=1e-4)
    assert greeks.to_frame().loc[0, "vega"] == greeks.vega


@pytest.mark.parametrize("settings", [{}, {"model": "black76"}, {"futures": True}])
def test_binaries_add_up_to_a_call(settings):
    option, market = ("call", 100, [90, 110], 1, 0.2), {"rate": 0.03, **settings}
    cash = vs.binary_greeks(*option, **market).price
    asset = vs.binary_greeks(*option, payoff="asset_or_nothing", **market).price
    assert asset - cash * [90, 110] == pytest.approx(vs.price(*option, **market))
    assert vs.Pricer(100, **market).binary_greeks("call", 90, 1, 0.2).price == pytest.approx(
        cash[0]
    )


def test_cash_dividends_come_off_the_spot():
    expected = closed_form(1, 100 - 2 * math.exp(-0.05 * 0.25), 100, 0.5, 0.2, 0.05, 0)
    for dividends in ([(0.25, 2), (0.75, 2)], {0.25: 2.0}, np.array([[0.25, 2]])):
        price = vs.price("c", 100, 100, 0.5, 0.2, rate=0.05, dividends=dividends)
        assert price == pytest.approx(expected)
    assert vs.price("c", 100, 100, 1, 0.2, dividends=[]) == vs.price("c", 100, 100, 1, 0.2)
    with pytest.raises(ValueError, match="pairs"):
        vs.Pricer(100, dividends=[0.25, 2])


def test_one_step_of_the_tree():
    up = math.exp(0.2)
    expected = (1 - 1 / up) / (up - 1 / up) * (100 * up - 100)
    price = vs.price("c", 100, 100, 1, 0.2, model="binomial", steps=1, exercise="european")
    assert price == pytest.approx(expected)


def test_blacks_test():
    pricer = vs.Pricer(100, rate=0.05, dividends={0.49: 3})
    assert pricer.early_exercise_possible("call", 100, 0.5) is True
    assert pricer.early_exercise_possible(["c", "c"], 100, [0.4, 0.5]).tolist() == [False, True]


@pytest.mark.parametrize(
    "settings",
    [{"model": "baw", "dividends": {0.1: 1}}, {"model": "black76", "dividend_yield": 0.01}],
)
def test_unsupported_settings_are_refused(settings):
    with pytest.raises(vs.InputError):
        vs.price("c", 100, 100, 1, 0.2, **settings)


def test_mistakes_in_settings():
    with pytest.raises(ValueError, match=r"'black76'.*not 'heston'"):
        vs.price("c", 100, 100, 1, 0.2, model="heston")
    with pytest.raises(TypeError, match="'dividend'"):
        vs.price("c", 100, 100, 1, 0.2, dividend=0.01)
    with pytest.raises(ValueError, match="steps"):
        vs.Pricer(100, model="binomial", steps=2**64 + 5)


def test_a_pricer_pickles_and_prints_as_its_constructor():
    pricer = vs.Pricer(100, rate=0.05, model="binomial", steps=50, dividends=iter([(0.2, 1)]))
    for twin in (pickle.loads(pickle.dumps(pricer)), eval(repr(pricer), vars(vs))):
        assert twin.price("p", 100, 1, 0.2) == pricer.price("p", 100, 1, 0.2)


def test_no_implied_vol_gives_nan_and_one_warning():
    prices = [10, 1, 200, 2, np.nan]
    with pytest.warns(vs.NoResultWarning, match=r"4 of 5 .*2 below_intrinsic.*\[1\]") as caught:
        vols = vs.implied_vol("call", prices, 100, 95, 1)
    assert [each.filename for each in caught] == [__file__]
    assert np.isnan(vols).tolist() == [False, True, True, True, True]
    reasons = vs.implied_vol("call", prices, 100, 95, 1, return_status=True)[1]
    assert reasons.tolist() == [
        "ok",
        "below_intrinsic",
        "above_upper_bound",
        "below_intrinsic",
        "invalid_input",
    ]


def test_a_scalar_without_an_implied_vol():
    with pytest.warns(vs.NoResultWarning, match=r"1541.5"):
        assert math.isnan(vs.implied_vol("call", 1529.75, 4127.83, 2600, 133 / 252, rate=0.01))
    vol, reason = vs.implied_vol(
        "put", 50, 50, 100, 1, rate=0.05, model="american", return_status=True
    )
    assert math.isnan(vol) and reason == "exercise_boundary"
    assert vs.implied_vol("call", 1576.65, 2076.65, 500, 1, return_status=True) == (0, "ok")
