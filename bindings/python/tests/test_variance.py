import math

import pytest

import volsmile as vs


def test_the_index_on_raw_quotes_is_near_the_fitted_variance_swap(chain, surface):
    swap = surface.smile_at(30 / 365).variance_swap()
    assert chain.vix() == pytest.approx(100 * math.sqrt(swap), rel=0.05)
    terms = chain.vix_terms()
    assert chain.vix(terms["time"][1]) == pytest.approx(100 * math.sqrt(terms["variance"][1]))


def test_corridors_add_up_to_the_swap(surface):
    smile = surface.smiles[2]
    parts = smile.variance_swap(upper=4800) + smile.variance_swap(lower=4800)
    assert parts == pytest.approx(smile.variance_swap(), rel=1e-9)


def test_a_binary_is_a_narrow_spread(surface):
    smile = surface.smiles[2]
    spread = (smile.price("put", 4900.01) - smile.price("put", 4899.99)) / 0.02
    assert smile.binary_price("put", [4900])[0] == pytest.approx(spread, abs=1e-8)
    asset = smile.binary_price("put", 4900, payoff="asset_or_nothing")
    assert 4900 * spread - asset == pytest.approx(smile.price("put", 4900), abs=1e-4)


def test_strikes_near_the_money_alone_give_no_index(market_data):
    chain = vs.read_chain(market_data / "cboe" / "spx_2026-03-14_new.csv")
    with pytest.raises(vs.InputError, match="too near the money"):
        chain.vix()
