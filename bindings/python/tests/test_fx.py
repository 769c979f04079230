import numpy as np
import pytest

import volsmile as vs

CONVENTIONS = ["forward", "spot", "forward_premium_adjusted", "spot_premium_adjusted"]
TENOR = {
    "spot": 1.25,
    "forward": 1.26,
    "time": 0.5,
    "discount": 0.98,
    "atm_vol": 0.10,
    "risk_reversals": [-0.012, -0.022],
    "butterflies": [0.003, 0.011],
    "convention": "spot",
}


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_delta_and_strike_broadcast_and_invert(convention):
    terms = {"convention": convention, "foreign_discount": 0.97}
    strikes = vs.delta_to_strike(
        ["put", "call"], 1.3, [[-0.25, 0.25], [-0.1, 0.1]], 1, 0.2, **terms
    )
    deltas = vs.delta_from_strike(["put", "call"], 1.3, strikes, 1, 0.2, **terms)
    np.testing.assert_allclose(deltas, [[-0.25, 0.25], [-0.1, 0.1]], atol=1e-14)
    half = -0.5 if "adjusted" in convention else 0.5
    assert vs.atm_strike(1.3, 1, 0.2, atm="delta_neutral", convention=convention) == pytest.approx(
        1.3 * np.exp(half * 0.04)
    )


def test_a_delta_out_of_reach_raises_alone_and_warns_in_an_array():
    terms = {"convention": "forward_premium_adjusted"}
    with pytest.raises(vs.InputError, match="the most is"):
        vs.delta_to_strike("call", 1, 0.9, 1, 0.3, **terms)
    with pytest.warns(vs.NoResultWarning):
        strikes = vs.delta_to_strike("call", 1, [0.9, 0.25], 1, 0.3, **terms)
    assert np.isnan(strikes).tolist() == [True, False]


def test_spot_conventions_ask_for_what_they_need():
    with pytest.raises(vs.InputError, match="foreign_discount"):
        vs.delta_to_strike("call", 1, 0.25, 1, 0.2, convention="spot")
    with pytest.raises(vs.InputError, match="needs spot"):
        vs.atm_strike(1, 1, 0.2, atm="spot")
    assert vs.atm_strike(1, 1, 0.2, atm="spot", spot=0.9) == 0.9


def test_a_smile_gives_its_quotes_back():
    smile = vs.fx_smile(**TENOR)
    assert smile.fx_quote(0.10, convention="spot") == pytest.approx((0.10, -0.022, 0.011), abs=1e-8)
    assert smile.vol(smile.atm_strike(atm="delta_neutral")) == pytest.approx(0.10, abs=1e-8)
    assert smile.atm_strike() == vs.atm_strike(smile.forward, smile.time, 0.1) == smile.forward
    put, call = smile.delta_to_strike(["put", "call"], [-0.25, 0.25], convention="spot")
    assert smile.delta("call", call, convention="spot") == pytest.approx(0.25)
    assert smile.delta("put", put, dynamics="sticky_delta") > smile.delta("put", put)
    converted = smile.fx_quote(convention="spot", butterfly="smile").butterfly
    assert converted == pytest.approx(smile.vol([put, call]).mean() - 0.10)


def test_a_surface_takes_conventions_by_tenor_and_leaves_out_missing_quotes():
    surface = vs.fx_surface(
        **TENOR
        | {
            "time": [2, 0.5],
            "risk_reversals": [[-0.012, np.nan], [-0.012, -0.022]],
            "butterflies": [[0.003, np.nan], [0.003, 0.011]],
            "convention": ["forward", "spot"],
        }
    )
    short, long = surface.smiles
    assert (len(short.points()), len(long.points())) == (5, 3)
    assert long.fx_quote(convention="forward").butterfly == pytest.approx(0.003, abs=1e-8)


def test_a_miss_is_a_warning_and_a_wrong_shape_an_error():
    with pytest.warns(vs.NoteWarning, match="sabr smile misses"):
        vs.fx_smile(**TENOR, method="sabr")
    with pytest.raises(vs.InputError, match="1 tenors by 2 deltas"):
        vs.fx_smile(**TENOR | {"butterflies": 0.003})
    with pytest.raises(vs.InputError, match="convention has 2 values"):
        vs.fx_surface(**TENOR | {"convention": ["spot", "spot"]})


STEEP_SVI = [(0.0012, 0.07, -0.87, 0.062, 0.035), (0.0022, 0.06, -0.8, 0.06, 0.05)]


def svi_vol(parameters, k):
    a, b, rho, m, sigma = parameters
    return np.sqrt(a + b * (rho * (k - m) + np.hypot(k - m, sigma)))


def fit_quotes_of_svi(parameters, method):
    source = vs.Smile.from_parameters("svi", parameters, forward=1, time=1, spot=1)
    quotes = np.array([source.fx_quote(delta, convention="forward") for delta in (0.25, 0.1)])
    return vs.fx_smile(
        spot=1,
        forward=1,
        time=1,
        discount=1,
        convention="forward",
        atm_vol=quotes[0, 0],
        risk_reversals=quotes[:, 1],
        butterflies=quotes[:, 2],
        method=method,
    )


@pytest.mark.parametrize("parameters", STEEP_SVI)
@pytest.mark.parametrize(
    ("method", "tolerance"), [("svi", 1e-6), ("arbitrage_free", 0.005), ("cubic_spline", 0.01)]
)
def test_steep_market_strangles_give_back_their_smile(parameters, method, tolerance):
    smile, k = fit_quotes_of_svi(parameters, method), np.linspace(-0.2, 0.07, 28)
    np.testing.assert_allclose(smile.vol(np.exp(k)), svi_vol(parameters, k), rtol=0, atol=tolerance)
    if method == "arbitrage_free":
        assert len(smile.density().modes()) == 1


def test_a_smile_that_is_far_from_its_quotes_is_refused():
    with pytest.raises(vs.VolsmileError, match="the bspline smile misses the"):
        fit_quotes_of_svi(STEEP_SVI[0], "bspline")
