import copy
import datetime as dt
import gc
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import volsmile as vs
from volsmile._library import lib


def flat_surface(*vols):
    return vs.Surface.from_smiles(
        vs.fit_smile([80, 100, 120], vol, forward=100, time=time, method="quadratic")
        for time, vol in enumerate(vols, 1)
    )


def test_the_sample_chain_gives_back_the_surface_that_made_it(surface, root):
    expected = np.loadtxt(root / "bindings" / "expected.txt", skiprows=1)
    found = [
        (each.time, each.forward, each.atm_vol, each.risk_reversal(), each.density().quantile(0.05))
        for each in surface.smiles
    ]
    assert (np.abs(found - expected) <= [2e-4, 0.5, 1e-3, 1e-3, 10]).all()
    assert surface.to_frame()["atm_vol"].tolist() == pytest.approx(expected[:, 2], abs=1e-3)
    assert surface.inside_spread > 0.99
    assert len(surface.arbitrage()) == len(surface.skipped()) == 0
    assert (surface.underlying, surface.exercise, surface.exercise_source) == (
        "DEMO",
        "european",
        "file",
    )
    assert "8 expiries" in repr(surface) and "2025-06-20" in repr(surface)


def test_smiles_by_expiry(surface):
    smile = surface.smiles[1]
    assert (
        smile.expiry.date() == dt.date(2024, 6, 21) and smile.expiry.utcoffset() == dt.timedelta()
    )
    for expiry in ("2024-06-21", dt.date(2024, 6, 21), np.datetime64("2024-06-21"), smile.expiry):
        assert surface.smile(expiry) == smile != surface.smiles[0]
    with pytest.raises(ValueError, match="choose from 2024-05-31, 2024-06-21"):
        surface.smile("2024-06-22")


def test_queries_on_flat_smiles():
    surface = flat_surface(0.2, 0.3)
    assert surface.vol(90, 2) == pytest.approx(0.3)
    assert surface.vol([[90], [110]], [1, 2]) == pytest.approx(np.array([[0.2, 0.3]] * 2))
    assert surface.total_variance(90, [1, 2]) == pytest.approx([0.04, 0.18])
    assert surface.forward_vol(1, 2) == pytest.approx(np.sqrt(0.14))
    assert surface.local_vol(100, 0.5) == pytest.approx(0.2, rel=1e-3)
    assert surface.term_structure()["atm_vol"] == pytest.approx([0.2, 0.3])
    assert surface.smile_at(1.5).vol(95) == pytest.approx(surface.vol(95, 1.5))
    expected = vs.price(["c", "p", "c"], 100, [90, 95, 110], 2, 0.3)
    assert surface.price(["c", "p", "c"], [90, 95, 110], 2) == pytest.approx(expected)
    assert surface.price("put", 95, 2) == pytest.approx(expected[1])
    assert flat_surface(0.3, 0.2).arbitrage()["kind"].tolist() == ["calendar"]
    with pytest.raises(TypeError, match="expected a Smile"):
        vs.Surface.from_smiles([surface])


def test_a_pickled_surface_is_the_same(surface):
    twin = pickle.loads(pickle.dumps(surface))
    assert twin.to_bytes() == surface.to_bytes()
    assert twin.quotes().to_csv() == surface.quotes().to_csv()
    assert pickle.loads(pickle.dumps(surface.smiles[0])).expiry == surface.smiles[0].expiry


def test_a_smile_keeps_its_surface_alive_and_then_it_is_freed_once(monkeypatch):
    freed, free = [], lib.vs_surface_free
    monkeypatch.setattr(lib, "vs_surface_free", lambda handle: freed.append(free(handle)))
    surface = flat_surface(0.2, 0.3)
    watcher, smile, alias = weakref.ref(surface), surface.smiles[1], copy.deepcopy(surface)
    del surface, alias
    gc.collect()
    assert freed == [] and smile.vol(100) == pytest.approx(0.3)
    del smile
    assert len(freed) == 1 and watcher() is None


def test_threads_share_a_chain_and_keep_their_own_errors(chain, surface):
    def work(number):
        with pytest.raises(vs.InputError, match=f"-{number}"):
            surface.vol(-number, 1)
        return chain.fit().to_bytes()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(work, range(101, 109))) == {surface.to_bytes()}


def test_fit_options_reach_the_library(chain):
    surface = chain.fit(
        method="linear", side="calls", filters=["in_the_money"], forward_source="parity"
    )
    quotes = surface.quotes().to_frame()
    used = quotes[quotes["dropped"].isna()]
    assert surface.smiles[0].method == "linear" and set(used["kind"]) == {"call"}
    assert (used["strike"] >= used["forward"]).all()
    assert chain.fit(preset="duque_lopes").smiles[0].method == "bspline"
    assert chain.fit(method="sabr", sabr_beta=0.5).smiles[0].parameters["beta"] == 0.5
    assert len(chain.implied_vols()) == len(chain)


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        (None, {"parity", "minimum_tick"}),
        (["minimum_tick"], {"minimum_tick"}),
        ("parity", {"parity"}),
        ([], set()),
        ("none", set()),
        ({"parity": False}, {"minimum_tick"}),
        ({}, {"parity", "minimum_tick"}),
    ],
)
def test_named_filters_replace_a_presets_and_a_mapping_amends_them(filters, expected):
    kinds, strikes = np.repeat([1, -1], 9), np.tile(np.arange(80.0, 121, 5), 2)
    prices = vs.price(kinds, 100, strikes, 0.25, 0.2).round(2)
    bids, asks = prices - 0.02, prices + 0.02
    bids[2], asks[2] = bids[2] + 0.5, asks[2] + 0.5  # The call at 90 breaks parity.
    bids[9] = 0.01  # The put at 80 is bid one tick.
    chain = vs.Chain.from_prices(kinds, strikes, 0.25, bid=bids, ask=asks, spot=100, rate=0)
    dropped = set(chain.fit(preset="tompkins", filters=filters).quotes()["dropped"])
    assert dropped & {"parity", "minimum_tick"} == expected


def test_a_chain_from_arrays_and_a_skipped_expiry():
    kind, strike, time = (
        each.ravel() for each in np.meshgrid([1, -1], range(80, 125, 5), [1, 0.5, 0])
    )
    price = vs.price(kind, 100, strike, time, 0.25, rate=0.04)
    chain = vs.Chain.from_prices(
        kind,
        strike,
        time,
        bid=price - 0.01,
        ask=price + 0.01,
        underlying="X",
        quote_time="2024-01-01",
    )
    assert (len(chain), chain.expiry_count, chain.spot) == (54, 3, None)
    with pytest.warns(vs.NoteWarning, match="2024-01-01 is skipped"):
        surface = chain.fit()
    assert "2024-01-01 is skipped" in repr(surface)
    smile = surface.smile("2024-12-31")
    assert (smile.forward, smile.atm_vol) == pytest.approx((100 * np.exp(0.04), 0.25), rel=1e-3)


def test_a_chain_from_vols():
    strikes, times = [90, 100, 110] * 2, [1] * 3 + [2] * 3
    chain = vs.Chain.from_vols(strikes, times, 0.2, forward=[101] * 3 + [102] * 3, discount=0.99)
    assert [(each.forward, each.discount) for each in chain.fit().smiles] == [
        (101, 0.99),
        (102, 0.99),
    ]
    with pytest.raises(ValueError, match="forward at time 1 is both"):
        vs.Chain.from_vols(strikes, times, 0.2, forward=strikes)
    with pytest.raises(ValueError, match="both bid and ask"):
        vs.Chain.from_vols(strikes, times, bid=0.2, spot=100)


def test_forward_and_discount_at_any_time():
    times = np.repeat([1.0, 2.0], 3)
    market = {"forward": 100 * np.exp(0.02 * times), "discount": np.exp(-0.03 * times)}
    surface = vs.Chain.from_vols([90, 100, 110] * 2, times, 0.2, **market).fit()
    assert surface.forward(1.5) == pytest.approx(100 * np.exp(0.03))
    assert surface.discount([0, 1, 1.5]) == pytest.approx(np.exp([0, -0.03, -0.045]))
    with pytest.raises(vs.InputError, match="time"):
        surface.forward(-1)


def test_a_chain_says_what_to_pickle_in_its_place(chain):
    with pytest.raises(TypeError, match="data frame"):
        pickle.dumps(chain)


def test_a_chain_from_arrays_is_european_whatever_its_name():
    assert vs.Chain.from_prices("call", [100], 1, 8.0, underlying="SPY").exercise == "european"
